"""Multiple shooting: the rates, and the true state at every count, that best explain a survey.

A path may miss each count (counting error) and may jump between legs (process noise). `slack` is
the size of the jumps against that of the errors. With much slack the path joins the dots and the
rates are a regression, which needs no starting guess; with almost none it is one fixed orbit.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.linalg import LinAlgError, cho_solve_banded, cholesky_banded

from basics.arrays import Floats
from surveillance.surveys.pair.model import HIGHEST, LOWEST, linearise, steps_for
from surveillance.surveys.pair.survey import PairSurvey

# Vague priors, which matter only where the counts say nothing: the rates' standard deviations,
# and the weight of the first state against that of a count.
VAGUE_RATES, VAGUE_START = np.array([3, 3, 3, 3, 3, 0.5]), 1e-4
LEAST_ERROR = 2e-3  # so that the integrator's own error never passes for a finding
MOST_ROUNDS, MOST_UPHILL, CLOSE_ENOUGH = 40, 2, 2e-3


@dataclass(frozen=True, eq=False)
class Track:
    """The best path at one slack, and the normal approximation around it."""

    slack: float
    rates: Floats
    logs: Floats  # [time, species]
    error: float  # the standard deviation of a count's logarithm
    freedom: int  # counts, less the rates and the start
    deviance: float  # -2 log likelihood, with the true states integrated out (Laplace)
    evidence: float  # the same with the rates integrated out too
    covariance: Floats  # of the free rates and then the last state


class _Point(NamedTuple):
    """The least-squares problem near one guess. States couple only to their neighbours."""

    rates: Floats
    logs: Floats
    squares: float
    cost: float
    bands: Floats  # the states' curvature, in LAPACK's lower banded form
    coupling: Floats  # [state, rate]
    curvature: Floats  # [rate, rate]
    state_pull: Floats
    rate_pull: Floats


def shoot(survey: PairSurvey, free: int, slack: float, rates: Floats, logs: Floats) -> Track | None:
    """Levenberg-Marquardt from a guess at the rates and the path. None if it breaks down."""
    steps = steps_for(rates, logs.T, float(np.diff(survey.times).max()))
    with np.errstate(all="ignore"):
        best = point = _linearise_at(survey, free, slack, steps, rates, logs)
        damping, uphill = 1e-6, 0
        for _ in range(MOST_ROUNDS):
            try:
                point = _linearise_at(survey, free, slack, steps, *_step(point, damping))
                gain = best.cost - point.cost
            except (LinAlgError, ValueError):
                gain = math.nan
            if gain > 0:
                best, damping, uphill = point, damping / 5, 0
            elif gain <= 0 and uphill < MOST_UPHILL:
                uphill += 1  # a tight path's valley is curved, and the next step often regains it
            else:
                point, damping, uphill = best, max(10 * damping, 0.1), 0
            if abs(gain) < CLOSE_ENOUGH:
                break
        try:
            return _as_track(survey, slack, best)
        except (LinAlgError, ValueError):
            return None


def _linearise_at(
    survey: PairSurvey, free: int, slack: float, steps: int, rates: Floats, logs: Floats
) -> _Point:
    spans, seen = np.diff(survey.times), survey.seen
    ends, by_state, by_rate = linearise(rates, free, logs[:-1], spans, steps)
    stiffness = 1 / (slack * np.sqrt(spans)[:, None] * survey.noise)
    jumps = (logs[1:] - ends) * stiffness
    by_state, by_rate = by_state * stiffness[..., None], by_rate * stiffness[..., None]
    expected = survey.as_counted(logs)
    misses = np.where(seen, survey.logs - expected, 0) / survey.noise
    visibility = seen * np.exp(logs - expected) / survey.noise
    number = int(seen.sum()) - 2
    squares = float((misses**2).sum() + (jumps**2).sum()) + number * LEAST_ERROR**2

    transposed = by_state.transpose(0, 2, 1)
    own = transposed @ by_state
    bands = np.zeros((4, *logs.shape))
    bands[0] = visibility**2
    bands[0, 0] += VAGUE_START
    bands[0, 1:] += stiffness**2
    bands[0, :-1] += own[:, (0, 1), (0, 1)]
    bands[1, :-1, 0] = own[:, 1, 0]
    for later, earlier in np.ndindex(2, 2):
        bands[2 + later - earlier, :-1, earlier] = -(
            stiffness[:, later] * by_state[:, later, earlier]
        )
    coupling = np.zeros((*logs.shape, free))
    coupling[:-1] = transposed @ by_rate
    coupling[1:] -= stiffness[..., None] * by_rate
    pull = visibility * misses
    pull[:-1] += (transposed @ jumps[..., None])[..., 0]
    pull[1:] -= stiffness * jumps
    by_rate, prior = by_rate.reshape(-1, free), squares / number / VAGUE_RATES[:free] ** 2
    return _Point(
        rates,
        logs,
        squares,
        cost=number * math.log(squares) + float(((rates / VAGUE_RATES) ** 2).sum()),
        bands=bands.reshape(4, -1),
        coupling=coupling.reshape(-1, free),
        curvature=by_rate.T @ by_rate + np.diag(prior),
        state_pull=pull.ravel(),
        rate_pull=by_rate.T @ jumps.ravel() - prior * rates[:free],
    )


def _step(point: _Point, damping: float) -> tuple[Floats, Floats]:
    """Solve for the rates with the states eliminated, and then for the states."""
    free = len(point.rate_pull)
    factor = cholesky_banded(point.bands + damping * np.eye(4, 1), lower=True)
    solved = cho_solve_banded((factor, True), np.column_stack([point.state_pull, point.coupling]))
    alone, response = solved[:, 0], solved[:, 1:]
    curvature = point.curvature - point.coupling.T @ response + damping * np.eye(free)
    pull = point.rate_pull - point.coupling.T @ alone
    least, most = (LOWEST - point.rates)[:free], (HIGHEST - point.rates)[:free]
    change = np.zeros(free)
    loose = ~(((least >= 0) & (pull < 0)) | ((most <= 0) & (pull > 0)))
    while loose.any():  # a rate that would cross its bound stops there, and the rest make up for it
        rest = pull - curvature[:, ~loose] @ change[~loose]
        change[loose] = np.linalg.solve(curvature[np.ix_(loose, loose)], rest[loose])
        crossing = (change < least) | (change > most)
        if not crossing.any():
            break
        change, loose = change.clip(least, most), loose & ~crossing
    rates = point.rates.copy()
    rates[:free] += change
    return rates.clip(LOWEST, HIGHEST), point.logs + (alone - response @ change).reshape(-1, 2)


def _as_track(survey: PairSurvey, slack: float, point: _Point) -> Track | None:
    free, number = len(point.rate_pull), int(survey.seen.sum()) - 2
    factor = cholesky_banded(point.bands, lower=True)
    last = np.eye(point.logs.size, 2, k=2 - point.logs.size)
    solved = cho_solve_banded((factor, True), np.column_stack([point.coupling, last]))
    curvature = point.curvature - point.coupling.T @ solved[:, :free]
    follows = np.vstack([np.eye(free), -solved[-2:, :free]])
    covariance = follows @ np.linalg.solve(curvature, follows.T)
    covariance[free:, free:] += solved[-2:, free:]
    np.linalg.cholesky(covariance)  # refuses one that rounding has spoilt

    jump_sizes = slack * np.sqrt(np.diff(survey.times))[:, None] * survey.noise
    spread = 2 * float(np.log(factor[0]).sum() + np.log(jump_sizes).sum())
    freedom = max(number - free, 1)
    variance = point.squares / freedom
    deviance = number * math.log(point.squares / number) + spread
    evidence = freedom * math.log(variance) + spread + float(np.linalg.slogdet(curvature)[1])
    if not math.isfinite(deviance + evidence):
        return None
    error, covariance = math.sqrt(variance), covariance * variance
    return Track(slack, point.rates, point.logs, error, freedom, deviance, evidence, covariance)
