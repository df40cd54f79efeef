"""Opening a map: its kind goes by its content, since suffixes vary."""

import io
import math
import os
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import BinaryIO, Self

import assets
from basics import limits
from basics.errors import InputError
from basics.files import read_bytes, user_path
from basics.slips import suggest
from world.maps.ascii_grid import HEAD_BYTES, is_ascii_grid, read_ascii_grid
from world.maps.raster import Packed, Place, Raster

SUFFIXES = (".tif", ".tiff", ".asc", ".grd", ".png")
TIFF, PNG = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"), b"\x89PNG"
PRESET, PRESET_MAPS = "preset:", assets.FOLDER / "maps"
SIDE_FILE_BYTES = 50_000

Reader = Callable[[BinaryIO, int | None], Raster]


class MapPath(str):
    """A map's path that carries the map too, so that a scenario needs the file only once."""

    packed: Packed

    @classmethod
    def of(cls, path: str, raster: Raster | Packed) -> Self:
        held = cls(path)
        held.packed = raster if isinstance(raster, Packed) else Packed(raster)
        return held

    @classmethod
    def read(cls, written: str, folder: Path, coarsen: int | None = None) -> Self:
        """`written` is a path from `folder`, or the name of one of our own maps."""
        if not written.lower().startswith(PRESET):
            path = folder / user_path(written)
            if not os.path.lexists(path):
                path = folder / user_path(written.replace("\\", "/"))  # as written on Windows
            return cls.of(str(path.absolute()), read_map(path, coarsen))
        name, names = written[len(PRESET) :].lower(), [p.stem for p in PRESET_MAPS.glob("*.asc")]
        if name not in names:
            raise InputError(f"there is no preset map '{name}'. {suggest(name, sorted(names))}")
        return cls.of(PRESET + name, read_map(PRESET_MAPS / f"{name}.asc"))

    @property
    def raster(self) -> Raster:
        return self.packed.raster

    def as_geotiff(self) -> bytes:
        from world.maps.geotiff import to_geotiff

        return to_geotiff(self.raster)


def is_map(path: Path) -> bool:
    with suppress(OSError, ValueError):
        if path.is_file():
            with path.open("rb") as file:
                return _reader(file.read(HEAD_BYTES)) is not None
    return False


def read_map(path: Path, coarsen: int | None = None) -> Raster:
    """With `coarsen`, a map that would still be too large for a grid is refused unread."""
    try:
        with path.open("rb") as file:
            if os.fstat(file.fileno()).st_size > limits.MAP_BYTES:
                raise InputError(f"is over {limits.MAP_BYTES / 1e9:g} GB. Crop it in a GIS.")
            raster = _read(file, coarsen)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or "no such file"
        raise InputError(f"{path}: cannot be read ({reason}). Check the path.") from None
    return replace(raster, place=_with_side_files(raster.place, path))


def unpack_map(content: bytes) -> Raster:
    """From what `MapPath.as_geotiff` gave."""
    return _read(io.BytesIO(content), None)


def _read(file: BinaryIO, coarsen: int | None) -> Raster:
    if (reader := _reader(file.read(HEAD_BYTES))) is None:
        raise InputError("is not a GeoTIFF, an ESRI ASCII grid or a PNG. Export it as one of them.")
    file.seek(0)
    try:
        raster = reader(file, coarsen)
    except (InputError, MemoryError):
        raise
    except Exception:  # each codec has errors of its own
        raise InputError("is damaged, or cut short. Export it again.") from None
    if raster.missing.all():
        raise InputError("has no cell with data. Check its no-data value.")
    return raster


def _reader(head: bytes) -> Reader | None:
    """Most scenarios have no map, so they need not wait for these libraries."""
    if head.startswith(TIFF):
        from world.maps.geotiff import read_geotiff

        return read_geotiff
    if head.startswith(PNG):
        from world.maps.pictures import read_png

        return read_png
    return read_ascii_grid if is_ascii_grid(head) else None


def _with_side_files(place: Place | None, path: Path) -> Place | None:
    """A world file places a map that has no place, and a .prj file names its coordinates."""
    letters = path.suffix[1:].lower()
    suffixes = f".{letters[:1]}{letters[-1:]}w", f".{letters}w", ".wld"
    if place is None and (text := _beside(path, *suffixes)):
        with suppress(ValueError):
            ax, ay, dx, dy, x, y = map(float, text.replace(",", ".").split())
            if math.isfinite(area := ax * dy - ay * dx + 0 * (x + y)) and area:
                place = Place((x - (ax + dx) / 2, y - (ay + dy) / 2), (ax, ay), (dx, dy))
    if place and not place.keys and "[" in (wkt := _beside(path, ".prj")):
        return replace(place, wkt=" ".join(wkt.split()))
    return place


def _beside(path: Path, *suffixes: str) -> str:
    for suffix in (*suffixes, *map(str.upper, suffixes)):
        if (side := path.with_suffix(suffix)).is_file():
            with suppress(InputError):
                return read_bytes(side, SIDE_FILE_BYTES).decode("utf-8-sig", "replace")
    return ""
