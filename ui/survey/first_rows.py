"""The top of the file as a table. A click on a column says what it is for."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

from ui.dialogs.menu import MenuItem, open_menu
from ui.kit import theme
from ui.kit.box import Box
from ui.scene import Scene
from ui.survey.state import COLUMN_USES, IN_WORDS, ROLES, SurveyState
from ui.survey.wording import QUESTIONS

if TYPE_CHECKING:
    from surveillance.spreadsheets.preview import ColumnPreview, Preview

ROW, HEAD, NUMBERS, WIDTHS = 23, 50, 36, (104, 190)
ACROSS = "columns across"


def first_rows(scene: Scene, box: Box, survey: SurveyState, preview: Preview) -> None:
    canvas, widgets, columns = scene.canvas, scene.widgets, preview.columns
    room = canvas.card(box)
    foot = room.take_bottom(20, 4)
    shown = min(len(preview.rows), int((room.height - HEAD) // ROW))
    numbers = room.take_left(NUMBERS, 6)
    numbers.take_top(HEAD)
    for number in preview.rows[:shown]:
        canvas.text(str(number), numbers.take_top(ROW), theme.FAINT, theme.SMALL, align="right")

    last = _last_start(scene, columns, room.width)
    first = min(int(widgets.scrolled.get(ACROSS, 0)), last)

    def scroll_to(column: float) -> None:
        widgets.scrolled[ACROSS] = min(max(round(column), 0), last)

    widgets.region("first rows", room.inset(), wheel=lambda notches: scroll_to(first - notches))
    with canvas.within(room.inset()):
        for column in columns[first:]:
            if room.width > 0:
                place = room.take_left(_width(scene, column), 2)
                _column(scene, place, column, shown, survey, preview)
    if last:
        widgets.slider(
            ACROSS, foot.take_right(220, 8), first / last, move=lambda s: scroll_to(s * last)
        )
        canvas.caption(f"{len(columns):,} columns", foot.take_right(90), "right")
    canvas.caption(f"{shown} of {preview.length:,} rows. Click a column to say what it is.", foot)


def _width(scene: Scene, column: ColumnPreview) -> float:
    longest = max([column.name, *column.cells], key=len)
    return min(max(scene.canvas.measure(longest, 12, True) + 22, WIDTHS[0]), WIDTHS[1])


def _last_start(scene: Scene, columns: list[ColumnPreview], room: float) -> int:
    """The first column on show when the last one is."""
    for place in reversed(range(len(columns))):
        if (room := room - _width(scene, columns[place]) - 2) < -2:
            return place + 1
    return 0


def _ask_for_use(
    scene: Scene, head: Box, column: ColumnPreview, uses: list[str], survey: SurveyState
) -> None:
    def ask_for_species(role: str) -> None:
        names = [MenuItem(name, partial(survey.choose, **{role: name})) for name in column.levels]
        open_menu(scene, head, [MenuItem(f"The {role} is"), *names])

    items = [
        MenuItem(QUESTIONS[use].label, partial(survey.choose, **{use: column.choice}), use in uses)
        for use in COLUMN_USES
        if column.numeric or use in IN_WORDS
    ]
    if column.may_name_species:
        items += [MenuItem(f"The {role}'s name…", partial(ask_for_species, role)) for role in ROLES]
    if freed := {use: None for use in uses if vars(survey.query.choices).get(use)}:
        items.append(MenuItem("Leave it to be worked out", partial(survey.choose, **freed)))
    open_menu(scene, head, [MenuItem("This column holds"), *items])


def _column(
    scene: Scene, box: Box, column: ColumnPreview, shown: int, survey: SurveyState, preview: Preview
) -> None:
    canvas, name, given = scene.canvas, f"column {column.choice}", vars(survey.query.choices)
    answers = preview.taken | {use: given[use] for use in COLUMN_USES if given[use]}
    uses = [use for use, answer in answers.items() if answer == column.choice and use != "sheet"]
    box.height = HEAD + shown * ROW
    hovered = scene.widgets.pointer.is_over(name)
    if uses or hovered:
        canvas.fill(box, theme.tint(theme.ACCENT, 0.07) if uses else theme.WELL, 6)
    ask = partial(_ask_for_use, scene, Box(box.x, box.y, box.width, HEAD), column, uses, survey)
    scene.widgets.region(name, box.inset(), release=lambda _: ask(), tip=column.name)
    room = box.inset(8, 0)
    label = (QUESTIONS[uses[0]].label if uses[0] in QUESTIONS else "Species") if uses else ""
    canvas.text(label, room.take_top(HEAD - ROW - 2), theme.ACCENT, theme.SMALL, bold=True)
    canvas.text(column.name, room.take_top(ROW, 2), size=12, bold=True)
    canvas.rule((box.x, room.y - 1), (box.right + 2, room.y - 1))
    for cell in column.cells[:shown]:
        canvas.text(cell, room.take_top(ROW), theme.INK if uses else theme.MUTED, 12)
