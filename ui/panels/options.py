"""The table at a halt: the advice, its alternatives, and a cull of the user's own."""

import re
from functools import partial
from typing import NamedTuple

from basics.wording import capital
from ui import wording
from ui.kit import theme
from ui.kit.box import Box
from ui.model.messages import Halt, Option
from ui.scene import Scene

LINE, TEXT, PADDING, MARK = 15, 12, 4, 24
HEADINGS = ("What to do", "Risk", "Taken, released", "Other species")
LASTS = {"yes": "lasts", "no": "won't last", "-": ""}
Cell = list[tuple[str, str]]  # lines, each with its colour


class Row(NamedTuple):
    control: Cell
    risk: Cell
    animals: Cell
    others: Cell

    @property
    def height(self) -> float:
        return max(map(len, self)) * LINE + 2 * PADDING


def options_table(scene: Scene, room: Box, halt: Halt) -> None:
    canvas, pick, options = scene.canvas, scene.pick, scene.options
    heading = room.take_top(18)
    scene.widgets.region("options heading", heading, tip=f"− are taken and + released. {halt.note}")
    for title, column in zip(HEADINGS, _columns(heading), strict=True):
        canvas.caption(title, column)
    canvas.rule((room.x, room.y - 1), (room.right, room.y - 1))
    if isinstance(pick, float):
        _own_cull(scene, room, pick)
    rows, note = [_row_of(scene, option, room) for option in options], _note(scene, halt)
    height = sum(row.height for row in rows) + canvas.height_of(note, room.width, TEXT)
    if isinstance(pick, Option) and pick in options:
        place = options.index(pick)
        top = sum(row.height for row in rows[:place])
        scene.widgets.reveal("options", place, top, top + rows[place].height - room.height)
    with scene.widgets.scrolling("options", room, height + 4 * bool(note)) as sheet:
        for number, (option, row) in enumerate(zip(options, rows, strict=True), 1):
            box, choose = sheet.take_top(row.height), partial(scene.choose, option)
            scene.widgets.radio(f"option {number}", box, option == pick, choose, tip=option.text)
            _draw(scene, box, row)
        sheet.take_top(4)
        canvas.paragraph(note, sheet, theme.MUTED, TEXT)
    foot = canvas.height_of(halt.note, room.width, theme.SMALL)
    if rows and height + 8 + foot <= room.height:
        canvas.paragraph(halt.note, room.take_bottom(foot), theme.MUTED, theme.SMALL)


def _note(scene: Scene, halt: Halt) -> str:
    """If the pick falls short, its sentences say how."""
    shown = scene.pick or halt.advice
    short = isinstance(shown, Option) and not shown.works
    notes = [shown.text] if isinstance(shown, Option) and short else []
    return "\n".join(["Looking for other ways…"] * scene.snapshot.seeking + notes)


def _columns(row: Box) -> list[Box]:
    rest, side = row.inset(), max(98, 0.2 * row.width)
    rest.take_left(MARK)
    others, animals, risk = (
        rest.take_right(side, 6),
        rest.take_right(side, 6),
        rest.take_right(max(62, 0.14 * row.width), 8),
    )
    return [rest, risk, animals, others]


def _row_of(scene: Scene, option: Option, room: Box) -> Row:
    control, risk, animals, others = _columns(room)

    def cell(texts: list[str], column: Box, colour: str = theme.INK) -> Cell:
        lines = (scene.canvas.lines(text, column.width, TEXT) for text in texts if text)
        return [(line, colour) for each in lines for line in each]

    moved = [
        sign * entry[0].isdigit() + entry
        for sign, words in (("−", option.taken), ("+", option.released))
        for entry in words.split(", ")
        if entry != "none"
    ]
    halt = scene.snapshot.halt
    advised = "Advised: " if halt and option == halt.advice else ""
    lasts = [LASTS.get(option.lasts, option.lasts)]
    figure = wording.chance(option.risk, option.futures), _risk_colour(scene, option.risk)
    effects = re.sub(r" -(?=\d+%)", " −", option.others).split(", ")
    return Row(
        cell([advised + option.control], control),
        [figure, *cell(lasts, risk, theme.WARNING if option.delays else theme.MUTED)],
        cell(moved, animals) or [("None", theme.MUTED)],
        cell([capital(effect) for effect in effects], others),
    )


def _risk_colour(scene: Scene, risk: float) -> str:
    monitor = scene.scenario.monitor
    if risk >= monitor.critical_risk:
        return theme.CRITICAL
    return theme.WARNING if risk >= monitor.warning_risk else theme.OK


def _draw(scene: Scene, box: Box, row: Row) -> None:
    for cell, column in zip(row, _columns(box.inset(0, PADDING)), strict=True):
        for number, (text, colour) in enumerate(cell):
            bold = cell is row.risk and not number
            scene.canvas.text(text, column.take_top(LINE), colour, TEXT, bold=bold)


def _own_cull(scene: Scene, room: Box, share: float) -> None:
    """It is taken from the foot of the room, and keeps its height so that its slider stays put."""
    trial, box = scene.trial, room.take_bottom(3 * LINE + 2 * PADDING, 2)
    scene.widgets.radio("own cull", box, True, lambda: None, tip=trial.option.text if trial else "")
    waiting = Row([], [("…", theme.MUTED)], [], [])
    row = Row(*(cell[:3] for cell in _row_of(scene, trial.option, box))) if trial else waiting
    _draw(scene, box, row._replace(control=[(f"Removing {share:.0%} now", theme.INK)]))
    scene.widgets.slider(
        "cull", _columns(box)[0].take_bottom(2 * LINE), share,
        move=lambda at: setattr(scene.focus, "pick", round(at, 2)),
        drop=lambda at: scene.choose(round(at, 2)), tip="The share of the predators to remove",
    )  # fmt: skip
