"""The births and deaths of the last little while: how many there were, and where.

The engine notes the place of a kill and of nothing else, so other events are found by comparing
the animals at two moments. Where that leaves several causes open, the books say how many fall to
each, and a random draw says which.
"""

import math
from collections import deque
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from agents.arrays import KILL_SITES
from ode_reference.events import GAINS, Cause
from ui.model.messages import Array, Process, Sites
from world.engine.memory import members
from world.simulation import Simulation

MOMENTS, MOST_SITES = 16, 90  # within the time that is remembered
MOST_LISTED = 16_000  # of a herd; a larger one is sampled
NOBODY = -1
NATURAL_DEATHS = [Cause.SICKNESS, Cause.OLD_AGE, Cause.STARVATION]


@dataclass
class HerdRecord:
    """The herds at one moment."""

    time: float
    herds: Array
    animals: list[Array]  # by herd, as [animal, identity or x or y]
    found: dict[Process, Array] = field(default_factory=dict)  # the events since the one before


class RecentEvents:
    """Keeps a few records of the herds over the last `memory` of time, to find events between."""

    def __init__(self, memory: float) -> None:
        self._memory = memory
        self._records: deque[HerdRecord] = deque()
        self._simulation: Simulation | None = None
        self._rng = np.random.default_rng(0)

    @property
    def span(self) -> float:
        return self._records[-1].time - self._records[0].time

    def note(self, simulation: Simulation) -> None:
        records, now = self._records, simulation.time
        if simulation is not self._simulation:  # as after a rewind
            self._simulation = simulation
            records.clear()
        if len(records) > 1 and now - records[-1].time < self._memory / MOMENTS:
            return
        if not records or now > records[-1].time:
            records.append(_record_of(simulation))
        while len(records) > 2 and now - records[1].time >= self._memory:
            records.popleft()

    def rate(self, process: Process) -> float:
        """Animals in a time unit."""
        return self._between(self._records[0], self._records[-1], process) / self.span

    def sites(self, process: Process) -> Sites:
        rows, ages = [np.zeros((0, 3), int)], [np.zeros(0)]
        for before, after in pairwise(self._records):
            if process not in after.found:
                after.found[process] = self._find(before, after, process)
            rows.append(after.found[process])
            ages.append(np.full(len(rows[-1]), (self._records[-1].time - after.time) / self.span))
        events = np.concatenate(rows)
        return Sites(process, events[:, 0], events[:, 1:], np.concatenate(ages))

    def _between(self, before: HerdRecord, after: HerdRecord, process: Process) -> int:
        species, cause, other = process
        if cause == Cause.PREDATION:
            hunters = after.herds["species"] == other
            return int((after.herds["eaten"] - before.herds["eaten"])[hunters, species].sum())
        books = (after.herds["books"] - before.herds["books"])[after.herds["species"] == species]
        causes: list[Cause] = NATURAL_DEATHS if cause == Cause.SICKNESS else [cause]
        if cause == Cause.CROWDING:  # for animals that live on energy, that term stands for hunger
            causes = [cause] if books[:, cause].any() else [Cause.STARVATION]
        return int(books[:, causes].sum())

    def _find(self, before: HerdRecord, after: HerdRecord, process: Process) -> Array:
        """As [event, identity or x or y]."""
        herds = np.flatnonzero(after.herds["species"] == process.species)
        if not len(herds):
            return np.zeros((0, 3), int)
        old, new = (
            np.concatenate([record.animals[i] for i in herds]) for record in (before, after)
        )
        whole = max(record.herds["count"][herds].max() for record in (before, after)) <= MOST_LISTED
        kills = np.concatenate([self._kills(before.herds[i], after.herds[i]) for i in herds])
        if process.cause == Cause.PREDATION:
            events = kills
        elif process.cause in GAINS:
            events = new[~np.isin(new[:, 0], old[:, 0])] if whole else new
        else:
            events = _not_killed(old[~np.isin(old[:, 0], new[:, 0])], kills) if whole else old
            events = np.column_stack([np.full(len(events), NOBODY), events[:, 1:]])
        most = math.ceil(MOST_SITES * min((after.time - before.time) / self._memory, 1))
        return self._rng.permutation(events)[: min(self._between(before, after, process), most)]

    def _kills(self, before: np.void, after: np.void) -> Array:
        assert self._simulation
        first, last = (herd["books"][Cause.PREDATION] for herd in (before, after))
        cells = after["kill_sites"][np.arange(max(first, last - KILL_SITES), last) % KILL_SITES]
        y, x = np.divmod(cells, self._simulation.scenario.world.width)
        return np.column_stack([np.full(len(x), NOBODY), x, y])


def _record_of(simulation: Simulation) -> HerdRecord:
    world, listed = simulation.ecosystem.state, []
    columns = world.animals.identity, world.animals.x, world.animals.y
    for herd in world.herds:
        stride = max(1, math.ceil(herd["count"] / MOST_LISTED))
        listed.append(np.column_stack([column[members(herd)][::stride] for column in columns]))
    return HerdRecord(simulation.time, world.herds.copy(), listed)


def _not_killed(gone: Array, kills: Array) -> Array:
    """Those last seen nearest to a kill are taken for its victims."""
    if not len(kills):
        return gone
    distances = np.abs(gone[:, None, 1:] - kills[None, :, 1:]).sum(axis=2).min(axis=1)
    return gone[np.argsort(distances)[len(kills) :]]
