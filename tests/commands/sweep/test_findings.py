import json
import math

import numpy as np
import pytest
from scipy.stats import binomtest

import preywatch
from preywatch.commands.sweep.design import Design
from preywatch.commands.sweep.plot import draw_extinction
from preywatch.commands.sweep.rows import RunOutcome, simulate
from preywatch.commands.sweep.stability import Axis, StabilityMap
from preywatch.commands.sweep.tally import SweepTally
from preywatch.output.style import to_png
from tests.commands.sweep.sweeps import ARGUMENTS, KEY, rows_of
from tests.worlds import MIXED, assert_binomial, scenario


@pytest.mark.long
def test_the_chance_of_extinction_is_that_of_a_birth_and_death_process(tmp_path):
    name, birth, deaths, start, until, runs = "=lièvre $x$", 0.5, [0.9, 0.3, 0.6], 3, 4, 300
    alone = scenario({name: {"initial": start, "birth_rate": birth}}, world=MIXED)
    vary = {f"species.{name}.death_rate": deaths}
    result = preywatch.sweep(
        alone, vary=vary, out=tmp_path, replicates=runs, until=until, seed=1, on_alert="off"
    )
    lost = np.reshape([row[f"final_{name}"] == "0" for row in rows_of(tmp_path)], (3, runs))
    summary = rows_of(tmp_path, "extinction.csv")
    for death, count, line in zip(deaths, lost.sum(axis=1), summary, strict=True):
        growth = math.exp((birth - death) * until)
        assert_binomial(count, runs, (death * (growth - 1) / (birth * growth - death)) ** start)
        wilson = binomtest(int(count), runs).proportion_ci(method="wilson")
        assert (float(line["low"]), float(line["high"])) == pytest.approx(wilson)
        assert line["species"] == f"'{name}"
    assert result.probability[name] == pytest.approx(lost.mean(axis=1))


def test_runs_that_end_early_widen_the_interval_and_give_no_probability(small):
    tally = SweepTally(Design(preywatch.load(small), {}, 10, 1, "halt"))
    for outcome in [
        *[RunOutcome("completed", extinction_times=(None, None))] * 5,
        *[RunOutcome("halted", extinction_times=(None, 1.0))] * 3,
        *[RunOutcome("capacity", extinction_times=(2.0, 3.5))] * 2,
    ]:
        tally.add(outcome)
    low, high = tally.interval
    assert tally.probability[0] == pytest.approx([np.nan, 0.5], nan_ok=True)
    assert low[0, 0] == pytest.approx(binomtest(2, 10).proportion_ci(method="wilson").low)
    assert high[0, 0] == pytest.approx(binomtest(5, 10).proportion_ci(method="wilson").high)
    assert tally.mean_time[0] == pytest.approx([2, 2])


def test_extinction_is_the_first_fall_to_the_floor():
    def extinction_time(initial, *plans):
        world = scenario({"hare": {"initial": initial}}, monitor={"floor": 5}, intervention=plans)
        return simulate(world, 1, "off").extinction_times[0]

    cull = {"time": 10, "action": "cull", "species": "hare", "count": 15}
    restock = {"time": 5, "action": "restock", "species": "hare", "count": 20}
    assert extinction_time(21, cull) is None
    assert extinction_time(20, cull, restock | {"time": 20}) == 11  # the first count after it
    assert extinction_time(0, restock) is None
    assert extinction_time(0) == 0


@pytest.mark.long
def test_every_row_is_what_run_gives_for_its_seed(undisturbed, small):
    rows = rows_of(undisturbed.folder)
    for row in rows:
        alone = preywatch.load(small, {KEY: row[KEY]})
        result = preywatch.run(alone, seed=int(row["seed"]), on_alert="record")
        critical = [alert for alert in result.alerts if alert.level == "critical"]
        expected = {
            "status": "completed",
            "final_rabbit": result.final["rabbit"],
            "final_fox": result.final["fox"],
            "extinction_time_rabbit": result.extinctions.get("rabbit", ""),
            "warning_time": result.alerts[0].time if result.alerts else "",
            "critical_time": critical[0].time if critical else "",
        }
        assert {name: row[name] for name in expected} == {n: str(v) for n, v in expected.items()}
    for column in ("critical_time", "extinction_time_rabbit"):
        assert {bool(row[column]) for row in rows} == {True, False}


