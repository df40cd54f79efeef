import numpy as np
import pytest
from numpy.testing import assert_allclose
from pytest import approx
from scipy.optimize import fsolve

import preywatch
from ode_reference.solving.integrate import integrate
from ode_reference.solving.phase_plane import nullclines
from ode_reference.stability.conserved import conserved_quantity
from ode_reference.stability.equilibria import classify, equilibria
from tests.webs import (
    preset_web,
    random_scenario,
    scenario_of,
    slope_by_the_book,
    written_rates,
)


@pytest.mark.parametrize(
    ("eigenvalues", "kind"),
    [
        ((1j, -1j), "centre"),
        ((1j, -1j, -1), "centre"),
        ((1, -1), "saddle"),
        ((1 + 1j, 1 - 1j, -1), "saddle"),
        ((-1, -2), "stable node"),
        ((-1 + 1j, -1 - 1j), "stable spiral"),
        ((1, 2), "unstable node"),
        ((1 + 1j, 1 - 1j), "unstable spiral"),
        ((0, -1), "degenerate"),
        ((1, 1j, -1j), "degenerate"),
    ],
)
def test_kinds(eigenvalues, kind):
    assert classify(np.array(eigenvalues, dtype=complex)) == kind


@pytest.mark.parametrize("seed", range(3))
def test_the_jacobian_matches_differences(seed):
    scenario = random_scenario(6, seed, handling=1, immigration=0.2)
    state = np.array(scenario.start)
    columns = [
        (slope_by_the_book(scenario, state + nudge) - slope_by_the_book(scenario, state - nudge))
        / 2e-5
        for nudge in 1e-5 * np.eye(6)
    ]
    assert_allclose(written_rates(scenario).jacobian(state), np.transpose(columns), atol=1e-8)


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize(("handling", "immigration"), [(0, 0), (1, 0), (0, 0.3), (1, 0.3)])
def test_all_are_equilibria_and_another_root_finder_finds_no_more(handling, immigration):
    scenario = random_scenario(4, 5, handling=handling, immigration=immigration)
    found = np.array([point.state for point in equilibria(written_rates(scenario))])
    assert max(np.abs(slope_by_the_book(scenario, state)).max() for state in found) < 1e-9
    checked = 0
    for guess in np.exp(np.random.default_rng(1).uniform(-2, 5, (150, 4))):
        root = fsolve(lambda x: slope_by_the_book(scenario, x), guess, xtol=1e-12)
        if np.abs(slope_by_the_book(scenario, root)).max() < 1e-10 and root.min() > -1e-9:
            checked += 1
            assert np.abs(found - root).max(axis=1).min() < 1e-6
    assert checked > 20


def test_one_set_of_species_may_have_several_equilibria():
    # The predators stay at 30 by immigration, so the prey have (1 - x/100)(1 + x/10) = 1.5.
    species = {
        "prey": {"birth_rate": 1, "crowding": 0.01},
        "predator": {"immigration": 30, "death_rate": 1},
    }
    points = preywatch.analyze(scenario_of(species, [("predator", "prey", 0.05, 0, 2)])).equilibria
    assert [point.state["prey"] for point in points] == approx([0, 45 - 1525**0.5, 45 + 1525**0.5])
    assert [point.kind for point in points] == ["stable node", "saddle", "stable node"]


@pytest.mark.long
def test_sixteen_species():
    # Eight separate pairs, each with three feasible states: empty, prey alone, and both.
    species, links = {}, []
    for i in range(8):
        species[f"prey{i}"] = {"initial": 1, "birth_rate": 3, "crowding": 1}
        species[f"predator{i}"] = {"initial": 1, "death_rate": 2}
        links.append((f"predator{i}", f"prey{i}", 2, 3))
    analysis = preywatch.analyze(scenario_of(species, links))
    assert len(analysis.equilibria) == 3**8
    (stable,) = (point for point in analysis.equilibria if point.kind == "stable spiral")
    assert list(stable.state.values()) == approx([1 / 3, 4 / 3] * 8)
    assert list(analysis.r0_by_predator.values()) == approx([9] * 8)
    assert analysis.r0 is None


@pytest.mark.parametrize("harvest", [0, 10, 15.9, 16.1, 30])
def test_coexistence_is_feasible_and_stable_exactly_when_r0_is_above_1(harvest):
    analysis = preywatch.analyze(
        preywatch.load("stable-focus", {"species.predator.harvest_rate": harvest})
    )
    r0, interior = 6 * 3 / (2 + harvest), analysis.equilibria[-1]
    assert analysis.r0 == approx(r0)
    assert interior.feasible == interior.kind.startswith("stable") == (r0 > 1)


def test_at_the_threshold_the_two_equilibria_are_one():
    analysis = preywatch.analyze(
        preywatch.load("stable-focus", {"species.predator.death_rate": 18})
    )
    assert [point.kind for point in analysis.equilibria] == ["saddle", "degenerate"]
    assert analysis.verdict.startswith("The predators will die out.")


def test_r0_counts_handling_time_and_ignores_immigrants():
    expected = 0.5 * 0.05 * 100 / (1 + 0.5 * 0.05 * 100) / 0.35
    scenario = preywatch.load("limit-cycle", {"species.owl.immigration": 1})
    assert preywatch.analyze(scenario).r0 == approx(expected)


def test_a_chain_of_four_conserves_a_quantity_and_damped_webs_do_not():
    species = {"a": {"birth_rate": 1}} | {name: {"death_rate": 0.3} for name in "bcd"}
    links = [("b", "a", 0.5, 0.8), ("c", "b", 0.4, 0.5), ("d", "c", 0.3, 0.9)]
    web = written_rates(scenario_of(species, links))
    values = conserved_quantity(web).at(integrate(web, (1, 1, 1, 1), np.linspace(0, 30, 100)))
    assert np.ptp(values) < 1e-8
    for name in ("logistic", "limit-cycle", "exponential"):
        assert conserved_quantity(preset_web(name)) is None


def test_nullclines_of_the_limit_cycle():
    lines = nullclines(preset_web("limit-cycle"), (0, 1), (90, 50), np.zeros(2))
    (hump,), (upright,) = lines[0], lines[1]
    voles, owls = hump.T
    assert_allclose(owls, (1 - voles / 100) * (1 + 0.025 * voles) / 0.05, atol=0.01)
    assert_allclose(upright[:, 0], 0.35 / 0.05 / (0.5 - 0.35 * 0.5), atol=0.01)
