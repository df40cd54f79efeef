"""One run of a scenario: it steps, takes interventions, and saves and loads."""

import copy
from collections.abc import Mapping
from dataclasses import dataclass
from os import PathLike
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from basics import limits
from basics.arrays import Counts, Floats
from basics.errors import InputError
from basics.files import user_path
from ode_reference.events import Cause
from world.engine.climate import Climate, climate_seed_of
from world.engine.forcings import reseed
from world.engine.history import History
from world.engine.memory import members
from world.engine.seeds import Stream, choose_seed, stream
from world.engine.step_size import choose_tick, count_ticks
from world.engine.timetable import is_on_a_step, sample_stride
from world.management.actions import populate
from world.management.interventions import LogEntry, carry_out, checked_plan
from world.management.plans import tick_off
from world.scenario import Scenario
from world.scenario.consistency import check_intervention
from world.scenario.tables import Intervention
from world.scenario.validation import validate
from world.storage.saved_run import Saved, load_run, save_run
from world.storage.scenario_file import DEFAULT_PRESET, Source, load

WORK_PER_CALL = 10_000_000  # agent steps, so that Ctrl-C is heard between calls


@dataclass(frozen=True)
class Individuals:
    """The living animals of one species: a copy, with one entry for each in every array."""

    identity: NDArray[np.int64]
    x: NDArray[np.uint16]
    y: NDArray[np.uint16]
    age: NDArray[np.float32]
    energy: NDArray[np.float32]
    kills: NDArray[np.uint16]


