"""The parts of a frame that answer the mouse or the keyboard, and the order they are read in."""

from collections.abc import Callable, Sequence
from dataclasses import astuple, dataclass
from typing import NamedTuple

from ui.kit.box import Box, Point

Action = Callable[[], object]
AtPoint = Callable[[Point], object]
TIP_DROP = 16
OVERLAP = 2  # points by which neighbours may overlap, and still be in different rows or columns


class Viewport(NamedTuple):
    """The box that a scrolling list is seen through."""

    name: str
    box: Box
    hidden: float  # how far it can scroll


@dataclass(slots=True)
class InputRegion:
    """A part of the window. With no handlers, it only shields what lies beneath."""

    name: str
    box: Box  # as much of it as is in view
    whole: Box
    card: Box | None = None  # that it stands on
    viewport: Viewport | None = None
    tip: str = ""
    press: AtPoint | None = None
    drag: AtPoint | None = None
    release: AtPoint | None = None
    click: Action | None = None  # the left button was pressed and let go over it
    wheel: Callable[[float], object] | None = None
    solid: bool = False  # the wheel does not reach through it
    modal: bool = False  # nor does the keyboard
    stop: bool | None = None  # whether Tab stops at it; None if that goes by its handlers
    keys: Callable[[str], bool] | None = None  # gives whether it took a key, named as 'shift left'
    steer: bool = False  # the place of a click matters, so the arrow keys move a cross-hair
    first: bool = False  # in its dialog, to have the focus
    chosen: bool | None = None  # of a radio button
    is_entry: bool = False
    refused: bool = False  # of an entry

    @property
    def takes_focus(self) -> bool:
        if self.stop is not None:
            return self.stop
        return any((self.press, self.release, self.click, self.keys, self.wheel))

    @property
    def resting_place(self) -> Point:
        """Where the keyboard puts the pointer: low, so that a tooltip does not cover the box."""
        x, y = self.box.centre
        return x, y if self.steer else max(y, self.box.bottom - TIP_DROP)

    @property
    def groups(self) -> list[Box]:
        """What it lies in, from the outside in, and last itself."""
        around = (self.card, self.viewport.box if self.viewport else None)
        return [*filter(None, around), self.whole]


def in_reading_order(regions: Sequence[InputRegion], depth: int = 0) -> list[InputRegion]:
    """Card by card, and within each by rows, whatever the order in which they were drawn."""
    if all(len(region.groups) <= depth for region in regions):
        return list(regions)
    members: dict[tuple[float, ...], list[InputRegion]] = {}
    for region in regions:
        members.setdefault(astuple(region.groups[: depth + 1][-1]), []).append(region)
    boxes = _by_rows_and_columns([Box(*sides) for sides in members])
    return [each for box in boxes for each in in_reading_order(members[astuple(box)], depth + 1)]


def _by_rows_and_columns(boxes: list[Box]) -> list[Box]:
    for span in (lambda box: (box.y, box.bottom), lambda box: (box.x, box.right)):
        if len(bands := _bands(boxes, span)) > 1:
            return [box for band in bands for box in _by_rows_and_columns(band)]
    return sorted(boxes, key=lambda box: (box.y, box.x))


def _bands(boxes: list[Box], span: Callable[[Box], tuple[float, float]]) -> list[list[Box]]:
    """The boxes, parted wherever a straight line can pass between them."""
    bands: list[list[Box]] = []
    reached = 0.0
    for box in sorted(boxes, key=span):
        start, end = span(box)
        if not bands or start >= reached - OVERLAP:
            bands.append([])
            reached = end
        bands[-1].append(box)
        reached = max(reached, end)
    return bands


def neighbour(
    start: InputRegion, others: Sequence[InputRegion], heading: Point
) -> InputRegion | None:
    """The nearest that way. Those in the same list or card come first, then those in line."""
    (across, down), here = heading, start.whole

    def ahead(there: Box) -> float:
        if across:
            return there.x - here.right if across > 0 else here.x - there.right
        return there.y - here.bottom if down > 0 else here.y - there.bottom

    def remoteness(other: InputRegion) -> tuple[bool, bool, float]:
        there = other.whole
        if across:
            aside = max(there.y - here.bottom, here.y - there.bottom, -OVERLAP) + OVERLAP
        else:
            aside = max(there.x - here.right, here.x - there.right, -OVERLAP) + OVERLAP
        off_centre = abs(there.centre[bool(across)] - here.centre[bool(across)])
        distance = ahead(there) + (8 if across else 0.5) * aside + 0.01 * off_centre
        return other.card != start.card, other.viewport != start.viewport, distance

    beyond = (other for other in others if other is not start and ahead(other.whole) >= -OVERLAP)
    return min(beyond, key=remoteness, default=None)
