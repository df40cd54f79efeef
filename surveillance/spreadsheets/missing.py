"""Codes that stand for no count, such as -1."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from surveillance.spreadsheets.cells.numbers import decimal_marks, to_number
from surveillance.spreadsheets.files.sheets import tidy
from surveillance.spreadsheets.tables import Column, SheetTable


def without_codes(
    table: SheetTable, codes: Sequence[str], spared: Collection[Column]
) -> SheetTable:
    """With those cells emptied, but in the `spared` columns: day 0 and site 9 are not missing."""
    wanted = {reading for code in codes for reading in _readings(tidy(code))}

    def emptied(column: Column) -> Column:
        found = {cell for cell in column.levels if wanted & _readings(cell)}
        if not found or column in spared:
            return column
        return replace(column, cells=["" if cell in found else cell for cell in column.cells])

    return replace(table, columns=list(map(emptied, table.columns)))


def _readings(cell: str) -> set[str | float]:
    """So that -1 fits -1.0 and -1,00."""
    return {cell.casefold(), *(to_number(cell, mark) for mark in decimal_marks(cell))}
