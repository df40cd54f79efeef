"""Keeping neighbours on the grid close in memory. It changes nothing that an animal does."""

from agents.arrays import BANDS, Animals, Herd, Land
from agents.compiled import inlined, rule

# With fewer animals the cell index stays in the processor's cache whatever the order.
SORT_FROM_ANIMALS = 50_000
SORT_ON_A_MAP_FROM = 5_000  # whose layers take up the cache too
SORT_EVERY = 6  # ticks; births and deaths displace a few percent in each


@rule
def sort_into_bands(animals: Animals, herd: Herd, land: Land) -> None:
    """Order a herd by bands of rows, in place, moving only those that are out of order."""
    fewest = SORT_ON_A_MAP_FROM if land.has_map else SORT_FROM_ANIMALS
    if herd.count < fewest or land.well_mixed:
        return
    scale, vacancy, end = BANDS * 2**32 // land.height, herd.band_vacancy, herd.band_end
    for band in range(BANDS):
        end[band] = 0
    for i in range(herd.start, herd.start + herd.count):
        end[animals.y[i] * scale >> 32] += 1
    filled = herd.start
    for band in range(BANDS):
        vacancy[band], filled = filled, filled + end[band]
        end[band] = filled
    for band in range(BANDS):
        for i in range(vacancy[band], end[band]):
            while animals.y[i] * scale >> 32 != band:
                home = animals.y[i] * scale >> 32
                place = vacancy[home] + 0
                while animals.y[place] * scale >> 32 == home:
                    place += 1
                vacancy[home] = place + 1
                swap(animals, i, place)


@inlined
def swap(animals: Animals, i: int, j: int) -> None:
    animals.x[i], animals.x[j] = animals.x[j], animals.x[i]
    animals.y[i], animals.y[j] = animals.y[j], animals.y[i]
    animals.identity[i], animals.identity[j] = animals.identity[j], animals.identity[i]
    animals.born[i], animals.born[j] = animals.born[j], animals.born[i]
    animals.energy[i], animals.energy[j] = animals.energy[j], animals.energy[i]
    animals.kills[i], animals.kills[j] = animals.kills[j], animals.kills[i]
