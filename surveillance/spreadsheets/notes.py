"""Notes on what was left out, and on what was read as written but may be a slip."""

from collections.abc import Collection, Iterator, Mapping

import numpy as np

from basics.arrays import Floats
from surveillance.spreadsheets.cells import vocabulary as known
from surveillance.spreadsheets.choices import quoted
from surveillance.spreadsheets.columns.kinds import ColumnKind, kind_by_name, kinds_of
from surveillance.spreadsheets.columns.roles import RoleSource
from surveillance.spreadsheets.selection import FEWEST_TIMES, Selection
from surveillance.spreadsheets.tables import SheetTable

CODES = (999, 9999, 99999, 999999)
FAR = 10  # times the highest other count, or the usual gap
UNEVEN = 1.5  # the most effort over the least


def possible_slips(times: Floats, counts: Mapping[str, Floats]) -> Iterator[str]:
    for name, series in counts.items():
        highest = np.nanmax([0, *series])
        if highest > FAR * np.nanmax([10, *series[~np.isin(series, CODES)]]):
            yield (
                f"{highest:.0f} for '{name}' was taken as a count. Is it a code for none "
                f"(--missing {highest:.0f})?"
            )
    gaps = np.diff(times)
    for end in (0, -1) if len(gaps) else ():
        if gaps[end] > max(FAR * np.median(gaps), np.ptp(times) / 2):
            yield f"The time {times[end]:.7g} is far from all the others. Is it mistyped?"


def describe_columns(selection: Selection, names: list[str]) -> Iterator[str]:
    """What was taken for what."""
    table, (prey, *predator) = selection.table, selection.series
    sheet = f" on sheet {quoted([table.sheet])}" if table.sheet else ""
    apart = [
        selection.time_columns[one]
        for one in predator
        if selection.time_columns[one] is not selection.time
    ]
    time = f"Time is '{selection.time.name}'{sheet}"
    if apart:
        time += f" for the prey, and '{apart[0].name}' (column {table.columns.index(apart[0]) + 1})"
        time += " for the predator"
    form = f", with counts in '{prey.column.name}'" if selection.species else ""
    if selection.side_by_side:
        beside = f", and the predator at all of them is '{names[1]}' (as given)" if predator else ""
        roles = f"Each column of counts is a site{beside}"
    elif predator:
        roles = _describe_pair(names, selection.roles.why)
    else:
        roles = f"The counts are those of '{names[0]}'"
    yield f"{time}. {roles}{form}."
    lower, upper, error = selection.error_bars
    if selection.side_by_side and (lower or error):
        yield "Error bars are taken from the columns that are named after each site."
        return
    if limits := [column.name for column in (lower, upper) if column]:
        yield f"95% limits of the counts are taken from {quoted(limits)}."
    if error:
        yield f"Standard errors of the counts are taken from '{error.name}'."


def _describe_pair(names: list[str], why: tuple[RoleSource, ...]) -> str:
    prey, predator = f"The prey is '{names[0]}'", f"the predator '{names[1]}'"
    if why[0] is why[1]:
        reason = "by their names" if why[0] is RoleSource.NAME else why[0].value
        return f"{prey} and {predator} ({reason})"
    second = "because it lags" if why[1] is RoleSource.LAG else why[1].value
    return f"{prey} ({why[0].value}) and {predator} ({second})"


def doubts_about_counts(selection: Selection) -> Iterator[str]:
    """Where the numbers may follow something else than the animals."""
    for name in dict.fromkeys(series.column.name for series in selection.series):
        kind = kind_by_name(name)
        if kind is ColumnKind.HARVEST and not known.is_a_rate(name):
            yield f"'{name}' is a catch, taken as a count. Was the effort steady?"
        elif kind not in (ColumnKind.COUNTS, ColumnKind.HARVEST):
            yield f"'{name}' seems to hold {kind.value}. Does it count the animals?"
    prey = selection.series[0].column
    for column, kind in kinds_of(selection.numbers_left).items():
        spent = [number for number in column.numbers if number > 0]
        uneven = kind is ColumnKind.EFFORT and spent and max(spent) >= UNEVEN * min(spent)
        if uneven and len(selection.rows) == 1 and not known.is_a_rate(prey.name):
            yield (
                f"The counts are not corrected for '{column.name}', which runs from "
                f"{min(spent):g} to {max(spent):g}. Do they change with the effort?"
            )


def further_counts(selection: Selection, others: Collection[str]) -> Iterator[str]:
    if not others:
        return
    yield f"Further counts, for `watch`: {quoted(sorted(others))}. They are not forecast."
    if len(selection.series) == 1 and "predator" not in map(known.role_of, others):
        yield "None is taken as the predator. If one is, give --predator."


def unused_columns(selection: Selection, others: Collection[str]) -> tuple[str, ...]:
    """Of numbers. `others` are the further species that were read."""
    read = [series.column for series in selection.roles.others if series.name in others]
    read += [selection.time_columns[s] for s in selection.roles.others if s.name in others]
    return tuple(column.name for column in selection.numbers_left if column not in read)


def left_out(
    tables: list[SheetTable], selection: Selection, others: Collection[str]
) -> Iterator[str]:
    if columns := unused_columns(selection, others):
        yield f"Columns of numbers that were not used: {quoted(columns)}."
    used = selection.table
    unused = [t for t in tables if t.sheet == used.sheet and used.rows[0] not in t.rows]
    for table in [table for table in unused if len(table.rows) >= FEWEST_TIMES][:5]:
        yield f"Another table, from row {table.rows[0]}, was not used."
    if selection.species:  # a misspelt name would lose its counts unseen
        read = {name.casefold() for name in (*(s.name for s in selection.series), *others)}
        if names := [name for name in selection.species.levels if name.casefold() not in read]:
            yield f"Rows for {quoted(names)} were not used."
