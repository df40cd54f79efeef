"""Animals on a map, against what theory says of them."""

from math import atan, exp, pi, sqrt

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

import preywatch
from tests.landscapes import BARREN, BARRIER, GOOD, POOR, field, halves, on_map, under
from tests.worlds import (
    MIXED,
    assert_binomial,
    assert_mean,
    assert_same_mean,
    final_counts,
    fox_eats,
    release,
    scenario,
)
from world.equations import equations
from world.simulation import Simulation

SPREAD = 3 / 8  # D for one move a time unit: three moves in four change each coordinate by 1
ENDLESS = {"edges": "wrap"}  # so that a strip stands for one dimension


def ran(built, until, seed=1):
    simulation = Simulation(built, seed)
    simulation.run_until(until)
    return simulation


def strip(length, kinds):
    cells = np.pad(field(length, 4), [(0, 0), (10, 10)], constant_values=BARREN)
    return on_map(cells, kinds, world=ENDLESS)


@pytest.mark.parametrize(("times_critical", "lasts"), [(0.7, False), (1.4, True)])
def test_a_patch_below_the_critical_size_loses_its_population(times_critical, lasts):
    """Kierstead and Slobodkin's π √(D / r), less a little since the land around kills in time."""
    critical = 2 * sqrt(SPREAD * 60) * atan(sqrt(10))
    assert critical == approx(0.8 * pi * sqrt(SPREAD * 60), rel=0.02)
    kinds = {"alga": {"initial": 500, "birth_rate": 1, "carrying_capacity": 1000, "speed": 60}}
    left = final_counts(strip(round(times_critical * critical), kinds), 30, 8)
    assert ((left > 100) if lasts else (left == 0)).all()


def test_near_the_critical_size_it_grows_as_the_slowest_mode_does():
    length, spread, deaths = 14, SPREAD * 60, 10
    wave = brentq(  # the cosine inside must join the exponential outside smoothly
        lambda k: k * np.tan(k * length / 2) - sqrt((1 + deaths) / spread - k**2), 0, pi / 14.01
    )
    kinds = {"alga": {"initial": 4000, "birth_rate": 1, "matrix_mortality": deaths, "speed": 60}}
    simulation = ran(strip(length, kinds), 2)
    before = simulation.counts["alga"]
    simulation.run_until(10)
    growth = np.log(simulation.counts["alga"] / before) / 8
    assert growth == approx(1 - spread * wave**2, abs=0.04)


def test_an_invasion_spreads_at_about_fishers_speed():
    """Whole animals fall a little short of 2 √(r D), by π² / (2 ln² N) for N in the front."""
    kinds = {"toad": {"birth_rate": 1, "carrying_capacity": 20_000, "speed": 20}}
    cells = np.pad(field(250, 6), [(0, 0), (0, 1)], constant_values=BARRIER)
    simulation, fronts = Simulation(on_map(cells, kinds, world=ENDLESS), 1), []
    area = {"x": 0, "y": 0, "width": 10, "height": 6}
    simulation.intervene({"action": "restock", "species": "toad", "count": 800, "area": area})
    for time in (10, 40):
        simulation.run_until(time)
        fronts.append(simulation.counts["toad"] / 20_000 * 250)
    assert 0.85 < np.diff(fronts)[0] / 30 / (2 * sqrt(SPREAD * 20)) < 1.02


@pytest.mark.parametrize("mixing", ["local", "global"])
def test_a_uniform_map_gives_the_statistics_of_no_map(mixing):
    kinds = {
        "rabbit": {"initial": 600, "birth_rate": 1, "carrying_capacity": 1500},
        "fox": {"initial": 150, "death_rate": 0.5, "immigration": 10},
    }
    link = fox_eats(attack_rate=0.004, conversion=0.4, handling_time=0.2)
    tables = {"predation": [link], "world": {"mixing": mixing, "edges": "wrap"}}
    mapped = on_map(field(32, 32, POOR), kinds, **tables)
    tables["world"] |= {"width": 32, "height": 32}
    ends = [
        np.vstack([final_counts(built, 3, 4, seed) for seed in range(30)])
        for built in (mapped, scenario(kinds, **tables))
    ]
    assert_same_mean(*ends)
    assert ends[0].std(axis=0) == approx(ends[1].std(axis=0), rel=4 / sqrt(120))


@pytest.mark.parametrize("speed", [0.3, 2.4])
@pytest.mark.parametrize("preference", [0, 1])
def test_walkers_on_even_land_move_as_often_as_on_no_map(speed, preference):
    """Those who are hunted on foot have three chances to move in a step."""
    kinds = {"rabbit": {"speed": speed, "preference": preference}, "fox": {}}
    built = on_map(field(9, 9), kinds, predation=[fox_eats(attack_rate=1e-9)], run={"step": 1})
    release(simulation := Simulation(built, 1), "rabbit", 200_000, 4, 4)
    simulation.step()
    aside = speed / 3 * 3 / 8
    expected = np.polynomial.polynomial.polypow([aside, 1 - 2 * aside, aside], 3)
    assert_binomial(np.bincount(simulation.animals("rabbit").x, minlength=8)[1:], 200_000, expected)


