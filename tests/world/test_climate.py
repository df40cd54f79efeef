"""Seasons, weather, catastrophes and repeated interventions."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_ivp
from scipy.stats import norm

import preywatch
from surveillance.forecast.count_futures import CountFutures
from tests.webs import slope_by_the_book
from tests.worlds import (
    MIXED,
    assert_binomial,
    assert_books_balance,
    assert_mean,
    assert_near,
    fingerprint,
    fox_eats,
    scenario,
)
from ui.model.trace import Trace
from world.engine.seeds import Stream
from world.scenario.lookup import find_setting, replaced
from world.simulation import Simulation

RABBIT = {
    "initial": 1, "birth_rate": 1.2, "death_rate": 0.2, "crowding": 0.25, "allee": 0.1,
    "immigration": 0.2, "harvest_quota": 0.1,
}  # fmt: skip
BIRTHS = "species.rabbit.birth_rate"
STORMS = {
    "weather": [{"setting": [BIRTHS, "predation.attack_rate"], "sd": 0.4, "persistence": 0.5}],
    "catastrophe": [{"species": "rabbit", "rate": 0.7, "survival": 0.6}],
    "season": [{"setting": "species.fox.death_rate", "amplitude": 0.8}],
}
NO_ADVICE = {"target_risk": 0.5}  # above the risks here


def pair(scale=40_000, mixing="global", **tables):
    link = fox_eats(attack_rate=0.8, conversion=0.5, handling_time=0.3, interference=0.3)
    species = {"rabbit": RABBIT, "fox": {"initial": 0.5, "death_rate": 0.4}}
    world = {"scale": scale, "mixing": mixing, "width": 30, "height": 30}
    return scenario(species, world=world, run={"until": 5}, predation=[link], **tables)


def gap(counts, true):
    return (np.sqrt(((counts - true) ** 2).mean(axis=0)) / true.mean(axis=0)).max()


def columns(by_species):
    return np.column_stack(list(by_species.values()))


def futures(model, replicates, span, **options):
    found = CountFutures(model, np.array(model.starting_counts), span, key=(1,), **options)
    return found.run((), Stream.FORECAST, range(replicates), span)


@pytest.mark.parametrize(
    "key",
    [
        *(f"species.rabbit.{name}" for name in RABBIT if name != "initial"),
        *(
            f"predation.{name}"
            for name in ("attack_rate", "conversion", "handling_time", "interference")
        ),
    ],
)
def test_a_season_on_any_rate(key):
    model = pair(season=[{"setting": key, "amplitude": 1, "period": 2, "peak": 0.3}])
    setting = find_setting(model, key)

    def by_the_book(times):
        def slope(time, state):
            value = setting.value * (1 + math.cos(math.pi * (time - 0.3)))
            return slope_by_the_book(replaced(model, setting.path, value), state)

        return solve_ivp(slope, (0, 5), model.start, t_eval=times, rtol=1e-8).y.T

    run = preywatch.run(model, seed=1, on_alert="off")
    true = by_the_book(run.times)
    assert gap(columns(run.reference()) / 40_000, true) < 1e-4
    assert gap(columns(run.counts) / 40_000, true) < 0.02
    paths = futures(preywatch.load(model, {"world.scale": 1e7}), 1, 5)
    assert gap(paths.counts[0] / 1e7, by_the_book(paths.times)) < 0.005


def test_a_season_on_the_carrying_capacity_divides_the_crowding():
    vole = {"initial": 1, "birth_rate": 20, "carrying_capacity": 1}
    season = {"setting": "species.vole.carrying_capacity", "amplitude": 0.5, "period": 20}
    final = preywatch.solve(scenario({"vole": vole}, season=[season]), until=10).final["vole"]
    assert final == approx(0.5, rel=2e-3)


@pytest.mark.parametrize("mixing", ["global", "local"])
def test_the_equations_meet_the_same_weather_and_catastrophes(mixing):
    model = pair(mixing=mixing, **STORMS)
    runs = [preywatch.run(model, seed=seed, on_alert="off") for seed in (1, 2)]
    for run in runs:
        assert run.catastrophes and run.books["fox"]["catastrophe"] == 0
        assert gap(columns(run.counts), columns(run.reference())) < 0.02
    assert gap(*(columns(run.counts) for run in runs)) > 0.1


def test_so_do_the_replicates_of_a_comparison():
    assert max(preywatch.compare(pair(**STORMS), replicates=2, seed=1).nrmse.values()) < 0.02


def test_the_weather_is_normal_with_its_persistence():
    weather = {"setting": "species.a.birth_rate", "sd": 1, "every": 0.5, "persistence": 0.6}
    climate = Simulation(scenario({"a": {"birth_rate": 0.01}}, weather=[weather]), 1).climate
    z = np.array([spell.z[0] for spell in climate.spells(until=5000)])
    assert len(z) == 10_000
    assert_near(
        [z.mean(), z.var(), z[1:] @ z[:-1] / (z @ z)], [0, 1, 0.6], np.array([0.02, 0.021, 0.008])
    )


@pytest.mark.long
@pytest.mark.parametrize("caveat", [{}, {"max_age": 1e6}], ids=["counts", "agents"])
def test_forecasts_do_not_know_the_weather_to_come(caveat):
    """In one spell the herd falls to the floor if exp(-d exp(sd z - sd² / 2)) is below a half."""
    weather = {"setting": "species.deer.death_rate", "sd": 1}
    deer = {"initial": 2000, "death_rate": 0.5, "floor": 1000} | caveat
    herd = scenario({"deer": deer}, world=MIXED, weather=[weather], monitor=NO_ADVICE)
    found = preywatch.assess(herd, horizon=1, replicates=1000, seed=1).forecast
    assert found.method == ("agents" if caveat else "counts")
    assert_binomial(1000 * found.risk["deer"], 1000, norm.sf(math.log(2 * math.log(2)) + 0.5))


@pytest.mark.long
def test_but_they_know_the_present_spell():
    weather = {"setting": "species.deer.death_rate", "sd": 1, "every": 2}
    simulation = Simulation(
        scenario({"deer": {"initial": 1e5, "death_rate": 0.3}}, weather=[weather]), 3
    )
    simulation.run_until(1)
    survival = simulation.counts["deer"] / 1e5
    paths = futures(
        simulation.scenario, 20, 1, time=1, forcings=simulation.ecosystem.state.forcings
    )
    assert paths.counts[:, -1, 0] / 1e5 == approx(survival, abs=0.01)


@pytest.mark.long
@pytest.mark.parametrize("caveat", [{}, {"max_age": 1e6}], ids=["counts", "agents"])
def test_catastrophes_come_as_a_poisson_stream(caveat):
    """It takes two that each spare half to bring 1,000 under 400."""
    herd = scenario(
        {"deer": {"initial": 1000, "floor": 400} | caveat, "elk": {"initial": 10}},
        catastrophe=[{"species": ["deer"], "rate": 0.1, "survival": 0.5}],
        monitor=NO_ADVICE,
    )
    found = preywatch.assess(herd, horizon=10, replicates=1000, seed=1).forecast
    assert_binomial(1000 * found.risk["deer"], 1000, 1 - 2 / math.e)
    assert (found.cause["deer"], found.risk["elk"]) == ("catastrophe", 0)
    assert_mean(found.paths.counts[:, -1, 0], 1000 * math.exp(-0.5))


def test_a_stormy_run_is_the_same_resumed_copied_or_on_threads(tmp_path):
    model = pair(100_000, **STORMS)
    whole, first = Simulation(model, 1, threads=2), Simulation(model, 1)
    first.run_until(1.5)
    first.save(tmp_path / "run")
    others = [Simulation.load(tmp_path / "run"), first.copy(), first]
    for simulation in (whole, *others):
        simulation.run_until(3)
        assert fingerprint(simulation) == fingerprint(whole)
    assert_books_balance(whole)


def test_an_intervention_repeats_until_its_end(tmp_path):
    cull = {"action": "cull", "species": "deer", "count": 10, "time": 0.5, "every": 1.5, "until": 5}
    herd = scenario({"deer": {"initial": 45}}, run={"until": 9}, intervention=[cull])
    simulation = Simulation(herd, 1)
    simulation.run_until(2.5)
    simulation.save(tmp_path / "run")
    result = preywatch.run(Simulation.load(tmp_path / "run"), on_alert="off")
    assert [(event.time, *event.counts) for event in result.events] == [
        (0.5, 35),
        (2, 25),
        (3.5, 15),
        (5, 5),
    ]
    assert preywatch.run(result.scenario, on_alert="off").final == {"deer": 5}
    assert preywatch.assess(herd, horizon=9).risk == {"deer": 0}
    endless = preywatch.load(herd, {"intervention.0.until": None})
    assert preywatch.assess(endless, horizon=9).forecast.likely_time == {"deer": 6.5}


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"season": [{"setting": BIRTHS, "amplitude": 1.2}]}, "amplitude: .* rate negative"),
        ({"season": [{"setting": "world.width", "amplitude": 1}]}, "world.width is not a rate"),
        ({"weather": [{"setting": "species.rabit.birth_rate", "sd": 1}]}, "setting: .*Did you"),
        ({"weather": [{"setting": 3, "sd": 1}]}, r"weather.0.setting: 3 will not do"),
        ({"weather": [{"setting": "species.fox.carrying_capacity", "sd": 1}]}, "Set that too"),
        ({"catastrophe": [{"species": "hare", "rate": 1, "survival": 1}]}, "no species 'hare'"),
        ({"uncertain": [{"setting": BIRTHS, "low": 2, "high": 1}]}, "low is above high"),
        ({"intervention": [{"action": "cull", "species": "fox", "count": 1, "until": 3}]},
         "Give every"),
    ],
)  # fmt: skip
def test_bad_tables_are_explained(tables, message):
    with pytest.raises(preywatch.InputError, match=message):
        pair(**tables)


@pytest.mark.long
@pytest.mark.parametrize("link", [{}, {"predation.shape": 2}])
def test_the_band_holds_nine_runs_in_ten_in_the_same_weather(link):
    model = preywatch.load(pair(1000, **STORMS), link)
    found = preywatch.compare(model, replicates=150, seed=1, workers=1)
    assert list(found.within_band.values()) == approx([0.9, 0.9], abs=0.05)


@pytest.mark.long
def test_the_corrected_equations_follow_walking_and_ageing_through_storms():
    changes = {"species.rabbit.maturity_age": 0.5, "world.width": 120, "world.height": 120}
    changes |= {"species.rabbit.speed": 20, "species.fox.speed": 20}
    model = preywatch.load(pair(10_000, "local", **STORMS), changes)
    found = preywatch.compare(model, replicates=8, seed=1, workers=1)
    assert max(found.nrmse_corrected.values()) < 0.02 < max(found.nrmse.values())


def test_the_windows_curve_meets_the_weather_too():
    simulation = Simulation(pair(**STORMS), 1)
    trace = Trace(simulation, 5)
    for _ in range(simulation.steps_to(4)):
        simulation.step()
        trace.note()
    curves = trace.curves()
    assert gap(curves.agents, curves.equations) < 0.02
    assert gap(curves.chance.curves, curves.equations) < 0.005
