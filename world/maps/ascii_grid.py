"""ESRI's ASCII grids: a few lines of heading, and then the values row by row.

These are edited by hand and in spreadsheets. GDAL would take a mistyped value for 0 and shift the
cells after a short row, and it refuses several of the forms in which they are saved.
"""

import codecs
import math
import os
import re
import warnings
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from basics.errors import InputError
from world.maps.place import Place
from world.maps.raster import Raster, check_size

HEAD_BYTES, MOST_BYTES_A_VALUE = 4096, 100
HEADINGS = "ncols|nrows|[xy]ll(?:corner|center|centre)|cellsize|d[xy]|[xy]dim|nodata(?:_value)?"
HEADING = re.compile(rf"[\s,;]*({HEADINGS})[ \t,;:=]+([^\s;]+)", re.IGNORECASE)
MOST_LINES_SEARCHED = 100_000  # for a fault
USUAL_NO_DATA = -9999.0  # the format's own default
NOT_AVAILABLE = re.compile(r"(?<!\S)(NA|NULL|\*|-?1\.#\w+)(?!\S)", re.IGNORECASE)


def is_ascii_grid(head: bytes) -> bool:
    return bool({"ncols", "nrows"} & _headings(_decoded(head))[0].keys())


def read_ascii_grid(file: BinaryIO, coarsen: int | None) -> Raster:
    head = file.read(HEAD_BYTES)
    headings, begins = _headings(_decoded(head))
    width, height = (_whole(headings, name) for name in ("ncols", "nrows"))
    check_size(width, height, coarsen)
    if file.seek(0, os.SEEK_END) > MOST_BYTES_A_VALUE * width * height + 2 * HEAD_BYTES:
        raise InputError(f"has far more than {height:,} rows of {width:,}. Check nrows and ncols.")
    file.seek(0)
    values = _values(_decoded(file.read())[begins:], width, height)
    marker = headings.get("nodata_value") or headings.get("nodata")
    no_data = USUAL_NO_DATA if marker is None else _number("NODATA_value", marker)
    return Raster(values, no_data, _place(headings, height)).with_rounded_no_data()


def _decoded(content: bytes) -> str:
    wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    return content.decode("utf-16" if wide else "utf-8-sig", "replace")


def _headings(text: str) -> tuple[dict[str, str], int]:
    """By name in lower case, and where the values begin."""
    headings, at = {}, 0
    while found := HEADING.match(text, at):
        headings[found[1].lower().replace("centre", "center")] = found[2].rstrip(",")
        at = found.end()
    return headings, at


def _number(name: str, text: str) -> float:
    try:
        return float(NOT_AVAILABLE.sub("nan", text).replace(",", "."))
    except ValueError:
        raise InputError(f"its {name} is '{text[:30]}'. Give a number.") from None


def _whole(headings: dict[str, str], name: str) -> int:
    if name not in headings:
        raise InputError(f"has no {name} line in its heading. Add one.")
    if not (number := _number(name, headings[name])).is_integer():
        raise InputError(f"its {name} is {headings[name]}. Give a whole number.")
    return int(number)


def _place(headings: dict[str, str], rows: int) -> Place | None:
    given = {name: _number(name, text) for name, text in headings.items()}
    wide, high = (
        given.get("cellsize", given.get(f"d{axis}", given.get(f"{axis}dim", 0))) for axis in "xy"
    )
    left, bottom = (
        given.get(f"{axis}llcorner", given.get(f"{axis}llcenter", math.nan) - side / 2)
        for axis, side in (("x", wide), ("y", high))
    )
    if not (wide > 0 and high > 0 and math.isfinite(left + bottom + wide + high)):
        return None
    return Place((left, bottom + rows * high), (wide, 0.0), (0.0, -high))


def _values(text: str, width: int, height: int) -> NDArray[Any]:
    """Lines need not be rows. A comma may part two values or mark decimals: the count tells."""
    text = text.replace(";", " ").replace("\x1a", " ").strip(" ,\t\r\n")
    if "," in text:
        is_decimal = len(text.split()) == width * height and not re.search(r",\s|\.", text)
        text = text.replace(",", "." if is_decimal else " ")
    values = _numbers(text)
    if values is None:
        values = _numbers(text := NOT_AVAILABLE.sub("nan", text))
    if values is None or len(values) != width * height:
        raise InputError(_fault(text, width, height))
    values = values.reshape(height, width)
    if "." not in text and np.abs(values).max() < 2**31 and not (values % 1).any():
        return values.astype(np.int32)
    return values


def _numbers(text: str) -> NDArray[np.float64] | None:
    with warnings.catch_warnings():
        warnings.simplefilter("error")  # older NumPy only warns of a word among the numbers
        try:
            return np.fromstring(text, sep=" ")
        except (ValueError, DeprecationWarning):
            return None


def _fault(text: str, width: int, height: int) -> str:
    lines = [line for line in text.splitlines() if line.strip()]
    for row, line in enumerate(lines[:MOST_LINES_SEARCHED], 1):
        if (numbers := _numbers(line)) is None:
            word = next((word for word in line.split() if _numbers(word) is None), line)
            return f"row {row} of its values holds '{word[:30]}'. Give numbers only."
        if len(lines) == height and len(numbers) != width:
            return f"row {row} has {len(numbers):,} values, and ncols is {width:,}. Mend that row."
    return (
        f"has {len(text.split()):,} values, where {height:,} rows of {width:,} need "
        f"{width * height:,}. Check nrows and ncols, and that the file is whole."
    )
