"""Turning the chosen cells into numbers, and refusing any that could be misread."""

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from basics.arrays import Floats
from basics.errors import InputError
from surveillance.spreadsheets.cells import numbers
from surveillance.spreadsheets.cells import vocabulary as known
from surveillance.spreadsheets.cells.dates import Times, is_date, read_times
from surveillance.spreadsheets.cells.numbers import MARKS, decimal_marks, in_doubt, is_missing
from surveillance.spreadsheets.choices import Choices
from surveillance.spreadsheets.columns.logarithms import HIGHEST, OF_ZERO, Logarithm, logarithm_in
from surveillance.spreadsheets.columns.series import Series
from surveillance.spreadsheets.columns.sites import check_one_site, check_same_site
from surveillance.spreadsheets.files.sheets import is_value
from surveillance.spreadsheets.selection import Selection
from surveillance.spreadsheets.tables import SAMPLE, Column, SheetTable

SMALLEST, LARGEST = 1e-9, 1e14
Z_95 = 1.959964


class Values(NamedTuple):
    """One site's numbers. All but `others` have a row for each time, with NaN for no value."""

    times: Floats
    counts: Floats  # [time, species]: the prey, then any predator
    others: dict[str, tuple[Floats, Floats]]  # each with its own times
    beside: dict[str, Floats]  # any of 'lower', 'upper', 'control' and 'removed'
    repeats: int
    missing: int  # counts, in rows that have a time


