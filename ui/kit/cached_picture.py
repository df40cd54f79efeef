"""A picture with no controls in it, which is drawn once and then copied until it changes."""

from collections.abc import Callable

import pygame

from ui.kit.box import Box
from ui.kit.canvas import Canvas


class CachedPicture:
    def __init__(self) -> None:
        self._image: pygame.Surface | None = None
        self._frame: object = None
        self._subject: object = None

    def show(
        self, canvas: Canvas, box: Box, subject: object, paint: Callable[[Box], object]
    ) -> None:
        """It is painted anew when `subject` is another object, or the box has changed."""
        rect = canvas.pixels(box).clip(canvas.surface.get_rect())
        frame = (rect, canvas.scale)
        if self._image and subject is self._subject and frame == self._frame:
            canvas.surface.blit(self._image, rect)
            return
        with canvas.within(box):
            paint(box.inset())
        self._image = canvas.surface.subsurface(rect).copy()
        self._subject, self._frame = subject, frame
