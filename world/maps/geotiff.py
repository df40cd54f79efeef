"""Writing a GeoTIFF."""

import numpy as np
from rasterio import Affine
from rasterio.crs import CRS
from rasterio.io import MemoryFile

from world.maps import gdal
from world.maps.class_names import NAME_TAG
from world.maps.raster import Raster

SOFTWARE = "Preywatch"
PAINTED = "Each value is a colour, as 0xRRGGBB."


def to_geotiff(raster: Raster) -> bytes:
    """Compressed, with its no-data value, palette, class names, place and coordinate system."""
    values, place = raster.values, raster.place
    height, width = values.shape
    profile = {"width": width, "height": height, "count": 1, "dtype": values.dtype.name}
    with gdal.quiet(), MemoryFile() as file:
        with file.open(driver="GTiff", compress="deflate", **profile) as dataset:
            dataset.nodata = _no_data(raster)
            dataset.update_tags(TIFFTAG_SOFTWARE=SOFTWARE)
            dataset.update_tags(1, **{NAME_TAG.format(v): n for v, n in raster.names.items()})
            if raster.painted:
                dataset.update_tags(TIFFTAG_IMAGEDESCRIPTION=PAINTED)
            if raster.palette and values.dtype in (np.uint8, np.uint16):
                colours = {value: (*c.to_bytes(3), 255) for value, c in raster.palette.items()}
                dataset.write_colormap(1, colours)
            if place:
                (x, y), (ax, ay), (dx, dy) = place.corner, place.across, place.down
                dataset.transform = Affine(ax, dx, x, ay, dy, y)
            if place and place.wkt:
                dataset.crs = CRS.from_wkt(place.wkt)
            dataset.write(values, 1)
        return bytes(file.read())


def _no_data(raster: Raster) -> float | None:
    """None if no cell of this type could hold it."""
    marker, kind = raster.no_data, raster.values.dtype
    if kind.kind == "f":
        fits = marker is not None and abs(marker) <= float(np.finfo(kind).max)
        return marker if fits else np.nan
    if marker is None or marker % 1 != 0:
        return None
    return marker if np.iinfo(kind).min <= marker <= np.iinfo(kind).max else None
