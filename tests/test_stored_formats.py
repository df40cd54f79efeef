"""Files stored by earlier releases open whole. Never rewrite the fixtures: add new ones."""

import csv
import json
import shutil
import tomllib
from pathlib import Path

import pytest

import preywatch
from tests.worlds import assert_books_balance

FIXTURES = Path(__file__).parent / "fixtures"


def holds(whole, part):
    """Whether everything in `part` is in `whole`."""
    if isinstance(part, dict):
        return all(holds(whole[key], value) for key, value in part.items())
    if isinstance(part, list):
        return all(holds(*pair) for pair in zip(whole, part, strict=True))
    return whole == part or (whole != whole and part != part)


def test_a_scenario_keeps_every_key_and_runs():
    path = FIXTURES / "scenario-1.toml"
    assert holds(preywatch.load(path).model_dump(), tomllib.loads(path.read_text("utf-8")))
    assert len(preywatch.run(path, on_alert="off").events) == 4


def test_a_saved_run_holds_what_its_results_say_and_goes_on():
    simulation = preywatch.Simulation.load(FIXTURES / "run-1.preywatch")
    stored = json.loads((FIXTURES / "results-1" / "summary.json").read_text())
    del stored["format"], stored["version"]
    assert holds(preywatch.RunResult.of(simulation).summary(), stored)
    with (FIXTURES / "results-1" / "counts.csv").open() as table:
        voles = [int(row["vole"]) for row in csv.DictReader(table)]
    assert simulation.trajectory()[1]["vole"].tolist() == voles
    assert simulation.scenario.species["vole"].birth_rate == 0.8

    simulation.run_until(4)
    assert simulation.counts["owl"] == 0  # the cull that was still to come
    assert_books_balance(simulation)


def test_a_halted_run_keeps_its_advice():
    simulation = preywatch.Simulation.load(FIXTURES / "halted-1.preywatch")
    result = preywatch.run(simulation, until=simulation.time, on_alert="apply")
    (cull,) = result.alerts[-1].advice.actions
    assert result.books["predator"]["cull"] == cull.count > 0


def test_the_scenario_of_stored_results_runs():
    result = preywatch.run(FIXTURES / "results-1" / "scenario.toml", on_alert="off")
    assert (result.seed, result.time) == (7, 2)


def test_a_finished_sweep_opens_in_a_later_release(tmp_path, monkeypatch):
    monkeypatch.setattr(preywatch, "__version__", "99.0")
    folder = shutil.copytree(FIXTURES / "sweep-1", tmp_path / "sweep")
    vary = {"species.deer.death_rate": [0, 5]}
    found = preywatch.sweep(
        folder / "scenario.toml", vary=vary, replicates=3, on_alert="off", out=folder
    )
    assert found.probability["deer"].tolist() == [0, 1]
    assert (folder / "runs.csv").read_bytes() == (FIXTURES / "sweep-1" / "runs.csv").read_bytes()


@pytest.mark.parametrize("command", ["analyze", "assess", "compare", "fit", "solve", "watch"])
def test_the_scenario_that_a_command_stored_keeps_every_key(command):
    path = FIXTURES / f"{command}-1" / "scenario.toml"
    assert holds(preywatch.load(path).model_dump(), tomllib.loads(path.read_text("utf-8")))


def keys(document, within=""):
    """The dotted names of every key in a JSON document. The items of a list share theirs."""
    if isinstance(document, list):
        return {key for item in document for key in keys(item, within)}
    if not isinstance(document, dict):
        return set()
    return {k for key, value in document.items() for k in (within + key, *keys(value, f"{key}."))}


@pytest.mark.parametrize(
    ("command", "options"),
    [
        ("analyze", {}),
        ("assess", {"replicates": 100}),
        ("compare", {"replicates": 2, "workers": 1}),
        ("solve", {}),
        ("fit", {"scale": 1000}),
        ("watch", {"scale": 1000}),
    ],
)
def test_a_command_still_gives_every_key_that_it_stored(command, options, monkeypatch):
    monkeypatch.setattr(preywatch.Assessment, "alternatives", [])  # no stored result has any
    folder = FIXTURES / f"{command}-1"
    source = "hare-lynx" if "scale" in options else folder / "scenario.toml"
    stored = json.loads((folder / "summary.json").read_text())
    today = getattr(preywatch, command)(source, **options).summary()
    assert keys(stored) - {"format", "version"} <= keys(today)


def test_a_saved_run_of_a_fitted_scenario_keeps_its_field_counts():
    simulation = preywatch.Simulation.load(FIXTURES / "fitted-1.preywatch")
    assert simulation.scenario.observed.counts["Hare"][:2] == (30, 47.2)
    simulation.run_until(2)
    assert_books_balance(simulation)


def test_a_saved_run_with_two_herds_to_a_species_goes_on():
    simulation = preywatch.Simulation.load(FIXTURES / "two-herds-1.preywatch")
    simulation.run_until(4)
    assert 230 < simulation.counts["tortoise"] <= 196 + 50  # the release that was still to come
    assert_books_balance(simulation)


def test_a_half_finished_sweep_keeps_its_rows_and_says_whose_they_are(tmp_path):
    folder = shutil.copytree(FIXTURES / "half-sweep-1", tmp_path / "sweep")
    begun = (folder / "runs.csv").read_bytes()
    vary = {"species.owl.death_rate": [0.2, 0.35]}
    preywatch.sweep("limit-cycle", vary=vary, replicates=10, on_alert="off", out=folder, workers=1)
    finished = (folder / "runs.csv").read_bytes()
    assert finished.startswith(begun)
    assert len(finished.splitlines()) == 1 + 20
    (note,) = json.loads((folder / "summary.json").read_text())["notes"]
    assert "Preywatch 0.1.0, whose runs may differ" in note


def test_a_run_saved_on_a_map_holds_it_and_its_changes():
    simulation = preywatch.Simulation.load(FIXTURES / "on-a-map-1.preywatch")
    raster = simulation.scenario.habitat.map.raster
    assert (raster.values[0].tolist(), raster.place.corner) == ([1, 1, 1, 0, 2, 2], (1000, 2040))
    assert simulation.events[0].text == "Changed 4 cells to barrier"
    simulation.run_until(2)
    assert set(simulation.animals("rabbit").x) <= {1, 2, 4, 5}
    assert_books_balance(simulation)
