"""Opening a map: its kind goes by its content, since suffixes vary.

GDAL takes a moment to load, so it is imported only when a file needs it.
"""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Literal, Self

import assets
from basics import limits
from basics.errors import InputError
from basics.files import user_path
from basics.typos import suggest
from world.maps.ascii_grid import HEAD_BYTES, is_ascii_grid, read_ascii_grid
from world.maps.raster import Packed, Raster
from world.maps.side_files import REFERS_ELSEWHERE, SideFiles, is_virtual, side_files_of

SUFFIXES = (".tif", ".tiff", ".asc", ".grd", ".png")
TIFF, PNG = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"), b"\x89PNG"
PRESET, PRESET_MAPS = "preset:", assets.FOLDER / "maps"
ADDRESS = re.compile(r"[\s\"']*([a-z][a-z\d+.-]+://|[/\\]vsi)", re.IGNORECASE)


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
        if ADDRESS.match(written):
            raise InputError(
                f"{written}: is an address, and maps are read only from files on this computer. "
                "Download or unpack it, and give the path of the file."
            )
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

    def is_in(self, path: Path) -> bool:
        """Whether a file holds this very map, in the same place."""
        try:
            found = read_map(path)
        except InputError:
            return False
        if found.digest != self.packed.digest:
            return False
        # A GeoTIFF may spell the coordinate system otherwise than the map's own file did.
        return self.packed.is_same_as(found) or path.read_bytes() == self.as_geotiff()


def is_map(path: Path) -> bool:
    with suppress(OSError, ValueError):
        if path.is_file():
            with path.open("rb") as file:
                head = file.read(HEAD_BYTES)
            return bool(_driver(head)) or is_ascii_grid(head) or is_virtual(head)
    return False


def read_map(path: Path, coarsen: int | None = None) -> Raster:
    """With `coarsen`, a map that would still be too large for a grid is refused unread."""
    try:
        return _with_data(_read(path, coarsen))
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or "no such file"
        raise InputError(f"{path}: cannot be read ({reason}). Check the path.") from None


def unpack_map(content: bytes) -> Raster:
    """From what `MapPath.as_geotiff` gave."""
    from world.maps.reading import read_raster

    with _explaining_damage():
        return _with_data(read_raster(content, "GTiff", SideFiles()))


def _read(path: Path, coarsen: int | None) -> Raster:
    with path.open("rb") as file:
        if os.fstat(file.fileno()).st_size > limits.MAP_BYTES:
            raise InputError(f"is over {limits.MAP_BYTES / 1e9:g} GB. Crop it in a GIS.")
        head = file.read(HEAD_BYTES)
        file.seek(0)
        if driver := _driver(head):
            from world.maps.reading import check_unread, read_raster

            sides = side_files_of(path)
            with _explaining_damage():
                check_unread(path, driver, coarsen)
                return read_raster(file.read(), driver, sides)
        if is_ascii_grid(head):
            sides = side_files_of(path)
            with _explaining_damage():
                return _with_side_files(read_ascii_grid(file, coarsen), sides)
    if is_virtual(head):
        raise InputError(f"{REFERS_ELSEWHERE}. Export it as a GeoTIFF.")
    raise InputError("is not a GeoTIFF, an ESRI ASCII grid or a PNG. Export it as one of them.")


def _driver(head: bytes) -> Literal["GTiff", "PNG"] | None:
    return "GTiff" if head.startswith(TIFF) else "PNG" if head.startswith(PNG) else None


def _with_side_files(grid: Raster, sides: SideFiles) -> Raster:
    """They mean the same beside an ASCII grid as beside a GeoTIFF of it."""
    if not any(sides):
        return grid
    from world.maps.geotiff import to_geotiff
    from world.maps.reading import read_raster

    return read_raster(to_geotiff(grid), "GTiff", sides).hiding(grid.missing)


def _with_data(raster: Raster) -> Raster:
    if raster.missing.all():
        raise InputError("has no cell with data. Check its no-data value.")
    return raster


@contextmanager
def _explaining_damage() -> Iterator[None]:
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception:  # GDAL has many errors, and rasterio keeps their classes private
        raise InputError("is damaged, or cut short. Export it again.") from None
