"""Signs of danger that the risk leaves out, after criteria A and D of the IUCN Red List.

Extinction within a few years is rare even in a collapse. So a decline is an alarm in itself, and so
are very few animals, unless the population has been there before and come back.
"""

from typing import NamedTuple

import numpy as np

from basics.arrays import Floats
from surveillance.surveys.history import SiteHistory
from surveillance.surveys.trends import Survey, TrendFit

# Falls on logs. The Red List's vulnerable, endangered and critically endangered are these.
NOTABLE, SEVERE, COLLAPSE = -np.log1p([-0.3, -0.5, -0.8])
FEW, LAST_PAIR, SMALL = 10, 2, 50  # animals


class Decline(NamedTuple):
    fall: float  # on logs
    span: float  # the time that it took, up to the latest count
    start: float | None = None  # the highest count that it fell from, or None for a fitted trend

    @property
    def share(self) -> float:
        return float(-np.expm1(-self.fall))


def recoveries(logs: Floats) -> Floats:
    """For each count, how far it lies below both an earlier count and a later one."""
    before, after = np.maximum.accumulate(logs), np.maximum.accumulate(logs[::-1])[::-1]
    return np.minimum(before, after) - logs


def usual_fall(logs: Floats) -> float:
    """The deepest fall that it recovered from. One stray count must not excuse later crashes."""
    second, deepest = np.sort(recoveries(logs))[-2:]
    return float(min(deepest, 3 * second))


def find_decline(fit: TrendFit) -> Decline | None:
    return steep_decline(fit.survey, fit.recent_span) or _sustained_decline(fit)


def is_collapse(decline: Decline | None, fit: TrendFit) -> bool:
    return bool(decline and decline.fall >= COLLAPSE and decline.span <= fit.recent_span)


def steep_decline(survey: Survey, span: float) -> Decline | None:
    """A fall within that time to half of what any earlier fall and recovery would explain.

    It is measured from the second highest count, since the highest may be a passing boom.
    """
    logs, recent = survey.adjusted_logs, np.flatnonzero(survey.times >= survey.times[-1] - span)
    if survey.seasons and not survey.counts[-1]:
        return None  # a zero out of season says nothing of how far it fell
    highest = recent[np.argsort(logs[recent], kind="stable")]
    start = highest[-1]
    fall = logs[highest[-2] if len(recent) > 3 else start] - logs[-1]
    if fall < SEVERE + usual_fall(logs) - 1e-9:
        return None
    counted = survey.counts[start] * np.exp(survey.season[-1] - survey.season[start])
    return Decline(float(fall), float(survey.times[-1] - survey.times[start]), float(counted))


def _sustained_decline(fit: TrendFit) -> Decline | None:
    """A trend whose whole 80% interval is downward."""
    logs, recent, whole = fit.survey.adjusted_logs, fit.recent_trend, fit.trend
    depths, fall = recoveries(logs), -recent.value * fit.recent_span
    unheard_of = fall > usual_fall(logs) or logs[-1] < logs[depths > NOTABLE].min(initial=np.inf)
    if recent.high < 0 and fall >= NOTABLE and unheard_of:
        return Decline(fall, fit.recent_span)
    fall, recovering = -whole.value * fit.survey.span, recent.low > 0
    if whole.high < 0 and fall >= max(SEVERE, usual_fall(logs) / 2) and not recovering:
        return Decline(fall, fit.survey.span)
    return None


def animals(history: SiteHistory) -> Floats | None:
    """The counts in animals, or with seasons the past year's mean. An index has none."""
    if history.is_index or not len(history.prey):
        return None
    numbers, times = history.prey * history.scale, history.times
    if not (history.survey and history.survey.seasons):
        return numbers
    starts = np.searchsorted(times, times - 0.99 * history.survey.seasons.year)
    return np.array([numbers[start : end + 1].mean() for end, start in enumerate(starts)])


def are_few(history: SiteHistory) -> bool:
    """Small samples of a large population are often as low, and then rise again."""
    if (numbers := animals(history)) is None or numbers[-1] > FEW:
        return False
    as_low = np.flatnonzero(numbers <= numbers[-1])[0]
    return bool(numbers[-1] <= LAST_PAIR or numbers[as_low:].max() <= FEW)


def is_usual(survey: Survey, floor: float, share: float) -> bool:
    """Whether the counts are mostly under that floor, or have twice come back from under it."""
    under, depth = survey.counts <= floor, min(SEVERE, -np.log(share))
    return bool(under.mean() > 0.5 or np.sum(under & (recoveries(survey.logs) >= depth)) >= 2)
