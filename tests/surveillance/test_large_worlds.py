"""Worlds whose equations are not exact. The truth is what plain runs of the agents meet."""

import numpy as np
import pytest

import preywatch
from ode_reference.events import Cause
from surveillance.forecast import large_futures
from surveillance.forecast.agent_futures import AgentFutures
from surveillance.forecast.certainty import alike, lows
from surveillance.forecast.forecaster import Forecaster
from surveillance.monitor import Monitor
from tests.surveillance.systems import neutral, system, tolerance
from world.engine.seeds import Stream
from world.scenario.tables import Intervention
from world.simulation import Simulation


def enlarged(scale, changes=()):
    side = round(36 * scale**0.5)
    size = {"world.scale": scale, "world.width": side, "world.height": side}
    return preywatch.load("surveillance", size | dict(changes))


def lowest_counts(scenario, until, runs, plan=()):
    scenario = scenario.replace(intervention=tuple(plan))
    found = (preywatch.run(scenario, seed=s, until=until, on_alert="off") for s in range(runs))
    return np.array([run.counts["prey"].min() for run in found])


def test_advice_that_works_saves_the_agents():
    slow = {"species.prey.speed": 40, "species.predator.speed": 60, "monitor.floor": 75}
    scenario = enlarged(5, slow | {"monitor.replicates": 40, "monitor.horizon": 10})
    assessment = preywatch.assess(scenario, replicates=40, seed=1)
    advice = assessment.advice
    assert (assessment.forecast.method, assessment.risk["prey"]) == ("agents", 1)
    assert advice.works and advice.confirmed
    lost = np.mean(lowest_counts(scenario, 10, 30, advice.actions) <= 75)
    assert lost <= 0.05 + tolerance(0.05, 30) / 2


@pytest.mark.long
def test_the_monitor_forecasts_from_the_corrected_equations_what_the_agents_meet():
    scenario = enlarged(10, {"monitor.horizon": 10})
    monitor = Monitor(Simulation(scenario, 1))
    monitor.step()
    met = np.mean(lowest_counts(scenario, 10, 100) == 0)
    assert monitor.forecast.method == "corrected"
    assert monitor.forecast.risk["prey"] == pytest.approx(met, abs=tolerance(met, 100, 200))


@pytest.mark.parametrize(
    "step",
    [
        Intervention(time=4, action="cull", species="predator", fraction=0.5),
        Intervention(time=0, action="cull", species="predator", count=100),
        Intervention(time=2, action="restock", species="predator", count=2000),
        Intervention(time=1, action="harvest", species="predator", rate=0.5),
    ],
    ids=lambda step: f"{step.action} at {step.time}",
)
def test_corrected_futures_follow_the_agents_through_a_control(step):
    futures = Forecaster(Simulation(enlarged(30), 1), horizon=5).futures
    ours = futures.corrected.run((step,), Stream.TRIAL, range(100), 5).counts
    theirs = futures.run((step,), Stream.TRIAL, range(8), 5).counts
    gap = np.abs(ours.mean(axis=0) - theirs.mean(axis=0)).mean(axis=0)
    assert (gap < 0.05 * theirs.mean(axis=(0, 1))).all()


def test_a_floor_near_the_low_is_left_to_the_agents():
    floor = int(np.median(lowest_counts(enlarged(10), 4.6, 5)))
    forecaster = Forecaster(Simulation(enlarged(10, {"monitor.floor": floor}), 1), horizon=4.6)
    assert forecaster.quick_forecast([0.1]).method == "agents"


@pytest.mark.parametrize("initial", [600, 30_000])
def test_the_screen_does_not_go_by_well_mixed_numbers(initial):
    """All are dead by their greatest age, though at a steady rate many would live."""
    scenario = system({"initial": initial, "max_age": 2})
    forecaster = Forecaster(Simulation(scenario, 1), horizon=2.1)
    assert lows(forecaster.by_counts.run((), Stream.FORECAST, range(6), 2.1)).min() > 40
    assert forecaster.screen() is None
    assert forecaster.quick_forecast([0.1]).risk["prey"] == 1


