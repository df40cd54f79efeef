"""What every kind of futures has in common. A future is one replicate run from the present."""

from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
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
FEW = 20  # animals above the floor: so few that chance alone may finish them
# Work is counted in agent steps and never in seconds, so that no result depends on the machine.
SMALL_JOB = 200_000  # a few milliseconds: about what it costs to start threads or build a world


@dataclass(frozen=True, eq=False)
class Paths:
    """What happened in some replicates. Times count from the present."""

    times: Floats
    counts: Counts  # [replicate, time, species]
    lost: Floats  # [replicate, species]: when it first fell to its floor, or infinity
    books: Counts  # [replicate, species, cause]
    off_the_map: int = 0  # those that outgrew the agents where place matters, and ended as numbers

    def __len__(self) -> int:
        return len(self.counts)

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        if len(parts) == 1:
            return parts[0]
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
    planned: Sequence[Intervention]  # still to come, whatever the plan
    method: str  # "agents" or "counts": a label for reports, on which nothing is decided

    @property
    def cost(self) -> float:
        """The work of one replicate over one horizon."""

    def is_exact(self, plan: Plan) -> bool:
        """Whether, under a plan, the replicates have the odds of a real run."""

    def run(self, plan: Plan, use: Stream, replicates: range, span: float) -> Paths:
        """The numbered replicates, with the plan carried out, for `span` time units.

        A replicate's luck depends on `use` and its number alone. So plans compare fairly, and
        batches and workers change nothing.
        """


def split(replicates: range, parts: int) -> list[range]:
    """Into at most so many, in order and of nearly equal length."""
    each = -(-len(replicates) // parts)
    return [replicates[first : first + each] for first in range(0, len(replicates), each)]


def in_threads(run: Callable[[range], Paths], replicates: range, threads: int) -> Paths:
    if threads == 1 or len(replicates) == 1:
        return run(replicates)
    with ThreadPoolExecutor(threads) as pool:
        return Paths.joined(list(pool.map(run, split(replicates, threads))))


def sample_times(horizon: float, span: float) -> Floats:
    return np.linspace(0, span, max(1, round(SAMPLES_PER_HORIZON * span / horizon)) + 1)


def releases(step: Intervention, name: str) -> bool:
    return step.action == "restock" and step.species == name and bool(step.count)


def awaited(scenario: Scenario, counts: Counts, plans: Iterable[Intervention]) -> NDArray[np.bool_]:
    """By species: whether it is absent and yet to be released. Until then it cannot be lost."""
    plans = tuple(plans)
    coming = [any(releases(step, name) for step in plans) for name in scenario.names]
    return np.asarray((counts == 0) & coming)
