"""What each term of the equations stands for at this moment of the run."""

import math

import numpy as np

from ode_reference.events import Cause, Event
from ui.model.messages import FlowReadings, Process
from ui.model.recent import RecentEvents
from ui.model.term_processes import flows_of
from world.equations import Equations, equations
from world.scenario import Scenario
from world.scenario.events import events_of
from world.simulation import Simulation

UNEVEN = {"habitat", "refuge"}  # caveats under which a term says little of what happens


class FlowMeter:
    """Read it at every snapshot, since it remembers the latest births and deaths."""

    def __init__(self, recent: RecentEvents) -> None:
        self._recent = recent
        self._scenario: Scenario | None = None

    def read(self, simulation: Simulation, pointed: Process | None) -> FlowReadings:
        if simulation.scenario is not self._scenario:
            self._prepare(simulation)
        self._recent.note(simulation)
        scale = simulation.scenario.world.scale
        numbers = (simulation.ecosystem.counts / scale).tolist()
        return FlowReadings(
            measured=self._events if self._hungry else None,
            factors=self._factors(simulation, numbers) if self._varying else {},
            counted=self._counted(numbers, scale) if UNEVEN & set(self._system.caveats) else None,
            sites=self._recent.sites(pointed) if pointed else None,
        )

    def _prepare(self, simulation: Simulation) -> None:
        scenario = self._scenario = simulation.scenario
        system = self._system = equations(scenario)
        self._hungry = "energy" in system.caveats
        self._events = _written_events(scenario, system)
        self._spell_after = simulation.climate.lookup() if scenario.weather else None
        self._varying = varying_processes(scenario, system)

    def _factors(self, simulation: Simulation, numbers: list[float]) -> dict[Process, float]:
        time, spell_after = simulation.time, self._spell_after
        weather = spell_after(time).weather(simulation.scenario) if spell_after else None
        events_at = self._system.events_at(weather, as_written=not self._hungry)
        assert events_at
        usual, now = flows_of(self._events, numbers), flows_of(events_at(time), numbers)
        return {p: now.get(p, 0) / usual[p] if usual[p] else 1.0 for p in self._varying}

    def _counted(self, numbers: list[float], scale: float) -> dict[Process, float]:
        """The books have one column for births and one for competition, which terms must share."""
        if not self._recent.span:
            return {}
        weights = flows_of(self._events, numbers)
        for event in self._events:
            if event.cause == Cause.PREDATION and event.partner is not None:
                kills = self._recent.rate(Process(event.species, event.cause, event.partner))
                young = event.young * kills / scale
                weights[Process(event.partner, Cause.BIRTH, event.species)] = young
        counted = {}
        for process, weight in weights.items():
            share = 1.0
            if process.cause in (Cause.BIRTH, Cause.COMPETITION):
                total = sum(w for other, w in weights.items() if other[:2] == process[:2])
                share = weight / total if total else 0.0
            counted[process] = share * self._recent.rate(process)
        return counted


def varying_processes(scenario: Scenario, system: Equations) -> tuple[Process, ...]:
    """Those whose terms the seasons or the weather multiply."""
    forced = system.forced if "energy" in system.caveats else system.forced_as_written
    if not forced:
        return ()
    ones = [1.0] * len(scenario.names)
    usual = flows_of(_written_events(scenario, system), ones)
    raised = flows_of(forced(np.ones(len(system.seasons) + system.weathers)), ones)
    return tuple(p for p in usual if not math.isclose(usual[p], raised.get(p, 0)))


def _written_events(scenario: Scenario, system: Equations) -> tuple[Event, ...]:
    """Animals that live on energy have no rates but those that a run of them shows."""
    return tuple(system.web.events if "energy" in system.caveats else events_of(scenario))
