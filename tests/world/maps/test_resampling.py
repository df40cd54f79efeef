"""On the grid north is up and distances are true, and what is written lies over the map."""

import shutil

import numpy as np
import pytest
import rasterio
from scipy import ndimage

import preywatch
from basics.errors import InputError
from tests.world.maps.files import CASES, geotiff
from tests.worlds import scenario
from world.maps.files import read_map
from world.scenario.landscape import landscape

CLASSES = {0: {"barrier": True}, 1: {}}


def on(path, **keys):
    return scenario({"vole": {"initial": 300}}, habitat={"map": str(path), **keys})


def written(result, folder, **options):
    result.save(folder, **options)
    return rasterio.open(folder / "lived-vole.tif")


@pytest.mark.parametrize(
    ("name", "metres", "grid"),
    [
        ("deg60.tif", 55.8, [60, 80]),
        ("tall-cells.tif", 30, [20, 36]),
        ("merc3395.tif", 50.1, [60, 40]),
        ("compound.tif", 30, [60, 40]),
        ("asc_arc.asc", 30, [60, 40]),
    ],
)
def test_cells_have_their_size_on_the_ground(name, metres, grid):
    found = preywatch.habitat(CASES / name).summary()
    assert found["cell_metres"] == found["grid_cell_metres"] == pytest.approx(metres, abs=0.05)
    assert found["grid"] == grid


@pytest.mark.parametrize(
    ("crs", "transform", "metres", "is_distorted"),
    [
        ("EPSG:2263", (100, 0, 1e6, 0, -100, 2e5), (30.48, 30.48), False),  # in feet
        ("EPSG:5070", (30, 0, 1.5e6, 0, -30, 2e6), (30, 30), False),  # equal in area
        ("EPSG:3857", (100, 0, 0, 0, -100, 8_399_738), (50.1, 50), False),  # at 60°
        ("EPSG:4326", (0.001, 0, 179.995, 0, -0.001, -59.995), (55.8, 111.4), False),
        ("EPSG:4326", (3, 0, 0, 0, -3, 75), (167_400, 334_200), True),  # from 45° to 75°
        ("+proj=sinu +R=6371007", (500, 0, 5e6, 0, -500, 5e6), (500, 635), True),  # slanted
        ('LOCAL_CS["site",UNIT["metre",1]]', (2, 0, 0, 0, -4, 40), (2, 4), False),
    ],
)
def test_any_coordinate_system_is_measured(crs, transform, metres, is_distorted, tmp_path):
    raster = read_map(geotiff(tmp_path / "map.tif", np.ones((10, 10), np.uint8), transform, crs))
    assert raster.place.metres == pytest.approx(metres, rel=0.005)
    assert any("distances out by" in note for note in raster.notes) == is_distorted


def test_north_is_up():
    with rasterio.open(CASES / "southup.tif") as dataset:
        from_the_south = dataset.read(1)
    found = preywatch.habitat(CASES / "southup.tif")
    assert np.array_equal(found.values, from_the_south[::-1])
    assert not np.array_equal(found.values, from_the_south)
    assert found.summary()["corner"] == [500_000, 4_400_000]


@pytest.mark.parametrize("seed", range(12))
def test_fences_stay_closed_gaps_stay_open_and_each_cell_keeps_its_ground(seed, tmp_path):
    random = np.random.default_rng(seed)
    cells = (random.random((17, 23)) < 0.6).astype(np.uint8)
    wide, high = random.uniform(10, 40, 2) * random.choice([-1, 1], 2)
    path = geotiff(tmp_path / "map.tif", cells, (wide, 0, 5e5, 0, high, 6e6))
    land = landscape(on(path, classes=CLASSES))
    for touching in (None, np.ones((3, 3))):
        assert ndimage.label(land.passable, touching)[1] == ndimage.label(cells, touching)[1]
    assert land.place.across[0] == pytest.approx(-land.place.down[1], rel=0.031)
    assert land.place.across[0] > 0
    rows, columns = np.indices(land.cells.shape).reshape(2, -1) + 0.5
    with rasterio.open(path) as dataset:
        under = rasterio.transform.rowcol(dataset.transform, *land.place.at(columns, rows))
    # A middle that falls just on an edge may go either way.
    assert (cells[tuple(np.array(under, int))] == land.passable.ravel()).mean() > 0.95


