"""What acts on a species from outside, between each count and the next."""

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Self

import numpy as np

from basics.arrays import Floats
from surveillance.surveys.trends.survey import Survey

VAGUE_DRIFT = 0.5  # per usual interval


@dataclass(frozen=True, eq=False)
class Drivers:
    others: Floats  # [gap, species]: standard scores at the gap's start
    pushes: Floats  # [gap, push]: amounts within the gap of whatever adds to the trend
    means: tuple[float, ...] = ()  # the prior of each push's effect
    spreads: tuple[float, ...] = ()

    @classmethod
    def none(cls, survey: Survey) -> Self:
        nothing = np.zeros((len(survey.times) - 1, 0))
        return cls(nothing, nothing)

    @classmethod
    def drift(cls, survey: Survey, *breaks: float) -> Self:
        """A lasting trend of which nothing is assumed, and a fresh one from each break on."""
        drivers = cls.none(survey)
        for start, end in pairwise([-np.inf, *breaks, np.inf]):
            spans = np.diff(survey.times.clip(start, end)) / survey.interval
            drivers = drivers.with_push(spans, 0, VAGUE_DRIFT)
        return drivers

    def split(self, times: Floats, finer: Floats) -> Self:
        """For the gaps between `finer` times, which hold the survey's own `times`."""
        gaps = np.isin(finer[:-1], times).cumsum() - 1
        whole = np.diff(times)[gaps]
        shares = np.divide(np.diff(finer), whole, out=np.ones_like(whole), where=whole > 0)
        return replace(self, others=self.others[gaps], pushes=self.pushes[gaps] * shares[:, None])

    def with_push(self, amounts: Floats, mean: float, spread: float) -> Self:
        return replace(
            self,
            pushes=np.column_stack([self.pushes, amounts]),
            means=(*self.means, mean),
            spreads=(*self.spreads, spread),
        )
