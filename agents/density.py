"""How many there are, and what that does: satiation, crowding and competition."""

import math
from typing import Any

from numpy.typing import NDArray

from agents.arrays import Animals, Cause, Community, Herd
from agents.chance import spared, uniform
from agents.compiled import inlined, rule
from agents.herd import perish


@inlined
def patch_of(community: Community, x: int, y: int) -> int:
    column, row = x * community.column_scale >> 32, y * community.row_scale >> 32
    return row * community.patch_columns + column


@rule
def be_counted(animals: Animals, herd: Herd, community: Community) -> None:
    """Fill in the herd's row of the census."""
    census = community.census[herd.row]
    if community.patches == 1:
        census[0] = herd.count
        return
    for patch in range(community.patches):
        census[patch] = 0
    for i in range(herd.start, herd.start + herd.count):
        census[patch_of(community, animals.x[i], animals.y[i])] += 1


@rule
def add_up_census(herds: NDArray[Any], community: Community) -> None:
    for patch in range(community.patches):
        for species in range(community.species):
            community.density[species, patch] = 0
        for herd in herds:
            density = community.census[herd.row, patch] / community.patch_share[patch]
            community.density[herd.species, patch] += density


@rule
def look_ahead(herds: NDArray[Any], community: Community, span: float) -> None:
    """From the counts: each species' gains and losses in encounters, and its growth by mid-span.

    Encounters use the numbers at the middle of the step. With those at its start, a neutral cycle
    would add up the small error and spiral outwards.
    """
    species, count, gain, loss = community.species, community.count, community.gain, community.loss
    for i in range(species):
        count[i] = gain[i] = loss[i] = 0.0
    for herd in herds:
        count[herd.species] += herd.count
    for actor in range(species):
        busy = 1.0
        for prey in range(species):
            busy += (
                community.handling_time[actor, prey] * community.attack[actor, prey] * count[prey]
            )
        for other in range(species):
            attack = community.attack[actor, other] / busy
            gain[actor] += community.conversion[actor, other] * attack * count[other]
            loss[other] += (attack + community.competition[actor, other]) * count[actor]
    for i in range(species):
        change = (gain[i] - loss[i]) * span / 2
        community.midway[i] = 1 + change if change > 0 else 1 / (1 - change)


@inlined
def neighbours(community: Community, species: int, patch: int, seen_by: int) -> float:
    """The density of a species at mid-step. One who looks at its own kind counts itself once."""
    density = community.density[species, patch]
    if species == seen_by and density > 0:
        density += 1 - 1 / community.patch_share[patch]
    return density * community.midway[species]


@rule
def pressure(community: Community, species: int, patch: int) -> tuple[float, float]:
    """Deaths per head in a patch: from its own kind, and from all kinds."""
    own = total = 0.0
    for rival in range(community.species):
        rate = community.competition[rival, species]
        deaths = rate * neighbours(community, rival, patch, species) if rate > 0 else 0.0
        total += deaths
        if rival == species:
            own = deaths
    return own, total


@rule
def crowd(animals: Animals, herd: Herd, community: Community, span: float) -> None:
    """- (crowding × x + competition × rival) × x"""
    if not herd.crowded:
        return
    worst = 0.0
    for patch in range(community.patches):
        total = pressure(community, herd.species, patch)[1]
        worst = total if total > worst else worst
    highest_chance = -math.expm1(-worst * span)
    i = herd.start + spared(herd, worst * span)
    while i < herd.start + herd.count:
        own, total = pressure(
            community, herd.species, patch_of(community, animals.x[i], animals.y[i])
        )
        if total == worst or uniform(herd) * highest_chance < -math.expm1(-total * span):
            by_own = uniform(herd) * total < own
            perish(animals, herd, i, Cause.CROWDING if by_own else Cause.COMPETITION)
        i += 1 + spared(herd, worst * span)
