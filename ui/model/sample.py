"""A few animals that stand for a crowd too large to draw."""

import numpy as np

from ui.model.messages import Array, Crowd, Stage
from world.engine.memory import members
from world.simulation import Simulation

RENEWED = 0.03  # of the dots on a map at each picture, so that they follow shifts between regions
GOLDEN = np.uint64(0x9E3779B97F4A7C15)


def one_in(animals: int, most: int, now: int) -> int:
    """A round number that brings them to `most` or fewer. The present one stays if it will do."""
    if now > 1 and most / 4 < animals / now <= most:
        return now
    rounds = (digit * 10**power for power in range(12) for digit in (1, 2, 5))
    return next(each for each in rounds if animals / each <= 0.7 * most)


def chosen(identity: Array, each: int) -> Array:
    """One in so many, and the same ones for as long as they live."""
    hashed = identity.astype(np.uint64) * GOLDEN
    return np.asarray((hashed ^ hashed >> np.uint64(29)) * GOLDEN < np.uint64(2**64 // each - 1))


class Dots:
    """For a well-mixed world, where places mean nothing and a true picture is only flicker.

    Each dot is put where some animal stood, and stays there. Only their number follows the run.
    """

    def __init__(self) -> None:
        self._places: dict[int, Array] = {}  # by species, as [dot, x or y]
        self._moment = (0, 0)
        self._rng = np.random.default_rng(0)

    def crowd(self, simulation: Simulation, each: int) -> Crowd:
        """Their identities are negative, since they are no one to follow."""
        (events, steps), self._moment = self._moment, (len(simulation.events), simulation.steps)
        if events != len(simulation.events) or simulation.steps < steps:
            self._places.clear()
        drifts = simulation.steps > steps and simulation.scenario.habitat.is_set
        for species, count in enumerate(simulation.ecosystem.counts.tolist()):
            wanted = max(round(count / each), min(count, 1))
            kept = self._places.get(species, np.zeros((0, 2), np.uint16))[:wanted]
            places = np.concatenate([kept, self._some(simulation, species, wanted - len(kept))])
            renewed = np.flatnonzero(self._rng.random(wanted) < RENEWED * drifts)
            places[renewed] = self._some(simulation, species, len(renewed))
            self._places[species] = places
        counts = [len(places) for places in self._places.values()]
        kind = np.repeat(np.arange(len(counts), dtype=np.uint8), counts)
        identity = np.concatenate(
            [np.arange(n) - (len(counts) - k) * 10**6 for k, n in enumerate(counts)]
        )
        x, y = np.concatenate([*self._places.values()]).T
        return Crowd(identity, kind, x, y, np.full(len(kind), Stage.ADULT, np.uint8))

    def _some(self, simulation: Simulation, species: int, count: int) -> Array:
        animals, herds = simulation.ecosystem.state.animals, simulation.ecosystem.herds_of(species)
        herd = members(max(herds, key=lambda herd: herd["count"]))
        drawn = self._rng.integers(herd.start, max(herd.stop, herd.start + 1), count)
        return np.column_stack([animals.x[drawn], animals.y[drawn]])
