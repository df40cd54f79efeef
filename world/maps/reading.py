"""GeoTIFF and PNG, as GDAL reads them."""

import html
import math
import re
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
from numpy.typing import NDArray
from rasterio.enums import ColorInterp, MaskFlags

from basics import limits
from basics.errors import InputError
from world.maps import gdal
from world.maps.class_names import class_names
from world.maps.coordinates import place_of
from world.maps.geotiff import PAINTED, SOFTWARE
from world.maps.pictures import from_colours, painted
from world.maps.raster import Raster, Scaling, check_size
from world.maps.side_files import SideFiles

RGB = (ColorInterp.red, ColorInterp.green, ColorInterp.blue)
HALF_CLEAR = 128  # of 255
WKT = re.compile(r"[A-Z_]+\[")


def check_unread(path: Path, driver: gdal.Driver, coarsen: int | None) -> None:
    """Refuse a map from its header alone. Any other fault is met when it is read."""
    alone = gdal.quiet(
        GDAL_DISABLE_READDIR_ON_OPEN="EMPTY_DIR", GDAL_PAM_ENABLED="NO", GDAL_GEOREF_SOURCES="NONE"
    )
    unopened = suppress(rasterio.errors.RasterioError, UnicodeError)
    with alone, unopened, rasterio.open(path.absolute(), driver=driver) as dataset:
        _check_header(dataset, coarsen)


def read_raster(content: bytes, driver: gdal.Driver, sides: SideFiles) -> Raster:
    try:
        return _read(content, driver, sides)
    except UnicodeDecodeError as error:
        # rasterio cannot open a file whose coordinate system is named in Windows' own encoding.
        if not WKT.match(wkt := error.object.decode("cp1252", "replace")):
            raise
    inside = re.sub(rb"</?PAMDataset[^>]*>|<\?xml.*?\?>|(?s:<SRS.*?</SRS>)", b"", sides.aux_xml)
    aux_xml = b"<PAMDataset><SRS>%b</SRS>%b</PAMDataset>" % (html.escape(wkt).encode(), inside)
    return _read(content, driver, sides._replace(aux_xml=aux_xml))


def _read(content: bytes, driver: gdal.Driver, sides: SideFiles) -> Raster:
    beside = {".wld": sides.world_file, f"{gdal.SUFFIX}.aux.xml": sides.aux_xml}
    with gdal.opened(content, driver, beside) as dataset:
        _check_header(dataset, None)
        hidden = _hidden(dataset) | _masked(sides.mask, dataset.shape)
        if _is_picture(dataset):
            colours = np.moveaxis(_in_bytes(dataset.read((1, 2, 3))), 0, 2)
            raster = (from_colours if driver == "PNG" else painted)(colours, hidden)
        else:
            raster = _named(_scaled(_band(dataset, hidden), dataset), class_names(dataset, sides))
        place, notes = place_of(dataset, sides.prj)
    return replace(raster, place=place, notes=(*raster.notes, *notes))


def _check_header(dataset: gdal.Dataset, coarsen: int | None) -> None:
    check_size(dataset.width, dataset.height, coarsen)
    if math.prod(dataset.block_shapes[0]) > limits.MAP_CELLS:
        raise ValueError("a tile is larger than any map")
    bands = dataset.count - 1 if _has_alpha(dataset) else dataset.count
    if bands != (3 if _is_picture(dataset) else 1):
        raise InputError(f"has {bands} bands. Export the one that holds the habitat.")
    if dataset.dtypes[0].startswith("complex"):
        raise InputError("holds complex numbers. Export the part that holds the habitat.")


def _is_picture(dataset: gdal.Dataset) -> bool:
    """Three bands of 16 bits in a GeoTIFF are a satellite's measurements."""
    has_levels = dataset.dtypes[0] == "uint8" or dataset.driver == "PNG"
    return has_levels and tuple(dataset.colorinterp[:3]) == RGB


def _has_alpha(dataset: gdal.Dataset) -> bool:
    return dataset.count > 1 and dataset.colorinterp[-1] == ColorInterp.alpha


def _is_ours(dataset: gdal.Dataset) -> bool:
    return bool(dataset.tags().get("TIFFTAG_SOFTWARE") == SOFTWARE)


