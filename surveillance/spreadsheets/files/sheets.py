"""What any count file is first read as: sheets of rows of text cells."""

import re
import unicodedata
from typing import NamedTuple

from basics.errors import InputError
from surveillance.spreadsheets.cells.dates import is_date
from surveillance.spreadsheets.cells.numbers import decimal_marks

MOST_ROWS, MOST_COLUMNS, MOST_CELLS = 50_000, 2500, 2_000_000
INVISIBLE = re.compile("[\u00ad\u200b-\u200f\u202a-\u202e\u2060\ufeff]")
FULL_WIDTH = {0xFEE0 + ord(sign): sign for sign in "0123456789.,-/"}
# By how they begin. People try these as counts, or drop them on the window as maps.
OTHER_KINDS = {
    b"%PDF-": "a PDF",
    b"\xff\xd8\xff": "a JPEG picture",
    b"GIF8": "a GIF picture",
    b"\0\0\x27\x0a": "a shapefile",
    b"SQLite format 3\0": "a database or GeoPackage",
}


class Row(NamedTuple):
    number: int  # as an editor or a spreadsheet shows it
    cells: list[str]
    comment: bool = False


class Sheet(NamedTuple):
    name: str  # empty for a text file
    rows: list[Row]
    separator: str = ""


def is_value(cell: str) -> bool:
    return bool(cell) and (bool(decimal_marks(cell)) or is_date(cell))


def tidy(cell: str) -> str:
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", INVISIBLE.sub("", cell).translate(FULL_WIDTH))
    text = " ".join(cell.split())
    return text[2:-1] if text.startswith('="') and text.endswith('"') else text


def check_kind(content: bytes) -> None:
    for start, kind in OTHER_KINDS.items():
        if content.startswith(start):
            raise InputError(
                f"is {kind}, which cannot be read. Export counts as CSV or .xlsx, and a map as a "
                "GeoTIFF or a PNG."
            )


def check_size(rows: int, columns: int) -> None:
    if rows > MOST_ROWS or columns > MOST_COLUMNS or rows * columns > MOST_CELLS:
        raise InputError(
            f"larger than the limit of {MOST_ROWS:,} rows, {MOST_COLUMNS:,} columns or "
            f"{MOST_CELLS:,} cells, counted up to the farthest that is filled. Copy the times and "
            "counts to a file of their own."
        )
