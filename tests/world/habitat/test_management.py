"""Interventions that name a class or change the land, and forecasts that live with them."""

import numpy as np
import pytest
from pytest import approx

import preywatch
from surveillance.forecast.forecaster import Forecaster
from tests.landscapes import BARREN, CLASSES, GOOD, POOR, field, halves, on_map, under
from tests.worlds import MIXED, assert_books_balance, fingerprint, fox_eats, scenario
from world.simulation import Simulation

CELLS = halves(20, 10, right=POOR)
PAIR = {"rabbit": {"initial": 500}, "fox": {"initial": 50}}
HUNT = [fox_eats(attack_rate=0.05)]


def test_a_cull_and_a_release_can_name_a_class_and_part_of_it():
    simulation = Simulation(on_map(CELLS, PAIR), 1)
    in_the_heath = (under(simulation, CELLS, "rabbit") == POOR).sum()
    done = simulation.intervene(
        {"action": "cull", "species": "rabbit", "fraction": 1, "habitat": "Forest"}
    )
    assert done.text == f"Removed {500 - in_the_heath} of 500 rabbits in forest"
    top = {"x": 0, "y": 0, "width": 20, "height": 2}
    simulation.intervene(
        {"action": "restock", "species": "rabbit", "count": 40, "habitat": 1, "area": top}
    )
    rabbits = simulation.animals("rabbit")
    assert ((rabbits.x < 10).sum(), rabbits.y[rabbits.x < 10].max()) == (40, 1)
    assert_books_balance(simulation)


@pytest.mark.parametrize("mixing", ["local", "global"])
def test_a_class_that_is_a_refuge_keeps_hunters_out_until_it_is_cleared(mixing):
    classes = CLASSES | {GOOD: {"name": "forest", "refuge": True}}
    simulation = Simulation(
        on_map(CELLS, PAIR, classes, predation=HUNT, world={"mixing": mixing}), 1
    )
    simulation.run_until(1)
    assert set(under(simulation, CELLS, "fox")) == {POOR}
    simulation.intervene({"action": "convert", "habitat": "forest", "to": "heath"})
    simulation.run_until(3)
    assert set(under(simulation, CELLS, "fox")) == {GOOD, POOR}


def test_clearing_a_forest_takes_its_share_of_the_capacity_from_agents_and_equations():
    kinds = {"vole": {"initial": 5000, "birth_rate": 1, "carrying_capacity": 5000}}
    clearing = {"time": 1, "action": "convert", "habitat": "forest", "to": "heath"}
    built = on_map(CELLS, kinds, intervention=[clearing], world=MIXED)
    run = preywatch.run(built, seed=1, until=12, on_alert="off")
    left = 5000 * 0.5 / 1.25
    assert run.final["vole"] == approx(left, abs=4 * left**0.5)
    assert run.reference()["vole"][-1] == approx(left, rel=1e-3)


def test_a_fence_built_on_a_blank_grid_holds_until_a_corridor_is_opened(tmp_path):
    simulation = Simulation(
        scenario({"vole": {"initial": 900, "speed": 100}}, world={"width": 15, "height": 15}), 1
    )
    simulation.intervene({"action": "convert", "line": [[0, 0], [14, 14]], "to": "barrier"})
    assert simulation.counts == {"vole": 900}

    def above():
        voles = simulation.animals("vole")
        assert not (voles.x == voles.y).any()
        return set(voles.identity[voles.x > voles.y])

    first = above()
    simulation.run_until(1)
    simulation.save(tmp_path / "fenced.preywatch")
    resumed = Simulation.load(tmp_path / "fenced.preywatch")
    for run in (simulation, resumed):
        run.run_until(2)
    assert above() == first and fingerprint(resumed) == fingerprint(simulation)
    simulation.intervene({"action": "convert", "line": [[4, 10], [10, 4]], "to": "good"})
    simulation.run_until(5)
    voles = simulation.animals("vole")
    assert set(voles.identity[voles.x > voles.y + 1]) - first


