"""Futures from numbers alone: exact for well-mixed rate rules, and a first look otherwise."""

from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from agents.arrays import COMMUNITY
from agents.look_ahead import Events, in_animals, is_encounter
from basics.arrays import Counts, Floats
from ode_reference.events import Cause, Event
from surveillance.forecast.futures import Paths, Plan, awaited, sample_times
from surveillance.forecast.tau_leaping import POPULATION, Climate, project
from world.engine.forcings import Records, as_numbers, dials_for, forcings_of, reseed
from world.engine.seeds import Stream, stream
from world.equations import Equations, equations
from world.management.plans import due_by, rates_after
from world.scenario import Scenario
from world.scenario.climate import STEPS_IN_A_YEAR
from world.scenario.landscape import share_within
from world.scenario.tables import Intervention

MOST_EVENTS = 0.1  # per head in a step
WORTH_THREADS = 20_000  # steps of one species in one future: a few milliseconds


class Rules(NamedTuple):
    """What `tau_leaping.project` goes by."""

    solo: Events
    encounters: Events
    longest_step: float
    dials: Records = dials_for([], [])

    @classmethod
    def of(cls, events: Sequence[Event], scale: Any, longest: float, worlds: int = 1) -> "Rules":
        solo = [event for event in events if not is_encounter(event)]
        encounters = [event for event in events if is_encounter(event)]
        return cls(in_animals(solo, scale, worlds), in_animals(encounters, scale, worlds), longest)


class CountFutures:
    method = "counts"

    def __init__(
        self,
        scenario: Scenario,
        counts: Counts,
        horizon: float,
        *,
        key: tuple[int, ...],
        time: float = 0.0,
        planned: Sequence[Intervention] = (),
        forcings: Records | None = None,
        threads: int = 1,
        step: float | None = None,
    ) -> None:
        """`key` is the seed and any further numbers that set these futures apart from others.

        `forcings` are those of a run that has begun, whose present weather is known. `step` is
        that run's, since it carries out an intervention at the end of one.
        """
        self.step = step
        self.forcings = None if forcings is None else forcings.copy()
        self.scenario, self.counts, self.horizon = scenario, counts, horizon
        self.key, self.time, self.planned, self.threads = key, time, planned, threads

    def run(
        self, plan: Plan, use: Stream, replicates: range, span: float, coarseness: float = 1
    ) -> Paths:
        """`coarseness` lengthens the steps, for a quick look."""

        latest: list[tuple[Scenario, Rules]] = []

        def rules(scenario: Scenario, _: float) -> Rules:
            if not latest or latest[0][0] is not scenario:  # culls and releases leave it as it is
                found = _rules(equations(scenario), scenario.world.scale)
                step = coarseness * longest_step(scenario)
                latest[:] = [(scenario, found._replace(longest_step=step))]
            return latest[0][1]

        seeds = stream(self.key[0], use, *self.key[1:], replicates.start)
        return play_out(
            self.scenario,
            np.tile(self.counts, (len(replicates), 1)),
            rules,
            seeds,
            sample_times(self.horizon, span),
            self.due(plan, span),
            self.time,
            self.forcings,
            self.threads,
            self.awaited(plan),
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


@lru_cache(maxsize=64)
def _rules(found: Equations, scale: float) -> Rules:
    plain = Rules.of(found.web.events, scale, 0)
    if not found.forced:
        return plain
    doublings = np.log(2) * np.eye(len(found.seasons) + found.weathers)
    doubled = [Rules.of(found.forced(logs), scale, 0)[:2] for logs in doublings]
    return plain._replace(dials=dials_for(plain[:2], doubled))


def play_out(
    scenario: Scenario,
    start: Counts,
    rules: Callable[[Scenario, float], Rules],
    seeds: np.random.SeedSequence,
    samples: NDArray[Any],
    changes: Iterable[tuple[float, Intervention | None]],
    now: float = 0.0,
    forcings: Records | None = None,
    threads: int = 1,
    unreleased: NDArray[np.bool_] | bool = False,
) -> Paths:
    """One future from each row of `start`. At each change, `rules` says what holds from then on.

    More than one of `threads` needs rules that all the futures share. A species that is
    `unreleased` has its floor only from its release.
    """
    due = sorted((change for change in changes if change[0] <= samples[-1]), key=lambda c: c[0])
    times = np.union1d(samples, [moment for moment, _ in due]) if due else samples
    futures = np.zeros(start.shape, POPULATION)
    futures["species"], futures["count"], futures["lost"] = range(start.shape[1]), start, np.inf
    floors = scenario.floors
    futures["floor"] = np.where(unreleased, -np.inf, floors)
    futures["in_loop"] = [name in scenario.in_loops for name in scenario.names]
    futures["random_state"][:, 0] = seeds.generate_state(len(start), np.uint64)
    forcings = np.tile(forcings_of(scenario, forcings), (len(start), 1))
    reseed(forcings, seeds)
    counts = np.empty((len(start), len(times), start.shape[1]), np.int64)
    counts[:, 0], reached = start, 0
    for moment, intervention in [*due, (samples[-1], None)]:
        if (until := int(np.searchsorted(times, moment))) > reached:
            _note_losses(futures, times[reached])
            leg = _Leg(rules(scenario, times[reached]), now, times, reached, until)
            leg.live(futures, forcings, counts, threads)
        if intervention is not None:
            scenario = _intervene(scenario, intervention, futures)
            counts[:, until] = futures["count"]
            if intervention.action == "restock" and intervention.count:
                species = scenario.index(str(intervention.species))
                futures["floor"][:, species] = floors[species]
            forcings = forcings_of(scenario, forcings) if forcings.size else forcings
        reached = until
    _note_losses(futures, samples[-1])
    lost, books = futures["lost"].copy(), futures["books"].copy()
    return Paths(samples, counts[:, np.searchsorted(times, samples)], lost, books)


def _note_losses(futures: Records, time: float) -> None:
    """Once all the actions of a moment are done."""
    fallen = (futures["count"] <= futures["floor"]) & (futures["lost"] == np.inf)
    futures["lost"][fallen] = time


class _Leg(NamedTuple):
    """The samples from one change to the next."""

    rules: Rules
    now: float
    times: Floats
    first: int
    last: int

    def live(self, futures: Records, forcings: Records, counts: Counts, threads: int) -> None:
        """In place. Each future has its own luck, so threads change nothing."""
        span = self.times[self.last] - self.times[self.first]
        if threads == 1 or futures.size * span < WORTH_THREADS * self.rules.longest_step:
            return self._project(futures, forcings, counts)
        shares = (np.array_split(rows, threads) for rows in (futures, forcings, counts))
        with ThreadPoolExecutor(threads) as pool:
            list(pool.map(self._project, *shares))

    def _project(self, futures: Records, forcings: Records, counts: Counts) -> None:
        solo, encounters, longest, dials = self.rules
        if len(dials):  # they are turned in place
            solo, encounters = solo.copy(), encounters.copy()
        climate = Climate(forcings, dials, (as_numbers(solo), as_numbers(encounters)), self.now)
        community = np.zeros(1, COMMUNITY)[0]
        community["species"] = futures.shape[1]
        samples = self.times, counts, self.first, self.last
        project(futures, solo, encounters, climate, community, longest, *samples)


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
