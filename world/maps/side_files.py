"""The files beside a map that say more about it. No others are ever opened."""

import os
from pathlib import Path
from typing import NamedTuple

from basics import limits
from basics.errors import InputError
from basics.files import read_bytes

TEXT_BYTES, HEAD_BYTES = 50_000_000, 4096
REFERS_ELSEWHERE = "refers to other files or addresses, which Preywatch does not follow"
VIRTUAL_RASTERS = (
    b"<vrtdataset",
    b"<gdal_wm",
    b"<gdaltileindexdataset",
    b"<wcs_gdal",
    b"<mrf_meta",
)


class SideFiles(NamedTuple):
    """The content of each, or nothing."""

    world_file: bytes = b""  # where it lies
    prj: bytes = b""  # its coordinate system
    aux_xml: bytes = b""  # whatever GDAL or ArcGIS could not put in the file itself
    mask: bytes = b""
    attribute_table: bytes = b""  # ArcGIS's
    style: bytes = b""  # QGIS's


def is_virtual(head: bytes) -> bool:
    """Whether a file is one of GDAL's lists of where the cells are to be fetched from."""
    return any(tag in head.lower() for tag in VIRTUAL_RASTERS)


def side_files_of(path: Path) -> SideFiles:
    name, stem, letters = path.name, path.stem, path.suffix[1:].lower()
    world_files = f".{letters[:1]}{letters[-1:]}w", f".{letters}w", ".wld"
    if overviews := _find(path, name, ".ovr"):
        with overviews.open("rb") as file:
            _refuse_virtual(overviews, file.read(HEAD_BYTES))
    return SideFiles(
        world_file=_content(_find(path, stem, *world_files)),
        prj=_content(_find(path, stem, ".prj")),
        aux_xml=_content(_find(path, name, ".aux.xml")),
        mask=_content(_find(path, name, ".msk"), limits.MAP_BYTES),
        attribute_table=_content(_find(path, name, ".vat.dbf")),
        style=_content(_find(path, stem, ".qml")),
    )


def _find(path: Path, start: str, *suffixes: str) -> Path | None:
    names = (start + suffix for suffix in (*suffixes, *map(str.upper, suffixes)))
    return next(
        (side for side in map(path.with_name, names) if os.path.lexists(side) and side.is_file()),
        None,
    )


def _content(side: Path | None, limit: int = TEXT_BYTES) -> bytes:
    if side is None:
        return b""
    content = read_bytes(side, limit)
    _refuse_virtual(side, content[:HEAD_BYTES])
    return content


def _refuse_virtual(side: Path, head: bytes) -> None:
    if is_virtual(head):
        raise InputError(f"{side.name}, beside it, {REFERS_ELSEWHERE}. Move that file away.")