class Reader:
    """The whole table shows how times and decimals are written. Each site is then read alone."""

    def __init__(self, selection: Selection, choices: Choices) -> None:
        self.selection, self.table, self.choices = selection, selection.table, choices
        self._marks: dict[Series | Column, tuple[str, str | None]] = {}
        self._rows = {series: set(series.rows) for series in selection.every_series}
        for series in selection.series:
            self._mark(series, series)
        time_columns = dict.fromkeys(selection.time_columns[series] for series in selection.series)
        rows = sorted({i for series in selection.series for i in series.rows})
        cells = {c.cells[i]: (c, i) for c in time_columns for i in rows if is_value(c.cells[i])}
        times = _times(self.table, selection.time, cells, choices)
        self._when, self.time_unit = dict(zip(cells, times.values, strict=True)), times.unit
        decimals = [note for _, note in self._marks.values() if note][:1]
        self._logarithms = _logarithms(selection, choices)
        self._whole = {
            series: logarithm.of_whole_animals(series.cells, self._mark(series, series))
            for series, logarithm in self._logarithms.items()
        }
        self.notes = [*decimals, *filter(None, [times.note]), *self._describe_logarithms()]

    def _describe_logarithms(self) -> list[str]:
        bases = {s.column.name: log.base for s, log in self._logarithms.items()}
        return [
            f"'{name}' holds {'natural' if base == math.e else f'base-{base:g}'} logarithms, "
            "which were turned back into counts."
            for name, base in bases.items()
        ]

    def read(self, site: Sequence[int]) -> Values:
        selection = self.selection
        timed = [self._timed(series, site) for series in selection.series]
        check_one_site(selection.sites, sorted(set().union(*timed)), self.choices.where)
        times = np.array(sorted({time for rows in timed for time in rows.values()}))
        counts, repeats = np.full((len(times), len(timed)), np.nan), 0
        for k, (series, rows) in enumerate(zip(selection.series, timed, strict=True)):
            found, twice = self._counts(series, rows)
            counts[np.searchsorted(times, list(found)), k] = list(found.values())
            repeats += twice
        others = {}
        for series in selection.roles.others:
            with suppress(InputError):  # then it holds no counts, and nobody asked for it
                found, _ = self._counts(series, self._timed(series, site))
                when = sorted(found)
                others[series.name] = np.array(when), np.array([found[time] for time in when])
        beside = self._limits(times, timed[0], counts[:, 0])
        for name, column in selection.efforts.items():
            rows = {i: time for own in reversed(timed) for i, time in own.items()}
            beside[name] = self._by_time(column, times, rows, answers=name == "control")
        one_clock = len({selection.time_columns[series] for series in selection.series}) == 1
        due = counts.size if one_clock else sum(len(set(rows.values())) for rows in timed)
        return Values(times, counts, others, beside, repeats, due - int(np.isfinite(counts).sum()))

    def _timed(self, series: Series, site: Sequence[int]) -> dict[int, float]:
        """Its rows with their times. A row without one is passed over only if it has no count."""
        table, clock = self.table, self.selection.time_columns[series]
        rows = [i for i in site if i in self._rows[series]]
        _check_even(table, rows)
        for i in rows:
            if (cell := clock.cells[i]) not in self._when and re.search(
                r"\d", series.column.cells[i]
            ):
                fault = (
                    "has counts but no time" if is_missing(cell) else f"has the time '{cell[:40]}'"
                )
                raise InputError(
                    f"{table.place(i)} {fault}, in '{clock.name}'. Give a year, a number or a date "
                    "such as 2020-04-03, or remove it."
                )
        return {i: self._when[clock.cells[i]] for i in rows if clock.cells[i] in self._when}

    def _counts(self, series: Series, rows: dict[int, float]) -> tuple[dict[float, float], int]:
        """By time, and how many were given twice."""
        table, clock, mark = (
            self.table,
            self.selection.time_columns[series],
            self._mark(series, series),
        )
        first: dict[float, tuple[int, float]] = {}
        repeats = 0
        for i, time in rows.items():
            count = _count(table, series, i, mark, self._logarithms.get(series))
            if not math.isnan(count):
                count = float(round(count)) if self._whole.get(series) else count
                earlier, same = first.setdefault(time, (i, count))
                if same != count:
                    check_same_site(self.selection.sites, clock, list(rows), earlier, i)
                    raise InputError(
                        f"{table.place(earlier)} and {table.place(i)} give different counts of "
                        f"'{series.name}' for the time {clock.cells[earlier]}. Keep one; or, if "
                        "they are from different experiments, add a column that says which and "
                        "give --where."
                    )
                repeats += earlier != i
        return {time: count for time, (_, count) in first.items()}, repeats

    def _limits(self, times: Floats, rows: dict[int, float], counts: Floats) -> dict[str, Floats]:
        logarithm = self._logarithms.get(self.selection.series[0])
        scales = {"lower": logarithm, "upper": logarithm}
        limits = {
            name: self._by_time(column, times, rows, scales.get(name), signed=name == "lower")
            for name, column in self.selection.error_bars._asdict().items()
            if column is not None
        }
        if (error := limits.pop("standard_error", None)) is not None:
            with np.errstate(all="ignore"):
                spread = np.sqrt(np.log1p((error / counts) ** 2))
                if logarithm:
                    spread = error * math.log(logarithm.base or math.e)
                factor = np.exp(Z_95 * spread)
                return {"lower": counts / factor, "upper": counts * factor}
        for name, side, sign in (("lower", "above", 1), ("upper", "below", -1)):
            wrong = sign * (limits.get(name, counts) - counts) > 0
            if getattr(self.choices, name) and wrong.sum() > np.isfinite(counts).sum() / 2:
                raise InputError(f"--{name}: most of that column is {side} the counts. Check it.")
        return limits

    def _by_time(
        self,
        column: Column,
        times: Floats,
        rows: dict[int, float],
        logarithm: Logarithm | None = None,
        *,
        answers: bool = False,
        signed: bool = False,
    ) -> Floats:
        """A column's value at each time: in long form, the largest of that time's rows.

        With `answers`, the cells may say yes and no.
        """
        series = Series(column.name, column, range(len(column.cells)))
        values, mark = np.full(len(times), np.nan), self._mark(column, series)
        for i, time in rows.items():
            cell = column.cells[i]
            if answers and cell.casefold() in known.YES | known.NO:
                value = float(cell.casefold() in known.YES)
            elif answers and not is_missing(cell) and not decimal_marks(cell):
                raise InputError(
                    f"{self.table.place(i)}: '{cell[:40]}' in '{column.name}' does not say "
                    "whether predators were controlled. Write yes or no."
                )
            elif signed and not logarithm and cell.startswith(("-", "−")) and decimal_marks(cell):
                value = 0.0  # a symmetric interval around a small count
            else:
                value = _count(self.table, series, i, mark, logarithm)
            place = np.searchsorted(times, time)
            values[place] = np.fmax(values[place], value)
        return values

    def _mark(self, key: Series | Column, series: Series) -> str:
        if key not in self._marks:
            self._marks[key] = _decimal_mark(
                self.table, series, self.selection.series, self.choices.decimal
            )
        return self._marks[key][0]


