"""GeoTIFF, in and out."""

import io
import logging
from dataclasses import replace
from typing import Any, BinaryIO

import numpy as np
import tifffile

from basics import limits
from basics.errors import InputError
from world.maps.pictures import painted
from world.maps.raster import MODEL, Place, Raster, check_size

SCALE, TIE_POINT, MATRIX, KEYS, NUMBERS, TEXT = 33550, 33922, 34264, 34735, 34736, 34737
NO_DATA, DESCRIPTION = 42113, 270
RASTER_TYPE, AREA, POINT = 1025, 1, 2  # whether coordinates are of a cell's corner or its middle
CITATION, USER_DEFINED = 3073, 32767
ESRI = "ESRI PE String = "  # how GDAL and ArcGIS keep a .prj file's text in a GeoTIFF
PAINTED = "Each value is a colour, as 0xRRGGBB."

logging.getLogger("tifffile").setLevel(logging.CRITICAL)  # a fault gets one message, which is ours


def read_geotiff(file: BinaryIO, coarsen: int | None) -> Raster:
    """The first image, which is the full one where there are overviews too."""
    with tifffile.TiffFile(file, name="map.tif") as tiff:
        page: Any = tiff.pages[0]
        _check_header(page, tiff.filehandle.size, coarsen)
        tags = {tag.code: tag.value for tag in page.tags}
        no_data = _no_data(tags)
        bands = page.asarray(squeeze=False)[:, 0]  # [plane, row, column, sample]
        bands = np.moveaxis(bands, 0, 2).reshape(*bands.shape[1:3], -1)
        hidden = _hidden(tiff, page, bands)
        if _is_picture(page):
            hidden |= (bands[..., :3] == no_data).all(axis=2)
            return replace(painted(bands[..., :3], hidden), place=_place(tags))
        values, palette = bands[..., 0], {}
        if values.dtype.kind == "b" or values.dtype == np.float16:
            values = values.astype(np.uint8 if values.dtype.kind == "b" else np.float32)
        if page.photometric == tifffile.PHOTOMETRIC.PALETTE and page.colormap is not None:
            red, green, blue = page.colormap.astype(int) >> 8 * (page.colormap.max() > 255)
            palette = dict(enumerate((red << 16 | green << 8 | blue).tolist()))
    if hidden.any():
        no_data = float(values[~hidden].min(initial=0)) - 1 if no_data is None else no_data
        values = np.where(hidden, no_data, values).astype(np.result_type(values, np.int8))
    is_painted = tags.get(DESCRIPTION) == PAINTED
    return Raster(np.ascontiguousarray(values), no_data, _place(tags), palette, is_painted)


def _check_header(page: Any, file_size: int, coarsen: int | None) -> None:
    check_size(page.imagewidth, page.imagelength, coarsen)
    if page.imagedepth > 1 or page.tilewidth * page.tilelength > limits.MAP_CELLS:
        raise ValueError("not a flat map")
    if any(at + n > file_size for at, n in zip(page.dataoffsets, page.databytecounts, strict=True)):
        raise ValueError("cut short")
    bands = page.samplesperpixel - _has_alpha(page)
    if bands != (3 if _is_picture(page) else 1) or page.dtype.kind == "c":
        raise InputError(f"has {bands} bands. Export the one that holds the habitat.")


def _is_picture(page: Any) -> bool:
    colours = (tifffile.PHOTOMETRIC.RGB, tifffile.PHOTOMETRIC.YCBCR)
    return bool(page.photometric in colours and page.dtype == np.uint8)


def _has_alpha(page: Any) -> bool:
    return any(page.extrasamples[-1:])


def _hidden(tiff: Any, page: Any, bands: Any) -> Any:
    """The cells that an alpha band or an internal mask leaves out."""
    if _has_alpha(page):
        return bands[..., -1] == 0
    for other in tiff.pages[1:2]:
        if other.is_mask and other.shape == bands.shape[:2]:
            return other.asarray() == 0
    return np.zeros(bands.shape[:2], np.bool_)


def _no_data(tags: dict[int, Any]) -> float | None:
    try:
        return float(str(tags[NO_DATA]).replace(",", "."))
    except (KeyError, ValueError):
        return None


def _place(tags: dict[int, Any]) -> Place | None:
    if MATRIX in tags:
        (ax, dx, _, x), (ay, dy, _, y) = np.reshape(tags[MATRIX], (4, 4))[:2].tolist()
    elif SCALE in tags and TIE_POINT in tags:
        ax, ay, dx, dy = tags[SCALE][0], 0.0, 0.0, -tags[SCALE][1]
        column, row, _, x, y, _ = np.ravel(tags[TIE_POINT])[:6].tolist()
        x, y = x - column * ax, y - row * dy
    else:
        return None
    keys, text = [int(key) for key in tags.get(KEYS, ())], str(tags.get(TEXT, ""))
    for at in range(4, len(keys) - 3, 4):
        if (keys[at], keys[at + 3]) == (RASTER_TYPE, POINT):
            x, y, keys[at + 3] = x - (ax + dx) / 2, y - (ay + dy) / 2, AREA
    numbers = tuple(np.ravel(tags.get(NUMBERS, ())).tolist())
    wkt = text.partition(ESRI)[2].partition("|")[0]
    return Place((x, y), (ax, ay), (dx, dy), tuple(keys), numbers, text, wkt)


def to_geotiff(raster: Raster) -> bytes:
    """Compressed, with its no-data value, palette, place and coordinate system."""
    tags: list[Any] = [*_place_tags(raster.place)] if raster.place else []
    values, file = raster.values, io.BytesIO()
    options: dict[str, Any] = {"photometric": "minisblack"}
    if raster.no_data is not None:
        tags.append((NO_DATA, "s", 0, f"{raster.no_data:.17g}"))
    if raster.palette and values.dtype in (np.uint8, np.uint16):
        colours = np.array([raster.palette.get(n, 0) for n in range(256**values.itemsize)])
        channels = np.array([colours >> 16, colours >> 8 & 255, colours & 255], np.uint16)
        options = {"photometric": "palette", "colormap": channels * 257}
    tifffile.imwrite(
        file, values, compression="zlib", extratags=tags, metadata=None, software="Preywatch",
        description=PAINTED if raster.painted else None, **options,
    )  # fmt: skip
    return file.getvalue()


def _place_tags(place: Place) -> list[tuple[int, str, int, Any]]:
    (x, y), (ax, ay), (dx, dy) = place.corner, place.across, place.down
    keys, text = place.keys, place.text
    if place.wkt and not keys:
        text = f"{ESRI}{place.wkt}|"
        keys = (1, 1, 0, 3, MODEL, 0, 1, USER_DEFINED, RASTER_TYPE, 0, 1, AREA)
        keys += (CITATION, TEXT, len(text), 0)
    found: list[tuple[int, str, Any]] = [(KEYS, "H", keys), (NUMBERS, "d", place.numbers)]
    if ay == dx == 0 and ax > 0 > dy:
        found += [(SCALE, "d", (ax, -dy, 0)), (TIE_POINT, "d", (0, 0, 0, x, y, 0))]
    else:
        found.append((MATRIX, "d", (ax, dx, 0, x, ay, dy, 0, y, 0, 0, 0, 0, 0, 0, 0, 1)))
    found.append((TEXT, "s", text.encode("ascii", "replace")))
    return [(code, kind, len(value), value) for code, kind, value in found if value]
