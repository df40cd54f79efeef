"""The first rows of a file and what is taken for what, so that a user can settle any doubt."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from basics.errors import InputError
from surveillance.spreadsheets.cells.numbers import StoredNumber
from surveillance.spreadsheets.choices import Choices
from surveillance.spreadsheets.columns.series import MOST_SPECIES
from surveillance.spreadsheets.columns.sites import site_columns
from surveillance.spreadsheets.columns.time import time_column
from surveillance.spreadsheets.counts import FieldCounts, read_sheets, read_sites, tables_in
from surveillance.spreadsheets.names import keys_of
from surveillance.spreadsheets.selection import Selection, likeness_to_counts, select
from surveillance.spreadsheets.tables import Column, SheetTable

ROWS, MOST_LEVELS, LONGEST_CELL = 40, 1000, 80


class ColumnPreview(NamedTuple):
    """The top of one column."""

    name: str
    choice: str  # what picks it: its name, or its number where names repeat
    cells: list[str]
    numeric: bool
    levels: list[str]  # its different values, if they could name sites or species

    @property
    def may_name_species(self) -> bool:
        return not self.numeric and 0 < len(self.levels) <= MOST_SPECIES


class Preview(NamedTuple):
    """`taken` has what stands for each of the `Choices`, whether it was given or worked out."""

    sheets: list[str]
    rows: list[int]  # their numbers in the file
    length: int
    columns: list[ColumnPreview]
    taken: dict[str, str]
    notes: tuple[str, ...]
    doubt: str  # why the counts cannot be read yet, if they cannot


def preview(path: Path, choices: Choices) -> Preview:
    """Raises InputError only if the file has no table to show."""
    sheets, _ = read_sheets(path, choices.encoding)
    counts, doubt = None, ""
    try:
        sites = read_sites(path, choices)
        counts = next(site.counts for site in sites if not site.fault)
    except InputError as error:
        doubt = str(error)
    tables = []
    with suppress(InputError):
        tables = tables_in(sheets, choices)
    if not tables:
        raise InputError(doubt)
    table, taken = _partial_selection(tables, choices, counts)
    labels = site_columns(table.columns)
    return Preview(
        sheets=[sheet.name for sheet in sheets if sheet.name],
        rows=table.rows[:ROWS],
        length=len(table.rows),
        columns=[_column_preview(table, column, column in labels) for column in table.columns],
        taken=taken | ({"sheet": table.sheet} if table.sheet else {}),
        notes=() if counts is None else counts.notes,
        doubt=doubt,
    )


def _partial_selection(
    tables: list[SheetTable], choices: Choices, counts: FieldCounts | None
) -> tuple[SheetTable, dict[str, str]]:
    """The table with all its rows, and those of its columns whose use is clear."""
    try:
        selection = select(tables, choices)
    except InputError:
        table = max(tables, key=likeness_to_counts)
        with suppress(InputError):
            return table, {"time": _choice(table, time_column(table, choices.time))}
        return table, {}
    table = selection.side_by_side or selection.table
    if choices.where:
        with suppress(InputError):
            whole = select(tables, replace(choices, where={}))
            table = whole.side_by_side or whole.table
    if selection.side_by_side:
        return table, {"time": selection.time.name}
    return table, _taken(selection, counts)


def _taken(selection: Selection, counts: FieldCounts | None) -> dict[str, str]:
    table, series, bars = selection.table, selection.series, selection.error_bars
    columns = {"time": selection.time, "lower": bars.lower, "upper": bars.upper} | selection.given
    if counts and counts.prey != keys_of(selection)[0]:  # the lag has turned them round
        series = series[::-1]
        columns["time"] = selection.time_columns[series[0]]
    if counts and counts.predator is None:  # nothing has marked the second as one
        series = series[:1]
    if selection.time_columns[series[-1]] is not columns["time"]:
        columns["predator_time"] = selection.time_columns[series[-1]]
    if selection.species:
        columns |= {"count": series[0].column, "species": selection.species}
    taken = {use: _choice(table, column) for use, column in columns.items() if column}
    if counts or not selection.roles.is_open:
        for role, one in zip(("prey", "predator"), series, strict=False):
            taken[role] = one.name if selection.species else _choice(table, one.column)
    return taken


def _choice(table: SheetTable, column: Column) -> str:
    namesakes = [other for other in table.columns if other.name == column.name]
    return str(table.columns.index(column) + 1) if len(namesakes) > 1 else column.name


def _column_preview(table: SheetTable, column: Column, labels_rows: bool) -> ColumnPreview:
    cells = [
        f"{float(cell):.10g}" if isinstance(cell, StoredNumber) else cell[:LONGEST_CELL]
        for cell in column.cells[:ROWS]
    ]
    levels = list(map(str, column.levels[:MOST_LEVELS])) if labels_rows else []
    return ColumnPreview(column.name, _choice(table, column), cells, column.holds_numbers, levels)
