"""Columns that say how far off the counts may be."""

from typing import NamedTuple

from surveillance.spreadsheets.cells import vocabulary as known
from surveillance.spreadsheets.cells.numbers import decimal_marks, to_number
from surveillance.spreadsheets.columns.series import Series
from surveillance.spreadsheets.tables import SAMPLE, Column

MOSTLY = 0.9


class ErrorBars(NamedTuple):
    lower: Column | None = None
    upper: Column | None = None
    standard_error: Column | None = None


def find_error_bars(prey: Series, columns: list[Column], *, alone: bool) -> ErrorBars:
    """By their names. Beside another species' counts, only what is plainly the prey's."""
    own = known.identifying_words(prey.name)

    def named(words: frozenset[str]) -> list[Column]:
        said = [c for c in columns if c.holds_numbers and known.says(c.name, words)]
        return [c for c in said if c is not prey.column and known.identifying_words(c.name) <= own]

    lower = [column for column in named(known.LOWER) if _lies(column, -1, prey)]
    upper = [column for column in named(known.UPPER) if _lies(column, 1, prey)]
    if lower and upper:
        return ErrorBars(lower[0], upper[0])
    errors = [c for c in named(known.STANDARD_ERROR) if alone or known.identifying_words(c.name)]
    return ErrorBars(standard_error=errors[0] if len(errors) == 1 else None)


def _lies(limit: Column, side: int, prey: Series) -> bool:
    rows = ((limit.cells[i], prey.column.cells[i]) for i in prey.rows)
    both = [row for row in rows if all(map(decimal_marks, row))][:SAMPLE]
    # Which sign is the decimal mark is settled later.
    right = max(
        sum(side * (to_number(edge, mark) - to_number(count, mark)) >= 0 for edge, count in both)
        for mark in ".,"
    )
    return bool(both) and right >= MOSTLY * len(both)
