"""The names that a map's file gives to its classes."""

import struct
import tomllib

import numpy as np
import pytest
import rasterio

import preywatch
from tests.world.maps.files import geotiff, there_and_back
from tests.worlds import scenario
from world.scenario.landscape import landscape

NAMES = {1: "Open water", 3: "Forêt"}
BAND = '<PAMDataset><PAMRasterBand band="1">{}</PAMRasterBand></PAMDataset>'
COLUMN = '<FieldDefn index="{}"><Name>{}</Name><Type>{}</Type><Usage>0</Usage></FieldDefn>'


def categories(*names):
    listed = "".join(f"<Category>{name}</Category>" for name in names)
    return BAND.format(f"<CategoryNames>{listed}</CategoryNames>").encode()


def attribute_table():
    columns = COLUMN.format(0, "Count", 0) + COLUMN.format(1, "Value", 0)
    columns += COLUMN.format(2, "Source", 2) + COLUMN.format(3, "Land_Cover", 2)
    rows = "".join(
        f'<Row index="{row}"><F>7</F><F>{value}</F><F>survey</F><F>{name}</F></Row>'
        for row, (value, name) in enumerate(NAMES.items())
    )
    table = f"<GDALRasterAttributeTable>{columns}{rows}</GDALRasterAttributeTable>"
    return BAND.format(table).encode()


def dbase():
    columns = (b"Value", b"N", 9), (b"Count", b"F", 19), (b"HABITAT", b"C", 30)
    head = struct.pack("<4BIHH20x", 3, 120, 1, 1, len(NAMES), 32 * 4 + 1, 59)
    head += b"".join(struct.pack("11sc4xB15x", *column) for column in columns)
    rows = "".join(f" {value:9}{7:19.11e}{name:30}" for value, name in NAMES.items())
    return head + b"\r" + rows.encode("cp1252") + b"\x1a"


def style():
    entries = "".join(f'<paletteEntry value="{v}" label="{name}"/>' for v, name in NAMES.items())
    doctype = "<!DOCTYPE qgis PUBLIC 'qgis.dtd' 'SYSTEM'>"
    return f"{doctype}<qgis><colorPalette>{entries}</colorPalette></qgis>".encode()


@pytest.fixture
def path(tmp_path):
    return geotiff(tmp_path / "map.tif", np.array([[1, 3, 3]], np.uint8))


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("map.tif.aux.xml", categories("", "Open water", "Not on the map", "Forêt")),
        ("map.tif.aux.xml", attribute_table()),
        ("map.tif.vat.dbf", dbase()),
        ("map.qml", style()),
    ],
    ids=["categories", "GDAL's table", "ArcGIS's table", "QGIS's style"],
)
def test_names_beside_a_map_are_read_and_stored_with_it(name, content, path):
    path.with_name(name).write_bytes(content)
    assert [raster.names for raster in there_and_back(path)] == [NAMES, NAMES]
    path.with_name(name).write_bytes(content[:70])
    assert there_and_back(path)[0].names == {}


@pytest.mark.parametrize(
    "tags",
    [
        {"flag_values": "{1,3}", "flag_meanings": "Open_water Forêt"},
        {"legend": "1  Open water\n3  Forêt\n"},
    ],
)
def test_names_in_a_maps_tags_are_read(tags, path):
    with rasterio.open(path, "r+") as dataset:
        dataset.update_tags(**tags)
    assert there_and_back(path)[0].names == NAMES


def test_the_table_has_the_names_as_text_and_guesses_that_water_is_a_barrier(path):
    path.with_name("map.tif.aux.xml").write_bytes(categories("", "Lake", "", 'Water "meadow"\n\\'))
    assert tomllib.loads(preywatch.habitat(path).table)["habitat"]["classes"] == {
        "1": {"name": "Lake", "barrier": True},
        "3": {"name": 'Water "meadow" \\', "quality": 1},
    }


def test_a_class_with_no_name_takes_the_files_unless_that_word_is_in_use(path):
    path.with_name("map.tif.aux.xml").write_bytes(categories("", "Barren", "", "Heath"))
    land = landscape(scenario({"vole": {}}, habitat={"map": str(path), "classes": {1: {}, 3: {}}}))
    assert [land.kinds[n].code for word in ("heath", "barren") for n in land.called(word)] == [
        "3",
        "barren",
    ]
