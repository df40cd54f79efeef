"""A Kalman filter and smoother that run many models at once.

A count may be ordinary, follow a sudden fall, or be a miscount. The three are weighed at each
count and merged into one normal distribution. A zero says only that the count was under the limit.
"""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.special import log_ndtr

from basics.arrays import Floats
from surveillance.surveys.trends.drivers import Drivers
from surveillance.surveys.trends.model import (
    FALL,
    LEVEL,
    MISCOUNTS,
    PUSHED,
    TREND,
    Models,
)
from surveillance.surveys.trends.survey import Survey

VAGUE_START = 2.0  # the spread of the first log number around the first count
SLOWEST_PULL = 0.01
WIDEST_SHIFT = 0.5  # beyond it a shift's spread lags its mean: numbers can crash, but hardly leap


class Belief(NamedTuple):
    mean: Floats  # [state, model]
    covariance: Floats  # [state, state, model]


class Update(NamedTuple):
    carry: Floats
    before: Belief  # with as much of a fall as the count then showed
    after: Belief
    density: Floats  # the log of the density that was predicted for the count's logarithm


def follow(
    survey: Survey, models: Models, drivers: Drivers, times: Floats | None = None
) -> Iterator[Update]:
    """One update for each count, or for each of `times`, which hold those of the counts."""
    if times is None:
        times = survey.times
    else:
        drivers = drivers.split(survey.times, times)
    counted = np.isin(times, survey.times)
    step_over = lru_cache(maxsize=4)(models.step)
    spans = np.diff(times, prepend=times[0]) / survey.interval
    mean, covariance = _start(survey, models, drivers)
    shift_gaps = models.shift_gaps(spans)
    for moment, (span, i) in enumerate(zip(spans.round(9), counted.cumsum() - 1, strict=True)):
        shift = (shift_gaps == moment) * models.shift
        # In place, so that the smoother takes the new trend as part of the belief before it.
        mean[TREND] -= shift / models.pace
        covariance[TREND, TREND] += shift * np.minimum(shift, WIDEST_SHIFT) / models.pace**2
        step = step_over(span)
        carry = step.carry
        if moment:
            gap = moment - 1
            carry = step.driven(drivers.others[gap, :, None], drivers.pushes[gap, :, None])
        mean = np.einsum("ijm,jm->im", carry, mean)
        covariance = np.einsum("ikm,jkm->ijm", np.einsum("ijm,jkm->ikm", carry, covariance), carry)
        covariance += np.einsum("ikm,jkm->ijm", step.luck, step.luck)
        turnover = step.turnover_at(mean[TREND]) * survey.share_of_one(mean[LEVEL])
        mean[LEVEL] += np.log1p(turnover * models.arrivals) - turnover * models.vortex
        mean[PUSHED] -= turnover / 2  # chance that leaves the mean as it was lowers the logarithm
        covariance[PUSHED, PUSHED] += turnover
        if not counted[moment]:
            mean[PUSHED] -= step.fall_chance * FALL
            covariance[PUSHED, PUSHED] += step.fall_chance * (2 - step.fall_chance) * FALL**2
            before = Belief(mean.copy(), covariance.copy())
            yield Update(carry, before, Belief(mean, covariance), np.zeros_like(turnover))
            continue
        share = survey.share_of_one(mean[LEVEL] + survey.season[i])
        error = models.error_variance(share, survey.known_error[i])
        before, after, density = _observe(
            Belief(mean, covariance), survey, i, error, models, step.fall_chance
        )
        mean, covariance = after
        if survey.scale is not None and not survey.counts[i] and survey.counts[i:].any():
            # Animals were counted later, so some were left.
            margin = mean[LEVEL] - np.log(survey.vanishing * models.seen)
            density += log_ndtr(margin / np.sqrt(covariance[LEVEL, LEVEL]))
        yield Update(carry, before, after, density)


