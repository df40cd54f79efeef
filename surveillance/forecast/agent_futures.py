"""Futures lived by copies of the present world, with every animal's place, age and hunger."""

from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from basics.arrays import Counts, Floats
from basics.progress import Progress
from surveillance.forecast.count_futures import CountFutures
from surveillance.forecast.futures import (
    BOOM,
    BOOM_ANIMALS,
    Paths,
    Plan,
    awaited,
    releases,
    sample_times,
)
from world.engine.ecosystem import Ecosystem
from world.engine.seeds import Stream, stream
from world.management.actions import populate
from world.management.interventions import carry_out
from world.management.plans import due_by
from world.scenario import Scenario
from world.scenario.tables import Intervention
from world.simulation import Simulation


class AgentFutures:
    method = "agents"

    def __init__(
        self,
        simulation: Simulation,
        horizon: float,
        workers: int = 1,
        check_cancelled: Callable[[], None] | None = None,
        room: Callable[[Plan], int] = lambda plan: BOOM_ANIMALS,
        new_founders: bool = False,
        progress: Progress | None = None,
    ) -> None:
        """`check_cancelled` is called before each replicate, and may raise to give up.

        `room` gives the animals that are not yet a boom under a plan. `progress` hears of each
        batch of replicates by itself.
        """
        self._room, self._new_founders = room, new_founders
        self.scenario, self.time = simulation.scenario, simulation.time
        self.counts, self.horizon = simulation.ecosystem.counts, horizon
        self.planned: Sequence[Intervention] = tuple(simulation.planned)
        self._simulation, self._workers = simulation, workers
        self._check_cancelled, self._progress = check_cancelled, progress

    def run(self, plan: Plan, use: Stream, replicates: range, span: float) -> Paths:
        simulation, tick = self._simulation, self._simulation.step_size
        due = due_by((*self.planned, *plan), self.time + span, tick)
        at_once = [step for step in due if step.time <= self.time]
        later = due[len(at_once) :]
        present = _after(simulation.ecosystem.copy(), at_once)
        times, first_at_risk = sample_times(self.horizon, span), self._first_at_risk(plan, due)
        rows = np.ceil(times / tick - 1e-6).astype(int)
        books = simulation.ecosystem.by_species("books")
        room = self._room(() if use == Stream.TRIAL else plan)  # no trial's figure is quoted

        def live(replicate: int) -> Paths:
            if self._check_cancelled:
                self._check_cancelled()
            if self._progress:
                self._progress(replicates.index(replicate) / len(replicates))
            seeds = stream(simulation.seed, use, simulation.steps, replicate)
            world = _after(self._founded(seeds), at_once) if self._new_founders else present.copy()
            world.reseed(seeds)
            log, lows, undone = self._live(world, later, rows[-1], room)
            steps = _steps_to_loss(log, lows, self.scenario.floors, first_at_risk)
            lost = np.where(np.isinf(steps), np.inf, np.minimum(steps * tick, span))
            lived = log[rows[rows < len(log)]]
            path = Paths(times, lived[None], lost[None], (world.by_species("books") - books)[None])
            if len(lived) == len(rows):
                return path
            return self._go_on(path, world, undone, np.isinf(first_at_risk), use, replicate)

        if self._workers == 1:
            return Paths.joined([live(replicate) for replicate in replicates])
        with ThreadPoolExecutor(self._workers) as pool:
            return Paths.joined(list(pool.map(live, replicates)))

    def _founded(self, seeds: np.random.SeedSequence) -> Ecosystem:
        start = self._simulation.starting_scenario
        return _after(populate(start, seeds.spawn(2)[1]), due_by(start.intervention, 0, None))

    def _first_at_risk(self, plan: Plan, due: list[Intervention]) -> Floats:
        """By species, in steps from now: none, or those until its release."""
        simulation, first = self._simulation, np.zeros(len(self.counts))
        for species in np.flatnonzero(awaited(self.scenario, self.counts, (*self.planned, *plan))):
            times = (step.time for step in due if releases(step, self.scenario.names[species]))
            steps = (max(simulation.steps_to(time) - simulation.steps, 0) for time in times)
            first[species] = next(steps, np.inf)
        return first

    def _live(
        self, world: Ecosystem, later: list[Intervention], steps: int, room: int
    ) -> tuple[Counts, Counts, list[Intervention]]:
        """The counts now and after each step, up to a boom, and the interventions left undone.

        The first counts follow a moment's actions. The second are the lesser of before and after.
        """
        simulation, first = self._simulation, self._simulation.steps
        log = np.empty((steps + 1, len(self.counts)), np.int64)
        log[0], reached, done = world.counts, 0, 0
        before: dict[int, Counts] = {}
        boom = max(BOOM * int(world.counts.sum()), room, _room_on_the_map(world.scenario))
        moments = groupby(later, key=lambda step: simulation.steps_to(step.time) - first)
        for until, actions in [*((until, [*group]) for until, group in moments), (steps, [])]:
            world.clock["max_animals"] = min(boom, self.scenario.world.max_animals)
            lived = world.advance(max(0, min(until, steps) - reached))
            log[reached + 1 : reached + 1 + len(lived)] = lived
            reached += len(lived)
            if world.is_full:
                break
            before.setdefault(reached, log[reached].copy())
            log[reached], done = _after(world, actions).counts, done + len(actions)
            released = [step.count or 0 for step in actions if step.action == "restock"]
            boom = max(boom, BOOM * sum(released))
        lows = log[: reached + 1].copy()
        for row, counts in before.items():
            lows[row] = np.minimum(lows[row], counts)
        return log[: reached + 1], lows, later[done:]

    def _go_on(
        self,
        path: Paths,
        world: Ecosystem,
        undone: list[Intervention],
        never_released: NDArray[np.bool_],
        use: Stream,
        replicate: int,
    ) -> Paths:
        """Finish a boom with numbers alone, since the crash that follows it matters."""
        elapsed = world.time - self.time
        rest = CountFutures(
            world.scenario,
            world.counts,
            self.horizon,
            key=(self._simulation.seed, self._simulation.steps, replicate),
            time=world.time,
            forcings=world.state.forcings,
            planned=undone,
        ).run((), use, range(1), path.times[-1] - elapsed)
        rest.lost[:, never_released] = np.inf
        rows = np.searchsorted(rest.times, path.times[path.counts.shape[1] :] - elapsed - 1e-9)
        counts = np.concatenate([path.counts, rest.counts[:, rows]], axis=1)
        lost = np.minimum(path.lost, rest.lost + elapsed)
        off_the_map = _place_matters(world, undone, rest)
        return Paths(path.times, counts, lost, path.books + rest.books, int(off_the_map))


