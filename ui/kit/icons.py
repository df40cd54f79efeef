"""The icons, as strokes and solids on a 16-point square."""

import math
from functools import lru_cache
from itertools import pairwise

import pygame

from ui.kit.shapes import FINENESS, Outline, ring, sheet, shrunk

STROKE = 1.5


def _rectangle(left: float, top: float, right: float, bottom: float) -> Outline:
    return [(left, top), (right, top), (right, bottom), (left, bottom), (left, top)]


SHIELD = [(8, 1.5), (13.5, 3.5), (13.5, 8.5), (11.5, 12.3), (8, 14.5)]
SHIELD += [(16 - x, y) for x, y in reversed(SHIELD)]

STROKES: dict[str, list[Outline]] = {
    "step": [[(12.5, 3), (12.5, 13)]],
    "reset": [ring(8, 8.3, 5.3, -150, 160), [(2.6, 2.4), (2.9, 6), (6.5, 5.8)]],
    "down": [[(4, 6), (8, 10), (12, 6)]],
    "up": [[(8, 13), (8, 3)], [(4, 7), (8, 3), (12, 7)]],
    "close": [[(4, 4), (12, 12)], [(12, 4), (4, 12)]],
    "add": [[(8, 3), (8, 13)], [(3, 8), (13, 8)]],
    "remove": [[(3, 8), (13, 8)]],
    "follow": [[(3.5, 2), (13, 8), (8.5, 9.2), (6, 13.5), (3.5, 2)]],
    "protect": [SHIELD],
    "unprotect": [SHIELD, [(2, 14), (14, 2)]],
    "fit": [
        [(2, 6), (2, 2), (6, 2)],
        [(10, 2), (14, 2), (14, 6)],
        [(14, 10), (14, 14), (10, 14)],
        [(6, 14), (2, 14), (2, 10)],
    ],
    "sliders": [[(2, 4.5), (14, 4.5)], [(2, 11.5), (14, 11.5)]],
    "folder": [[(1.5, 3), (6, 3), (7.5, 5), (14.5, 5), (14.5, 13), (1.5, 13), (1.5, 3)]],
    "file": [[(3.5, 1.5), (9.5, 1.5), (12.5, 4.5), (12.5, 14.5), (3.5, 14.5), (3.5, 1.5)]],
    "help": [ring(8, 8, 6.7), [*ring(8, 6.3, 1.9, -180, 60), (8, 9)]],
    "random": [_rectangle(2, 2, 14, 14)],
    "ok": [[(3, 8.5), (6.5, 12), (13, 4.5)]],
    "warning": [[(8, 2), (14.7, 13.7), (1.3, 13.7), (8, 2)], [(8, 6.5), (8, 9)]],
    "critical": [ring(8, 8, 6.7), [(8, 4.5), (8, 8.5)]],
    "back": [[(13, 8), (3, 8)], [(7, 4), (3, 8), (7, 12)]],
    "undo": [
        [(5.5, 2.5), (2.5, 5.5), (5.5, 8.5)],
        [(2.5, 5.5), *ring(9.5, 9.5, 4, -90, 90), (6, 13.5)],
    ],
    "redo": [
        [(10.5, 2.5), (13.5, 5.5), (10.5, 8.5)],
        [(13.5, 5.5), *ring(6.5, 9.5, 4, 270, 90), (10, 13.5)],
    ],
    "table": [_rectangle(2, 3, 14, 13), [(2, 6.5), (14, 6.5)], [(6.5, 3), (6.5, 13)]],
    "curve": [[(2, 2), (2, 14), (14, 14)], [(5, 11), (8, 10), (10.5, 5), (14, 4)]],
    "paint": [[(13.5, 2.5), (7.5, 8.5)]],
    "off": [ring(8, 8, 6), [(4, 12), (12, 4)]],
    "season": [[(1.5 + 13 * n / 16, 8 - 4 * math.sin(math.pi * n / 8)) for n in range(17)]],
    "weather": [
        [*ring(4.6, 10, 3, 90, 270), *ring(8.3, 6.8, 3.7, 180, 355), *ring(11.6, 10, 3, -80, 90)],
        [(4.6, 13), (11.6, 13)],
    ],
    "catastrophe": [[(9.5, 1.5), (3.5, 9), (7.5, 9), (6.5, 14.5), (12.5, 7), (8.5, 7), (9.5, 1.5)]],
    "clock": [ring(8, 8, 6.5), [(8, 4.5), (8, 8), (10.5, 9.5)]],
}
SOLIDS: dict[str, list[Outline]] = {
    "start": [[(4, 2.3), (13.5, 8), (4, 13.7)]],
    "stop": [_rectangle(3.5, 2.7, 6.5, 13.3), _rectangle(9.5, 2.7, 12.5, 13.3)],
    "step": [[(3, 2.7), (10.5, 8), (3, 13.3)]],
    "paint": [[(5.5, 8), (8, 10.5), (7, 13.3), (1.5, 14.5), (3.3, 12.3), (3.7, 9.3)]],
    "record": [ring(8, 8, 4.5)],
    "sliders": [ring(10.5, 4.5, 2.3), ring(5.5, 11.5, 2.3)],
    "help": [ring(8, 11.5, 0.95)],
    "random": [ring(at, at, 1.15) for at in (5.2, 8, 10.8)],
    "warning": [ring(8, 11.4, 0.9)],
    "critical": [ring(8, 11.2, 1)],
}


@lru_cache(maxsize=200)
def icon(name: str, size: int, colour: str) -> pygame.Surface:
    surface, unit = sheet(size, colour), size * FINENESS / 16
    for solid in SOLIDS.get(name, []):
        pygame.draw.polygon(surface, colour, [(x * unit, y * unit) for x, y in solid])
    for stroke in STROKES.get(name, []):
        points = [pygame.Vector2(point) * unit for point in stroke]
        for here, there in pairwise(points):
            dabs = int(here.distance_to(there)) + 1
            for dab in range(dabs + 1):
                pygame.draw.circle(surface, colour, here.lerp(there, dab / dabs), STROKE * unit / 2)
    return shrunk(surface)
