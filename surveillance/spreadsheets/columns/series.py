"""Which columns hold counts, in wide form or long."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass

from basics.errors import InputError
from surveillance.spreadsheets.cells import vocabulary as known
from surveillance.spreadsheets.cells.numbers import is_missing
from surveillance.spreadsheets.choices import Choices, quoted
from surveillance.spreadsheets.columns.kinds import ColumnKind, is_yes_or_no, kind_by_name, kinds_of
from surveillance.spreadsheets.tables import BLOCK, Column, SheetTable

MOST_SPECIES = 200


@dataclass(frozen=True, eq=False)
class Series:
    """A possible population: a column, or in long form the rows of one species in a column."""

    name: str
    column: Column
    rows: Sequence[int]
    place: int = 0  # the column's number, where that can stand for the name
    kind: ColumnKind = ColumnKind.COUNTS

    @property
    def cells(self) -> list[str]:
        return [self.column.cells[i] for i in self.rows]


def all_series(
    table: SheetTable,
    time: Column,
    aside: Collection[Column],
    sites: Iterable[Sequence[int]],
    choices: Choices,
) -> tuple[list[Series], Column | None]:
    """Everything that may be a population, and the column of species' names if there is one."""
    free = [c for c in table.columns if c is not time and c not in aside and c.name != BLOCK]
    numeric = [column for column in free if column.holds_numbers]
    kinds = kinds_of(numeric, logs=choices.log)
    repeats = sum(len({time.cells[i] for i in rows}) for rows in sites) < 0.8 * len(time.filled)
    if (species := _species_column(free, repeats, kinds, choices)) is None:
        if choices.count and not _named_as_a_pair(kinds):
            kinds = {table.named("--count", choices.count): ColumnKind.COUNTS}
        every = range(len(table.rows))
        series: list[Series] = []
        for column, kind in kinds.items():
            if not any(s.name == column.name and s.column.cells == column.cells for s in series):
                place = table.columns.index(column) + 1
                series.append(Series(column.name, column, every, place, kind))
        return series, None
    kinds.pop(species, None)
    counts = _count_column(table, kinds, choices.count)
    rows: dict[str, list[int]] = {}
    spellings: dict[str, str] = {}
    for i, name in enumerate(species.cells):
        if not is_missing(name):
            rows.setdefault(spellings.setdefault(name.casefold(), name), []).append(i)
        elif not is_missing(counts.cells[i]):
            raise InputError(f"{table.place(i)} has a count but no '{species.name}'. Fill it in.")
    return [Series(name, counts, own, 0, kind_by_name(name)) for name, own in rows.items()], species


def refuse_catch_and_effort(kinds: Iterable[tuple[str, ColumnKind]], flag: str) -> None:
    """Given the names and kinds of columns, among which are no counts."""
    names = list(kinds)
    catches = [name for name, kind in names if kind in (ColumnKind.HARVEST, ColumnKind.REMOVAL)]
    efforts = [name for name, kind in names if kind is ColumnKind.EFFORT]
    if catches and efforts:
        raise InputError(
            f"holds catch ({quoted(catches)}) and effort ({quoted(efforts)}), not counts of the "
            "animals that are there. A catch falls when effort does, so it cannot be forecast as "
            f"a population. If one of these does follow their numbers, give {flag} to name it."
        )


def _named_as_a_pair(kinds: dict[Column, ColumnKind]) -> bool:
    counted = (
        column for column, kind in kinds.items() if kind in (ColumnKind.COUNTS, ColumnKind.HARVEST)
    )
    return {known.role_of(column.name) for column in counted} >= {"prey", "predator"}


def _species_column(
    free: list[Column], repeats: bool, kinds: dict[Column, ColumnKind], choices: Choices
) -> Column | None:
    wanted = {name.casefold() for name in (choices.prey, choices.predator) if name}
    if not choices.count and (
        wanted & {c.name.casefold() for c in kinds} or _named_as_a_pair(kinds)
    ):
        return None
    labels = [
        c
        for c in free
        if 1 <= len(c.levels) <= min(MOST_SPECIES, len(c.filled) / 2)
        if not c.holds_numbers or known.says_only(c.name, known.SPECIES)
    ]
    several = [c for c in labels if len(c.levels) > 1]
    unclaimed = [c for c in several if not known.says(c.name, known.GROUP) and not is_yes_or_no(c)]
    one_count = choices.count or list(kinds.values()).count(ColumnKind.COUNTS) < 2
    for likely in (
        [c for c in labels if wanted & {level.casefold() for level in c.levels}],
        [c for c in unclaimed if set(map(known.role_of, c.levels)) >= {"prey", "predator"}],
        [c for c in several if known.says(c.name, known.SPECIES) and repeats],
        [c for c in unclaimed if one_count and (repeats or known.says(c.name, known.SPECIES))],
    ):
        if likely:
            return likely[0]
    return None


def _count_column(table: SheetTable, kinds: dict[Column, ColumnKind], wanted: str | None) -> Column:
    if wanted is not None:
        return table.named("--count", wanted)
    if not (possible := [column for column, kind in kinds.items() if kind is ColumnKind.COUNTS]):
        refuse_catch_and_effort(((column.name, kind) for column, kind in kinds.items()), "--count")
        possible = [
            c for c, kind in kinds.items() if kind in (ColumnKind.DOUBTFUL, ColumnKind.HARVEST)
        ]
    for likely in (possible, [c for c in possible if known.says(c.name, known.COUNT)]):
        if len(likely) == 1:
            return likely[0]
    raise InputError(
        "it is not clear which column holds the counts. Give --count with one of "
        f"{quoted([c.name for c in possible or kinds or table.columns])}."
    )
