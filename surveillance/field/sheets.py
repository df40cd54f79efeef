"""A count file as rows of text cells, whether it is a workbook or text with any separator."""

import csv
import io
import re
import unicodedata
import zipfile
from collections import Counter
from collections.abc import Iterator
from datetime import date
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from surveillance.field.dates import is_date
from surveillance.field.numerals import Stored, decimal_marks
from world.errors import InputError
from world.files import decode, read_bytes

MOST_BYTES, MOST_UNPACKED, MOST_CELLS, MOST_ROWS = 10_000_000, 100_000_000, 2_000_000, 50_000
MOST_COLUMNS = 2500
SEPARATORS = ("\t", ";", ",", "|", " ")
ZIP, OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
COMMENT = re.compile(r"\s*(#(?!N/A)|//|%|```)+\s*")
INVISIBLE = re.compile("[\u00ad\u200b-\u200f\u202a-\u202e\u2060\ufeff]")
FULL_WIDTH = {0xFEE0 + ord(sign): sign for sign in "0123456789.,-/"}


class Row(NamedTuple):
    number: int  # as an editor or a spreadsheet shows it
    cells: list[str]
    comment: bool = False


class Sheet(NamedTuple):
    name: str  # empty for a text file
    rows: list[Row]
    separator: str = ""


def read_sheets(path: Path) -> list[Sheet]:
    content = read_bytes(path, MOST_BYTES)
    if content.startswith((ZIP, OLD_EXCEL)):
        return _workbook(content, path)
    lines = decode(content, path).rstrip("\x1a").split("\n")
    if len(lines) > MOST_ROWS:
        lines = lines[:MOST_ROWS] + [line for line in lines[MOST_ROWS:] if line.strip(",;\t ")]
    _check_size(path, len(lines), 0)
    try:
        separator = _separator(lines)
        rows = list(_split(lines, separator))
    except csv.Error:
        raise InputError(f"{path}: a cell never ends. Look for an unclosed quote.") from None
    _check_size(path, len(rows), max((len(row.cells) for row in rows), default=0))
    return [Sheet("", _realign(rows, lines) if separator == " " else rows, separator)]


def is_value(cell: str) -> bool:
    return bool(cell) and (bool(decimal_marks(cell)) or is_date(cell))


def _tidy(cell: str) -> str:
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", INVISIBLE.sub("", cell).translate(FULL_WIDTH))
    text = " ".join(cell.split())
    return text[2:-1] if text.startswith('="') and text.endswith('"') else text


def _check_size(path: Path, rows: int, columns: int) -> None:
    if rows > MOST_ROWS or columns > MOST_COLUMNS or rows * columns > MOST_CELLS:
        raise InputError(
            f"{path}: larger than the limit of {MOST_ROWS:,} rows, {MOST_COLUMNS:,} columns or "
            f"{MOST_CELLS:,} cells. Copy the times and counts to a file of their own."
        )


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
                yield Row(number + 1, list(map(_tidy, cells)), bool(marks[number]))
        else:
            yield Row(start + 1, list(map(_tidy, cells)), bool(marks[start]))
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
        return [_tidy(line[start:end]) for start, end in pairwise([*starts, None])]

    aligned = all(cut(row) == row.cells for row in data if len(row.cells) == width)

    def realigned(row: Row) -> Row:
        if len(row.cells) == width or not row.cells:
            return row
        phrases = re.split(r"\s{2,}", lines[row.number - 1].expandtabs().strip(" #"))
        if len(phrases) == width:
            return row._replace(cells=list(map(_tidy, phrases)))
        if aligned and len(row.cells) < width and is_value(row.cells[0]):
            return row._replace(cells=cut(row))
        return row

    return [realigned(row) for row in rows]


def _workbook(content: bytes, path: Path) -> list[Sheet]:
    from python_calamine import CalamineWorkbook

    try:
        if content.startswith(ZIP):
            _check_packed(content, path)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets, cells = [], 0
        for name in book.sheet_names:
            sheet = book.get_sheet_by_name(name)
            cells += sheet.height * sheet.width
            _check_size(path, sheet.height, max(sheet.width, cells // max(sheet.height, 1)))
            first = 1 + (sheet.start or (0, 0))[0]
            rows = enumerate(sheet.to_python(), first)
            sheets.append(Sheet(name, [Row(n, list(map(_as_text, row))) for n, row in rows]))
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # the reader's panics are not Exceptions
        raise InputError(
            f"{path}: not a workbook that can be read; it may be damaged or have a password. "
            "Save it again as .xlsx or CSV."
        ) from None
    return sheets


def _check_packed(content: bytes, path: Path) -> None:
    """The reader lays out every cell up to the farthest, so one stray cell can fill the memory."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(part.file_size for part in archive.infolist()) > MOST_UNPACKED:
            raise InputError(
                f"{path}: unpacks to more than the limit of {MOST_UNPACKED / 1e6:g} MB. "
                "Copy the times and counts to a file of their own."
            )
        for name in archive.namelist():
            if name.startswith("xl/worksheets/") and name.endswith(".xml"):
                filled = re.findall(rb'c r="([A-Z]+)(\d+)"[^<>/]*>', archive.read(name))
                columns = max((_column_number(c) for c in {c for c, _ in filled}), default=0)
                _check_size(path, max((int(row) for _, row in filled), default=0), columns)


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def _as_text(cell: object) -> str:
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return Stored(str(cell).removesuffix(".0"))
    return cell.isoformat() if isinstance(cell, date) else _tidy(str(cell))
