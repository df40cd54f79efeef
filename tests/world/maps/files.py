"""Map files for the tests."""

from pathlib import Path

import numpy as np
import rasterio

from world.maps.files import read_map, unpack_map
from world.maps.geotiff import to_geotiff

CASES = Path(__file__).parent / "cases"
UTM = rasterio.CRS.from_epsg(32633)


def geotiff(path, cells, transform=(25, 0, 5e5, 0, -25, 6e6), crs=UTM, **options):
    bands = np.reshape(cells, (-1, *cells.shape[-2:]))
    size = dict(zip(("count", "height", "width"), bands.shape, strict=True))
    place = {"transform": rasterio.Affine(*transform), "crs": crs}
    with rasterio.open(
        path, "w", "GTiff", dtype=bands.dtype.name, **size | place | options
    ) as file:
        file.write(bands)
    return path


def there_and_back(path):
    """The map as it is read, and as it comes back from a saved run."""
    raster = read_map(path)
    return raster, unpack_map(to_geotiff(raster))
