"""Controls. A panel asks for each one anew in every frame, with the value that it should show."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, Literal, NamedTuple

import pygame
from pygame_gui.core import ObjectID
from pygame_gui.elements import UIButton

from ui.kit import theme
from ui.kit.box import Box, Point
from ui.kit.canvas import Align, Canvas
from ui.kit.elements import Elements
from ui.kit.entry import EntryLine
from ui.kit.pointer import AtPoint, Pointer, Region

Style = Literal["plain", "primary", "quiet", "chosen"]
Action = Callable[[], object]
LABEL_COLOURS = {"primary": theme.CARD, "chosen": theme.ACCENT}
KNOB, NOTCH = 14, 48
KEYBOARD = (pygame.KEYDOWN, pygame.KEYUP, pygame.TEXTINPUT)


class Typing(NamedTuple):
    """The entry that has the keyboard."""

    name: str
    line: EntryLine
    before: str
    enter: Callable[[str], object]
    submit: Action | None


class Widgets:
    def __init__(self, canvas: Canvas) -> None:
        self.canvas, self.pointer = canvas, Pointer()
        self.typing: Typing | None = None
        self.scrolled: dict[str, float] = {}
        self._revealed: dict[str, int] = {}
        self._elements = Elements(self.pointer, canvas.scale)
        self.regions: list[Region] = []

    @contextmanager
    def frame(self, canvas: Canvas, seconds: float) -> Iterator[None]:
        self.canvas, self.regions = canvas, []
        if canvas.scale != self._elements.scale:
            self._elements = Elements(self.pointer, canvas.scale)
        self._elements.update(seconds)
        yield
        self.pointer.regions = self.regions
        if self.typing and all(region.name != self.typing.name for region in self.regions):
            self.stop_typing(keep=True)
        shown = [region.element for region in self.regions]
        self._elements.keep_only([*shown, self.typing.line if self.typing else None])

    def handle(self, event: pygame.Event) -> bool:
        """Gives whether an entry took the event, which is then no shortcut."""
        if self.typing and event.type in KEYBOARD:
            key = event.key if event.type == pygame.KEYDOWN else None
            if key in (pygame.K_RETURN, pygame.K_KP_ENTER, pygame.K_TAB, pygame.K_ESCAPE):
                submit = self.typing.submit
                self.stop_typing(keep=key != pygame.K_ESCAPE)
                if submit and key == pygame.K_ESCAPE:
                    return False  # it closes the dialog too
                if submit and key != pygame.K_TAB:
                    submit()
            else:
                self.typing.line.process_event(event)
            return True
        pressed = event.type == pygame.MOUSEBUTTONDOWN
        if self.typing and pressed and not self.typing.line.rect.collidepoint(event.pos):
            self.stop_typing(keep=True)
        self.pointer.handle(event, self.canvas.scale)
        return False

    def region(self, name: str, box: Box, **handlers: Any) -> None:
        self.regions.append(Region(name, box.overlap(self.canvas.clip), **handlers))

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
    ) -> None:
        canvas, rect = self.canvas, self.canvas.pixels(box)

        def make() -> UIButton:
            kind = ObjectID(object_id=None, class_id=f"@{style}")
            return UIButton(rect, "", self._elements, object_id=kind, command=self._click)

        element = self._elements.place((name, style), rect, make)
        if enabled != element.is_enabled:
            element.enable() if enabled else element.disable()
            element.on_fresh_drawable_shape_ready()  # now, since this may be the panel's last frame
        self._show(element)
        self.region(name, box, tip=tip, element=element, click=action)
        # The label is drawn here, since pygame_gui would look users' text up as a translation.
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

    def _click(self) -> None:
        if self.pointer.held and self.pointer.held.click:
            self.pointer.held.click()

    def _show(self, element: UIButton | EntryLine) -> None:
        if element.image is not None:
            self.canvas.surface.blit(element.image, element.rect, None, pygame.BLEND_PREMULTIPLIED)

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
        canvas, inner = self.canvas, box.inset(8, 2)
        typing = self.typing if self.typing and self.typing.name == name else None
        canvas.fill(box, theme.WELL, 6)
        border = theme.ACCENT if typing else theme.CRITICAL if refused else theme.LINE
        canvas.outline(box, border, 6)

        def line() -> EntryLine:
            rect = canvas.pixels(inner)
            return self._elements.place(name, rect, lambda: EntryLine(rect, self._elements))

        def begin(_: Point) -> None:
            line().begin(text)
            self.typing = Typing(name, line(), line().get_text(), enter, submit)

        if typing:
            if line() is not typing.line:  # the window has changed its size or its screen
                line().begin(typing.line.get_text())
                line().select_range = [0, 0]
                typing = self.typing = typing._replace(line=line())
            self._show(typing.line)
            self.region(name, box, element=typing.line)
            return
        canvas.text(self._fitted(text, inner) or hint, inner, theme.INK if text else theme.FAINT)
        self.region(name, box, tip=tip, press=begin)
        if focus:
            begin(box.centre)

    def _fitted(self, text: str, box: Box) -> str:
        """A long decimal is rounded to fit, since cutting it short could hide its exponent."""
        if not re.fullmatch(r"\d+\.\d+(e[-+]\d+)?", text):
            return text
        forms = (text, *(f"{float(text):.{digits}g}" for digits in (5, 4, 3, 2)))
        return next((form for form in forms if self.canvas.measure(form) <= box.width), text)

    def stop_typing(self, *, keep: bool) -> None:
        typing, self.typing = self.typing, None
        self._elements.set_focus_set(None)
        if typing and keep and typing.line.get_text() != typing.before:
            typing.enter(typing.line.get_text())

    def slider(
        self,
        name: str,
        box: Box,
        share: float,
        *,
        move: Callable[[float], object] = lambda share: None,
        drop: Callable[[float], object] = lambda share: None,
        reach: float = 0.0,
        colour: str = theme.ACCENT,
        tip: str = "",
    ) -> Box:
        """Ours, since pygame_gui's ignores a press on its track. It is tinted up to `reach`.

        Gives the track.
        """
        canvas, track = self.canvas, box.inset(KNOB / 2, 0).middle(height=4)

        def at_share(act: Callable[[float], object]) -> AtPoint:
            return lambda point: act(min(max((point[0] - track.x) / track.width, 0.0), 1.0))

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
        self.region(name, box, tip=tip, press=slide, drag=slide, release=release)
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
        self.region(name, box, tip=tip, press=lambda _: choose())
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

        self.region(name, box, wheel=turn)
        with self.canvas.within(box.inset(-4, 0)):
            yield Box(box.x, box.y - offset, box.width, height)
        if hidden:
            length = max(24, box.height**2 / height)
            top = box.y + (box.height - length) * offset / hidden
            self.canvas.fill(Box(box.right + 5, top, 4, length), theme.tint(theme.FAINT, 0.7), 2)
            bar = Box(box.right + 1, box.y, 12, box.height)
            self.region(f"{name} bar", bar, press=pull, drag=pull, wheel=turn)
