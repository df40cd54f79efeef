"""Keeps pygame_gui's widgets alive for as long as the panels go on asking for them."""

from collections.abc import Callable, Hashable, Iterable
from typing import TypeVar, cast

import pygame
from pygame_gui import UIManager
from pygame_gui.core import UIElement

from ui.kit import theme
from ui.kit.pointer import Pointer

Element = TypeVar("Element", bound=UIElement)
LARGEST_WINDOW = (16384, 16384)


class Elements(UIManager):
    def __init__(self, pointer: Pointer, scale: float) -> None:
        self._pointer, self.scale = pointer, scale
        self._kept: dict[Hashable, UIElement] = {}
        super().__init__(LARGEST_WINDOW, theme.widget_theme(scale), enable_live_theme_updates=False)

    def place(self, key: Hashable, rect: pygame.Rect, make: Callable[[], Element]) -> Element:
        key = (key, rect.size)
        if key not in self._kept:
            self._kept[key] = make()
        element = self._kept[key]
        if element.rect.topleft != rect.topleft:
            element.set_relative_position(rect.topleft)
        return cast(Element, element)

    def keep_only(self, shown: Iterable[UIElement | None]) -> None:
        wanted = set(map(id, shown))
        for key in [key for key, element in self._kept.items() if id(element) not in wanted]:
            self._kept.pop(key).kill()

    def _update_mouse_position(self) -> None:
        x, y = self._pointer.position
        self.mouse_position = round(x * self.scale), round(y * self.scale)

    def _handle_hovering(self, time_delta: float) -> None:
        """Only the widget on top is hovered, whatever was drawn over the others."""
        target = self._pointer.target
        for element in self._kept.values():
            element.check_hover(time_delta, target is None or target.element is not element)
