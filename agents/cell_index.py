"""Finding the hunters in a cell, at a cost that follows the animals and not the cells."""

from typing import Any

from numpy.typing import NDArray

from agents.arrays import MEET, SLACK, Animals, CellIndex, Community, Herd, Land
from agents.compiled import inlined, rule, vectorised
from agents.intrinsics import prefetch

BUCKETS_EACH, SPARE_BUCKETS = 4, 256


@inlined
def bucket_of(land: Land, scale: int, x: int, y: int) -> int:
    return (y * land.width + x) * scale >> 32


@vectorised
def count_buckets(
    animals: Animals, herds: NDArray[Any], land: Land, community: Community, cell_index: CellIndex
) -> bool:
    """Begin a counting sort of each species that hunts by cell. False if none does."""
    cells, used, listed = land.width * land.height, 0, 0
    for species in range(community.species):
        if not hunts_by_cell(community, species):
            continue
        wanted = BUCKETS_EACH * int(community.count[species]) + SPARE_BUCKETS
        buckets = wanted if wanted < cells else cells
        cell_index.first_bucket[species] = used
        cell_index.bucket_scale[species] = buckets * 2**32 // cells
        for bucket in range(used, used + buckets + 1):
            cell_index.buckets[bucket] = 0
        for herd in herds:
            if herd.species == species:
                rank_in_buckets(animals, herd, land, cell_index)
        for bucket in range(used, used + buckets + 1):
            cell_index.buckets[bucket], listed = listed, listed + cell_index.buckets[bucket]
        used += buckets + 1
    return used > 0


@inlined
def rank_in_buckets(animals: Animals, herd: Herd, land: Land, cell_index: CellIndex) -> None:
    """Each hunter takes the next number in its bucket, and keeps it in `captor`, as yet unused."""
    first, scale = cell_index.first_bucket[herd.species], cell_index.bucket_scale[herd.species]
    for i in range(herd.start, herd.start + herd.count):
        fetch_ahead(animals, land, cell_index, first, scale, i)
        bucket = first + bucket_of(land, scale, animals.x[i], animals.y[i])
        animals.captor[i] = cell_index.buckets[bucket]
        cell_index.buckets[bucket] += 1


@rule
def fill_index(
    animals: Animals, herd: Herd, land: Land, community: Community, cell_index: CellIndex
) -> None:
    """Finish the sort, which herds can do at the same time: each hunter takes its place."""
    if not hunts_by_cell(community, herd.species):
        return
    first, scale = cell_index.first_bucket[herd.species], cell_index.bucket_scale[herd.species]
    for i in range(herd.start, herd.start + herd.count):
        fetch_ahead(animals, land, cell_index, first, scale, i)
        bucket = first + bucket_of(land, scale, animals.x[i], animals.y[i])
        cell_index.hunters[cell_index.buckets[bucket] + animals.captor[i]] = i


@inlined
def hunts_by_cell(community: Community, species: int) -> bool:
    by_cell = False
    for prey in range(community.species):
        by_cell |= community.tactic[species, prey] > MEET and community.count[prey] > 0
    return by_cell and community.count[species] > 0


@inlined
def stands_at(animals: Animals, scale: int, hunter: int, x: int, y: int) -> bool:
    """Whether a hunter of a cell's bucket is in that cell, as it must be if no cell shares it."""
    return scale == 2**32 or (animals.x[hunter] == x and animals.y[hunter] == y)


@inlined
def fetch_ahead(
    animals: Animals, land: Land, cell_index: CellIndex, first: int, scale: int, i: int
) -> None:
    """In a large world the buckets are far out in memory, so ask early for those coming up."""
    if land.is_vast:
        x, y = animals.x[i + SLACK], animals.y[i + SLACK]
        prefetch(cell_index.buckets, first + bucket_of(land, scale, x, y))
