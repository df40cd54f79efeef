"""Runs of an experiment that follow each other with no sign but that time starts again."""

from collections import Counter
from dataclasses import replace
from itertools import pairwise

from surveillance.spreadsheets.cells.numbers import decimal_marks, to_number
from surveillance.spreadsheets.tables import BLOCK, Column, SheetTable

SHORTEST = 3  # times; anything less is a row out of place


def with_runs(table: SheetTable, time: Column) -> SheetTable:
    """With a `block` column that numbers the runs, if no other column tells them apart."""
    if any(column.name.casefold() == BLOCK for column in table.columns):
        return table
    runs = [slice(*ends) for ends in pairwise([0, *_restarts(time), len(table.rows)])]
    if len(runs) < 2 or any(len(set(time.cells[run])) < SHORTEST for run in runs):
        return table
    full = [column for column in table.columns if not column.has_gaps]
    labels = [c for c in full if all(len(set(c.cells[run]) - {""}) < 2 for run in runs)]
    seen, numbers = Counter[tuple[str, ...]](), []
    for run in runs:
        seen[label := tuple(max(column.cells[run]) for column in labels)] += 1
        numbers += [str(seen[label])] * (run.stop - run.start)
    if max(seen.values()) == 1:
        return table
    return replace(table, columns=[*table.columns, Column(BLOCK, numbers)])


def _restarts(time: Column) -> list[int]:
    """Dates are taken in the order in which they first appear."""
    order = {cell: float(place) for place, cell in enumerate(time.levels)}
    if time.holds_numbers:
        order = {cell: to_number(cell) for cell in time.levels if decimal_marks(cell)}
    timed = [(i, order[cell]) for i, cell in enumerate(time.cells) if cell in order]
    steps = [(i, now - before) for (_, before), (i, now) in pairwise(timed)]
    return min([i for i, step in steps if step < 0], [i for i, step in steps if step > 0], key=len)
