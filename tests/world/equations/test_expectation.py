"""The band of chance, and what an intervention carries on."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import preywatch
from tests.worlds import MIXED, scenario
from world.equations.expectation import Expectation
from world.management.interventions import LogEntry
from world.scenario.tables import Intervention
from world.simulation import Simulation

RUNS = 4000


def assert_is_band(expected, law):
    """To four standard errors of a share of the runs."""
    error = 4 * np.sqrt(0.05 * 0.95 / RUNS)
    for share, edge in ((0.05, expected.low), (0.95, expected.high)):
        assert law.ppf(share - error) <= edge[-1, 0] <= law.ppf(share + error)


@pytest.mark.parametrize("count", [6, 1000, 10**7])
def test_the_dying_are_binomial(count):
    start = scenario({"rabbit": {"initial": count, "death_rate": 0.5}})
    expected = Expectation(start, runs=RUNS).at(np.array([2.0]))
    assert_is_band(expected, stats.binom(count, np.exp(-1)))


@pytest.mark.parametrize("count", [3, 1000])
def test_the_breeding_are_negative_binomial(count):
    start = scenario({"rabbit": {"initial": count, "birth_rate": 1}})
    expected = Expectation(start, runs=RUNS).at(np.array([3.0]))
    assert_is_band(expected, stats.nbinom(count, np.exp(-3), loc=count))


def test_newcomers_to_an_empty_world_are_poisson():
    start = scenario({"rabbit": {"immigration": 50, "death_rate": 1}})
    expected = Expectation(start, runs=RUNS).at(np.array([2.0]))
    assert expected.curves[0, 0] == approx(50 * -np.expm1(-2), rel=1e-5)
    assert_is_band(expected, stats.poisson(50 * -np.expm1(-2)))


def test_a_restart_from_the_equations_own_numbers_keeps_their_ages_and_pairs():
    start = preywatch.load("surveillance", {"species.predator.maturity_age": 1})
    times = np.array([2.0, 2.1, 3, 4])
    whole = Expectation(start, runs=0).at(times).curves
    event = LogEntry(2.0, "", tuple(whole[0]), start, None)
    assert Expectation(start, runs=0).through([event], times).curves == approx(whole, rel=0.003)


def test_the_released_have_ages_of_their_own():
    # The founders have all died by time 2, and the ages of those released are spread evenly.
    start = scenario({"rabbit": {"initial": 100, "max_age": 2}}, world=MIXED)
    release = Intervention(action="restock", species="rabbit", count=200)
    event = LogEntry(1.0, "", (250,), start, release)
    curves = Expectation(start, runs=0).through([event], np.array([1, 1.5, 2.5])).curves
    assert curves[:, 0] == approx([50, 25 + 150, 50], rel=0.01)


def test_runs_of_the_model_are_within_chance_and_those_of_another_are_not():
    start = preywatch.load("awash", {"world.scale": 100})

    def verdict(world, seed):
        simulation, expectation = Simulation(world, seed), Expectation(start)
        for time in np.arange(1, 13) / 4:
            simulation.run_until(time)
            usual = expectation.is_usual(time, simulation.ecosystem.counts)
        return usual

    assert sum(verdict(start, seed) for seed in range(12)) >= 11
    assert verdict(preywatch.load(start, {"species.rabbit.harvest_rate": 0.1}), 1) is False


@pytest.mark.long
def test_late_breeders_follow_their_cohorts_at_the_engines_own_step():
    rabbit = {"initial": 60, "birth_rate": 1.2, "death_rate": 0.1, "maturity_age": 1}
    fox = {"initial": 40, "death_rate": 0.4, "maturity_age": 1}
    link = {"predator": "fox", "prey": "rabbit", "attack_rate": 0.01, "conversion": 0.6}
    late = scenario({"rabbit": rabbit, "fox": fox}, world=MIXED | {"scale": 1000}, predation=[link])
    found = preywatch.compare(late, until=20, replicates=6, seed=1, workers=1)
    assert max(found.nrmse_corrected.values()) < 2 * max(found.sampling_noise.values())
