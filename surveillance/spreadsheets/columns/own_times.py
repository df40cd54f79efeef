"""Files in which each species has a column of times of its own."""

from itertools import pairwise

from basics.errors import InputError
from surveillance.spreadsheets.cells import vocabulary as known
from surveillance.spreadsheets.columns.kinds import in_order, is_time_spent
from surveillance.spreadsheets.tables import Column, SheetTable

# 'Wolves (winter)' and 'ticks' are counts.
CLOCK = known.TIME - {"winter", "season", "period", "generation", "step", "tick"}


def time_columns_in(table: SheetTable) -> list[Column]:
    """Every column of times, even one that is named after a species."""
    return [
        column
        for column in table.columns
        if known.says(column.name, CLOCK)
        and not known.says(column.name, known.ERROR_BAR | {"per"})
        and not (known.subject_of(column.name) or is_time_spent(column))
        and (column.holds_dates or (column.holds_numbers and in_order(column)))
    ]


def named_time_column(counts: Column, time_columns: list[Column]) -> Column | None:
    """The time column named after a species, as 'pred_time' is after 'predators'."""
    role, own = known.role_of(counts.name), known.identifying_words(counts.name)
    others = [clock for clock in time_columns if clock is not counts]
    for likely in (
        [clock for clock in others if own & known.identifying_words(clock.name)],
        [clock for clock in others if role and known.role_of(clock.name) == role],
    ):
        if len(likely) == 1:
            return likely[0]
    return None


def time_column_beside(counts: Column, time: Column, table: SheetTable) -> Column:
    """Of time columns with like names, such as 'Year' and 'Year.1', the one for these counts."""
    alike = [c for c in table.columns if c is time or (c.filled and _stem(c) == _stem(time))]
    if all(clock.cells == time.cells for clock in alike):
        return time
    order = [c for c in table.columns if c in alike or c.holds_numbers]
    if order[-1] in alike and order[0] not in alike:  # each comes after its counts
        order.reverse()
    before = [column for column in order[: order.index(counts)] if column in alike]
    if not before or any(a in alike and b in alike for a, b in pairwise(order)):
        raise InputError(
            f"has several columns like '{time.name}' that differ. Give --time and "
            "--predator-time, with the name or number of each species' own."
        )
    return before[-1]


def _stem(column: Column) -> list[str]:
    first, *rest = known.words(column.name) or [""]
    if not known.is_time(column.name):
        return [column.name]
    return [first, *(word for word in rest if len(word) > 1 and not word.isdigit())]
