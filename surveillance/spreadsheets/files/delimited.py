"""A text file as a sheet, whatever separates its cells."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

from basics.errors import InputError
from surveillance.spreadsheets.cells import vocabulary as known
from surveillance.spreadsheets.files.sheets import MOST_ROWS, Row, Sheet, check_size, is_value, tidy

SEPARATORS = ("\t", ";", ",", "|", " ")
FAILED_FORMULA = r"#N/A|#[^\sa-z,;|#]{3,12}[!?]"  # such as #DIV/0! or #WERT!
COMMENT = re.compile(rf"\s*(?!{FAILED_FORMULA})(#|//|%|```)+\s*")
MARKUP = re.compile(r"\s*(<(!doctype|\?xml|html|head|meta|table)\b|mime-version:)", re.IGNORECASE)


def read_text(text: str) -> Sheet:
    if MARKUP.match(text):  # many databases export such a page under the name .xls
        raise InputError(
            "holds a web page or XML. Open it in a spreadsheet program, and save it as "
            ".xlsx or CSV."
        )
    lines = text.rstrip("\x1a").split("\n")
    if len(lines) > MOST_ROWS:
        lines = lines[:MOST_ROWS] + [line for line in lines[MOST_ROWS:] if line.strip(",;\t ")]
    check_size(len(lines), 0)
    try:
        separator = _separator(lines)
        rows = list(_split(lines, separator))
    except csv.Error:
        raise InputError("a cell never ends. Look for an unclosed quote.") from None
    check_size(len(rows), max((len(row.cells) for row in rows), default=0))
    rows = _realign(rows, lines) if separator == " " else rows
    return Sheet("", _with_headings_split(rows, lines), separator)


def _with_headings_split(rows: list[Row], lines: list[str]) -> list[Row]:
    """Headings that were typed above an export may have another separator than its cells."""
    data = (
        i for i, row in enumerate(rows) if not row.comment and sum(map(is_value, row.cells)) > 1
    )
    if (first := next(data, None)) is None:
        return rows
    width = max(i for row in rows[first:][:20] for i, cell in enumerate(row.cells, 1) if cell)
    above = [
        row._replace(cells=names)
        if len(row.cells) < width and (names := _headings(lines[row.number - 1], width))
        else row
        for row in rows[:first]
    ]
    return [*above, *rows[first:]]


def _headings(line: str, width: int) -> list[str] | None:
    line = (line[mark.end() :] if (mark := COMMENT.match(line)) else line).strip(" \t,;|")
    for gap in (r"\s*[,;|\t]\s*", r"\s{2,}|\t", r"\s+"):
        names = [tidy(name.strip('"')) for name in re.split(gap, line)]
        # A title too may have as many words as there are columns.
        timed = bool(names[0]) and known.says_only(names[0], known.TIME - {"winter", "season"})
        if len(names) == width and (timed or (gap != r"\s+" and any(map(known.is_time, names)))):
            return names
    return None


def _separator(lines: list[str]) -> str:
    """The first that cuts most lines into times and counts."""
    sample = [line[:5000] for line in lines if line.strip()][:200]
    scores = {
        separator: sum(
            min(sum(map(is_value, row.cells[:50])), 2) == 2 for row in _split(sample, separator)
        )
        for separator in SEPARATORS
    }
    if not any(scores.values()):
        return max(SEPARATORS[:-1], key="".join(sample).count)
    return next(s for s in SEPARATORS if scores[s] >= 0.6 * max(scores.values()))


def _split(lines: list[str], separator: str) -> Iterator[Row]:
    marks = [COMMENT.match(line) for line in lines]
    plain = [
        line[mark.end() :].replace('"', "") if mark else line
        for line, mark in zip(lines, marks, strict=True)
    ]
    if separator == " ":
        plain = [line.expandtabs().strip() for line in plain]
    reader = csv.reader((f"{line}\n" for line in plain), delimiter=separator, skipinitialspace=True)
    start = 0
    for cells in reader:
        swallowed = [line for cell in cells for line in cell.split("\n")[1:9]]
        if any(sum(map(is_value, line.split(separator)[:50])) > 1 for line in swallowed):
            # A stray quote has run on over rows of counts, so take these lines one by one.
            for number in range(start, reader.line_num):
                line = plain[number]
                alone = line.replace('"', "") if line.count('"') % 2 else line
                (cells,) = csv.reader([alone or " "], delimiter=separator, skipinitialspace=True)
                yield Row(number + 1, list(map(tidy, cells)), bool(marks[number]))
        else:
            yield Row(start + 1, list(map(tidy, cells)), bool(marks[start]))
        start = reader.line_num


def _realign(rows: list[Row], lines: list[str]) -> list[Row]:
    """In columns set out with spaces, a name may have two words and a missing count no mark."""
    data = [row for row in rows if not row.comment and sum(map(is_value, row.cells)) > 1]
    if not data:
        return rows
    width = Counter(len(row.cells) for row in data).most_common(1)[0][0]
    taken: set[int] = set()
    for row in data:
        taken.update(i for i, sign in enumerate(lines[row.number - 1].expandtabs()) if sign != " ")
    starts = sorted(i for i in taken if i - 1 not in taken)

    def cut(row: Row) -> list[str]:
        line = lines[row.number - 1].expandtabs()
        return [tidy(line[start:end]) for start, end in pairwise([*starts, None])]

    aligned = all(cut(row) == row.cells for row in data if len(row.cells) == width)

    def realigned(row: Row) -> Row:
        if len(row.cells) == width or not row.cells:
            return row
        phrases = re.split(r"\s{2,}", lines[row.number - 1].expandtabs().strip(" #"))
        if len(phrases) == width:
            return row._replace(cells=list(map(tidy, phrases)))
        if aligned and len(row.cells) < width and is_value(row.cells[0]):
            return row._replace(cells=cut(row))
        return row

    return [realigned(row) for row in rows]
