"""Futures lived by copies of the present world, with every animal's place, age and hunger."""

from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from basics.arrays import Counts
from surveillance.forecast.count_futures import CountFutures
from surveillance.forecast.futures import BOOM, BOOM_ANIMALS, Paths, Plan, sample_times
from world.engine.ecosystem import Ecosystem
from world.engine.seeds import Stream, stream
from world.management.actions import populate
from world.management.interventions import carry_out
from world.management.plans import each_time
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
    ) -> None:
        """`check_cancelled` is called before each replicate, and may raise to give up.

        `room` gives the animals that are not yet a boom under a plan.
        """
        self._room, self._new_founders = room, new_founders
        self.scenario, self.time = simulation.scenario, simulation.time
        self.counts, self.horizon = simulation.ecosystem.counts, horizon
        self.planned: Sequence[Intervention] = tuple(simulation.planned)
        self._simulation, self._workers = simulation, workers
        self._check_cancelled = check_cancelled

    def run(self, plan: Plan, use: Stream, replicates: range, span: float) -> Paths:
        simulation = self._simulation
        present = self._begun(simulation.ecosystem.copy(), plan)
        soon = each_time((*self.planned, *plan), before=self.time + span)
        later = [intervention for intervention in soon if intervention.time > self.time]
        times, limits = sample_times(self.horizon, span), self.scenario.floors
        rows = np.ceil(times / simulation.step_size - 1e-6).astype(int)
        books = simulation.ecosystem.by_species("books")
        room = self._room(() if use == Stream.TRIAL else plan)  # no trial's figure is quoted

        def live(replicate: int) -> Paths:
            if self._check_cancelled:
                self._check_cancelled()
            seeds = stream(simulation.seed, use, simulation.steps, replicate)
            world = self._founded(seeds, plan) if self._new_founders else present.copy()
            world.reseed(seeds)
            log = self._live(world, later, rows[-1], room)
            fallen = log <= limits
            lost = np.where(
                fallen.any(axis=0), fallen.argmax(axis=0) * simulation.step_size, np.inf
            )
            lived = log[rows[rows < len(log)]]
            path = Paths(times, lived[None], lost[None], (world.by_species("books") - books)[None])
            return (
                path if len(lived) == len(rows) else self._go_on(path, world, later, use, replicate)
            )

        if self._workers == 1:
            return Paths.joined([live(replicate) for replicate in replicates])
        with ThreadPoolExecutor(self._workers) as pool:
            return Paths.joined(list(pool.map(live, replicates)))

    def _begun(self, world: Ecosystem, plan: Iterable[Intervention]) -> Ecosystem:
        for intervention in plan:
            if intervention.time <= self.time:
                carry_out(world, intervention)
        return world

    def _founded(self, seeds: np.random.SeedSequence, plan: Plan) -> Ecosystem:
        start = self._simulation.starting_scenario
        return self._begun(populate(start, seeds.spawn(2)[1]), (*start.intervention, *plan))

    def _live(self, world: Ecosystem, later: list[Intervention], steps: int, room: int) -> Counts:
        """The counts now and after each step, up to a boom."""
        simulation, logs = self._simulation, [world.counts[None]]
        boom = max(BOOM * int(world.counts.sum()), room, _room_on_the_map(world.scenario))
        for intervention in [*later, None]:
            until = (
                simulation.steps_to(intervention.time) if intervention else simulation.steps + steps
            )
            world.clock["max_animals"] = min(boom, self.scenario.world.max_animals)
            logs.append(world.advance(max(0, until - int(world.clock["ticks"]))))
            if world.is_full:
                break
            if intervention is not None:
                carry_out(world, intervention)
                if intervention.action == "restock":
                    boom = max(boom, BOOM * (intervention.count or 0))
        return np.concatenate(logs)

    def _go_on(
        self, path: Paths, world: Ecosystem, later: list[Intervention], use: Stream, replicate: int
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
            planned=[intervention for intervention in later if intervention.time >= world.time],
        ).run((), use, range(1), path.times[-1] - elapsed)
        rows = np.searchsorted(rest.times, path.times[path.counts.shape[1] :] - elapsed - 1e-9)
        counts = np.concatenate([path.counts, rest.counts[:, rows]], axis=1)
        lost = np.minimum(path.lost, rest.lost + elapsed)
        off_the_map = world.scenario.habitat.is_set and _place_matters(world, rest)
        return Paths(path.times, counts, lost, path.books + rest.books, int(off_the_map))


def _place_matters(world: Ecosystem, rest: Paths) -> bool:
    """It does not if those that are left boom by themselves, and the numbers lose no one."""
    scenario, alive = world.scenario, world.counts > 0
    hunted = any(alive[scenario.index(name)] for name in scenario.predators)
    return hunted or bool((np.isfinite(rest.lost) & alive).any())


def _room_on_the_map(scenario: Scenario) -> int:
    """Prey behind a fence can fill their land, where well-mixed numbers would be held down."""
    if not scenario.habitat.is_set:
        return 0
    crowded = (kind for kind in scenario.species.values() if kind.self_crowding)
    capacity = sum(kind.birth_rate / kind.self_crowding for kind in crowded)
    return int(min(2 * capacity * scenario.world.scale, scenario.world.max_animals))
