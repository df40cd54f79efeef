"""A food web through its year."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from basics.arrays import Floats, Members
from ode_reference.events import Event
from ode_reference.food_web import FoodWeb, per_capita, sensitivity
from ode_reference.solving.integrate import EventsAt

MOST_LAPS = 30  # of the longest season, for all of them to fall into step
IN_STEP = 1e-3  # of a season's period, so that 0.08333 passes for a twelfth
FEWEST_SAMPLES, MOST_SAMPLES, SAMPLES_PER_SWING = 500, 20_000, 40


@dataclass(frozen=True, eq=False)
class Year:
    """The time after which every season repeats. A path through it is [sample, species]."""

    web: FoodWeb  # at the mean rates
    seasonal_events: EventsAt
    periods: tuple[float, ...]

    @cached_property
    def _laps(self) -> int | None:
        turns = np.outer(np.arange(1, MOST_LAPS + 1), max(self.periods) / np.array(self.periods))
        in_step = (np.abs(turns - turns.round()) < IN_STEP).all(axis=1)
        return int(in_step.argmax()) + 1 if in_step.any() else None

    @property
    def repeats(self) -> bool:
        """Whether the seasons ever fall into step. If not, `length` is that of the longest."""
        return self._laps is not None

    @property
    def length(self) -> float:
        return max(self.periods) * (self._laps or 1)

    def events_at(self, time: float) -> Sequence[Event]:
        return self.seasonal_events(time % self.length if self.repeats else time)

    @cached_property
    def samples(self) -> int:
        swings = self.length * max(1 / min(self.periods), self.web.turnover.max())
        return int(np.clip(SAMPLES_PER_SWING * swings, FEWEST_SAMPLES, MOST_SAMPLES))

    @cached_property
    def events(self) -> list[Event]:
        """Each with an array, by sample, in place of each of its numbers."""
        times = np.linspace(0, self.length, self.samples, endpoint=False)
        return [_stacked(same) for same in zip(*map(self.seasonal_events, times), strict=True)]

    @cached_property
    def fixed(self) -> Members:
        """The species whose numbers nothing changes, in any season."""
        growth = self.growth(np.ones((self.samples, len(self.web.names))))
        return self.web.fixed & (np.abs(growth) <= 1e-12 * self.web.turnover).all(axis=0)

    def growth(self, path: Floats) -> Floats:
        """Per head, immigrants included, along a path of one or more whole years."""
        return self._by_year(per_capita, path) + self._arrivals(path)

    def log_jacobian(self, path: Floats) -> Floats:
        """The derivative of growth per head by the logarithm of each species, as [sample, i, j]."""
        dilution = self._arrivals(path)[..., None] * np.eye(path.shape[1])
        return self._by_year(sensitivity, path) * path[:, None, :] - dilution

    def without(self, absent: Members) -> "Year":
        """With no events of the `absent`, so that they stay away if they start at 0."""

        def kept(events: Sequence[Event]) -> list[Event]:
            return [event for event in events if not absent[event.species]]

        web = FoodWeb(self.web.names, kept(self.web.events))
        return replace(self, web=web, seasonal_events=lambda t: kept(self.seasonal_events(t)))

    def _by_year(self, measure: Callable[[list[Event], Floats], Floats], path: Floats) -> Floats:
        years = np.split(path, len(path) // self.samples)
        return np.concatenate([measure(self.events, year) for year in years])

    def _arrivals(self, path: Floats) -> Floats:
        arrivals = np.zeros_like(path)
        for event in self.events:
            if not event.per_head:
                arrivals[:, event.species] += np.resize(event.rate, len(path))
        return np.divide(arrivals, path, out=np.zeros_like(path), where=path > 0)


def _stacked(same: Sequence[Event]) -> Event:
    first = same[0]
    return first._replace(
        rate=np.array([event.rate for event in same]),
        young=np.array([event.young for event in same]),
        slowed_by={k: np.array([event.slowed_by[k] for event in same]) for k in first.slowed_by},
        slowed_by_powers={
            k: (np.array([event.slowed_by_powers[k][0] for event in same]), power)
            for k, (_, power) in first.slowed_by_powers.items()
        },
    )
