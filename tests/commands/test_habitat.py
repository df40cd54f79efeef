"""The `habitat` command, the maps in a results folder, and all that must outlive a map's file."""

import shutil

import numpy as np
import pytest
import rasterio
from PIL import Image

import preywatch
from tests.landscapes import BARRIER, POOR, halves, write_grid, write_scenario
from tests.world.maps.files import CASES
from tests.worlds import fingerprint, scenario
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

    with rasterio.open(tmp_path / "results" / "killed-rabbit.tif") as written:
        killed = written.read(1)
        assert written.transform == rasterio.Affine(20, 0, 1000, 0, -20, 2000 + 20 * 10)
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


def test_a_value_that_looks_like_no_data_is_noted_and_can_be_called_so(cli, tmp_path, caplog):
    path = CASES / "nodata-untagged.tif"
    found = cli("habitat", str(path), "--json").json
    assert found["no_data_cells"] == 0 and "-9999, in 60 cells, looks like" in found["notes"][0]
    (mine := tmp_path / "mine.toml").write_text(f"[species.vole]\n{found['table']}")
    assert (~landscape(preywatch.load(mine)).passable).sum() == 60 and not caplog.text
    preywatch.load(mine, {"habitat.missing": None, "habitat.worst": -9999})
    assert "set habitat.missing = -9999" in caplog.text
    told = cli("habitat", str(path), "--missing", "-9999", "--json").json
    assert (told["no_data_cells"], told["notes"], told["table"]) == (60, [], found["table"])


def test_a_worst_that_is_the_no_data_value_is_questioned(caplog):
    keys = {"habitat.map": CASES / "nodata-sidecar.tif", "habitat.worst": -9999}
    preywatch.load(scenario({"vole": {}}), keys)
    assert "remove habitat.worst" in caplog.text


def test_it_says_what_coarsening_closes(cli):
    outcome = cli("habitat", str(CASES / "coarsen.asc"), "--coarsen", "2")
    assert "closes 3 of its 7 open cells (42.9%)" in outcome.out


def test_a_scenario_is_shown_with_its_own_barriers_and_the_gap_that_coarsening_shuts(cli, tmp_path):
    cells = halves(20, 10, fenced=True)
    cells[4, 10] = POOR  # a gate
    path = write_scenario(tmp_path, cells)
    assert preywatch.habitat(path).summary()["lost"] is None
    lost = preywatch.habitat(path, coarsen=2).summary()["lost"]
    assert (lost["open_cells"], lost["closed_cells"]) == (191, 11)
    assert (lost["regions_cut"], lost["classes"]) == (1, ["heath"])
    shown = cli("habitat", "land.toml", "--coarsen=2").out
    assert "aaaaa#aaaa" in shown and "cuts 1 region apart" in shown


def test_a_run_is_warned_when_coarsening_closes_much_of_its_land(cli, tmp_path):
    write_scenario(tmp_path, CELLS)
    outcome = cli("run", "land.toml", *OFF, "--set=habitat.coarsen=5")
    assert "Coarsening closes 21%" in outcome.err  # 40 cells of 190
