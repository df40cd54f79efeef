"""The face that all futures share, and the one loop that samples them."""

import pickle
from concurrent.futures import Future

import numpy as np
import pytest
from scipy.stats import binomtest

import preywatch
from preywatch.commands.assess.shared_futures import Workers
from surveillance.forecast.forecaster import Forecaster
from surveillance.forecast.futures import Paths
from surveillance.forecast.sampling import forecast_with, sample
from surveillance.surveys.pair.futures import FieldFutures
from tests.surveillance.surveys.simulated import orbit, write
from tests.surveillance.systems import neutral, system
from world.engine.seeds import Stream
from world.scenario.tables import Intervention
from world.simulation import Simulation

CULL = (Intervention(time=1, action="cull", species="predator", fraction=0.5),)
WEATHER = {
    "weather": [{"setting": "species.prey.birth_rate", "sd": 0.3}],
    "catastrophe": [{"rate": 0.5, "survival": 0.7}],
    "monitor": {"horizon": 4},
}
WALKING = WEATHER | {"world": {"mixing": "local", "width": 10, "height": 10}}
UNSURE = {"uncertain": [{"setting": "species.predator.death_rate", "low": 0.4, "high": 0.6}]}


class PicklingPool:
    size = 3

    def submit(self, task):
        (future := Future()).set_result(pickle.loads(pickle.dumps(task))())
        return future

    def result(self, future):
        return future.result()


def in_a_run(scenario, workers):
    (simulation := Simulation(scenario, 1)).run_until(0.5)
    return Forecaster(simulation, workers=workers).futures


def from_start(scenario, workers):
    return Forecaster.from_start(scenario, 1, workers=workers).futures


def on_a_pool(scenario, workers):
    share = Workers(PicklingPool() if workers > 1 else None).share
    return Forecaster.from_start(scenario, 1, workers=1, share=share).futures


KINDS = {
    "numbers": (in_a_run, neutral(**WEATHER)),
    "agents": (in_a_run, neutral(**WALKING)),
    "agents that boom": (in_a_run, neutral(800, 1, **WALKING | {"weather": []})),
    "new founders": (from_start, neutral(**WALKING)),
    "uncertain numbers": (from_start, neutral(**WEATHER, **UNSURE)),
    "uncertain agents": (from_start, neutral(**WALKING, **UNSURE)),
    "shared numbers": (on_a_pool, neutral(**WEATHER)),
    "shared agents": (on_a_pool, neutral(**WALKING)),
    "shared uncertain agents": (on_a_pool, neutral(**WALKING, **UNSURE)),
}


@pytest.mark.parametrize(("make", "scenario"), KINDS.values(), ids=KINDS)
def test_a_replicates_luck_depends_on_its_number_alone(make, scenario, monkeypatch):
    monkeypatch.setattr("surveillance.forecast.count_futures.SMALL_JOB", 0)
    monkeypatch.setattr("preywatch.commands.assess.shared_futures.SMALL_JOB", 0)
    alone, divided = make(scenario, 1), make(scenario, 3)
    assert_alike_in_batches(alone, divided, CULL)


def test_so_does_that_of_a_future_from_field_counts(tmp_path):
    fit = preywatch.fit(write(tmp_path / "a.csv", range(21), orbit(range(21))), scale=1)
    futures = FieldFutures(fit._tried, fit.scenario, 4, seed=1)
    assert_alike_in_batches(futures, futures, (CULL[0].replace(species="Lynx"),))


def assert_alike_in_batches(alone, divided, plan):
    assert alone.is_exact(plan) and alone.cost > 0
    whole = alone.run(plan, Stream.TRIAL, range(7), 4)
    last, first = (divided.run(plan, Stream.TRIAL, part, 4) for part in (range(2, 7), range(2)))
    for name in ("counts", "lost", "books"):
        assert np.array_equal(getattr(whole, name), getattr(Paths.joined([first, last]), name))
    assert len(np.unique(whole.counts, axis=0)) == 7


def test_sampling_grows_until_its_rule_is_met_and_no_further():
    futures, seen = Forecaster(Simulation(neutral(), 1), horizon=8).futures, []

    def has_30(forecast):
        seen.append(forecast.replicates)
        return forecast.replicates >= 30

    stopped = sample(futures, (), Stream.FORECAST, 100, until=has_30, first=16)
    assert seen == [16, 24, 36]
    whole = sample(futures, (), Stream.FORECAST, 100, until=lambda _: False)
    assert whole.replicates == 100
    assert np.array_equal(stopped.paths.counts, whole.paths.counts[:36])


def test_a_plan_is_confirmed_on_fewer_futures_only_if_its_risk_is_clear_of_the_target():
    def confirmed(death_rate):  # one animal, so the risk is 1 - exp(-death_rate)
        lone = preywatch.load(system({"initial": 1, "death_rate": death_rate}))
        futures = Forecaster(Simulation(lone, 1), horizon=1).futures
        return forecast_with(futures, (), 1000)

    assert confirmed(0).replicates == 200
    assert confirmed(np.log(2)).replicates == 200
    close = confirmed(-np.log(0.95))
    low, high = binomtest(close.losses("prey"), close.replicates).proportion_ci(method="wilson")
    assert close.replicates == 1000 or not low < 0.05 < high
