import csv
import threading
import weakref

import numpy as np
import pytest
from pytest import approx

import preywatch
from preywatch.commands.compare import replicates
from preywatch.commands.compare.swings import measure_swings
from tests.worlds import MIXED, long_but, scenario
from world.engine.seeds import replicate_seed


def compared(name, changes=None, **options):
    return preywatch.compare(preywatch.load(name, changes), **{"seed": 1} | options)


@pytest.mark.parametrize(
    "changes",
    long_but(
        [{}],
        [
            {},
            {"species.rabbit.crowding": 0.005},
            {"predation.conversion": 2.5},
            {"species.rabbit.crowding": 0.005, "predation.handling_time": 0.3},
            {"species.rabbit.harvest_rate": 0.2, "species.fox.immigration": 1},
        ],
    ),
    ids=["plain", "crowding", "two young a kill", "Holling II", "harvest and immigration"],
)
def test_well_mixed_agents_follow_the_equations_to_two_percent(changes):
    found = compared("awash", changes | {"world.scale": 2500}, until=20)
    assert max(found.nrmse.values()) <= 0.02
    assert (found.causes, found.caveats) == (("chance",), {})


@pytest.mark.long
def test_period_amplitude_and_average_are_those_of_the_orbit():
    # Over whole cycles Volterra's averages are the equilibrium. The deer peak and low are known.
    awash = compared("awash", {"world.scale": 500}, until=3 * 10.398)
    deer = compared("deer", {"world.scale": 1000})
    for side, tolerance in (("equations", 0.002), ("agents", 0.04)):
        assert awash.period[side] == approx({"rabbit": 10.398, "fox": 10.398}, rel=tolerance)
        assert awash.time_average[side] == approx({"rabbit": 15_556, "fox": 9821}, rel=tolerance)
        assert deer.amplitude[side]["deer"] == approx(1000 * (166.41 - 6.842) / 2, rel=tolerance)


def test_counting_noise_is_not_taken_for_a_cycle():
    times, rng = np.linspace(0, 50, 1000), np.random.default_rng(1)
    waves = rng.poisson(1000 + 500 * np.sin(2 * np.pi * times / 7))
    period = measure_swings(times, np.c_[waves, rng.poisson(1000, 1000), 0 * times]).period
    assert period == approx([7, np.nan, np.nan], rel=0.01, nan_ok=True)


def test_the_statistics_are_those_of_the_replicates_run_alone():
    found, runs = compared("surveillance", replicates=5, until=3), []
    for number in range(5):
        simulation = preywatch.Simulation("surveillance", replicate_seed(1, number))
        simulation.run_until(3)
        runs.append(simulation.trajectory()[1]["prey"])
    assert found.mean["prey"] == approx(np.mean(runs, axis=0))
    assert found.sd["prey"] == approx(np.std(runs, axis=0, ddof=1))
    curve = found.equations["prey"]
    error = np.sqrt(np.mean((np.mean(runs, axis=0) - curve) ** 2))
    assert found.nrmse["prey"] == approx(error / curve.mean())


def test_ten_different_replicates_come_in_the_same_order_on_any_workers():
    def runs(workers):
        seeds = [replicate_seed(1, number) for number in range(10)]
        short = preywatch.load("surveillance", {"run.until": 3})
        return [run.counts.tobytes() for run in replicates.run_in_order(short, seeds, workers)]

    assert runs(1) == runs(2) == runs(5)
    assert len(set(runs(1))) == 10


def test_replicates_are_let_go_as_they_come(monkeypatch):
    run, alive, most = replicates.run_replicate, weakref.WeakValueDictionary(), []

    def counted(scenario, seed, report):
        alive[seed] = replicate = run(scenario, seed, report)
        most.append(len(alive))
        return replicate

    monkeypatch.setattr(replicates, "run_replicate", counted)
    compared("prey-only", replicates=200, until=0.2, workers=2)
    assert max(most) <= 7


def test_an_interruption_leaves_no_worker_running():
    def interrupt(done):
        raise KeyboardInterrupt

    before = threading.active_count()
    with pytest.raises(KeyboardInterrupt):
        compared("awash", until=100_000, workers=2, progress=interrupt)
    assert threading.active_count() == before


@pytest.mark.long
@pytest.mark.parametrize(
    ("name", "changes", "cause"),
    [
        ("awash", {"world.scale": 100, "world.mixing": "local"}, "space"),
        ("awash", {"world.scale": 300, "species.fox.maturity_age": 0.3}, "age structure"),
        ("two-prey", {"world.scale": 1}, "small numbers"),
        ("awash", {"world.scale": 3000, "run.step": 1}, "step"),
        ("wolf-sheep-grass", {"world.mixing": "global"}, "energy"),
    ],
)
def test_a_gap_is_put_down_to_its_cause(name, changes, cause):
    found = compared(name, changes, replicates=12, until=15)
    assert found.causes[0] == cause
    assert cause in found.verdict.lower()


