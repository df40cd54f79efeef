"""Where the species stand in the diagram, and how their links bend around each other."""

import math
from collections.abc import Collection
from statistics import mean

import numpy as np

from basics.arrays import Floats
from ui.kit.box import Box, Point
from world.scenario import Scenario
from world.scenario.tables import Species

RADIUS, NARROWEST, WIDEST, TALLEST = 17, 70, 240, 190
CLEARANCE, BENDS, POINTS = 30, (0, 24, -24, 48, -48, 72, -72), 25
LABEL, LABEL_SHARES = (62, 20), (0.4, 0.66, 0.24, 0.76)  # its size, and how far along its link


def lives_on_kills(species: Species) -> bool:
    """Whether or not it has any prey."""
    feeds_itself = species.birth_rate or species.immigration or species.grass_gain
    return species.death_rate > 0 and not feeds_itself


def levels_of(scenario: Scenario) -> dict[str, int]:
    """Each species is one above the highest of its prey, so far as loops allow."""
    levels: dict[str, int] = {}

    def level(name: str, above: frozenset[str]) -> int:
        if name not in levels:
            diet = {link.prey for link in scenario.predation if link.predator == name} - above
            hungry = lives_on_kills(scenario.species[name])
            ranks = [1 + level(prey, above | {prey}) for prey in sorted(diet)]
            levels[name] = max(ranks, default=int(hungry))
        return levels[name]

    return {name: level(name, frozenset([name])) for name in scenario.names}


def places_in(box: Box, scenario: Scenario) -> tuple[dict[str, Point], float]:
    """Predators above their prey. Also gives the room that each has for its name."""
    levels, most = levels_of(scenario), max(2, int(box.width // NARROWEST))
    rows: list[list[str]] = []
    across: dict[str, float] = {}
    for level in sorted(set(levels.values())):
        names = [name for name in scenario.names if levels[name] == level]
        names.sort(key=lambda name: _over_its_prey(scenario, name, across))
        across |= {name: (place + 0.5) / len(names) for place, name in enumerate(names)}
        length = math.ceil(len(names) / math.ceil(len(names) / most))
        rows += [names[start : start + length] for start in range(0, len(names), length)]
    width = min(box.width / max(map(len, rows)), WIDEST)
    height = min(box.height / max(len(rows) - 1, 1), TALLEST)
    x, y = box.centre
    return {
        name: (x + width * (place - (len(row) - 1) / 2), y - height * (rank - (len(rows) - 1) / 2))
        for rank, row in enumerate(rows)
        for place, name in enumerate(row)
    }, width


def _over_its_prey(scenario: Scenario, name: str, across: dict[str, float]) -> float:
    diet = [across[k.prey] for k in scenario.predation if k.predator == name and k.prey in across]
    return mean(diet) if diet else 0.5


def route(start: Point, end: Point, obstacles: list[Point], twins: int) -> Floats:
    """The path from rim to rim, as [point, x or y]. `twins` counts the pair's earlier links."""
    here, there = np.array(start), np.array(end)
    shares = np.linspace(0, 1, POINTS)[:, None]
    if start == end:  # a cannibal
        angles = 1.5 * math.pi * (shares - 0.5)
        return (
            here + (1.45 * RADIUS, 0) + 0.8 * RADIUS * np.hstack([np.cos(angles), np.sin(angles)])
        )
    low, high = sorted([start, end])  # so that both directions agree on which side is which
    along = np.subtract(high, low)
    side = np.array([along[1], -along[0]]) / np.hypot(*along)
    straight = here + shares * (there - here)
    paths = [straight + 4 * shares * (1 - shares) * bend * side for bend in BENDS]
    others = np.array([point for point in obstacles if point not in (start, end)]).reshape(-1, 1, 2)
    gaps = [np.hypot(*(path - others).T).min(initial=CLEARANCE) for path in paths]
    best = np.argsort(np.negative(gaps), kind="stable")
    path = paths[best[twins % len(paths)]]
    return _from_rim(_from_rim(path)[::-1])[::-1]


def label_place(path: Floats, taken: Collection[Point]) -> Point:
    """Not at the middle, where links cross, and clear of the other labels if it can be."""
    places = [tuple(path[round(share * len(path))].tolist()) for share in LABEL_SHARES]
    width, height = LABEL

    def clashes(place: Point) -> int:
        return sum(abs(place[0] - x) < width and abs(place[1] - y) < height for x, y in taken)

    return min(places, key=clashes)


def _from_rim(path: Floats) -> Floats:
    along = np.r_[0, np.cumsum(np.hypot(*np.diff(path, axis=0).T))]
    kept = np.linspace(min(RADIUS + 3, 0.45 * along[-1]), along[-1], POINTS)
    return np.column_stack([np.interp(kept, along, path[:, axis]) for axis in (0, 1)])
