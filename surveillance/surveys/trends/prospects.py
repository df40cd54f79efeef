"""Sampled futures, and what is read off them."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from scipy.special import betaincinv

from basics.arrays import Floats
from surveillance.surveys.trends.estimate import CHANCES

LEVELS = (0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95)


@dataclass(frozen=True, eq=False)
class Prospects:
    """In the survey's own times and units."""

    times: Floats  # of the counts to come
    start: Floats  # by future: the true number at the latest count
    numbers: Floats  # [future, time]: the true ones
    counts: Floats  # [future, time]
    lost: Floats  # by future: when the true number is first at the floor, or else infinity
    floor: float

    @cached_property
    def quantiles(self) -> dict[float, Floats]:
        """Of the counts that will be made."""
        return dict(zip(LEVELS, np.quantile(self.counts, LEVELS, axis=0), strict=True))

    @property
    def risk(self) -> float:
        return float(np.isfinite(self.lost).mean())

    @cached_property
    def count_risk(self) -> float:
        return float((self.counts.min(axis=1) <= self.floor).mean())

    @property
    def risk_interval(self) -> tuple[float, float]:
        """The 80% range of the risk over the models, their parameters and the present number.

        Twin futures share those, so the more often they end alike, the more the risk depends on
        them. It is taken to follow a beta distribution with that mean and variance.
        """
        risk, lost = self.risk, np.isfinite(self.lost)
        if not 0 < risk < 1:
            return risk, risk
        unlike = np.mean(lost[:-1:2] != lost[1::2]) / (2 * risk * (1 - risk))
        size = 1 / np.clip(1 - unlike, 1e-3, 1 - 1e-3) - 1
        low, high = betaincinv(risk * size, (1 - risk) * size, CHANCES[1:]).tolist()
        return min(low, risk), max(high, risk)

    def compact(self) -> Self:
        """With the same risks and quantiles, but of the futures' numbers only percentiles."""
        start, numbers, counts = (
            np.percentile(futures, range(101), axis=0)
            for futures in (self.start, self.numbers, self.counts)
        )
        small = replace(self, start=start, numbers=numbers, counts=counts)
        vars(small).update(quantiles=self.quantiles, count_risk=self.count_risk)
        return small

    def mixed(self, other: Self, share: float) -> Self:
        """With that share of the futures taken from another forecast of the same times."""
        taken = round(share * len(self.lost))
        return replace(
            self,
            start=np.append(other.start[:taken], self.start[taken:]),
            numbers=np.vstack([other.numbers[:taken], self.numbers[taken:]]),
            counts=np.vstack([other.counts[:taken], self.counts[taken:]]),
            lost=np.append(other.lost[:taken], self.lost[taken:]),
        )