def _logarithms(selection: Selection, choices: Choices) -> dict[Series, Logarithm]:
    """With --log, all counts are logarithms, unless the headings say which are."""
    marked = {s: found for s in selection.every_series if (found := logarithm_in(s.column))}
    if choices.log and not marked.keys() & set(selection.series):
        marked = dict.fromkeys(selection.every_series, Logarithm(None)) | marked
    for series, logarithm in marked.items():
        if logarithm.base is None and not choices.log and series in selection.series:
            raise InputError(
                f"'{series.column.name}' seems to hold logarithms, not animals. If they are "
                "natural ones, give --log. If they are to base 10, write log10 in the heading."
            )
    return {series: own._replace(base=own.base or math.e) for series, own in marked.items()}


def _check_even(table: SheetTable, rows: list[int]) -> None:
    if table.uneven and (uneven := set(table.uneven) & {table.rows[i] for i in rows}):
        remedy = (
            "Write NA for a missing count, and put names of several words in quotes."
            if table.separator == " "
            else "Put numbers that contain a comma in quotes, and name every column."
        )
        raise InputError(f"row {min(uneven)} does not have one cell to a column. {remedy}")


def _times(
    table: SheetTable, time: Column, places: dict[str, tuple[Column, int]], choices: Choices
) -> Times:
    """The time in each cell of `places`, which gives a column and a row where it stands."""
    cells = list(places)
    if not cells:
        return Times([], None)
    plain = [cell for cell in cells if decimal_marks(cell)]
    if 0 < len(plain) < len(cells):
        odd = next(cell for cell in cells if is_date(cell) == (2 * len(plain) > len(cells)))
        column, row = places[odd]
        raise InputError(
            f"{table.place(row)}: '{odd}' is not written like the other times in "
            f"'{column.name}'. Write them all alike."
        )
    in_years = known.time_unit(time.name) == "year"
    if choices.decimal:
        mark = MARKS[choices.decimal]
    elif in_years and plain and all(map(in_doubt, plain)):
        mark = "," if "." in plain[0] else "."  # 1,990 is a year with its thousands marked
    else:
        mark, _ = numbers.settle_mark(plain, plain, _numeric_cells(table), table.separator)
    times = read_times(cells, mark, choices.dates, dated=known.says(time.name, known.DATE))
    if in_years and any(b < 100 and b - a > 40 for a, b in pairwise(sorted(times.values))):
        raise InputError(f"the century in '{time.name}' is unclear. Use four digits.")
    if not all(abs(value) <= LARGEST for value in times.values):
        raise InputError(f"'{time.name}' has times above {LARGEST:g}. Check the column.")
    return times


def _numeric_cells(table: SheetTable) -> Iterator[str]:
    return (cell for c in table.columns if c.holds_numbers for cell in c.filled[:SAMPLE])


def _decimal_mark(
    table: SheetTable, series: Series, counted: Sequence[Series], given: str | None
) -> tuple[str, str | None]:
    if given is None:
        counts = [cell for one in counted for cell in one.cells]
        try:
            return numbers.settle_mark(series.cells, counts, _numeric_cells(table), table.separator)
        except InputError as error:
            row = next(i for i in series.rows if in_doubt(series.column.cells[i]))
            raise InputError(f"{table.place(row)}: {error}") from None
    if numbers.mark_shown(series.cells) not in (None, MARKS[given]):
        example = next(cell for cell in series.cells if len(decimal_marks(cell)) == 1)
        raise InputError(
            f"--decimal {given} does not fit '{series.name}', which has '{example}'. Leave it out."
        )
    return MARKS[given], None


def _count(
    table: SheetTable, series: Series, i: int, mark: str, logarithm: Logarithm | None
) -> float:
    cell = series.column.cells[i]
    if is_missing(cell):
        return math.nan
    if logarithm and OF_ZERO.fullmatch(cell):
        return 0.0
    where = f"{table.place(i)}: '{cell[:40]}' for '{series.name}'"
    if not decimal_marks(cell):
        raise InputError(
            f"{where} is not a number. Give a plain number or, if it stands for no count, give "
            f'--missing "{cell[:40]}".'
        )
    count = numbers.to_number(cell, mark)
    if logarithm:
        if abs(count) > HIGHEST:
            raise InputError(
                f"{where} is too far from 0 to be the logarithm of a count. Leave out --log or, "
                f"if it stands for no count, give --missing {cell}."
            )
        count = logarithm.undo(count)
    if count < 0:
        raise InputError(
            f"{where} is negative. If it stands for no count, give --missing {cell}. If the "
            "counts are natural logarithms, give --log."
        )
    if count and not SMALLEST <= count <= LARGEST:
        raise InputError(f"{where} is outside {SMALLEST:g} to {LARGEST:g}. Use other units.")
    return count + 0.0  # not -0.0
