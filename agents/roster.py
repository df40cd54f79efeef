"""Finding the hunters in a cell, at a cost that follows the animals and not the cells."""

from typing import Any

from numpy.typing import NDArray

from agents.arrays import MEET, Animals, Community, Land, Roster
from agents.compiled import inlined, rule
from agents.machine import prefetch

BUCKETS_EACH, SPARE_BUCKETS = 4, 256
AHEAD = 32  # animals; the arrays have this much slack at their end


@inlined
def bucket_of(land: Land, scale: int, x: int, y: int) -> int:
    return (y * land.width + x) * scale >> 32


@rule
def muster(
    animals: Animals, herds: NDArray[Any], land: Land, community: Community, roster: Roster
) -> None:
    """Sort each species that hunts by cell into its own buckets: a counting sort."""
    cells, used, listed = land.width * land.height, 0, 0
    for species in range(community.species):
        if not hunts_by_cell(community, species):
            continue
        wanted = BUCKETS_EACH * int(community.count[species]) + SPARE_BUCKETS
        buckets = wanted if wanted < cells else cells
        roster.first_bucket[species] = used
        roster.bucket_scale[species] = buckets * 2**32 // cells
        for bucket in range(used, used + buckets + 1):
            roster.buckets[bucket] = 0
        file_hunters(animals, herds, land, roster, species, False)
        for bucket in range(used, used + buckets + 1):
            listed += roster.buckets[bucket]
            roster.buckets[bucket] = listed
        file_hunters(animals, herds, land, roster, species, True)
        used += buckets + 1


@inlined
def hunts_by_cell(community: Community, species: int) -> bool:
    by_cell = False
    for prey in range(community.species):
        by_cell |= community.tactic[species, prey] > MEET
    return by_cell


@inlined
def file_hunters(
    animals: Animals, herds: NDArray[Any], land: Land, roster: Roster, species: int, counted: bool
) -> None:
    """Count each hunter in its bucket or, once all are `counted`, give it its place."""
    first, scale = roster.first_bucket[species], roster.bucket_scale[species]
    for herd in herds:
        for i in range(herd.start, herd.start + herd.count * (herd.species == species)):
            fetch_ahead(animals, land, roster, first, scale, i)
            bucket = first + bucket_of(land, scale, animals.x[i], animals.y[i])
            if counted:
                roster.buckets[bucket] -= 1
                roster.hunters[roster.buckets[bucket]] = i
            else:
                roster.buckets[bucket] += 1


@inlined
def fetch_ahead(
    animals: Animals, land: Land, roster: Roster, first: int, scale: int, i: int
) -> None:
    """In a large world the buckets are far out in memory, so ask early for those coming up."""
    prefetch(
        roster.buckets, first + bucket_of(land, scale, animals.x[i + AHEAD], animals.y[i + AHEAD])
    )
