"""Counts that are written as logarithms: how a heading says so, and how they are undone."""

import math
import re
from typing import NamedTuple

from surveillance.spreadsheets.cells import vocabulary as known
from surveillance.spreadsheets.cells.numbers import decimal_marks, to_number
from surveillance.spreadsheets.tables import Column

HIGHEST = 32  # the natural logarithm of the largest count
OF_ZERO = re.compile(r"[-−](inf(inity)?|∞)", re.IGNORECASE)
BASES = {
    r"(log|lg)[ _]?10": 10.0,
    r"log[ _]?2(?!\d)": 2.0,
    r"(?<![a-z])ln|log[ _]?e\b|log1p": math.e,
}


class Logarithm(NamedTuple):
    base: float | None  # None if the heading does not say
    added: int = 0  # to each count beforehand, as in log(count + 1)

    def undo(self, number: float) -> float:
        power = min(number * math.log(self.base or math.e), 2 * HIGHEST)
        return math.exp(power) - self.added

    def of_whole_animals(self, cells: list[str], mark: str) -> bool:
        """Whether each is the logarithm of a whole number, to the digits that are written."""
        for cell in filter(decimal_marks, cells):
            number = to_number(cell, mark)
            digits = len(f"{number:.5f}".rstrip("0").partition(".")[2])
            slack = 0.6 * 10.0 ** -max(digits, 1)
            nearest = round(self.undo(number))
            if not self.undo(number - slack) <= nearest <= self.undo(number + slack):
                return False
        return True


def logarithm_in(column: Column) -> Logarithm | None:
    """Whole or large numbers are no logarithms, so a 'log skink' is an animal."""
    if (rest := known.without_logarithm(column.heading)) is None:
        return None
    whole = column.is_whole and (known.identifying_words(rest) or not rest)
    if whole or sum(n > HIGHEST for n in column.numbers) > len(column.numbers) / 2:
        return None
    heading = column.heading.casefold()
    base = next((base for form, base in BASES.items() if re.search(form, heading)), None)
    return Logarithm(base, added=int(bool(re.search(r"\+ ?1(?![\d.])|log1p", heading))))
