"""Worlds whose equations are not exact. The truth is what plain runs of the agents meet."""

import numpy as np
import pytest

import preywatch
from ode_reference.events import Cause
from surveillance.forecast import sampling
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
def test_the_monitor_forecasts_what_the_agents_meet():
    scenario = enlarged(10, {"monitor.horizon": 10})
    monitor = Monitor(Simulation(scenario, 1))
    monitor.step()
    met = np.mean(lowest_counts(scenario, 10, 100) == 0)
    found = monitor.forecast
    assert found.risk["prey"] == pytest.approx(met, abs=tolerance(met, 100, found.replicates))


@pytest.mark.parametrize("initial", [600, 30_000])
def test_the_screen_does_not_go_by_well_mixed_numbers(initial):
    """All are dead by their greatest age, though at a steady rate many would live."""
    scenario = system({"initial": initial, "max_age": 2})
    forecaster = Forecaster(Simulation(scenario, 1), horizon=2.1)
    assert forecaster.numbers.run((), Stream.FORECAST, range(6), 2.1).counts.min() > 40
    assert forecaster.screen() is None
    assert forecaster.forecast(8).risk["prey"] == 1


def test_a_safe_large_world_is_screened_on_one_future_of_its_agents():
    scenario = preywatch.load("awash", {"world.mixing": "local", "species.rabbit.speed": 100})
    found = Forecaster(Simulation(scenario, 1), horizon=3).screen()
    assert (found.screened, found.replicates) == (True, 1)


def test_only_a_large_world_gets_fewer_futures_than_were_asked_for():
    large = Forecaster(Simulation(enlarged(100), 1), horizon=2, monitoring=True).forecast(1000)
    assert (large.method, large.caveat, large.risk["prey"]) == ("agents", None, 0)
    assert large.replicates < 100
    small = Forecaster(Simulation(enlarged(1), 1), horizon=1, monitoring=True).forecast(200)
    assert small.replicates == 200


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
def test_what_cannot_be_confirmed_says_so_and_does_not_work(monkeypatch):
    monkeypatch.setattr(sampling, "MOST_WORK", 1000)
    scenario = system(HUNTED, monitor={"floor": 1000})
    summary = preywatch.assess(scenario, horizon=3, replicates=50, seed=1).summary()
    advice = summary["advice"]
    assert (summary["method"], summary["confirmed"]) == ("counts", False)
    assert (advice["risk"], advice["works"], advice["confirmed"]) == (0, False, False)
    assert "could not be confirmed" in advice["text"]
    assert "could not be confirmed" in summary["findings"][0]


def test_a_run_that_well_mixed_numbers_call_safe_says_so(monkeypatch):
    monkeypatch.setattr(sampling, "MOST_WORK", 1000)
    scenario = system({"initial": 5000, "starvation_time": 1000}, monitor={"horizon": 1})
    result = preywatch.run(scenario, seed=1, until=1)
    assert not result.alerts
    assert "rests on well-mixed numbers" in result.notes[0]


def test_too_few_futures_to_tell_are_said_to_be_so(monkeypatch):
    scenario = system({"initial": 5000, "death_rate": 1, "max_age": 50}, monitor={"floor": 1840})
    forecaster = Forecaster(Simulation(scenario, 1), horizon=1)  # 5000 / e is 1839
    monkeypatch.setattr(sampling, "LARGE", 0)
    monkeypatch.setattr(sampling, "MOST_WORK", 10.5 * forecaster.futures.cost)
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