def _in_bytes(levels: NDArray[Any]) -> NDArray[np.uint8]:
    return levels if levels.dtype == np.uint8 else (levels >> 8).astype(np.uint8)


def _hidden(dataset: gdal.Dataset) -> NDArray[np.bool_]:
    """The cells that are transparent or masked. In a painting, half transparent is enough."""
    if _has_alpha(dataset):
        alpha = dataset.read(dataset.count)
        return _in_bytes(alpha) < HALF_CLEAR if dataset.driver == "PNG" else alpha == 0
    flags = dataset.mask_flag_enums[0]
    # GDAL takes a value near no-data for it too, but what we stored must come back exactly.
    if MaskFlags.all_valid in flags or (_is_ours(dataset) and MaskFlags.per_dataset not in flags):
        return np.zeros(dataset.shape, np.bool_)
    return np.asarray(dataset.dataset_mask() == 0)


def _masked(content: bytes, shape: tuple[int, int]) -> NDArray[np.bool_] | bool:
    """By a .msk file, which GDAL by itself would open with any driver, or ignore if damaged."""
    if not content:
        return False
    with suppress(rasterio.errors.RasterioError), gdal.opened(content, "GTiff") as mask:
        if mask.shape == shape and math.prod(mask.block_shapes[0]) <= limits.MAP_CELLS:
            return np.asarray(mask.read(1) == 0)
    raise InputError("the .msk file beside it is damaged, or is another map's. Export it again.")


def _band(dataset: gdal.Dataset, hidden: NDArray[np.bool_]) -> Raster:
    values, colours = dataset.read(1), _colour_table(dataset)
    if values.dtype == np.float16:
        values = values.astype(np.float32)
    clear = [value for value, (*_, alpha) in colours.items() if alpha < HALF_CLEAR]
    if clear and dataset.driver == "PNG":
        hidden = hidden | np.isin(values, clear)
    palette = {value: r << 16 | g << 8 | b for value, (r, g, b, _) in colours.items()}
    is_painted = dataset.tags().get("TIFFTAG_IMAGEDESCRIPTION") == PAINTED
    raster = Raster(values, dataset.nodata, palette=palette, painted=is_painted).hiding(hidden)
    return raster if _is_ours(dataset) else raster.with_rounded_no_data()


def _colour_table(dataset: gdal.Dataset) -> dict[int, tuple[int, int, int, int]]:
    """GDAL makes one up for a grey TIFF in which 0 is white."""
    if "MINISWHITE" not in dataset.tags(ns="IMAGE_STRUCTURE"):
        with suppress(ValueError):
            return dict(dataset.colormap(1))
    return {}


def _named(raster: Raster, names: dict[int, str]) -> Raster:
    """Names on a map of fractions label only some points of its scale."""
    if not names or (raster.tally.values % 1).any():
        return raster
    present = set(raster.tally.values.tolist())
    return replace(raster, names={value: names[value] for value in names if value in present})


def _scaled(raster: Raster, dataset: gdal.Dataset) -> Raster:
    """With the file's scale and offset applied. Classes with colours have no use for them."""
    scale, offset, raw = dataset.scales[0], dataset.offsets[0], raster.values
    if raster.palette:
        return raster
    bits = int(dataset.tags(1, ns="IMAGE_STRUCTURE").get("NBITS", 8))
    if dataset.driver == "PNG" and bits < 8:  # a paint program shows these greys as 0 to 255
        return replace(raster, scaling=Scaling((2**bits - 1) / 255, 0, "u1"))
    if (scale, offset) == (1, 0) or not (scale and math.isfinite(scale + offset)):
        return raster
    values = np.where(raster.missing, np.nan, raw * np.float64(scale) + offset)
    values = values.astype(np.float32 if raw.itemsize <= 2 else np.float64)
    note = f"Its numbers were multiplied by {scale:g}, as the file asks."
    if offset:
        note = (
            f"Its numbers were multiplied by {scale:g} and moved by {offset:g}, as the file asks."
        )
    return Raster(values, notes=(note,), scaling=Scaling(scale, offset, raw.dtype.str))
