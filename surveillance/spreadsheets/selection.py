"""Which of a file's tables holds the counts, and in which columns."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from basics.errors import InputError
from surveillance.spreadsheets.cells import vocabulary as known
from surveillance.spreadsheets.choices import BY_COLUMNS, NO_PREDATOR, Choices, flag_for, quoted
from surveillance.spreadsheets.columns.error_bars import ErrorBars, find_error_bars
from surveillance.spreadsheets.columns.own_times import (
    named_time_column,
    time_column_beside,
    time_columns_in,
)
from surveillance.spreadsheets.columns.roles import SITES_ACROSS, Roles, RoleSource, choose_roles
from surveillance.spreadsheets.columns.runs import with_runs
from surveillance.spreadsheets.columns.series import Series, all_series
from surveillance.spreadsheets.columns.sites import (
    describes_sites,
    rows_by_site,
    select_rows,
    site_columns,
    splitting_column,
)
from surveillance.spreadsheets.columns.time import time_column
from surveillance.spreadsheets.missing import without_codes
from surveillance.spreadsheets.sites_across import stack_sites
from surveillance.spreadsheets.tables import BLOCK, Column, SheetTable

FEWEST_TIMES = 3
COLUMN_FLAGS = ("by", "predator_time", "control", "removed", "lower", "upper")
SHARED_FLAGS = ("predator", "predator_time", "control", "removed")  # by sites side by side


@dataclass(frozen=True, eq=False)
class Selection:
    """A table with its columns chosen."""

    table: SheetTable
    species: Column | None  # in long form
    roles: Roles
    time_columns: dict[Series, Column]  # the times of each
    given: dict[str, Column]  # by the flag that names it
    rows: dict[str, list[int]]  # by site; one with no name unless there is a --by
    side_by_side: SheetTable | None = None  # as the file has it, if each of its columns is a site
    stacked: list[Column] = field(default_factory=list)  # those of its columns that were taken

    @property
    def series(self) -> tuple[Series, ...]:
        return self.roles.series

    @property
    def every_series(self) -> list[Series]:
        return [*self.series, *self.roles.others]

    @property
    def time(self) -> Column:
        return self.time_columns[self.series[0]]

    @property
    def efforts(self) -> dict[str, Column]:
        return {flag: self.given[flag] for flag in ("control", "removed") if flag in self.given}

    @cached_property
    def error_bars(self) -> ErrorBars:
        if self.given.keys() & {"lower", "upper"}:
            return ErrorBars(self.given.get("lower"), self.given.get("upper"))
        alone = self.species is not None or len(self.every_series) == 1
        return find_error_bars(self.series[0], self._unused, alone=alone)

    @cached_property
    def sites(self) -> list[Column]:
        """Columns that may divide the rows into further sites."""
        return site_columns(column for column in self._unused if column not in self.error_bars)

    @property
    def units(self) -> list[str]:
        """By site, what a column of units says that its counts are, if there is one."""
        named = (c for c in self.table.columns if known.words(c.name) in (["unit"], ["units"]))
        column = next((c for c in named if c not in self.given.values()), None)
        return [column.cells[rows[0]].casefold() if column else "" for rows in self.rows.values()]

    @property
    def numbers_left(self) -> list[Column]:
        """The columns of numbers that are not the times, the sites, the pair or its limits."""
        if self.side_by_side:
            left = [column for column in self.side_by_side.columns if column not in self.stacked]
        else:
            left = [column for column in self._unused if column not in self.error_bars]
        parts = self.time.name.split(" and ")  # a date may be made of several columns
        return [c for c in left if c.holds_numbers and c.name not in (BLOCK, *parts)]

    @property
    def _unused(self) -> list[Column]:
        used = [self.species, *self.time_columns.values(), *self.given.values()]
        used += [series.column for series in self.series]
        return [column for column in self.table.columns if column not in used]


def select(tables: list[SheetTable], choices: Choices) -> Selection:
    """The one table that holds the counts. One with a prey and a predator comes first."""
    if not tables:
        raise InputError("has no rows of counts. Give a column of times and one for each species.")
    tables = [table for table in tables if len(table.rows) >= FEWEST_TIMES] or tables
    found, faults = [], {}
    for table in tables:
        try:
            found.append(_in_table(table, choices))
        except InputError as error:
            faults[table] = error
    pairs = [
        one for one in found if len(one.series) == 2 and one.roles.why[1:] != (RoleSource.OPEN,)
    ]
    pairs = pairs or [one for one in found if len(one.series) == 2]
    # Report a fault in the likeliest table, rather than fall back on a less likely one.
    best_fault = max(map(likeness_to_counts, faults), default=(-1, 0))
    found = pairs or [one for one in found if likeness_to_counts(one.table) > best_fault]
    if not found:
        table = max(faults, key=likeness_to_counts)
        others = len({table.sheet for table in tables}) > 1
        hint = " For another sheet, give --sheet." if others else ""
        raise table.error(f"{faults[table]}{hint}")
    found = [one for one in found if not _is_standardised(one)] or found
    found = [one for one in found if not one.roles.is_open] or found
    different = {_contents(one): one for one in reversed(found)}
    if len(different) == 1:
        return found[0]
    sheets = list(dict.fromkeys(one.table.sheet for one in found))
    if len(sheets) > 1:
        raise InputError(f"several sheets hold counts. Give --sheet with one of {quoted(sheets)}.")
    starts = ", ".join(str(one.table.rows[0]) for one in found[:12])
    raise InputError(
        f"holds several tables, from rows {starts}. Choose one by naming its columns with --prey "
        "and --predator, or copy it to a file of its own."
    )


def _in_table(table: SheetTable, choices: Choices) -> Selection:
    with suppress(InputError):  # the rows that are kept may yet show which column is the time
        table = with_runs(table, time_column(table, choices.time))
    table = select_rows(table, choices.where)
    if choices.missing:
        table = without_codes(table, choices.missing, _times_and_sites(table, choices))
    if by_columns(choices) and all(c.name.casefold() != BY_COLUMNS for c in table.columns):
        return _side_by_side(table, choices)
    return _in_rows(table, choices)


def by_columns(choices: Choices) -> bool:
    return (choices.by or "").casefold() == BY_COLUMNS


def _times_and_sites(table: SheetTable, choices: Choices) -> list[Column]:
    found = [c for c in table.columns if known.says_only(c.name, known.TIME | {BLOCK})]
    found += time_columns_in(table)
    for flag, wanted in (("--by", choices.by), ("--predator-time", choices.predator_time)):
        with suppress(InputError):  # it is raised when the column is needed
            found += [table.named(flag, wanted)] if wanted else []
    with suppress(InputError):
        found.append(time_column(table, choices.time))
    return found


def _side_by_side(table: SheetTable, choices: Choices) -> Selection:
    """Read each column as a site. A predator or a record of control applies to all sites."""
    for name in ("prey", "count", "lower", "upper"):
        if getattr(choices, name) is not None:
            raise InputError(
                f"{flag_for(name)}: one column cannot serve when each is a site. Leave it out."
            )
    wanted = {name: getattr(choices, name) for name in SHARED_FLAGS}
    if (choices.predator or "").casefold() == NO_PREDATOR:
        del wanted["predator"]
    shared = {name: table.named(flag_for(name), own) for name, own in wanted.items() if own}
    time = time_column(table, choices.time)
    long, stacked = stack_sites(table, time, shared.values(), logs=choices.log)
    # Columns are chosen by number, since any name might clash with the file's own headings.
    places: dict[str, Any] = {"time": "1", "by": "2", "prey": "3", "predator": NO_PREDATOR}
    places |= {name: column.name for name, column in shared.items()}
    selection = _in_rows(long, replace(choices, **places))
    roles = selection.roles._replace(why=(RoleSource.LEFT, *selection.roles.why[1:]))
    return replace(selection, roles=roles, side_by_side=table, stacked=stacked)


def _in_rows(table: SheetTable, choices: Choices) -> Selection:
    given = {
        name: table.named(flag_for(name), wanted)
        for name in COLUMN_FLAGS
        if (wanted := getattr(choices, name)) is not None
    }
    rows, aside = {"": list(range(len(table.rows)))}, list(given.values())
    if "by" in given:
        rows = rows_by_site(table, given["by"])
        aside += _about_sites(table, list(rows.values()), choices)
    free = replace(table, columns=[column for column in table.columns if column not in aside])
    time_columns = time_columns_in(free)
    owned = [
        c
        for c in time_columns
        if any(named_time_column(o, [c]) for o in free.columns if o not in time_columns)
    ]
    try:
        time = time_column(table if choices.time else free, choices.time)
    except InputError:
        if choices.time or not owned:
            raise
        time = owned[0]
    series, species = all_series(table, time, [*aside, *owned], rows.values(), choices)
    try:
        roles = choose_roles(series, choices)
    except InputError as error:
        by = species and splitting_column(table, time, species)
        hint = f' To watch each alone, give --by "{by.name}".' if by else ""
        fault = str(error).removesuffix(SITES_ACROSS) if choices.by else f"{error}{hint}"
        raise InputError(fault) from None

    def time_column_of(one: Series) -> Column:
        if one is roles.series[0] and choices.time:
            return time
        if "predator_time" in given:
            return given["predator_time"] if one in roles.series[1:] else time
        if species is not None:
            return time
        return named_time_column(one.column, owned) or time_column_beside(one.column, time, free)

    if "predator_time" in given and (len(roles.series) < 2 or roles.is_open):
        raise InputError("--predator-time: say whose times these are, with --predator.")
    own = {one: time_column_of(one) for one in (*roles.series, *roles.others)}
    return Selection(table, species, roles, own, given, rows)


def _about_sites(table: SheetTable, sites: list[list[int]], choices: Choices) -> list[Column]:
    """Columns that say nothing within a site, unless they hold the counts or name the prey."""
    if max(map(len, sites)) < FEWEST_TIMES:
        raise InputError(
            f"--by: no value of '{choices.by}' has {FEWEST_TIMES} rows. Give the column of sites."
        )
    wanted = {name.casefold() for name in (choices.prey, choices.predator, choices.count) if name}
    return [
        column
        for column in table.columns
        if describes_sites(column, sites)
        and not wanted & {name.casefold() for name in (column.name, *column.levels)}
        and not (column.holds_numbers and known.says(column.name, known.COUNT - {"population"}))
        and not (column.holds_numbers and known.says(column.name, known.ANIMALS))
        and not (column.holds_numbers and not any(column.numbers))
    ]


def _is_standardised(selection: Selection) -> bool:
    """Whether the values seem to be z-scores: many different negative ones are not counts."""
    levels = selection.series[0].column.levels
    return sum(cell.startswith("-") for cell in levels) > max(2, len(levels) / 5)


def likeness_to_counts(table: SheetTable) -> tuple[int, int]:
    return len({known.role_of(column.name) for column in table.columns} - {None}), len(table.rows)


def _contents(selection: Selection) -> tuple[tuple[str, ...], ...]:
    columns = (selection.time, *(series.column for series in selection.series))
    return tuple(tuple(column.cells) for column in columns)
