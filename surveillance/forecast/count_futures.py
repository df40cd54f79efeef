"""Futures from numbers alone: exact for well-mixed rate rules, and a first look otherwise."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property, lru_cache, partial
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from agents.arrays import COMMUNITY
from agents.look_ahead import Events, in_animals, is_encounter
from basics.arrays import Counts, Floats
from basics.errors import InputError
from ode_reference.events import Cause, Event
from surveillance.forecast.exactness import numbers_are_exact
from surveillance.forecast.futures import (
    FAR_HORIZONS,
    SAMPLES_PER_HORIZON,
    SMALL_JOB,
    Paths,
    Plan,
    awaited,
    in_threads,
    releases,
    sample_times,
)
from surveillance.forecast.tau_leaping import POPULATION, VaryingRates, project
from world.engine.forcings import Records, as_numbers, forced_rates_of, forcings_of, reseed
from world.engine.seeds import Stream, stream
from world.equations import Equations, equations
from world.management.plans import due_by, rates_after
from world.scenario import Scenario
from world.scenario.climate import STEPS_IN_A_YEAR
from world.scenario.landscape import share_within
from world.scenario.tables import Intervention
from world.simulation import Simulation

MOST_EVENTS = 0.1  # per head in a step
MOST_STEPS_AHEAD = 100_000
COARSE = 3  # times as long a step
STEP_WORK = 20  # agent steps that take as long as one step of one species' numbers


class EventTables(NamedTuple):
    """The events, as `tau_leaping.project` reads them."""

    solo: Events
    encounters: Events
    longest_step: float
    forced_rates: Records = forced_rates_of([], [])

    @classmethod
    def of(
        cls, events: Sequence[Event], scale: Any, longest: float, worlds: int = 1
    ) -> "EventTables":
        solo = [event for event in events if not is_encounter(event)]
        encounters = [event for event in events if is_encounter(event)]
        return cls(in_animals(solo, scale, worlds), in_animals(encounters, scale, worlds), longest)


@dataclass(eq=False)
class CountFutures:
    scenario: Scenario
    counts: Counts
    horizon: float
    _: KW_ONLY
    key: tuple[int, ...]  # the seed, and any further numbers that set these futures apart
    time: float = 0.0
    planned: Sequence[Intervention] = ()
    threads: int = 1
    step_factor: float = 1  # over the longest step that is accurate
    # The rest is known of a run that has begun.
    forcings: Records | None = None  # its present weather
    step: float | None = None  # it carries out an intervention at the end of one
    has_refuge: bool = False
    method: str = field(default="counts", init=False)
    _exact_under: dict[Plan, bool] = field(default_factory=dict, init=False)

    @classmethod
    def of(cls, simulation: Simulation, horizon: float, threads: int = 1) -> Self:
        state = simulation.ecosystem.state
        return cls(
            simulation.scenario,
            simulation.ecosystem.counts,
            horizon,
            key=(simulation.seed, simulation.steps),
            time=simulation.time,
            planned=tuple(simulation.planned),
            threads=threads,
            forcings=state.forcings.copy(),
            step=simulation.step_size,
            has_refuge=state.land.has_refuge,
        )

    def coarse(self) -> Self:
        """The same in longer steps, for a quick look."""
        return replace(self, step_factor=COARSE)

    @cached_property
    def cost(self) -> float:
        steps = self.horizon / (self.step_factor * longest_step(self.scenario))
        return STEP_WORK * len(self.counts) * max(steps, SAMPLES_PER_HORIZON)

    def is_exact(self, plan: Plan) -> bool:
        """As far ahead as any trial looks."""
        if self.has_refuge or self.step_factor > 1:
            return False
        if plan not in self._exact_under:
            due = (step for _, step in self.due(plan, FAR_HORIZONS * self.horizon))
            self._exact_under[plan] = numbers_are_exact(self.scenario, due)
        return self._exact_under[plan]

    def run(self, plan: Plan, use: Stream, replicates: range, span: float) -> Paths:
        play = partial(self._play, plan, use, span)
        if self.threads == 1 or len(replicates) * self.cost * span / self.horizon < SMALL_JOB:
            return play(replicates)
        return in_threads(play, replicates, self.threads)

    def _play(self, plan: Plan, use: Stream, span: float, replicates: range) -> Paths:
        latest: list[tuple[Scenario, EventTables]] = []

        def tables(scenario: Scenario, _: float) -> EventTables:
            if not latest or latest[0][0] is not scenario:  # culls and releases leave it as it is
                found = _tables_of(equations(scenario), scenario.world.scale)
                step = self.step_factor * longest_step(scenario)
                latest[:] = [(scenario, found._replace(longest_step=step))]
            return latest[0][1]

        return play_out(
            self.scenario,
            np.tile(self.counts, (len(replicates), 1)),
            tables,
            stream(self.key[0], use, *self.key[1:]),
            sample_times(self.horizon, span),
            self.due(plan, span),
            first=replicates.start,
            now=self.time,
            forcings=self.forcings,
            unreleased=self.awaited(plan),
        )

    def due(self, plan: Plan, span: float) -> list[tuple[float, Intervention]]:
        """What is done within a span, each with its time from now."""
        steps = due_by((*self.planned, *plan), self.time + span, self.step)
        return [(min(max(0.0, step.time - self.time), span), step) for step in steps]

    def awaited(self, plan: Plan) -> NDArray[np.bool_]:
        return awaited(self.scenario, self.counts, (*self.planned, *plan))


def longest_step(scenario: Scenario) -> float:
    web = equations(scenario).web
    fastest = max(web.turnover.max() * (2 if scenario.season or scenario.weather else 1), 1e-3)
    # A dip to a floor above zero can pass unseen between steps, so those are as the agents' are.
    step = MOST_EVENTS / fastest / (2 if any(scenario.floors) else 1)
    return float(min([step, *(season.period / STEPS_IN_A_YEAR for season in scenario.season)]))


def check_horizon(scenario: Scenario, horizon: float) -> None:
    if (steps := horizon / longest_step(scenario)) > MOST_STEPS_AHEAD:
        raise InputError(
            f"monitor.horizon: {horizon:g} is {steps:,.0f} steps ahead at these rates, "
            f"and the limit is {MOST_STEPS_AHEAD:,}. Look less far ahead."
        )


@lru_cache(maxsize=64)
def _tables_of(found: Equations, scale: float) -> EventTables:
    plain = EventTables.of(found.web.events, scale, 0)
    if not found.forced:
        return plain
    doublings = np.log(2) * np.eye(len(found.seasons) + found.weathers)
    doubled = [EventTables.of(found.forced(logs), scale, 0)[:2] for logs in doublings]
    return plain._replace(forced_rates=forced_rates_of(plain[:2], doubled))


def play_out(
    scenario: Scenario,
    start: Counts,
    tables: Callable[[Scenario, float], EventTables],
    seeds: np.random.SeedSequence,
    samples: Floats,
    changes: Iterable[tuple[float, Intervention | None]],
    *,
    first: int = 0,
    now: float = 0.0,
    forcings: Records | None = None,
    unreleased: NDArray[np.bool_] | bool = False,
) -> Paths:
    """One future from each row of `start`. At each change, `tables` says what holds from then on.

    The rows are replicates `first` and onwards of these `seeds`. A species that is `unreleased`
    has its floor only from its release.
    """
    due = sorted((change for change in changes if change[0] <= samples[-1]), key=lambda c: c[0])
    times = np.union1d(samples, [moment for moment, _ in due]) if due else samples
    waiting = np.zeros(start.shape[1], np.bool_) | unreleased
    futures = np.zeros(start.shape, POPULATION)
    futures["species"], futures["count"], futures["lost"] = range(start.shape[1]), start, np.inf
    futures["floor"] = np.where(waiting, -np.inf, scenario.floors)
    futures["in_loop"] = [name in scenario.in_loops for name in scenario.names]
    # Luck is dealt to the earlier replicates too, so that a replicate's is the same in any batch.
    futures["random_state"][:, 0] = seeds.generate_state(first + len(start), np.uint64)[first:]
    forcings = np.tile(forcings_of(scenario, forcings), (first + len(start), 1))
    reseed(forcings, seeds)
    forcings = forcings[first:]
    counts = np.empty((len(start), len(times), start.shape[1]), np.int64)
    counts[:, 0], reached = start, 0
    for moment, intervention in [*due, (samples[-1], None)]:
        if (until := int(np.searchsorted(times, moment))) > reached:
            _note_losses(futures, times[reached])
            events = tables(scenario, times[reached])
            _advance(futures, events, forcings, now, (times, counts, reached, until))
        if intervention is not None:
            before, scenario = scenario, _intervene(scenario, intervention, futures)
            counts[:, until] = futures["count"]
            waiting &= [not releases(intervention, name) for name in scenario.names]
            futures["floor"] = np.where(waiting, -np.inf, scenario.floors)
            if forcings.size and scenario is not before:
                forcings = forcings_of(scenario, forcings)
        reached = until
    _note_losses(futures, samples[-1])
    lost, books = futures["lost"].copy(), futures["books"].copy()
    return Paths(samples, counts[:, np.searchsorted(times, samples)], lost, books)


def _note_losses(futures: Records, time: float) -> None:
    """Once all the actions of a moment are done."""
    fallen = (futures["count"] <= futures["floor"]) & (futures["lost"] == np.inf)
    futures["lost"][fallen] = time


def _advance(
    futures: Records,
    events: EventTables,
    forcings: Records,
    now: float,
    samples: tuple[Floats, Counts, int, int],
) -> None:
    """In place. `samples` has their times, their counts, and the first and last to go by."""
    solo, encounters, longest, forced_rates = events
    if len(forced_rates):  # seasons and weather change the tables in place
        solo, encounters = solo.copy(), encounters.copy()
    varying = VaryingRates(forcings, forced_rates, (as_numbers(solo), as_numbers(encounters)), now)
    community = np.zeros(1, COMMUNITY)[0]
    community["species"] = futures.shape[1]
    project(futures, solo, encounters, varying, community, longest, *samples)


def _intervene(scenario: Scenario, intervention: Intervention, futures: NDArray[Any]) -> Scenario:
    """Change the futures in place, and give the scenario that holds afterwards."""
    if intervention.action in ("cull", "restock"):
        population = futures[:, species := scenario.index(str(intervention.species))]
        if intervention.action == "restock":
            population["count"] += intervention.count or 0
            population["books"][:, Cause.RESTOCKING] += intervention.count or 0
        else:
            within = population["count"] * share_within(scenario, species, intervention)
            share, count = intervention.fraction or 0, intervention.count
            wanted = within * share if count is None else np.minimum(within, count)
            culled = (wanted + 0.5).astype(np.int64)
            population["count"] -= culled
            population["books"][:, Cause.CULL] += culled
    return rates_after(scenario, intervention)
