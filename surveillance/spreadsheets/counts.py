"""`read_counts`: a survey file as the times and counts of a prey, and of any predator."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np

import assets
from basics.arrays import Floats
from basics.errors import InputError, blaming
from basics.files import read_bytes, user_path
from basics.typos import suggest
from surveillance.spreadsheets.cells import vocabulary as known
from surveillance.spreadsheets.cells.dates import ORDERS
from surveillance.spreadsheets.cells.numbers import MARKS
from surveillance.spreadsheets.choices import Choices, Codes, pick, quoted
from surveillance.spreadsheets.columns.lag import CLEAR_LAG, lag
from surveillance.spreadsheets.columns.roles import SITES_ACROSS, Roles, RoleSource, settled_by_lag
from surveillance.spreadsheets.columns.time import YEARS
from surveillance.spreadsheets.files.delimited import read_text
from surveillance.spreadsheets.files.encodings import check_encoding, to_text
from surveillance.spreadsheets.files.sheets import Sheet, check_kind
from surveillance.spreadsheets.files.workbooks import OLD_EXCEL, ZIP, read_workbook
from surveillance.spreadsheets.indices import which_are_indices
from surveillance.spreadsheets.names import keys_of, labels_of, printable, readable
from surveillance.spreadsheets.notes import (
    describe_columns,
    doubts_about_counts,
    further_counts,
    left_out,
    possible_slips,
    unused_columns,
)
from surveillance.spreadsheets.selection import FEWEST_TIMES, Selection, by_columns, select
from surveillance.spreadsheets.tables import SheetTable, find_tables
from surveillance.spreadsheets.values import Reader, Values
from world.scenario.tables import World

MOST_TIMES, MOST_BYTES = 2000, 10_000_000
FEWEST_OF_ANOTHER = 5
NO_NAME = "(no name)"
SAMPLES = {"hare-lynx": 1000.0}  # the files in assets/counts, and their animals to a unit


@dataclass(frozen=True, eq=False)
class FieldCounts:
    """Counts by species as the file gives them, at rising times. A missing count is NaN.

    `notes` says how the file was read. `scale` is the animals to a unit, where that is known.
    `lower` and `upper` are the prey's 95% limits. `others` has further species' times and counts.
    `unused` has the headings of the columns of numbers that were not read.
    """

    source: str
    prey: str
    predator: str | None
    times: Floats = field(repr=False)
    counts: dict[str, Floats] = field(repr=False)
    time_unit: str = "time unit"
    notes: tuple[str, ...] = field(default=(), repr=False)
    scale: float | None = None
    _in_other_unit: bool = field(default=False, repr=False)  # a heading says 'thousands' or '%'
    _choices: Choices = field(default_factory=Choices, repr=False)
    lower: Floats | None = field(default=None, repr=False)
    upper: Floats | None = field(default=None, repr=False)
    control: Floats | None = field(default=None, repr=False)  # 1 for yes
    removed: Floats | None = field(default=None, repr=False)
    others: dict[str, tuple[Floats, Floats]] = field(default_factory=dict, repr=False)
    _labels: dict[str, str] = field(default_factory=dict, repr=False)
    unused: tuple[str, ...] = field(default=(), repr=False)
    _others_are_columns: bool = field(default=True, repr=False)  # and not rows, as in long form
    _is_index: bool | None = field(default=None, repr=False)  # as the file's sites show together

    def unused_but(self, species: Collection[str]) -> list[str]:
        """`unused`, and the columns of further species other than these."""
        further = self.others if self._others_are_columns else ()
        return [*self.unused, *(name for name in further if name not in species)]

    def label(self, name: str) -> str:
        """A species as people would write it: 'Red fox' for the column 'Red_fox_count'."""
        return self._labels.get(name) or readable(name)

    @property
    def pair(self) -> tuple[str, str]:
        """The prey and the predator, for work that needs both."""
        if self.predator is not None:
            return self.prey, self.predator
        if self.others:
            names = quoted(list(self.others))
            fault = f"it is not clear which is the predator. Give --predator, from {names}."
        else:
            fault = (
                f"counts of a prey and of a predator are needed, and there is only '{self.prey}'. "
                "Add the missing column, or use `preywatch watch`, which needs only one species."
            )
        raise InputError(f"{self.source}: {fault}")


class Site(NamedTuple):
    """One site's counts. If its rows could not be read, it has a `fault` instead."""

    name: str
    counts: FieldCounts
    fault: str | None = None


