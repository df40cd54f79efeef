"""Predators chase and prey flee."""

import math
from typing import Any

from numpy.typing import NDArray

from agents.arrays import Animals, Herd, Land
from agents.compiled import inlined, rule, vectorised
from agents.movement import compass, on_grid, one_move
from agents.randomness import below, uniform


@vectorised
def leave_tracks(animals: Animals, herds: NDArray[Any], land: Land) -> None:
    """Note where everyone stands before anyone moves, so that no species moves first."""
    for cell in range(land.width * land.height):
        land.tracks[cell] = 0
    for herd in herds:
        for i in range(herd.start, herd.start + herd.count):
            land.tracks[animals.y[i] * land.width + animals.x[i]] |= 1 << herd.species


@rule
def nearest(land: Land, herd: Herd, x: int, y: int, species: int) -> tuple[bool, int, int]:
    """Whether one of `species` is in sight, and the way to the nearest. Ties go by lot."""
    sight = int(herd.sight) if species else -1
    closest, ties, way_east, way_south = 1 << 30, 0, 0, 0
    for south in range(-sight, sight + 1):
        for east in range(-sight, sight + 1):
            at_x, at_y = x + east, y + south
            if not on_grid(land, at_x, at_y):
                if not land.wraps:
                    continue
                at_x, at_y = at_x % land.width, at_y % land.height
            distance = east * east + south * south
            if distance <= closest and land.tracks[at_y * land.width + at_x] & species:
                ties = ties + 1 if distance == closest else 1
                closest = distance
                if below(herd, ties) == 0:
                    way_east, way_south = (east > 0) - (east < 0), (south > 0) - (south < 0)
    return ties > 0, way_east, way_south


@inlined
def heading(land: Land, herd: Herd, x: int, y: int) -> tuple[int, int]:
    """Away from the nearest predator, or else towards the nearest prey, or else any way."""
    others = ~(1 << herd.species)
    threatened, east, south = nearest(land, herd, x, y, herd.predators & others)
    if not threatened:
        tempted, east, south = nearest(land, herd, x, y, herd.prey & others)
        if tempted:
            return east, south
    elif east or south:
        return -east, -south
    return compass(below(herd, 8))


@rule
def chase_and_flee(animals: Animals, herd: Herd, land: Land, span: float) -> None:
    """As many moves as a walk, each steered by what the animal sees."""
    rounds = math.ceil(herd.speed * span)
    for _ in range(rounds):
        for i in range(herd.start, herd.start + herd.count):
            if uniform(herd) * rounds < herd.speed * span:
                x, y = animals.x[i], animals.y[i]
                east, south = heading(land, herd, x, y)
                animals.x[i], animals.y[i] = one_move(land, herd, x, y, east, south)
