"""The window itself: it opens, takes events, and draws a frame when there is reason to."""

import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import pygame

from ui import commands
from ui.dialogs.unsaved import ask_to_quit
from ui.display import Display, Size
from ui.kit import fonts
from ui.kit.keyboard import HeldKeys, latin_key, repeat_held_keys
from ui.kit.pointer import MOUSE
from ui.kit.widgets import Widgets
from ui.layout import Layout
from ui.model.link import Link
from ui.opening import open_file
from ui.scene import Scene
from ui.wording import visible
from world.scenario import Scenario

FRAMES_A_SECOND = 60
NAP_SECONDS = 0.03  # between looks at the keyboard and mouse while nothing moves
AFTER_INPUT_SECONDS = 0.7  # long enough for a tooltip to come
CARET_SECONDS = 0.1
LONGEST_TITLE = 200
ALTERING = (pygame.KEYDOWN, pygame.MOUSEBUTTONUP, pygame.WINDOWEXPOSED, pygame.WINDOWSIZECHANGED,
            pygame.DROPFILE)  # fmt: skip
REPEATING = (pygame.K_LEFT, pygame.K_RIGHT, pygame.K_UP, pygame.K_DOWN, pygame.K_TAB,
             pygame.K_PAGEUP, pygame.K_PAGEDOWN)  # fmt: skip
NO_DISPLAY = (
    "There is no display, so the window cannot open. "
    "`preywatch run` does the same work in the terminal."
)


class Window:
    def __init__(self, scenario: Scenario, link: Link, size: Size | None = None) -> None:
        self.display = Display(size)
        self.scene = Scene(scenario, link, Widgets(self.display.canvas(zoom=1)))
        self._layout, self._clock = Layout(), pygame.Clock()
        self._drawn, self._held_keys = 0.0, HeldKeys()
        self._changes_drawn = 0
        repeat_held_keys()

    @property
    def surface(self) -> pygame.Surface:
        return self.display.window.get_surface()

    def run(self) -> None:
        with _on_sigterm(lambda: setattr(self.scene, "quitting", True)):
            while not self.scene.quitting:
                self.turn_and_rest()

    def turn_and_rest(self) -> None:
        if self.turn():
            self._clock.tick(FRAMES_A_SECOND)
        else:
            self.scene.link.arrived.wait(NAP_SECONDS)

    def turn(self) -> bool:
        """Take in events and news, and draw if need be. Gives whether a frame was drawn."""
        scene = self.scene
        for event in pygame.event.get():
            self._handle(event)
        if scene.link.broken and not scene.quitting:
            raise OSError("The simulation stopped unexpectedly. It may have run out of memory.")
        news, now = scene.take_messages(), time.monotonic()
        ticking = scene.widgets.typing or scene.recorder.recording or not scene.ready
        if news or now < scene.moving_until or (ticking and now - self._drawn > CARET_SECONDS):
            self.draw()
            return True
        return False

    def draw(self) -> None:
        scene, now = self.scene, time.monotonic()
        canvas = self.display.canvas(scene.choices.zoom)
        with scene.widgets.frame(canvas, min(now - self._drawn, 0.1)):
            self._layout.draw(scene)
        self._drawn, self._changes_drawn = now, scene.changes
        scene.report_showing()
        self.display.set_title(_title(scene))
        self.display.window.flip()

    def close(self) -> None:
        self.display.window.destroy()
        self.scene.recorder.close()

    def _handle(self, event: pygame.Event) -> None:
        scene = self.scene
        if event.type >= pygame.USEREVENT:
            return  # pygame_gui's echoes of what has been dealt with
        if self._held_keys.is_repeat(event) and not self._may_repeat(event):
            return
        if event.type == pygame.KEYDOWN and self._changes_drawn != scene.changes:
            self.draw()  # the key before may have opened a box or a dialog, which this one is for
        scene.keep_moving(AFTER_INPUT_SECONDS)
        scene.changes += event.type in ALTERING
        if event.type in MOUSE:
            event.pos = self.display.to_pixels(event.pos)
        elif event.type == pygame.KEYDOWN:
            event.key = latin_key(event)
        if event.type in (pygame.QUIT, pygame.WINDOWCLOSE):
            ask_to_quit(scene)
        elif event.type == pygame.DROPFILE:
            open_file(scene, Path(event.file))
        elif not scene.widgets.handle(event) and event.type == pygame.KEYDOWN:
            commands.press_key(scene, event)
        while scene.widgets.focus.search:
            scene.changes += 1
            self.draw()

    def _may_repeat(self, event: pygame.Event) -> bool:
        """A held Enter must not go on to what comes up next, nor a held arrow build a backlog."""
        if self._changes_drawn != self.scene.changes:
            return False
        if self.scene.widgets.typing:
            return event.key in (*REPEATING, pygame.K_BACKSPACE, pygame.K_DELETE)
        return event.key in REPEATING and self.scene.caught_up


@contextmanager
def _on_sigterm(act: Callable[[], None]) -> Iterator[None]:
    """SDL would pass it on as the close button, which may ask a question that nobody answers."""
    if threading.current_thread() is not threading.main_thread():
        yield  # only that thread may handle signals
        return
    before = signal.signal(signal.SIGTERM, lambda *_: act())
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, before)


def start_pygame() -> None:
    """Only the display and fonts: there is no sound, so no sound card is looked for."""
    chosen = os.environ.get("SDL_VIDEODRIVER")
    desktop = os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")
    if sys.platform.startswith("linux") and not (chosen or desktop):
        raise OSError(NO_DISPLAY)
    os.environ.setdefault("SDL_MOUSE_FOCUS_CLICKTHROUGH", "1")
    os.environ.setdefault("SDL_WINDOWS_DPI_SCALING", "1")  # points and pixels, as on macOS
    try:
        pygame.display.init()
    except pygame.error:
        raise OSError(NO_DISPLAY) from None
    if pygame.display.get_driver() in ("offscreen", "dummy") and not chosen:
        raise OSError(NO_DISPLAY)
    if pygame.display.get_driver() == "x11":  # frames are drawn by the CPU; OpenGL adds a copy
        os.environ.setdefault("SDL_FRAMEBUFFER_ACCELERATION", "0")
    pygame.font.init()


def quit_pygame() -> None:
    fonts.forget()
    pygame.quit()


def _title(scene: Scene) -> str:
    for topic, page in scene.pages.items():
        if page is scene.page:
            return f"{topic.capitalize()} - Preywatch"
    state = "halted" if scene.snapshot.halt else "running" if scene.snapshot.running else "stopped"
    if not scene.ready:
        state = "compiling" if scene.compiling else "starting"
    return f"{visible(scene.scenario.name)[:LONGEST_TITLE]} ({state}) - Preywatch"
