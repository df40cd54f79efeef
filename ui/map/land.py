"""The land of a scenario that has a map, and its scale."""

import math

import numpy as np
import pygame

from ui.camera import Projection
from ui.kit import theme
from ui.kit.box import Box
from ui.kit.canvas import Canvas
from ui.model.messages import Cells
from world.scenario import scenery
from world.scenario.landscape import Landscape

LONGEST_BAR = 110  # points


class LandPicture:
    """It keeps its last drawing, which lasts until the view moves or the land is changed."""

    def __init__(self) -> None:
        self._kept: pygame.Surface | None = None
        self._framing: object = None

    def draw(self, canvas: Canvas, land: Landscape, projection: Projection) -> None:
        rect = canvas.pixels(canvas.clip).clip(canvas.surface.get_rect())
        if self._kept and self._framing == (land, projection, rect):
            canvas.surface.blit(self._kept, rect)
            return
        view, (height, width) = canvas.clip, land.cells.shape
        left, top = (max(math.floor(at), 0) for at in projection.to_cells((view.x, view.y)))
        right, bottom = map(math.ceil, projection.to_cells((view.right, view.bottom)))
        cells = Cells(left, top, min(right, width) - left, min(bottom, height) - top)
        if min(cells.width, cells.height) < 1:
            return
        block = math.ceil(1 / (projection.cell * canvas.scale))
        pixels = scenery.picture(land, np.s_[top:bottom, left:right], block)
        small = pygame.surfarray.make_surface(pixels.swapaxes(0, 1)).convert(canvas.surface)
        whole = canvas.pixels(projection.box(cells))
        canvas.surface.blit(pygame.transform.scale(small, whole.size), whole)
        self._kept = canvas.surface.subsurface(rect).copy()
        self._framing = land, projection, rect


def scale_bar(canvas: Canvas, land: Landscape, projection: Projection, view: Box) -> None:
    cells, words = scenery.scale_bar(land, min(LONGEST_BAR, view.width / 4) / projection.cell)
    length, text = cells * projection.cell, canvas.measure(words, theme.SMALL)
    plate = Box(view.x + 6, view.bottom - 26, length + text + 22, 20)
    canvas.fill(plate, theme.CARD, 6)
    room = plate.inset(8, 0)
    bar = room.take_left(length, 6)
    canvas.fill(bar.middle(height=2), theme.INK)
    for end in (bar.x, bar.right - 1):
        canvas.fill(Box(end, bar.y + 6, 1, 8), theme.INK)
    canvas.text(words, room.inset(-1, 0), theme.INK, theme.SMALL, align="centre")