def test_a_safe_large_world_is_screened_without_its_agents(monkeypatch):
    monkeypatch.delattr(AgentFutures, "run")
    scenario = preywatch.load("awash", {"world.mixing": "local", "species.rabbit.speed": 100})
    assert Forecaster(Simulation(scenario, 1), horizon=3).screen().method == "screen"


def test_a_world_with_no_corrected_equations_gets_fewer_agents():
    scenario = enlarged(10, {"species.prey.sight": 1})
    forecaster = Forecaster(Simulation(scenario, 1), horizon=1, hurried=True)
    found = forecaster.forecast(1000)
    assert forecaster.futures.corrected is None
    assert (found.method, found.caveat, found.risk["prey"]) == ("agents", None, 0)
    assert found.replicates < 50


def test_agents_live_the_boom_that_a_control_leads_to():
    """Numbers would finish a runaway, and they book no deaths of old age."""
    prey = {"initial": 1000, "birth_rate": 3, "harvest_rate": 3, "crowding": 2e-4, "max_age": 1}
    simulation = Simulation(system(prey), 1)
    futures = Forecaster(simulation, horizon=8).futures
    spared = Intervention(action="harvest", species="prey", rate=0)
    books = futures.run((spared,), Stream.CONFIRMATION, range(1), 8).books[0, 0]
    simulation.intervene(spared)
    simulation.run_until(8)
    assert simulation.counts["prey"] > 10_000
    assert books[Cause.OLD_AGE] == pytest.approx(simulation.books["prey"]["old_age"], rel=0.1)


HUNTED = {"initial": 5000, "birth_rate": 0.5, "harvest_rate": 1.5, "max_age": 50}


@pytest.mark.long
@pytest.mark.parametrize(
    ("extra", "method"), [({}, "corrected"), ({"starvation_time": 1000}, "counts")]
)
def test_what_cannot_be_confirmed_says_so_and_does_not_work(monkeypatch, extra, method):
    monkeypatch.setattr(large_futures, "MOST_WORK", 1000)
    scenario = system(HUNTED | extra, monitor={"floor": 1000})
    summary = preywatch.assess(scenario, horizon=3, replicates=50, seed=1).summary()
    advice = summary["advice"]
    assert (summary["method"], summary["confirmed"]) == (method, False)
    assert (advice["risk"], advice["works"], advice["confirmed"]) == (0, False, False)
    assert "could not be confirmed" in advice["text"]
    assert "could not be confirmed" in summary["findings"][0]


def test_a_run_that_well_mixed_numbers_call_safe_says_so(monkeypatch):
    monkeypatch.setattr(large_futures, "MOST_WORK", 1000)
    scenario = system({"initial": 5000, "starvation_time": 1000}, monitor={"horizon": 1})
    result = preywatch.run(scenario, seed=1, until=1)
    assert not result.alerts
    assert "rests on well-mixed numbers" in result.notes[0]


def test_too_few_futures_to_tell_are_said_to_be_so(monkeypatch):
    scenario = system({"initial": 5000, "death_rate": 1, "max_age": 50}, monitor={"floor": 1840})
    forecaster = Forecaster(Simulation(scenario, 1), horizon=1)  # 5000 / e is 1839
    monkeypatch.setattr(large_futures, "MOST_WORK", 10.5 * forecaster.futures.size.work)
    found = forecaster.forecast(200)
    assert found.replicates == 10
    assert "too few to confirm" in found.caveat


@pytest.mark.long
def test_results_do_not_depend_on_workers():
    scenario = system(HUNTED, monitor={"floor": 1000})
    one, three = (
        preywatch.assess(scenario, horizon=3, replicates=30, seed=1, workers=workers).summary()
        for workers in (1, 3)
    )
    assert one == three
    assert one["advice"]["works"]


def test_a_planned_refuge_calls_for_agents():
    plan = [{"time": 1, "action": "protect", "area": {"x": 0, "y": 0, "width": 5, "height": 5}}]
    assert Forecaster(Simulation(neutral(intervention=plan), 1)).futures.method == "agents"


def test_a_few_agents_expose_equations_that_are_off():
    rng = np.random.default_rng(1)
    many, few = rng.lognormal(6, 0.2, (200, 1)), rng.lognormal(6, 0.2, (8, 1))
    assert alike(few, many)
    assert not alike(few * 0.6, many)
