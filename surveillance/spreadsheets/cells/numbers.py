"""Numbers as people write them, with either decimal mark and any grouping of thousands."""

import re
from collections.abc import Iterable, Sequence
from statistics import median

from basics.errors import InputError

MISSING = re.compile(
    r"|[-–—−.?*x]{1,3}|#?n[/.]?[ad]\.?( yet)?|nan|<na>|\\n|null|none|missing|unknown"
    r"|no (data|count|survey)|not (counted|surveyed|available|recorded)",
    re.IGNORECASE,
)
_GROUPED = re.compile(r"[-+]?\d{1,3}([ '’]\d{3})+([.,]\d+)?")
_PLAIN = re.compile(r"[-+]?\d+(e[-+]?\d+)?")
_WITH_MARK = {
    mark: re.compile(
        rf"[-+]?((\d+[{mark}]\d*|[{mark}]\d+)(e[-+]?\d+)?"
        rf"|[1-9]\d{{0,2}}([{group}]\d{{2,3}})*[{group}]\d{{3}}([{mark}]\d+)?)"
    )
    for mark, group in (".,", ",.")
}
LONGEST = 40
MARKS = {"point": ".", "comma": ","}


class StoredNumber(str):
    """A cell that a spreadsheet holds as a number, so that its point is beyond doubt."""


def is_missing(cell: str) -> bool:
    return bool(MISSING.fullmatch(cell))


def decimal_marks(cell: str) -> str:
    """The marks with which a cell reads as a number: '.', ',', both, or neither."""
    if len(cell) > LONGEST:
        return ""
    text = _bare(cell)
    if isinstance(cell, StoredNumber) or _PLAIN.fullmatch(text):
        return ".,"
    return "".join(mark for mark, form in _WITH_MARK.items() if form.fullmatch(text))


def to_number(cell: str, mark: str = ".") -> float:
    """`mark` decides only where the cell itself does not."""
    if isinstance(cell, StoredNumber):
        return float(cell)
    if mark not in (marks := decimal_marks(cell)):
        mark = marks
    return float(_bare(cell).replace("," if mark == "." else ".", "").replace(",", "."))


def in_doubt(cell: str) -> bool:
    """Whether its mark may be decimal or may group thousands, as in 1,234 or 1.234."""
    return decimal_marks(cell) == ".," and to_number(cell, ".") != to_number(cell, ",")


def mark_shown(cells: Iterable[str]) -> str | None:
    """The decimal mark, if some of these cells prove it and none proves the other."""
    shown = {marks for cell in cells if len(marks := decimal_marks(cell)) == 1}
    return shown.pop() if len(shown) == 1 else None


def settle_mark(
    column: Sequence[str], counts: Sequence[str], others: Iterable[str], separator: str
) -> tuple[str, str | None]:
    """The decimal mark for one column of the `counts`, and a note if it had to be worked out."""
    doubtful = [cell for cell in column if in_doubt(cell)]
    if not doubtful:
        return ".", None
    example = doubtful[0]
    written, other = ".," if "." in example else ",."
    thousands = _look_like_thousands(column, doubtful, written)
    mark = mark_shown(column)
    if mark is None and (elsewhere := mark_shown(counts) or mark_shown(others)):
        mark = None if thousands and elsewhere == written else elsewhere
    elif mark is None and thousands:
        mark = None if separator + written == ",." else other  # such a file groups with commas
    elif mark is None and written == ".":
        all_alike = all(in_doubt(cell) for cell in counts if decimal_marks(cell))
        mark = "." if separator == "," or (all_alike and separator != ";") else None
    small, large = (f"{to_number(example, m):.10g}" for m in (written, other))
    if mark is None:
        names = {sign: name for name, sign in MARKS.items()}
        raise InputError(
            f"'{example}' may be {small} or {large}. Give --decimal {names[written]} for the "
            f"first, or --decimal {names[other]} for the second."
        )
    if mark == written == "." and (separator == "," or mark_shown(counts)):
        return mark, None
    return mark, f"'{example}' was read as {small if mark == written else large} (see --decimal)."


def _look_like_thousands(column: Sequence[str], doubtful: list[str], written: str) -> bool:
    """Among 870 and 985, 1,020 is a thousand and twenty."""
    whole = [to_number(cell) for cell in column if decimal_marks(cell) and not in_doubt(cell)]
    least = min(abs(to_number(cell, written)) for cell in doubtful)
    return bool(whole) and median(whole) >= 100 and max(whole) > 50 * least


def _bare(cell: str) -> str:
    text = cell.replace("−", "-").lower().removeprefix("'")  # Excel's mark for "keep as text"
    return re.sub("[ '’]", "", text) if _GROUPED.fullmatch(text) else text
