"""The events as tables, for species that are divided into stages of life."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from basics.arrays import Floats
from ode_reference.events import Cause, Event


class Rates(NamedTuple):
    """What holds at one moment."""

    of_flows: Floats
    adult: Floats  # the share of each stage that breeds


class FlowTables:
    """A flow is an event that happens to one stage, or a stage's ageing.

    Tables are [flow, stage]. A flow happens at the rate × subjects × partners / busy, where `busy`
    is the denominator of the functional response. Each time, the stages change by `change`, and
    adults bear `young` into the stage marked in `newborn_stage`.
    """

    def __init__(self, events: Sequence[Event], stages: Sequence[int], ageing: bool) -> None:
        self.owner = np.repeat(np.arange(len(stages)), stages)
        self.members = np.eye(len(stages))[:, self.owner]  # [species, stage]
        self.first = first = np.cumsum([0, *stages])
        count = len(self.owner)
        event_stages = [
            (number, stage)
            for number, event in enumerate(events)
            for stage in range(first[event.species], first[event.species + 1])
            if event.change < 0 or stage == first[event.species]
        ]
        self.event = np.array([number for number, _ in event_stages], int)
        flows = len(event_stages) + 2 * count * ageing
        tables = np.zeros((6, flows, count))
        self.subject, self.parent, self.partner, self.slowing, self.change, self.newborn_stage = (
            tables
        )
        self.young = np.zeros(flows)
        for flow, (number, stage) in enumerate(event_stages):
            self._enter(flow, events[number], stage)
        if ageing:  # a flow from each stage to the next, then one for its senescence
            passes_on = np.eye(count, k=1) * (self.owner[:, None] == self.owner)
            self.subject[len(event_stages) :] = np.vstack([np.eye(count)] * 2)
            self.change[len(event_stages) :] = np.vstack(
                [passes_on - np.eye(count), -np.eye(count)]
            )
        self.spontaneous = 1.0 - (self.subject + self.parent).any(axis=1)
        self.alone = 1.0 - self.partner.any(axis=1)

    def _enter(self, flow: int, event: Event, stage: int) -> None:
        if event.cause == Cause.BIRTH and event.per_head:
            self.parent[flow] = self.members[event.species]
            self.newborn_stage[flow, stage] = self.young[flow] = 1
        else:
            self.subject[flow, stage], self.change[flow, stage] = event.per_head, event.change
        if event.partner is not None:
            self.partner[flow], self.young[flow] = self.members[event.partner], event.young
            self.newborn_stage[flow, self.first[event.partner]] = 1
        for species, weight in event.slowed_by.items():
            self.slowing[flow] += weight * self.members[species]

    def factors(self, numbers: Floats, adult: Floats) -> tuple[Floats, Floats, Floats, Floats]:
        """Subjects, partners, adult partners and busy, by flow, for `numbers` as [..., stage]."""
        adults = numbers * adult
        return (
            numbers @ self.subject.T + adults @ self.parent.T + self.spontaneous,
            numbers @ self.partner.T + self.alone,
            adults @ self.partner.T + self.alone,
            numbers @ self.slowing.T + 1,
        )


def is_tabled(event: Event) -> bool:
    """Whether the tables can hold all that an event says."""
    if event.power != 1 or event.slowed_by_powers:
        return False
    return not event.slowed_by if event.partner is None else event.change < 0


def tabled(event: Event, x: Floats) -> Event:
    """An event that the tables can hold, and that happens as often at these numbers."""
    if is_tabled(event):
        return event
    if event.partner is None or event.change > 0:
        return Event(event.cause, event.species, event.per_animal(x))
    slowed_by = dict(event.slowed_by)
    for other, (weight, power) in event.slowed_by_powers.items():
        slowed_by[other] = slowed_by.get(other, 0) + weight * x[other] ** (power - 1)
    rate = event.rate * x[event.species] ** (event.power - 1)
    return Event(event.cause, event.species, rate, event.partner, event.young, slowed_by)
