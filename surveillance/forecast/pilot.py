"""A few rough futures of the numbers, which tell how many animals the agents will have to hold."""

from functools import cached_property

import numpy as np

from surveillance.forecast.count_futures import CountFutures
from surveillance.forecast.futures import Plan
from surveillance.forecast.risk import Forecast
from surveillance.forecast.sampling import sample
from world.engine.seeds import Stream

REPLICATES = 6
# Agents are followed up to this many times the start or the foreseen peak, and at least to this
# many animals. Past that it is a boom, which goes on as numbers.
BOOM, BOOM_ANIMALS = 4, 3000
LEVEL = 1.02  # growth from one sample to the next that counts as none, and so marks a peak
MOST_ROOM = 10  # for the animals under a control, over that with none


class Pilot:
    def __init__(self, numbers: CountFutures) -> None:
        self._numbers = numbers.coarse()
        self._room_under: dict[Plan, int] = {}

    @cached_property
    def forecast(self) -> Forecast:
        """With no control."""
        return sample(self._numbers, (), Stream.FORECAST, REPLICATES)

    @cached_property
    def animals(self) -> float:
        """On average over the fullest future, up to any boom."""
        totals = self.forecast.paths.counts.sum(axis=2)
        followed = totals * (np.maximum.accumulate(totals, axis=1) <= self.room(()))
        # On a map, animals may last where the well-mixed numbers lose them.
        fewest = totals[0, 0] if self._numbers.scenario.habitat.is_set else 0
        return float(max(followed.mean(axis=1).max(), fewest))

    def room(self, plan: Plan) -> int:
        """The most animals that are not yet a boom.

        A control can lead to a far higher peak, and the agents must live the fall from it.
        """
        if plan not in self._room_under:
            if plan:
                needed = _room_for(sample(self._numbers, plan, Stream.FORECAST, REPLICATES))
                room = min(max(needed, self.room(())), MOST_ROOM * self.room(()))
            else:
                room = _room_for(self.forecast)
            self._room_under[plan] = room
        return self._room_under[plan]


def _room_for(forecast: Forecast) -> int:
    totals = forecast.paths.counts.sum(axis=2)
    peaks = (totals[:, :-1] * (totals[:, 1:] <= LEVEL * totals[:, :-1])).max(axis=1)
    return max(BOOM * int(max(np.median(peaks), totals[0, 0])), BOOM_ANIMALS)
