"""Earlier moments of a run, to rewind to."""

from typing import NamedTuple

from ui.model.messages import ForecastSummary, Halt, Mark
from ui.model.trace import TraceState
from world.simulation import Simulation

MOST_MOMENTS = 160
MOST_BYTES = 300_000_000


class Moment(NamedTuple):
    simulation: Simulation
    traced: TraceState
    forecast: ForecastSummary | None
    halt: Halt | None
    disasters: tuple[Mark, ...]


class Timeline:
    """When it is full it drops every other moment, to bound its memory. Halts are kept longest."""

    def __init__(self) -> None:
        self._moments: list[Moment] = []
        self._stride = 1

    @property
    def latest(self) -> float:
        return self._moments[-1].simulation.time

    @property
    def moments(self) -> tuple[Moment, ...]:
        return tuple(self._moments)

    def copy(self) -> "Timeline":
        twin = Timeline()
        twin._moments, twin._stride = list(self._moments), self._stride
        return twin

    def is_due(self, simulation: Simulation) -> bool:
        if size_of(simulation) > MOST_BYTES / 3:
            return False
        return simulation.steps >= self._moments[-1].simulation.steps + self._stride

    def keep(self, moment: Moment) -> None:
        """Add a moment, in place of any other at the same step."""
        steps = moment.simulation.steps
        others = [other for other in self._moments if other.simulation.steps != steps]
        self._moments = sorted([*others, moment], key=lambda other: other.simulation.steps)
        weight = sum(size_of(other.simulation) for other in self._moments)
        if len(self._moments) > MOST_MOMENTS or weight > MOST_BYTES:
            self._thin()

    def forget_after(self, steps: int) -> None:
        while len(self._moments) > 1 and self._moments[-1].simulation.steps > steps:
            self._moments.pop()

    def nearest(self, time: float) -> Moment:
        return min(self._moments, key=lambda moment: abs(moment.simulation.time - time))

    def before(self, time: float) -> Moment:
        earlier = [moment for moment in self._moments if moment.simulation.time < time]
        return earlier[-1] if earlier else self._moments[0]

    def away_from(self, time: float, span: float) -> Moment | None:
        """The moment nearest to `time + span`, among those on that side of `time`."""
        side = [moment for moment in self._moments if (moment.simulation.time - time) * span > 0]
        return min(side, key=lambda moment: abs(moment.simulation.time - time - span), default=None)

    def _thin(self) -> None:
        last = len(self._moments) - 1
        halts = [i for i, moment in enumerate(self._moments) if moment.halt]
        kept = {0, last, *range(0, last, 2), *halts[::-1][: last // 8]}
        self._moments = [self._moments[i] for i in sorted(kept)]
        self._stride = max(1, self._moments[-1].simulation.steps // len(self._moments))


def size_of(simulation: Simulation) -> int:
    world = simulation.ecosystem.state
    return sum(array.nbytes for array in (*world.animals, world.land.grass, world.land.tracks))
