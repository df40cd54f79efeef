"""Where the user says what the file leaves in doubt, beside its first rows."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

from basics.wording import capital, listed
from surveillance.spreadsheets.choices import BY_COLUMNS, NO_PREDATOR
from ui.dialogs.menu import MenuItem, dropdown, open_menu
from ui.kit import theme
from ui.kit.box import Box
from ui.kit.lists import Paragraph, height_of, prose
from ui.scene import Scene
from ui.survey import wording
from ui.survey.first_rows import first_rows
from ui.survey.state import COLUMN_USES, IN_WORDS, ROLES, SurveyState
from ui.survey.wording import OPTIONS, QUESTIONS

if TYPE_CHECKING:
    from surveillance.spreadsheets.preview import ColumnPreview, Preview

FORM, ROW, LABEL, TALLEST_MESSAGE = 330, 36, 104, 120
MAIN = ("sheet", "time", "prey", "predator", "count", "by", "where")
UNSET = {"by": "One site", "where": "All", "control": "None", "removed": "None", "missing": "Empty"}
AUTOMATIC, EACH_COLUMN = "Automatic", "Each column"
WRITTEN_AS = {False: "Plain counts", True: "Natural logarithms"}


def column_picker(scene: Scene, body: Box, survey: SurveyState) -> None:
    preview = survey.preview
    assert preview
    _form(scene, body.take_left(FORM, theme.GAP), survey, preview)
    _message(scene, body, survey, preview)
    first_rows(scene, body, survey, preview)


def _message(scene: Scene, body: Box, survey: SurveyState, preview: Preview) -> None:
    """Its card is taken from the top of `body`."""
    canvas, widgets, by = scene.canvas, scene.widgets, survey.column_of_sites
    texts = [survey.doubt] if survey.doubt else preview.notes
    words = [Paragraph(wording.in_window_words(text, survey.query.path), gap=4) for text in texts]
    width = body.width - 2 * theme.PADDING
    height = min(height_of(widgets, words, width), TALLEST_MESSAGE)
    heading, icon, colour = "The file can be read", "ok", theme.OK
    if survey.doubt:
        heading, icon, colour = "The file cannot be read yet", "warning", theme.WARNING
    room = canvas.card(body.take_top(height + 58, theme.GAP), border=theme.tint(colour, 0.5))
    row = room.take_top(28, 6)
    canvas.icon(icon, row.take_left(18, 8).centre, colour, 18)
    if by:
        label = "Rank the columns" if by == BY_COLUMNS else f"Rank them all by '{by[:30]}'"
        rank = partial(survey.choose, by=by)
        widgets.button("rank", row.take_right(widgets.button_width(label) + 8), label, rank)
    canvas.text(heading, row, colour, theme.HEADING, bold=True)
    prose(widgets, "doubt", room, words)


def _form(scene: Scene, box: Box, survey: SurveyState, preview: Preview) -> None:
    canvas, widgets = scene.canvas, scene.widgets
    room, in_doubt = canvas.card(box), wording.asked_about(survey.doubt)
    canvas.text("What is what", room.take_top(24, 8), size=theme.HEADING, bold=True)
    given = vars(survey.query.choices)
    uses = [use for use in QUESTIONS if use in given]
    uses = [use for use in uses if given[use] or use in in_doubt or _applies(use, preview)]
    uses.sort(key=lambda use: use not in (*MAIN, *in_doubt))
    with widgets.scrolling("questions", room, len(uses) * ROW) as sheet:
        for use in uses:
            row, question = sheet.take_top(ROW).middle(height=ROW - 6), QUESTIONS[use]
            asked = use in in_doubt
            ink = theme.WARNING if asked else theme.INK if use in MAIN else theme.MUTED
            canvas.text(question.label, row.take_left(LABEL, 4), ink, bold=asked)
            answer, colour = _answer(use, survey, preview), theme.INK if given[use] else theme.MUTED
            if asked and not given[use]:
                answer, colour = "Choose…", theme.WARNING
            items = partial(_items, scene, row, use, survey, preview)
            dropdown(scene, f"pick {use}", row, answer, items, colour=colour, tip=question.tip)


def _applies(use: str, preview: Preview) -> bool:
    if use in ("sheet", "encoding"):
        return len(preview.sheets) > 1 if use == "sheet" else not preview.sheets
    if use == "count":
        return "species" in preview.taken or bool(preview.doubt)
    return use != "where" or any(column.levels for column in preview.columns)


def _answer(use: str, survey: SurveyState, preview: Preview) -> str:
    given = getattr(survey.query.choices, use)
    if use == "where":
        return "; ".join(f"{name}: {listed(kept)}" for name, kept in given.items()) or UNSET[use]
    if use == "missing":
        return listed(given) if given else UNSET[use]
    if use == "log":
        return WRITTEN_AS[given]
    if given == BY_COLUMNS and use == "by":
        return EACH_COLUMN
    if use in OPTIONS:
        return capital(OPTIONS[use].get(given, given or AUTOMATIC))
    answer = given or preview.taken.get(use)
    if use == "predator" and answer in (None, NO_PREDATOR) and not survey.doubt:
        return "None"
    names = {column.choice: _name(column) for column in preview.columns}
    return names.get(answer, answer) if answer else UNSET.get(use, AUTOMATIC)


def _name(column: ColumnPreview) -> str:
    if column.choice == column.name:
        return column.name
    return f"{column.name} (column {column.choice})"


def _items(
    scene: Scene, box: Box, use: str, survey: SurveyState, preview: Preview
) -> list[MenuItem]:
    if use == "where":
        return _rows_to_keep(scene, box, survey, preview)
    given = getattr(survey.query.choices, use)
    if use == "missing":
        return _codes(survey, preview)
    if use == "log":
        forms = WRITTEN_AS.items()
        return [
            MenuItem(label, partial(survey.choose, log=log), log == given) for log, label in forms
        ]
    options = [(UNSET.get(use, AUTOMATIC), None), *_options(use, survey, preview)]
    return [
        MenuItem(label)
        if value == ""
        else MenuItem(label, partial(survey.choose, **{use: value}), value == given)
        for label, value in options
    ]


def _options(use: str, survey: SurveyState, preview: Preview) -> Iterator[tuple[str, str]]:
    """Labels and what they choose. One that chooses nothing is a heading."""
    if use in COLUMN_USES:
        yield from _columns_for(use, preview)
    elif use == "sheet":
        yield from ((name, name) for name in preview.sheets)
    else:
        said = " ".join([survey.doubt, *preview.notes])
        offered = wording.ENCODING_OFFERED.findall(said) if use == "encoding" else []
        options = {page: page for page in offered} | OPTIONS[use]
        yield from ((capital(label), value) for value, label in options.items())


def _columns_for(use: str, preview: Preview) -> Iterator[tuple[str, str]]:
    columns = preview.columns
    if use == "by":
        yield EACH_COLUMN, BY_COLUMNS
    if use not in ROLES:
        yield from ((_name(c), c.choice) for c in columns if use in IN_WORDS or c.numeric)
        return
    if use == "predator":
        yield "None", NO_PREDATOR
    used = [preview.taken.get(other) for other in ("time", "count", "by")]
    numbers = [(_name(c), c.choice) for c in columns if c.numeric and c.choice not in used]
    long_form = [c for c in columns if c.choice == preview.taken.get("species")]
    labels = long_form or [c for c in columns if c.may_name_species and c.choice not in used]
    groups = {f"Rows of '{c.name}'": [(level, level) for level in c.levels] for c in labels}
    columns_first = len(numbers) > 1 and not long_form
    groups = {"Columns": numbers} | groups if columns_first else groups | {"Columns": numbers}
    for heading, options in groups.items():
        if options and len(groups) > 1:
            yield heading, ""
        yield from options


def _codes(survey: SurveyState, preview: Preview) -> list[MenuItem]:
    """Any that was asked about comes first. A click adds one, or takes it away."""
    given, said = survey.query.choices.missing, " ".join([survey.doubt, *preview.notes])
    offered = ["".join(found) for found in wording.CODE_OFFERED.findall(said)]

    def flip(code: str) -> None:
        others = tuple(one for one in given if one != code)
        survey.choose(missing=others if code in given else (*given, code))

    codes = dict.fromkeys([*given, *offered, *wording.USUAL_CODES])
    return [
        MenuItem(UNSET["missing"], partial(survey.choose, missing=()), not given),
        *(MenuItem(code, partial(flip, code), code in given) for code in codes),
    ]


def _rows_to_keep(scene: Scene, box: Box, survey: SurveyState, preview: Preview) -> list[MenuItem]:
    where = survey.query.choices.where

    def flip(column: ColumnPreview, level: str) -> None:
        kept = where.get(column.choice, ())
        kept = tuple(one for one in kept if one != level) if level in kept else (*kept, level)
        survey.choose(where={name: k for name, k in (where | {column.choice: kept}).items() if k})

    def levels_of(column: ColumnPreview) -> None:
        kept = where.get(column.choice, ())
        items = [MenuItem(one, partial(flip, column, one), one in kept) for one in column.levels]
        open_menu(scene, box, [MenuItem(f"Keep the rows in which '{column.name}' is"), *items])

    return [
        MenuItem(UNSET["where"], partial(survey.choose, where={}), not where),
        *(
            MenuItem(f"By {_name(column)}…", partial(levels_of, column), column.choice in where)
            for column in preview.columns
            if column.levels
        ),
    ]
