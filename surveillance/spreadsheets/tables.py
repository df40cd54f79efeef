"""Finding the tables in a sheet, among its titles, comments, unit rows and footers."""

from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise, zip_longest

from basics.errors import InputError
from surveillance.spreadsheets.cells import vocabulary as known
from surveillance.spreadsheets.cells.dates import is_date
from surveillance.spreadsheets.cells.numbers import decimal_marks, is_missing, to_number
from surveillance.spreadsheets.choices import pick
from surveillance.spreadsheets.files.sheets import Row, Sheet, is_value
from surveillance.spreadsheets.years_across import in_long_form

HEADING_ROWS, MOST_TABLES, SAMPLE = 4, 200, 300
BLOCK = "block"  # an added column, which numbers tables that are stacked under the same headings


@dataclass(frozen=True, eq=False)
class Column:
    name: str
    cells: list[str]
    about: str = ""  # what the other heading rows say of it, such as its unit

    @property
    def heading(self) -> str:
        return f"{self.name} {self.about}"

    @cached_property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if not is_missing(cell)]

    @property
    def has_gaps(self) -> bool:
        return len(self.filled) < 0.9 * len(self.cells)

    @cached_property
    def holds_numbers(self) -> bool:
        sample = self.filled[:SAMPLE]
        return sum(bool(decimal_marks(cell)) for cell in sample) > len(sample) / 2

    @cached_property
    def numbers(self) -> list[float]:
        """A sample from the top, to judge the column by. An unclear mark is read as decimal."""
        sample = filter(decimal_marks, self.filled[:SAMPLE])
        return [to_number(cell, "," if "," in cell else ".") for cell in sample]

    @property
    def is_whole(self) -> bool:
        return all(number.is_integer() for number in self.numbers)

    @cached_property
    def holds_dates(self) -> bool:
        sample = self.filled[:SAMPLE]
        return not self.holds_numbers and sum(map(is_date, sample)) > len(sample) / 2

    @cached_property
    def levels(self) -> list[str]:
        """Its different values, in the order of the file."""
        return list(dict.fromkeys(self.filled))


@dataclass(frozen=True, eq=False)
class SheetTable:
    sheet: str
    columns: list[Column]
    rows: list[int]  # their numbers in the file
    separator: str
    uneven: list[int]  # rows whose cells may have slipped out of their columns
    across: bool = False  # time runs along the rows of the file

    def place(self, index: int) -> str:
        return f"{'column' if self.across else 'row'} {self.rows[index]}"

    def error(self, fault: object) -> InputError:
        return InputError(f"sheet '{self.sheet}': {fault}" if self.sheet else str(fault))

    def named(self, flag: str, wanted: str) -> Column:
        names = [column.name for column in self.columns]
        return self.columns[pick(flag, wanted, names, range(1, len(names) + 1))]

    def keeping(self, indices: list[int]) -> "SheetTable":
        columns = [replace(c, cells=[c.cells[i] for i in indices]) for c in self.columns]
        return replace(self, columns=columns, rows=[self.rows[i] for i in indices])


def find_tables(sheet: Sheet, *, by_row: bool = False) -> list[SheetTable]:
    """Stacked tables with the same headings come as one, with a `block` column to mark each.

    Where time runs across, a few rows are species, unless they are to be taken `by_row`.
    """
    rows = [row for row in sheet.rows if any(cell.strip("-=_:+| ") for cell in row.cells)]
    transposed = _transposed(rows)
    if (by_row or not transposed) and (long := in_long_form(rows)):
        named = zip(*(row.cells for row in long), strict=True)
        columns = [Column(name or f"column {i}", own) for i, (name, *own) in enumerate(named, 1)]
        return [
            SheetTable(sheet.name, columns, [row.number for row in long[1:]], sheet.separator, [])
        ]
    if transposed:
        return [replace(_table(sheet, transposed[:1], transposed[1:]), across=True)]
    alike: dict[tuple[str, ...], list[SheetTable]] = {}
    blocks = _blocks(rows)
    if len(blocks) > MOST_TABLES:
        raise InputError(f"holds over {MOST_TABLES} tables. Copy one to a file of its own.")
    for above, body in blocks:
        # A remark among the rows, such as 'new warden, new method', is not a new heading.
        if not alike or any(map(_names_columns, above)):
            heading = above
        table = _table(sheet, heading, body)
        names = [column.name.casefold() for column in table.columns]
        any_order = len(set(names)) == len(names)  # repeated names are matched by position
        alike.setdefault(tuple(sorted(names) if any_order else names), []).append(table)
    return [_stacked(tables) for tables in alike.values()]


