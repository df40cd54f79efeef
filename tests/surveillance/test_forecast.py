from math import exp

import numpy as np
import pytest
from scipy.stats import binomtest

import preywatch
from surveillance.forecast.agent_futures import AgentFutures
from surveillance.forecast.forecaster import Forecaster, horizon_of
from surveillance.forecast.risk import wilson_interval
from surveillance.forecast.sampling import sample
from tests.gillespie import chance_of_loss
from tests.surveillance.systems import neutral, system, tolerance
from world.engine.seeds import Stream
from world.scenario.tables import Intervention
from world.simulation import Simulation

# Prey, predators, and the published chance of losing the prey within 8 after a cull of each share.
CULLS = (0, 0.25, 0.5, 0.75)
PUBLISHED = [
    (200, 10, (0.68, 0.78, 0.87, 0.90)),
    (600, 100, (0.65, 0.67, 0.75, 0.89)),
    (300, 500, (0.96, 0.80, 0.28, 0.02)),
    (5, 450, (0.97, 0.91, 0.54, 0.08)),
]


def forecast(scenario, horizon, replicates, seed=1):
    return Forecaster(Simulation(scenario, seed), horizon=horizon).forecast(replicates)


@pytest.mark.parametrize(("prey", "predators", "risks"), PUBLISHED)
def test_a_cull_helps_or_harms_by_its_timing(prey, predators, risks):
    futures = Forecaster(Simulation(neutral(prey, predators), 1), horizon=8).futures
    for share, risk in zip(CULLS, risks, strict=True):
        cull = Intervention(action="cull", species="predator", fraction=share)
        found = sample(futures, (cull,), Stream.CONFIRMATION, 1000).risk["prey"]
        assert found == pytest.approx(risk, abs=tolerance(risk, 600, 1000))


WELL_MIXED = {
    "neutral": (neutral(), 8),
    "a floor": (neutral(150, 60, monitor={"floor": 30}), 9),
    "Holling II with crowding": (
        system(
            {"initial": 300, "birth_rate": 1, "crowding": 0.0008},
            {"initial": 150, "death_rate": 0.3},
            {"attack_rate": 0.008, "conversion": 0.4, "handling_time": 0.6},
        ),
        15,
    ),
    "hunting, immigration and twins": (
        system(
            {"initial": 40, "birth_rate": 1.2, "death_rate": 0.2, "harvest_rate": 0.3},
            {"initial": 5, "death_rate": 0.8, "immigration": 2},
            {"attack_rate": 0.02, "conversion": 1.6},
        ),
        10,
    ),
    "two prey": (preywatch.load("two-prey", {"world.scale": 3}), 5),
}


@pytest.mark.parametrize(("scenario", "horizon"), WELL_MIXED.values(), ids=WELL_MIXED)
def test_forecasts_agree_with_an_exact_simulation(scenario, horizon):
    found = forecast(scenario, horizon, 3000)
    exact = chance_of_loss(scenario, horizon, 3000, floor=scenario.monitor.floor)
    assert found.method == "counts"
    assert 0.05 < max(found.risk.values()) < 0.95
    for name, risk in found.risk.items():
        assert risk == pytest.approx(exact[name], abs=tolerance(exact[name], 3000, 3000))


def test_futures_of_agents_agree_with_an_exact_simulation():
    exact = chance_of_loss(neutral(), 8, 3000)["prey"]
    found = sample(AgentFutures(Simulation(neutral(), 1), 8), (), Stream.FORECAST, 600).risk["prey"]
    assert found == pytest.approx(exact, abs=tolerance(exact, 3000, 600))


def test_a_boom_too_large_to_copy_still_ends_in_its_crash():
    few_predators = neutral(800, 1)
    exact = chance_of_loss(few_predators, 4, 300)["prey"]
    found = sample(AgentFutures(Simulation(few_predators, 1), 4), (), Stream.FORECAST, 200)
    assert found.paths.counts.max() > 4000
    assert found.risk["prey"] == pytest.approx(exact, abs=tolerance(exact, 300, 200))


def test_risk_and_likely_time_of_pure_death():
    found = forecast(system({"initial": 5, "death_rate": 1}), 2, 4000)
    risk = (1 - exp(-2)) ** 5
    assert found.risk["prey"] == pytest.approx(risk, abs=tolerance(risk, 4000))
    median = -np.log(1 - (risk / 2) ** (1 / 5))
    step = 0.1  # a loss is noticed at the end of its step
    assert found.likely_time["prey"] == pytest.approx(median + step / 2, abs=step)


def test_a_forecast_starts_from_the_present_ages():
    """All die at age 2 and none breed, so all are gone by 2, and a year on, within 1."""
    simulation = Simulation(system({"initial": 300, "max_age": 2}), 1)
    assert Forecaster(simulation, horizon=1.1).forecast(20).risk["prey"] == 0
    simulation.run_until(1)
    assert Forecaster(simulation, horizon=1.1).forecast(20).risk["prey"] == 1


@pytest.mark.parametrize("extra", [{}, {"max_age": 1000}], ids=["counts", "agents"])
def test_a_forecast_knows_what_is_planned(extra):
    plan = [{"time": 1, "action": "cull", "species": "prey", "fraction": 1}]
    scenario = system({"initial": 100, **extra}, intervention=plan)
    assert forecast(scenario, 0.9, 20).risk["prey"] == 0
    assert forecast(scenario, 2, 20).risk["prey"] == 1
    assert forecast(scenario, 2, 20).cause["prey"] == "culling"


@pytest.mark.parametrize(("events", "trials"), [(0, 20), (3, 50), (100, 200), (200, 200)])
def test_the_interval_is_wilsons(events, trials):
    expected = binomtest(events, trials).proportion_ci(method="wilson")
    assert wilson_interval(events, trials) == pytest.approx(tuple(expected), abs=1e-6)


def test_the_horizon_is_about_one_cycle():
    at_rest = neutral(100, 100)
    assert horizon_of(at_rest) == pytest.approx(2 * np.pi / np.sqrt(0.5), rel=0.05)
    assert horizon_of(neutral(), monitoring=True) == horizon_of(at_rest) < horizon_of(neutral())
    assert horizon_of(neutral(monitor={"horizon": 3})) == 3


CAUSES = {
    "predation": neutral(300, 500),
    "harvest": system(
        {"initial": 300, "birth_rate": 1, "death_rate": 0.9, "harvest_rate": 0.8},
        {"initial": 10, "death_rate": 0.2},
        {"attack_rate": 0.002, "conversion": 0.3},
    ),
    "starvation": system({"initial": 100, "starvation_time": 3}),
    "too few": system(
        {"initial": 3, "birth_rate": 1, "death_rate": 0.6, "crowding": 0.001},
        {"initial": 2, "death_rate": 0.2},
        {"attack_rate": 0.002, "conversion": 0.3},
    ),
    "natural deaths": system({"initial": 200, "birth_rate": 0.2, "death_rate": 1}),
}


@pytest.mark.parametrize(("cause", "scenario"), CAUSES.items(), ids=CAUSES)
def test_the_cause_is_named_and_predators_are_not_blamed_wrongly(cause, scenario):
    assessment = preywatch.assess(scenario, horizon=10, replicates=100, seed=1)
    assert assessment.forecast.cause["prey"] == cause
    assert ("Predators" in assessment.findings[0]) == (cause == "predation")
    touches_predators = any(step.species == "predator" for step in assessment.advice.actions)
    assert touches_predators == (cause == "predation")