@pytest.mark.parametrize("coarsen", [2, 3, 5])
def test_a_slanting_fence_stays_closed_when_resampled_and_coarsened(coarsen, tmp_path):
    cells = 1 - np.eye(40, dtype=np.uint8)
    path = geotiff(tmp_path / "map.tif", cells, (10, 0, 5e5, 0, 17, 6e6))
    land = landscape(on(path, classes=CLASSES, coarsen=coarsen))
    regions, count = ndimage.label(land.passable)
    assert count == 2 and regions[0, 0] != regions[-1, -1]
    assert land.metres == 10 * coarsen


def test_a_map_that_outgrows_the_grid_once_square_asks_for_coarsening(tmp_path):
    path = geotiff(tmp_path / "map.tif", np.ones((3000, 2), np.uint8), (10, 0, 5e5, 0, -30, 6e6))
    with pytest.raises(InputError, match=r"2 × 9,000 cells once they are square.*coarsen = 3"):
        on(path, best=1)
    assert preywatch.habitat(path).summary()["grid"] == [1, 3000]


@pytest.mark.long
def test_animals_walk_as_far_north_as_east_and_the_output_lies_over_the_map(tmp_path):
    cells = np.ones((41, 123), np.uint8)
    cells[20, 60:63] = 2  # 90 m each way
    path = geotiff(tmp_path / "map.tif", cells, (30, 0, 5e5, 0, 90, 6e6))
    habitat = {"map": str(path), "classes": {1: {}, 2: {"name": "pen"}}}
    release = {"action": "restock", "species": "vole", "count": 4000, "habitat": "pen"}
    voles = scenario({"vole": {"initial": 0, "speed": 40}}, habitat=habitat, intervention=[release])
    result = preywatch.run(voles, until=1, seed=1, on_alert="off")
    with written(result, tmp_path / "out") as output, rasterio.open(path) as source:
        assert output.crs == source.crs and sorted(output.bounds) == sorted(source.bounds)
        lived, pen = output.read(1), source.xy(20, 61)
        x, y = output.xy(*np.indices(lived.shape).reshape(2, -1))
    away = [
        np.average((np.subtract(at, middle)) ** 2, weights=lived.ravel())
        for at, middle in zip((x, y), pen, strict=True)
    ]
    assert away[0] == pytest.approx(away[1], rel=4 * np.sqrt(4 / 4000))


def test_two_maps_with_the_same_cells_each_keep_their_own_place(tmp_path):
    for name in ("tall-cells.tif", "twin-degrees.tif"):
        result = preywatch.run(on(CASES / name), until=0.1, seed=1, on_alert="off")
        output = written(result, tmp_path, overwrite=True)
        with output, rasterio.open(CASES / name) as source:
            assert (output.crs, output.bounds) == (source.crs, pytest.approx(source.bounds))
        assert read_map(tmp_path / "habitat.tif").place == read_map(CASES / name).place


def test_an_old_prj_file_gives_the_outputs_their_system():
    held = on(CASES / "asc_arc.asc", best=3).habitat.map
    with rasterio.MemoryFile(held.as_geotiff()) as file, file.open() as copy:
        assert copy.crs.to_epsg(confidence_threshold=100) == 32618


def test_a_masked_palette_map_is_saved_so_that_it_opens(cli, tmp_path):
    for name in ("pal_mask.toml", "pal_mask2.tif"):
        shutil.copy(CASES / name, tmp_path)
    first = cli("run", "pal_mask.toml", "--until=0.2", "--on-alert=off", "--out=out", "--json").json
    assert cli("run", "out/scenario.toml", "--on-alert=off", "--json").json == first
