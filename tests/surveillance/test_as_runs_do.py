"""Forecasts do what runs do: the same actions in the same order, and numbers only where exact."""

from math import exp

import numpy as np
import pytest
from scipy.stats import binom

import preywatch
from surveillance.forecast.agent_futures import AgentFutures
from surveillance.forecast.exactness import ON_NUMBERS, numbers_are_exact
from surveillance.forecast.forecaster import Forecaster
from surveillance.forecast.sampling import sample
from surveillance.forecast.wording import describe_risk
from tests.surveillance.systems import neutral, tolerance
from tests.worlds import MIXED, fox_eats, scenario
from world.engine.seeds import Stream
from world.management.plans import due_by
from world.scenario.keys import key
from world.scenario.tables import Intervention, Species
from world.simulation import Simulation

SMALL = MIXED | {"width": 10, "height": 10}
WEST = {"x": 0, "y": 0, "width": 5, "height": 10}


def hares(hare, *plans, **tables):
    return scenario({"hare": hare}, world=SMALL, intervention=list(plans), **tables)


def do(action, time, **keys):
    return {"action": action, "time": time, "species": "hare", **keys}


def change(time, setting, value):
    return {"action": "set", "time": time, "setting": setting, "value": value}


def forecast(built, horizon, replicates=20):
    built = preywatch.load(built, {"monitor.horizon": horizon})
    return Forecaster.from_start(built, 1, workers=1).forecast(replicates)


def both_kinds(built, horizon, replicates=1):
    simulation = Simulation(built, 1)
    kinds = Forecaster(simulation, horizon=horizon).numbers, AgentFutures(simulation, horizon)
    return [sample(futures, (), Stream.FORECAST, replicates) for futures in kinds]


def random_plans(rng):
    for action in rng.choice(["cull", "cull", "restock", "restock", "cancel"], 4):
        size = [{"count": int(rng.integers(1, 30))}, {"fraction": 0.5}][rng.integers(2)]
        size = {"cull": size, "restock": {"count": int(rng.integers(1, 30))}}.get(action, {})
        every = {"every": int(rng.integers(1, 3))} if size and rng.random() < 0.7 else {}
        yield do(str(action), int(rng.integers(0, 4)), **size, **every)


@pytest.mark.parametrize("seed", range(25))
def test_with_no_chance_in_it_a_future_is_the_run(seed):
    built = hares({"initial": 40}, *random_plans(np.random.default_rng(seed)))
    run = Simulation(built, 1)
    run.run_until(6)
    done = [(event.time, event.intervention.action) for event in run.events]
    assert [(step.time, step.action) for step in due_by(built.intervention, 6, 1)] == done
    for found in both_kinds(built, 6):
        assert found.paths.counts[0, -1, 0] == run.counts["hare"]


def test_two_actions_at_one_moment_lose_the_hares_as_in_every_run():
    release, cull = do("restock", 2, every=1, count=10), do("cull", 1, every=1, count=25)
    for found in both_kinds(hares({"initial": 40}, release, cull), 5):
        assert (found.risk["hare"], found.likely_time["hare"]) == (1, 2)  # 40 − 25 + 10 − 25


def test_a_cull_at_the_very_horizon_is_within_it():
    for found in both_kinds(hares({"initial": 40}, do("cull", 5, fraction=1)), 5):
        assert found.risk["hare"] == 1


def test_actions_within_one_step_of_a_run_are_of_one_moment():
    plans = do("cull", 0.3, fraction=1), do("restock", 0.6, count=5)
    for found in both_kinds(hares({"initial": 40}, *plans, run={"longest_step": 1}), 2):
        assert found.risk["hare"] == 0


def test_a_cull_in_an_area_takes_a_number_that_varies_by_chance():
    built = hares({"initial": 100}, do("cull", 1, fraction=1, area=WEST), monitor={"floor": 47})
    risk = binom.cdf(47, 100, 0.5)
    assert forecast(built, 3, 400).risk["hare"] == pytest.approx(risk, abs=tolerance(risk, 400))


def test_a_greatest_age_that_is_set_later_takes_all_the_old_at_once():
    hare = {"initial": 200, "birth_rate": 0.3, "death_rate": 0.1, "carrying_capacity": 200}
    built = hares(hare, change(4, "species.hare.max_age", 2), monitor={"floor": 80})
    runs = (preywatch.run(built, seed=seed, until=5, on_alert="off") for seed in range(60))
    risk = np.mean([run.counts["hare"].min() <= 80 for run in runs])
    assert risk > 0.7
    assert forecast(built, 5, 60).risk["hare"] == pytest.approx(risk, abs=tolerance(risk, 60, 60))


