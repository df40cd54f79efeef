"""The corrected equations and the band, as `solve` and `compare` give them."""

import numpy as np
import pytest
from pytest import approx

import preywatch
from tests.worlds import MIXED, fox_eats, scenario

LARGE = {"world.width": 180, "world.height": 180, "world.scale": 25, "run.until": 6}
SLOW = {"species.prey.speed": 5, "species.predator.speed": 5}
SATED = {"predation.handling_time": 0.1, "species.prey.crowding": 0.0005, "predation.reach": 1}


def walkers(changes):
    speeds = {"species.prey.speed": 40, "species.predator.speed": 60}
    return preywatch.load(
        "surveillance", LARGE | speeds | {"species.predator.initial": 30} | changes
    )


@pytest.mark.long
@pytest.mark.parametrize("changes", [{}, SATED | {"world.edges": "walls"}])
def test_walking_ageing_animals_follow_the_corrected_equations(changes):
    found = preywatch.compare(walkers(changes), seed=1, replicates=16)
    assert max(found.nrmse_corrected.values()) < 0.03 < found.nrmse["prey"]
    assert found.gap["space"]["prey"] > found.gap["age"]["prey"] > 0
    assert "for space and by" in found.verdict


@pytest.mark.long
def test_the_gap_of_late_breeders_is_all_age():
    rabbit = {"initial": 60, "birth_rate": 1.2, "death_rate": 0.1, "maturity_age": 1}
    fox = {"initial": 40, "death_rate": 0.4, "maturity_age": 1}
    link, world = fox_eats(attack_rate=0.01, conversion=0.6), MIXED | {"scale": 300}
    start = scenario({"rabbit": rabbit, "fox": fox}, world=world, predation=[link])
    found = preywatch.compare(start, seed=1, until=15)
    assert max(found.nrmse_corrected.values()) < 0.03
    assert found.gap["age"] == approx(found.nrmse, abs=0.03)
    assert found.gap["space"] == {"rabbit": 0, "fox": 0}
    solved = preywatch.solve(start, until=15, equations="corrected")
    assert solved.counts["fox"][-1] == approx(found.corrected["fox"][-1], rel=1e-3)
    assert solved.caveats == {}


@pytest.mark.long
@pytest.mark.parametrize("plans", [[], [{"action": "cull", "species": "fox", "fraction": 0.5}]])
def test_the_band_holds_nine_counts_in_ten(plans):
    start = scenario(
        {"rabbit": {"initial": 400, "birth_rate": 1}, "fox": {"initial": 200, "death_rate": 0.5}},
        world=MIXED,
        predation=[fox_eats(attack_rate=0.004, conversion=0.4)],
        intervention=[plan | {"time": 4} for plan in plans],
    )
    found = preywatch.compare(start, seed=1, until=10, replicates=600)
    assert found.within_band == approx({"rabbit": 0.9, "fox": 0.9}, abs=0.03)
    assert found.nrmse_corrected == found.nrmse


@pytest.mark.parametrize(
    ("name", "changes", "lacking"),
    [
        ("wolf-sheep-grass", {}, "energy"),
        ("surveillance", {"species.prey.sight": 2}, "sight"),
        (
            "surveillance",
            {"species.prey.immigration": 1, "species.prey.immigration_from": "border"},
            "newcomers at the border",
        ),
    ],
)
def test_it_says_where_there_are_none(name, changes, lacking):
    start, words = preywatch.load(name, changes), f"no corrected equations for {lacking}"
    with pytest.raises(preywatch.InputError, match=words):
        preywatch.solve(start, equations="corrected")
    found = preywatch.compare(start, seed=1, until=2, replicates=2)
    assert set(found.summary()["nrmse_corrected"].values()) == {None}
    assert words in found.verdict


def test_a_refuge_made_during_the_run_ends_them():
    area = {"x": 0, "y": 0, "width": 9, "height": 9}
    simulation = preywatch.Simulation("surveillance", 1)
    simulation.intervene({"time": 1, "action": "protect", "area": area})
    found = preywatch.compare(simulation.replay_scenario(2), replicates=2)
    assert np.isnan(found.nrmse_corrected["prey"]) and "the refuges" in found.verdict


def test_a_world_too_sparse_for_pairs_is_given_up():
    sparse = preywatch.load("surveillance", SLOW | {"world.width": 400, "world.height": 400})
    with pytest.raises(preywatch.SolverError, match="walk faster"):
        preywatch.solve(sparse, equations="corrected")
    found = preywatch.compare(sparse, seed=1, until=2, replicates=2)
    assert np.isnan(found.nrmse_corrected["prey"]) and "cannot be followed" in found.verdict
    assert found._files()["comparison.png"]


def test_slow_walkers_are_flagged():
    assert "closure" in preywatch.solve(walkers(SLOW), equations="corrected").caveats
    assert preywatch.solve(walkers({}), equations="corrected").caveats == {}


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"equations": "corected"}, "corrected"),
        ({"equations": "corrected", "method": "eigen"}, "classic"),
    ],
)
def test_bad_choices_are_refused(options, words):
    with pytest.raises(preywatch.InputError, match=words):
        preywatch.solve("awash", **options)
