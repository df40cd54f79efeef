"""Smooth lines of any width, solid or dashed, and see-through areas. All in pixels."""

import math

import numpy as np
import pygame

from basics.arrays import Floats

MOST_DASHES = 700  # a longer line lies over itself, and its dashes could not be seen


def stroke(surface: pygame.Surface, points: Floats, colour: str, width: float, dash: float) -> None:
    ink = pygame.Color(colour)
    whole = np.isfinite(points).all(axis=1)
    for part in [points] if whole.all() else np.split(points, np.flatnonzero(~whole)):
        part = _without_repeats(part[np.isfinite(part).all(axis=1)])
        if len(part) < 2:
            continue
        along = np.r_[0, np.cumsum(np.hypot(*np.diff(part, axis=0).T))]
        if dash and along[-1] < MOST_DASHES * 2 * dash:
            pieces = _dashes(part, along, dash)
        else:
            pieces = part[None]
        for strand in _strands(pieces, width):
            for piece in strand.tolist():
                pygame.draw.aalines(surface, ink, False, piece)


def _without_repeats(points: Floats) -> Floats:
    """Points that share a pixel only thicken the line."""
    moved = np.diff(np.floor(points / 1.5), axis=0, prepend=np.inf).any(axis=1)
    return points[moved]


def _dashes(points: Floats, along: Floats, dash: float) -> Floats:
    """[dash, point, x or y]."""
    stops = np.arange(0, along[-1], 1.8 * dash)[:, None] + np.array([0, dash])
    return np.stack([np.interp(stops, along, points[:, axis]) for axis in (0, 1)], axis=-1)


def _strands(pieces: Floats, width: float) -> list[Floats]:
    """Pygame smooths only hairlines, so a wide line is several side by side."""
    if width <= 1:
        return [pieces]
    heading = np.gradient(pieces, axis=1)
    length = np.hypot(heading[..., :1], heading[..., 1:])
    normal = heading[..., ::-1] * (1, -1) / np.maximum(length, 1e-9)
    reach = (width - 1) / 2
    return [
        pieces + offset * normal for offset in np.linspace(-reach, reach, math.ceil(reach * 3) + 1)
    ]


def shade(surface: pygame.Surface, points: Floats, colour: str, opacity: float) -> None:
    low, high = np.floor(points.min(axis=0)), np.ceil(points.max(axis=0))
    rect = pygame.Rect(*low, *(high - low + 1)).clip(surface.get_clip())
    if rect and len(points) > 2:
        layer = pygame.Surface(rect.size, pygame.SRCALPHA)
        ink = (*pygame.Color(colour)[:3], round(255 * opacity))
        pygame.draw.polygon(layer, ink, (points - rect.topleft).tolist())
        surface.blit(layer, rect)
