"""Which control has the keyboard. It works from a frame's regions, so no panel need do anything."""

import math
from collections import Counter
from typing import NamedTuple

from ui.kit.box import Box, Point, around
from ui.kit.pointer import Pointer
from ui.kit.regions import InputRegion, Viewport, in_reading_order, neighbour

ARROWS = {"left": (-1, 0), "right": (1, 0), "up": (0, -1), "down": (0, 1)}
TABS = {"tab": 1, "shift tab": -1}
CARD_JUMPS = {"f6": 1, "shift f6": -1, "ctrl tab": 1, "ctrl shift tab": -1}
WHEEL_NOTCHES = {"up": 1, "down": -1, "page up": 5, "page down": -5}
CLICKS = ("enter", "space")
STRIDE, FINE_STRIDE, SCROLL_MARGIN = 12, 2, 36  # points
Key = tuple[str, int]  # a region's name, and how many of that name come before it


class Search(NamedTuple):
    """A search for the next control, in a list that draws only its visible rows."""

    viewport: Viewport
    direction: int
    passed: frozenset[Key]  # the controls that were in view before
    column: float | None  # the x to stay nearest to, when moving by arrow
    fallback: Key | None  # gets the focus if the list has no more


class KeyboardFocus:
    def __init__(self, pointer: Pointer, scrolled: dict[str, float]) -> None:
        self.visible = False  # the keyboard was used after the mouse
        self.in_dialog = False
        self.search: Search | None = None  # it goes on after the next frame
        self._pointer, self._scrolled = pointer, scrolled
        self._stops: dict[Key, InputRegion] = {}
        self._key: Key | None = None
        self._opener: Key | None = None  # had the focus before the dialog
        self._moved = False  # since the dialog opened
        self._left_at: Box | None = None  # Tab goes on from there

    @property
    def region(self) -> InputRegion | None:
        return self._stops.get(self._key) if self._key else None

    def is_on(self, name: str) -> bool:
        return self._key == (name, 0)

    def give_to(self, name: str) -> None:
        """Focus a control by name, even one that the current frame has yet to draw."""
        self._key, self._moved = (name, 0), True

    def drop(self) -> None:
        self._key = None
        self._pointer.return_to_mouse()

    def yield_to_mouse(self, clicked: Point) -> None:
        """After a click, Space and Enter are the window's keys again, and not the button's."""
        self._key, self.visible, self._moved = None, False, False
        self._left_at = around(clicked, 1)

    def end_frame(self, regions: list[InputRegion]) -> None:
        """Update the focus from the regions of the frame that was just drawn."""
        modal = max((i for i, region in enumerate(regions) if region.modal), default=None)
        had = self._key if self.region else None
        self._stops = _stops_among(regions[modal or 0 :])
        if modal is not None and not self.in_dialog:
            self._opener, self._moved = had, had != self._key
        elif modal is None and self.in_dialog and not self.region:
            self._key = self._opener
        self.in_dialog = modal is not None
        if self.search:
            self._continue_search(self.search)
        elif self.in_dialog and not (self._moved and self.region):
            self._begin_in_dialog()
        if not (region := self.region):
            return self.drop()
        if not self.in_dialog:
            self._left_at = region.whole
        if self._pointer.by_keyboard and not region.steer:
            self._pointer.position = region.resting_place

    def _begin_in_dialog(self) -> None:
        firsts = [key for key, region in self._stops.items() if region.first]
        listed = [key for key, region in self._stops.items() if region.viewport]
        key, self._moved = next(iter(firsts or listed or self._stops), None), False
        if key and key != self._key and self.visible:
            self._reveal(self._stops[key])
        self._key = key

    def press(self, keys: str) -> bool:
        """Handle a key. True if a control took it, so that it is not a shortcut."""
        region, unseen, self.visible = self.region, not self.visible, True
        if self._pointer.held and not self._pointer.by_keyboard:
            return False
        if region and unseen and not region.is_entry and keys in (*TABS, *ARROWS, *CLICKS):
            self._go_to(region)  # nothing is pressed before it is seen to have the focus
        elif keys in TABS:
            self._tab(TABS[keys])
        elif keys in CARD_JUMPS:
            self._jump(CARD_JUMPS[keys])
        else:
            return region is not None and self._handle_key(region, keys)
        return True

    def let_go(self) -> None:
        """Ends a drag that the keyboard began."""
        if self._pointer.held and self._pointer.by_keyboard:
            self._pointer.release()

    def _handle_key(self, region: InputRegion, keys: str) -> bool:
        if (region.keys and region.keys(keys)) or (region.steer and self._steer(region, keys)):
            return True
        if keys == "enter" and region.chosen:
            return False  # it carries out the choice
        if keys == "space" and (region.is_entry or region.drag) and not region.steer:
            return False  # so that the run can be started once a value is set
        if keys in CLICKS:
            self._click(region)
        elif keys in WHEEL_NOTCHES and region.wheel and not region.steer:
            region.wheel(WHEEL_NOTCHES[keys])
        elif keys in ARROWS:
            self._step(region, keys)
        elif keys == "escape" and not self.in_dialog:
            self._pointer.held = None
            self.drop()
        else:
            return False
        return True

    def _click(self, region: InputRegion) -> None:
        pointer = self._pointer
        if not (region.steer and region.box.holds(pointer.position)):
            pointer.position = region.whole.centre
        pointer.by_keyboard = True
        if region.click:
            pointer.hide_tip()
            region.click()
        elif not region.drag or region.steer:  # a click would move a slider to its middle
            pointer.press(region)
            pointer.release()

    def _steer(self, region: InputRegion, keys: str) -> bool:
        """Arrows move the cross-hair, finely with Ctrl, and with Shift they drag."""
        pointer, room = self._pointer, region.box.inset(1)
        arrow = keys.removeprefix("ctrl ").removeprefix("shift ")
        if arrow not in ARROWS and not (keys in WHEEL_NOTCHES and region.wheel):
            return False
        pointer.by_keyboard = True
        if not region.box.holds(pointer.position):
            pointer.position = room.centre
        if arrow not in ARROWS:
            pointer.turn_wheel(math.copysign(2, WHEEL_NOTCHES[keys]))
            return True
        if "shift" in keys and region.drag and not pointer.held:
            pointer.press(region)
        (x, y), (across, down) = pointer.position, ARROWS[arrow]
        stride = FINE_STRIDE if "ctrl" in keys else STRIDE
        pointer.move(Box(x + stride * across, y + stride * down, 0, 0).kept_within(room).centre)
        return True

    def _tab(self, direction: int) -> None:
        order, region = in_reading_order(list(self._stops.values())), self.region
        if region:
            self._move(region, order[(order.index(region) + direction) % len(order)], direction)
        elif order and (left_at := self._left_at):
            self._go_to(min(order, key=lambda each: _gap(each.box, left_at)))
        elif order:
            self._go_to(order[min(direction, 0)])

    def _jump(self, direction: int) -> None:
        """To the first control of the next card or list."""
        order, region = in_reading_order(list(self._stops.values())), self.region
        if region is None:
            return self._tab(direction)
        groups = [each.groups[:-1] for each in order]
        starts = [i for i, group in enumerate(groups) if not i or group != groups[i - 1]]
        present = sum(start <= order.index(region) for start in starts) - 1
        self._go_to(order[starts[(present + direction) % len(starts)]])

    def _step(self, region: InputRegion, arrow: str) -> None:
        stops, is_radio = list(self._stops.values()), region.chosen is not None
        target = neighbour(region, stops, ARROWS[arrow])
        self._move(region, target, ARROWS[arrow][1], region.whole.centre[0])
        if is_radio and target and target is self.region and target.chosen is False:
            self._click(target)

    def _move(
        self,
        start: InputRegion,
        target: InputRegion | None,
        direction: int,
        column: float | None = None,
    ) -> None:
        viewport = start.viewport
        leaves = viewport and not (target and target.viewport == viewport)
        if viewport and leaves and self._scroll(viewport, direction):
            fallback = self._key_of(target or start)
            self.search = Search(viewport, direction, frozenset(self._stops), column, fallback)
        elif target:
            self._go_to(target)

    def _continue_search(self, search: Search) -> None:
        self.search = None
        fresh = in_reading_order([
            region
            for key, region in self._stops.items()
            if region.viewport == search.viewport and key not in search.passed
        ])[:: search.direction]  # fmt: skip
        if fresh and (column := search.column) is not None:
            row = [each for each in fresh if each.whole.y == fresh[0].whole.y]
            self._go_to(min(row, key=lambda each: abs(each.whole.centre[0] - column)))
        elif fresh:
            self._go_to(fresh[0])
        elif self._scroll(search.viewport, search.direction):
            self.search = search
        elif search.fallback in self._stops:
            self._go_to(self._stops[search.fallback])

    def _scroll(self, viewport: Viewport, direction: int) -> bool:
        """By half of what is seen. Gives whether there was any further to go."""
        before = self._scrolled.get(viewport.name, 0.0)
        after = min(max(before + direction * viewport.box.height / 2, 0), viewport.hidden)
        self._scrolled[viewport.name] = after
        return abs(after - before) >= 1

    def _go_to(self, region: InputRegion) -> None:
        self.let_go()
        self._key, self._moved, self._pointer.by_keyboard = self._key_of(region), True, True
        self._pointer.move(region.resting_place)
        self._reveal(region)

    def _reveal(self, region: InputRegion) -> None:
        if viewport := region.viewport:
            seen, box = viewport.box, region.whole
            margin = min(SCROLL_MARGIN, max(0, seen.height - box.height) / 2)
            shift = min(max(0, box.bottom + margin - seen.bottom), box.y - margin - seen.y)
            self._scrolled[viewport.name] = self._scrolled.get(viewport.name, 0.0) + shift

    def _key_of(self, region: InputRegion) -> Key:
        return next(key for key, other in self._stops.items() if other is region)


def _stops_among(regions: list[InputRegion]) -> dict[Key, InputRegion]:
    """The controls that Tab visits. A list with no control in it is one, so that it can scroll."""
    focusable = [region for region in regions if region.takes_focus]
    lists = {region.viewport.name for region in focusable if region.viewport}
    stops, seen = {}, Counter[str]()
    for region in focusable:
        if not (region.wheel and region.name in lists):
            stops[region.name, seen[region.name]] = region
            seen[region.name] += 1
    return stops


def _gap(box: Box, other: Box) -> float:
    x, y = other.centre
    return math.hypot(max(box.x - x, x - box.right, 0), max(box.y - y, y - box.bottom, 0))
