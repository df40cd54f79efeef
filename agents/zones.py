"""Crowding and satiation on a map, where density is counted by zone and never across a barrier."""

from typing import Any

from numpy.typing import NDArray

from agents.arrays import ALIVE, CROWDED, SATED, Animals, Community, Herd, Land
from agents.compiled import inlined, rule, vectorised
from agents.herd import perish
from agents.look_ahead import exposure
from agents.randomness import exponential, uniform
from agents.terrain import home, zone_under
from ode_reference.events import Cause


@vectorised
def take_census_by_zone(animals: Animals, herd: Herd, land: Land) -> None:
    """Each animal's zone is left in `captor`, which holds it until it hunts or is caught."""
    species, sibling = herd.species, herd.row % herd.siblings
    for zone in range(land.terrain.zones):
        home(land, species, zone).census[sibling] = 0
    first = herd.start
    for n in range(herd.count):
        animals.captor[first + n] = zone_under(animals, land, first + n)
    for n in range(herd.count):
        home(land, species, animals.captor[first + n]).census[sibling] += 1


@rule
def add_up_zones(herds: NDArray[Any], land: Land, community: Community) -> None:
    """Pool the census, and work out each zone's deaths per head."""
    for herd in herds:
        species, is_first = herd.species, herd.row % herd.siblings == 0
        for zone in range(land.terrain.zones if is_first and herd.density_matters else 0):
            here = home(land, species, zone)
            for effect in range(2):  # a pool is named for its first zone, so that is reset first
                here.pooled[effect] = 0
                pool = home(land, species, here.pool[effect])
                pool.pooled[effect] += here.census[0] + here.census[1]
    for herd in herds:
        for zone in range(
            land.terrain.zones if herd.crowded and herd.row % herd.siblings == 0 else 0
        ):
            here = home(land, herd.species, zone)
            here.pressure = 0.0 if here.quality else herd.matrix_mortality
            for rival in range(community.species if here.quality else 0):
                here.pressure += competition_from(land, community, rival, herd.species, zone)


@inlined
def zone_density(
    land: Land, community: Community, effect: int, species: int, zone: int, seen_by: int
) -> float:
    """A species' number at mid-step, were the whole map as full as this zone's surroundings.

    For crowding, fullness is animals over their share of the carrying capacity.
    """
    number = home(land, species, home(land, species, zone).pool[effect]).pooled[effect]
    itself = (species == seen_by) & (number > 0)
    weight = home(land, seen_by, zone).weight[effect, community.sparse[species]]
    return ((number - itself) * weight + itself) * community.midway[species]


@rule
def satiating_density(
    land: Land, community: Community, species: int, zone: int, seen_by: int
) -> float:
    return zone_density(land, community, SATED, species, zone, seen_by)


@inlined
def competition_from(
    land: Land, community: Community, rival: int, species: int, zone: int
) -> float:
    rate = community.competition[rival, species]
    return rate * zone_density(land, community, CROWDED, rival, zone, species) if rate > 0 else 0.0


@rule
def crowd_by_zone(
    animals: Animals, herd: Herd, land: Land, community: Community, span: float
) -> None:
    """- (crowding × x + competition × rival) × x, or matrix_mortality × x where quality is 0"""
    span = exposure(community, herd.species, span)
    end = herd.start + herd.count
    i = next_victim(animals, herd, land, herd.start, exponential(herd) / span)
    while i < end:
        zone = zone_under(animals, land, i)
        here = home(land, herd.species, zone)
        own = competition_from(land, community, herd.species, herd.species, zone)
        cause = Cause.CROWDING if uniform(herd) * here.pressure < own else Cause.COMPETITION
        perish(animals, herd, i, cause if here.quality else Cause.STARVATION)
        i = next_victim(animals, herd, land, i + 1, exponential(herd) / span)


@inlined
def next_victim(animals: Animals, herd: Herd, land: Land, i: int, drawn: float) -> int:
    """As `gap_to_next`, where each has a hazard of its own: the one who uses up the draw."""
    species, end = herd.species, herd.start + herd.count
    zone_is_noted = herd.density_matters and not herd.prey
    while i < end:
        if zone_is_noted:
            zone = animals.captor[i] * (animals.fate[i] == ALIVE)
        else:
            zone = zone_under(animals, land, i)
        drawn -= home(land, species, zone).pressure
        if drawn < 0:
            break
        i += 1
    return i
