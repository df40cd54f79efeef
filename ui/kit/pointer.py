"""Who gets the mouse. Each frame lists its regions, and the last one listed is on top."""

import time

import pygame

from ui.kit.box import Point
from ui.kit.regions import InputRegion

TIP_SECONDS = 0.45
MOUSE = (pygame.MOUSEMOTION, pygame.MOUSEBUTTONDOWN, pygame.MOUSEBUTTONUP)
NOWHERE = (-1, -1)
STEERING = "The arrows move the cross, and Enter clicks."


class Pointer:
    """The keyboard moves it too, so that what a panel shows under the mouse needs no second way."""

    def __init__(self) -> None:
        self.position: Point = NOWHERE
        self.regions: list[InputRegion] = []
        self.held: InputRegion | None = None
        self.button = 0
        self.by_keyboard = False
        self._mouse: Point = NOWHERE
        self._moved, self._clicked = 0.0, False

    @property
    def target(self) -> InputRegion | None:
        under = (region for region in reversed(self.regions) if region.box.holds(self.position))
        return self.held or next(under, None)

    @property
    def active(self) -> bool:
        return self.held is not None or time.monotonic() - self._moved < TIP_SECONDS

    @property
    def tip(self) -> str:
        """None after a click, when it is of no more use."""
        if self.active or self._clicked or not (target := self.target):
            return ""
        if self.by_keyboard and target.steer and self.position == target.resting_place:
            return STEERING + (" Hold Shift to drag." if target.drag else "")
        return target.tip

    def is_over(self, name: str) -> bool:
        return (target := self.target) is not None and target.name == name

    def holds(self, name: str) -> bool:
        return self.held is not None and self.held.name == name

    def handle(self, event: pygame.Event, scale: float) -> None:
        if event.type == pygame.WINDOWLEAVE and not self.held:
            self._mouse = NOWHERE
            if not self.by_keyboard:
                self.position = NOWHERE
        elif event.type == pygame.MOUSEWHEEL:
            self.return_to_mouse()
            self.turn_wheel(event.y)
        elif event.type in MOUSE:
            self._mouse, self.by_keyboard = (event.pos[0] / scale, event.pos[1] / scale), False
            if event.type == pygame.MOUSEMOTION:
                return self.move(self._mouse)
            self.position = self._mouse
            if event.type == pygame.MOUSEBUTTONDOWN and event.button <= pygame.BUTTON_RIGHT:
                self.held = None  # its release may have been lost to another window
                self.press(self.target, event.button)
            elif event.type == pygame.MOUSEBUTTONUP and event.button == self.button:
                self.release()

    def return_to_mouse(self) -> None:
        if self.by_keyboard:
            self.position, self.by_keyboard = self._mouse, False
            self.hide_tip()

    def hide_tip(self) -> None:
        self._moved, self._clicked = time.monotonic(), True

    def move(self, point: Point) -> None:
        self.position, self._moved, self._clicked = point, time.monotonic(), False
        if self.held and self.held.drag:
            self.held.drag(point)

    def press(self, region: InputRegion | None, button: int = pygame.BUTTON_LEFT) -> None:
        self.held, self.button = region, button
        self.hide_tip()
        if region and region.press:
            region.press(self.position)

    def release(self) -> None:
        self.hide_tip()
        if held := self.held:
            if held.release:
                held.release(self.position)
            if held.click and self.button == pygame.BUTTON_LEFT and held.box.holds(self.position):
                held.click()
        self.held = None

    def turn_wheel(self, notches: float) -> None:
        self.hide_tip()
        for region in reversed(self.regions):
            if region.box.holds(self.position) and (region.wheel or region.solid):
                if region.wheel:
                    region.wheel(notches)
                return
