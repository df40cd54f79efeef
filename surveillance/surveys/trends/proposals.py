"""Where to try models. It changes how well the answer is found, not what it is."""

from typing import NamedTuple

import numpy as np
from scipy.special import logsumexp

from basics.arrays import Floats
from surveillance.surveys.trends.model import LEAST_ERROR
from surveillance.surveys.trends.priors import OFTEN, ROWS, SIZES
from surveillance.surveys.trends.survey import Survey

FROM_PRIOR, WIDER = 0.125, 1.2  # so that a round still finds what the last one missed
LONG, FEWEST_FOR_CYCLE = 40, 12  # counts
CLEAR_CYCLE = 0.3  # the share of the variance that one sine wave explains


class Region(NamedTuple):
    """Normal in these rows of the scores, and like the prior in the others."""

    rows: np.ndarray
    centre: Floats
    spread: Floats

    @classmethod
    def of(cls, **normals: tuple[float, float]) -> "Region":
        rows = np.array([ROWS.index(name) for name in normals], int)
        return cls(rows, *np.reshape(list(normals.values()), (-1, 2)).T)


def first_regions(survey: Survey) -> list[Region]:
    """A long survey fits few of the prior's models, and a clear cycle fewer still."""
    regions = [Region.of()]
    if len(survey.times) >= LONG:
        noise = _score("noise", max(np.diff(survey.adjusted_logs).std(), LEAST_ERROR))
        regions = [Region.of(noise=(noise, 0.6), pace=(OFTEN, 1.1))]
    if len(survey.times) >= FEWEST_FOR_CYCLE:
        elapsed, logs = (survey.times - survey.times[0]) / survey.interval, survey.adjusted_logs
        # A cycle that rides on a rise or a fall shows only in the changes.
        regions += _cycle_in(elapsed, logs) or _cycle_in(elapsed[1:], np.diff(logs))
    return regions


def near(scores: Floats, weights: Floats) -> Region:
    centre = scores @ weights
    spread = np.sqrt((scores - centre[:, None]) ** 2 @ weights) + 0.01
    # The counts say nothing of most scores, and to follow chance in those would waste models.
    moved = np.flatnonzero(centre**2 + 2 * np.log(spread) ** 2 > 6 * weights @ weights)
    return Region(moved, centre[moved], WIDER * spread[moved])


def sample(regions: list[Region], even: Floats) -> tuple[Floats, Floats]:
    """Standard scores moved into the regions, and the log weights that restore the prior."""
    scores, number = even.copy(), even.shape[1]
    parts = np.array_split(np.arange(int(FROM_PRIOR * number), number), len(regions))
    for (rows, centre, spread), part in zip(regions, parts, strict=True):
        cells = np.ix_(rows, part)
        scores[cells] = centre[:, None] + spread[:, None] * even[cells]
    densities = [np.full(number, np.log(FROM_PRIOR))]  # each against the prior's
    for (rows, centre, spread), part in zip(regions, parts, strict=True):
        own = (scores[rows] - centre[:, None]) / spread[:, None]
        gain = (scores[rows] ** 2 - own**2).sum(axis=0) / 2 - np.log(spread).sum()
        densities.append(np.log(len(part) / number) + gain)
    return scores, -logsumexp(densities, axis=0)


def _score(name: str, size: float) -> float:
    return float(np.log(size / SIZES[name].median) / SIZES[name].spread)


def _cycle_in(elapsed: Floats, values: Floats) -> list[Region]:
    """Around the peak of the periodogram, if it is clear."""
    values = values - np.polyval(np.polyfit(elapsed, values, 1), elapsed)
    slowest = min(4 * np.pi / elapsed[-1], np.pi)  # two turns in the survey
    turns = np.linspace(slowest, np.pi, min(4 * len(values), 1000))
    power = np.abs(np.exp(1j * np.outer(turns, elapsed)) @ values) ** 2
    turn, wave = turns[power.argmax()], 2 * power.max() / len(values) ** 2
    if wave <= CLEAR_CYCLE * values.var() + LEAST_ERROR**2:
        return []
    noise = np.sqrt(max(values.var() - wave, LEAST_ERROR**2))
    return [
        Region.of(
            noise=(_score("noise", noise), 0.6),
            turn=(_score("turn", turn), 3 / (turn * elapsed[-1])),
            pull=(-0.7, 1),
            walk=(-1.2, 0.7),
            cycle=(1.5, 0.5),
        )
    ]
