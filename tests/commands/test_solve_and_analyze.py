import csv
import json
from dataclasses import replace
from pathlib import Path

import matplotlib
import pytest
from PIL import Image
from pytest import approx

import preywatch
from preywatch.commands.solve.plot import draw_solution
from preywatch.output.style import finish
from tests.webs import scenario_of
from world.equations import equations
from world.storage.scenario_file import to_toml


def test_a_printed_preset_loads_as_the_same_scenario(cli):
    assert "hare-lynx" in cli("presets").out
    Path("mine.toml").write_text(cli("presets", "hare-lynx").out, encoding="utf-8")
    assert preywatch.load("mine.toml") == preywatch.load("hare-lynx")
    assert cli("presets", "awash", "--json").json["species"]["fox"]["death_rate"] == 0.84


def test_solve(cli):
    outcome = cli("solve", "awash", "--until", 30, "--json")
    assert (outcome.status, outcome.err) == (0, "")
    assert outcome.json["final"] == approx({"rabbit": 8.43273, "fox": 20.44528}, abs=5e-6)
    assert "8.43273" in cli("solve", "awash").out


def test_analyze(cli):
    found = cli("analyze", "awash", "--set", "species.fox.death_rate=0.54", "--json").json
    centre = found["equilibria"][1]
    assert centre["state"] == approx({"rabbit": 20, "fox": 0.55 / 0.028})
    assert centre["eigenvalues"][0] == approx([0, (0.55 * 0.54) ** 0.5])
    assert (centre["kind"], centre["feasible"], found["r0"]) == ("centre", True, None)
    assert "grows without bound, having no crowding" in cli("analyze", "awash").out
    assert "not feasible" in cli("analyze", "predator-fails").out


@pytest.mark.parametrize("command", ["solve", "analyze"])
def test_caveats_are_shown(cli, monkeypatch, command):
    caveats = {"space": "Animals walk."}
    monkeypatch.setattr(
        "preywatch.commands.solve.shared.equations",
        lambda s: replace(equations(s), caveats=caveats),
    )
    assert "space: Animals walk." in cli(command, "awash").out
    assert cli(command, "awash", "--json").json["caveats"] == caveats


@pytest.mark.long
@pytest.mark.parametrize(
    "arguments",
    [
        ("solve", "hare-lynx"),
        ("solve", "exponential", "--until", 0),
        ("solve", "eigen-example", "--method", "eigen", "--weights", "1,-2"),
        ("solve", "two-prey", "--method", "linear"),
        ("analyze", "limit-cycle"),
        ("analyze", "two-prey"),
        ("analyze", "exponential", "--set", "run.until=1000"),
    ],
)
@pytest.mark.filterwarnings("error")
def test_a_results_folder_can_be_run_again(cli, arguments):
    style = matplotlib.rcParams.copy()
    first = cli(*arguments, "--out", "new/results", "--json")
    folder = Path("new/results")
    assert first.err.startswith("Saved in") and len(list(folder.iterdir())) == 4
    saved = json.loads((folder / "summary.json").read_text())
    assert saved == {"format": 1, "version": preywatch.__version__, **first.json}
    with Image.open(next(folder.glob("*.png"))) as image:
        assert image.convert("L").getextrema()[0] < 64  # something is drawn
    assert cli(arguments[0], folder / "scenario.toml", *arguments[2:], "--json").json == first.json
    assert all(matplotlib.rcParams[key] == style[key] for key in style if key != "backend")


def test_results_are_not_overwritten_unasked_and_that_is_said_before_the_work(cli):
    Path("solution.csv").write_text("mine")
    status, out, err = cli("solve", "exponential", "--until", 1e5, "--out", ".")
    assert (status, out) == (2, "") and "--overwrite" in err
    assert [path.read_text() for path in Path().iterdir()] == ["mine"]
    assert cli("solve", "exponential", "--out", ".", "--overwrite").status == 0
    assert Path("solution.csv").read_text().startswith("time,deer\n0.0,1000.0\n")


def test_a_file_is_no_folder(cli):
    Path("notes").touch()
    status, _, err = cli("analyze", "awash", "--out", "notes/results")
    assert status == 2 and "notes is not a folder" in err


@pytest.mark.filterwarnings("error")
def test_users_text_stays_text(cli):
    prey, predator = "=1+1 [/red] 兎", r"_fox $\nope$"
    species = {prey: {"initial": 2, "birth_rate": 1}, predator: {"initial": 1, "death_rate": 1}}
    run = {"time_unit": r"$\bad$"}
    scenario = scenario_of(species, [(predator, prey, 1, 1)], name="$^$ \x1b[2J", run=run)
    Path("odd.toml").write_text(to_toml(scenario), encoding="utf-8")
    for command in ("solve", "analyze"):
        status, out, _ = cli(command, "odd.toml", "--out", command)
        assert status == 0 and prey in out and "\x1b" not in out
    with Path("solve/solution.csv").open(encoding="utf-8-sig") as file:
        assert next(csv.reader(file)) == ["time", f"'{prey}", predator]
    found = preywatch.solve(scenario)
    figure = draw_solution(
        scenario, found.times, found.counts, "accurate", found.counts, {}, "classic"
    )
    (legend,) = finish(figure).legends
    assert predator in [text.get_text() for text in legend.get_texts()]
