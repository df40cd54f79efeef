"""What a column of numbers seems to hold, by its heading and its values together."""

from collections.abc import Sequence
from enum import Enum
from itertools import pairwise

from surveillance.spreadsheets.cells import vocabulary as known
from surveillance.spreadsheets.columns.logarithms import logarithm_in
from surveillance.spreadsheets.tables import Column

IN_ORDER = 0.8  # of the steps, since time starts again at each site
COUNTING = known.COUNT - {"of", "no", "n", "value", "size", "total"}
COUNTED_TOO = frozenset({"winter", "tick"})  # words of time that may head counts
LABELLING = known.GROUP | {"no", "nr", "number", "route", "transect", "station", "visit", "series"}


class ColumnKind(Enum):
    """Each value completes the sentence 'It seems to hold ...'."""

    COUNTS = "counts"
    DOUBTFUL = "numbers that are unlike counts"  # the heading is not understood
    HARVEST = "a catch"
    REMOVAL = "animals that were removed"
    EFFORT = "effort"
    MEASURE = "a measurement"
    LABEL = "times or labels"
    ERROR_BAR = "error bars"
    COPY = "other counts on another scale"


def kinds_of(columns: Sequence[Column], *, logs: bool = False) -> dict[Column, ColumnKind]:
    """Each column's kind.

    Where counts stand beside their logarithms, the logarithms are the copy, unless `logs`.
    """
    kinds = {column: _kind(column) for column in columns}
    counts = [column for column in columns if kinds[column] is ColumnKind.COUNTS]
    owners = [column for column in counts if not known.says(column.name, known.ERROR_BAR)]
    if any(column.is_whole for column in owners):
        kinds |= {c: ColumnKind.DOUBTFUL for c in counts if _is_a_share(c) and not is_named(c.name)}
    logged = [column for column in owners if logarithm_in(column)]
    plain = {_whose(column): column for column in owners if column not in logged}
    for column in logged:
        own = _whose(column)
        if twin := plain.get(own) or (None if own else next(iter(plain.values()), None)):
            kinds[twin if logs else column] = ColumnKind.COPY
    for column in columns:
        if kinds[column] in (ColumnKind.COUNTS, ColumnKind.DOUBTFUL) and _is_error_bar(
            column, owners
        ):
            kinds[column] = ColumnKind.ERROR_BAR
    return kinds


def kind_by_name(name: str) -> ColumnKind:
    subject = known.subject_of(name)
    return ColumnKind[subject.upper()] if subject else ColumnKind.COUNTS


def is_named(name: str) -> bool:
    """Whether a heading speaks of an animal or of counting."""
    return known.says(name, known.ANIMALS) or known.says(name, COUNTING)


def is_yes_or_no(column: Column) -> bool:
    return all(level.casefold() in known.YES | known.NO | {"0", "1"} for level in column.levels)


def in_order(column: Column) -> bool:
    rises = [b > a for a, b in pairwise(column.numbers) if a != b]
    return bool(rises) and max(sum(rises), len(rises) - sum(rises)) >= IN_ORDER * len(rises)


def is_time_spent(column: Column) -> bool:
    """Whether a column holds effort, as 'trap days' and 'hours' do, and not a date."""
    name = column.name
    if known.is_a_rate(name) or not column.holds_numbers:
        return False
    if known.says(name, known.DURATIONS):
        return known.says(name, known.ALONE["effort"]) or not in_order(column)
    return "time" in known.words(name)[1:] and not in_order(column)  # such as 'search time'


def _kind(column: Column) -> ColumnKind:
    name, numbers = column.name, column.numbers
    if (kind := kind_by_name(name)) is not ColumnKind.COUNTS:
        return kind
    if is_time_spent(column):
        return ColumnKind.EFFORT
    if _is_time(column) or _is_label(column):
        return ColumnKind.LABEL
    if is_named(name) or not any(numbers):
        return ColumnKind.COUNTS
    if column.levels[:9] in (list("012345678"), list("123456789")):
        return ColumnKind.LABEL
    signed = len({n for n in numbers if n < 0}) > 2 and not logarithm_in(column)
    unlike = len(column.levels) < 2 or is_yes_or_no(column) or signed
    return ColumnKind.DOUBTFUL if unlike else ColumnKind.COUNTS


def _is_time(column: Column) -> bool:
    """'Winter count' and 'T. urticae' have a word of time, but do not keep rising."""
    if not known.is_time(column.name):
        return False
    rising = all(a <= b for a, b in pairwise(column.numbers))
    if known.says_only(column.name, COUNTED_TOO):
        return rising
    counted = known.says(column.name, known.COUNT - {"of", "no", "number"})
    return known.says_only(column.name, known.TIME | {"of", "julian"}) or (rising and not counted)


def _is_label(column: Column) -> bool:
    """'Site' over a few numbers that repeat, unlike 'Site A', 'herd size' or 'San Juan Islands'."""
    repeats = len(column.levels) <= len(column.filled) / 2
    numbered = column.numbers == sorted(column.numbers)
    name = column.name
    plain = known.says_only(name, LABELLING) and not known.says_only(name, known.COUNT)
    return plain and (repeats or numbered)


def _is_a_share(column: Column) -> bool:
    within = all(0 <= number <= 1 for number in column.numbers)
    return within and not column.is_whole and not logarithm_in(column)


def _whose(column: Column) -> frozenset[str]:
    name = known.without_logarithm(column.name)
    return frozenset(known.identifying_words(column.name if name is None else name) - {"p"})


def _is_error_bar(column: Column, owners: list[Column]) -> bool:
    """Whether it bounds another column. 'Lower Hutt' does not, nor 'max count' beside 'foxes'."""
    if not known.says(column.name, known.ERROR_BAR):
        return False
    own = _whose(column) - known.TOTALS
    if not own and known.says(column.name, COUNTING):
        return any(known.role_of(owner.name) != "predator" for owner in owners)
    return not own or any(own <= _whose(owner) for owner in owners)
