"""The bar at the foot, which runs the simulation: its buttons, speed, timeline and seed."""

import math
from functools import partial

from ui import wording
from ui.commands import COMMANDS, command_button
from ui.kit import theme
from ui.kit.box import Box
from ui.scene import SPEEDS, Scene


def playback_bar(scene: Scene, bar: Box) -> None:
    canvas = scene.canvas
    canvas.fill(bar, theme.CARD)
    canvas.rule((0, bar.y), (bar.right, bar.y))
    row = bar.inset(theme.GAP, 0).middle(height=theme.CONTROL + 2)
    label, icon = ("Stop", "stop") if scene.running else ("Start", "start")
    style = "plain" if scene.snapshot.halt else "primary"
    command_button(scene, "start", row.take_left(100, 6), label, icon=icon, style=style)
    command_button(scene, "step", row.take_left(78, 6), "Step", icon="step")
    command_button(scene, "reset", row.take_left(84, 22), "Reset", icon="reset")
    _speed(scene, row.take_left(min(196, 0.23 * row.width), 10))
    _undo_and_redo(scene, row.take_right(112, 10))
    if scene.choices.detailed:
        _seed(scene, row.take_right(150, 12))
    _timeline(scene, row)


def _undo_and_redo(scene: Scene, box: Box) -> None:
    edits = scene.snapshot.edits
    places = {"redo": box.take_right(box.height, 2), "undo": box}
    for name, edit, label in (("undo", edits.undo, "Undo"), ("redo", edits.redo, "")):
        command = COMMANDS[name]
        tip = f"{command.label} {edit}  ({command.keys})" if edit else f"Nothing to {name}"
        scene.widgets.button(
            name, places[name], label, partial(command.act, scene),
            icon=name, style="quiet", tip=tip, enabled=bool(edit),
        )  # fmt: skip


def _speed(scene: Scene, box: Box) -> None:
    canvas, notch, last = scene.canvas, scene.choices.speed, len(SPEEDS) - 1
    canvas.text("Speed", box.take_left(42), theme.MUTED, 12)
    speed = "Max" if SPEEDS[notch] == math.inf else f"{SPEEDS[notch]:g}×"
    canvas.text(speed, box.take_right(40, 4), size=12, bold=True)
    tip = "At the far right, as fast as possible  (+ and -)"
    scene.widgets.slider(
        "speed", box, notch / last, move=lambda share: scene.set_speed(round(share * last)),
        step=1 / last, tip=tip,
    )  # fmt: skip


def _timeline(scene: Scene, box: Box) -> None:
    canvas, snapshot, scenario = scene.canvas, scene.snapshot, scene.scenario
    clock = wording.moment(scenario, snapshot.time, snapshot.horizon)
    canvas.text(clock, box.take_left(104, 2), size=14, bold=True)
    if box.width > 200:
        canvas.text("Rewind", box.take_left(50), theme.MUTED, 12)
    end = max(snapshot.latest, scenario.run.until, 1e-9)

    def rewind(share: float) -> None:
        if scene.caught_up:  # or a fast drag would queue up copies of a large world
            scene.driver.rewind(share * end)

    track = scene.widgets.slider(
        "timeline", box, snapshot.time / end, move=rewind,
        drop=lambda share: scene.driver.rewind(share * end), reach=snapshot.latest / end,
        tip="To try another decision, drag back or click on the chart  (Left, Shift Left)",
    )  # fmt: skip
    places = {round(mark.time / end * track.width / 3): mark.tone for mark in scene.marks}
    for place, tone in places.items():
        canvas.dot((track.x + 3 * place, track.y - 9), 5, theme.TONES[tone])


def _seed(scene: Scene, box: Box) -> None:
    canvas, seed, refusals = scene.canvas, scene.snapshot.seed, scene.focus.refusals

    def enter(text: str) -> None:
        refusals.pop("run.seed", None)
        scene.driver.reseed(text)

    command_button(scene, "new seed", box.take_right(box.height, 6), "", icon="random")
    canvas.text("Seed", box.take_left(36), theme.MUTED, 12)
    tip = "The same seed gives the same run. Type one and press Enter."
    text = "" if seed is None else str(seed)
    scene.widgets.entry("seed", box, text, enter, tip=tip, refused="run.seed" in refusals)
