"""Sampled futures, and what is read off them."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from basics.arrays import Floats

LEVELS = (0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95)


@dataclass(frozen=True, eq=False)
class Prospects:
    """In the survey's own times and units. The futures are in no order."""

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

    @property
    def count_risk(self) -> float:
        return float((self.counts.min(axis=1) <= self.floor).mean())

    def mixed(self, rival: Self, share: float) -> Self:
        """With that share of the futures taken from a rival forecast of the same times."""
        taken = round(share * len(self.lost))
        return replace(
            self,
            start=np.append(rival.start[:taken], self.start[taken:]),
            numbers=np.vstack([rival.numbers[:taken], self.numbers[taken:]]),
            counts=np.vstack([rival.counts[:taken], self.counts[taken:]]),
            lost=np.append(rival.lost[:taken], self.lost[taken:]),
        )