def read_counts(
    source: str | PathLike[str],
    *,
    time: str | None = None,
    prey: str | None = None,
    predator: str | None = None,
    count: str | None = None,
    sheet: str | None = None,
    where: Mapping[str, str | Sequence[str]] | None = None,
    decimal: Literal["point", "comma"] | None = None,
    dates: Literal["dmy", "mdy", "ymd"] | None = None,
    encoding: str | None = None,
    predator_time: str | None = None,
    control: str | None = None,
    removed: str | None = None,
    lower: str | None = None,
    upper: str | None = None,
    missing: Codes = None,
    log: bool = False,
) -> FieldCounts:
    """Read a text file, a workbook, or the sample 'hare-lynx'. What is unclear is asked about.

    Columns go by name or number. In long form `prey` and `predator` name species, and `count` the
    column of counts. `where`, such as {"site": "north"}, keeps only some rows. `encoding`, such as
    "cp1250", is that of a text file. `missing` is a value that stands for no count, or a list of
    them, and `log` says that the counts are natural logarithms.
    """
    choices = Choices.of(
        time=time, prey=prey, predator=predator, count=count, sheet=sheet, where=where,
        decimal=decimal, dates=dates, encoding=encoding, predator_time=predator_time,
        control=control, removed=removed, lower=lower, upper=upper, missing=missing, log=log,
    )  # fmt: skip
    return read_sites(source, choices)[0].counts


def sites_in(
    counts: FieldCounts | str | PathLike[str],
    choices: Choices,
    scale: float | None,
    *,
    needs_predator: bool = False,
) -> list[Site]:
    """Read the counts, unless that is done, and give them their scale."""
    about = World.about("scale")
    if scale is not None and not (about.low or 0) <= scale <= (about.high or 0):
        raise InputError(f"--scale: give a number from {about.low:g} to {about.high:g}.")
    if not isinstance(counts, FieldCounts):
        sites = read_sites(counts, choices, needs_predator=needs_predator)
    elif choices == Choices():
        sites = [Site("", counts)]
    else:
        raise InputError(
            "These counts are read already. Give the file instead, or give the columns or "
            "encoding to read_counts."
        )
    if scale is None:
        return sites
    return [site._replace(counts=replace(site.counts, scale=float(scale))) for site in sites]


def read_sites(
    source: str | PathLike[str], choices: Choices, *, needs_predator: bool = False
) -> list[Site]:
    """One for each value of the column `by`. Without it there is one, and any fault is raised.

    Work that `needs_predator` takes the only other counts for it, though nothing marks them.
    """
    for flag, options in (("decimal", MARKS), ("dates", ORDERS)):
        if (value := getattr(choices, flag)) is not None and value not in options:
            raise InputError(f"--{flag}: '{value}' is not a choice. {suggest(value, options)}")
    if choices.encoding is not None:
        check_encoding(choices.encoding)
    path, scale = user_path(source), None
    if isinstance(source, str) and source in SAMPLES and not path.is_file():
        path, scale = assets.FOLDER / "counts" / f"{source}.csv", SAMPLES[source]
    sheets, on_encoding = read_sheets(path, choices.encoding)
    try:
        tables = tables_in(sheets, choices)
        reader, values, doubts = _read_in_roles(select(tables, choices), choices, needs_predator)
    except InputError as error:
        encoding_notes = on_encoding if not str(error).isascii() else []
        fault = str(error).removesuffix(SITES_ACROSS if choices.by or needs_predator else "")
        raise InputError(" ".join([f"{source}: {fault}", *encoding_notes])) from None
    selection, names = reader.selection, keys_of(reader.selection)
    read = [one for one in values.values() if isinstance(one, Values)]
    others = {name for one in read for name in _other_species(one)}
    first = [*describe_columns(selection, names), *reader.notes, *doubts]
    first += [*doubts_about_counts(selection), *further_counts(selection, others)]
    last = [*left_out(tables, selection, others), *on_encoding]
    empty = FieldCounts(
        str(source),
        names[0],
        names[1] if len(names) > 1 else None,
        times=np.empty(0),
        counts={name: np.empty(0) for name in names},
        time_unit=_time_unit(reader, read),
        notes=(*first, *last),
        scale=scale,
        _in_other_unit=known.is_relative(selection.series[0].column.heading)
        or any(known.says(s.column.heading, known.MULTIPLES) for s in selection.series),
        _choices=choices,
        unused=unused_columns(selection, others),
        _others_are_columns=selection.species is None,
    )
    prey = [one.counts[:, 0] if isinstance(one, Values) else np.empty(0) for one in values.values()]
    indices = which_are_indices(prey, selection.units)
    sites = []
    for (name, one), rows, is_index in zip(
        values.items(), selection.rows.values(), indices, strict=True
    ):
        counts = replace(empty, _is_index=is_index)
        if isinstance(one, Values):
            counts = replace(_filled(counts, one, first, last), _labels=labels_of(selection, rows))
        sites.append(Site(name, counts, None if isinstance(one, Values) else one))
    return sites