def smooth(
    survey: Survey, models: Models, drivers: Drivers, times: Floats | None = None
) -> tuple[Floats, Floats]:
    """The mean and variance of the log number, as [time, model], given all the counts."""
    updates = list(follow(survey, models, drivers, times))
    mean, covariance = (part.T for part in updates[-1].after)
    levels = [(mean[:, LEVEL], covariance[:, LEVEL, LEVEL])]
    jitter = 1e-12 * np.eye(mean.shape[1])  # an effect that is left out has no variance
    for now, then in zip(updates[-2::-1], updates[:0:-1], strict=True):
        known, expected = now.after.covariance.T, then.before.covariance.T
        gain = np.linalg.solve(expected + jitter, then.carry.T.mT @ known).mT
        mean = now.after.mean.T + (gain @ (mean - then.before.mean.T)[..., None])[..., 0]
        covariance = known + gain @ (covariance - expected) @ gain.mT
        levels.append((mean[:, LEVEL], covariance[:, LEVEL, LEVEL]))
    means, variances = np.array(levels[::-1]).transpose(1, 0, 2)
    return means, variances.clip(min=0)


def _start(survey: Survey, models: Models, drivers: Drivers) -> Belief:
    excess = models.process_variance / (2 * np.maximum(models.pull, SLOWEST_PULL))
    variances = np.array(
        [np.full_like(excess, VAGUE_START**2), excess, excess, models.trend**2, *models.effects**2]
    )
    mean = np.zeros_like(variances)
    mean[LEVEL] = survey.adjusted_logs[0]
    mean[len(mean) - len(drivers.means) :] = np.reshape(drivers.means, (-1, 1))
    return Belief(mean, np.eye(len(mean))[..., None] * variances)


def _observe(
    prior: Belief, survey: Survey, i: int, error: Floats, models: Models, fall_chance: Floats
) -> tuple[Belief, Belief, Floats]:
    """Arrays that begin with the three cases have them as ordinary, fall and miscount."""
    mean, covariance = prior
    usual = covariance[LEVEL, LEVEL] + error
    miss = survey.adjusted_logs[i] - mean[LEVEL]
    density, slope, curvature = (_exactly if survey.counts[i] else _under)(
        np.array([miss, miss + FALL, miss]),
        np.array([usual, usual + FALL**2, usual + models.miscount_variance]),
    )
    best = density.max(axis=0)
    chances = [(1 - fall_chance) * (1 - MISCOUNTS), fall_chance, (1 - fall_chance) * MISCOUNTS]
    weights = np.exp(density - best) * np.array(chances) + 1e-300
    total = weights.sum(axis=0)
    weights /= total

    links = covariance[None, LEVEL].repeat(3, axis=0)  # of the state with the count
    links[1, PUSHED] += FALL**2
    moves = links * slope[:, None]
    moves[1, PUSHED] -= FALL
    move = np.einsum("cm,cim->im", weights, moves)
    moves -= move

    before = Belief(mean.copy(), covariance.copy())
    before.mean[PUSHED] -= weights[1] * FALL
    before.covariance[PUSHED, PUSHED] += weights[1] * FALL**2
    learnt = np.einsum("cim,cjm->ijm", links * (weights * curvature)[:, None], links)
    doubt = np.einsum("cim,cjm->ijm", moves * weights[:, None], moves)
    return before, Belief(mean + move, before.covariance - learnt + doubt), best + np.log(total)


def _exactly(miss: Floats, variance: Floats) -> tuple[Floats, Floats, Floats]:
    """The log density, with its slope and downward curvature in the predicted value."""
    slope = miss / variance
    return -(miss * slope + np.log(2 * np.pi * variance)) / 2, slope, 1 / variance


def _under(miss: Floats, variance: Floats) -> tuple[Floats, Floats, Floats]:
    """The same for the chance of falling under the limit."""
    spread = np.sqrt(variance)
    score = miss / spread
    chance = log_ndtr(score)
    hazard = np.exp(-(score**2 + np.log(2 * np.pi)) / 2 - chance)
    return chance, -hazard / spread, (hazard * (hazard + score)).clip(0, 1) / variance
