"""Maps as GIS and paint programs save them."""

import logging
import struct
import subprocess
import sys
import zlib

import numpy as np
import pytest
import rasterio
from PIL import Image, ImageDraw
from scipy import ndimage

from basics.errors import InputError
from tests.world.maps.files import CASES, UTM, geotiff, there_and_back
from world.maps.files import is_map, read_map

CELLS = np.array([[1, 2, 3], [4, -9, 6]])
HEADING = "ncols 3\nnrows 2\nxllcorner 100\nyllcorner 200\ncellsize 10\nNODATA_value -9\n"
GRID = HEADING + "1 2 3\n4 -9 6\n"


def saved(tmp_path, content, name="map.asc"):
    (path := tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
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
        ("u1", 255, {"compress": "lzw", "tiled": True, "blockxsize": 16, "blockysize": 16}),
        ("i1", -128, {}),
        ("i2", -9999, {"compress": "deflate", "predictor": 2, "endianness": "big"}),
        ("i4", -1, {"compress": "packbits", "bigtiff": "yes"}),
        ("i8", -1, {}),
        ("f4", -3.4028234663852886e38, {"compress": "deflate", "predictor": 3}),
        ("f8", np.nan, {"blockysize": 3}),
    ],
)
def test_a_geotiff_keeps_its_values_and_place_there_and_back(kind, no_data, options, tmp_path):
    cells = np.random.default_rng(0).integers(0, 9, (20, 35)).astype(kind)
    cells[0] = no_data
    path = geotiff(tmp_path / "map.tif", cells, nodata=no_data, **options)
    for raster in there_and_back(path):
        assert np.array_equal(raster.values[1:], cells[1:])
        assert raster.missing.sum(axis=1).tolist() == [35] + [0] * 19
        assert (raster.place.corner, raster.place.metres) == ((5e5, 6e6), (25, 25))
        assert rasterio.CRS.from_wkt(raster.place.wkt) == UTM


@pytest.mark.parametrize(
    ("name", "cells"),
    [
        *((f"{name}.tif", 640) for name in ("lerc_classes", "sparse_f", "mask_after_ovr")),
        *((name, 640) for name in ("mask_ext.tif", "pal_mask2.tif", "png4.png")),
        *((f"nodata-{name}.tif", 60) for name in ("rounded", "sidecar")),
    ],
)
def test_no_data_is_found_however_the_file_marks_it(name, cells):
    first, second = there_and_back(CASES / name)
    assert first.missing.sum() == second.missing.sum() == cells
    assert first.digest == second.digest
    assert 0 < first.tally.values[0] < first.tally.values[-1] <= 3


def test_a_png_of_four_bits_keeps_its_numbers():
    assert read_map(CASES / "png4.png").tally.values.tolist() == [1, 2, 3]


def test_a_mask_takes_no_value_from_the_cells_that_it_leaves(tmp_path):
    cells = np.arange(512).reshape(2, 256).astype(np.uint8)
    with rasterio.open(path := geotiff(tmp_path / "map.tif", cells), "r+") as dataset:
        dataset.write_mask(np.repeat([[True], [False]], 256, axis=1))
    for raster in there_and_back(path):
        assert raster.tally.values.tolist() == [*range(256)] and raster.missing[1].all()


def test_a_scale_and_an_offset_are_applied_but_not_to_no_data(tmp_path):
    ends = read_map(CASES / "scaled06.tif").tally.values[[0, -1]]
    assert ends == pytest.approx([0.1201, 0.5998])
    path = geotiff(tmp_path / "map.tif", np.array([[0, 10, 255]], np.uint8), nodata=255)
    with rasterio.open(path, "r+") as dataset:
        dataset.scales, dataset.offsets = [0.5], [250]
    for raster in there_and_back(path):
        assert raster.tally.values.tolist() == [250, 255] and raster.missing.sum() == 1


@pytest.mark.parametrize(
    ("values", "marker"),
    [
        ([-9999, 0.1, 0.9], -9999),
        ([-999, 0, 3000], -999),
        ([-3.4e38, 1, 2], -3.4e38),
        ([1, 2, 255], 255),
        ([5, 700, 65535], 65535),
        ([0, 255], None),
        ([0, 128, 255], None),
        ([-9999, -9000, 20], None),
        ([-1, 0, 1], None),
    ],
)
def test_only_a_usual_marker_far_from_the_rest_looks_like_no_data(values, marker, tmp_path):
    path = geotiff(tmp_path / "map.tif", np.array([values], np.float32))
    assert read_map(path).likely_no_data == marker


def test_a_palette_gives_colours_and_leaves_the_values_as_classes(tmp_path):
    path = geotiff(tmp_path / "map.tif", np.array([[11, 41]], np.uint8))
    with rasterio.open(path, "r+") as dataset:
        dataset.write_colormap(1, {41: (0x11, 0xAA, 0x22)})
    for raster in there_and_back(path):
        assert (raster.values.tolist(), raster.colour(41)) == ([[11, 41]], "#11aa22")