def _after(world: Ecosystem, steps: Iterable[Intervention]) -> Ecosystem:
    for step in steps:
        carry_out(world, step)
    return world


def _steps_to_loss(
    log: Counts, lows: Counts, floors: Sequence[float], first_at_risk: Floats
) -> Floats:
    """By species, or infinity. A release is judged by the count that it leaves."""
    steps = np.arange(len(log))[:, None]
    fallen = (steps >= first_at_risk) & (np.where(steps == first_at_risk, log, lows) <= floors)
    return np.where(fallen.any(axis=0), fallen.argmax(axis=0), np.inf)


def _place_matters(world: Ecosystem, undone: list[Intervention], rest: Paths) -> bool:
    """Whether numbers, which know of no places, are not to be trusted with the rest of a boom.

    They are if those that are left boom by themselves, and the numbers lose no one.
    """
    scenario, alive = world.scenario, world.counts > 0
    loses = bool((np.isfinite(rest.lost) & alive).any())
    if scenario.habitat.is_set:
        return loses or any(alive[scenario.index(name)] for name in scenario.predators)
    return loses and (world.state.land.has_refuge or any(step.has_place for step in undone))


def _room_on_the_map(scenario: Scenario) -> int:
    """Prey behind a fence can fill their land, where well-mixed numbers would be held down."""
    if not scenario.habitat.is_set:
        return 0
    crowded = (kind for kind in scenario.species.values() if kind.self_crowding)
    capacity = sum(kind.birth_rate / kind.self_crowding for kind in crowded)
    return int(min(2 * capacity * scenario.world.scale, scenario.world.max_animals))
