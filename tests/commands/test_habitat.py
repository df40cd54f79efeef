"""The `habitat` command, the maps in a results folder, and all that must outlive a map's file."""

import shutil

import numpy as np
import pytest
import tifffile
from PIL import Image

import preywatch
from tests.landscapes import BARRIER, POOR, halves, write_grid, write_scenario
from tests.worlds import fingerprint
from world.maps.files import read_map
from world.scenario.landscape import landscape
from world.storage.scenario_file import save_scenario

CELLS = halves(20, 10, right=POOR, fenced=True)
OFF = "--seed=1", "--on-alert=off"


def test_it_lists_the_values_and_prints_a_table_that_can_be_pasted(cli, tmp_path):
    write_grid(tmp_path / "my land.asc", CELLS)
    outcome = cli("habitat", "my land.asc", "--out", "seen")
    assert "20 × 10 cells of 10 map units" in outcome.out and "45.0%" in outcome.out
    assert Image.open(tmp_path / "seen" / "habitat.png").width > 800
    table = outcome.out[outcome.out.index("[habitat]") :]
    (tmp_path / "mine.toml").write_text(f"[species.vole]\ninitial = 5\n{table}")
    assert cli("run", "mine.toml", *OFF).status == 0
    found = cli("habitat", "my land.asc", "--json").json
    assert {c["code"]: c["cells"] for c in found["classes"]} == {"0": 10, "1": 100, "2": 90}
    assert found["corner"] == [1000, 2100] and found["table"] == table


def test_a_painted_island_needs_no_editing(tmp_path):
    painting = np.full((8, 8, 3), (0, 162, 232), np.uint8)
    painting[2:6, 2:6], painting[2, 2] = (34, 177, 76), (255, 242, 0)
    Image.fromarray(painting).save(tmp_path / "island.png")
    table = preywatch.habitat(tmp_path / "island.png").table
    (tmp_path / "mine.toml").write_text(f"[species.vole]\n{table}")
    land = landscape(preywatch.load(tmp_path / "mine.toml"))
    assert (land.passable.sum(), land.room.tolist()) == (16, [15.25])


def test_a_missing_map_is_bad_input(cli, tmp_path):
    write_scenario(tmp_path, CELLS)
    (tmp_path / "land.asc").unlink()
    for words in (("habitat", "land.asc"), ("run", "land.toml")):
        outcome = cli(*words)
        assert outcome.status == 2 and "land.asc: cannot be read" in outcome.err


def test_results_hold_rasters_in_place_and_all_opens_with_the_map_gone(cli, tmp_path):
    (source := tmp_path / "source").mkdir()
    path = write_scenario(source, np.kron(CELLS, np.ones((2, 2), int)))
    arguments = path, *OFF, "--set=habitat.coarsen=2"
    first = cli("run", *arguments, "--out=results", "--save=run.preywatch", "--json").json
    longer = cli("run", *arguments, "--until=3", "--json").json
    shutil.rmtree(source)

    with tifffile.TiffFile(tmp_path / "results" / "killed-rabbit.tif") as tiff:
        killed, tags = tiff.asarray(), tiff.pages[0].tags
        assert tags["ModelPixelScaleTag"].value == (20, 20, 0)
        assert tags["ModelTiepointTag"].value == (0, 0, 0, 1000, 2000 + 20 * 10, 0)
    assert killed.sum() == first["books"]["rabbit"]["predation"] > 0
    lived = read_map(tmp_path / "results" / "lived-fox.tif").values
    counts = np.loadtxt(tmp_path / "results" / "counts.csv", delimiter=",", skiprows=1)
    assert lived.sum() == pytest.approx(counts[:, 2].mean(), rel=1e-5)
    assert not (lived + killed)[CELLS == BARRIER].any()
    assert (tmp_path / "results" / "map.png").exists()

    assert cli("run", "results/scenario.toml", "--on-alert=off", "--json").json == first
    resumed = cli("run", "--resume=run.preywatch", "--until=3", "--on-alert=off", "--json").json
    assert resumed == longer


def test_a_scenario_saved_elsewhere_takes_its_map_and_replaces_no_other(tmp_path):
    scenario = preywatch.load(write_scenario(tmp_path, CELLS))
    save_scenario(scenario, tmp_path / "beside.toml")
    assert 'map = "land.asc"' in (tmp_path / "beside.toml").read_text()
    (other := tmp_path / "other").mkdir()
    (other / "copy-map.tif").write_text("precious")
    save_scenario(scenario, other / "copy.toml")
    (tmp_path / "land.asc").unlink()
    runs = [preywatch.Simulation(source, 1) for source in (scenario, other / "copy.toml")]
    assert fingerprint(runs[0]) == fingerprint(runs[1])
    assert (other / "copy-map.tif").read_text() == "precious"


def test_a_printed_preset_still_finds_its_map(cli, tmp_path):
    (tmp_path / "mine.toml").write_text(cli("presets", "sanctuary").out, "utf-8")
    assert preywatch.load(tmp_path / "mine.toml") == preywatch.load("sanctuary")
