"""Small smooth shapes, drawn large and shrunk once. Sizes here are in pixels."""

import math
from collections.abc import Sequence
from functools import lru_cache

import pygame

from ui.kit.box import Point

FINENESS = 4
Outline = Sequence[Point]


def ring(x: float, y: float, radius: float, first: float = 0, last: float = 360) -> list[Point]:
    """Points along a circle, clockwise between two angles in degrees."""
    angles = (math.radians(first + (last - first) * i / 32) for i in range(33))
    return [(x + radius * math.cos(angle), y + radius * math.sin(angle)) for angle in angles]


def sheet(size: int, colour: str) -> pygame.Surface:
    """A transparent surface in the colour to be drawn, so that shrinking leaves no dark fringe."""
    surface = pygame.Surface((size * FINENESS, size * FINENESS), pygame.SRCALPHA)
    surface.fill((*pygame.Color(colour)[:3], 0))
    return surface


def shrunk(surface: pygame.Surface) -> pygame.Surface:
    return pygame.transform.smoothscale_by(surface, 1 / FINENESS)


@lru_cache(maxsize=400)
def disc(size: int, colour: str, hole: float = 0) -> pygame.Surface:
    """`hole` is the diameter left clear."""
    surface, centre = sheet(size, colour), size * FINENESS / 2
    pygame.draw.circle(surface, colour, (centre, centre), centre)
    clear = (*pygame.Color(colour)[:3], 0)
    pygame.draw.circle(surface, clear, (centre, centre), hole * FINENESS / 2)
    return shrunk(surface)


@lru_cache(maxsize=6)
def shadow(width: int, height: int, blur: int) -> pygame.Surface:
    """Blurred small and enlarged, which costs little and looks the same."""
    coarse = max(1, blur // 4)
    small = pygame.Surface(
        ((width + 4 * blur) // coarse, (height + 4 * blur) // coarse), pygame.SRCALPHA
    )
    small.fill((20, 32, 48, 0))
    small.fill((20, 32, 48, 52), small.get_rect().inflate(-4 * blur // coarse, -4 * blur // coarse))
    small = pygame.transform.gaussian_blur(small, max(1, blur // coarse))
    return pygame.transform.smoothscale(small, (width + 4 * blur, height + 4 * blur))
