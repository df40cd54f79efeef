"""The decision at a halt. It takes the lower chart's place, and leaves the world in view."""

from functools import partial

from ui.commands import command_button
from ui.kit import theme
from ui.kit.box import Box
from ui.model.messages import Halt
from ui.panels.options import options_table
from ui.scene import Scene

FIRST_SHARE, ROOMY, MOST_CAUSE = 0.5, 340, 54


def halt_panel(halt: Halt, scene: Scene, box: Box) -> None:
    canvas, size = scene.canvas, theme.BODY if box.height > ROOMY else 12
    scene.widgets.region("halt", box)
    room = canvas.card(box, border=theme.CRITICAL)
    _heading(scene, room.take_top(24, 3), halt)
    needed = canvas.height_of(halt.cause, room.width, size)
    cause = room.take_top(min(needed, MOST_CAUSE), 4)
    scene.widgets.region("cause", cause.inset(), tip=halt.cause if needed > MOST_CAUSE else "")
    canvas.paragraph(halt.cause, cause, size=size)
    _buttons(scene, room.take_bottom(theme.CONTROL, 6), halt)
    options_table(scene, room, halt)


def _heading(scene: Scene, row: Box, halt: Halt) -> None:
    hide, tip = partial(setattr, scene.focus, "deciding", False), "See the chart beneath  (Tab)"
    scene.widgets.button("hide halt", row.take_right(52, 6), "Hide", hide, style="quiet", tip=tip)
    scene.canvas.icon("critical", row.take_left(18, 7).centre, theme.CRITICAL, 18)
    title = f"Halted: {scene.scenario.plural(halt.species)} in danger"
    scene.canvas.text(title, row, theme.CRITICAL, 16, bold=True)


def _buttons(scene: Scene, row: Box, halt: Halt) -> None:
    widgets, pick = scene.widgets, scene.pick
    labels = ("Apply and continue", "My own cull", "Continue without", "Reset")
    widths = [widgets.button_width(label, bold=label == labels[0]) for label in labels]
    stretch = (row.width - 18) / sum(widths)
    apply, own, without, reset = (row.take_left(stretch * width, 6) for width in widths)
    command_button(scene, "apply", apply, labels[0], style="primary", enabled=pick is not None)
    widgets.button(
        "other cull", own, labels[1], partial(scene.choose, FIRST_SHARE),
        tip="Forecast a cull of any share of the predators",
        enabled=bool(halt.predators) and not isinstance(pick, float),
    )  # fmt: skip
    tip = "Go on, and do nothing  (Space)"
    widgets.button("continue", without, labels[2], scene.start_or_stop, tip=tip)
    tip = "Start this run again  (R)"
    widgets.button("halt reset", reset, labels[3], scene.driver.reset, tip=tip)
