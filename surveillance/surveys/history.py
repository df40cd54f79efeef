"""One site's field counts as the models take them: in what unit, and with what beside them."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from basics.arrays import Floats
from basics.wording import listed
from surveillance.spreadsheets.cells.vocabulary import role_of
from surveillance.spreadsheets.counts import FieldCounts
from surveillance.spreadsheets.indices import looks_like_an_index
from surveillance.surveys.question import Question
from surveillance.surveys.trends import FEWEST_COUNTS, Control, Survey

RECENT = 3  # counts, whose mean a floor in percent is a share of


@dataclass(frozen=True, eq=False)
class SiteHistory:
    counts: FieldCounts

    @cached_property
    def times(self) -> Floats:
        """Those at which the prey was counted."""
        return self.counts.times[np.isfinite(self.counts.counts[self.counts.prey])]

    @cached_property
    def prey(self) -> Floats:
        prey = self.counts.counts[self.counts.prey]
        return prey[np.isfinite(prey)]

    @property
    def label(self) -> str:
        """Of the prey."""
        return self.counts.label(self.counts.prey)

    def listed(self, names: Iterable[str]) -> str:
        return listed(map(self.counts.label, names))

    @cached_property
    def is_index(self) -> bool:
        """Whether the counts are an index and not animals.

        They are if no scale is given, and they are small with fractions, or their heading has
        a word such as 'thousands', 'index' or '%'.
        """
        counts = self.counts
        if counts.scale is not None:
            return False
        seems = looks_like_an_index(self.prey) if counts._is_index is None else counts._is_index
        return seems or counts._in_other_unit

    @property
    def scale(self) -> float:
        return self.counts.scale or 1.0

    @cached_property
    def survey(self) -> Survey | None:
        """None if there is too little to forecast from."""
        counts = self.counts
        if len(self.prey) < FEWEST_COUNTS or not self.prey.any():
            return None
        return Survey.of(
            counts.times,
            counts.counts[counts.prey],
            scale=None if self.is_index else self.scale,
            index=self.is_index,
            time_unit=counts.time_unit,
            lower=np.nan if counts.lower is None else counts.lower,
            upper=np.nan if counts.upper is None else counts.upper,
        )

    def floor(self, asked: Question) -> float:
        """In the units of the counts."""
        if asked.relative:
            return asked.floor * float(self.prey[-RECENT:].mean()) if len(self.prey) else 0.0
        return asked.floor / self.scale

    @cached_property
    def control(self) -> Control | None:
        """The effort of control, by the animals removed where known.

        A spell with no number is given the usual effort.
        """
        counts, said, removed = self.counts, self.counts.control, self.counts.removed
        if removed is not None and (removed > 0).any():
            if said is not None:
                removed = np.where(
                    np.isnan(removed), (said > 0) * removed[removed > 0].mean(), removed
                )
            return Control.of(counts.times, removed, removed=True)
        amounts = removed if said is None else said
        return None if amounts is None or not len(amounts) else Control.of(counts.times, amounts)

    @property
    def spells(self) -> list[tuple[float, float]]:
        """When each spell of control began and ended."""
        if (control := self.control) is None:
            return []
        spells = zip(control.times, control.times[1:], control.amounts, strict=False)
        return [(float(start), float(end)) for start, end, amount in spells if amount]

    @cached_property
    def predators(self) -> list[str]:
        named = [name for name in self.counts.others if role_of(name) == "predator"]
        predator = self.counts.predator
        counted = predator is not None and np.isfinite(self.counts.counts[predator]).any()
        return [predator, *named] if predator and counted else named

    @cached_property
    def others(self) -> dict[str, Survey]:
        """Every other species that was counted often enough."""
        counts = self.counts
        beside = {name: (counts.times, own) for name, own in counts.counts.items()}
        del beside[counts.prey]
        return {
            name: Survey.of(times, own, scale=counts.scale, index=self.is_index)
            for name, (times, own) in (beside | counts.others).items()
            if np.isfinite(own).sum() >= FEWEST_COUNTS and (own > 0).any()
        }

    def until_latest(self) -> FieldCounts:
        """The prey's and predator's counts, but for any after the prey's latest."""
        kept = self.counts.times <= self.times[-1]
        counts = {name: own[kept] for name, own in self.counts.counts.items()}
        if not any(np.isfinite(own[~kept]).any() for own in self.counts.counts.values()):
            return self.counts
        return replace(self.counts, times=self.counts.times[kept], counts=counts)
