"""What version 0.2.0 stored still opens, and what it named is still there."""

import csv
import json
import shutil
import tomllib

import numpy as np
import pytest

import preywatch
from tests.public_names import describe
from tests.test_stored_formats import FIXTURES, holds, keys
from tests.worlds import assert_books_balance, long_but

STORED = FIXTURES / "0.2.0"
NAMES = json.loads((STORED / "public-names.json").read_text())


def summary(folder):
    stored = json.loads((STORED / folder / "summary.json").read_text("utf-8"))
    return {key: value for key, value in stored.items() if key not in ("format", "version")}


def test_every_function_class_and_argument_is_still_there():
    assert holds(describe()["python"], NAMES["python"])


def test_no_function_needs_an_argument_that_it_did_not():
    def needed(members, within=""):
        for name, inner in members.items():
            if inner.get("required") is True:
                yield within + name
            elif "required" not in inner:
                yield from needed(inner, f"{within}{name}.")

    before = set(needed(NAMES["python"]))
    added = set(needed(describe()["python"])) - before
    assert {name for name in added if name.rpartition(".")[0] in keys(NAMES["python"])} == set()


def test_every_flag_and_preset_is_still_there():
    today = describe()
    assert set(NAMES["presets"]) <= set(today["presets"])
    for command, flags in NAMES["flags"].items():
        assert set(flags) <= set(today["flags"][command])


@pytest.mark.parametrize(
    "path",
    [STORED / "every-key.toml", *sorted(STORED.glob("*/scenario.toml"))],
    ids=lambda path: path.parent.name,
)
def test_a_scenario_keeps_every_key(path):
    written, scenario = tomllib.loads(path.read_text("utf-8")), preywatch.load(path)
    if name := written.get("habitat", {}).pop("map", None):
        assert scenario.habitat.map.endswith(name)
    assert holds(scenario.model_dump(), written)


@pytest.mark.parametrize(
    ("name", "folder"),
    [("every-key", "run"), ("quality", "run-quality"), ("painted", "run-painted")],
)
def test_a_run_saved_on_a_map_holds_what_its_results_say_and_goes_on(name, folder):
    simulation = preywatch.Simulation.load(STORED / f"{name}.preywatch")
    stored = summary(folder)
    assert (simulation.counts, simulation.time) == (stored["counts"], stored["time"])
    assert holds(simulation.books, stored["books"])
    assert holds(preywatch.RunResult.of(simulation).catastrophes, stored["catastrophes"])
    with (STORED / folder / "counts.csv").open() as table:
        rows = list(csv.DictReader(table))
    for species, counts in simulation.trajectory()[1].items():
        assert counts.tolist() == [int(row[species]) for row in rows]
    simulation.run_until(6)
    assert_books_balance(simulation)


@pytest.mark.parametrize("source", ["painted.toml", "run-painted/scenario.toml"])
def test_a_painted_map_keeps_its_lake_and_its_clear_cells(source):
    hares = preywatch.Simulation(preywatch.load(STORED / source, {"world.scale": 50}))
    lived = np.zeros((8, 12), bool)
    lived[hares.animals("hare").y, hares.animals("hare").x] = True
    meadow = np.zeros((8, 12), bool)
    meadow[:, :8], meadow[0, :2] = True, False
    assert np.array_equal(lived, meadow)


def test_a_saved_run_keeps_the_repeats_that_were_to_come():
    simulation = preywatch.Simulation.load(STORED / "every-key.preywatch")
    simulation.run_until(6)
    culls = [e.time for e in simulation.events if e.intervention.action == "cull"]
    assert culls == [1, 2, 3, 4]  # the fifth is called off


def test_a_saved_run_keeps_its_own_climate():
    simulation = preywatch.Simulation.load(STORED / "own-climate.preywatch")
    assert (simulation.seed, simulation.climate_seed, simulation.counts) == (3, 8, {"sparrow": 77})


def test_a_halted_run_keeps_its_alerts_and_its_advice():
    simulation = preywatch.Simulation.load(STORED / "halted.preywatch")
    result = preywatch.run(simulation, until=simulation.time, on_alert="apply")
    alerts = summary("halted")["alerts"]
    assert holds(result.summary()["alerts"], alerts)
    assert result.books["predator"]["cull"] == alerts[-1]["advice"]["actions"][0]["count"]


@pytest.mark.parametrize("stored", long_but(["half-sweep"], ["sweep", "half-sweep"]))
def test_a_sweep_on_a_map_keeps_its_rows(stored, tmp_path):
    folder = shutil.copytree(STORED / stored, tmp_path / "sweep")
    vary = {"species.vole.birth_rate": [1, 1.5]}
    options = {"replicates": 3, "until": 2, "on_alert": "off", "workers": 1}
    preywatch.sweep(STORED / "every-key.toml", vary=vary, out=folder, **options)
    rows = (folder / "runs.csv").read_bytes()
    assert rows.startswith((STORED / stored / "runs.csv").read_bytes())
    assert len(rows.splitlines()) == 1 + 6


HERDS = STORED / "herds.csv"
CALLS = {
    "run": ("run", STORED / "every-key.toml", {"until": 3, "on_alert": "off"}),
    "halted": ("run", "surveillance", {"seed": 1}),
    "habitat": ("habitat", STORED / "land.asc", {}),
    "assess": ("assess", STORED / "unsure.toml", {"replicates": 200, "seed": 1}),
    "sensitivity": ("sensitivity", STORED / "unsure.toml", {"samples": 32, "workers": 1}),
    "analyze": ("analyze", "vole-weasel", {}),
    "solve": ("solve", "surveillance", {"equations": "corrected", "until": 2}),
    "compare": ("compare", "surveillance", {"until": 2, "replicates": 2, "workers": 1}),
    "fit": ("fit", "hare-lynx", {}),
    "watch-pair": ("watch", "hare-lynx", {}),
    "watch-sites": ("watch", HERDS, {"by": "site", "control": "control"}),
    "watch-alone": ("watch", HERDS, {"where": {"site": "south"}, "control": "control"}),
}


@pytest.mark.parametrize("folder", long_but(["run", "habitat", "assess", "watch-sites"], CALLS))
def test_a_command_still_gives_every_key_that_it_stored(folder):
    command, source, options = CALLS[folder]
    assert keys(summary(folder)) <= keys(getattr(preywatch, command)(source, **options).summary())
