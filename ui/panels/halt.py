"""The decision at a halt, in sentences. It leaves the world and the chart in view."""

from functools import partial

from ui.commands import command_button
from ui.kit import fonts, theme
from ui.kit.box import Box
from ui.model.messages import Halt
from ui.panels.options import options_list
from ui.scene import Scene

FIRST_SHARE, HEADLINE, LEADING, MOST_LINES = 0.5, 15, 21, 3


def halt_panel(halt: Halt, scene: Scene, box: Box) -> None:
    scene.widgets.region("halt", box)
    room = scene.canvas.card(box, border=theme.CRITICAL)
    _headline(scene, room, halt)
    _buttons(scene, room.take_bottom(theme.CONTROL, 6), halt)
    options_list(scene, room, halt)


def _headline(scene: Scene, room: Box, halt: Halt) -> None:
    """The danger, what to do and what would come of it, taken from the top of the room."""
    canvas, text = scene.canvas, room.inset()
    hide, tip = partial(setattr, scene.focus, "deciding", False), "See what lies beneath"
    place = text.take_right(44, 2).take_top(LEADING + 2)
    scene.widgets.button("hide halt", place, "Hide", hide, style="quiet", tip=tip)
    needed = min(canvas.height_of(halt.finding, text.width, 12), 34)
    canvas.paragraph(halt.finding, text.take_top(needed, 3), size=12)
    text.width = room.width
    canvas.icon("critical", text.take_left(19, 7).take_top(LEADING).centre, theme.CRITICAL, 18)
    lines = fonts.wrap(halt.headline, canvas.size(HEADLINE), True, canvas.size(text.width) - 1)
    for line in (*lines[: MOST_LINES - 1], " ".join(lines[MOST_LINES - 1 :]))[: len(lines)]:
        canvas.text(line, text.take_top(LEADING), theme.CRITICAL, HEADLINE, bold=True)
    needed = min(canvas.height_of(halt.outcome, text.width), 54)
    canvas.paragraph(halt.outcome, text.take_top(needed + 2).take_bottom(needed))
    heading = room.take_top(text.y - room.y, 6)
    heading.take_right(46)
    tip = f"{halt.finding}\n{halt.headline} {halt.outcome}\n{halt.note}"
    scene.widgets.region("headline", heading, tip=tip)


def _buttons(scene: Scene, row: Box, halt: Halt) -> None:
    widgets, pick = scene.widgets, scene.pick
    labels = ("Apply and continue", "My own cull", "Do nothing")
    widths = [widgets.button_width(label, bold=label == labels[0]) for label in labels]
    stretch = (row.width - 12) / sum(widths)
    apply, own, without = (row.take_left(stretch * width, 6) for width in widths)
    command_button(scene, "apply", apply, labels[0], style="primary", enabled=pick is not None)
    widgets.button(
        "other cull", own, labels[1], partial(scene.choose, FIRST_SHARE),
        tip="Forecast a cull of any share of the predators",
        enabled=bool(halt.predators) and not isinstance(pick, float),
    )  # fmt: skip
    tip = "Go on without any control  (Space)"
    widgets.button("continue", without, labels[2], scene.start_or_stop, tip=tip)
