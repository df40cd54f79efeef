"""Risk and advice when each future draws its own values."""

from math import exp

import numpy as np
import pytest
from scipy.integrate import quad

import preywatch
from surveillance.advice.wording import describe_plan
from surveillance.forecast.futures import Paths
from tests.worlds import (
    MIXED,
    assert_binomial,
    assert_even,
    assert_mean,
    fox_eats,
    scenario,
    uncertain,
)
from world.engine.seeds import Stream
from world.scenario.tables import Intervention
from world.scenario.uncertainty import drawn, ranges_of

NO_ADVICE = {"target_risk": 1}
SMALL = {"width": 8, "height": 8}
VOLES = {"vole": {"initial": 9, "birth_rate": 1, "death_rate": 0.2, "carrying_capacity": 50}}


def assessed(species, ranges, replicates, horizon=2, workers=1, **tables):
    world = scenario(species, uncertain=uncertain(ranges), **{"monitor": NO_ADVICE} | tables)
    return preywatch.assess(world, horizon=horizon, replicates=replicates, seed=1, workers=workers)


@pytest.mark.long
def test_the_risk_of_a_birth_death_process_is_averaged_over_its_death_rate():
    def kendall(death, birth=0.5, time=4, animals=6):
        fall = exp((death - birth) * time)
        return (death * (fall - 1) / (death * fall - birth)) ** animals

    voles = {"vole": {"initial": 6, "birth_rate": 0.5, "death_rate": 0.1}}
    found = assessed(voles, {"species.vole.death_rate": (0.6, 3)}, 2000, horizon=4, world=MIXED)
    assert found.forecast.method == "counts"
    assert_binomial(2000 * found.risk["vole"], 2000, quad(kendall, 0.6, 3)[0] / 2.4)
    assert "species.vole.death_rate (0.6 to 3)" in found.findings[-1]


def test_agents_draw_their_own_values_even_of_a_key_that_the_file_leaves_out():
    # Founders of a species without births or deaths are of any age, evenly, up to the greatest.
    ranges, run = {"species.vole.max_age": (1, 5)}, {"step": 0.02}
    found = assessed({"vole": {"initial": 1}}, ranges, 400, horizon=1, world=SMALL, run=run)
    assert found.forecast.method == "agents"
    assert_binomial(400 * found.risk["vole"], 400, np.log(5) / 4)


def test_a_seasons_amplitude_can_be_uncertain():
    # Over the half year about its peak, the hazard is 2 × (1/2 + amplitude / π).
    season = {"setting": "species.vole.death_rate", "amplitude": 0, "peak": 0.25}
    voles, ranges = {"vole": {"initial": 10_000, "death_rate": 2}}, {"season.0.amplitude": (0.2, 1)}
    found = assessed(voles, ranges, 200, horizon=0.5, season=[season])
    amplitudes = (-np.log(found.forecast.paths.counts[:, -1, 0] / 10_000) - 1) * np.pi / 2
    assert_mean(amplitudes, 0.6)
    assert np.std(amplitudes) == pytest.approx(0.8 / 12**0.5, rel=0.13)


def test_a_replay_keeps_no_range_that_would_fall_on_another_intervention():
    cull = {"time": 1, "action": "cull", "species": "vole", "count": 1}
    ranges = uncertain({"intervention.0.count": (1, 3), "species.vole.speed": (1, 3)})
    run = preywatch.Simulation(scenario(VOLES, intervention=[cull], uncertain=ranges), 1)
    assert len(run.replay_scenario().uncertain) == 2
    run.restock("vole", 5)
    assert [each.setting for each in run.replay_scenario().uncertain] == ["species.vole.speed"]


def test_the_size_of_a_planned_cull_can_be_uncertain():
    cull = {"time": 1, "action": "cull", "species": "vole", "count": 1}
    ranges = {"intervention.0.count": (7, 10)}
    found = assessed({"vole": {"initial": 10}}, ranges, 400, intervention=[cull])
    assert_even(found.forecast.paths.counts[:, -1, 0], 4)
    assert_binomial(400 * found.risk["vole"], 400, 1 / 4)


def test_some_futures_may_start_with_none():
    found = assessed({"vole": {"initial": 1}}, {"species.vole.initial": (0, 2)}, 400)
    assert_binomial(400 * found.risk["vole"], 400, 1 / 4)
    assert "chance of extinction" in found.findings[0]


