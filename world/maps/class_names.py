"""The names that a file gives to its classes, which each program keeps in a place of its own."""

import re
import struct
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from xml.etree import ElementTree

import rasterio.shutil
from rasterio.io import MemoryFile

from world.maps import gdal
from world.maps.side_files import SideFiles

LONGEST_NAME = 60
NAME_TAG = "CLASS_{}"  # in the GeoTIFFs that we write
VALUE_COLUMN = re.compile("value|code|id|gridcode|class_?(id|code|value)", re.IGNORECASE)
NAME_COLUMN = re.compile("name|class|label|cover|categor|desc|type|habitat", re.IGNORECASE)
NAME_USAGE, VALUE_USAGE = "2", "5"  # of a column in GDAL's attribute tables

Pairs = Iterable[tuple[str, str]]  # a value as text, and its name


def class_names(dataset: gdal.Dataset, sides: SideFiles) -> dict[int, str]:
    """From the first place that has any. Names are a convenience, so damaged ones are left out."""
    sources = (
        _from_tags(dataset.tags() | dataset.tags(1)),
        _from_gdal(dataset),
        _from_dbase(sides.attribute_table),
        _from_style(sides.style),
    )
    for pairs in sources:
        with suppress(ValueError, LookupError, struct.error, ElementTree.ParseError):
            if names := _tidy(pairs):
                return names
    return {}


def _tidy(pairs: Pairs) -> dict[int, str]:
    names = {}
    for value, name in pairs:
        words = "".join(letter if letter.isprintable() else " " for letter in name).split()
        if any(map(str.isalpha, name)) and float(value).is_integer():
            names[int(float(value))] = " ".join(words)[:LONGEST_NAME].strip()
    return names


def _from_tags(tags: Mapping[str, str]) -> Iterator[tuple[str, str]]:
    """Our own, the CF convention's flags, and a legend of lines such as '10 Tree cover'."""
    tags = {tag.lower(): text for tag, text in tags.items()}
    for tag, text in tags.items():
        if own := re.fullmatch(r"class_(-?\d+)", tag):
            yield own[1], text
    meanings = [word.replace("_", " ") for word in tags.get("flag_meanings", "").split()]
    if len(values := re.findall(r"-?[\d.]+", tags.get("flag_values", ""))) == len(meanings):
        yield from zip(values, meanings, strict=True)
    yield from re.findall(r"^\s*(\d+)[ \t:=]+(.+)$", tags.get("legend", ""), re.MULTILINE)


def _from_gdal(dataset: gdal.Dataset) -> Iterator[tuple[str, str]]:
    """Its categories and attribute table, which rasterio shows only in a description as XML."""
    with MemoryFile(ext=".vrt") as file:
        rasterio.shutil.copy(dataset, file.name, driver="VRT")
        description = _xml(file.read())
    for value, category in enumerate(description.iter("Category")):
        yield str(value), category.text or ""
    for table in description.iter("GDALRasterAttributeTable"):
        headings = [
            {NAME_USAGE: "name", VALUE_USAGE: "value"}.get(column.findtext("Usage", ""))
            or column.findtext("Name", "")
            for column in table.iter("FieldDefn")
        ]
        yield from _from_table(headings, [[f.text or "" for f in row] for row in table.iter("Row")])


def _from_dbase(content: bytes) -> Iterator[tuple[str, str]]:
    """A heading of 32 bytes, 32 more for each column, and then rows of fixed width."""
    if not content:
        return
    first_row, row_bytes = struct.unpack_from("<HH", content, 8)
    columns = [*struct.iter_unpack("11s5xB15x", content[32 : first_row // 32 * 32])]
    layout = struct.Struct("x" + "".join(f"{width}s" for _, width in columns))
    encoding = "utf-8" if _is_utf8(content[first_row:]) else "cp1252"
    rows = [
        [cell.decode(encoding, "replace").strip() for cell in layout.unpack_from(content, at)]
        for at in range(first_row, len(content) - row_bytes + 1, row_bytes)
    ]
    yield from _from_table(
        [name.partition(b"\0")[0].decode("latin-1") for name, _ in columns], rows
    )


def _is_utf8(content: bytes) -> bool:
    return "\ufffd" not in content.decode("utf-8", "replace")


def _from_table(headings: Sequence[str], rows: Sequence[Sequence[str]]) -> Pairs:
    """With no column of values, a row's number is its value."""
    columns = dict(zip(headings, zip(*rows, strict=True), strict=False))
    numbers = [str(number) for number in range(len(rows))]
    values = next((columns[h] for h in columns if VALUE_COLUMN.fullmatch(h)), numbers)
    worded = [h for h in columns if any(re.search(r"[^\W\d_]{2}", cell) for cell in columns[h])]
    worded.sort(key=lambda heading: not NAME_COLUMN.search(heading))
    return zip(values, columns[worded[0]], strict=True) if worded else ()


def _from_style(content: bytes) -> Iterator[tuple[str, str]]:
    for entry in _xml(content).iter("paletteEntry") if content else ():
        yield entry.get("value", ""), entry.get("label", "")


def _xml(content: bytes) -> ElementTree.Element:
    text = content.decode("utf-8-sig" if _is_utf8(content) else "cp1252", "replace")
    if "<!ENTITY" in text:  # which could expand without bound
        raise ValueError("entities")
    return ElementTree.fromstring(text)
