"""Maps as GIS and paint programs save them."""

import struct
import zlib

import numpy as np
import pytest
import tifffile
from PIL import Image, ImageDraw
from scipy import ndimage

from basics.errors import InputError
from world.maps.files import MapPath, is_map, read_map, unpack_map

CELLS = np.array([[1, 2, 3], [4, -9, 6]])
HEADING = "ncols 3\nnrows 2\nxllcorner 100\nyllcorner 200\ncellsize 10\nNODATA_value -9\n"
GRID = HEADING + "1 2 3\n4 -9 6\n"
UTM = (1, 1, 0, 4, 1024, 0, 1, 1, 1025, 0, 1, 1, 3072, 0, 1, 32633, 3076, 0, 1, 9001)


def saved(tmp_path, content, name="map.asc"):
    (path := tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def geotiff(path, cells, keys=UTM, no_data=None, **options):
    tags = [(33550, "d", 3, (25, 25, 0)), (33922, "d", 6, (0, 0, 0, 5e5, 6e6, 0))]
    tags += [(34735, "H", len(keys), keys)] + [(42113, "s", 0, no_data)] * bool(no_data)
    tifffile.imwrite(path, cells, extratags=tags, **options)
    return path


GRIDS = {
    "plain": GRID,
    "capitals, CRLF and indented rows": GRID.upper().replace("\n", "\r\n "),
    "tabs": GRID.replace(" ", "\t"),
    "centres": GRID.replace("xllcorner 100", "XLLCENTER 105").replace("corner 200", "center 205"),
    "a huge no-data": GRID.replace("value -9", "value 1.0e31").replace("-9", "1e+31"),
    "the lowest float, in fewer digits": HEADING.replace("-9", "-3.4028234663852886e+38")
    + "1 2 3\n4 -3.40282e+38 6",
    "no no-data line": GRID.replace("NODATA_value -9\n", "").replace("-9", "-9999"),
    "NA from R": GRID.replace("-9", "NA"),
    "decimal commas": HEADING.replace("10\n", "10,0\n") + "1,0 2,0 3,0\n4,0 -9 6,0",
    "from a spreadsheet": GRID.replace(" ", ",").replace("\n", ",\n"),
    "one long line": HEADING + "\n1 2 3 4 -9 6\n\n\x1a",
    "dx and dy": GRID.replace("cellsize 10", "dx 10\ndy 10"),
    "a byte-order mark": GRID.encode("utf-8-sig"),
    "UTF-16": GRID.encode("utf-16"),
}


@pytest.mark.parametrize("text", GRIDS.values(), ids=GRIDS)
def test_an_ascii_grid_reads_the_same_however_it_was_saved(text, tmp_path):
    path = saved(tmp_path, text, "map.txt")
    assert is_map(path)
    raster = read_map(path)
    assert np.array_equal(raster.missing, CELLS == -9)
    assert np.array_equal(raster.values[~raster.missing], [1, 2, 3, 4, 6])
    assert (raster.place.corner, raster.place.down) == ((100, 220), (0, -10))


@pytest.mark.parametrize(
    ("kind", "no_data", "options"),
    [
        ("u1", 255, {"compression": "lzw", "tile": (16, 16)}),
        ("i2", -9999, {"compression": "zlib", "predictor": True, "byteorder": ">"}),
        ("i4", -1, {"compression": "packbits", "bigtiff": True}),
        ("f4", -3.4028234663852886e38, {"compression": "zstd", "predictor": True}),
        ("f8", np.nan, {"rowsperstrip": 3}),
    ],
)
def test_a_geotiff_keeps_its_values_and_place_there_and_back(kind, no_data, options, tmp_path):
    cells = np.random.default_rng(0).integers(0, 9, (20, 35)).astype(kind)
    cells[0] = no_data
    path = geotiff(tmp_path / "map.tif", cells, no_data=str(no_data), **options)
    for raster in (read_map(path), unpack_map(MapPath.read(str(path), tmp_path).as_geotiff())):
        assert np.array_equal(raster.values[1:], cells[1:])
        assert raster.missing.sum(axis=1).tolist() == [35] + [0] * 19
        assert (raster.place.corner, raster.place.keys) == ((5e5, 6e6), UTM)
        assert raster.place.metres_across(20) == 25


def test_a_palette_gives_colours_and_leaves_the_values_as_classes(tmp_path):
    colours = np.zeros((3, 256), np.uint16)
    colours[:, 41] = 0x1111, 0xAAAA, 0x2222
    cells = np.array([[11, 41]], np.uint8)
    raster = read_map(geotiff(tmp_path / "map.tif", cells, photometric="palette", colormap=colours))
    assert (raster.values.tolist(), raster.colour(41)) == ([[11, 41]], "#11aa22")


def test_coordinates_of_middles_are_moved_to_the_corner(tmp_path):
    keys = (*UTM[:11], 2, *UTM[12:])
    raster = read_map(geotiff(tmp_path / "map.tif", np.ones((2, 2), np.uint8), keys))
    assert (raster.place.corner, raster.place.keys) == ((5e5 - 12.5, 6e6 + 12.5), UTM)


def test_side_files_place_a_picture_and_name_its_coordinates(tmp_path):
    Image.new("L", (4, 2)).save(tmp_path / "map.png")
    saved(tmp_path, "0.01\n0\n0\n-0.01\n10.005\n60.005\n", "map.pgw")
    saved(tmp_path, wkt := 'GEOGCS["WGS 84",UNIT["Degree",0.0174532925199433]]', "map.prj")
    place = unpack_map(MapPath.read("map.png", tmp_path).as_geotiff()).place
    assert (place.corner, place.wkt) == (pytest.approx((10, 60.01)), wkt)
    assert place.metres_across(2) == pytest.approx(1113.2 / 2, rel=1e-3)  # cos 60° is a half


def test_a_soft_brush_gives_only_its_inks_and_a_thin_fence_stays_whole(tmp_path):
    pen = ImageDraw.Draw(image := Image.new("RGBA", (480, 400), "#3070d0"))
    pen.ellipse((40, 40, 440, 360), "#30a040")
    pen.line((170, 0, 310, 399), "#000000", 7)
    pen.rectangle((0, 0, 39, 39), (0, 0, 0, 0))
    image.reduce(4).save(path := tmp_path / "island.png")
    assert len(Image.open(path).getcolors()) > 32
    raster = read_map(path)
    assert raster.tally.values.tolist() == [0x000000, 0x3070D0, 0x30A040]
    assert raster.missing.sum() == 100
    assert ndimage.label(raster.values == 0x30A040)[1] == 2


def png_header(width, height):
    def chunk(content):
        return (
            struct.pack(">I", len(content) - 4) + content + struct.pack(">I", zlib.crc32(content))
        )

    head = b"IHDR" + struct.pack(">IIBBBBB", width, height, 8, 0, 0, 0, 0)
    return b"\x89PNG\r\n\x1a\n" + chunk(head) + chunk(b"IDAT")


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("ncols 90000\nnrows 90000\n1", "is 90,000 × 90,000 cells, and the limit"),
        (png_header(90_000, 90_000), "is 90,000 × 90,000 cells, and the limit"),
        ("ncols 9000\nnrows 10\n1", "Set coarsen = 3 or more"),
        (png_header(30, 30), "damaged"),
        (b"II*\0\x08\0\0\0\xff\xff", "damaged"),
        (HEADING + "1 2 3\n4 5\n", "row 2 has 2 values, and ncols is 3"),
        (HEADING + "1 2 3\n", "has 3 values, where 2 rows of 3 need 6"),
        (HEADING + "1 2 3\n4 lake 6\n", "row 2 of its values holds 'lake'"),
        pytest.param(HEADING + "1 2 3\n" * 9000, "far more than 2 rows of 3", id="too long"),
        (HEADING + "-9 " * 6, "no cell with data"),
        ("ncols 3\n1 2 3", "has no nrows line"),
        ("year,hares\n1900,30\n", "is not a GeoTIFF"),
        ("", "is not a GeoTIFF"),
    ],
)
def test_a_bad_map_gets_one_message_that_names_it(content, words, tmp_path):
    with pytest.raises(InputError, match=f"map.asc: .*{words}"):
        read_map(saved(tmp_path, content), coarsen=1)


def test_a_geotiff_is_refused_from_its_header(tmp_path, monkeypatch):
    path = geotiff(tmp_path / "map.tif", np.ones((3, 8, 8), np.int16), photometric="rgb")
    monkeypatch.setattr(tifffile.TiffPage, "asarray", lambda *_, **__: pytest.fail("unpacked"))
    with pytest.raises(InputError, match="has 3 bands"):
        read_map(path)
    monkeypatch.setattr("basics.limits.MAP_CELLS", 63)
    with pytest.raises(InputError, match="is 8 × 8 cells, and the limit"):
        read_map(path)