@pytest.mark.parametrize("mixing", ["global", "local"])
def test_a_future_keeps_its_values_under_any_plan_in_any_batch_on_any_threads(mixing):
    voles = {"vole": {"initial": 50, "birth_rate": 0.5, "crowding": 0.01}}
    ranges = {"species.vole.initial": (10, 90), "species.vole.sight": (0, 2)}
    one, two = (
        assessed(
            voles, ranges, 4, workers=workers, world=SMALL | {"mixing": mixing}
        )._forecaster.futures
        for workers in (1, 2)
    )
    whole = one.run((), Stream.TRIAL, range(12), 2)
    parts = Paths.joined([two.run((), Stream.TRIAL, r, 2) for r in (range(5), range(5, 12))])
    assert np.array_equal(whole.counts, parts.counts)
    release = Intervention(action="restock", species="vole", count=7)
    helped = one.run((release,), Stream.TRIAL, range(12), 2)
    assert np.array_equal(helped.counts[:, 0], whole.counts[:, 0] + 7)
    assert len(np.unique(whole.counts[:, 0])) > 6


def test_a_cull_of_an_uncertain_number_is_a_share_and_holds_across_the_range():
    species = {"rabbit": {"initial": 3000}, "fox": {"initial": 100}}
    tables = {"predation": [fox_eats(attack_rate=0.03)], "monitor": {"floor": 30}, "world": MIXED}
    found = assessed(species, {"species.fox.initial": (60, 240)}, 200, **tables)
    (cull,) = found.advice.actions
    assert (cull.action, cull.count) == ("cull", None)
    assert found.advice.risk <= 0.05 and not found.advice.lasting  # these rabbits never breed
    # Rabbits fall as exp(-0.06 foxes), and so reach the floor in time if 77 foxes are left.
    assert 231 * (1 - cull.fraction) < 77
    report = found._report(b"").decode()
    assert "60 to 240 foxes" in report and "species.fox.initial (60 to 240)" in report


def test_a_new_level_of_uncertain_hunting_is_not_called_a_cut():
    deer = {"deer": {"initial": 9, "harvest_rate": 0.5}}
    world = scenario(deer, uncertain=uncertain({"species.deer.harvest_rate": (0.1, 0.9)}))
    plan = (Intervention(action="harvest", species="deer", rate=0.25),)
    assert describe_plan(world, plan, 0, [9]).startswith("hunting deer at a rate of 0.25")


def test_whole_numbers_are_drawn_evenly_with_both_ends():
    world = scenario({"vole": {}}, uncertain=uncertain({"species.vole.sight": (1, 3)}))
    sights = [drawn(world, ranges_of(world), [n / 6]).species["vole"].sight for n in range(7)]
    assert sights == [1, 1, 2, 2, 3, 3, 3]


@pytest.mark.parametrize(
    ("ranges", "message"),
    [
        ({"species.vole.death_rate": (0.3, 0.1)}, "uncertain.0: low is above high"),
        ({"species.vole.death_rate": (-1, 0.1)}, "uncertain.0.low: -1 is out of range .* from 0"),
        ({"species.vole.sight": (0, 11)}, "uncertain.0.high: 11 is out of range"),
        ({"species.vole.sight": (0.5, 2)}, "uncertain.0.low: .* whole number"),
        ({"species.vole.deth_rate": (0, 1)}, "Did you mean 'species.vole.death_rate'"),
        ({"species.vole.speed": (1, 2), "species.vole.Speed": (1, 2)}, "given twice"),
        ({"world.mixing": (0, 1)}, "not a number"),
        ({"species.vole.pest": (0, 1)}, "not a number"),
        ({"run.until": (1, 2)}, "no bearing"),
        ({"uncertain.0.low": (1, 2)}, "no bearing"),
        ({"species.vole.crowding": (0, 1)}, "with species.vole.crowding = 1 cannot"),
        (
            {
                "species.vole.birth_rate": (0.5, 2),
                "species.vole.speed": (1, 2),
                "species.vole.death_rate": (0.1, 0.6),
            },
            "with species.vole.birth_rate = 0.5 and species.vole.death_rate = 0.6 cannot",
        ),
        ({"species.vole.initial": (1, 3e7)}, "initial = 30,000,000 cannot .*max_animals"),
        ({"species.vole.birth_rate": (1, 9000)}, "birth_rate = 9,000 cannot .*steps ahead"),
    ],
)
def test_bad_ranges_get_one_clear_message(ranges, message):
    with pytest.raises(preywatch.InputError, match=message):
        assessed(VOLES, ranges, 1, world=MIXED)


def test_a_run_says_that_it_takes_the_written_values(caplog):
    world = scenario(VOLES, uncertain=uncertain({"species.vole.initial": (20, 30)}), world=MIXED)
    assert preywatch.run(world, seed=1, until=0.1).counts["vole"][0] == 9
    assert "written values" in caplog.text
