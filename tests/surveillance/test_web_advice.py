"""Advice beyond two species, held to an exact simulation of four horizons."""

import re
from functools import cache
from pathlib import Path

import numpy as np
import pytest

import preywatch
from ode_reference.stability.presses import press_effects
from surveillance.advice.table import choices
from surveillance.monitor import Monitor
from tests.gillespie import under_plan
from tests.surveillance.systems import system, tolerance
from tests.webs import written_rates
from world.scenario.tables import Intervention

WEBS = Path(__file__).parents[2] / "benchmarks" / "scenarios"
RUNS = 60  # at a true loss of 10%, one standard error is 0.04


def web(name, changes=None):
    return preywatch.load(WEBS / f"web-{name}.toml", {"monitor.replicates": 100, **(changes or {})})


@cache
def assessed(name):
    return preywatch.assess(web(name), replicates=100, seed=1)


def exact_loss(found, advice, horizons=4):
    span = horizons * found.forecast.horizon
    return under_plan(found.scenario, advice.actions, span, RUNS)[advice.species]


def deeds(advice):
    return {(step.action, step.species) for step in advice.actions}


@pytest.mark.parametrize(
    ("name", "species", "kills", "chain"),
    [
        ("squirrels", "grey", True, "Greys crowd out reds."),
        ("starving-lynx", "rabbit", False, "People hunt the rabbits that feed lynx."),
        ("hunted-cats", "cat", False, "People take the cats that would hold down rats, which eat"),
        ("island-foxes", "eagle", True, "Pigs feed eagles, which eat foxes."),
    ],
)
def test_it_acts_where_the_cause_lies_and_the_cure_lasts(name, species, kills, chain):
    found = assessed(name)
    assert chain in found.findings[0]
    assert deeds(found.advice) == {("harvest", species)}
    assert (found.advice.works, found.advice.lasting) == (True, True)
    assert any(found.advice.removed.values()) == kills
    assert exact_loss(found, found.advice) <= 0.1


def test_a_sustained_harvest_is_counted_for_every_year():
    found = assessed("squirrels")
    rate, start = found.advice.actions[0].rate, found.scenario.species["grey"].initial
    growth = 0.8 - rate - 0.0002 * 150  # of greys, beside about 150 reds
    # The integral of logistic growth over four horizons of 8.
    grey_years = np.log1p(0.002 * start / growth * np.expm1(growth * 32)) / 0.002
    assert found.advice.removed["grey"] == pytest.approx(rate * grey_years, rel=0.15)


def test_a_one_off_against_exclusion_only_buys_time():
    found = assessed("squirrels")
    (delay,) = (other for other in found.alternatives if not other.lasting)
    assert not delay.works
    assert f"buys about {delay.buys:g} time units" in delay.text
    # Half the runs are lost by the usual time to the loss, 11 or so, and the time bought.
    lost_by = [exact_loss(found, delay, (11 + delay.buys + more) / 8) for more in (-4, 4)]
    assert lost_by[0] < 0.5 < lost_by[1]


def test_a_loss_just_past_the_horizon_is_not_called_safe():
    found = preywatch.assess(web("island-foxes"), horizon=2, replicates=100, seed=1)
    assert (found.advice, found.conclusion) == (None, "No control is needed yet.")
    said = float(re.search(r"foxes cannot persist.* about (\d+) ", found.findings[-1])[1])
    lost_by = [under_plan(found.scenario, (), said * share, RUNS)["fox"] for share in (0.8, 1.25)]
    assert lost_by[0] < 0.5 < lost_by[1]


def test_no_doom_is_foretold_where_a_planned_release_averts_it():
    found = preywatch.assess("allee", replicates=20, seed=1)
    assert (len(found.findings), found.conclusion) == (1, "No control is needed.")


def test_a_harvest_is_found_in_the_narrow_gap_between_too_light_and_too_heavy():
    """At a rate of 0.5 the reds are often lost before the greys fall; at 0.74 no grey is left."""
    fierce = web("squirrels", {"competition.red.grey.rate": 0.0026})
    advice = preywatch.assess(fierce, replicates=100, seed=1).advice
    assert deeds(advice) == {("harvest", "grey")} and advice.works
    assert max(under_plan(fierce, advice.actions, 32, 4 * RUNS).values()) <= 0.1


def test_it_says_why_a_rival_is_not_hunted_when_only_wiping_it_out_would_do():
    fiercer = web("squirrels", {"competition.red.grey.rate": 0.005})
    advice = preywatch.assess(fiercer, replicates=100, seed=1).advice
    for rate in (0.6, 0.7, 0.8):
        hunt = [Intervention(time=0, action="harvest", species="grey", rate=rate)]
        assert max(under_plan(fiercer, hunt, 32, RUNS).values()) > 0.1
    assert advice.kind == "release"
    assert "Hunting greys hard enough to help would risk the loss" in advice.text


def stoats_among_foxes():
    """More stoats make the whole web swing, and its troughs deepen for years."""
    species = {
        "mouse": {"initial": 457, "birth_rate": 0.77, "death_rate": 0.335, "crowding": 0.000475},
        "vole": {"initial": 585, "birth_rate": 1.25, "death_rate": 0.37, "crowding": 0.00075},
        "stoat": {"initial": 52, "death_rate": 0.33, "crowding": 0.001},
        "fox": {"initial": 58, "death_rate": 0.72, "crowding": 0.00068},
    }
    links = [
        ("stoat", "mouse", 0.0072, 0.05),
        ("stoat", "vole", 0.0073, 0.194),
        ("fox", "vole", 0.0086, 0.246),
        ("fox", "stoat", 0.0087, 0.162),
    ]
    keys = ("predator", "prey", "attack_rate", "conversion")
    return preywatch.Scenario(
        world={"mixing": "global"},
        monitor={"horizon": 20, "protect": ["stoat"], "replicates": 100},
        species=species,
        predation=[dict(zip(keys, link, strict=True)) for link in links],
    )


