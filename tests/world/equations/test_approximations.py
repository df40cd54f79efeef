"""The rates that stand in for ages and energy in the equations."""

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad
from scipy.optimize import brentq

from tests.worlds import MIXED, assert_mean, final_counts, fox_eats, ran, scenario
from world.equations import equations
from world.simulation import Simulation
from world.storage.scenario_file import load

LIVES = [
    {"birth_rate": 0.8, "death_rate": 0.1, "maturity_age": 0.25, "max_age": 8},
    {"birth_rate": 0.2, "maturity_age": 1.25},
    {"birth_rate": 1.0, "harvest_rate": 0.1, "maturity_age": 1, "max_age": 2.5},
    {"birth_rate": 0.7, "death_rate": 0.2, "maturity_age": 0.52, "senescence": 0.8},
    {"birth_rate": 0.5, "death_rate": 0.3, "max_age": 2},
]


def euler_lotka(
    birth_rate, death_rate=0, harvest_rate=0, maturity_age=0, max_age=300, senescence=0
):
    def surplus(growth):
        def young(age):
            worn = np.expm1(senescence * age) / senescence if senescence else age
            return birth_rate * np.exp(-(growth + harvest_rate) * age - death_rate * worn)

        return quad(young, maturity_age, 20 if senescence else max_age)[0] - 1

    return brentq(surplus, -0.6, 2)


@pytest.mark.parametrize("life", LIVES)
def test_the_equations_grow_at_the_euler_lotka_rate(life):
    found = equations(scenario({"a": life}))
    assert found.web.growth[0] == approx(euler_lotka(**life), abs=1e-4)
    assert list(found.caveats) == ["age structure"]


@pytest.mark.long
@pytest.mark.parametrize("life", LIVES)
def test_so_do_the_agents_from_the_first_step(life):
    aging = scenario({"a": life | {"initial": 30_000}}, world=MIXED)
    growth = []
    for seed in range(12):
        simulation = Simulation(aging, seed)
        simulation.run_until(4)
        growth.append(np.log(simulation.counts["a"] / 30_000) / 4)
    assert_mean(growth, euler_lotka(**life))


def test_an_aging_predator_holds_the_prey_where_the_equations_say():
    # A fox breeds from age 1 to 4, so it needs a kill rate k with k × ∫ exp(-0.2 a) da = 1.
    needed = 0.2 / (np.exp(-0.2) - np.exp(-0.8))
    fox = {"initial": 0.9, "death_rate": 0.2, "maturity_age": 1, "max_age": 4}
    species = {"rabbit": {"initial": needed, "birth_rate": 2, "crowding": 2}, "fox": fox}
    tables = {
        "world": MIXED | {"scale": 10_000},
        "predation": [fox_eats(attack_rate=1, conversion=1)],
    }
    web = equations(scenario(species, **tables)).web
    assert web.per_capita(np.array([needed, 1]))[1] == approx(0, abs=1e-5)
    counts = final_counts(scenario(species, **tables), 30, 10)
    assert_mean(counts / 10_000, [needed, 2 - 2 * needed])


def test_a_pilot_run_recovers_rates_that_are_known():
    fox = {"initial": 10, "death_rate": 0.84, "starvation_time": 1000}  # so it never starves
    species = {"rabbit": {"initial": 10, "birth_rate": 0.55}, "fox": fox}
    link = fox_eats(attack_rate=0.028, conversion=0.9)
    found = equations(scenario(species, world=MIXED | {"scale": 1000}, predation=[link]))
    measured = found.web.kills[0].rate, found.web.kills[0].young, found.web.death[1]
    assert measured == approx((0.028, 0.9, 0.84), rel=0.01)  # each rests on 300,000 events
    assert list(found.caveats) == ["energy"]


def test_the_pilots_equations_balance_where_wolves_and_sheep_do():
    wolves_and_sheep = load("wolf-sheep-grass")
    web = equations(wolves_and_sheep).web
    simulation = Simulation(wolves_and_sheep, 5)
    simulation.run_until(1000)
    sheep = -web.growth[1] / web.benefit[1, 0]
    wolves = (web.growth[0] - web.harm[0, 0] * sheep) / web.harm[0, 1]
    late = [counts[200:].mean() for counts in simulation.trajectory()[1].values()]
    assert [sheep, wolves] == approx(late, rel=0.1)


def test_grazers_alone_get_the_ceiling_that_the_grass_sets():
    sheep = {"initial": 200, "speed": 1, "initial_energy": 10, "energy_use": 1, "grass_gain": 5}
    tables = {"world": {"width": 50, "height": 50}, "run": {"step": 1}}
    simulation = ran({"sheep": sheep | {"breed_chance": 0.1}}, 600, **tables)
    web = equations(simulation.scenario).web
    late = simulation.trajectory()[1]["sheep"][200:].mean()
    assert web.growth[0] / web.harm[0, 0] == approx(late, rel=0.05)
