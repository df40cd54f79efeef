"""What the user can do by name. Buttons, menus, keys and the help page all read this one list."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import pygame

from ui.builder.page import open_builder
from ui.dialogs import files
from ui.dialogs.help_page import help_page
from ui.dialogs.presets import ask_for_preset
from ui.dialogs.unsaved import ask_before_next_step, ask_to_quit
from ui.kit.box import Box
from ui.kit.keyboard import is_control_held, name_of
from ui.opening import ask_to_open
from ui.scene import Scene
from ui.teaching import next_step

ZOOMS = (0.75, 0.875, 1.0, 1.125, 1.25, 1.5, 1.75, 2.0)
KEY_NAMES = {"=": "+", "?": "f1", "/": "f1", "h": "f1"}


class Command(NamedTuple):
    label: str
    keys: str
    act: Callable[[Scene], object]

    @property
    def tip(self) -> str:
        return f"{self.label}  ({self.keys})"


def _flip(choice: str) -> Callable[[Scene], None]:
    return lambda scene: setattr(scene.choices, choice, not getattr(scene.choices, choice))


def _in_detail(choice: str) -> Callable[[Scene], None]:
    """An action that toggles an option.

    The simple view lacks it, so there it opens the detailed view with the option on.
    """

    def act(scene: Scene) -> None:
        if not scene.choices.detailed:
            scene.switch_view()
            setattr(scene.choices, choice, False)
        _flip(choice)(scene)

    return act


def _flip_monitor(scene: Scene) -> None:
    scene.driver.set_watching(not scene.snapshot.watching)


def _next_tab(scene: Scene) -> None:
    """A halt's panel lies over the first."""
    tabs, focus = scene.tabs, scene.focus
    if not scene.choices.detailed:
        scene.switch_view()
        focus.deciding = False
    elif scene.snapshot.halt and focus.deciding:
        focus.deciding = False
    else:
        scene.choices.tab = tabs[(tabs.index(scene.tab) + 1) % len(tabs)]
        focus.deciding = scene.choices.tab == tabs[0]


def _zoom(notches: int) -> Callable[[Scene], None]:
    def act(scene: Scene) -> None:
        notch = ZOOMS.index(scene.choices.zoom) + notches
        scene.choices.zoom = ZOOMS[min(max(notch, 0), len(ZOOMS) - 1)]

    return act


def _confirm(scene: Scene) -> None:
    if scene.pick is not None and not scene.focus.deciding:
        scene.focus.deciding = True  # nothing is carried out unseen
    elif scene.pick is not None:
        scene.driver.apply(scene.pick)
    elif (progress := scene.lesson) and progress.found is None:
        scene.start_or_stop()
    elif progress and progress.is_last:
        scene.leave_lesson()
        scene.notices.clear()
        _pick_scenario(scene)
    elif progress:
        ask_before_next_step(scene, partial(next_step, scene, progress))


def _pick_scenario(scene: Scene) -> None:
    ask_for_preset(scene, {"Build a web": open_builder, "Open a file…": ask_to_open})


def _next_choice(by: int) -> Callable[[Scene], None]:
    def act(scene: Scene) -> None:
        if options := scene.options:
            place = options.index(scene.pick) + by if scene.pick in options else 0
            scene.choose(options[place % len(options)])
        elif progress := scene.lesson:
            progress.predict(0 if progress.prediction is None else progress.prediction + by)

    return act


def _help(scene: Scene) -> None:
    groups = {"Run": RUN, "View": VIEW, "Edit and save": EDIT | FILE}
    keys = {title: {c.keys: c.label for c in group.values()} for title, group in groups.items()}
    scene.show(partial(help_page, keys))


def _back_out(scene: Scene) -> None:
    scene.focus.followed, scene.focus.pick, scene.choices.tool = None, None, "follow"


def _when_let_go(act: Callable[[Scene], object]) -> Callable[[Scene], object]:
    """An action that is ignored in the middle of a stroke or a drag."""
    return lambda scene: None if (held := scene.widgets.pointer.held) and held.drag else act(scene)


def _screenshot(scene: Scene) -> None:
    scene.recorder.ask_for_screenshot(scene.choices.folder / "preywatch.png")


def _record(scene: Scene) -> None:
    scene.recorder.start_or_stop(scene.choices.folder / "preywatch.gif")


