"""The ring around the control that has the keyboard."""

import pygame

from ui.kit import theme
from ui.kit.box import Point, around
from ui.kit.canvas import Canvas
from ui.kit.regions import InputRegion

WIDTH, GAP, RADIUS, CROSS = 2, 1, 9, 22


class FocusRing:
    """It restores what it covered before each frame, since panels are not always redrawn."""

    def __init__(self) -> None:
        self._covered: tuple[pygame.Surface, pygame.Rect] | None = None

    def erase(self, canvas: Canvas) -> None:
        if self._covered:
            canvas.surface.blit(*self._covered)
        self._covered = None

    def draw(self, canvas: Canvas, region: InputRegion, pointer: Point) -> None:
        box = region.box.inset(-WIDTH - GAP)
        rect = canvas.pixels(box).clip(canvas.surface.get_rect())
        if not (rect and region.box.height and region.box.width):
            return
        self._covered = canvas.surface.subsurface(rect).copy(), rect
        with canvas.within(box):
            canvas.outline(box, theme.CRITICAL if region.refused else theme.ACCENT, RADIUS, WIDTH)
            if region.steer and region.box.holds(pointer):
                for colour, edge in ((theme.CARD, 2), (theme.INK, 0)):
                    canvas.fill(around(pointer, CROSS + edge, WIDTH + edge), colour)
                    canvas.fill(around(pointer, WIDTH + edge, CROSS + edge), colour)