def test_a_row_reruns_by_its_number_alone_or_in_the_window(cli, undisturbed, monkeypatch):
    row = rows_of(undisturbed.folder)[5]
    again = cli("rerun", undisturbed.folder, 6, "--json").json
    assert again["seed"] == int(row["seed"])
    assert again["counts"] == {name: int(row[f"final_{name}"]) for name in ("rabbit", "fox")}
    opened = []
    monkeypatch.setattr("preywatch.commands.gui.api.open_window", opened.append)
    assert cli("rerun", undisturbed.folder, 6, "--gui").status == 0
    assert opened == [undisturbed.scenario_of(6)]
    assert (opened[0].run.seed, opened[0].predation[0].attack_rate) == (int(row["seed"]), 0.1)
    assert "from 1 to 12" in cli("rerun", undisturbed.folder, 13).err
    assert "holds no sweep" in cli("rerun", ".", 1).err


def test_the_command_reads_a_finished_sweep_and_rewrites_nothing(cli, undisturbed, small):
    folder = undisturbed.folder
    before = {path: path.stat().st_mtime_ns for path in folder.iterdir()}
    printed = cli("sweep", small, *ARGUMENTS, "--out", folder, "--json").json
    assert printed.items() <= json.loads((folder / "summary.json").read_text()).items()
    assert [setting["values"][KEY] for setting in printed["settings"]] == [0.02, 0.1, 0.2]
    assert "12 completed" in cli("sweep", small, *ARGUMENTS, "--out", folder).out
    assert before == {path: path.stat().st_mtime_ns for path in folder.iterdir()}


def test_the_boundaries_are_those_of_the_rosenzweig_macarthur_model():
    voles = 0.35 / (0.05 * (0.5 - 0.35 * 0.5))  # at which the owls break even
    hopf, invasion = 1 / (2 * voles + 1 / (0.05 * 0.5)), 1 / voles
    axis = Axis.of("species.vole.crowding", [0.06, 0.004, 0.02])
    points = StabilityMap(preywatch.load("limit-cycle"), [axis], {}).points()
    assert [axis.at(point.place[0]) for point in points] == pytest.approx([hopf, invasion], 1e-6)
    assert [point[1:] for point in points] == [("not stable", "stable"), ("stable", "absent")]


def test_across_two_keys_the_boundary_is_where_r0_is_one():
    x, y = (
        Axis.of("species.prey.crowding", [1.0, 4.0]),
        Axis.of("species.predator.death_rate", [2.0, 12.0]),
    )
    segments = StabilityMap(preywatch.load("stable-focus"), [x, y], {}).segments()
    r0 = [3 * 2 * 3 / (x.at(end[0]) * y.at(end[1])) for _, end in segments]
    assert len(r0) > 5
    assert r0 == pytest.approx([1] * len(r0), rel=0.005)


def test_neutral_cycles_have_no_boundary():
    axis = Axis.of("species.rabbit.crowding", [0.0, 0.001])
    assert StabilityMap(preywatch.load("awash"), [axis], {}).points() == []


def test_maps_put_each_setting_in_its_own_cell(small):
    grid = {"world.width": [9, 3, 6], "world.edges": ["wrap", "walls"], "run.until": [1.0, 2.0]}
    design = Design(preywatch.load(small), grid, 1, 1, "off")
    tally = SweepTally(design)
    for setting in design.settings():
        doomed = list(setting.values()) == [9, "walls", 2.0]
        tally.add(RunOutcome("completed", extinction_times=(1.0 if doomed else None, None)))
    figure = draw_extinction(design, tally, [])
    maps = {panel.get_title("left"): panel.images[0].get_array() for panel in figure.axes[:4]}
    assert maps.pop("rabbits, run.until=2").tolist() == [[0, 0, 0], [0, 0, 1]]
    assert not np.any(list(maps.values()))
    assert to_png(figure).startswith(b"\x89PNG")