def _names_columns(row: Row) -> bool:
    cells = [cell for cell in row.cells[:60] if cell]
    return len(cells) > 1 and any(known.is_time(cell) or known.role_of(cell) for cell in cells)


def _value_count(row: Row) -> int:
    return sum(map(is_value, row.cells[:60]))


def _blocks(rows: list[Row]) -> list[tuple[list[Row], list[Row]]]:
    """Runs of data rows, each with the rows of text above it."""
    blocks: list[tuple[list[Row], list[Row]]] = []
    above: list[Row] = []
    positions: list[int] = []  # where the last full data row had its values
    for row, below in pairwise([*rows, Row(0, [""])]):
        if _heads_numbered_columns(row, below):
            above.append(row)
        elif not row.comment and _value_count(row) > 1 and not _is_summary(row, positions):
            positions = [i for i, cell in enumerate(row.cells[:60]) if is_value(cell)]
            early: list[Row] = []
            while above and _continues(above[-1], positions[:1]):
                early.insert(0, above.pop())
            if not blocks or any(not text.comment for text in above):
                blocks.append((above, []))
            blocks[-1][1].extend([*early, row])
            above = []
        elif blocks and all(r.comment for r in above[-9:]) and _continues(row, positions):
            blocks[-1][1].append(row)
        else:
            above.append(row)
    return blocks


def _heads_numbered_columns(row: Row, below: Row) -> bool:
    """'Year, 1, 2, 3' above a row that starts with a time."""
    first = row.cells[0]
    return is_value(below.cells[0]) and known.is_time(first) and known.says_only(first, known.TIME)


def _is_summary(row: Row, positions: list[int]) -> bool:
    """A line of totals or means, which has a label where the time would be."""
    first = next(cell for cell in row.cells if cell)
    if is_value(first) or not known.says(first, known.SUMMARY):
        return False
    untimed = any(not is_value(row.cells[i]) for i in positions if i < len(row.cells))
    return untimed or known.says_only(first, known.TOTALS)


def _continues(row: Row, positions: list[int]) -> bool:
    """A row with figures in their places is data, even if the rest is missing or mistyped."""
    cells = [row.cells[i] for i in positions if i < len(row.cells)]
    figures = any(map(is_value, cells)) or sum(cell[:1].isdigit() for cell in cells) > 1
    return figures and not row.comment and not _is_summary(row, positions)


def _transposed(rows: list[Row]) -> list[Row] | None:
    """The columns as rows, if the file has a few long rows: the times, and one for each species."""
    long = [row for row in rows if not row.comment and _value_count(row) > 4]
    if not 2 <= len(long) <= 20 or any(is_value(row.cells[0]) for row in long):
        return None
    corner, labels = long[0].cells[0], [row.cells[0] for row in long]
    if len(set(labels)) < len(labels) or len(long[0].cells) <= len(long):
        return None
    if not (known.is_time(corner) or known.says_only(corner, known.SPECIES)):
        return None
    columns = [list(cells) for cells in zip_longest(*(row.cells for row in long), fillvalue="")]
    columns[0][0] = corner if known.is_time(corner) else "time"
    return [Row(number, cells) for number, cells in enumerate(columns, 1) if any(cells)]