RUN = {
    "start": Command("Start or stop", "Space", Scene.start_or_stop),
    "step": Command("Take one step", "Right", lambda s: s.driver.step()),
    "back": Command("Rewind a little", "Left", lambda s: s.driver.rewind()),
    "far back": Command("Rewind a long way", "Shift Left", lambda s: s.driver.leap(-1)),
    "far forward": Command("Forward again", "Shift Right", lambda s: s.driver.leap(1)),
    "to start": Command("Rewind to the start", "Home", lambda s: s.driver.rewind(0.0)),
    "reset": Command("Reset, with the same seed", "R", lambda s: s.driver.reset()),
    "new seed": Command("Reset, with a new seed", "N", lambda s: s.driver.reseed()),
    "faster": Command("Faster", "+", lambda s: s.set_speed(s.choices.speed + 1)),
    "slower": Command("Slower", "-", lambda s: s.set_speed(s.choices.speed - 1)),
    "monitor": Command("Monitor on or off", "M", _flip_monitor),
    "apply": Command("Carry out your choice", "Enter", _confirm),
    "next choice": Command("Next choice", "Down", _next_choice(1)),
    "last choice": Command("Previous choice", "Up", _next_choice(-1)),
    "restart equations": Command(
        "Restart the equations from here", "E", lambda s: s.driver.restart_equations()
    ),
}
VIEW = {
    "scenarios": Command("Choose a scenario or a lesson", "S", _pick_scenario),
    "build": Command("Build a web", "B", open_builder),
    "detail": Command("Simple or detailed view", "D", Scene.switch_view),
    "parameters": Command("Show or hide the parameters", "P", _in_detail("parameters")),
    "log scale": Command("Logarithmic scale", "L", _flip("log_scale")),
    "classic": Command("Classic or corrected equations", "C", _in_detail("classic")),
    "next tab": Command("Next chart", "T", _next_tab),
    "fit": Command("See the whole world", "0", lambda s: s.focus.camera.fit()),
    "back out": Command("Close, or stop following", "Escape", _back_out),
    "larger": Command("Larger interface", "Ctrl +", _zoom(1)),
    "smaller": Command("Smaller interface", "Ctrl -", _zoom(-1)),
    "help": Command("Help", "F1", _help),
}
EDIT = {
    "undo": Command("Undo", "Ctrl Z", _when_let_go(lambda s: s.driver.undo())),
    "redo": Command("Redo", "Ctrl Y", _when_let_go(lambda s: s.driver.redo())),
}
FILE = {
    "open": Command("Open a scenario, run or counts…", "Ctrl O", ask_to_open),
    "save scenario": Command("Save the scenario…", "Ctrl S", files.ask_to_save_scenario),
    "save run": Command("Save the run, to resume…", "Ctrl R", files.ask_to_save_run),
    "export": Command("Export table, figure and replay…", "Ctrl E", files.ask_to_export),
    "screenshot": Command("Take a screenshot", "F12", _screenshot),
    "record": Command("Record a GIF, or finish it", "G", _record),
    "quit": Command("Quit", "Ctrl Q", ask_to_quit),
}
COMMANDS = RUN | VIEW | EDIT | FILE
BY_KEYS = {command.keys.lower(): command for command in COMMANDS.values()}
BY_KEYS["ctrl shift z"] = EDIT["redo"]
OVER_DIALOGS = (FILE["quit"], FILE["screenshot"], VIEW["larger"], VIEW["smaller"])
ON_PAGES = (*OVER_DIALOGS, FILE["open"], FILE["record"])


def command_button(scene: Scene, name: str, box: Box, label: str, **looks: Any) -> None:
    command = COMMANDS[name]
    scene.widgets.button(name, box, label, partial(command.act, scene), tip=command.tip, **looks)


def command_switch(scene: Scene, name: str, box: Box, label: str, on: bool) -> None:
    command = COMMANDS[name]
    scene.widgets.switch(name, box, label, on, partial(command.act, scene), command.tip)


def press_key(scene: Scene, event: pygame.Event) -> None:
    # The letter typed comes first, since + and the digits need Shift on some keyboards.
    typed = event.unicode.lower() if event.unicode.isprintable() else ""
    control, exact = "ctrl " if is_control_held(event) else "", name_of(event)
    names = (typed, exact.removeprefix("ctrl ").removeprefix("shift "))
    pressed = [control + KEY_NAMES.get(name, name) for name in names if name]
    if "shift " in exact:
        pressed.insert(0, exact)
    command = next(filter(None, map(BY_KEYS.get, pressed)), None)
    if scene.dialog:
        if command in (VIEW["back out"], VIEW["help"]):
            scene.show(None)
        elif command and command in OVER_DIALOGS:
            command.act(scene)
    elif page := scene.page:
        if not any(page.press(scene, keys) for keys in pressed) and command and command in ON_PAGES:
            command.act(scene)
    elif command:
        command.act(scene)
