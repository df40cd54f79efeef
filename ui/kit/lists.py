"""Long lists, of which only the rows in view are drawn."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeVar

from ui.kit import theme
from ui.kit.box import Box
from ui.kit.widgets import Widgets

T = TypeVar("T")


class Paragraph(NamedTuple):
    text: str
    colour: str = theme.INK
    size: float = theme.BODY
    gap: float = 8  # below it


def rows_in_view(
    items: Sequence[T], sheet: Box, seen: Box, height: float
) -> Iterator[tuple[T, Box]]:
    """`sheet` holds all the rows, and is scrolled behind `seen`."""
    first = int((seen.y - sheet.y) // height)
    for place, item in enumerate(items[first : first + int(seen.height // height) + 2], first):
        yield item, Box(sheet.x, sheet.y + place * height, sheet.width, height)


def height_of(widgets: Widgets, paragraphs: Sequence[Paragraph], width: float) -> float:
    heights = [widgets.canvas.height_of(p.text, width, p.size) + p.gap for p in paragraphs]
    return sum(heights) - paragraphs[-1].gap if paragraphs else 0


def prose(widgets: Widgets, name: str, box: Box, paragraphs: Sequence[Paragraph]) -> None:
    """It scrolls if it does not fit."""
    canvas = widgets.canvas
    with widgets.scrolling(name, box, height_of(widgets, paragraphs, box.width)) as sheet:
        for text, colour, size, gap in paragraphs:
            place = sheet.take_top(canvas.height_of(text, box.width, size), gap)
            if place.overlap(box).height:
                canvas.paragraph(text, place, colour, size)
