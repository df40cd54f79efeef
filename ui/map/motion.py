"""Where each animal is drawn: gliding from where it was to the cell that it is in now."""

import numpy as np

from basics.arrays import Floats
from ui.model.messages import Crowd, Snapshot

SHORTEST_GLIDE, LONGEST_GLIDE = 0.05, 0.6
SCATTER = np.array([0.7548776662, 0.5698402910])  # spreads successive identities evenly in a cell


class Motion:
    def __init__(self) -> None:
        self.crowd: Crowd | None = None
        self.ends = 0.0
        self._began, self._step = 0.0, (0, 0)
        self._goal = self._displacement = np.zeros((0, 2))
        self._sides = np.ones(2)

    def aim(self, snapshot: Snapshot, now: float) -> None:
        crowd = snapshot.picture.crowd if snapshot.picture else None
        world, (run, steps) = snapshot.scenario.world, self._step
        if crowd is None:
            self.crowd = None
            return
        goal = spots(crowd)
        start = goal.copy()
        # Under global mixing nobody walks anywhere, and after a rewind nobody has come from here.
        walked = world.mixing == "local" and snapshot.run == run and snapshot.steps >= steps
        if walked and self.crowd and len(known := self.crowd.identity):
            old = np.minimum(np.searchsorted(known, crowd.identity), len(known) - 1)
            same = known[old] == crowd.identity
            start[same] = self.places(now)[old[same]]
        self._sides = np.array([world.width, world.height], float)
        self._displacement = goal - start
        if world.edges == "wrap":
            self._displacement -= self._sides * np.round(self._displacement / self._sides)
        if snapshot.steps != steps:
            seconds = snapshot.step_seconds * 1.1 if snapshot.running else 0.25
            self.ends = now + (min(max(seconds, SHORTEST_GLIDE), LONGEST_GLIDE) if walked else 0)
        self.crowd, self._goal = crowd, goal
        self._began, self._step = now, (snapshot.run, snapshot.steps)

    def places(self, now: float) -> Floats:
        """In cells, as [animal, x or y]."""
        if now >= self.ends:
            return self._goal
        places = self._goal - self._displacement * ((self.ends - now) / (self.ends - self._began))
        return places - self._sides * np.floor(places / self._sides)

    def place_of(self, identity: int, now: float) -> Floats | None:
        if self.crowd is None:
            return None
        found = np.flatnonzero(self.crowd.identity == identity)
        return self.places(now)[found[0]] if len(found) else None


def spots(crowd: Crowd) -> Floats:
    """Each animal has its own spot within a cell, so that those sharing one can all be seen."""
    within = np.modf(crowd.identity[:, None] * SCATTER)[0]
    return np.column_stack([crowd.x, crowd.y]) + 0.15 + 0.7 * within