def test_a_cure_that_loses_another_species_past_the_horizon_says_so_and_does_not_work():
    scenario = stoats_among_foxes()
    advice = preywatch.assess(scenario, replicates=100, seed=1).advice
    assert advice.lasting and not advice.works and min(advice.survival.values()) > 0.95
    exact = under_plan(scenario, advice.actions, 80, 200)
    for name in ("mouse", "fox"):
        gap = tolerance(exact[name], 100, 200)
        assert 1 - advice.long_survival[name] == pytest.approx(exact[name], abs=gap)
    assert re.search(r"Within 80 time units, mice are lost in \d+% and foxes", advice.text)
    assert "risk of losing the mice later" in choices(scenario, [advice])[0].others


def test_the_text_names_a_pest_that_is_wiped_out_though_it_is_no_predator():
    pests = web("squirrels", {"species.grey.pest": True})
    advice = preywatch.assess(pests, replicates=100, seed=1).advice
    assert under_plan(pests, advice.actions, 8, RUNS)["grey"] == 1
    assert "Greys survive in under 1%" in advice.text


def test_alternatives_differ_and_one_kills_nothing():
    found = assessed("island-foxes")
    options = [found.advice, *found.alternatives]
    assert 3 <= len(options) == len({frozenset(deeds(each)) for each in options}) <= 4
    pigs = next(each for each in options if deeds(each) == {("harvest", "pig")})
    assert pigs.removed["eagle"] == 0 and pigs.change["eagle"] < -0.3
    gentle = next(each for each in options if not any(each.removed.values()))
    (release,) = gentle.actions
    assert gentle.released["fox"] == release.count * 120
    assert f"releasing {release.count} foxes each time unit from now on" == gentle.plan
    assert max(exact_loss(found, pigs), exact_loss(found, gentle)) <= 0.1
    assert found.summary()["alternatives"][0].keys() == found.summary()["advice"].keys()
    assert "Hunt pigs at a rate of" in found._report(b"").decode()


def test_costly_predators_are_spared_and_pests_may_be_wiped_out():
    costs = {"species.pig.pest": True, "species.eagle.removal_cost": 100}
    advice = preywatch.assess(web("island-foxes", costs), replicates=100, seed=1).advice
    assert (advice.plan, advice.works) == ("removing all the pigs now", True)
    assert advice.removed == {"fox": 0, "pig": 900, "eagle": 0}


def test_a_release_past_a_tipping_point_is_a_cure():
    """Births of x / (x + 60) outrun deaths of 0.5 above about 65 animals."""
    dogs = {"initial": 30, "birth_rate": 1, "death_rate": 0.5, "allee": 60, "crowding": 0.0003}
    found = preywatch.assess(system(dogs), horizon=15, replicates=100, seed=1)
    assert (found.advice.kind, found.advice.lasting) == ("release", True)
    assert 30 + found.advice.released["prey"] > 65
    assert not any(step.every and step.until is None for step in found.advice.actions)


@pytest.mark.long
def test_planned_hunting_is_cut_and_planned_culls_are_called_off():
    hunted = preywatch.assess("mesopredator-release", replicates=100, seed=1).advice
    assert [(step.species, step.time) for step in hunted.actions] == [("coyote", 15)]
    assert hunted.actions[0].rate < 0.28 and not any(hunted.removed.values())
    assert hunted.plan.startswith("cutting the planned hunting of coyotes to a rate of")

    run = preywatch.run("cats-rats-seabirds", seed=1)
    assert run.halt.advice.plan == "calling off the planned culls of cats now"


def test_cancelled_culls_stay_cancelled_but_later_ones_replay():
    culls = [{"time": 1, "every": 1, "action": "cull", "species": "prey", "count": 10}]
    simulation = preywatch.Simulation(system({"initial": 100}, intervention=culls), 1)
    simulation.run_until(2)
    simulation.intervene(Intervention(action="cancel", species="prey"))
    simulation.run_until(5)
    simulation.cull("prey", 1)
    assert simulation.counts["prey"] == 79
    replay = preywatch.run(simulation.replay_scenario(6), on_alert="off")
    assert replay.final["prey"] == 79


@pytest.mark.long
def test_on_a_limit_cycle_the_monitor_repeats_small_culls_and_assess_gives_a_cure():
    cycle = preywatch.load(WEBS / "limit-cycle.toml", {"monitor.replicates": 100})
    once = Monitor(preywatch.Simulation(cycle, 0)).step(10**6).advice
    assert (once.kind, once.lasting, once.works) == ("cull", False, False)
    assert 10 < once.buys < 35  # the cycle takes 17 near its centre, and 33 at full swing
    found = preywatch.assess(cycle, horizon=18, replicates=100, seed=1)
    assert (found.advice.kind, found.advice.works) == ("harvest", True)
    assert exact_loss(found, found.advice) <= 0.1


def test_a_press_on_a_stable_web_moves_it_as_its_equilibrium_moves():
    """Pigs settle at d / (c a), so a harvest h of eagles raises their logarithm by h / d."""
    plain = web("island-foxes", {"species.eagle.immigration": 0})
    pigs = 0.3 / (0.07 * 0.006)
    no_foxes = written_rates(plain).among(np.array([False, True, True]))
    effects = press_effects(no_foxes, np.array([pigs, (0.8 - 0.0005 * pigs) / 0.006]), 1e9)
    assert effects[0, 1] == pytest.approx(-1 / 0.3, rel=1e-4)
    assert effects[0, 0] == pytest.approx(0, abs=1e-4)  # hunting the pigs only starves eagles
