"""Allee effects, quotas, type III and interference: equilibria and tipping points by algebra."""

import json

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_ivp

import preywatch
from preywatch.commands.sweep.stability import Axis, StabilityMap
from surveillance.forecast.forecaster import horizon_of
from tests.webs import scenario_of

VOLE = {"initial": 50, "birth_rate": 1, "death_rate": 0.2, "carrying_capacity": 100}
OWL = {"initial": 5, "death_rate": 0.5}
HUNT = {"predator": "owl", "prey": "vole", "attack_rate": 0.02, "conversion": 0.5}


def voles(**rates):
    return scenario_of({"vole": VOLE | rates})


def pair(vole=None, owl=None, **hunt):
    species = {"vole": VOLE | (vole or {}), "owl": OWL | (owl or {})}
    return scenario_of(species, predation=[HUNT | hunt])


def allee_levels(allee):
    return sorted(np.roots([0.008, 0.008 * allee - 0.8, 0.2 * allee]))


def levels(found, name):
    return [point.state[name] for point in found.equilibria if point.feasible]


def test_an_allee_threshold_is_the_tipping_point():
    threshold, plenty = allee_levels(20)
    found = preywatch.analyze(voles(allee=20))
    (tip,) = found.summary()["tipping_points"]
    assert (tip["kind"], tip["level"]) == ("Allee threshold", approx(threshold))
    assert (tip["below"]["state"], tip["above"]["state"]) == ({"vole": 0}, approx({"vole": plenty}))
    assert "Below the tipping point of 7 they would be lost. That is an Allee" in found.verdict


def test_the_budworm_has_three_states():
    growth, room, half, most = 1.52, 160, 10, 43.2
    three = sorted(np.roots([1 / room, -1, half**2 / room + most / growth, -(half**2)]))
    found = preywatch.analyze("predator-pit")
    assert levels(found, "budworm") == approx([0, *three], rel=1e-3)
    (tip,) = found.tipping_points
    assert (tip["kind"], tip["level"]) == ("predator pit", approx(three[1], rel=1e-3))


def test_predators_raise_the_level_at_which_an_allee_effect_tips_their_prey():
    def slope(time, x):
        vole, owl = x
        growth = vole / (vole + 10) - 0.2 - 0.008 * vole - 0.02 * owl
        return [vole * growth, owl * (0.01 * vole - 0.5)]

    threshold, plenty = allee_levels(10)
    found = preywatch.analyze(pair({"allee": 10}))
    (tip,) = found.tipping_points
    assert (tip["species"], tip["state"]) == ("vole", approx({"vole": threshold, "owl": 0}))
    assert found.r0 == approx(0.01 * plenty / 0.5)
    owls = (50 / 60 - 0.6) / 0.02
    fewer, more = (
        solve_ivp(slope, (0, 150), [share * tip["shock"], owls], rtol=1e-8).y[0, -1]
        for share in (0.99, 1.01)
    )
    assert fewer < 1e-3 and more == approx(50, rel=0.01) and tip["shock"] > 1.2 * threshold


def test_immigrant_predators_keep_a_pit():
    hunt = {"shape": 2, "attack_rate": 0.04, "handling_time": 0.6, "conversion": 0.02}
    # Owls are 5 / (0.5 − 0.02 f), and voles balance where 0.8 − 0.008 x = owls f / x.
    three = sorted(np.roots(np.polysub(np.polymul([-0.008, 0.8], [0.0112, 0, 0.5]), [0.2, 0])))
    (tip,) = preywatch.analyze(pair(owl={"immigration": 5}, **hunt)).tipping_points
    sizes = [each["state"]["vole"] for each in (tip["below"], tip, tip["above"])]
    assert (tip["kind"], sizes) == ("predator pit", approx(three))


def test_a_bystander_does_not_double_a_tipping_point():
    found = preywatch.analyze(scenario_of({"vole": VOLE | {"allee": 20}, "hare": VOLE}))
    assert [tip["level"] for tip in found.tipping_points] == approx(allee_levels(20)[:1])


