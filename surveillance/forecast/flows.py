"""Who eats and crowds whom on the way to a loss, and how much."""

from collections import Counter

import numpy as np

from ode_reference.events import Cause, Event
from surveillance.forecast.risk import Forecast
from world.equations import equations
from world.management.plans import rates_in_the_end

BURDENS = (Cause.PREDATION, Cause.HARVEST, Cause.COMPETITION)
NOTABLE = 0.25  # the share from which an enemy, or a food, counts


class LossFlows:
    """At the mean numbers up to the typical loss of one species, and the rates that are to come."""

    def __init__(self, forecast: Forecast, name: str) -> None:
        self.scenario = rates_in_the_end(forecast.scenario, forecast.planned)
        before = forecast.paths.times <= (forecast.likely_time[name] or forecast.horizon)
        counts = np.median(forecast.paths.counts[:, before].mean(axis=1), axis=0)
        self._state = np.maximum(counts, 0.1) / self.scenario.world.scale
        self._events, self._names = equations(self.scenario).web.events, self.scenario.names

    def burdens(self, name: str) -> Counter[tuple[Cause, str | None]]:
        """Its losses to other species and to people, by how and to whom."""
        losses: Counter[tuple[Cause, str | None]] = Counter()
        for event in self._events:
            if self._names[event.species] == name and event.cause in BURDENS:
                losses[event.cause, self._partner(event)] += event.frequency(self._state)
        return losses

    def enemies(self, name: str, cause: Cause) -> list[str]:
        """The others that take a notable part of it in this way, the worst first."""
        losses = self.burdens(name).most_common()
        ranked = [(who, n) for (how, who), n in losses if how == cause and who and who != name]
        return [who for who, n in ranked if n >= NOTABLE * ranked[0][1]]

    def diet(self, name: str) -> dict[str, float]:
        """By prey, the share of its young that it owes to each."""
        young, own = {}, 0.0
        for event in self._events:
            if event.young and self._partner(event) == name:
                young[self._names[event.species]] = event.young * event.frequency(self._state)
            elif event.cause == Cause.BIRTH and self._names[event.species] == name:
                own += event.frequency(self._state)
        return {prey: n / (own + sum(young.values())) for prey, n in young.items()}

    def _partner(self, event: Event) -> str | None:
        return None if event.partner is None else self._names[event.partner]
