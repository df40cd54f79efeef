"""Many replicates of one world. What they have in common is worked out once, and then copied."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import groupby
from typing import NamedTuple

import numpy as np

from basics.arrays import Counts
from world.engine.ecosystem import Ecosystem
from world.management.actions import Cull, Release
from world.management.interventions import carry_out
from world.scenario import Scenario
from world.scenario.landscape import landscape
from world.scenario.tables import Intervention

Action = Callable[[Ecosystem], object]


class ReplicateResult(NamedTuple):
    """One future. If it boomed, it has fewer rows than were asked for."""

    counts: Counts  # [step, species], from step 0, each after that moment's interventions
    lows: Counts  # the lesser of the counts before and after them
    world: Ecosystem  # as it ended
    undone: list[Intervention]  # those that a boom came before


class Replicates:
    """Runs a world forward again and again under one schedule. Threads may share it."""

    def __init__(
        self,
        start: Ecosystem | Scenario,
        schedule: Sequence[tuple[int, Intervention]],
        steps: int,
        boom_animals: int,
        boom_factor: float,
    ) -> None:
        """From a world, each replicate is a copy. From a scenario, each has founders of its own.

        `schedule` gives each intervention with its step, counted from the start and in order.
        A replicate stops at a boom: more animals than `boom_animals`, and than `boom_factor`
        times those that it began with or that one moment released.
        """
        self._founders: list[Action] = []
        if isinstance(start, Ecosystem):
            self._start = start.copy()
        else:
            self._start = Ecosystem(start, np.random.SeedSequence(0))
            self._founders = [Ecosystem.start_afresh] + [
                partial(Release(self._start, name), count=count)
                for name, count in zip(start.names, start.starting_counts, strict=True)
            ]
        self._steps, self._boom_animals, self._boom_factor = steps, boom_animals, boom_factor
        self._interventions = [intervention for _, intervention in schedule]
        self._moments: dict[int, list[tuple[Intervention, Action]]] = {0: []}
        empty = self._start.emptied() if schedule else self._start
        for step, due in groupby(schedule, key=lambda entry: min(max(entry[0], 0), steps)):
            self._moments[step] = [(plan, _prepared(empty, plan)) for _, plan in due]
        self._moments.setdefault(steps, [])

    def run(self, seeds: np.random.SeedSequence) -> ReplicateResult:
        """The replicate that these seeds give, whichever others are run and in whatever order."""
        world = self._start.copy()
        world.reseed(seeds)
        for action in self._founders:
            action(world)
        counts = np.empty((self._steps + 1, len(world.state.order)), np.int64)
        before, reached, done, boom = {}, 0, 0, float(self._boom_animals)
        for step, due in self._moments.items():
            if step:
                world.clock["max_animals"] = min(boom, world.scenario.world.max_animals)
                reached += world.advance_into(counts[reached + 1 : step + 1])
                if world.is_full:
                    break
                before[step] = counts[step].copy()
            for _, action in due:
                action(world)
            if due or not step:
                counts[step], done = world.counts, done + len(due)
            released = sum(plan.count or 0 for plan, _ in due if plan.action == "restock")
            boom = max(boom, self._boom_factor * (released if step else counts[0].sum()))
        counts = counts[: reached + 1]
        lows = counts.copy()
        for step, were in before.items():
            lows[step] = np.minimum(lows[step], were)
        return ReplicateResult(counts, lows, world, self._interventions[done:])


def _prepared(empty: Ecosystem, plan: Intervention) -> Action:
    """`carry_out`, with all that needs no animals done beforehand in an empty world."""
    if plan.action == "cull":
        return Cull(empty, plan)
    if plan.action == "restock":
        return partial(_restock, Release(empty, str(plan.species), plan), plan.count or 0)
    before = empty.scenario
    carry_out(empty, plan)
    regime = empty.regime()
    if plan.action != "convert":
        return lambda world: world.follow(regime)
    from world.management.earthworks import step_aside  # only a map need wait for SciPy

    lands = landscape(before), landscape(empty.scenario)

    def convert(world: Ecosystem) -> None:
        world.follow(regime)
        step_aside(world, *lands)

    return convert


def _restock(release: Release, count: int, world: Ecosystem) -> None:
    """One animal past the limit is enough to end the replicate."""
    room = world.scenario.world.max_animals + 1 - int(world.counts.sum())
    release(world, min(count, max(room, 0)))
