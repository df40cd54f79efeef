"""A map is one local file with its side files, and nothing that it names is opened."""

import numpy as np
import pytest
import rasterio.shutil

import preywatch
from basics.errors import InputError
from tests.world.maps.files import geotiff
from world.maps.files import read_map, unpack_map

CELLS = np.ones((4, 4), np.uint8)
VRT = """<VRTDataset rasterXSize="4" rasterYSize="4">
<Metadata><MDI key="INTERNAL_MASK_FLAGS_1">2</MDI></Metadata>
<VRTRasterBand dataType="Byte" band="1">
<SimpleSource><SourceFilename>{}</SourceFilename></SimpleSource>
</VRTRasterBand></VRTDataset>"""
OVERVIEWS = """<PAMDataset><Metadata domain="OVERVIEWS">
<MDI key="overview_file">{}</MDI></Metadata></PAMDataset>"""


@pytest.fixture
def other(tmp_path):
    return geotiff(tmp_path / "other.tif", CELLS)


@pytest.mark.parametrize(
    "form",
    ["file://{}", "FILE://{}", "zip://{}.zip!a.tif", "/vsizip/{}.zip/a.tif", "/vsisubfile/0,{}"],
)
def test_an_address_is_refused(form, other):
    address = form.format(other.as_posix())
    with pytest.raises(InputError, match="only from files on this computer"):
        preywatch.habitat(address)
    with pytest.raises(InputError, match="only from files on this computer"):
        preywatch.load("sanctuary", {"habitat.map": address})


def test_a_drivers_own_way_of_naming_a_file_is_only_a_path(other):
    with pytest.raises(InputError, match="cannot be read"):
        preywatch.habitat(f"GTIFF_DIR:1:{other}")


@pytest.mark.parametrize("name", ["map.vrt", "map.tif", "map.tif.msk", "map.tif.ovr"])
def test_a_virtual_raster_is_refused_whatever_its_name(name, other, tmp_path):
    geotiff(tmp_path / "map.tif", CELLS)
    (tmp_path / name).write_text(VRT.format(other))
    with pytest.raises(InputError, match=f"{name}.* refers to other files or addresses"):
        preywatch.habitat(tmp_path / name[:7])
    with pytest.raises(InputError, match="damaged"):
        unpack_map(VRT.format(other).encode())


def test_overviews_in_another_file_are_refused(other, tmp_path):
    with rasterio.open(tagged := geotiff(tmp_path / "tagged.tif", CELLS), "r+") as dataset:
        dataset.update_tags(ns="OVERVIEWS", OVERVIEW_FILE=str(other))
    (tmp_path / "map.tif.aux.xml").write_text(OVERVIEWS.format(other))
    for path in (tagged, geotiff(tmp_path / "plain.tif", CELLS).rename(tmp_path / "map.tif")):
        with pytest.raises(InputError, match="OVERVIEW_FILE tag refers to other files"):
            read_map(path)


@pytest.mark.parametrize("system", ["{}", "+init={}:1", "+proj=utm +zone=33 +nadgrids={}"])
def test_a_coordinate_system_that_names_a_file_is_refused(system, other, tmp_path):
    path = geotiff(tmp_path / "map.tif", CELLS)
    aux_xml = f"<PAMDataset><SRS>{system.format(other)}</SRS></PAMDataset>"
    (tmp_path / "map.tif.aux.xml").write_text(aux_xml)
    with pytest.raises(InputError, match="its coordinate system refers to other files"):
        read_map(path)


def test_another_of_gdals_formats_is_refused(other, tmp_path):
    rasterio.shutil.copy(other, tmp_path / "map.img", driver="HFA")
    with pytest.raises(InputError, match="is not a GeoTIFF"):
        read_map(tmp_path / "map.img")


@pytest.mark.parametrize("name", ["carte d'été!.tif", "地図 #1.zip", "no suffix"])
def test_any_name_will_do(name, other):
    assert read_map(other.rename(other.with_name(name))).values.sum() == 16
