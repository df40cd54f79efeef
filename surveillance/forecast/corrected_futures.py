"""Futures from numbers alone, at the rates that the corrected equations give for each moment.

Their cost does not grow with the world. They are near the agents' but not the same, so
`large_futures` decides when they will do.
"""

import math
from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

import numpy as np

from basics.arrays import Floats
from ode_reference.corrected.course import Course, Stepper, solve
from ode_reference.corrected.flows import is_tabled
from ode_reference.corrected.system import Moment, Start, System
from surveillance.forecast.certainty import BIAS, MARGIN, lows
from surveillance.forecast.count_futures import CountFutures, Rules, longest_step, play_out
from surveillance.forecast.exactness import corrections_hold
from surveillance.forecast.futures import Paths, Plan, sample_times
from world.engine.seeds import Stream, stream
from world.equations import equations
from world.equations.corrected import doubt, start_of, system_of, why_none
from world.management.plans import rates_after
from world.scenario import Scenario
from world.scenario.ages import is_age_structured
from world.scenario.climate import factors
from world.scenario.tables import Intervention
from world.simulation import Simulation

STEPS_PER_CHANGE = 2  # of the futures, between one reading of the rates and the next
STRIDE = 2  # steps of the solver, taken as one; that moves a low by about 1%


class Brisk(System):
    """The same equations in longer steps. If those are too long it shows, as a doubt."""

    def __init__(self, system: System) -> None:
        vars(self).update(vars(system))

    def safe_step(self, now: Moment, last: float, longest: float) -> float:
        return STRIDE * super().safe_step(now, last / STRIDE, longest / STRIDE)


class Schedule(NamedTuple):
    """The rates under one plan."""

    times: Floats  # from the present; each of `rules` holds from its time to the next
    rules: list[Rules]
    lows: Floats  # of the equations, in animals
    sound: bool  # the equations could be followed, and are within their limits


def has_corrected_futures(simulation: Simulation, horizon: float, due: Plan) -> bool:
    """They follow one course of the equations, which know of no places."""
    scenario = simulation.scenario
    if (
        factors(scenario)
        or scenario.catastrophe
        or not corrections_hold(scenario, due)
        or not all(map(is_tabled, equations(scenario).web.events))
    ):
        return False
    lately = [e.intervention for e in simulation.events if e.time > simulation.time - horizon]
    if any(done and done.has_place for done in lately):
        return False
    return why_none(scenario, simulation.ecosystem.state.land.has_refuge) is None


