"""A map's coordinate system, and the size of its cells on the ground."""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np
from rasterio import warp
from rasterio.crs import CRS

from basics.arrays import Floats
from basics.text import likely_encodings
from world.maps import gdal
from world.maps.place import Pair, Place

GEOCENTRIC = "+proj=geocent +datum=WGS84 +units=m"
METRES_TO_A_RADIAN = 6_371_000.0
# A projection's own metres are kept if they are this near the truth, as UTM's and Albers's are.
TRUE_AREA, TRUE_LENGTH = 0.02, 0.05
NOTABLE_ERROR = 0.1  # in a distance
ONE_CELL = b"ncols 1\nnrows 1\nxllcorner 0\nyllcorner 0\ncellsize 1\n0\n"


def place_of(dataset: gdal.Dataset, prj: bytes) -> tuple[Place | None, list[str]]:
    """With notes on any distances that square cells will not make true."""
    ax, dx, x, ay, dy, y = numbers = tuple(dataset.transform)[:6]
    if dataset.transform.is_identity or not (np.isfinite(numbers).all() and ax * dy - ay * dx):
        return None, []
    place = Place((x, y), (ax, ay), (dx, dy))
    if not (crs := _with_a_unit(dataset.crs) or _with_a_unit(_from_prj(prj))):
        return place, ["Its .prj file was not understood, so its units are unknown."] if prj else []
    place, (height, width) = replace(place, wkt=crs.to_wkt()), dataset.shape
    nominal = _nominal_metres(place, crs, height)
    if (middle := _sides(place, crs, width / 2, height / 2)) is None:
        return replace(place, metres=nominal), []
    wide, high = np.linalg.norm(middle, axis=1).tolist()
    is_true = crs.is_projected and nominal and _is_near(nominal, (wide, high))
    place = replace(place, metres=nominal if is_true else (wide, high))
    return place, _distortion(place, crs, width, height)


def _with_a_unit(crs: CRS | None) -> CRS | None:
    """GDAL makes up a system for a file that names none, and would write it out as in metres."""
    if crs and (crs.is_geographic or crs.is_projected):
        return crs
    with suppress(ValueError):
        return crs if crs and crs.units_factor[0] != "unknown" else None
    return None


def _is_near(nominal: Pair, measured: Pair) -> bool:
    ratios = np.divide(measured, nominal)
    return bool(abs(ratios.prod() - 1) < TRUE_AREA and np.abs(ratios - 1).max() < TRUE_LENGTH)


def _from_prj(prj: bytes) -> CRS | None:
    """GDAL reads ArcInfo's old form only beside an ASCII grid, and the newest only as text."""
    if not prj:
        return None
    text = prj.decode(likely_encodings(prj)[0], "replace").lstrip("\ufeff").strip()
    with gdal.opened(ONE_CELL, "AAIGrid", {".prj": text.encode()}) as grid, suppress(ValueError):
        crs = grid.crs or CRS.from_wkt(text)
        code = crs.to_epsg(confidence_threshold=90)  # by which other programs will know it
        return CRS.from_epsg(code) if code else crs
    return None


def _nominal_metres(place: Place, crs: CRS, rows: int) -> Pair | None:
    """A cell's sides by the system's own unit."""
    unit = crs.units_factor[1]  # in metres or radians
    wide, high = (side * unit for side in place.cell_size)
    if not crs.is_geographic:
        return (wide, high) if 0 < wide * high < math.inf else None
    latitude = place.at(0, rows / 2)[1] * unit
    if abs(latitude) >= math.pi / 2:
        return None
    return wide * METRES_TO_A_RADIAN * math.cos(latitude), high * METRES_TO_A_RADIAN


def _sides(place: Place, crs: CRS, column: float, row: float) -> Floats | None:
    """A step across and a step down at a point, as two vectors in metres through the Earth."""
    steps = (-0.5, 0), (0.5, 0), (0, -0.5), (0, 0.5)
    xs, ys = zip(*(place.at(column + across, row + down) for across, down in steps), strict=True)
    try:
        points = np.transpose(warp.transform(crs, CRS.from_proj4(GEOCENTRIC), xs, ys, [0.0] * 4))
    except Exception:  # a site's own grid, or a point off the Earth; GDAL's errors are private
        return None
    sides: Floats = points[1::2] - points[::2]
    return sides if np.isfinite(sides).all() and np.linalg.norm(np.cross(*sides)) > 0 else None


def _distortion(place: Place, crs: CRS, width: int, height: int) -> list[str]:
    """In the middle and at each edge, how far a step in any direction is from its supposed size."""
    assert place.metres
    columns, rows = (0.5, width / 2, width - 0.5), (0.5, height / 2, height - 0.5)
    points = {(column, rows[1]) for column in columns} | {(columns[1], row) for row in rows}
    error = 0.0
    for point in points:
        if (sides := _sides(place, crs, *point)) is not None:
            stretches = np.linalg.svd(sides / np.array(place.metres)[:, None], compute_uv=False)
            error = max(error, np.abs(stretches - 1).max())
    if error < NOTABLE_ERROR:
        return []
    return [
        f"Its projection puts some distances out by {error:.0%}. "
        "For true ones, reproject it in a GIS to a local system such as UTM."
    ]