def _table(sheet: Sheet, above: list[Row], body: list[Row]) -> SheetTable:
    usual = Counter(len(row.cells) for row in body).most_common(1)[0][0]
    cells = [list(column) for column in zip_longest(*(row.cells for row in body), fillvalue="")]
    used = [i for i, column in enumerate(cells) if any(map(is_value, column[:SAMPLE]))]
    above = above[-HEADING_ROWS:]
    numbered = cells[0] == [str(n + 1) for n in range(len(body))]
    if above and numbered and len(above[-1].cells) == usual - 1 and sheet.separator in (" ", "\t"):
        above = [Row(above[-1].number, ["row", *above[-1].cells])]  # as R writes its row names
    if sheet.separator == " ":
        above = [row for row in above if len(row.cells) == usual]
    heading = max(reversed(above), key=lambda row: _heading_score(row, used), default=None)
    if heading is None or _heading_score(heading, used) <= 0:
        heading, above = Row(0, []), []
    width = len(heading.cells) or usual
    cells += [[""] * len(body)] * (len(heading.cells) - len(cells))
    columns = [
        Column(name or f"column {i + 1}", column, about)
        for i, (column, (name, about)) in enumerate(
            zip(cells, _names(heading, above, len(cells)), strict=True)
        )
        if name or any(column)
    ]
    uneven = _uneven_rows(body, width, sheet.separator)
    return SheetTable(sheet.name, columns, [row.number for row in body], sheet.separator, uneven)


def _uneven_rows(body: list[Row], width: int, separator: str) -> list[int]:
    """The rows whose cells may have shifted.

    With commas, an unquoted 1,234 splits into two cells; with spaces, an empty cell vanishes.
    """
    if separator == " ":
        return [row.number for row in body if 1 < len(row.cells) != width]
    longer = [row for row in body if len(row.cells) > width] if separator == "," else []
    even = [row for row in body[:SAMPLE] if len(row.cells) <= width]
    even = even or [row for row in body[:SAMPLE] if not any(row.cells[width:])]
    usual = max(map(_value_count, even), default=0)
    return [
        r.number for r in longer if _value_count(r) > usual or any(map(is_value, r.cells[width:]))
    ]


def _heading_score(row: Row, used: list[int]) -> int:
    """How much a row looks like the names of the columns in use."""
    names = [row.cells[i] for i in used if i < len(row.cells) and row.cells[i]]
    unnamed_time = used == [0, 1] and not row.cells[0]  # as pandas writes its index
    if len(names) < max(1 if unnamed_time else 2, len(used) / 2) or (
        row.comment and len(names) < len(used)
    ):
        return 0
    identifying = {name for name in names if not known.says_only(name, known.UNITS | known.COUNT)}
    roles = {known.role_of(name) for name in names} - {None}
    return 1 + len(identifying) + len(roles) + any(map(known.is_time, names))


def _names(heading: Row, rows: list[Row], width: int) -> list[tuple[str, str]]:
    """Each column's name, with its group's if it needs that, and the rest that is said of it."""

    def padded(row: Row) -> list[str]:
        return (row.cells + [""] * width)[:width]

    names = padded(heading)
    others = [padded(row) for row in rows if row is not heading and not row.comment]
    others = [row for row in others if sum(map(bool, row)) > 1]
    before = [row for row in rows if row.number < heading.number and not row.comment]
    groups, repeats = padded(before[-1]) if before else [""] * width, Counter(names)
    if sum(map(bool, groups[1:])):
        for i, name in enumerate(names):
            groups[i] = groups[i] or (groups[i - 1] if i else "")
            if name and repeats[name] > 1:
                names[i] = f"{groups[i]} {name}".strip()
    about = [" ".join(row[i] for row in others) for i in range(width)]
    return [(name[:200], said) for name, said in zip(names, about, strict=True)]


def _stacked(tables: list[SheetTable]) -> SheetTable:
    first = tables[0]
    if len(tables) == 1:
        return first
    by_name = (sorted(table.columns, key=lambda c: c.name.casefold()) for table in tables)
    parts = {alike[0]: alike for alike in zip(*by_name, strict=True)}
    columns = [
        replace(column, cells=[cell for part in parts[column] for cell in part.cells])
        for column in first.columns
    ]
    blocks = Column(BLOCK, [f"{n}" for n, table in enumerate(tables, 1) for _ in table.rows])
    return replace(
        first,
        columns=[*columns, blocks],
        rows=[number for table in tables for number in table.rows],
        uneven=[number for table in tables for number in table.uneven],
    )
