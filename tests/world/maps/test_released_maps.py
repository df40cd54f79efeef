"""What version 0.2.0 saved on a map that it read otherwise still means the same ground."""

import json
import shutil

import numpy as np
import pytest

import preywatch
from tests.test_released import STORED
from tests.worlds import assert_books_balance, fingerprint
from world.scenario.landscape import landscape
from world.storage.scenario_file import save_scenario

MAPS = STORED / "maps"
AS_RUN = json.loads((MAPS / "as-run.json").read_text())  # by that version, at time 1


def assert_same_land(simulation, name):
    land, then = landscape(simulation.scenario), AS_RUN[name]
    assert ([*land.cells.shape[::-1]], land.passable.sum()) == (then["grid"], then["open_cells"])
    assert land.room[0] == pytest.approx(then["room"], abs=0.01)


@pytest.mark.parametrize("name", AS_RUN)
def test_a_saved_run_has_its_animals_on_the_same_land_and_goes_on(name, tmp_path):
    preywatch.Simulation.load(MAPS / f"{name}.preywatch").save(tmp_path / "again.preywatch")
    for path in (MAPS / f"{name}.preywatch", tmp_path / "again.preywatch"):
        simulation = preywatch.Simulation.load(path)
        assert_same_land(simulation, name)
        hares = simulation.animals("hare")
        assert simulation.counts == AS_RUN[name]["counts"]
        assert [hares.x.mean(), hares.y.mean()] == pytest.approx(
            AS_RUN[name]["mean_cell"], abs=1e-4
        )
    simulation.run_until(2)
    assert_books_balance(simulation)


@pytest.mark.parametrize(
    ("name", "corner", "down"),
    [("southup", (500_000, 4_398_800), (0, 30)), ("tall-cells", (500_000, 5_000_000), (0, -90))],
)
def test_its_rows_lie_where_they_did(name, corner, down):
    run = preywatch.Simulation.load(MAPS / f"{name}.preywatch")
    for scenario in (run.scenario, preywatch.load(MAPS / f"{name}.toml")):
        place = landscape(scenario).place
        assert (place.corner, place.down) == (corner, down)


@pytest.mark.parametrize("name", ["southup", "tall-cells", "scaled06", "deg60"])
def test_a_saved_scenario_has_the_same_land(name, tmp_path):
    scenario = preywatch.load(
        MAPS / ("run-deg60/scenario.toml" if name == "deg60" else f"{name}.toml")
    )
    save_scenario(scenario, tmp_path / "again.toml")
    for source in (scenario, tmp_path / "again.toml"):
        simulation = preywatch.Simulation(source)
        simulation.run_until(1)
        assert_same_land(simulation, name)


def test_a_scenario_may_name_the_greys_of_a_four_bit_picture_from_0_to_255():
    land = landscape(preywatch.load(MAPS / "png4.toml"))
    assert {land.kinds[kind].code for kind in np.unique(land.cells)} == {"", "17", "34", "51"}
    assert (~land.passable).sum() == 640


def test_a_scenario_on_its_first_grid_says_how_to_have_true_distances(caplog):
    kept = preywatch.load(MAPS / "tall-cells.toml")
    assert "set habitat.resample = true" in caplog.text
    assert preywatch.load(kept, {"habitat.resample": True}).world.height == 36


def test_a_scenario_by_hand_is_asked_which_cells_its_areas_count(caplog):
    path = MAPS / "tall-cells-by-hand.toml"
    assert preywatch.load(path, {"habitat.resample": True}).world.height == 36 and not caplog.text
    assert preywatch.load(path).world.height == 36
    assert "set habitat.resample = false" in caplog.text


def test_a_scenario_with_a_format_may_still_count_the_resampled_cells(tmp_path):
    text = (MAPS / "tall-cells-by-hand.toml").read_text().replace("[15, 11]", "[15, 35]")
    (path := tmp_path / "mine.toml").write_text(f"format = 1\n[world]\nscale = 1\n{text}")
    shutil.copy(MAPS / "tall-cells.tif", tmp_path)
    assert preywatch.load(path).world.height == 36


@pytest.mark.long
def test_a_sweep_goes_on_with_the_grid_that_it_began_on(tmp_path):
    folder = shutil.copytree(MAPS / "half-sweep", tmp_path / "sweep")
    options = {"replicates": 2, "on_alert": "off", "workers": 1, "out": folder}
    vary = {"species.hare.birth_rate": [0.5, 1]}
    preywatch.sweep(MAPS / "tall-cells-by-hand.toml", vary=vary, **options)
    rows = (folder / "runs.csv").read_bytes()
    assert rows.startswith((MAPS / "half-sweep" / "runs.csv").read_bytes())
    assert len(rows.splitlines()) == 1 + 4
    assert preywatch.load(folder / "scenario.toml").world.height == 12


@pytest.mark.parametrize("name", ["southup", "tall-cells"])
def test_what_is_saved_today_is_not_taken_for_an_older_file(name, tmp_path):
    scenario = preywatch.load(MAPS / f"{name}.toml", {"habitat.resample": True})
    save_scenario(scenario, tmp_path / "new.toml")
    (run := preywatch.Simulation(scenario)).save(tmp_path / "new.preywatch")
    resumed = preywatch.Simulation.load(tmp_path / "new.preywatch")
    assert fingerprint(resumed) == fingerprint(run)
    for again in (resumed.scenario, preywatch.load(tmp_path / "new.toml")):
        assert again.habitat.resample
        assert np.array_equal(landscape(again).cells, landscape(scenario).cells)
