"""Columns that tell one site or experiment from another, whose counts must not be mixed."""

from collections.abc import Iterable, Sequence

from basics.errors import InputError
from surveillance.spreadsheets.cells import vocabulary as known
from surveillance.spreadsheets.choices import pick, quoted
from surveillance.spreadsheets.tables import BLOCK, Column, SheetTable

ID = frozenset({"id", "code"})


def select_rows(table: SheetTable, where: dict[str, tuple[str, ...]]) -> SheetTable:
    for name, values in where.items():
        column = table.named("--where", name)
        levels = {column.levels[pick(f"--where {name}", v, column.levels)] for v in values}
        table = table.keeping([i for i, cell in enumerate(column.cells) if cell in levels])
    return table


def site_columns(unused: Iterable[Column]) -> list[Column]:
    """Those that could name sites, the likeliest first."""
    labels = [c for c in unused if 1 < len(c.levels) <= len(c.cells) / 2 and not _is_sparse(c)]
    return sorted(
        labels,
        key=lambda c: (
            not known.says(c.name, known.GROUP),
            bool(known.subject_of(c.name)) and not known.says(c.name, ID),  # such as a latitude
            len(c.levels),
        ),
    )


def splitting_column(table: SheetTable, time: Column, likeliest: Column) -> Column:
    """A column that splits the rows into sites, leaving each series one row for each time.

    A species may have several series.
    """
    labels = [likeliest, *site_columns(c for c in table.columns if c is not time)]
    labels.sort(key=lambda column: column.name == BLOCK)  # the file's own names come first
    parts = (c for c in labels if len(set(zip(time.cells, c.cells, strict=True))) == len(c.cells))
    return next(parts, likeliest)


def _is_sparse(column: Column) -> bool:
    """Numbers in only some rows are measurements, unless the heading says otherwise."""
    return column.has_gaps and column.holds_numbers and not known.says(column.name, known.GROUP)


def rows_by_site(table: SheetTable, by: Column) -> dict[str, list[int]]:
    """A name that is written only once, as in a merged cell, holds until the next."""
    names = list(filter(None, by.cells))
    merged, name = len(set(names)) == len(names), ""
    sites: dict[str, list[int]] = {}
    spellings: dict[str, str] = {}
    for i, cell in enumerate(by.cells):
        name = cell or (name if merged else "")
        sites.setdefault(spellings.setdefault(name.casefold(), name), []).append(i)
    return sites


def describes_sites(column: Column, sites: Iterable[list[int]]) -> bool:
    """Whether it is the same all through each site, as a latitude is."""
    cells = [[column.cells[i] for i in rows if column.cells[i]] for rows in sites]
    return all(len(set(own)) < 2 for own in cells)


def check_one_site(sites: list[Column], rows: list[int], chosen: Iterable[str]) -> None:
    """Two sites counted in different years would otherwise pass for one series."""
    for column in sites:
        name = column.name
        asked = known.words(name) in map(known.words, chosen)
        measured = known.subject_of(name) or known.says(name, known.ERROR_BAR | known.ANIMALS)
        named = known.says(name, known.GROUP) and not measured
        levels = list(dict.fromkeys(filter(None, (column.cells[i] for i in rows))))
        if named and not asked and 1 < len(levels) <= len(rows) / 3:
            raise _ask_for_one(column, levels)


def check_same_site(
    sites: list[Column], time: Column, rows: Sequence[int], first: int, second: int
) -> None:
    """Two of the `rows` give different counts for one time. Different sites would explain it."""
    parting = [c for c in sites if len({(time.cells[i], c.cells[i]) for i in rows}) == len(rows)]
    for column in [*parting, *sites]:
        is_label = column in parting or column.name == BLOCK or not column.holds_numbers
        if is_label and column.cells[first] != column.cells[second]:
            raise _ask_for_one(column, column.levels)


def _ask_for_one(column: Column, levels: list[str]) -> InputError:
    return InputError(
        f"holds several series, told apart by '{column.name}': {quoted(levels)}. Choose one, as "
        f'in --where "{column.name}={levels[0]}", or repeat the flag to join them. To watch '
        f'them all, give --by "{column.name}".'
    )