class CorrectedFutures:
    method = "corrected"

    def __init__(self, simulation: Simulation, numbers: CountFutures) -> None:
        """`numbers` are the well-mixed futures of the same moment."""
        self.scenario, self.time, self.counts = numbers.scenario, numbers.time, numbers.counts
        self.horizon, self._key, self.planned = numbers.horizon, numbers.key, numbers.planned
        self._numbers, kinds = numbers, self.scenario.species
        ages = {n: simulation.animals(n).age for n in kinds if is_age_structured(kinds[n])}
        self._start = start_of(self.scenario, self.counts, ages)  # type: ignore[arg-type]
        self._schedules: dict[tuple[Plan, float], Schedule] = {}

    def run(self, plan: Plan, use: Stream, replicates: range, span: float) -> Paths:
        schedule = self._schedule(plan, span)

        def rules(_: Scenario, time: float) -> Rules:
            return schedule.rules[int(schedule.times.searchsorted(time, "right")) - 1]

        changes = [*self._numbers.due(plan, span), *((time, None) for time in schedule.times)]
        seeds = stream(self._key[0], use, *self._key[1:], replicates.start)
        start, samples = np.tile(self.counts, (len(replicates), 1)), self._samples(span)
        unreleased = self._numbers.awaited(plan)
        return play_out(self.scenario, start, rules, seeds, samples, changes, unreleased=unreleased)

    def is_sound(self, plan: Plan, paths: Paths) -> bool:
        """Whether the equations hold under this plan, and these futures of it kept to them."""
        if not corrections_hold(self.scenario, plan):
            return False
        schedule = self._schedule(plan, float(paths.times[-1]))
        gap = np.log((np.median(lows(paths), axis=0) + MARGIN) / (schedule.lows + MARGIN))
        allowed = np.maximum(np.log(lows(paths) + MARGIN).std(axis=0), BIAS)
        watched = [self.scenario.index(name) for name in self.scenario.protected]
        return schedule.sound and bool((np.abs(gap) <= allowed)[watched].all())

    def _samples(self, span: float) -> Floats:
        return sample_times(self.horizon, span)

    def _schedule(self, plan: Plan, span: float) -> Schedule:
        if (plan, span) not in self._schedules:
            times, rules, low, sound = zip(*self._stretches(plan, span), strict=True)
            self._schedules[plan, span] = Schedule(
                np.concatenate(times), [*chain(*rules)], np.min(low, axis=0), all(sound)
            )
        return self._schedules[plan, span]

    def _stretches(self, plan: Plan, span: float) -> Iterator[Schedule]:
        """One for the time between each intervention and the next."""
        scenario, start, now = self.scenario, self._start, 0.0
        for moment, step in [*self._numbers.due(plan, span), (span, None)]:
            if moment > now:
                system = Brisk(system_of(scenario))
                yield _stretch(scenario, system, start, self._edges(scenario, now, moment, span))
                start = _reached(system, start, moment - now) if step else start
            if step:
                scenario, start = rates_after(scenario, step), _changed(scenario, start, step)
            now = moment

    def _edges(self, scenario: Scenario, first: float, last: float, span: float) -> Floats:
        """When the rates change. That is at the samples, so that no step is cut short."""
        samples = self._samples(span)
        parts = math.ceil(samples[1] / (STEPS_PER_CHANGE * longest_step(scenario)))
        between = np.linspace(samples[:-1], samples[1:], parts, endpoint=False).T.ravel()
        return np.r_[first, between[(first < between) & (between < last)], last]


def _stretch(scenario: Scenario, system: System, start: Start, edges: Floats) -> Schedule:
    """The rates of each interval are those of its middle."""
    course = solve(system, start, np.r_[edges[0], (edges[:-1] + edges[1:]) / 2, edges[-1]])
    followed = int(np.isfinite(course.numbers).all(axis=1).sum())
    scale, longest = scenario.world.scale, longest_step(scenario)
    rules = [
        Rules.of(course.events_at(min(row, followed - 1)), scale, longest)
        for row in range(1, len(edges))
    ]
    low = course.numbers[:followed].min(axis=0) * scale
    return Schedule(edges[:-1], rules, low, _holds(scenario, course))


def _holds(scenario: Scenario, course: Course) -> bool:
    if why_none(scenario) or not np.isfinite(course.numbers).all():
        return False
    return doubt(scenario, course.events, course.realised) is None


def _reached(system: System, start: Start, span: float) -> Start:
    stepper = Stepper(system, start, 0.0, span)
    while stepper.now.time < span and stepper.advance():
        pass
    return stepper.carried(min(span, stepper.now.time))


def _changed(scenario: Scenario, start: Start, step: Intervention) -> Start:
    """A cull takes all ages alike. The released are aged as founders are, and are scattered."""
    if step.action not in ("cull", "restock"):
        return start
    species, cohorts = scenario.index(str(step.species)), list(start.cohorts)
    present, number = cohorts[species].number, (step.count or 0) / scenario.world.scale
    if step.action == "cull":
        left = max(present - number, 0) * (1 - (step.fraction or 0))
        cohorts[species] = cohorts[species].resized(left)
        return Start(tuple(cohorts), start.pairs)
    released = start_of(scenario, np.full(len(cohorts), step.count or 0)).cohorts[species]
    cohorts[species] = cohorts[species].joined(released)
    kept = np.ones(len(cohorts))
    kept[species] = present / (present + number or 1)
    return Start(
        tuple(cohorts), None if start.pairs is None else start.pairs * np.outer(kept, kept)
    )
