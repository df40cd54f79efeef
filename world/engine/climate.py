"""The weather and catastrophes that one seed brings, for the equations to meet as agents do."""

import heapq
import math
from bisect import bisect_right
from collections.abc import Callable, Iterator
from itertools import count, groupby
from typing import Any, NamedTuple

import numpy as np

from agents.climate import CATASTROPHE, SEASON, draw_ahead
from basics.arrays import Floats
from ode_reference import forcing
from world.engine.forcings import forcings_of, reseed
from world.engine.seeds import Stream, stream
from world.engine.timetable import end_of_step
from world.scenario import Scenario

BATCH = 256


def climate_seed_of(scenario: Scenario, seed: int) -> int:
    """The seed of the weather and catastrophes in a run from `seed`."""
    return seed if scenario.run.climate_seed is None else scenario.run.climate_seed


class Spell(NamedTuple):
    """A stretch of time with one weather. Catastrophes, by their numbers, strike at its end."""

    begin: float
    end: float
    z: tuple[float, ...]
    catastrophes: tuple[int, ...]

    def weather(self, scenario: Scenario) -> list[float]:
        """The logarithms of its factors."""
        return [forcing.weather(z, w.sd) for z, w in zip(self.z, scenario.weather, strict=True)]

    def survival(self, scenario: Scenario) -> Floats:
        """By species, the share that is left at its end."""
        struck = [scenario.catastrophe[number] for number in self.catastrophes]
        shares = ([c.survival for c in struck if c.strikes(name)] for name in scenario.names)
        return np.array([math.prod(share, start=1.0) for share in shares])


class Climate(NamedTuple):
    """That of a run of this scenario, with this seed and step."""

    scenario: Scenario
    seed: int
    step: float

    def spells(self, since: float = 0.0, until: float = math.inf) -> Iterator[Spell]:
        """One after another, cut to the times given."""
        forcings = forcings_of(self.scenario)
        reseed(forcings, stream(self.seed, Stream.WORLD))
        changes = heapq.merge(*map(self._changes, count(), forcings[forcings["kind"] != SEASON]))
        z, begin = [0.0] * len(self.scenario.weather), since
        for time, together in groupby(changes, key=lambda change: change[0]):
            if time > until or begin >= until:
                break
            due = [change[1:] for change in together]
            if time > since:
                struck = tuple(number - len(z) for number, _ in due if number >= len(z))
                yield Spell(begin, time, tuple(z), struck)
                begin = time
            for number, drawn in due:
                if number < len(z):
                    z[number] = drawn
        if begin < until:
            yield Spell(begin, until, tuple(z), ())

    def lookup(self) -> Callable[[float], Spell] | None:
        """A function that gives the spell just after any time. None if there is only one."""
        if not (self.scenario.weather or self.scenario.catastrophe):
            return None
        coming, known = self.spells(), list[Spell]()

        def after(time: float) -> Spell:
            time *= 1 + 1e-13  # a sum of steps may fall short of a spell's end by rounding
            while not known or known[-1].end <= time:
                known.append(next(coming))
            return known[bisect_right(known, time, key=lambda spell: spell.end)]

        return after

    def _changes(self, number: int, source: Any) -> Iterator[tuple[float, int, float]]:
        """When each comes, as the agents meet it: at the end of a step."""
        time, drawn = 0.0, np.empty(BATCH)
        for first in count(0, BATCH):
            draw_ahead(source, drawn)
            for spell, value in enumerate(drawn.tolist(), first):
                time = time + value if source["kind"] == CATASTROPHE else spell * source["period"]
                if time == math.inf:
                    return
                yield end_of_step(time, self.step), number, value
