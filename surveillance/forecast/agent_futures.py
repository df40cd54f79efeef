"""Futures lived by copies of the present world, with every animal's place, age and hunger."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from basics.arrays import Counts, Floats
from surveillance.forecast.count_futures import CountFutures
from surveillance.forecast.floors import floors_at
from surveillance.forecast.futures import Paths, Plan, in_threads, releases, sample_times
from surveillance.forecast.pilot import BOOM, Pilot
from world.engine.seeds import Stream, stream
from world.engine.step_size import count_ticks
from world.management.plans import due_by
from world.management.replicates import ReplicateResult, Replicates
from world.scenario import Scenario
from world.scenario.tables import Intervention
from world.simulation import Simulation

EMPTY_STEP = 200  # the work of a step with no animals


class _Setup(NamedTuple):
    """What the replicates of one plan have in common."""

    replicates: Replicates
    times: Floats  # of the samples
    rows: Counts  # the step of each sample
    floors: Floats  # [step, species]
    first_at_risk: Floats  # by species: step 0, or that of its release, or infinity


class AgentFutures:
    method = "agents"

    def __init__(
        self,
        simulation: Simulation,
        horizon: float,
        *,
        threads: int = 1,
        check_cancelled: Callable[[], None] | None = None,
        new_founders: bool = False,
        pilot: Pilot | None = None,
    ) -> None:
        """`check_cancelled` is called before each replicate, and may raise to give up.

        With `new_founders`, each replicate places and ages the animals of time 0 afresh. No animals
        are then held, so these futures can be sent to a worker.
        """
        self._numbers = numbers = CountFutures.of(simulation, horizon)
        self.scenario, self.time, self.counts = numbers.scenario, numbers.time, numbers.counts
        self.horizon, self.planned = horizon, numbers.planned
        self.pilot = pilot or Pilot(numbers)
        start = simulation.starting_scenario
        self._start = start if new_founders else simulation.ecosystem
        self._already_done = due_by(start.intervention, 0, None) if new_founders else []
        self._seed, self._steps = simulation.seed, simulation.steps
        self._tick, self._books = simulation.step_size, simulation.ecosystem.by_species("books")
        self._threads, self._check_cancelled = threads, check_cancelled
        self._latest: dict[tuple[Plan, float, int], _Setup] = {}

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_latest": {}}

    @cached_property
    def cost(self) -> float:
        return (self.pilot.animals + EMPTY_STEP) * self.horizon / self._tick

    def is_exact(self, plan: Plan) -> bool:
        return True

    def run(self, plan: Plan, use: Stream, replicates: range, span: float) -> Paths:
        room = self.pilot.room(() if use == Stream.TRIAL else plan)  # no trial's figure is quoted
        if (key := (plan, span, room)) not in self._latest:
            self._latest = {key: self._set_up(*key)}
        setup = self._latest[key]

        def live(numbers: range) -> Paths:
            return Paths.joined([self._live(setup, use, number) for number in numbers])

        return in_threads(live, replicates, self._threads)

    def _set_up(self, plan: Plan, span: float, room: int) -> _Setup:
        due = due_by((*self.planned, *plan), self.time + span, self._tick)
        times = sample_times(self.horizon, span)
        rows = np.ceil(times / self._tick - 1e-6).astype(int)
        schedule = [(self._steps_to(step), step) for step in (*self._already_done, *due)]
        room = max(room, _room_on_the_map(self.scenario))
        first_at_risk = np.zeros(len(self.counts))
        for species in np.flatnonzero(self._numbers.awaited(plan)):
            released = (step for step in due if releases(step, self.scenario.names[species]))
            first_at_risk[species] = next(map(self._steps_to, released), np.inf)
        floors = floors_at(self.scenario, due, self.time + self._tick * np.arange(rows[-1] + 1))
        replicates = Replicates(self._start, schedule, int(rows[-1]), room, BOOM)
        return _Setup(replicates, times, rows, floors, first_at_risk)

    def _steps_to(self, step: Intervention) -> int:
        return max(count_ticks(self.scenario, self._tick, step.time) - self._steps, 0)

    def _live(self, setup: _Setup, use: Stream, number: int) -> Paths:
        if self._check_cancelled:
            self._check_cancelled()
        lived = setup.replicates.run(stream(self._seed, use, self._steps, number))
        steps = _steps_to_loss(lived, setup)
        lost = np.where(np.isinf(steps), np.inf, np.minimum(steps * self._tick, setup.times[-1]))
        counts = lived.counts[setup.rows[setup.rows < len(lived.counts)]]
        books = lived.world.by_species("books") - self._books
        path = Paths(setup.times, counts[None], lost[None], books[None])
        if len(counts) == len(setup.rows):
            return path
        return self._finish_as_numbers(path, lived, setup, use, number)

    def _finish_as_numbers(
        self, path: Paths, boom: ReplicateResult, setup: _Setup, use: Stream, number: int
    ) -> Paths:
        """A boom is too costly to follow as agents, but the crash that follows it matters."""
        world, elapsed = boom.world, boom.world.time - self.time
        numbers = replace(
            self._numbers,
            scenario=world.scenario,
            counts=world.counts,
            key=(*self._numbers.key, number),
            time=world.time,
            planned=boom.undone,
            forcings=world.state.forcings,
        )
        rest = numbers.run((), use, range(1), path.times[-1] - elapsed)
        rest.lost[:, np.isinf(setup.first_at_risk)] = np.inf
        rows = np.searchsorted(rest.times, path.times[path.counts.shape[1] :] - elapsed - 1e-9)
        counts = np.concatenate([path.counts, rest.counts[:, rows]], axis=1)
        lost = np.minimum(path.lost, rest.lost + elapsed)
        return Paths(path.times, counts, lost, path.books + rest.books, _place_matters(boom, rest))


def _steps_to_loss(lived: ReplicateResult, setup: _Setup) -> Floats:
    """By species, or infinity. A release, or a new floor, is judged by the count after it."""
    steps, floors = np.arange(len(lived.counts))[:, None], setup.floors[: len(lived.counts)]
    fallen = (steps >= setup.first_at_risk) & (lived.counts <= floors)
    before_acting = lived.lows[1:] <= np.minimum(floors[:-1], floors[1:])
    fallen[1:] |= (steps[1:] > setup.first_at_risk) & before_acting
    return np.where(fallen.any(axis=0), fallen.argmax(axis=0), np.inf)


def _place_matters(boom: ReplicateResult, rest: Paths) -> bool:
    """Whether numbers, which know of no places, are not to be trusted with the rest of a boom.

    They can be trusted if they lose no species, and no predator is left on a map.
    """
    scenario, alive = boom.world.scenario, boom.world.counts > 0
    loses = bool((np.isfinite(rest.lost) & alive).any())
    if scenario.habitat.is_set:
        return loses or any(alive[scenario.index(name)] for name in scenario.predators)
    return loses and (boom.world.state.land.has_refuge or any(s.has_place for s in boom.undone))


def _room_on_the_map(scenario: Scenario) -> int:
    """Prey behind a fence can fill their land, where well-mixed numbers would be held down."""
    if not scenario.habitat.is_set:
        return 0
    crowded = (kind for kind in scenario.species.values() if kind.self_crowding)
    capacity = sum(kind.birth_rate / kind.self_crowding for kind in crowded)
    return int(min(2 * capacity * scenario.world.scale, scenario.world.max_animals))