class Simulation:
    """The agents of a scenario, from time 0 onwards. A seed fixes everything that happens."""

    def __init__(
        self,
        scenario: Source = DEFAULT_PRESET,
        seed: int | None = None,
        *,
        threads: int = 1,
        climate_seed: int | None = None,
    ) -> None:
        """Runs with one `climate_seed` share weather and catastrophes.

        Unset, it is the scenario's, or else `seed`.
        """
        self.starting_scenario = scenario = load(scenario)
        self.seed, self.threads = choose_seed(scenario.run.seed, seed), threads
        self.ecosystem = populate(scenario, stream(self.seed, Stream.WORLD))
        self.climate_seed = choose_seed(climate_seed_of(scenario, self.seed), climate_seed)
        reseed(self.ecosystem.state.forcings, stream(self.climate_seed, Stream.WORLD))
        self.events: list[LogEntry] = []
        self.planned = checked_plan(scenario, scenario.intervention, self.step_size)
        self.notes: dict[str, Any] = {}  # an observer's memory, as JSON; copied and saved
        every = scenario.run.sample_every
        stride = sample_stride(every, self.step_size)
        self.history = History(np.array([scenario.starting_counts]), stride, thins=every is None)
        self._intervene_as_planned()

    @property
    def scenario(self) -> Scenario:
        """The scenario with the rates that hold now."""
        return self.ecosystem.scenario

    @property
    def climate(self) -> Climate:
        return Climate(self.starting_scenario, self.climate_seed, self.step_size)

    @property
    def time(self) -> float:
        return self.ecosystem.time

    @property
    def steps(self) -> int:
        return int(self.ecosystem.clock["ticks"])

    @property
    def step_size(self) -> float:
        return float(self.ecosystem.clock["tick"])

    @property
    def agent_steps(self) -> int:
        """Living animals, summed over all steps."""
        return int(self.ecosystem.clock["agent_steps"])

    @property
    def counts(self) -> dict[str, int]:
        return dict(zip(self.scenario.names, self.ecosystem.counts.tolist(), strict=True))

    @property
    def books(self) -> dict[str, dict[str, int]]:
        """For each species, its arrivals and deaths so far by cause."""
        causes = [cause.name.lower() for cause in Cause]
        rows = zip(self.scenario.names, self.ecosystem.by_species("books").tolist(), strict=True)
        return {name: dict(zip(causes, row, strict=True)) for name, row in rows}

    @property
    def at_capacity(self) -> bool:
        """Whether the animals have passed `world.max_animals`, which stops the run."""
        return self.ecosystem.is_full

    def trajectory(self) -> tuple[Floats, dict[str, Counts]]:
        """Times, and counts by species, from the start to the present moment."""
        ticks, counts = self.history.up_to(self.steps, self.ecosystem.counts)
        times = np.round(ticks * self.step_size, 12)
        times[-1] = self.time
        return times, dict(zip(self.scenario.names, counts.T, strict=True))

    def animals(self, species: str) -> Individuals:
        pool = self.ecosystem.state.animals
        herds = self.ecosystem.herds_of(self.scenario.index(species))
        identity, x, y, born, energy, kills = (
            np.concatenate([attribute[members(herd)] for herd in herds])
            for attribute in (pool.identity, pool.x, pool.y, pool.born, pool.energy, pool.kills)
        )
        age = np.maximum(np.float32(self.time) - born, 0)
        return Individuals(identity, x, y, age, energy, kills)

    def steps_to(self, time: float) -> int:
        """The number of the first step that ends at or after a time."""
        return count_ticks(self.scenario, self.step_size, time)

    def run_until(self, time: float) -> None:
        self.step(self.steps_to(time) - self.steps)

    def step(self, steps: int = 1) -> None:
        """Go on for some steps, or until capacity. How they are batched makes no difference."""
        last = self.steps + steps
        while self.steps < last and not self.at_capacity:
            batch = min(last, self.next_planned_step()) - self.steps
            affordable = WORK_PER_CALL // (int(self.ecosystem.counts.sum()) + 1000) + 1
            log = self.ecosystem.advance(min(batch, affordable), self.threads)
            self.history.extend(self.steps, log)
            self._intervene_as_planned()

    def next_planned_step(self) -> int:
        never = limits.STEPS * 1000
        if not self.planned or self.planned[0].time / self.step_size > limits.STEPS:
            return never
        return self.steps_to(self.planned[0].time)

    def intervene(self, intervention: Intervention | Mapping[str, Any]) -> LogEntry | None:
        """Do something now and give its record, or plan it if its time is still to come."""
        if not isinstance(intervention, Intervention):
            intervention = validate(Intervention, dict(intervention))
        check_intervention(self.scenario, intervention, intervention.action)
        if intervention.time > self.time:
            plans = [*self.planned, intervention]
            self.planned = checked_plan(self.scenario, plans, self.step_size)
            return None
        if intervention.every:
            checked_plan(self.scenario, [intervention], self.step_size)
        released = (intervention.count or 0) if intervention.action == "restock" else 0
        if released and self.ecosystem.counts.sum() + released > self.scenario.world.max_animals:
            raise InputError(f"{released:,} more animals would pass world.max_animals. Add fewer.")
        return self._carry_out(intervention)

    def cull(
        self, species: str, count: int | None = None, *, fraction: float | None = None
    ) -> None:
        """Remove a number or a share of a species, chosen at random."""
        self.intervene({"action": "cull", "species": species, "count": count, "fraction": fraction})

    def restock(self, species: str, count: int) -> None:
        self.intervene({"action": "restock", "species": species, "count": count})

    def set(self, key: str, value: float | str | None) -> None:
        """Change a rate from now on, in agents and equations alike."""
        self.intervene({"action": "set", "setting": key, "value": value})

    def restart_equations(self) -> None:
        """Start the reference curves again from the present counts."""
        self._record("Restarted the equations", None)

    def _intervene_as_planned(self) -> None:
        while self.next_planned_step() <= self.steps:
            self._carry_out(self.planned.pop(0), planned=True)

    def _carry_out(self, intervention: Intervention, *, planned: bool = False) -> LogEntry:
        text = carry_out(self.ecosystem, intervention)
        tick_off(self.planned, intervention if planned else intervention.replace(time=self.time))
        if planned and not is_on_a_step(intervention.time, self.step_size):
            text += f" (planned for {intervention.time:.10g}, and moved to the end of that step)"
        return self._record(text, intervention.replace(time=self.time, every=None, until=None))

    def _record(self, text: str, intervention: Intervention | None) -> LogEntry:
        counts = tuple(self.ecosystem.counts.tolist())
        self.events.append(LogEntry(self.time, text, counts, self.scenario, intervention))
        return self.events[-1]

    def replay_scenario(self, until: float | None = None) -> Scenario:
        """A scenario that repeats this run exactly, with its seeds and all that was done to it."""
        done = [event.intervention for event in self.events if event.intervention]
        done = [step for step in done if step.action != "cancel"]  # or later culls would go too
        start = self.starting_scenario
        until = start.run.until if until is None else float(until)
        replay = start.with_run(seed=self.seed, until=until)
        if self.climate_seed != climate_seed_of(start, self.seed):
            replay = replay.with_run(climate_seed=self.climate_seed)
        replay = replay.with_interventions((*done, *self.planned))
        same_step = choose_tick(replay) == self.step_size
        return replay if same_step else replay.with_run(longest_step=self.step_size)

    def copy(self) -> Self:
        """A twin that will live the same future, unless something different is done to it."""
        twin = copy.copy(self)
        twin.ecosystem, twin.history = self.ecosystem.copy(), self.history.copy()
        twin.events, twin.planned = list(self.events), list(self.planned)
        twin.notes = copy.deepcopy(self.notes)
        return twin

    def save(self, path: str | PathLike[str], *, overwrite: bool = False) -> None:
        """Write everything needed to go on exactly as if the run had not stopped."""
        saved = Saved(*(getattr(self, part) for part in Saved._fields))
        save_run(saved, user_path(path), overwrite)

    @classmethod
    def load(cls, path: str | PathLike[str], *, threads: int = 1) -> Self:
        simulation = cls.__new__(cls)
        vars(simulation).update(load_run(user_path(path))._asdict(), threads=threads)
        return simulation
