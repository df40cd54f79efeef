"""The window itself: it opens, takes events, and draws a frame when there is reason to."""

import locale
import os
import sys
import time
from pathlib import Path

import pygame

import assets
from ui import commands
from ui.kit import lettering
from ui.kit.canvas import Canvas
from ui.kit.widgets import Widgets
from ui.layout import Layout
from ui.model.link import Link
from ui.scene import Scene
from world.scenario import Scenario

SMALLEST, USUAL = (1024, 640), (1440, 900)
FRAMES_A_SECOND = 60
NAP_SECONDS = 0.03  # between looks at the keyboard and mouse while nothing moves
AFTER_INPUT_SECONDS = 0.7  # long enough for a tooltip to come
CARET_SECONDS = 0.1
ALTERING = (pygame.KEYDOWN, pygame.MOUSEBUTTONUP, pygame.WINDOWEXPOSED, pygame.WINDOWSIZECHANGED)
NO_DISPLAY = (
    "There is no display, so the window cannot open. "
    "`preywatch run` does the same work in the terminal."
)


class Window:
    def __init__(self, scenario: Scenario, link: Link, size: tuple[int, int] | None = None) -> None:
        self._window = pygame.Window("Preywatch", size or _size_for_desktop(), resizable=True)
        self._window.minimum_size = SMALLEST
        self._window.set_icon(pygame.image.load(assets.FOLDER / "icon.png"))
        self.scene = Scene(scenario, link, Widgets(self._canvas(1.0)))
        self._layout, self._clock = Layout(), pygame.Clock()
        self._drawn = 0.0

    @property
    def surface(self) -> pygame.Surface:
        return self._window.get_surface()

    def resize(self, size: tuple[int, int]) -> None:
        self._window.size = size

    def run(self) -> None:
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
        news, now = scene.listen(), time.monotonic()
        ticking = scene.widgets.typing or scene.recorder.recording or not scene.ready
        if news or now < scene.moving_until or (ticking and now - self._drawn > CARET_SECONDS):
            self.draw()
            return True
        return False

    def draw(self) -> None:
        scene, now = self.scene, time.monotonic()
        with scene.widgets.frame(self._canvas(scene.choices.zoom), min(now - self._drawn, 0.1)):
            self._layout.draw(scene)
        self._drawn = now
        scene.look()
        if (title := _title(scene)) != self._window.title:
            self._retitle(title)
        self._window.flip()

    def close(self) -> None:
        self._window.destroy()
        self.scene.recorder.close()

    def _retitle(self, title: str) -> None:
        """On X11 SDL labels a title with the locale's encoding, which some tools cannot read."""
        usual = locale.setlocale(locale.LC_CTYPE)
        if title.isascii() and pygame.display.get_driver() == "x11":
            locale.setlocale(locale.LC_CTYPE, "C")
        self._window.title = title
        locale.setlocale(locale.LC_CTYPE, usual)

    def _canvas(self, zoom: float) -> Canvas:
        """The scale grows with the window, but never leaves less room than the smallest has."""
        surface = self.surface
        suited = max(1.0, int(4 * min(surface.width / USUAL[0], surface.height / USUAL[1])) / 4)
        most = int(8 * min(surface.width / SMALLEST[0], surface.height / SMALLEST[1])) / 8
        return Canvas(surface, max(0.5, min(suited * zoom, most)))

    def _handle(self, event: pygame.Event) -> None:
        scene = self.scene
        if event.type >= pygame.USEREVENT:
            return  # pygame_gui's echoes of what has been dealt with
        scene.keep_moving(AFTER_INPUT_SECONDS)
        scene.changes += event.type in ALTERING
        if event.type in (pygame.QUIT, pygame.WINDOWCLOSE):
            scene.quitting = True
        elif event.type == pygame.DROPFILE:
            scene.show(None)
            scene.driver.open(Path(event.file))
        elif not scene.widgets.handle(event) and event.type == pygame.KEYDOWN:
            commands.press_key(scene, event)


def start_pygame() -> None:
    """Only the display and fonts: there is no sound, so no sound card is looked for."""
    chosen = os.environ.get("SDL_VIDEODRIVER")
    desktop = os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")
    if sys.platform.startswith("linux") and not (chosen or desktop):
        raise OSError(NO_DISPLAY)
    os.environ.setdefault("SDL_MOUSE_FOCUS_CLICKTHROUGH", "1")
    os.environ.setdefault("SDL_WINDOWS_DPI_AWARENESS", "permonitorv2")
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
    lettering.forget()
    pygame.quit()


def _size_for_desktop() -> tuple[int, int]:
    width, height = pygame.display.get_desktop_sizes()[0]
    scale = min(0.94 * width / USUAL[0], 0.86 * height / USUAL[1])
    return max(SMALLEST[0], round(USUAL[0] * scale)), max(SMALLEST[1], round(USUAL[1] * scale))


def _title(scene: Scene) -> str:
    state = "halted" if scene.snapshot.halt else "running" if scene.snapshot.running else "stopped"
    if not scene.ready:
        state = "compiling" if scene.compiling else "starting"
    return f"{lettering.printable(scene.scenario.name)} ({state}) - Preywatch"
