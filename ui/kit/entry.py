"""Boxes to type in. The line of text is pygame_gui's, used through its public names alone."""

import re
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

import pygame
from pygame_gui import UIManager
from pygame_gui.elements import UITextEntryLine

from ui.kit import theme
from ui.kit.box import Box
from ui.kit.canvas import Canvas
from ui.kit.keyboard import is_control_held, repeat_held_keys
from ui.kit.pointer import Pointer
from ui.kit.regions import Action
from ui.wording import visible

MOST_TYPED = 500
LARGEST_WINDOW = (16384, 16384)
EDITING_KEYS = ("backspace", "delete", "left", "right", "home", "end", "insert")
EDITING_SHORTCUTS = ("ctrl a", "ctrl c", "ctrl v", "ctrl x")


class TextEntry(NamedTuple):
    """A box to type in, as a panel asked for it in the latest frame."""

    name: str
    box: Box
    text: str
    enter: Callable[[str], object]
    submit: Action | None

    @property
    def inner(self) -> Box:
        return self.box.inset(8, 2)


class Typing(NamedTuple):
    """The entry that has the caret."""

    entry: TextEntry
    line: "EntryLine"
    before: str


class LineManager(UIManager):
    def __init__(self, pointer: Pointer, scale: float) -> None:
        self.pointer, self.scale = pointer, scale
        super().__init__(LARGEST_WINDOW, theme.entry_theme(scale), enable_live_theme_updates=False)

    def calculate_scaled_mouse_position(self, position: tuple[int, int]) -> tuple[int, int]:
        x, y = self.pointer.position
        return round(x * self.scale), round(y * self.scale)


class EntryLine(UITextEntryLine):
    """pygame_gui's line of text, guarded against the characters that it fails on."""

    shortcut = ""  # X11 also sends the letter of a shortcut as text, if it is not Latin

    def begin(self, text: str) -> None:
        """Take the keyboard, with all of this text selected."""
        self.set_text_length_limit(MOST_TYPED)
        self.set_text(visible(text)[:MOST_TYPED])
        self.ui_manager.set_focus_set(self)
        self.select_range, self.edit_position = [0, len(self.text)], len(self.text)
        repeat_held_keys()

    def end(self) -> None:
        self.ui_manager.set_focus_set(None)
        self.kill()
        repeat_held_keys()  # which pygame_gui has just turned off

    def process_event(self, event: pygame.Event) -> bool:
        if event.type == pygame.KEYDOWN:
            self.shortcut = event.unicode if is_control_held(event) else ""
            if is_control_held(event) and event.key == pygame.K_v:
                self.paste()
                return True
        elif event.type == pygame.TEXTINPUT:
            text = "" if event.text == self.shortcut else visible(event.text)
            event = pygame.Event(event.type, text=text)
        return super().process_event(event)

    def paste(self) -> None:
        pasted = ""
        with suppress(pygame.error, UnicodeError):  # the clipboard may hold anything
            pasted = visible(pygame.scrap.get_text()).strip()
        start, end = sorted(self.select_range)
        if start == end:
            start = end = self.edit_position
        text = self.text[:start] + pasted + self.text[end:]
        if pasted and len(text) <= MOST_TYPED:
            self.select_range = [0, 0]
            self.set_text(text)
            self.edit_position, self.cursor_has_moved_recently = start + len(pasted), True


def edits_text(keys: str) -> bool:
    """Whether these keys belong to a box, where otherwise they might be a shortcut."""
    key = keys.removeprefix("ctrl ").removeprefix("shift ")
    return key in EDITING_KEYS or keys in EDITING_SHORTCUTS


def fitted(canvas: Canvas, text: str, box: Box) -> str:
    """A long decimal is rounded to fit, since cutting it short could hide its exponent."""
    if not re.fullmatch(r"\d+\.\d+(e[-+]\d+)?", text):
        return text
    forms = (text, *(f"{float(text):.{digits}g}" for digits in (5, 4, 3, 2)))
    return next((form for form in forms if canvas.measure(form) <= box.width), text)