def test_a_flood_drowns_only_those_with_nowhere_to_go():
    cells = halves(9, 4, right=POOR, fenced=True)
    simulation = Simulation(on_map(cells, {"vole": {"initial": 200}}), 1)
    stranded = (under(simulation, cells, "vole") == POOR).sum()
    area = {"x": 1, "y": 0, "width": 8, "height": 4}
    simulation.intervene({"action": "convert", "area": area, "to": "fence"})
    assert simulation.books["vole"]["catastrophe"] == stranded
    assert simulation.animals("vole").x.tolist() == [0] * (200 - stranded)
    done = simulation.intervene({"action": "restock", "species": "vole", "count": 5, "area": area})
    assert done.text == "Released no voles: there is no open land"
    assert_books_balance(simulation)


def test_threads_change_nothing():
    kinds = {
        "rabbit": {"initial": 90_000, "birth_rate": 1, "carrying_capacity": 1e5, "preference": 1}
    }
    link = fox_eats(attack_rate=1e-5, handling_time=0.1, conversion=0.5)
    built = on_map(
        halves(300, 300, right=POOR), kinds | {"fox": {"initial": 20_000}}, predation=[link]
    )
    runs = [Simulation(built, 1, threads=threads) for threads in (1, 2)]
    for run in runs:
        run.step(4)
    assert fingerprint(runs[0]) == fingerprint(runs[1])


def sanctuary(rabbit, scale=1):
    """Foxes that never starve, on one side of a fence. Well mixed, they would eat every rabbit."""
    classes = CLASSES | {POOR: {"quality": {"fox": 0}}}
    kinds = {"rabbit": {"initial": 60, "birth_rate": 1} | rabbit, "fox": {"initial": 40}}
    tables = {"predation": [fox_eats(attack_rate=0.1)], "world": {"scale": scale}}
    return on_map(halves(11, 10, right=POOR, fenced=True), kinds, classes, **tables)


def forecast_of(built, horizon):
    return Forecaster(Simulation(built, 1), horizon=horizon, workers=1).forecast(20)


def test_a_forecast_knows_the_fence_that_the_equations_do_not():
    forecast = forecast_of(sanctuary({"carrying_capacity": 8000}), 8)
    assert (forecast.method, forecast.risk, forecast.caveat) == ("agents", {"rabbit": 0}, None)
    assert np.median(forecast.paths.counts[:, -1, 0]) > 3000


def test_a_forecast_knows_that_a_patch_is_too_small():
    cells = np.pad(field(3, 3), 6, constant_values=BARREN)
    built = on_map(cells, {"vole": {"initial": 200, "birth_rate": 1, "carrying_capacity": 200}})
    forecaster = Forecaster(Simulation(built, 1), horizon=15, workers=1)
    assert forecaster.screen() is None
    assert forecaster.forecast(20).risk == {"vole": 1}


def test_futures_that_leave_the_map_for_well_mixed_numbers_are_not_confirmed(monkeypatch):
    assert "could not be confirmed" in forecast_of(sanctuary({}), 10).caveat
    monkeypatch.setattr("surveillance.forecast.sampling.MOST_WORK", 1)
    large = sanctuary({"carrying_capacity": 100}, scale=20)
    assert "rests on well-mixed numbers" in forecast_of(large, 5).caveat


def test_advice_on_a_map_is_the_hunting_that_the_fenced_land_needs():
    """Rats settle at 600 (1 - h), and birds grow at 0.5 less 0.002 a rat, so h must pass 0.58.

    Were both spread over the moss too, each rat would take half as many.
    """
    classes = CLASSES | {POOR: {"quality": {"bird": 0, "rat": 0}}}
    kinds = {
        "bird": {"initial": 100, "birth_rate": 0.5, "carrying_capacity": 300},
        "rat": {"initial": 600, "birth_rate": 1, "carrying_capacity": 600},
        "moss": {"initial": 0},
    }
    link = {"predator": "rat", "prey": "bird", "attack_rate": 0.001, "conversion": 0}
    tables = {"world": MIXED, "predation": [link], "monitor": {"replicates": 60}}
    built = on_map(halves(9, 4, right=POOR, fenced=True), kinds, classes, **tables)
    found = preywatch.assess(built, horizon=8, replicates=40, seed=1)
    (hunt,) = found.advice.actions
    assert (found.forecast.method, found.advice.works) == ("agents", True)
    assert (hunt.action, hunt.species) == ("harvest", "rat") and 0.58 < hunt.rate <= 1
