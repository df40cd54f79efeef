"""Each species' expected number over a step, worked out from the events of the equations."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agents.arrays import MOST_SPECIES, Community
from agents.compiled import inlined, rule
from ode_reference import events

NOBODY = -1

# An `ode_reference.events.Event` as compiled code reads it, with rates per animal.
Event = Any
Events = NDArray[Any]
EVENT = np.dtype(
    [
        ("cause", "i8"),
        ("change", "i8"),
        ("species", "i8"),
        ("partner", "i8"),
        ("per_head", "?"),
        ("cannibal", "?"),
        ("slowed", "?"),
        ("rate", "f8"),
        ("young", "f8"),
        ("slowed_by", "f8", (MOST_SPECIES,)),
        ("steep", "?"),  # it has powers, as the next three give
        ("power", "f8"),
        ("steep_weights", "f8", (MOST_SPECIES,)),
        ("steep_powers", "f8", (MOST_SPECIES,)),
    ],
    align=True,
)


def in_animals(listed: Sequence[events.Event], scale: Any, worlds: int = 1) -> Events:
    """As [world, event]. `scale` is the animals to a unit: one number, or one for each species."""
    table, unit = np.zeros((worlds, len(listed)), EVENT), np.resize(scale, MOST_SPECIES) * 1.0
    for row, event in zip(table.T, listed, strict=True):
        species, partner = event.species, event.partner
        row["cause"], row["change"], row["per_head"] = event.cause, event.change, event.per_head
        row["species"], row["partner"] = species, NOBODY if partner is None else partner
        row["rate"] = event.rate * (1 if event.per_head else unit[species])
        if partner is not None:
            row["rate"] /= unit[partner]
            row["young"] = event.young * (unit[partner] / unit[species])
            row["cannibal"] = event.cause == events.Cause.PREDATION and partner == species
        for other, weight in event.slowed_by.items():
            row["slowed_by"][:, other] = weight / unit[other]
        row["steep"], row["power"] = event.power != 1 or bool(event.slowed_by_powers), event.power
        row["rate"] /= unit[species] ** (event.power - 1)
        for other, (weight, power) in event.slowed_by_powers.items():
            row["steep_weights"][:, other] = weight / unit[other] ** power
            row["steep_powers"][:, other] = power
    table["slowed"] = table["slowed_by"].any(axis=-1)
    return table


def is_encounter(event: events.Event) -> bool:
    """Whether its rate per head depends on how many animals there are."""
    return event.partner is not None or bool(event.slowed_by)


@inlined
def per_meeting(event: Event, community: Community) -> float:
    """The rate for one animal and one partner, at the numbers expected midway."""
    busy = 1.0
    for other in range(community.species if event.slowed else 0):
        busy += event.slowed_by[other] * community.count[other] * community.midway[other]
    return rate_with_powers(event, community, busy) if event.steep else event.rate / busy


@rule
def rate_with_powers(event: Event, community: Community, busy: float) -> float:
    rate = event.rate
    for other in range(community.species):
        number = community.count[other] * community.midway[other]
        busy += event.steep_weights[other] * number ** event.steep_powers[other]
        rate *= number ** (event.power - 1) if other == event.species else 1.0
    return rate / busy


@inlined
def others(community: Community, species: int, event: Event) -> float:
    """How many of a species are there to be met, midway. No animal eats itself."""
    if species == NOBODY:
        return 1.0
    count = community.count[species]
    return (count - (event.cannibal and count > 0)) * community.midway[species]


@rule
def sum_encounter_rates(encounters: Events, community: Community) -> None:
    """Each species' gains and losses per head."""
    for species in range(community.species):
        community.gain[species] = community.loss[species] = community.young[species] = 0
    for event in encounters:
        rate = per_meeting(event, community)
        if event.cause == events.Cause.PREDATION.value:
            pair = event.partner, event.species
            community.mixed_kill_rate[pair] = rate * others(community, event.partner, event)
            rate *= 1 - community.shortfall[pair]
        if event.change > 0:
            community.gain[event.species] += rate * others(community, event.partner, event)
        else:
            community.loss[event.species] += rate * others(community, event.partner, event)
        if event.young:
            young = rate * event.young * others(community, event.species, event)
            young *= 1 - community.immature[event.partner]
            community.gain[event.partner] += young
            community.young[event.partner] += young


@rule
def count_species(herds: NDArray[Any], encounters: Events, community: Community) -> None:
    """Each species' number now, and its gains and losses per head at that number."""
    for species in range(community.species):
        community.count[species], community.midway[species] = 0, 1
    for herd in herds:
        community.count[herd.species] += herd.count
    sum_encounter_rates(encounters, community)


@rule
def look_ahead(encounters: Events, community: Community, span: float) -> None:
    """Work out each species' mean number over the coming encounters, which they then use.

    With the numbers at their start, a neutral cycle would add up the small error and spiral
    outwards. Growth at the rates of a third of the way in gives the mean to third order.
    """
    for species in range(community.species):
        growth = (community.gain[species] - community.loss[species]) * span
        community.midway[species] = math.exp(growth / 3 if growth < 3 else 1.0)
    sum_encounter_rates(encounters, community)
    for species in range(community.species):
        growth = (community.gain[species] - community.loss[species]) * span
        growth = growth if growth < 3 else 3.0  # only a forced step can be this long
        community.midway[species] = math.expm1(growth) / growth if growth else 1.0


@inlined
def exposure(community: Community, species: int, span: float) -> float:
    """The span, lengthened to stand for the young that kills bring within it too."""
    return span * (1 + community.young[species] * span / 2)
