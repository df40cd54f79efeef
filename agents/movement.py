"""Walking, and the mixing that stands in for very fast walking."""

import math

import numpy as np

from agents.arrays import SLACK, Animals, Herd, Land
from agents.compiled import inlined, rule, vectorised
from agents.intrinsics import add32, multiply32, prefetch, shift_down32
from agents.randomness import below, hashed_bits, random_bits, uniform
from agents.terrain import (
    draw_by_quality,
    draw_from,
    home,
    is_open,
    is_willing,
    listed_at,
    zone_of,
    zone_under,
)

# Moves at random moments can come several to a step, which matters to those who meet on foot.
FEWEST_ROUNDS = 3
FEW_MOVE = 0.12  # in a round; below this share it pays to list them
NOWHERE = -1
WAYS = [(east, south) for south in (-1, 0, 1) for east in (-1, 0, 1) if east or south]
# The same as two numbers, with two bits to a step, since looking up a list cannot be vectorised.
EAST, SOUTH = (sum((way[axis] + 1) << 2 * n for n, way in enumerate(WAYS)) for axis in (0, 1))
MOST_TRIES = 200  # for a hunter to land outside the refuges of a map


@inlined
def compass(way: int) -> tuple[int, int]:
    """The step east and the step south for each of the 8 ways."""
    east, south = shift_down32(EAST, add32(way, way)) & 3, shift_down32(SOUTH, add32(way, way)) & 3
    return add32(east, -1), add32(south, -1)


@inlined
def on_grid(land: Land, x: int, y: int) -> bool:
    return (x >= 0) & (x < land.width) & (y >= 0) & (y < land.height)


@inlined
def in_refuge(land: Land, x: int, y: int) -> bool:
    return land.has_refuge and land.refuge[y * land.width + x] > 0


@inlined
def stepped(position: int, step: int, side: int, wraps: bool) -> int:
    """One step along one axis. It wraps around, or bounces off the wall."""
    far, inward = np.int32(side - 1), np.int32(side > 1)
    to = add32(position, step)
    past_near_edge = far if wraps else inward
    past_far_edge = np.int32(0 if wraps else far - inward)
    return past_near_edge if to < 0 else past_far_edge if to > far else to  # type: ignore[return-value]


@inlined
def neighbour(land: Land, fenced: bool, x: int, y: int, east: int, south: int) -> tuple[int, int]:
    """Where one move leads. A `fenced` animal stops at the edge of a refuge."""
    to_x = stepped(x, east, land.width, land.wraps)
    to_y = stepped(y, south, land.height, land.wraps)
    if fenced and in_refuge(land, to_x, to_y) and not in_refuge(land, x, y):
        return np.int32(x), np.int32(y)  # type: ignore[return-value]
    return to_x, to_y


@inlined
def one_move(land: Land, herd: Herd, x: int, y: int, east: int, south: int) -> tuple[int, int]:
    """The same with all that a map adds: barriers, and a liking for better land."""
    to_x, to_y = neighbour(land, is_fenced(land, herd), x, y, east, south)
    goes = not land.has_map or is_open(land, x, y, east, south)
    if land.has_map and herd.preference and herd.speed:
        goes &= is_willing(land, herd, zone_of(land, x, y), zone_of(land, to_x, to_y))
    return x + goes * (to_x - x), y + goes * (to_y - y)  # no branch to mispredict


@inlined
def is_fenced(land: Land, herd: Herd) -> bool:
    return land.has_refuge and herd.prey != 0 and land.open_cells > 0


@rule
def anywhere(land: Land, herd: Herd) -> tuple[int, int]:
    """A random cell; for a hunter, one outside the refuges."""
    while True:
        x, y = below(herd, land.width), below(herd, land.height)
        if not (is_fenced(land, herd) and in_refuge(land, x, y)):
            return x, y


@rule
def landing(land: Land, herd: Herd, first: int, last: int) -> tuple[int, int]:
    """A cell of these zones of a map, by its quality; for a hunter, outside the refuges."""
    for _ in range(MOST_TRIES):
        place = draw_by_quality(land, herd, first, last)
        if place < 0:
            break
        x, y = listed_at(land, place)
        if not (is_fenced(land, herd) and in_refuge(land, x, y)):
            return x, y
    return NOWHERE, NOWHERE


@inlined
def in_its_region(land: Land, herd: Herd, x: int, y: int) -> tuple[int, int]:
    """Where mixing takes an animal on a map: to any cell that it could have walked to."""
    here = home(land, herd.species, zone_of(land, x, y))
    to_x, to_y = landing(land, herd, here.region, here.region_end)
    return (x, y) if to_x == NOWHERE else (to_x, to_y)


@inlined
def arrival(land: Land, herd: Herd) -> tuple[int, int]:
    """The cell of a map at which a newcomer arrives."""
    if not herd.from_border:
        return landing(land, herd, 1, land.terrain.zones - 2)
    place = draw_from(land, herd, land.terrain.zones - 1)
    return (NOWHERE, NOWHERE) if place < 0 else listed_at(land, place)