@pytest.mark.parametrize("mode", ["P", "LA", "RGBA", "RGB"])
def test_the_transparent_cells_of_a_picture_are_no_data(mode, tmp_path):
    image = Image.new(mode, (4, 1))
    pixels = {"P": [0, 1, 2, 3], "LA": [(9, 0), (9, 100), (9, 200), (7, 255)]}
    pixels["RGBA"] = [(grey, 0, 0, alpha) for grey, alpha in pixels["LA"]]
    pixels["RGB"] = [(1, 2, 3), (1, 2, 3), (1, 2, 4), (9, 9, 9)]
    image.putdata(pixels[mode])
    if mode == "P":
        image.putpalette(range(12))
    clear = {"P": bytes([0, 100, 200, 255]), "RGB": (1, 2, 3)}.get(mode)
    image.save(path := tmp_path / "map.png", **{"transparency": clear} if clear else {})
    for raster in there_and_back(path):
        assert raster.missing.tolist() == [[True, True, False, False]]
        assert len(raster.tally.values) == 2


def test_a_grey_tiff_in_which_0_is_white_has_no_palette(tmp_path):
    cells = np.arange(200, dtype=np.uint8)[None]
    assert read_map(geotiff(tmp_path / "map.tif", cells, photometric="miniswhite")).is_continuous


def test_side_files_place_a_picture_and_name_its_coordinates(tmp_path):
    Image.new("L", (4, 2)).save(tmp_path / "map.png")
    saved(tmp_path, "0,01\n0\n0\n-0,01\n10,005\n60,005\n", "map.PGW")
    wkt = rasterio.CRS.from_epsg(4326).to_wkt(version="WKT1_ESRI")
    saved(tmp_path, wkt.encode("utf-8-sig"), "map.prj")
    for raster in there_and_back(tmp_path / "map.png"):
        assert raster.place.corner == pytest.approx((10, 60.01))
        # At 60°, a degree of longitude is 55.80 km and one of latitude 111.41 km.
        assert raster.place.metres == pytest.approx((558.0, 1114.1), rel=1e-3)


def test_a_coordinate_system_may_be_named_in_an_old_encoding(tmp_path):
    wkt = rasterio.CRS.from_proj4("+proj=tmerc +lon_0=4 +x_0=5e5 +datum=WGS84").to_wkt()
    own = rasterio.CRS.from_wkt(wkt.replace("unknown", "Reseau", 1))
    content = geotiff(tmp_path / "map.tif", CELLS, crs=own).read_bytes()
    path = saved(tmp_path, content.replace(b"Reseau", "Réseau".encode("cp1252")), "map.tif")
    band = '<PAMRasterBand band="1"><NoDataValue>-9</NoDataValue></PAMRasterBand>'
    saved(tmp_path, f"<PAMDataset>{band}</PAMDataset>", "map.tif.aux.xml")
    for raster in there_and_back(path):
        assert raster.place.metres == (25, 25) and raster.missing.sum() == 1


def test_a_prj_file_that_makes_no_sense_is_mentioned(tmp_path):
    saved(tmp_path, "somewhere in Wales", "map.prj")
    raster = read_map(saved(tmp_path, GRID))
    assert "not understood" in raster.notes[0] and raster.place.corner == (100, 220)
    assert np.array_equal(raster.missing, CELLS == -9)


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
    monkeypatch.setattr("world.maps.reading.read_raster", lambda *_: pytest.fail("it was read"))
    with pytest.raises(InputError, match="has 3 bands"):
        read_map(geotiff(tmp_path / "map.tif", np.ones((3, 8, 8), np.int16)))
    vast = {"width": 20_000, "height": 20_000, "count": 1, "dtype": "uint8", "tiled": True}
    place = {"transform": rasterio.Affine.scale(2, -2)}
    rasterio.open(tmp_path / "vast.tif", "w", sparse_ok=True, **vast, **place).close()
    with pytest.raises(InputError, match="is 20,000 × 20,000 cells, and the limit"):
        read_map(tmp_path / "vast.tif")


@pytest.mark.parametrize("name", ["mask_after_ovr.tif", "lerc_classes.tif", "png4.png"])
@pytest.mark.filterwarnings("error")
def test_a_damaged_map_gets_one_message_and_gdal_says_nothing(name, tmp_path, capfd, caplog):
    caplog.set_level(logging.DEBUG)
    whole, random = (CASES / name).read_bytes(), np.random.default_rng(0)
    with pytest.raises(InputError, match="damaged, or cut short"):
        read_map(saved(tmp_path, whole[: len(whole) // 8], name))
    for _ in range(15):
        content = bytearray(whole)
        content[random.integers(8, min(len(whole), 400))] = random.integers(256)
        try:
            read_map(saved(tmp_path, bytes(content), name))
        except InputError as error:
            assert str(error).startswith(str(tmp_path / name)) and "\n" not in str(error)
    assert capfd.readouterr() == ("", "") and not caplog.records


def test_a_damaged_mask_is_not_passed_over(tmp_path):
    path = saved(tmp_path, (CASES / "mask_ext.tif").read_bytes(), "map.tif")
    saved(tmp_path, (CASES / "mask_ext.tif.msk").read_bytes()[:-20], "map.tif.msk")
    with pytest.raises(InputError, match=r"the \.msk file beside it is damaged"):
        read_map(path)


def test_gdal_is_loaded_only_for_a_map_that_needs_it():
    script = (
        "import sys, preywatch\n"
        "preywatch.load('surveillance'), preywatch.load('sanctuary')\n"
        "assert 'rasterio' not in sys.modules\n"
        "preywatch.habitat(sys.argv[1])\n"
        "assert 'rasterio' in sys.modules"
    )
    command = [sys.executable, "-c", script, CASES / "compound.tif"]
    subprocess.run(command, cwd=CASES.parents[3], check=True)
