"""A species' shape on its curves, so that they can be told apart without their colours."""

import numpy as np
import pygame

from basics.arrays import Floats
from ui.kit import theme
from ui.kit.box import Point
from ui.model.messages import Stage
from ui.scene import Scene
from ui.sprites import shapes_of, sprite

HATCHING = {"round": 0, "pointed": 4, "diamond": 8}  # points between the strokes of a fan


def symbol(scene: Scene, species: int, at: Point, size: float = 11, hollow: bool = False) -> None:
    shape, stage = shapes_of(scene.scenario)[species], Stage.OLD if hollow else Stage.ADULT
    size *= 1.15 if shape == "round" else 1  # a circle fills less of its square
    scene.canvas.stamp(sprite(shape, scene.colours[species], scene.canvas.size(size), stage), at)


def symbols_along(scene: Scene, species: int, line: Floats, xs: Floats) -> None:
    """At those of the places across that the line reaches."""
    xs = xs[(xs > line[0, 0]) & (xs < line[-1, 0] - 12)]
    for point in zip(xs.tolist(), np.interp(xs, *line.T).tolist(), strict=True):
        symbol(scene, species, point, 9)


def hatch(scene: Scene, species: int, low: Floats, high: Floats) -> None:
    """The fans of those that hunt are striped."""
    if not (gap := HATCHING[shapes_of(scene.scenario)[species]]):
        return
    canvas, xs = scene.canvas, np.arange(low[0, 0] + gap, low[-1, 0], gap)
    pixels = canvas.scale * np.column_stack([xs, np.interp(xs, *high.T), np.interp(xs, *low.T)])
    ink, width = pygame.Color(theme.tint(scene.colours[species], 0.3)), max(1, int(canvas.scale))
    for x, top, foot in pixels.round().tolist():  # so many that `canvas.rule` would slow the frame
        pygame.draw.line(canvas.surface, ink, (x, top), (x, foot), width)