@pytest.mark.parametrize("name", ["awash", "limit-cycle", "two-prey", "hunters", "web"])
def test_a_web_with_one_long_run_has_no_tipping_point(name):
    assert preywatch.analyze(name).tipping_points == []


@pytest.mark.parametrize("immigration", [0, 2])
def test_a_quota_has_two_levels_and_empties_in_a_finite_time(immigration):
    found = preywatch.analyze(voles(harvest_quota=10, immigration=immigration))
    two = sorted(np.roots([-0.008, 0.8, immigration - 10]))
    assert levels(found, "vole") == approx([0, *two], rel=1e-6)
    assert [tip["kind"] for tip in found.tipping_points] == ["quota threshold"]
    empty = json.loads(json.dumps(found.summary(), allow_nan=False))["equilibria"][0]
    assert (empty["kind"], empty["eigenvalues"]) == ("stable node", [[None, 0]])


def test_a_quota_on_predators_keeps_a_few_from_settling():
    found = preywatch.analyze(pair(owl={"harvest_quota": 0.5}))
    (tip,) = found.tipping_points
    fewest = min(np.roots([0.025, -0.5, 0.5]))  # with voles at 100 − 2.5 owls
    assert (found.r0, tip["species"], tip["level"]) == (0, "owl", approx(fewest, rel=1e-6))


def test_interference_and_emigration_move_coexistence_and_r0():
    found = preywatch.analyze(pair(owl={"emigration": 0.1}, interference=0.05))
    vole, owl = found.equilibria[-1].state.values()
    attack = 0.02 / (1 + 0.05 * owl)
    assert (0.8 - 0.008 * vole, 0.5 * attack * vole) == approx((attack * owl, 0.6))
    assert found.r0 == approx(0.01 * 100 / 0.6)


def test_r0_with_type_iii():
    found = preywatch.analyze(pair(shape=2, attack_rate=0.001, handling_time=0.3))
    assert found.r0 == approx(0.5 * 10 / (1 + 0.3 * 10) / 0.5)


@pytest.mark.long
def test_the_linear_method_holds_near_coexistence_with_every_key():
    rates = {"allee": 5, "harvest_quota": 1, "emigration": 0.05}
    hunt = {"shape": 1.5, "attack_rate": 0.006, "handling_time": 0.2, "interference": 0.02}
    vole, owl = preywatch.analyze(pair(rates, **hunt)).equilibria[-1].state.values()
    near = pair(rates | {"initial": 1.001 * vole}, {"initial": owl}, **hunt)
    errors = preywatch.solve(near, method="linear", until=20).summary()["max_error"]
    assert max(errors.values()) < 1e-5 * vole


def test_the_eigen_method_ignores_an_allee_effect_as_it_does_crowding():
    with_it, without = (
        preywatch.solve(pair({"allee": a}), method="eigen", until=1) for a in (9, 0)
    )
    assert with_it.final == approx(without.final)


def test_a_sweep_finds_the_greatest_quota_and_the_number_of_fixed_predators_that_prey_bear():
    fixed = pair(owl={"death_rate": 0}, conversion=0)
    for scenario, key, most in (
        (voles(), "species.vole.harvest_quota", 0.8 * 100 / 4),
        (fixed, "species.owl.initial", 0.8 / 0.02),
    ):
        axis = Axis.of(key, [1.0, 50.0])
        (edge,) = StabilityMap(scenario, [axis], {}).points()
        assert (axis.at(edge.place[0]), edge.above) == (approx(most, rel=1e-3), "absent")


def test_the_horizon_holds_a_fall_to_nothing():
    assert 50 < horizon_of(scenario_of({"deer": {"initial": 100, "harvest_quota": 2}})) < 100
    for doomed in (voles(harvest_quota=21), voles(allee=20, initial=5)):
        assert preywatch.solve(doomed, until=horizon_of(doomed)).final["vole"] < 0.005


def test_the_verdict_says_that_it_leaves_out_chance():
    assert preywatch.analyze("bad-winters").verdict.endswith("leaves out weather and catastrophes.")
    assert preywatch.solve("bad-winters").caveats.keys() == {"weather", "catastrophes"}
