"""What acts on a species from outside, between each count and the next."""

from dataclasses import dataclass, replace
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
    def drift(cls, survey: Survey) -> Self:
        """A lasting trend, of which nothing is assumed."""
        return cls.none(survey).with_push(np.diff(survey.times) / survey.interval, 0, VAGUE_DRIFT)

    def with_push(self, amounts: Floats, mean: float, spread: float) -> Self:
        return replace(
            self,
            pushes=np.column_stack([self.pushes, amounts]),
            means=(*self.means, mean),
            spreads=(*self.spreads, spread),
        )
