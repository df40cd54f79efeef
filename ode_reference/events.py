"""Each kind of event, once: how often it happens, and what it changes.

A model is a list of these. The equations and their Jacobian, the noise around them, the futures
in whole animals and the models that are fitted to counts are all made from that list.
"""

from collections.abc import Iterable, Mapping
from enum import IntEnum, auto
from typing import Any, NamedTuple

Number = Any  # a float, or an array of them to work out many cases at once
INSTANT = 1e-7  # time units


class Cause(IntEnum):
    """Why an animal came or went. Each is a column in the books, so add new ones at the end."""

    BIRTH = 0
    IMMIGRATION = auto()
    RESTOCKING = auto()
    SICKNESS = auto()
    OLD_AGE = auto()
    STARVATION = auto()
    CROWDING = auto()
    COMPETITION = auto()
    PREDATION = auto()
    HARVEST = auto()
    CULL = auto()
    EMIGRATION = auto()
    CATASTROPHE = auto()

    @property
    def label(self) -> str:
        """For people to read. SICKNESS is all of `death_rate`, which includes a hunter's hunger."""
        return "natural causes" if self is Cause.SICKNESS else self.name.lower().replace("_", " ")


GAINS = (Cause.BIRTH, Cause.IMMIGRATION, Cause.RESTOCKING)
LOSSES = tuple(cause for cause in Cause if cause not in GAINS)
DEATHS = tuple(cause for cause in LOSSES if cause != Cause.EMIGRATION)


class Event(NamedTuple):
    """A species gains or loses one animal. With x the numbers, that happens at the rate

    rate × x[species]^power × x[partner] / (1 + Σ slowed_by[k] × x[k] + the same for powers)
    """

    cause: Cause
    species: int
    rate: Number
    partner: int | None = None  # None if no other animal has a part in it
    young: Number = 0  # born to the partner each time, on average
    slowed_by: Mapping[int, Number] = {}
    per_head: bool = True  # if not, it happens however many of the species there are
    power: float = 1
    slowed_by_powers: Mapping[int, tuple[Number, float]] = {}  # a weight, and the power of x[k]

    @property
    def change(self) -> int:
        return 1 if self.cause in GAINS else -1

    def per_meeting(self, x: Number) -> Number:
        """The rate for one animal and one partner."""
        busy = 1
        for other, weight in self.slowed_by.items():
            busy = busy + weight * x[other]
        for other, (weight, power) in self.slowed_by_powers.items():
            busy = busy + weight * x[other] ** power
        rate = self.rate if self.power == 1 else self.rate * x[self.species] ** (self.power - 1)
        return rate / busy if self.slowed_by or self.slowed_by_powers else rate

    def per_animal(self, x: Number) -> Number:
        rate = self.per_meeting(x)
        return rate if self.partner is None else rate * x[self.partner]

    def frequency(self, x: Number) -> Number:
        """How often it happens in all."""
        return self.per_animal(x) * (x[self.species] if self.per_head else 1)


def birth(species: int, rate: Number, allee: float = 0) -> Event:
    """With an Allee effect, rate × x / (x + allee) a head."""
    if not allee:
        return Event(Cause.BIRTH, species, rate)
    return Event(Cause.BIRTH, species, rate / allee, species, slowed_by={species: 1 / allee})


def death(species: int, rate: Number) -> Event:
    return Event(Cause.SICKNESS, species, rate)


def harvest(species: int, rate: Number) -> Event:
    return Event(Cause.HARVEST, species, rate)


def quota(species: int, catch: float) -> Event:
    """So many in a time unit. It stops at none left by fading out within an INSTANT of that."""
    if not catch:
        return harvest(species, 0.0)
    return Event(Cause.HARVEST, species, 1 / INSTANT, slowed_by={species: 1 / (catch * INSTANT)})


def emigration(species: int, rate: Number) -> Event:
    return Event(Cause.EMIGRATION, species, rate)


def immigration(species: int, rate: Number) -> Event:
    return Event(Cause.IMMIGRATION, species, rate, per_head=False)


def crowding(species: int, rate: Number) -> Event:
    return Event(Cause.CROWDING, species, rate, partner=species)


def competition(species: int, rival: int, rate: Number) -> Event:
    return Event(Cause.COMPETITION, species, rate, partner=rival)


class DietItem(NamedTuple):
    """One species in a predator's diet."""

    prey: int
    attack_rate: Number
    conversion: Number
    handling_time: Number
    shape: float = 1
    interference: Number = 0


def predation(predator: int, diet: Iterable[DietItem]) -> list[Event]:
    """Time spent handling any prey is lost to the hunt for all of them.

    That is Holling's type II or, with a shape above 1, type III. With interference, predators
    also lose time to each other, as Beddington and DeAngelis have it.
    """
    diet = list(diet)
    plain = {q.prey: q.handling_time * q.attack_rate for q in diet if q.shape == 1}
    steep = {q.prey: (q.handling_time * q.attack_rate, q.shape) for q in diet if q.shape != 1}
    kills = []
    for prey, attack_rate, conversion, _, shape, interference in diet:
        interfering = {predator: plain.get(predator, 0) + interference} if interference else {}
        kill = Event(Cause.PREDATION, prey, attack_rate, predator, conversion, plain | interfering)
        kills.append(kill._replace(power=shape, slowed_by_powers=steep))
    return kills


def births_apart(kill: Event) -> list[Event]:
    """A kill and its young as two events: the same on average, but not at the same moments."""
    assert kill.partner is not None
    fed = Event(Cause.BIRTH, kill.partner, kill.rate * kill.young, kill.species, 0, kill.slowed_by)
    return [kill._replace(young=0), fed]


def growth_per_head(events: Iterable[Event], x: Number) -> list[Number]:
    """By species, from the events that happen per head. `x` is [species, ...]."""
    growth: list[Number] = [0.0] * len(x)
    for event in events:
        if not event.per_head:
            continue
        rate, species, partner = event.per_meeting(x), event.species, event.partner
        own = rate if partner is None else rate * x[partner]
        growth[species] = growth[species] + own if event.change > 0 else growth[species] - own
        if partner is not None and event.cause == Cause.PREDATION:
            growth[partner] = growth[partner] + event.young * rate * x[species]
    return growth
