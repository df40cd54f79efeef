"""Sheets with a column of counts for each site, turned into long form."""

from collections.abc import Collection
from dataclasses import replace

from basics.errors import InputError
from surveillance.spreadsheets.cells import vocabulary as known
from surveillance.spreadsheets.choices import BY_COLUMNS
from surveillance.spreadsheets.columns.error_bars import ErrorBars, find_error_bars
from surveillance.spreadsheets.columns.kinds import ColumnKind, kinds_of
from surveillance.spreadsheets.columns.logarithms import logarithm_in
from surveillance.spreadsheets.columns.own_times import time_column_beside
from surveillance.spreadsheets.columns.series import Series, refuse_catch_and_effort
from surveillance.spreadsheets.tables import BLOCK, Column, SheetTable

SITE, COUNT = "site", "count"
BAR_NAMES = ("lower", "upper", "SE")


def stack_sites(
    table: SheetTable, time: Column, shared: Collection[Column], *, logs: bool
) -> tuple[SheetTable, list[Column]]:
    """A table of the time, the site, the count and the `shared` columns; and what went into it."""
    free = [c for c in table.columns if c is not time and c not in shared and c.name != BLOCK]
    kinds = kinds_of([column for column in free if column.holds_numbers], logs=logs)
    sites = _sites(kinds)
    limits = [column for site in sites for column in _own_error_bars(site, kinds)]
    # 'Upper Hutt' is a site, unless it does bound the counts of 'Hutt'.
    sites = [c for c in kinds if c in sites or (_may_be_a_place(c, kinds) and c not in limits)]
    every = range(len(table.rows))
    time_columns = [time_column_beside(site, time, table) for site in sites]
    bars = [_own_error_bars(site, kinds) for site in sites]
    marks = {logarithm_in(site) for site in sites}
    if len(marks) > 1:
        raise InputError("only some columns of counts are logarithms. Write them all alike.")
    in_multiples = all(known.says(site.heading, known.MULTIPLES) for site in sites)
    about = sites[0].heading if in_multiples or None not in marks else ""
    columns = [
        Column(time.name, [cell for clock in time_columns for cell in clock.cells], time.about),
        Column(SITE, [name for name in _names(sites, table) for _ in every]),
        Column(COUNT, [cell for site in sites for cell in site.cells], about),
    ]
    for name, own in zip(BAR_NAMES, zip(*bars, strict=True), strict=True):
        if any(own):
            columns.append(Column(name, [c.cells[i] if c else "" for c in own for i in every]))
    labels = [column for column in free if not column.holds_numbers and not column.holds_dates]
    columns += [replace(column, cells=column.cells * len(sites)) for column in (*shared, *labels)]
    used = [*sites, *time_columns, *shared, *(column for own in bars for column in own if column)]
    return replace(table, columns=columns, rows=table.rows * len(sites)), used


def _sites(kinds: dict[Column, ColumnKind]) -> list[Column]:
    """A total of the sites is not one of them."""
    sites = [
        column for column, kind in kinds.items() if kind in (ColumnKind.COUNTS, ColumnKind.DOUBTFUL)
    ]
    if not sites:
        refuse_catch_and_effort(((column.name, kind) for column, kind in kinds.items()), "--prey")
        sites = [column for column, kind in kinds.items() if kind is ColumnKind.HARVEST]
    summing = known.TOTALS | known.COUNT | {"all", "overall", "combined"}
    sites = [s for s in sites if len(s.name) == 1 or not known.says_only(s.name, summing)]
    if not sites:
        raise InputError(
            f"--by: no column is named after a site. Give the column of sites, not '{BY_COLUMNS}'."
        )
    return sites


def _may_be_a_place(column: Column, kinds: dict[Column, ColumnKind]) -> bool:
    statistical = known.ERROR_BAR - {"upper", "lower", "high", "low"}
    return kinds[column] is ColumnKind.ERROR_BAR and not known.says(column.name, statistical)


def _own_error_bars(site: Column, kinds: dict[Column, ColumnKind]) -> ErrorBars:
    """Those that repeat its whole name, as 'Plot 2 upper' does."""
    name = set(known.words(site.name))
    bars = [column for column, kind in kinds.items() if kind is ColumnKind.ERROR_BAR]
    own = [column for column in bars if name <= set(known.words(column.name))]
    return find_error_bars(Series(site.name, site, range(len(site.cells))), own, alone=True)


def _names(sites: list[Column], table: SheetTable) -> list[str]:
    folded = [site.name.casefold() for site in sites]
    if len(set(folded)) == len(folded):
        return [site.name for site in sites]
    return [f"{site.name} (column {table.columns.index(site) + 1})" for site in sites]
