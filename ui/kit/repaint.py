"""Skips the redrawing of unchanged panels, which leaves more of each frame for the animals."""

from collections.abc import Callable
from typing import NamedTuple

import pygame

from ui.kit.box import Box
from ui.kit.regions import InputRegion
from ui.kit.widgets import Widgets


class CachedPanel(NamedTuple):
    image: pygame.Surface
    regions: list[InputRegion]
    content: object  # what it shows
    under_pointer: bool
    hovered: bool  # under a pointer that had not come to rest
    frame: int


class Repainter:
    """While a run goes on, out-of-date panels take turns, one to a frame."""

    def __init__(self) -> None:
        self._cached: dict[str, CachedPanel] = {}
        self._frame, self._turn_taken, self._in_turns = 0, False, False
        self._content: object = None
        self.intact = False  # the last frame is still on the window, with nothing drawn over it

    def forget(self) -> None:
        self._cached.clear()
        self.intact = False

    def begin_frame(self, content: object, *, in_turns: bool) -> None:
        self._frame += 1
        self._content, self._in_turns, self._turn_taken = content, in_turns, False

    def show(self, widgets: Widgets, name: str, box: Box, paint: Callable[[Box], None]) -> None:
        canvas, pointer, kept = widgets.canvas, widgets.pointer, self._cached.get(name)
        rect = canvas.pixels(box).clip(canvas.surface.get_rect())
        target = pointer.target
        under = target is not None and box.holds(target.box.centre)
        hovered, crossed = under and pointer.active, kept and kept.under_pointer != under
        if kept and not (hovered or kept.hovered or crossed or self._takes_turn(kept)):
            if not self.intact:
                canvas.surface.blit(kept.image, rect)
            widgets.regions += kept.regions
            return
        first = len(widgets.regions)
        with canvas.within(box):
            paint(box.inset())
        image, regions = canvas.surface.subsurface(rect).copy(), widgets.regions[first:]
        self._cached[name] = CachedPanel(image, regions, self._content, under, hovered, self._frame)

    def _takes_turn(self, kept: CachedPanel) -> bool:
        if kept.content is self._content or not self._in_turns:
            return kept.content is not self._content
        waiting = [p.frame for p in self._cached.values() if p.content is not self._content]
        if self._turn_taken or kept.frame > min(waiting):
            return False
        self._turn_taken = True
        return True
