"""The equations' curves for a run: in its weather, and started afresh at each event."""

from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from basics import limits
from basics.arrays import Floats
from ode_reference.solving.integrate import Stretch, follow, integrate
from world.engine.climate import Climate, Spell
from world.equations import equations
from world.management.interventions import LogEntry
from world.scenario import Scenario

JUST_AFTER, ENDLESS = 1e-12, 1e3 * limits.TIME
AS_IT_GOES: dict[str, Any] = {"tolerance": 1e-9, "most_steps": limits.STEPS}


class Leg(NamedTuple):
    """A stretch with one starting point and one set of rates."""

    time: float
    state: Floats  # in units of the equations
    scenario: Scenario


def legs(start: Scenario, events: Sequence[LogEntry]) -> list[Leg]:
    by_time = {0.0: Leg(0.0, np.array(start.start), start)}
    for event in events:
        state = np.array(event.counts) / start.world.scale
        by_time[event.time] = Leg(event.time, state, event.scenario)
    return list(by_time.values())


def reference(climate: Climate, events: Sequence[LogEntry], times: Floats) -> Floats:
    """Animals [time, species] by the equations; NaN from where they cannot be followed.

    As in the recorded counts, a moment comes before its interventions and after its catastrophes.
    """
    start = climate.scenario
    curves = np.full((len(times), len(start.species)), np.nan)
    curves[times <= 0] = start.start
    stretches, spells = legs(start, events), list(climate.spells(until=times.max(initial=0)))
    for leg, end in zip(stretches, [*(leg.time for leg in stretches[1:]), np.inf], strict=True):
        found, state = equations(leg.scenario), leg.state
        for spell in _cut(spells, leg.time, end):
            if not np.isfinite(state).all():
                break
            first, last = times.searchsorted(np.add([spell.begin, spell.end], JUST_AFTER))
            moments = np.r_[spell.begin, times[first:last].clip(max=spell.end), spell.end]
            events_at = found.events_at(spell.weather(leg.scenario))
            path = integrate(found.web, state, moments, partial=True, events_at=events_at)
            path[moments >= spell.end - JUST_AFTER] *= spell.survival(leg.scenario)
            curves[first:last], state = path[1:-1], path[-1]
    return curves * start.world.scale


def _cut(spells: Sequence[Spell], since: float, until: float) -> Iterator[Spell]:
    """What lies between two times. A spell that is cut short ends in no catastrophe."""
    for number in range(bisect_right(spells, since, key=lambda spell: spell.end), len(spells)):
        spell = spells[number]._replace(begin=max(spells[number].begin, since))
        if spell.begin >= until:
            return
        yield spell if spell.end <= until else spell._replace(end=until, catastrophes=())


def follow_run(
    scenario: Scenario, climate: Climate, time: float, state: Floats
) -> Iterator[Stretch]:
    """The same from one moment on, without end and step by step, on the run's clock."""
    found = equations(scenario)
    for spell in climate.spells(time, ENDLESS):
        if not np.isfinite(state).all():
            return
        events_at, duration = found.events_at(spell.weather(scenario)), spell.end - spell.begin
        later = events_at and partial(_shifted, events_at, spell.begin)
        for stretch in follow(found.web, state, duration, events_at=later, **AS_IT_GOES):
            at = partial(_shifted, stretch.at, -spell.begin)
            yield Stretch(spell.begin + stretch.begin, spell.begin + stretch.end, stretch.state, at)
        state = stretch.state * spell.survival(scenario)


def _shifted(function: Callable[[Any], Any], by: float, time: Any) -> Any:
    return function(time + by)
