"""How many there are, and what that does: satiation, crowding and competition."""

import math
from typing import Any

from numpy.typing import NDArray

from agents.arrays import Animals, Community, Herd, Land
from agents.compiled import inlined, rule
from agents.herd import perish
from agents.look_ahead import exposure
from agents.randomness import gap_to_next, uniform
from agents.terrain import zone_of
from agents.zones import satiating_density
from ode_reference.events import Cause


@inlined
def patch_of(community: Community, x: int, y: int) -> int:
    column, row = x * community.column_scale >> 32, y * community.row_scale >> 32
    return row * community.patch_columns + column


@rule
def take_census(animals: Animals, herd: Herd, community: Community) -> None:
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


@inlined
def neighbours(community: Community, species: int, patch: int, seen_by: int) -> float:
    """The density of a species at mid-step. One who looks at its own kind counts itself once."""
    if community.sparse[species]:
        return community.count[species] * community.midway[species]
    density = community.density[species, patch]
    if species == seen_by and density > 0:
        density += 1 - 1 / community.patch_share[patch]
    return density * community.midway[species]


@inlined
def density_around(
    land: Land, community: Community, species: int, place: int, seen_by: int
) -> float:
    """The same for a hunt, whose place is a patch or, on a map, a zone."""
    if land.has_map:
        return satiating_density(land, community, species, place, seen_by)
    return neighbours(community, species, place, seen_by)


@inlined
def place_of(land: Land, community: Community, x: int, y: int) -> int:
    return zone_of(land, x, y) if land.has_map else patch_of(community, x, y)


@inlined
def crowding_rates(community: Community, species: int, patch: int) -> tuple[float, float]:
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
    span = exposure(community, herd.species, 2 * span) / 2  # this is half of a step
    worst = 0.0
    for patch in range(community.patches):
        total = crowding_rates(community, herd.species, patch)[1]
        worst = total if total > worst else worst
    highest_chance = -math.expm1(-worst * span)
    i = herd.start + gap_to_next(herd, worst * span)
    while i < herd.start + herd.count:
        own, total = crowding_rates(
            community, herd.species, patch_of(community, animals.x[i], animals.y[i])
        )
        if total == worst or uniform(herd) * highest_chance < -math.expm1(-total * span):
            by_own = uniform(herd) * total < own
            perish(animals, herd, i, Cause.CROWDING if by_own else Cause.COMPETITION)
        i += 1 + gap_to_next(herd, worst * span)
