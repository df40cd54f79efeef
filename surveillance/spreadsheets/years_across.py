"""Sheets with a row for each series and a column for each year, turned into long form."""

import re
from itertools import pairwise

from surveillance.spreadsheets.cells import vocabulary as known
from surveillance.spreadsheets.cells.dates import is_date
from surveillance.spreadsheets.files.sheets import Row, is_value

YEAR = re.compile(r"[a-z]{0,5}[ _.]?((?:1[5-9]|2[01])\d\d)(?:\.0)?", re.IGNORECASE)  # or R's X1990
FEWEST, LONGEST_GAP = 4, 10


def in_long_form(rows: list[Row]) -> list[Row] | None:
    """The headings, then a row for each count, numbered as the row that it came from."""
    first = (i for i, row in enumerate(rows) if _times_in(row) or _has_values(row))
    if (place := next(first, None)) is None or not (times := _times_in(heading := rows[place])):
        return None
    labels = [i for i in range(len(heading.cells)) if i not in times]
    names = ["series" if known.is_time(heading.cells[i]) else heading.cells[i] for i in labels]
    long = [Row(heading.number, [*names, "time", "count"])]
    for row in rows[place + 1 :]:
        cells = row.cells + [""] * (len(heading.cells) - len(row.cells))
        if not row.comment and not (cells[0] and known.says_only(cells[0], known.TOTALS)):
            own = [cells[i] for i in labels]
            long += [Row(row.number, [*own, time, cells[i]]) for i, time in times.items()]
    return long if len(long) > 1 else None


def _has_values(row: Row) -> bool:
    return not row.comment and sum(map(is_value, row.cells)) > 1


def _times_in(row: Row) -> dict[int, str]:
    """By place, if the row has nothing but times and names."""
    years = {i: found[1] for i, cell in enumerate(row.cells) if (found := YEAR.fullmatch(cell))}
    steps = [int(b) - int(a) for a, b in pairwise(years.values())]
    if not any(all(0 < sign * step <= LONGEST_GAP for step in steps) for sign in (1, -1)):
        return {}
    times = years or {i: cell for i, cell in enumerate(row.cells) if is_date(cell)}
    names = [cell for i, cell in enumerate(row.cells) if i not in times]
    return times if len(times) >= FEWEST and names and not any(map(is_value, names)) else {}
