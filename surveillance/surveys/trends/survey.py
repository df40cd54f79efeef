"""One species' counts at one site, and the scale on which the models see them."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from basics.arrays import Floats
from surveillance.surveys.trends.seasons import YEAR, Seasons, find_seasons

FEWEST_COUNTS = 5
VANISHING = 0.01  # of an index's median
MOST_FILLED = 200  # times without a count


@dataclass(frozen=True, eq=False)
class Survey:
    """Only the times that have a count, in order."""

    times: Floats
    counts: Floats
    known_error: Floats  # the variance of each count's logarithm, or NaN with no error bar
    scale: float | None  # animals to a unit; None for an index
    seasons: Seasons | None = None

    @classmethod
    def of(
        cls,
        times: ArrayLike,
        counts: ArrayLike,
        *,
        scale: float | None = None,
        index: bool = False,
        lower: ArrayLike = np.nan,
        upper: ArrayLike = np.nan,
        time_unit: str = "",
    ) -> Self:
        """NaN is a missing count or limit. Whole numbers are animals, unless called an `index`.

        Seasons are looked for if the `time_unit` is one that tells the length of a year.
        """
        columns = np.array(np.broadcast_arrays(times, counts, lower, upper), float)
        columns = columns[:, ~np.isnan(columns[1])]
        when, seen, low, high = columns[:, np.argsort(columns[0], kind="stable")]
        if not (np.isfinite(when).all() and np.isfinite(seen).all() and (seen >= 0).all()):
            raise ValueError("Each count needs a time, and must be a number of 0 or more.")
        if len(np.unique(when)) < 2 or not seen.any():
            raise ValueError("Counts are needed from two times or more, and one above 0.")
        if scale is None and not index and (seen % 1 == 0).all():
            scale = 1.0
        survey = cls(when, seen, _error_variance(seen, low, high), scale)
        if year := YEAR.get(time_unit):
            return replace(survey, seasons=find_seasons(when, survey.logs, survey.interval, year))
        return survey

    @cached_property
    def interval(self) -> float:
        """The usual time between counts, and the models' unit of time."""
        gaps = np.diff(np.unique(self.times))
        # Counts made in bursts are, for a forecast, as far apart as the bursts nearly are.
        return float(max(np.sort(gaps)[(len(gaps) - 1) // 2], gaps.mean() / 4))

    @cached_property
    def whole(self) -> bool:
        return self.scale is not None and bool((self.counts % 1 == 0).all())

    @cached_property
    def limit(self) -> float:
        """Anything less would have been written down as 0."""
        return float(self.counts[self.counts > 0].min()) / 2

    @cached_property
    def logs(self) -> Floats:
        """A zero stands at the limit, which it is known to be under."""
        return np.log(np.maximum(self.counts, self.limit))

    @cached_property
    def season(self) -> Floats:
        """What the time of year adds to each count's logarithm."""
        return self.season_at(self.times)

    def season_at(self, times: Floats | float) -> Floats:
        return self.seasons.at(times) if self.seasons else np.zeros_like(times, float)

    @cached_property
    def adjusted_logs(self) -> Floats:
        """Without the seasons. These are what the models follow."""
        return self.logs - self.season

    @property
    def span(self) -> float:
        return float(self.times[-1] - self.times[0])

    @property
    def vanishing(self) -> float:
        """The true number at which none is left. An index has no last animal, so it is a rule."""
        if self.scale is not None:
            return 0.5 / self.scale
        if self.counts[-1] == 0:
            return self.limit
        return min(self.limit, VANISHING * float(np.median(self.counts[self.counts > 0])))

    def as_written(self, counts: Floats) -> Floats:
        """Counts to come, with zeros and whole numbers if the survey has them."""
        if not self.counts.all():
            counts = np.where(counts < self.limit, 0, counts)
        return counts.round() if self.whole else counts

    def until(self, time: float) -> Self:
        kept = self.times <= time
        times, counts, errors = self.times[kept], self.counts[kept], self.known_error[kept]
        return replace(self, times=times, counts=counts, known_error=errors)

    def uncounted_times(self) -> Floats:
        """Those at which a count was due and none was made."""
        gaps = np.diff(self.times)
        step = max(self.interval, gaps[gaps > 1.5 * self.interval].sum() / MOST_FILLED)
        within = [
            np.linspace(start, start + gap, round(gap / step), endpoint=False)[1:]
            for start, gap in zip(self.times, gaps, strict=False)
        ]
        return np.concatenate(within)

    def counts_at(self, times: Floats) -> Floats:
        """For `times` that hold the survey's own and others, in order. The others get NaN."""
        counts = np.full(len(times), np.nan)
        counts[np.isin(times, self.times)] = self.counts
        return counts

    def standard_scores(self, counts: Floats) -> Floats:
        """On logs, and within the range that was seen, for no effect is known beyond it."""
        logs = np.log(np.maximum(counts, self.limit)).clip(self.logs.min(), self.logs.max())
        return (logs - self.logs.mean()) / max(self.logs.std(), 1e-9)

    def share_of_one(self, logs: Floats) -> Floats:
        """What one animal is of the population. Chance births and deaths grow with it."""
        if self.scale is None:
            return np.zeros_like(logs)
        return np.exp(-np.maximum(logs + np.log(self.scale), 0))


def _error_variance(counts: Floats, lower: Floats, upper: Floats) -> Floats:
    """From the wider side of 95% limits, since the lower is often just the animals seen."""
    with np.errstate(all="ignore"):
        sides = np.log([counts / lower, upper / counts])
    reach = np.where(np.isfinite(sides), sides, 0).max(axis=0)
    return np.where(reach > 0, reach / ndtri(0.975), np.nan) ** 2
