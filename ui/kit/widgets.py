"""Controls. A panel asks for each one anew in every frame, with the value that it should show."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, Literal

import pygame

from ui.kit import theme
from ui.kit.box import Box, Point
from ui.kit.canvas import Align, Canvas
from ui.kit.entry import TextEntry, Typing, fitted
from ui.kit.focus import KeyboardFocus
from ui.kit.focus_ring import FocusRing
from ui.kit.keyboard import name_of
from ui.kit.pointer import MOUSE, Pointer
from ui.kit.regions import Action, AtPoint, InputRegion, Viewport
from ui.kit.text_input import TextInput

__all__ = ["Action", "Style", "Widgets"]

Style = Literal["plain", "primary", "quiet", "chosen"]
LABEL_COLOURS = {"primary": theme.CARD, "chosen": theme.ACCENT}
KNOB, NOTCH, BUTTON_RADIUS = 14, 48, 7
BOUNCE_SECONDS = 0.6  # a second Enter so soon is meant for the same control, even if that has gone
SHIFTS = (pygame.K_LSHIFT, pygame.K_RSHIFT)
SLIDER_STEPS = {"left": -1, "right": 1, "shift left": -5, "shift right": 5, "page down": -5,
                "page up": 5, "home": -1e9, "end": 1e9}  # fmt: skip


class Widgets:
    def __init__(self, canvas: Canvas) -> None:
        self.canvas, self.pointer = canvas, Pointer()
        self.scrolled: dict[str, float] = {}
        self.focus = KeyboardFocus(self.pointer, self.scrolled)
        self.regions: list[InputRegion] = []
        self._text_input, self._ring = TextInput(canvas, self.pointer, self.focus), FocusRing()
        self._revealed: dict[str, int] = {}
        self._viewport: Viewport | None = None
        self._entry_seen: dict[str, float] = {}  # how its list was scrolled then
        self._entered = -math.inf  # when a control last took Enter

    @property
    def typing(self) -> Typing | None:
        return self._text_input.typing

    @property
    def in_entry(self) -> bool:
        """A box has the keyboard, with or without a caret."""
        return bool(self.typing or self._text_input.focused)

    def stop_typing(self, *, keep: bool) -> None:
        self._text_input.stop(keep=keep)

    @contextmanager
    def frame(self, canvas: Canvas, seconds: float) -> Iterator[None]:
        self.canvas, self.regions = canvas, []
        self._ring.erase(canvas)
        self._text_input.begin_frame(canvas, seconds)
        yield
        self.pointer.regions = self.regions
        self.focus.end_frame(self.regions)
        self._keep_track_of_entry()
        if (region := self.focus.region) and (self.focus.visible or region.is_entry):
            self._ring.draw(canvas, region, self.pointer.position)

    def _keep_track_of_entry(self) -> None:
        """One that is scrolled out of view keeps its caret, and the next key brings it back."""
        if not self.typing:
            return
        if (region := self.focus.region) and self.focus.is_on(self.typing.entry.name):
            viewport = region.viewport
            self._entry_seen = {viewport.name: self.scrolled[viewport.name]} if viewport else {}
        elif region or not any(each.name in self._entry_seen for each in self.regions):
            self.stop_typing(keep=True)

    def _press(self, event: pygame.Event) -> bool:
        if self.typing and not self.focus.region:
            self.scrolled.update(self._entry_seen)
            self.focus.give_to(self.typing.entry.name)
        keys, now = name_of(event), time.monotonic()
        taken = self._text_input.handle(event) or self.focus.press(keys)
        is_bounce = keys == "enter" and now - self._entered < BOUNCE_SECONDS
        self._entered = now if keys == "enter" and (taken or is_bounce) else -math.inf
        return taken or is_bounce

    def handle(self, event: pygame.Event) -> bool:
        """Gives whether a control took a key, which is then no shortcut."""
        if event.type == pygame.KEYDOWN and event.mod & pygame.KMOD_LALT and not self.typing:
            return True  # such as Alt-Tab, which is meant for the desktop
        if event.type == pygame.KEYUP and event.key in SHIFTS:
            self.focus.let_go()
        if event.type == pygame.KEYDOWN:
            return self._press(event)
        if event.type in (pygame.KEYUP, pygame.TEXTINPUT):
            return self._text_input.handle(event)
        line = self.typing.line if self.typing else None
        is_click = event.type == pygame.MOUSEBUTTONDOWN and event.button <= pygame.BUTTON_RIGHT
        if is_click and not (line and self.focus.region and line.rect.collidepoint(event.pos)):
            self.stop_typing(keep=True)
            self._entered = -math.inf
            self.focus.yield_to_mouse(
                (event.pos[0] / self.canvas.scale, event.pos[1] / self.canvas.scale)
            )
        elif event.type == pygame.MOUSEWHEEL and self.focus.in_dialog:
            self.focus.visible = False  # or the list would scroll back to it
        self.pointer.handle(event, self.canvas.scale)
        if event.type in MOUSE and self.typing and self.typing.line is line:
            self._text_input.pass_to_line(event)
        return False

    def region(self, name: str, box: Box, **handlers: Any) -> None:
        """Any region that takes a click can have the focus. `InputRegion` lists the handlers."""
        card, viewport = self.canvas.last_card, self._viewport
        on_card = card if card and card.holds((viewport.box if viewport else box).centre) else None
        seen = box.overlap(self.canvas.clip)
        self.regions.append(InputRegion(name, seen, box.inset(), on_card, viewport, **handlers))

    def shield(self, close: Action) -> None:
        """Keeps the mouse and keyboard from all drawn so far. A click on that calls `close`."""
        bounds = self.canvas.bounds
        self.region("outside", bounds, press=lambda _: close(), solid=True, modal=True, stop=False)

    def button(
        self,
        name: str,
        box: Box,
        label: str,
        action: Action,
        *,
        icon: str = "",
        style: Style = "plain",
        tip: str = "",
        enabled: bool = True,
        align: Align = "centre",
        first: bool = False,
    ) -> None:
        canvas, state = self.canvas, "normal" if enabled else "disabled"
        if enabled and self.pointer.is_over(name):
            state = "pressed" if self.pointer.held else "hovered"
        fill, border = theme.BUTTONS[style][state]
        canvas.fill(box, fill, BUTTON_RADIUS)
        if border != fill:
            canvas.outline(box, border, BUTTON_RADIUS)
        click = action if enabled else _nothing
        # One that its own click disables, as Undo may, keeps the focus.
        stop = enabled or self.focus.is_on(name)
        self.region(name, box, tip=tip, click=click, stop=stop, first=first)
        colour = LABEL_COLOURS.get(style, theme.INK) if enabled else theme.FAINT
        bold = style in LABEL_COLOURS
        width = min(self.button_width(label, icon, bold) - 20, box.width - 8)
        content = box.middle(width) if align == "centre" else box.inset(10, 0)
        if icon:
            canvas.icon(icon, content.take_left(16, 6).centre, colour)
        if label:
            canvas.text(label, content, colour, bold=bold)

    def button_width(self, label: str, icon: str = "", bold: bool = True) -> float:
        words = self.canvas.measure(label, bold=bold) if label else 0
        return 20 + words + (16 if icon else 0) + (6 if icon and label else 0)

    def entry(
        self,
        name: str,
        box: Box,
        text: str,
        enter: Callable[[str], object],
        *,
        hint: str = "",
        tip: str = "",
        refused: bool = False,
        focus: bool = False,
        submit: Action | None = None,
    ) -> None:
        """A line to type in. `enter` gets a changed text when typing ends; `submit` is Enter."""
        canvas, entry = self.canvas, TextEntry(name, box.inset(), text, enter, submit)
        if focus:
            self._text_input.begin(entry)
        canvas.fill(box, theme.WELL, 6)
        canvas.outline(box, theme.CRITICAL if refused else theme.LINE, 6)
        if line := self._text_input.offer(entry, refused=refused):
            if line.image is not None:
                canvas.surface.blit(line.image, line.rect, None, pygame.BLEND_PREMULTIPLIED)
            return self.region(name, box, is_entry=True, refused=refused, stop=True)
        shown = fitted(canvas, text, entry.inner) or hint
        canvas.text(shown, entry.inner, theme.INK if text else theme.FAINT)
        self.region(
            name, box, tip=tip, is_entry=True, press=lambda _: self._text_input.begin(entry)
        )

    def slider(
        self,
        name: str,
        box: Box,
        share: float,
        *,
        move: Callable[[float], object] = lambda share: None,
        drop: Callable[[float], object] = lambda share: None,
        reach: float = 0.0,
        step: float = 0.02,
        colour: str = theme.ACCENT,
        tip: str = "",
    ) -> Box:
        """It is tinted up to `reach`, and an arrow key moves it by `step`. Gives the track."""
        canvas, track = self.canvas, box.inset(KNOB / 2, 0).middle(height=4)

        def at_share(act: Callable[[float], object]) -> AtPoint:
            return lambda point: act(min(max((point[0] - track.x) / track.width, 0.0), 1.0))

        def nudge(keys: str) -> bool:
            if keys in SLIDER_STEPS:
                reached = min(max(share + SLIDER_STEPS[keys] * step, 0.0), 1.0)
                self.pointer.hide_tip()
                move(reached)
                drop(reached)
            return keys in SLIDER_STEPS

        filled = track.part(min(max(share, 0), 1))
        canvas.fill(track, theme.LINE, 2)
        canvas.fill(track.part(reach), theme.tint(colour, 0.4), 2)
        canvas.fill(filled, colour, 2)
        knob = (filled.right, track.centre[1])
        if self.pointer.is_over(name):
            canvas.dot(knob, KNOB + 6, theme.tint(colour, 0.2))
        canvas.dot(knob, KNOB, colour)
        canvas.dot(knob, KNOB - 4, theme.CARD)
        slide, release = at_share(move), at_share(drop)
        self.region(name, box, tip=tip, press=slide, drag=slide, release=release, keys=nudge)
        return track

    def switch(
        self, name: str, box: Box, label: str, on: bool, flip: Action, tip: str = ""
    ) -> None:
        self.region(name, box, tip=tip, press=lambda _: flip())
        rest = box.inset()
        track = rest.take_right(30, 6).middle(height=18)
        self.canvas.text(label, rest, theme.MUTED, 12, align="right")
        self.canvas.fill(track, theme.ACCENT if on else theme.tint(theme.FAINT, 0.7), 9)
        self.canvas.dot((track.right - 9 if on else track.x + 9, track.centre[1]), 14, theme.CARD)

    def radio(
        self, name: str, box: Box, chosen: bool, choose: Action, *, line: float = 24, tip: str = ""
    ) -> None:
        """One of several rows to choose from. Its mark stands beside its first `line`."""
        self.region(name, box, tip=tip, press=lambda _: choose(), chosen=chosen)
        if chosen or self.pointer.is_over(name):
            self.canvas.fill(box, theme.ACCENT_WASH if chosen else theme.WELL, 6)
        mark, colour = (box.x + 12, box.y + line / 2), theme.ACCENT if chosen else theme.FAINT
        self.canvas.dot(mark, 13, colour, ring=4 if chosen else 1.3)

    def reveal(self, name: str, row: int, most: float, least: float) -> None:
        """When another row is chosen, as by a key, scroll the list to within these offsets."""
        if self._revealed.get(name) != row:
            self._revealed[name] = row
            self.scrolled[name] = min(max(self.scrolled.get(name, 0.0), least), most)

    @contextmanager
    def scrolling(self, name: str, box: Box, height: float) -> Iterator[Box]:
        """Room of any height, seen through `box`. The bar stands just to the right of it."""
        hidden = max(0.0, height - box.height)
        offset = self.scrolled[name] = min(max(self.scrolled.get(name, 0.0), 0), hidden)

        def turn(notches: float) -> None:
            self.scrolled[name] = self.scrolled.get(name, 0.0) - notches * NOTCH

        def pull(point: Point) -> None:
            self.scrolled[name] = (point[1] - box.y) / box.height * height - box.height / 2

        self.region(name, box, wheel=turn, stop=hidden > 0)
        outer, self._viewport = self._viewport, Viewport(name, box.inset(), hidden)
        with self.canvas.within(box.inset(-4, 0)):
            yield Box(box.x, box.y - offset, box.width, height)
        self._viewport = outer
        if hidden:
            length = max(24, box.height**2 / height)
            top = box.y + (box.height - length) * offset / hidden
            self.canvas.fill(Box(box.right + 5, top, 4, length), theme.tint(theme.FAINT, 0.7), 2)
            bar = Box(box.right + 1, box.y, 12, box.height)
            self.region(f"{name} bar", bar, press=pull, drag=pull, wheel=turn, stop=False)


def _nothing() -> None:
    pass