def read_sheets(path: Path, encoding: str | None) -> tuple[list[Sheet], list[str]]:
    """By what the file holds, since its name is often wrong. With any note on its encoding."""
    content = read_bytes(path, MOST_BYTES)
    with blaming(path):
        check_kind(content)
    is_workbook = content.startswith((ZIP, OLD_EXCEL))
    text, notes = ("", []) if is_workbook else to_text(content, path, encoding)
    with blaming(path):
        return read_workbook(content) if is_workbook else [read_text(text)], notes


def tables_in(sheets: list[Sheet], choices: Choices) -> list[SheetTable]:
    if choices.sheet is not None:
        names = [s.name for s in sheets if s.name]
        sheets = [sheets[pick("--sheet", choices.sheet, names, range(1, len(names) + 1))]]
    by_row = bool(choices.by) and not by_columns(choices)
    return [t for sheet in sheets for t in find_tables(sheet, by_row=by_row)]


def _read_in_roles(
    selection: Selection, choices: Choices, needs_predator: bool
) -> tuple[Reader, dict[str, Values | str], list[str]]:
    """Read the counts, and settle the roles by the lag at all sites together.

    The last item is a note for when the lag suggests that the roles are swapped.
    """
    roles = selection.roles
    try:
        reader, values = _read_each(selection, choices)
    except InputError:
        if roles.why[1:] != (RoleSource.OPEN,) or roles.is_open or needs_predator:
            raise
        alone = Roles(roles.series[:1], [], roles.why[:1])  # the fault may be in the other column
        return *_read_each(replace(selection, roles=alone), choices), []
    if len(selection.series) == 1:
        return reader, values, []
    lags = [lag(one.times, one.counts) for one in values.values() if isinstance(one, Values)]
    follows = sum(lags) / math.sqrt(sum(map(bool, lags)) or 1)
    roles = settled_by_lag(roles, follows, needs_predator=needs_predator)
    if roles != selection.roles:
        return *_read_each(replace(selection, roles=roles), choices), []
    prey, predator = keys_of(selection)
    doubt = f"'{prey}' lags '{predator}', as a predator would. Are they swapped?"
    return reader, values, [doubt] if follows <= -CLEAR_LAG else []


def _read_each(selection: Selection, choices: Choices) -> tuple[Reader, dict[str, Values | str]]:
    """By site, its values or else what is wrong with its rows."""
    values: dict[str, Values | str] = {}
    try:
        reader = Reader(selection, choices)
        for name, rows in selection.rows.items():
            label = name or (NO_NAME if choices.by else "")
            try:
                values[label] = _read_site(reader, name, rows)
            except InputError as error:
                values[label] = str(error)
        if not any(isinstance(one, Values) for one in values.values()):
            raise InputError(next(iter(values.values())))
    except InputError as error:
        raise selection.table.error(error) from None
    return reader, values


def _read_site(reader: Reader, name: str, rows: list[int]) -> Values:
    by = reader.selection.given.get("by")
    if by and not name:
        raise InputError(f"{reader.table.place(rows[0])} has no '{by.name}'. Fill it in.")
    values = reader.read(rows)
    if len(values.times) < FEWEST_TIMES and not by:
        raise InputError(
            f"too few rows: it has counts for {len(values.times)} of the {FEWEST_TIMES} times or "
            "more that are needed. Add more."
        )
    if len(values.times) > MOST_TIMES:
        raise InputError(
            f"has counts for {len(values.times):,} times, and the limit is {MOST_TIMES:,}. "
            "Average them over longer periods."
        )
    return values


def _filled(empty: FieldCounts, values: Values, first: list[str], last: list[str]) -> FieldCounts:
    """A copy of `empty` with one site's values, and its notes between `first` and `last`."""
    counts = dict(zip(empty.counts, values.counts.T.copy(), strict=True))
    notes, others = list(possible_slips(values.times, counts)), _other_species(values)
    if values.repeats:
        notes.append(f"{values.repeats} counts that are given twice were used once.")
    if values.missing:
        due = values.missing + np.isfinite(values.counts).sum()
        notes.append(f"Missing counts: {values.missing} of {due}.")
    return replace(
        empty,
        times=values.times,
        counts=counts,
        notes=(*first, *notes, *last),
        lower=values.beside.get("lower"),
        upper=values.beside.get("upper"),
        control=values.beside.get("control"),
        removed=values.beside.get("removed"),
        others={printable(name): other for name, other in others.items()},
    )


def _other_species(values: Values) -> dict[str, tuple[Floats, Floats]]:
    """The further species that were counted often enough to be of use."""
    return {
        name: (times, counts)
        for name, (times, counts) in values.others.items()
        if len(times) >= FEWEST_OF_ANOTHER and np.ptp(counts)
    }


def _time_unit(reader: Reader, sites: list[Values]) -> str:
    times = np.concatenate([site.times for site in sites])
    in_years = bool(((YEARS.start <= times) & (times < YEARS.stop)).all())
    said = reader.time_unit or known.time_unit(reader.selection.time.heading)
    return said or ("year" if in_years else "time unit")
