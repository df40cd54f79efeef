"""The bar at the top, which says what is open, and the one at the foot, which runs it."""

import math
from functools import lru_cache, partial
from typing import Any

import pygame

import assets
from ui import wording
from ui.commands import COMMANDS, FILE
from ui.kit import theme
from ui.kit.box import Box
from ui.scene import SPEEDS, Scene

MENU_WIDTH, MENU_ROW = 310, 32


def command_button(scene: Scene, name: str, box: Box, label: str, **looks: Any) -> None:
    command = COMMANDS[name]
    scene.widgets.button(name, box, label, partial(command.act, scene), tip=command.tip, **looks)


@lru_cache(maxsize=4)
def _logo(size: int) -> pygame.Surface:
    return pygame.transform.smoothscale(pygame.image.load(assets.FOLDER / "icon.png"), (size, size))


def top_bar(scene: Scene, bar: Box) -> None:
    canvas, widgets, scenario = scene.canvas, scene.widgets, scene.scenario
    canvas.fill(bar, theme.CARD)
    canvas.rule((0, bar.bottom - 1), (bar.right, bar.bottom - 1))
    row = bar.inset(theme.GAP + 2, 0).middle(height=theme.CONTROL)
    canvas.stamp(_logo(canvas.size(28)), row.take_left(28, 8).centre)
    canvas.text("Preywatch", row.take_left(92, 8), size=17, bold=True)
    place = row.take_left(min(widgets.button_width(scenario.name, "down"), 270), 14)
    command_button(scene, "scenarios", place, scenario.name, icon="down")

    command_button(scene, "help", row.take_right(theme.CONTROL, 4), "", icon="help", style="quiet")
    place = row.take_right(68, 4)
    menu = partial(scene.show, partial(_file_menu, place))
    widgets.button(
        "file", place, "File", menu, icon="folder", style="quiet", tip="Open, save and export"
    )
    style = "chosen" if scene.choices.parameters else "quiet"
    command_button(
        scene, "parameters", row.take_right(118, 14), "Parameters", icon="sliders", style=style
    )

    widgets.region(
        "description", row.inset(), tip=f"{scenario.description}\n{scenario.source}".strip()
    )
    height = min(canvas.height_of(scenario.description, row.width, 12), 34)
    canvas.paragraph(scenario.description, row.middle(height=height), theme.MUTED, 12)


def _file_menu(button: Box, scene: Scene) -> None:
    canvas, widgets = scene.canvas, scene.widgets
    widgets.region("outside", canvas.bounds, press=lambda _: scene.show(None), solid=True)
    box = Box(button.right - MENU_WIDTH, button.bottom + 6, MENU_WIDTH, len(FILE) * MENU_ROW + 12)
    widgets.region("menu", box)
    canvas.card(box, raised=True)

    def choose(name: str) -> None:
        scene.show(None)
        FILE[name].act(scene)

    for (name, command), row in zip(FILE.items(), box.inset(6).rows(len(FILE)), strict=True):
        widgets.button(name, row, command.label, partial(choose, name), style="quiet", align="left")
        canvas.text(command.keys, row.inset(10, 0), theme.MUTED, theme.SMALL, align="right")


def transport_bar(scene: Scene, bar: Box) -> None:
    canvas = scene.canvas
    canvas.fill(bar, theme.CARD)
    canvas.rule((0, bar.y), (bar.right, bar.y))
    row = bar.inset(theme.GAP, 0).middle(height=theme.CONTROL + 2)
    label, icon = ("Stop", "stop") if scene.running else ("Start", "start")
    style = "plain" if scene.snapshot.halt else "primary"
    command_button(scene, "start", row.take_left(100, 6), label, icon=icon, style=style)
    command_button(scene, "step", row.take_left(78, 6), "Step", icon="step")
    command_button(scene, "reset", row.take_left(84, 22), "Reset", icon="reset")
    _speed(scene, row.take_left(196, 10))
    _seed(scene, row.take_right(164, 22))
    _timeline(scene, row)


def _speed(scene: Scene, box: Box) -> None:
    canvas, notch, last = scene.canvas, scene.choices.speed, len(SPEEDS) - 1
    canvas.text("Speed", box.take_left(42), theme.MUTED, 12)
    speed = "Max" if SPEEDS[notch] == math.inf else f"{SPEEDS[notch]:g}×"
    canvas.text(speed, box.take_right(40, 4), size=12, bold=True)
    tip = "At the far right, as fast as possible  (+ and -)"
    scene.widgets.slider(
        "speed", box, notch / last, move=lambda share: scene.set_speed(round(share * last)), tip=tip
    )


def _timeline(scene: Scene, box: Box) -> None:
    canvas, snapshot, scenario = scene.canvas, scene.snapshot, scene.scenario
    clock = wording.moment(scenario, snapshot.time, snapshot.horizon)
    canvas.text(clock, box.take_left(104, 2), size=14, bold=True)
    end = max(snapshot.latest, scenario.run.until, 1e-9)

    def rewind(share: float) -> None:
        if scene.caught_up:  # or a fast drag would queue up copies of a large world
            scene.driver.rewind(share * end)

    track = scene.widgets.slider(
        "timeline", box, snapshot.time / end, move=rewind,
        drop=lambda share: scene.driver.rewind(share * end), reach=snapshot.latest / end,
        tip="Drag back to rewind, and try another decision  (Left)",
    )  # fmt: skip
    places = {round(mark.time / end * track.width / 3): mark.tone for mark in snapshot.marks}
    for place, tone in places.items():
        canvas.dot((track.x + 3 * place, track.y - 9), 5, theme.TONES[tone])


def _seed(scene: Scene, box: Box) -> None:
    canvas, seed, refusals = scene.canvas, scene.snapshot.seed, scene.focus.refusals

    def enter(text: str) -> None:
        refusals.pop("run.seed", None)
        scene.driver.reseed(text)

    command_button(scene, "new seed", box.take_right(box.height, 6), "", icon="dice")
    canvas.text("Seed", box.take_left(36), theme.MUTED, 12)
    tip = "The same seed gives the same run. Type one and press Enter."
    scene.widgets.field(
        "seed",
        box,
        "" if seed is None else str(seed),
        enter,
        tip=tip,
        refused="run.seed" in refusals,
    )