def test_the_starting_population_is_shared_by_quality():
    cells = np.array([[GOOD, POOR, POOR, BARREN, BARRIER]])
    simulation = Simulation(on_map(cells, {"vole": {"initial": 6000}}), 1)
    counts = np.bincount(under(simulation, cells, "vole"), minlength=4)
    assert counts[BARRIER] == counts[BARREN] == 0
    assert_binomial(counts[GOOD], 6000, 1 / 1.5)


@pytest.mark.parametrize("capacity", [200, 5000], ids=["sparse", "dense"])
@pytest.mark.parametrize("way", ["fenced", "mixed", "choosy"])
def test_the_carrying_capacity_is_for_the_whole_map_and_is_shared_by_quality(way, capacity):
    cells = halves(41, 40, right=POOR, fenced=way == "fenced")
    kind = {"initial": capacity / 2, "birth_rate": 1, "carrying_capacity": capacity, "speed": 40}
    kind["preference"] = float(way == "choosy")
    simulation, seen = (
        Simulation(on_map(cells, {"vole": kind}, world=MIXED if way == "mixed" else {}), 1),
        [],
    )
    for time in range(10, 70, 4):
        simulation.run_until(time)
        seen.append(np.bincount(under(simulation, cells, "vole"), minlength=3)[1:])
    room = np.bincount(cells.ravel())[1:] * [1, 0.25]
    assert_mean(seen, capacity * room / room.sum())


@pytest.mark.parametrize("preference", [0, 1, 2])
def test_walkers_spread_as_quality_to_the_power_of_their_preference(preference):
    cells = np.array([[GOOD, POOR] * 3] * 4)
    kinds = {"vole": {"initial": 4000, "speed": 100, "preference": preference}}
    on_the_good = under(ran(on_map(cells, kinds), 3), cells, "vole") == GOOD
    assert_binomial(on_the_good.sum(), 4000, 1 / (1 + 0.25**preference))


@pytest.mark.parametrize("right", [BARRIER, POOR])
def test_kills_come_at_the_rate_of_the_equations_over_the_habitable_area(right):
    """Mixing gathers both on the better half, by Σ q² / mean(q)² = 1.36 where the other is poor."""
    kinds = {"rabbit": {"initial": 5000}, "fox": {"initial": 100}}
    built = on_map(
        halves(20, 20, right=right), kinds, predation=[fox_eats(attack_rate=0.004)], world=MIXED
    )
    survival = exp(-0.4 * (1.36 if right == POOR else 1))
    assert_binomial(ran(built, 1).counts["rabbit"], 5000, survival)
    assert preywatch.solve(built, until=1).final["rabbit"] == approx(5000 * survival, rel=1e-5)
    assert "habitat" in equations(built).caveats


def test_prey_behind_a_fence_do_not_sate_the_hunters_outside_it():
    link = fox_eats(attack_rate=0.002, handling_time=0.05)
    built = on_map(
        halves(9, 8, right=POOR, fenced=True),
        {"rabbit": {}, "fox": {}},
        predation=[link],
        world=MIXED,
    )
    simulation = Simulation(built, 1)
    for name, count, habitat in (("rabbit", 50_000, 2), ("rabbit", 1000, 1), ("fox", 20, 1)):
        simulation.intervene(
            {"action": "restock", "species": name, "count": count, "habitat": habitat}
        )
    simulation.run_until(2)
    hazard = 2 * 0.002 * 20 / (1 + 0.05 * 0.002 * 2 * 940)  # on half of the land, so twice as dense
    assert_binomial(simulation.books["rabbit"]["predation"], 1000, 1 - exp(-2 * hazard))


def test_grass_regrows_by_the_quality_of_its_cell():
    cells = np.array([[GOOD, BARRIER, POOR]])
    kinds = {"sheep": {"grass_gain": 1, "speed": 0}}
    simulation = Simulation(on_map(cells, kinds, grass={"regrow_time": 2}), 1)
    for habitat in (GOOD, POOR):
        simulation.intervene(
            {"action": "restock", "species": "sheep", "count": 1, "habitat": habitat}
        )
    simulation.run_until(80)
    assert simulation.animals("sheep").energy == approx([80 / 2, 80 / 8], abs=1)


def test_patchiness_saves_huffakers_mites():
    assert final_counts(preywatch.load("huffaker"), 100, 4).all()
    assert not final_counts(preywatch.load("huffaker", {"world.mixing": "global"}), 60, 4).any()


def test_the_sanctuary_keeps_its_birds_until_the_fence_is_broken():
    island = preywatch.load("sanctuary")
    kept = final_counts(island.with_interventions(()), 40, 4)[:, 0]
    assert kept.min() > 200
    assert np.median([ran(island, 40, seed).counts["bird"] for seed in range(5)]) < 50
