"""Counts of a prey and its predator, put in the units of model.py."""

from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from basics.arrays import Floats


@dataclass(frozen=True, eq=False)
class PairSurvey:
    """Long gaps are filled with times that have no count, so that no leg of a path is long."""

    start: float
    gap: float  # the typical time between counts
    typical: Floats  # by species: the geometric mean of its counts above zero
    times: Floats  # in gaps from the start
    counts: Floats  # [time, species] as multiples of typical; NaN where there is none
    unseen: Floats  # by species: half its smallest count if it has zeros, or else 0
    noise: Floats = field(default_factory=lambda: np.ones(2))  # of one species against the other

    @classmethod
    def of(cls, times: Floats, counts: Floats) -> Self:
        """From rising times and [time, species] counts. Each species needs a count above zero."""
        above_zero = np.where(counts > 0, counts, np.nan)
        typical = np.exp(np.nanmean(np.log(above_zero), axis=0))
        unseen = np.nanmin(above_zero, axis=0) / typical / 2 * (counts == 0).any(axis=0)
        gap = float(max(np.median(np.diff(times)), np.ptp(times) / len(times) / 4))
        own = (times - times[0]) / gap
        legs = np.maximum(np.round(np.diff(own)), 1)
        places = np.concatenate([[0], np.cumsum(legs)]).astype(int)
        filled = np.full((places[-1] + 1, 2), np.nan)
        filled[places] = counts / typical
        every = np.interp(np.arange(len(filled)), places, own)
        return cls(float(times[0]), gap, typical, every, filled, unseen)

    @property
    def seen(self) -> np.ndarray:
        return np.isfinite(self.counts)

    @property
    def counted(self) -> np.ndarray:
        """The places of the times that have a count."""
        return np.flatnonzero(self.seen.any(axis=1))

    @property
    def logs(self) -> Floats:
        """The counts on the scale that is fitted. `unseen` gives a zero its place on it."""
        return np.log(self.counts + self.unseen)

    def as_counted(self, logs: Floats) -> Floats:
        """True numbers, given as logarithms, on that same scale."""
        return np.log(np.exp(logs) + self.unseen)

    def before(self, place: int) -> Self:
        return replace(self, times=self.times[:place], counts=self.counts[:place])

    def interpolated(self) -> Floats:
        """A first guess at the true path: the counts, interpolated."""
        pairs = zip(self.logs.T, self.seen.T, strict=True)
        return np.column_stack([np.interp(self.times, self.times[s], y[s]) for y, s in pairs])
