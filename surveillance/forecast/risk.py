"""The chance of losing each protected species, read off replicate futures."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from basics.arrays import Floats
from surveillance.forecast.causes import LossCause, main_cause
from surveillance.forecast.floors import floors_at
from surveillance.forecast.futures import Futures, Paths, Plan, releases
from world.scenario import Scenario

# How a species stands as the futures begin. One that is awaited is yet to be released.
State = Literal["present", "awaited", "below floor", "gone"]

FAN_QUANTILES = (0.05, 0.25, 0.5, 0.75, 0.95)
Z_95 = 1.959964
MOST_OFF_THE_MAP = 0.02  # of the futures; they can move no risk by more than this
OFF_THE_MAP = (
    "In some futures the animals grew too many to follow on the map, and went on as well-mixed "
    "numbers, so this could not be confirmed. A carrying capacity would keep them on it."
)


def wilson_interval(events: int, trials: int) -> tuple[float, float]:
    """The 95% interval of a chance."""
    centre = (events + Z_95**2 / 2) / (trials + Z_95**2)
    half = Z_95 * math.sqrt(events * (1 - events / trials) + Z_95**2 / 4) / (trials + Z_95**2)
    return max(0.0, centre - half) if events else 0.0, centre + half if events < trials else 1.0


def margin_of_error(events: int, trials: int) -> float:
    """From a chance to the further end of its interval."""
    return max(abs(end - events / trials) for end in wilson_interval(events, trials))


@dataclass(frozen=True, eq=False)
class Forecast:
    """What `replicates` futures of the world at `time` did within the horizon."""

    scenario: Scenario
    time: float
    horizon: float
    method: str  # the label of its futures, or "screen"
    paths: Paths
    caveat: str | None = None  # why the risks could not be confirmed, if so
    planned: Plan = ()  # interventions that were still to come
    screened: bool = False  # a few futures showed no danger at all, so no risk was measured

    def __post_init__(self) -> None:
        if not self.caveat and self.paths.off_the_map > MOST_OFF_THE_MAP * len(self.paths):
            object.__setattr__(self, "caveat", OFF_THE_MAP)

    @classmethod
    def of(cls, futures: Futures, paths: Paths) -> "Forecast":
        return cls(
            futures.scenario,
            futures.time,
            futures.horizon,
            futures.method,
            paths,
            planned=tuple(futures.planned),
        )

    @property
    def replicates(self) -> int:
        return len(self.paths)

    def count(self, name: str) -> int:
        """Its number now, or the most that it may be."""
        return int(self.paths.counts[:, 0, self.scenario.index(name)].max())

    def state(self, name: str) -> State:
        if self.count(name) > self.scenario.floor_of(name):
            return "present"
        if self.count(name):
            return "below floor"
        return "gone" if self.release_time(name) is None else "awaited"

    def release_time(self, name: str) -> float | None:
        """From now, of the first that is planned."""
        times = (step.time - self.time for step in self.planned if releases(step, name))
        return min(times, default=None)

    def loss_times(self, name: str) -> Floats:
        """From now, in the futures that lose the species."""
        lost = self.paths.lost[:, self.scenario.index(name)]
        return lost[lost <= self.horizon]

    def losses(self, name: str) -> int:
        return len(self.loss_times(name))

    @cached_property
    def floors(self) -> Floats:
        """As [time, species]."""
        return floors_at(self.scenario, self.planned, self.time + self.paths.times)

    @property
    def above_floor(self) -> Floats:
        """The animals to spare, as [replicate, time, species]."""
        return self.paths.counts - self.floors

    @cached_property
    def risk(self) -> dict[str, float]:
        """For each protected species, the chance of falling to the floor."""
        return {n: self.losses(n) / self.replicates for n in self.scenario.protected}

    @property
    def interval(self) -> dict[str, tuple[float, float]]:
        """The 95% interval of each risk."""
        return {n: wilson_interval(self.losses(n), self.replicates) for n in self.risk}

    @property
    def likely_time(self) -> dict[str, float | None]:
        """The median time from now to each loss, in the futures that have one."""
        return {
            n: float(np.median(self.loss_times(n))) if r else None for n, r in self.risk.items()
        }

    @property
    def predator_risk(self) -> dict[str, float]:
        """The chance of extinction of each predator that is not itself protected."""
        predators = [name for name in self.scenario.predators if name not in self.risk]
        return {name: self.losses(name) / self.replicates for name in predators}

    @property
    def cause(self) -> dict[str, LossCause | None]:
        """What brings each loss about."""
        return {name: self._cause(name) if risk else None for name, risk in self.risk.items()}

    def _cause(self, name: str) -> LossCause:
        species, hunts = self.scenario.index(name), name in self.scenario.predators
        floor = self.floors[:, species]
        since = 0 if self.count(name) else self.release_time(name) or 0
        cause = main_cause(self.paths, species, floor, self.horizon, hunts=hunts, since=since)
        if (
            cause != "natural deaths"
            or (kind := self.scenario.species[name]).birth_rate <= kind.death_rate
        ):
            return cause
        return "too few mates" if kind.allee else "bad weather" if self.scenario.weather else cause

    def fan(self, name: str) -> tuple[Floats, Floats]:
        """Times on the run's clock, and the counts at FAN_QUANTILES as [quantile, time]."""
        within = self.paths.times <= self.horizon * (1 + 1e-9)
        counts = self.paths.counts[:, within, self.scenario.index(name)]
        return self.time + self.paths.times[within], np.quantile(counts, FAN_QUANTILES, axis=0)
