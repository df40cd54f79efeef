"""Drawing in points. The canvas turns them into pixels, so no panel knows the UI scale."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Literal

import numpy as np
import pygame
from numpy.typing import ArrayLike

from ui.kit import fonts, icons, shapes, strokes, theme
from ui.kit.box import Box, Point, around

Align = Literal["left", "centre", "right"]
LEADING = 1.38


class Canvas:
    def __init__(self, surface: pygame.Surface, scale: float) -> None:
        self.surface, self.scale = surface, scale
        self.clip = self.bounds
        self.last_card: Box | None = None

    @property
    def bounds(self) -> Box:
        width, height = self.surface.get_size()
        return Box(0, 0, width / self.scale, height / self.scale)

    def pixels(self, box: Box) -> pygame.Rect:
        scale, x, y = self.scale, box.x, box.y
        left, top = round(x * scale), round(y * scale)
        right, bottom = round((x + box.width) * scale), round((y + box.height) * scale)
        return pygame.Rect(left, top, max(0, right - left), max(0, bottom - top))

    def size(self, points: float) -> int:
        return max(1, round(points * self.scale))

    @contextmanager
    def within(self, box: Box) -> Iterator[None]:
        outer, self.clip = self.clip, self.clip.overlap(box)
        self.surface.set_clip(self.pixels(self.clip))
        try:
            yield
        finally:
            self.clip = outer
            self.surface.set_clip(self.pixels(outer))

    def fill(self, box: Box, colour: str, radius: float = 0) -> None:
        rect = self.pixels(box)
        r = min(round(radius * self.scale), rect.width // 2, rect.height // 2)
        self._fill(rect.inflate(0, -2 * r), colour)
        if r:
            for top in (rect.top, rect.bottom - r):
                self._fill(pygame.Rect(rect.left + r, top, rect.width - 2 * r, r), colour)
            self._corners(rect, shapes.disc(2 * r, colour))

    def outline(self, box: Box, colour: str, radius: float = 0, width: float = 1) -> None:
        rect, line = self.pixels(box), max(1, int(width * self.scale))
        r = min(round(radius * self.scale), rect.width // 2, rect.height // 2)
        for top in (rect.top, rect.bottom - line):
            self._fill(pygame.Rect(rect.left + r, top, rect.width - 2 * r, line), colour)
        for left in (rect.left, rect.right - line):
            self._fill(pygame.Rect(left, rect.top + r, line, rect.height - 2 * r), colour)
        if r:
            self._corners(rect, shapes.disc(2 * r, colour, 2 * (r - line)))

    def _fill(self, rect: pygame.Rect, colour: str) -> None:
        self.surface.fill(colour, rect.clip(self.surface.get_clip()))

    def _corners(self, rect: pygame.Rect, disc: pygame.Surface) -> None:
        r = disc.width // 2
        for x, from_x in ((rect.left, 0), (rect.right - r, r)):
            for y, from_y in ((rect.top, 0), (rect.bottom - r, r)):
                self.surface.blit(disc, (x, y), (from_x, from_y, r, r))

    def card(self, box: Box, *, raised: bool = False, border: str = theme.LINE) -> Box:
        """Draw a card, and give the room inside it."""
        self.last_card = box.inset()
        if raised:
            rect, blur = self.pixels(box), self.size(10)
            shadow = shapes.shadow(rect.width, rect.height, blur)
            self.surface.blit(shadow, (rect.x - 2 * blur, rect.y - 2 * blur + blur // 3))
        else:  # it may lie on its own last drawing, whose smooth corners would thicken
            self.outline(box, theme.PAGE, width=theme.RADIUS / 2)
        self.fill(box, theme.CARD, theme.RADIUS)
        self.outline(box, border, theme.RADIUS)
        return box.inset(theme.PADDING, theme.PADDING - 2)

    def wash(self, box: Box, colour: str, opacity: float) -> None:
        rect = self.pixels(box.overlap(self.clip))
        layer = pygame.Surface(rect.size, 0, self.surface)
        layer.fill(colour)
        layer.set_alpha(round(255 * opacity))
        self.surface.blit(layer, rect)

    def rule(self, start: Point, end: Point, colour: str = theme.LINE) -> None:
        """A crisp line, across or down."""
        rect = self.pixels(Box(*start, end[0] - start[0], end[1] - start[1]))
        thickness = max(1, int(self.scale))
        rect.size = max(rect.width, thickness), max(rect.height, thickness)
        self._fill(rect, colour)

    def line(self, points: ArrayLike, colour: str, width: float = 2, dash: float = 0) -> None:
        """A smooth line through [point, x or y]. It breaks at NaN."""
        pixels = np.asarray(points, float) * self.scale
        strokes.stroke(self.surface, pixels, colour, width * self.scale, dash * self.scale)

    def area(self, points: ArrayLike, colour: str, opacity: float) -> None:
        strokes.shade(self.surface, np.asarray(points, float) * self.scale, colour, opacity)

    def dot(self, centre: Point, diameter: float, colour: str, ring: float = 0) -> None:
        size = self.size(diameter)
        self.stamp(shapes.disc(size, colour, ring and size - 2 * ring * self.scale), centre)

    def icon(self, name: str, centre: Point, colour: str = theme.INK, size: float = 16) -> None:
        self.stamp(icons.icon(name, self.size(size), colour), centre)

    def stamp(self, image: pygame.Surface, centre: Point) -> None:
        x, y = centre[0] * self.scale - image.width / 2, centre[1] * self.scale - image.height / 2
        self.surface.blit(image, (round(x), round(y)))

    def measure(self, text: str, size: float = theme.BODY, bold: bool = False) -> float:
        return (fonts.width_of(text, self.size(size), bold) + 1) / self.scale

    def text(
        self,
        text: str,
        box: Box,
        colour: str = theme.INK,
        size: float = theme.BODY,
        *,
        bold: bool = False,
        align: Align = "left",
    ) -> None:
        """One line, centred in the box's height and shortened to its width."""
        rect, pixels = self.pixels(box), self.size(size)
        text = fonts.shorten(text, pixels, bold, rect.width)
        image = fonts.render(text, pixels, bold, colour)
        spare = {"left": 0, "centre": 0.5, "right": 1}[align] * (rect.width - image.width)
        self.surface.blit(image, (rect.x + spare, rect.y + (rect.height - image.height + 1) // 2))

    def caption(self, text: str, box: Box, align: Align = "left") -> None:
        self.text(text, box, theme.MUTED, theme.SMALL, align=align)

    def label(self, text: str, centre: Point) -> None:
        self.caption(text, around(centre, 300, 20), "centre")

    def upright_label(self, text: str, box: Box) -> None:
        size = self.size(theme.SMALL)
        text = fonts.shorten(text, size, False, self.size(box.height))
        image = fonts.render(text, size, False, theme.MUTED)
        self.stamp(pygame.transform.rotate(image, 90), box.centre)

    def lines(self, text: str, width: float, size: float = theme.BODY) -> tuple[str, ...]:
        return fonts.wrap(text, self.size(size), False, int(width * self.scale) - 1)

    def height_of(self, text: str, width: float, size: float = theme.BODY) -> float:
        return len(self.lines(text, width, size)) * round(size * LEADING) if text else 0

    def paragraph(
        self,
        text: str,
        box: Box,
        colour: str = theme.INK,
        size: float = theme.BODY,
        align: Align = "left",
    ) -> None:
        """As many lines as the box holds. They are taken from it."""
        lines, leading = self.lines(text, box.width, size), round(size * LEADING)
        room = max(0, int((box.height + 1) // leading)) if text else 0
        for number, line in enumerate(lines[:room], 1):
            last = " ".join(lines[number - 1 : number + 1])
            self.text(
                last if number == room else line, box.take_top(leading), colour, size, align=align
            )
