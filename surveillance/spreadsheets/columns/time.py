"""Which column holds the times, or which columns do between them."""

from datetime import date, timedelta
from itertools import pairwise

from basics.errors import InputError
from surveillance.spreadsheets.cells import vocabulary as known
from surveillance.spreadsheets.cells.dates import month_number
from surveillance.spreadsheets.cells.numbers import decimal_marks, to_number
from surveillance.spreadsheets.choices import quoted
from surveillance.spreadsheets.columns.kinds import is_time_spent
from surveillance.spreadsheets.tables import BLOCK, SAMPLE, Column, SheetTable

YEARS = range(1500, 2201)
DAYS_IN = {"week": 7, "day": 1}


def time_column(table: SheetTable, wanted: str | None) -> Column:
    if wanted is not None:
        return table.named("--time", wanted)
    usable = [c for c in table.columns if (c.holds_numbers or c.holds_dates) and c.name != BLOCK]
    varied = [c for c in usable if len(c.levels) > 1] or usable
    if not any(c.holds_dates for c in varied) and (dated := _date_from_parts(table)):
        return dated
    if named := [c for c in varied if known.is_time(c.name)]:
        return _finest(_dating_columns(named))
    unclaimed = [c for c in varied if not known.says(c.name, known.ANIMALS)]
    steady = [c for c in unclaimed if not known.subject_of(c.name) and _steps(c)]
    for likely in (
        [c for c in unclaimed if c.holds_dates],
        [c for c in unclaimed if _holds_years(c) and _is_compact(c)],
        [c for c in steady if len(_steps(c)) == 1],
        [c for c in steady if c is table.columns[0] and len(varied) > 2],
        [c for c in table.columns if known.is_time(c.name)],  # so that its cells are explained
    ):
        if len(likely) == 1:
            return likely[0]
    raise _unclear(varied)


def _unclear(columns: list[Column]) -> InputError:
    names = quoted([column.name for column in columns])
    return InputError(
        f"it is not clear which column holds the time. Give --time with one of {names}."
    )


def _dating_columns(named: list[Column]) -> list[Column]:
    """The columns that date a row. Beside 'year', 'trap days' and 'winter count' do not."""
    named = [column for column in named if not is_time_spent(column)] or named
    plain = [column for column in named if known.says_only(column.name, known.TIME | known.UNITS)]
    if any(len(column.levels) == len(column.cells) for column in plain):
        return [column for column in named if column in plain or column.holds_dates]
    counts = known.COUNT - {"of", "no", "number"}
    return [column for column in named if not known.says(column.name, counts)] or named


def _finest(named: list[Column]) -> Column:
    """The most precise of columns that give the same time, as a date and its year do."""
    finest = max(named, key=lambda c: (len(c.levels), c.holds_dates, _holds_years(c)))
    for other in named:
        if finest.holds_numbers and _holds_years(other) and not _holds_years(finest):
            rows = zip(finest.cells, other.cells, strict=True)
            timed = (tuple(map(to_number, row)) for row in rows if all(map(decimal_marks, row)))
            years = [year for _, year in sorted(timed)]
            if years != sorted(years):  # it starts again each year
                raise _unclear(named)
    return finest


def _numbers(column: Column) -> list[float]:
    return [to_number(cell) for cell in column.levels[:SAMPLE] if decimal_marks(cell)]


def _holds_years(column: Column) -> bool:
    numbers = _numbers(column)
    return bool(numbers) and all(n.is_integer() and int(n) in YEARS for n in numbers)


def _is_compact(column: Column) -> bool:
    numbers = _numbers(column)
    return max(numbers) - min(numbers) <= 5 * len(numbers)


def _steps(column: Column) -> set[float]:
    """The sizes of its steps, if it only ever rises or only falls."""
    steps = {float(f"{b - a:.6g}") for a, b in pairwise(_numbers(column))}
    return steps if steps and (min(steps) > 0 or max(steps) < 0) else set()


def _date_from_parts(table: SheetTable) -> Column | None:
    """A year with its month and perhaps day, or with the week or day of the year."""
    plain = known.TIME | {"of", "julian", "number", "no"}
    parts = {known.time_unit(c.name): c for c in table.columns if known.says_only(c.name, plain)}
    if "year" not in parts or not _holds_years(years := parts["year"]):
        return None
    if "month" in parts and _within(parts["month"], 12):
        used = [parts[unit] for unit in ("year", "month", "day") if unit in parts]
        rows = zip(*(column.cells for column in used), strict=True)
        cells = ["-".join([*row, "1"][:3]) if any(row) else "" for row in rows]
        return Column(" and ".join(column.name for column in used), cells)
    for unit, days in DAYS_IN.items():
        if unit in parts and _within(parts[unit], 371 // days):
            pairs = zip(years.cells, parts[unit].cells, strict=True)
            cells = [_into_year(year, number, days) for year, number in pairs]
            return Column(f"{years.name} and {parts[unit].name}", cells)
    return None


def _within(column: Column, most: int) -> bool:
    numbers = {str(number) for number in range(1, most + 1)}
    cells = column.levels
    return bool(cells) and all(month_number(c) or c.lstrip("0") in numbers for c in cells)


def _into_year(year: str, number: str, days: int) -> str:
    try:
        return str(date(int(year), 1, 1) + timedelta(days=(int(number) - 1) * days))
    except (ValueError, OverflowError):
        return ""
