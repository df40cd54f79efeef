"""What a map does to one animal: where it can go, and what it can reach."""

import numpy as np

from agents.arrays import SLACK, Animals, Herd, Home, Land
from agents.compiled import inlined, rule
from agents.intrinsics import prefetch
from agents.randomness import below, uniform


@inlined
def zone_of(land: Land, x: int, y: int) -> int:
    return land.terrain.zone[y * land.width + x]


@inlined
def zone_under(animals: Animals, land: Land, i: int) -> int:
    """For a pass over a herd. It asks memory early for the zones of those coming up."""
    prefetch(land.terrain.zone, animals.y[i + SLACK] * land.width + animals.x[i + SLACK])
    return zone_of(land, animals.x[i], animals.y[i])


@inlined
def home(land: Land, species: int, zone: int) -> Home:
    return land.terrain.homes[
        np.uint64(species * land.terrain.zones + zone)
    ]  # unsigned, so Numba adds no test


@inlined
def quality_at(land: Land, herd: Herd, x: int, y: int) -> float:
    return home(land, herd.species, zone_of(land, x, y)).quality


@inlined
def is_open(land: Land, x: int, y: int, east: int, south: int) -> bool:
    """Whether one move from a cell meets no barrier."""
    square = 3 * south + east + 4  # of a 3 × 3 block
    return (square == 4) | (land.terrain.exits[y * land.width + x] >> square - (square > 4) & 1 > 0)


@inlined
def is_willing(land: Land, herd: Herd, zone: int, to: int) -> bool:
    """Metropolis's rule, by which walkers come to be spread as quality ^ preference."""
    here, there = home(land, herd.species, zone).appeal, home(land, herd.species, to).appeal
    return uniform(herd) * here <= there


@rule
def has_clear_line(land: Land, x: int, y: int, east: int, south: int) -> bool:
    """Whether an animal could walk straight from (x, y) to the cell that lies so far off."""
    moves, gone_east, gone_south = abs(east) if abs(east) > abs(south) else abs(south), 0, 0
    for move in range(1, moves + 1):
        to_east = (2 * east * move + moves) // (2 * moves)
        to_south = (2 * south * move + moves) // (2 * moves)
        at_x, at_y = (x + gone_east) % land.width, (y + gone_south) % land.height
        if not is_open(land, at_x, at_y, to_east - gone_east, to_south - gone_south):
            return False
        gone_east, gone_south = to_east, to_south
    return True


@inlined
def draw_by_quality(land: Land, herd: Herd, first: int, last: int) -> int:
    """A place in `Terrain.cells`, from these zones, by its cell's quality. -1 if none has any."""
    low = home(land, herd.species, first - 1).room_so_far
    room = home(land, herd.species, last).room_so_far - low
    if room <= 0:
        return -1
    drawn, zone, left = low + uniform(herd) * room, first, last - first + 1
    while left > 1:  # a search by halves, with no branch to mispredict
        half = left >> 1
        zone += half * (home(land, herd.species, zone + half - 1).room_so_far <= drawn)
        left -= half
    return draw_from(land, herd, zone)


@inlined
def draw_from(land: Land, herd: Herd, zone: int) -> int:
    """A place in `Terrain.cells`, from one zone. -1 if it has no cells."""
    listed = home(land, herd.species, zone)
    return listed.first_cell + below(herd, listed.cells) if listed.cells else -1


@inlined
def listed_at(land: Land, place: int) -> tuple[int, int]:
    return land.terrain.cells[place] & 0xFFFF, land.terrain.cells[place] >> 16
