"""The table at a halt: the advice, its alternatives, and a cull of the user's own."""

from functools import partial
from typing import NamedTuple

from basics.wording import capital
from ui import wording
from ui.kit import theme
from ui.kit.box import Box
from ui.model.messages import Halt, Option
from ui.scene import Scene

LINE, TEXT, PADDING, OWN_ROW = 16, 12, 4, 50
HEADINGS = {
    "What to do": "Each was tried on many futures. Click on one to see its forecast.",
    "Risk": "The chance of losing the species in danger, if this is done.",
    "Taken, released": "Animals over the whole plan: − are taken, and + released.",
    "Others survive": "Each other species' chance of lasting, the least safe first.",
}
Cell = list[tuple[str, str]]  # lines, each with its colour


class Row(NamedTuple):
    what: Cell
    animals: Cell
    others: Cell

    @property
    def height(self) -> float:
        return max(map(len, self)) * LINE + 2 * PADDING


def options_table(scene: Scene, room: Box, halt: Halt) -> None:
    canvas, pick, options = scene.canvas, scene.pick, scene.options
    columns = _columns(room.take_top(18))
    for (heading, tip), column in zip(HEADINGS.items(), columns, strict=True):
        scene.widgets.region(f"heading {heading}", column, tip=tip)
        canvas.caption(heading, column)
    canvas.rule((room.x, room.y - 1), (room.right, room.y - 1))
    if isinstance(pick, float):
        _own_cull(scene, room.take_bottom(OWN_ROW, 2), pick)
    rows = [_cells(scene, option, columns[0].width) for option in options]
    note = _note(scene, halt)
    height = (
        sum(row.height for row in rows) + canvas.height_of(note, room.width, TEXT) + 4 * bool(note)
    )
    with scene.widgets.scrolling("options", room, height) as sheet:
        for number, (option, row) in enumerate(zip(options, rows, strict=True)):
            box, choose = sheet.take_top(row.height), partial(scene.choose, option)
            scene.widgets.radio(
                f"option {number + 1}", box, option == pick, choose, tip=option.text
            )
            _row(scene, box, row, option.risk)
        sheet.take_top(4)
        canvas.paragraph(note, sheet, theme.MUTED, TEXT)


def _note(scene: Scene, halt: Halt) -> str:
    """What a row has no room for: why it falls short, or how long it buys."""
    shown = scene.pick or halt.advice
    doubtful = isinstance(shown, Option) and not (shown.works and shown.lasting)
    notes = [shown.text] if isinstance(shown, Option) and doubtful else []
    return "\n".join(notes + ["Looking for other ways…"] * scene.snapshot.seeking)


def _columns(row: Box) -> list[Box]:
    rest, side = row.inset(), max(104, 0.2 * row.width)
    rest.take_left(24)
    others, animals, risk = (
        rest.take_right(side, 6),
        rest.take_right(side, 6),
        rest.take_right(38, 8),
    )
    return [rest, risk, animals, others]


def _cells(scene: Scene, option: Option, width: float) -> Row:
    scenario = scene.scenario
    what = [(line, theme.INK) for line in scene.canvas.lines(capital(option.what), width, TEXT)]
    if not option.lasting:
        what.append(("Only buys time", theme.WARNING))
    animals = [
        (f"{sign}{scenario.animals(count, name)}", theme.INK)
        for sign, counts in (("−", option.removed), ("+", option.released))
        for name, count in counts.items()
        if round(count)
    ]
    others = [
        (f"{capital(scenario.plural(name))} {wording.chance(chance)}", _worry(scene, 1 - chance))
        for name, chance in sorted(option.survival.items(), key=lambda item: item[1])
    ]
    most = max(len(what), 2)
    return Row(what, animals or [("None", theme.MUTED)], others[:most] or [("–", theme.MUTED)])


def _worry(scene: Scene, risk: float, calm: str = theme.INK) -> str:
    monitor = scene.scenario.monitor
    if risk >= monitor.critical_risk:
        return theme.CRITICAL
    return theme.WARNING if risk >= monitor.warning_risk else calm


def _row(scene: Scene, box: Box, row: Row, risk: float) -> None:
    what, figure, animals, others = _columns(box.inset(0, PADDING))
    colour = _worry(scene, risk, theme.OK)
    scene.canvas.text(wording.chance(risk), figure.take_top(LINE), colour, TEXT, bold=True)
    for cell, column in zip(row, (what, animals, others), strict=True):
        for text, colour in cell:
            scene.canvas.text(text, column.take_top(LINE), colour, TEXT)


def _own_cull(scene: Scene, box: Box, share: float) -> None:
    canvas, trial = scene.canvas, scene.trial
    scene.widgets.radio("own cull", box, True, lambda: None, tip=trial.option.text if trial else "")
    what, figure, *_ = _columns(box.inset(0, PADDING))
    canvas.text(f"Removing {share:.0%} now", what.take_top(LINE), size=TEXT)
    scene.widgets.slider(
        "cull", what, share, move=lambda at: setattr(scene.focus, "pick", round(at, 2)),
        drop=lambda at: scene.choose(round(at, 2)), tip="The share of the predators to remove",
    )  # fmt: skip
    if trial:
        cells = _cells(scene, trial.option, box.width)
        _row(scene, box, Row([], cells.animals[:2], cells.others), trial.option.risk)
    else:
        canvas.text("Forecasting…", Box(figure.x, figure.y, 120, LINE), theme.MUTED, TEXT)