def test_walking_that_begins_later_saves_hares_that_mixing_would_lose():
    species = {
        "hare": {"initial": 100, "birth_rate": 1, "death_rate": 0.3, "speed": 1},
        "fox": {"initial": 20, "death_rate": 0.5, "speed": 1},
    }
    species["hare"]["carrying_capacity"] = 200
    tables = {"world": SMALL, "predation": [fox_eats("hare", attack_rate=0.03, conversion=0.8)]}
    walk = [change(0.5, "world.mixing", "local")]
    assert forecast(scenario(species, **tables), 10, 40).risk["hare"] > 0.4
    assert forecast(scenario(species, intervention=walk, **tables), 10, 40).risk["hare"] < 0.15


def test_a_new_key_takes_agents_until_it_is_known_to_be_exact(monkeypatch):
    class Drowning(Species):
        drowning: float = key(0.0, "Drowning", "A rule that forecasts know nothing of.")

    monkeypatch.setitem(ON_NUMBERS, Drowning, ON_NUMBERS[Species])
    built = hares({"initial": 40})
    for rate, exact in ((0, True), (0.1, False)):
        with_it = built.replace(species={"hare": Drowning(initial=40, drowning=rate)})
        assert Forecaster(Simulation(with_it, 1), horizon=1).numbers.is_exact(()) == exact
    assert not numbers_are_exact(built, [Intervention(action="cull").replace(action="vaccinate")])


def test_every_key_that_is_listed_exists():
    assert all(keys <= set(table.model_fields) for table, keys in ON_NUMBERS.items())


def test_a_plan_is_tried_on_numbers_only_if_they_are_exact_for_it():
    forecaster = Forecaster(Simulation(neutral(), 1), horizon=8)
    cull = Intervention(action="cull", species="predator", fraction=0.5)
    assert forecaster.futures_for((cull,)).method == "counts"
    in_an_area = Intervention.model_validate(cull.model_dump() | {"area": WEST})
    ageing = Intervention(**change(1, "species.prey.max_age", 2))
    for step in (in_an_area, ageing):
        assert forecaster.futures_for((step,)).method == "agents"


@pytest.mark.parametrize("setting", ["monitor.floor", "species.hare.floor"])
def test_a_floor_counts_from_when_it_is_planned(setting):
    built = hares({"initial": 40, "death_rate": 0.1}, change(2, setting, 25))
    risk = binom.cdf(25, 40, exp(-0.4))
    for found in both_kinds(built, 4, 300):
        assert found.risk["hare"] == pytest.approx(risk, abs=tolerance(risk, 300))
        assert found.loss_times("hare").min() >= 2
        assert "falling to their floor (0 now, later 25)" in describe_risk(found, "hare")


def test_a_floor_that_is_lowered_no_longer_counts():
    plans = change(1, "monitor.floor", 5), do("cull", 2, count=25)
    for found in both_kinds(hares({"initial": 40}, *plans, monitor={"floor": 30}), 4):
        assert found.risk["hare"] == 0


def test_the_screen_knows_of_a_floor_that_is_to_rise():
    hare = {"initial": 1000}
    assert Forecaster(Simulation(hares(hare), 1), horizon=4).screen()
    rising = hares(hare, change(2, "monitor.floor", 995))
    assert not Forecaster(Simulation(rising, 1), horizon=4).screen()


def test_a_few_calm_futures_do_not_clear_a_prey_whose_predator_may_yet_arrive():
    """About one future in ten has a fox, which mostly ends the hares. Six often have none."""
    species = {"hare": {"initial": 500}, "fox": {"immigration": 0.02}}
    built = scenario(
        species, world=MIXED, predation=[fox_eats("hare", attack_rate=0.02, conversion=1)]
    )
    for seed in range(5):
        assert Forecaster(Simulation(built, seed), horizon=5).screen() is None


def test_a_species_is_at_risk_only_from_its_release():
    built = hares({"death_rate": 1}, do("restock", 1, count=3))
    risk = (1 - exp(-2)) ** 3
    for found in both_kinds(built, 3, 300):
        assert found.risk["hare"] == pytest.approx(risk, abs=tolerance(risk, 300))
        assert found.loss_times("hare").min() > 1
    for found in both_kinds(built, 0.5):
        assert found.risk["hare"] == 0