@vectorised
def scatter_on_map(animals: Animals, herd: Herd, land: Land) -> None:
    """`in_its_region` for all, in passes that let memory fetch many cells at once."""
    first, end = herd.start, herd.start + herd.count
    for i in range(first, end):
        animals.captor[i] = zone_under(animals, land, i)  # it is as yet unused
    for i in range(first, end):
        here = home(land, herd.species, animals.captor[i])
        animals.captor[i] = draw_by_quality(land, herd, here.region, here.region_end)
    for i in range(first, end):
        if animals.captor[i] >= 0:
            x, y = listed_at(land, animals.captor[i])
            if is_fenced(land, herd) and in_refuge(land, x, y):
                x, y = in_its_region(land, herd, animals.x[i], animals.y[i])
            animals.x[i], animals.y[i] = x, y


@inlined
def place_along(side: int, bits: int) -> int:
    """One of the places along a side, from 32 random bits."""
    return shift_down32(multiply32(shift_down32(bits, 12), side), 20)


@vectorised
def scatter(animals: Animals, herd: Herd, land: Land) -> None:
    """Every animal lands on a random cell, as the equations assume."""
    across, down, first = random_bits(herd), random_bits(herd), herd.start
    for n in range(herd.count):
        animals.x[first + n] = place_along(land.width, hashed_bits(across, n))
        animals.y[first + n] = place_along(land.height, hashed_bits(down, n))
    if is_fenced(land, herd):
        for i in range(first, first + herd.count):
            if in_refuge(land, animals.x[i], animals.y[i]):
                animals.x[i], animals.y[i] = anywhere(land, herd)


@vectorised
def walk(animals: Animals, herd: Herd, land: Land, span: float) -> None:
    """A random walk over the 8 neighbouring cells, of speed × span moves on average."""
    rounds = math.ceil(herd.speed * span)
    if herd.on_foot and rounds < FEWEST_ROUNDS:
        rounds = FEWEST_ROUNDS
    share = herd.speed * span / rounds
    if land.has_map and share < FEW_MOVE:
        walk_movers_only(animals, herd, land, share, rounds)
        return
    chance = int(share * 2**29)
    for _ in range(rounds):
        # Each way has its own copy of the loop: the fewer the obstacles, the faster it is.
        if land.has_map and (herd.preference or is_fenced(land, herd)):
            walk_movers_only(animals, herd, land, share, 1)
        elif land.has_map:
            note_exits(animals, herd, land)
            walk_once(animals, herd, land, chance, False, True)
        elif is_fenced(land, herd):
            walk_once(animals, herd, land, chance, True, False)
        else:
            walk_once(animals, herd, land, chance, False, False)


@inlined
def note_exits(animals: Animals, herd: Herd, land: Land) -> None:
    """Note the ways that are open to each animal in `captor`, which is as yet unused."""
    first, exits = herd.start, land.terrain.exits
    for n in range(herd.count):
        cell = animals.y[first + n] * land.width + animals.x[first + n]
        animals.captor[first + n] = exits[cell]


@inlined
def walk_once(
    animals: Animals, herd: Herd, land: Land, chance: int, fenced: bool, exits_noted: bool
) -> None:
    key, first = random_bits(herd), herd.start
    # Where no cell is looked up, empty places walk too, so that none is left to a slow plain loop.
    for n in range(herd.count if fenced or exits_noted else herd.count + -herd.count % SLACK):
        i, bits = first + n, hashed_bits(key, n)
        east, south = compass(bits & 7)
        moves = shift_down32(bits, 3) < np.int32(chance)
        if exits_noted:
            moves &= shift_down32(animals.captor[i], bits & 7) & 1 > 0
        east, south = multiply32(moves, east), multiply32(moves, south)
        animals.x[i], animals.y[i] = neighbour(
            land, fenced, animals.x[i], animals.y[i], east, south
        )


@vectorised
def walk_movers_only(animals: Animals, herd: Herd, land: Land, chance: float, rounds: int) -> None:
    """Looking at the map is slow, so only those that move in some round are visited."""
    once, at_all = rounds * chance * (1 - chance) ** (rounds - 1), 1 - (1 - chance) ** rounds
    first, movers = herd.start, list_movers(animals, herd, int(at_all * 2**29))
    for n in range(movers):
        soon = first + (animals.captor[first + min(n + 12, movers - 1)] >> 3)
        prefetch(land.terrain.exits, animals.y[soon] * land.width + animals.x[soon])
        if herd.preference:
            prefetch(land.terrain.zone, animals.y[soon] * land.width + animals.x[soon])
        i, way = first + (animals.captor[first + n] >> 3), animals.captor[first + n] & 7
        drawn, just_so_many = uniform(herd) * at_all, once  # the moves are binomial, given one
        for moves in range(1, rounds + 1):
            east, south = compass(way)
            x, y = one_move(land, herd, animals.x[i], animals.y[i], east, south)
            animals.x[i], animals.y[i], drawn = x, y, drawn - just_so_many
            if drawn < 0:
                break
            just_so_many *= (rounds - moves) * chance / ((moves + 1) * (1 - chance))
            way = below(herd, 8)


@inlined
def list_movers(animals: Animals, herd: Herd, chance: int) -> int:
    """Fill the start of `captor` with each one's place and first way. Gives how many there are."""
    key, first, movers = random_bits(herd), herd.start, 0
    for n in range(herd.count):
        bits = hashed_bits(key, n)
        moves = shift_down32(bits, 3) < np.int32(chance)
        animals.captor[first + n] = multiply32(n, 8) | bits & 7 if moves else -1
    for n in range(herd.count):
        move = animals.captor[first + movers] = animals.captor[first + n]
        movers += move >= 0
    return movers
