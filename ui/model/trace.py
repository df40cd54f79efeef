"""The chart's curves, grown a step at a time so that their cost does not grow with the run."""

import copy
import math
from itertools import islice
from typing import NamedTuple

import numpy as np

from basics.arrays import Floats
from basics.errors import SolverError
from ode_reference.corrected.chance import distance
from ode_reference.solving.integrate import Stretch
from ui.model.messages import ChanceBand, Curves
from world.engine.climate import Climate
from world.equations.blind_spots import unseen_places
from world.equations.corrected import AGE, SPACE, corrections_for
from world.equations.curves import follow_run, reference
from world.equations.expectation import MOST_RESTARTS, Expectation
from world.scenario import Scenario
from world.simulation import Simulation

POINTS = 1000
CORRECTIONS = {SPACE: "space", AGE: "age"}
FAR_OUT = 2**2  # half widths of the band from its middle, squared
MOST_STRETCHES = 2000  # between two points; equations that need more are given up
MOST_STEPS, MOST_STEPS_TO_RESUME = 200, 3000  # the same for the band


class EquationStepper:
    """The equations from one moment on. Ask for ascending times; NaN means they have run away."""

    def __init__(self, scenario: Scenario, climate: Climate, time: float, animals: Floats) -> None:
        self._scale, self._began = scenario.world.scale, time
        self._start, self._stretch = animals, Stretch(0, 0, animals, np.asarray)
        self._stretches = follow_run(scenario, climate, time, animals / self._scale)

    def at(self, time: float) -> Floats:
        if time <= self._began:
            return self._start
        if self._stretch.end <= time:
            try:
                ahead = islice(self._stretches, MOST_STRETCHES)
                self._stretch = next(stretch for stretch in ahead if stretch.end > time)
            except (SolverError, StopIteration):
                self._stretches = iter(())
                return np.full_like(self._start, np.nan)
        return self._stretch.at(time) * self._scale


class TraceState(NamedTuple):
    """All that a trace needs to go on from a moment."""

    curves: Curves
    expectation: Expectation


class Trace:
    """About POINTS samples of agents and equations, over the last `span` of time."""

    def __init__(
        self, simulation: Simulation, span: float, earlier: TraceState | None = None
    ) -> None:
        """`earlier` is of the moment where the simulation stands."""
        self._simulation, self.span = simulation, span
        self._stride = math.ceil(span / simulation.step_size / POINTS)
        curves, expectation = earlier or _so_far(simulation, span)
        assert curves.chance
        self._expectation, self._within = copy.copy(expectation), curves.chance.within
        self._rows = np.column_stack([*curves[:3], *curves.chance[:3]])
        self._since, self._events_seen = curves.since, len(simulation.events)
        self._solve_from(curves.equations[-1])

    def note(self) -> None:
        """Call this after each step, and after anything is done to the world."""
        simulation = self._simulation
        if len(simulation.events) != self._events_seen:
            self._add_row()
            for event in simulation.events[self._events_seen :]:
                self._expectation.restart(event)
            self._since, self._events_seen = simulation.time, len(simulation.events)
            self._solve_from(simulation.ecosystem.counts.astype(float))
            self._add_row()
        elif simulation.steps % self._stride == 0:
            self._add_row()

    def curves(self) -> Curves:
        rows = self._rows
        if rows[-1, 0] < self._simulation.time:
            rows = np.vstack([rows, self._present()])
        agents, classic, best, low, high = np.hsplit(rows[:, 1:], 5)
        expectation = self._expectation
        corrected = self._corrections if expectation.corrects else ()
        chance = ChanceBand(
            best, low, high, corrected, self._within, expectation.caveat, self._unseen
        )
        return Curves(rows[:, 0], agents, classic, self._since, chance)

    def traced(self) -> TraceState:
        return TraceState(self.curves(), copy.copy(self._expectation))

    def _solve_from(self, animals: Floats) -> None:
        simulation = self._simulation
        self._solution = EquationStepper(
            simulation.scenario, simulation.climate, simulation.time, animals
        )
        made = corrections_for(simulation.scenario)
        self._corrections = tuple(words for kind, words in CORRECTIONS.items() if kind in made)
        self._unseen: tuple[str, ...] = ()
        if self._expectation.blind_spot:
            unseen = unseen_places(simulation.starting_scenario, simulation.events)
            self._unseen = tuple(unseen or ["map"])

    def _present(self) -> Floats:
        time, counts = self._simulation.time, self._simulation.ecosystem.counts
        expected = np.ravel(self._expectation.at(np.array([time]), MOST_STEPS))
        return np.concatenate([[time], counts, self._solution.at(time), expected])

    def _add_row(self) -> None:
        first = np.searchsorted(self._rows[:, 0], self._simulation.time - self.span)
        self._rows = np.vstack([self._rows[first:][-2 * POINTS :], self._present()])
        time, counts = self._simulation.time, self._simulation.ecosystem.counts.astype(float)
        self._within = self._expectation.is_usual(time, counts) if time > self._since else None
        # `is_usual` sums over time, so it lags behind a run that has just left the band.
        band = self._rows[-1, -2 * len(counts) :].reshape(2, -1)
        if self._within and distance(counts, band) > FAR_OUT:
            self._within = None


def _so_far(simulation: Simulation, span: float) -> TraceState:
    """The curves of a run that may have been resumed from a file."""
    times, counts = simulation.trajectory()
    recent = np.flatnonzero(times >= simulation.time - span)
    rows = recent[:: -math.ceil(len(recent) / POINTS)][::-1]
    agents = np.column_stack(list(counts.values()))[rows].astype(float)
    by_equations = reference(simulation.climate, simulation.events, times[rows])
    expectation = Expectation(simulation.starting_scenario, climate=simulation.climate)
    best, low, high = expectation.through(
        simulation.events, times[rows], 1, MOST_STEPS_TO_RESUME, most_restarts=MOST_RESTARTS
    )
    unfollowed = np.isnan(best).all(axis=1).cumprod().astype(bool)  # before the last restarts
    best[unfollowed] = by_equations[unfollowed]
    since = simulation.events[-1].time if simulation.events else 0.0
    if simulation.events and since == simulation.time:
        by_equations[-1] = best[-1] = low[-1] = high[-1] = agents[-1]
    chance = ChanceBand(best, low, high, (), None, expectation.caveat)
    return TraceState(Curves(times[rows], agents, by_equations, since, chance), expectation)
