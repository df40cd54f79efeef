"""Age: a species as cohorts that grow older together (de Roos's escalator boxcar train)."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from basics.arrays import Floats

MOST_COHORTS = 1000
MOST_YOUNG_STAGES, MOST_ADULT_STAGES = 6, 3
LAST_STAGE_BY = 0.95  # of the greatest age, since a sliver of a stage would need tiny steps
STAGES_PER_LIFETIME = 4
WORN_OUT = 4.0  # the last stage of senescence begins before e^-4 of a cohort is left


class LifeHistory(NamedTuple):
    """How a species matures, ages and dies of age."""

    maturity: float = 0.0
    max_age: float = math.inf
    senescence: float = 0.0
    sickness: float = 0.0  # the death rate that senescence multiplies

    def extra_deaths(self, ages: Floats) -> Floats:
        """The hazard that senescence adds at each age."""
        return self.sickness * np.expm1(np.minimum(self.senescence * ages, 100))

    def stages(self, pace: float) -> Floats:
        """The ages that bound a few stages, enough to keep the delays that matter at this pace."""
        young = min(round(STAGES_PER_LIFETIME * self.maturity * pace), MOST_YOUNG_STAGES)
        bounds, last = np.linspace(0, self.maturity, young + 1), self.max_age
        if self.senescence and self.sickness:
            worn = math.log1p(WORN_OUT * self.senescence / self.sickness) / self.senescence
            last = min(last, worn)
        if bounds[-1] < last < math.inf:
            pace = max(pace, 1 / last)
            adult = min(round(STAGES_PER_LIFETIME * (last - bounds[-1]) * pace), MOST_ADULT_STAGES)
            bounds = np.r_[bounds, np.linspace(bounds[-1], last, adult + 1)[1:-1]]
        return np.r_[bounds[bounds < LAST_STAGE_BY * self.max_age], self.max_age]


class Cohorts(NamedTuple):
    """A cumulative age distribution: how many are `younger` than each of the ascending `ages`.

    Between those ages the animals are spread evenly.
    """

    ages: Floats
    younger: Floats

    @classmethod
    def of(cls, ages: Floats, number: float) -> "Cohorts":
        """`number` animals, with the same distribution of ages as the sample `ages`."""
        shares = np.linspace(0, 1, 201)
        bounds = np.quantile(ages, shares) if len(ages) else np.zeros_like(shares)
        return cls(np.r_[0, bounds[1:]] + 1e-9 * shares, number * shares)

    @property
    def number(self) -> float:
        return float(self.younger[-1])

    def below(self, ages: Floats | float) -> Floats:
        return np.asarray(np.interp(ages, self.ages, self.younger))

    def resized(self, number: float) -> "Cohorts":
        return Cohorts(self.ages, self.younger * (number / self.number if self.number else 0))

    def joined(self, others: "Cohorts") -> "Cohorts":
        ages = np.union1d(self.ages, others.ages)
        return Cohorts(ages, self.below(ages) + others.below(ages))

    def after(self, life: LifeHistory, span: float) -> "Cohorts":
        """The survivors of old age and senescence, `span` later."""
        ages, younger = self.ages + span, self.younger
        if life.senescence:
            spared = np.exp(-span * life.extra_deaths((ages[1:] + self.ages[:-1]) / 2))
            younger = np.append(0, np.cumsum(np.diff(younger) * spared))
        if ages[-1] > life.max_age:
            kept = int(ages.searchsorted(life.max_age)) + 1
            last = np.interp(life.max_age, ages, younger)
            ages, younger = ages[:kept], younger[:kept].copy()
            ages[-1], younger[-1] = life.max_age, last
        return Cohorts(ages, younger)

    def renewed(self, survival: float, newborn: float) -> "Cohorts":
        """After deaths at all ages alike, and with the newborn as the youngest cohort."""
        ages = np.concatenate([[0], self.ages])
        younger = np.concatenate([[0], newborn + survival * self.younger])
        if len(ages) > MOST_COHORTS:  # the older half is merged in pairs
            half = MOST_COHORTS // 2
            kept = np.r_[:half, half : len(ages) - 1 : 2, -1]
            ages, younger = ages[kept], younger[kept]
        return Cohorts(ages, younger)

    def in_stages(self, life: LifeHistory, bounds: Floats) -> Sequence[Floats]:
        """By stage: the number, the adult share, and the rates of moving on and of senescence."""
        if life == LifeHistory():
            return self.younger[-1:], np.ones(1), np.zeros(1), np.zeros(1)
        below, widths = self.below(bounds), bounds[1:] - bounds[:-1]
        numbers = below[1:] - below[:-1]
        per_head = 1 / np.maximum(numbers, 1e-300)
        young = np.minimum(np.maximum(self.below(life.maturity) - below[:-1], 0), numbers)
        edge = np.minimum(widths, bounds[1] if len(widths) > 1 else 1) / 20
        leaving = (below[1:] - self.below(bounds[1:] - edge)) / edge * per_head
        extra_deaths = np.zeros(len(numbers))
        if life.senescence:
            lost = np.diff(self.younger) * life.extra_deaths((self.ages[1:] + self.ages[:-1]) / 2)
            extra_deaths = (
                np.diff(np.interp(bounds, self.ages, np.append(0, lost.cumsum()))) * per_head
            )
        adult = np.where(bounds[1:] <= life.maturity, 0, 1 - young * per_head)
        return numbers, adult, np.minimum(leaving, 2 / widths), extra_deaths
