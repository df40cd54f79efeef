"""What every way of running the future has in common."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Protocol, Self

import numpy as np
from numpy.typing import NDArray

from basics.arrays import Counts, Floats
from world.engine.seeds import Stream
from world.scenario import Scenario
from world.scenario.tables import Intervention

Plan = tuple[Intervention, ...]

SAMPLES_PER_HORIZON = 60
FAR_HORIZONS = 4  # the longest trial of a control
# A boom past this many times the present numbers, and past this many animals, goes on as numbers.
BOOM, BOOM_ANIMALS = 5, 3000


@dataclass(frozen=True, eq=False)
class Paths:
    """Replicate futures. Times count from the present."""

    times: Floats
    counts: Counts  # [replicate, time, species]
    lost: Floats  # [replicate, species]: when it first fell to its floor, or infinity
    books: Counts  # [replicate, species, cause]
    off_the_map: int = 0  # those that outgrew the agents where place matters, and ended as numbers

    def __len__(self) -> int:
        return len(self.counts)

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        counts, lost, books = (
            np.concatenate([getattr(part, name) for part in parts])
            for name in ("counts", "lost", "books")
        )
        return cls(parts[0].times, counts, lost, books, sum(part.off_the_map for part in parts))


class Futures(Protocol):
    """Runs replicates forward from one moment. Forecasts and advice need nothing else."""

    scenario: Scenario
    time: float
    counts: Counts
    horizon: float
    method: str  # "agents", "counts" or "corrected"
    planned: Sequence[Intervention]  # still to come, whatever the plan

    def run(self, plan: Plan, use: Stream, replicates: range, span: float) -> Paths:
        """The numbered replicates, with the plan carried out, for `span` time units.

        The same `use` and number give the same luck under any plan, so plans compare fairly.
        """


def sample_times(horizon: float, span: float) -> Floats:
    return np.linspace(0, span, max(1, round(SAMPLES_PER_HORIZON * span / horizon)) + 1)


def releases(step: Intervention, name: str) -> bool:
    return step.action == "restock" and step.species == name and bool(step.count)


def awaited(scenario: Scenario, counts: Counts, plans: Iterable[Intervention]) -> NDArray[np.bool_]:
    """By species: whether it is absent and yet to be released. Until then it cannot be lost."""
    plans = tuple(plans)
    coming = [any(releases(step, name) for step in plans) for name in scenario.names]
    return np.asarray((counts == 0) & coming)