def test_a_fence_that_parts_hunters_from_prey_is_put_down_to_the_habitat():
    found = compared("sanctuary", {"world.mixing": "global"}, replicates=12, until=4)
    assert "habitat" in found.causes and "fences" in found.verdict


def test_a_boom_after_the_predators_are_lost_is_not_passed_off_as_chance():
    found = compared("awash", {"world.scale": 1, "world.max_animals": 100_000})
    assert found.status == "capacity"  # which the equations, peaking at 78 rabbits, never near
    assert found.causes == ("small numbers",)
    assert "no foxes left" in found.verdict


@pytest.mark.long
def test_the_gap_falls_as_numbers_grow_and_as_animals_move_faster():
    def gap(changes):
        return compared("awash", changes, until=15).nrmse["rabbit"]

    assert gap({"world.scale": 2}) > 3 * gap({"world.scale": 200})
    local = {"world.scale": 50, "world.mixing": "local", "world.width": 30, "world.height": 30}
    slow, fast = ({"species.rabbit.speed": v, "species.fox.speed": v} for v in (3, 300))
    assert gap(local | slow) > 3 * gap(local | fast)


def test_the_equations_follow_planned_interventions():
    plans = [
        {"time": 1, "action": "cull", "species": "a", "fraction": 0.5},
        {"time": 2, "action": "harvest", "species": "a", "rate": 1.5},
        {"time": 3, "action": "restock", "species": "a", "count": 10**6},
    ]
    model = scenario({"a": {"initial": 20_000, "birth_rate": 0.5}}, world=MIXED, intervention=plans)
    found = preywatch.compare(model, seed=1, until=3)
    assert found.equations["a"][-1] == approx(20_000 * np.e / 2 / np.e, rel=0.01)
    assert found.nrmse["a"] < 0.01


def test_it_ends_before_the_first_run_to_reach_capacity():
    found = compared("exponential", {"world.max_animals": 5000}, until=1000)
    assert found.status == "capacity"
    assert found.times[-1] == approx(np.log(5) / 0.4, abs=0.4)
    assert found.nrmse["deer"] < 0.05


@pytest.mark.long
@pytest.mark.parametrize(
    ("changes", "options"),
    [
        ({}, {"until": 0}),
        ({}, {"replicates": 1}),
        ({"species.predator.initial": 0}, {}),
        ({"species.predator.initial": 0, "species.prey.initial": 0}, {}),
    ],
)
@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_an_edge_case_still_gives_its_files(tmp_path, changes, options):
    found = compared("surveillance", changes, **{"until": 2} | options)
    assert all(path.stat().st_size for path in found.save(tmp_path))
    assert np.isfinite(list(found.nrmse.values())).all()


def test_the_command_saves_what_repeats_it(cli, tmp_path):
    first = cli("compare", "awash", "--set", "world.scale=10", "--until", 5, "--out", "o", "--json")
    assert first.status == 0
    assert cli("compare", "o/scenario.toml", "--workers", 1, "--json").json == first.json
    rows = list(csv.DictReader((tmp_path / "o/comparison.csv").read_text().splitlines()))
    assert (float(rows[0]["fox (mean)"]), float(rows[-1]["time"])) == (100, 5)
    right = 10 * preywatch.solve("awash", until=5).final["fox"]
    assert float(rows[-1]["fox (equations)"]) == approx(right)
    words = cli("compare", "o/scenario.toml").out
    assert f"8 replicates from seed {first.json['seed']}" in words
    assert cli("compare", "awash", "--out", "o").status == 2


@pytest.mark.parametrize(
    "option", ["--replicates=0", "--replicates=9999999", "--workers=0", "--seed=-1", "--until=-1"]
)
def test_a_bad_option_is_named(cli, option):
    outcome = cli("compare", "awash", option)
    assert (outcome.status, outcome.out) == (2, "")
    assert option[2:].split("=")[0] in outcome.err


def test_runs_that_scatter_widely_cannot_tell_chance_from_a_real_gap():
    few = preywatch.load("exponential", {"world.scale": 0.1, "run.until": 5})
    comparison = preywatch.compare(few, replicates=4, seed=1)
    assert "cannot tell chance from a real gap" in comparison.verdict
    assert "chance" not in comparison.causes
