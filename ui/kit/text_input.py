"""Typing in entries. A key that is meant for a box never reaches anything else.

Enter hands the text over, and the box keeps the focus: more typing replaces its text, and if the
text is refused, it comes back to be corrected. Only Tab, Up, Down, Escape or a click leave it.
"""

import pygame

from ui.kit.canvas import Canvas
from ui.kit.entry import EntryLine, LineManager, TextEntry, Typing, edits_text
from ui.kit.focus import CARD_JUMPS, TABS, KeyboardFocus
from ui.kit.keyboard import is_control_held, name_of
from ui.kit.pointer import Pointer

LEAVING = (*TABS, *CARD_JUMPS, "up", "down", "f1", "f12")


class TextInput:
    def __init__(self, canvas: Canvas, pointer: Pointer, focus: KeyboardFocus) -> None:
        self.typing: Typing | None = None
        self._canvas, self._pointer, self._focus = canvas, pointer, focus
        self._manager = LineManager(pointer, canvas.scale)
        self._entries: dict[str, TextEntry] = {}
        self._sent: tuple[str, str] | None = None  # an entry's name, and what Enter handed over
        self._after_shortcut = False

    @property
    def focused(self) -> TextEntry | None:
        region = self._focus.region
        return self._entries[region.name] if region and region.is_entry else None

    def begin_frame(self, canvas: Canvas, seconds: float) -> None:
        self._canvas = canvas
        if canvas.scale != self._manager.scale:
            self._manager = LineManager(self._pointer, canvas.scale)
        self._manager.update(seconds)

    def offer(self, entry: TextEntry, *, refused: bool) -> EntryLine | None:
        """Gives the line to draw, if this entry has the caret."""
        self._entries[entry.name] = entry
        if refused and self._sent and self._sent[0] == entry.name and self._focus.is_on(entry.name):
            self.begin(entry, self._sent[1])
        if not (typing := self.typing) or typing.entry.name != entry.name:
            return None
        rect, line = self._canvas.pixels(entry.inner), typing.line
        if rect != line.rect or line.ui_manager is not self._manager:  # as in a resized window
            line.end()
            line = EntryLine(rect, self._manager)
            line.begin(typing.line.get_text())
            line.select_range = typing.line.select_range
        self.typing = Typing(entry, line, typing.before)
        return line

    def begin(self, entry: TextEntry, text: str | None = None) -> None:
        self.stop(keep=True)
        line = EntryLine(self._canvas.pixels(entry.inner), self._manager)
        line.begin(entry.text if text is None else text)
        self.typing, self._sent = Typing(entry, line, line.get_text()), None
        self._focus.give_to(entry.name)

    def stop(self, *, keep: bool) -> None:
        typing, self.typing = self.typing, None
        if typing:
            typing.line.end()
            if keep and typing.line.get_text() != typing.before:
                typing.entry.enter(typing.line.get_text())

    def handle(self, event: pygame.Event) -> bool:
        """Gives whether a box took the key."""
        if event.type == pygame.KEYDOWN:
            self._after_shortcut = is_control_held(event)
            return self._press(event)
        is_text = event.type == pygame.TEXTINPUT and event.text.strip()
        if is_text and not (self.typing or self._after_shortcut) and (entry := self.focused):
            self.begin(entry)  # an input method sends text with no key
        self.pass_to_line(event)
        return self.typing is not None

    def _press(self, event: pygame.Event) -> bool:
        entry, keys = self.typing.entry if self.typing else self.focused, name_of(event)
        if entry is None:
            return False
        if keys.endswith("enter"):
            self._enter(entry)
        elif keys == "escape":
            was_typing, self._sent = self.typing, None
            self.stop(keep=False)
            if was_typing and not self._focus.in_dialog:
                self._focus.drop()
            return was_typing is not None and not entry.submit  # or it closes the dialog too
        elif keys == "ctrl z" and self.typing and self.typing.line.get_text() != self.typing.before:
            self.typing.line.begin(self.typing.before)
        elif keys in LEAVING or (is_control_held(event) and _is_shortcut(keys)):
            self._sent = None
            self.stop(keep=True)
            return False
        elif self.typing or edits_text(keys) or event.unicode.strip():
            if not self.typing:
                self.begin(entry)
            self.pass_to_line(event)
        else:
            return keys == "space" and self._focus.in_dialog
        return True

    def pass_to_line(self, event: pygame.Event) -> None:
        if self.typing:
            self.typing.line.process_event(event)

    def _enter(self, entry: TextEntry) -> None:
        if self.typing:
            self._sent = entry.name, self.typing.line.get_text()
            self.stop(keep=True)
        elif not entry.submit:
            self.begin(entry)
        if entry.submit:
            entry.submit()


def _is_shortcut(keys: str) -> bool:
    """Ctrl itself comes as a key too, before the one that it is held for."""
    return len(keys.removeprefix("ctrl ").removeprefix("shift ")) == 1 and not edits_text(keys)
