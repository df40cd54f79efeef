"""Finding the hunters in a cell, at a cost that follows the animals and not the cells."""

from typing import Any

from numpy.typing import NDArray

from agents.arrays import MEET, Animals, Community, Herd, Land, Roster
from agents.compiled import inlined, rule
from agents.machine import prefetch

BUCKETS_EACH, SPARE_BUCKETS = 4, 256
AHEAD = 32  # animals; the arrays have this much slack at their end


@inlined
def bucket_of(land: Land, scale: int, x: int, y: int) -> int:
    return (y * land.width + x) * scale >> 32


@rule
def allot_places(
    animals: Animals, herds: NDArray[Any], land: Land, community: Community, roster: Roster
) -> bool:
    """Begin a counting sort of each species that hunts by cell. False if none does."""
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
        for herd in herds:
            if herd.species == species:
                take_numbers(animals, herd, land, roster)
        for bucket in range(used, used + buckets + 1):
            roster.buckets[bucket], listed = listed, listed + roster.buckets[bucket]
        used += buckets + 1
    return used > 0


@inlined
def take_numbers(animals: Animals, herd: Herd, land: Land, roster: Roster) -> None:
    """Each hunter takes the next number in its bucket, and keeps it in `captor`, as yet unused."""
    first, scale = roster.first_bucket[herd.species], roster.bucket_scale[herd.species]
    for i in range(herd.start, herd.start + herd.count):
        fetch_ahead(animals, land, roster, first, scale, i)
        bucket = first + bucket_of(land, scale, animals.x[i], animals.y[i])
        animals.captor[i] = roster.buckets[bucket]
        roster.buckets[bucket] += 1


@rule
def muster(animals: Animals, herd: Herd, land: Land, community: Community, roster: Roster) -> None:
    """Finish the sort, which herds can do at the same time: each hunter takes its place."""
    if not hunts_by_cell(community, herd.species):
        return
    first, scale = roster.first_bucket[herd.species], roster.bucket_scale[herd.species]
    for i in range(herd.start, herd.start + herd.count):
        fetch_ahead(animals, land, roster, first, scale, i)
        bucket = first + bucket_of(land, scale, animals.x[i], animals.y[i])
        roster.hunters[roster.buckets[bucket] + animals.captor[i]] = i


@inlined
def hunts_by_cell(community: Community, species: int) -> bool:
    by_cell = False
    for prey in range(community.species):
        by_cell |= community.tactic[species, prey] > MEET
    return by_cell


@inlined
def stands_at(animals: Animals, scale: int, hunter: int, x: int, y: int) -> bool:
    """Whether a hunter of a cell's bucket is in that cell, as it must be if no cell shares it."""
    return scale == 2**32 or (animals.x[hunter] == x and animals.y[hunter] == y)


@inlined
def fetch_ahead(
    animals: Animals, land: Land, roster: Roster, first: int, scale: int, i: int
) -> None:
    """In a large world the buckets are far out in memory, so ask early for those coming up."""
    x, y = animals.x[i + AHEAD], animals.y[i + AHEAD]
    prefetch(roster.buckets, first + bucket_of(land, scale, x, y))
