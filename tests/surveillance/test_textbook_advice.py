"""Forecasts and advice know of floors, pests, quotas, mates and catastrophes."""

import math

import pytest

import preywatch
from tests.worlds import MIXED, assert_binomial, fox_eats, scenario


def test_each_species_has_its_own_floor():
    herd = {"initial": 100, "death_rate": 0.1}
    species = {"deer": herd | {"floor": 95}, "elk": herd, "rat": herd | {"pest": True}}
    found = preywatch.assess(scenario(species, monitor={"floor": 10}), horizon=3, seed=1)
    assert found.risk == {"deer": 1, "elk": 0}
    assert "falling to 95" in found.findings[0]


def test_advice_need_not_keep_a_pest():
    def advice(pest):
        species = {"bird": {"initial": 200}, "fox": {"initial": 10, "pest": pest}}
        island = scenario(species, world=MIXED, predation=[fox_eats("bird", attack_rate=1)])
        return preywatch.assess(island, horizon=20, replicates=200, seed=1).advice

    assert (advice(True).works, advice(False).works) == (True, False)
    assert advice(True).predator_survival == {}


def test_a_quota_above_the_greatest_yield_is_cut_to_below_it():
    cod = {"initial": 600, "birth_rate": 1, "carrying_capacity": 1000, "harvest_quota": 400}
    found = preywatch.assess(scenario({"cod": cod}, world=MIXED), horizon=20, seed=1)
    (cut,) = found.advice.actions
    assert (found.forecast.cause["cod"], found.advice.works) == ("harvest", True)
    assert 150 < cut.value < 1 * 1000 / 4
    assert found.advice.text.startswith(
        f"Cutting the quota of cod to {cut.value:.0f} per time unit"
    )


def test_a_loss_below_the_allee_threshold_is_put_down_to_want_of_mates():
    dogs = {"initial": 60, "birth_rate": 1, "death_rate": 0.5, "allee": 200}
    found = preywatch.assess(scenario({"dog": dogs}), horizon=30, replicates=100, seed=1)
    assert found.forecast.cause["dog"] == "too few mates"


def test_the_monitor_does_not_screen_out_a_rare_disaster():
    doomed = scenario(
        {"deer": {"initial": 1000}},
        catastrophe=[{"rate": 0.02, "survival": 0}],
        monitor={"horizon": 10, "critical_risk": 1, "warning_risk": 0.05},
    )
    runs = [preywatch.run(doomed, seed=seed, until=1) for seed in range(12)]
    assert all(run.alerts and run.alerts[0].time == 0 for run in runs)


@pytest.mark.long
def test_a_catastrophe_brings_a_forecast_at_once():
    herd = scenario(
        {"deer": {"initial": 1000, "death_rate": 0.001, "floor": 50}},
        run={"until": 5000},
        catastrophe=[{"rate": 0.0002, "survival": 0.06}],
        monitor={"horizon": 200},
    )
    struck = (preywatch.run(herd, seed=seed, until=300) for seed in range(100))
    run = next(run for run in struck if run.catastrophes)
    assert run.alerts[0].time == run.catastrophes[0]["time"]


@pytest.mark.long
def test_each_future_of_assess_has_founders_of_its_own():
    """A lone founder's age is anywhere from 0 to 10, so it dies within 4 with a chance of 0.4."""
    found = preywatch.assess(scenario({"elk": {"initial": 1, "max_age": 10}}), horizon=4, seed=1)
    assert_binomial(1000 * found.risk["elk"], 1000, 0.4)
    assert math.isclose(found.forecast.likely_time["elk"], 2, abs_tol=1)


def test_a_predator_with_a_floor_of_its_own_is_watched():
    species = {"rabbit": {"initial": 100}, "fox": {"initial": 50, "death_rate": 1, "floor": 20}}
    found = preywatch.assess(scenario(species, world=MIXED, predation=[fox_eats()]), seed=1)
    assert found.risk == {"rabbit": 0, "fox": 1}


def test_the_horizon_reaches_past_a_planned_harvest():
    deer = {"initial": 500, "birth_rate": 1, "death_rate": 0.5, "carrying_capacity": 1000}
    quota = {"time": 20, "action": "set", "setting": "species.deer.harvest_quota", "value": 400}
    herd = scenario({"deer": deer}, world=MIXED, intervention=[quota])
    assert preywatch.assess(herd, replicates=50, seed=1).risk == {"deer": 1}
