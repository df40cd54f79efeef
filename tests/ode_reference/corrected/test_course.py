"""The corrected equations against theory, and against plainer solutions of their parts."""

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_ivp
from scipy.linalg import expm
from scipy.optimize import brentq

import preywatch
from ode_reference.food_web import FoodWeb
from ode_reference.noise import noise
from tests.worlds import MIXED, fox_eats, scenario
from world.equations import equations
from world.equations.corrected import corrected_course, start_of
from world.scenario.ages import age_structure


@pytest.mark.parametrize("name", ["awash", "limit-cycle", "fox-rabbit-rat", "two-prey", "logistic"])
def test_the_well_mixed_and_ageless_follow_the_classic_equations_and_their_linear_noise(name):
    start, times = preywatch.load(name), np.linspace(0, 8, 9)
    web, count = equations(start).web, len(start.species)

    def slope(_, state):
        x, covariance = state[:count], state[count:].reshape(count, count)
        half = web.jacobian(x) @ covariance
        return np.r_[web.slope(x), (half + half.T + noise(web.events, x)).ravel()]

    true = solve_ivp(slope, (0, 8), [*start.start, *[0] * count**2], t_eval=times, rtol=1e-9).y.T
    course = corrected_course(start, times)
    assert course.numbers == approx(true[:, :count], rel=1e-4)
    covariance = course.covariance.reshape(len(times), -1) * start.world.scale
    assert covariance == approx(true[:, count:], abs=0.02 * true[:, count:].max())


@pytest.mark.parametrize(
    "ages", [{"maturity_age": 1}, {"max_age": 3}, {"maturity_age": 0.5, "senescence": 0.6}]
)
def test_any_ages_settle_to_the_growth_of_euler_and_lotka(ages):
    start = scenario({"rabbit": {"initial": 9, "birth_rate": 1.2, "death_rate": 0.2} | ages})
    age = np.linspace(ages.get("maturity_age", 0), ages.get("max_age", 60), 60_001)
    extra_deaths = ages.get("senescence", 1e-9)
    alive = np.exp(-0.2 * np.expm1(extra_deaths * age) / extra_deaths)
    growth = brentq(lambda r: 1.2 * np.trapezoid(np.exp(-r * age) * alive, age) - 1, 0, 2)
    newborn = start_of(start, ages={"rabbit": np.zeros(9)})
    numbers = corrected_course(start, np.array([0, 20, 25.0]), newborn).numbers[:, 0]
    assert np.log(numbers[2] / numbers[1]) / 5 == approx(growth, rel=2e-3)


def test_late_breeders_follow_their_delay_equation():
    rabbit = {"initial": 60, "birth_rate": 1.2, "death_rate": 0.1, "maturity_age": 1}
    fox = {"initial": 40, "death_rate": 0.4, "maturity_age": 1}
    link = fox_eats(attack_rate=0.01, conversion=0.6)
    start, step = scenario({"rabbit": rabbit, "fox": fox}, world=MIXED, predation=[link]), 0.0005
    founders = [age_structure(kind, name == "fox") for name, kind in start.species.items()]
    younger = np.array([np.interp(np.arange(2001) * step, *ages[:2]) for ages in founders])
    young = np.diff(younger) * [[60], [40]]
    adults = [60, 40] - young.sum(axis=1)
    for turn in range(20_000):
        rabbits, foxes = adults + young.sum(axis=1)
        births, oldest = step * adults * [1.2, 0.006 * rabbits], ~turn % 2000
        adults, young[:, oldest] = adults + young[:, oldest], births
        survival = np.exp(-step * np.array([0.1 + 0.01 * foxes, 0.4]))
        adults, young = adults * survival, young * survival[:, None]
    found = corrected_course(start, np.array([0, 10.0])).numbers[-1]
    assert found == approx(adults + young.sum(axis=1), rel=0.003)


@pytest.mark.parametrize(("speed", "reach"), [(10, 0), (100, 0), (5, 1), (10, 2)])
def test_a_rare_hunter_kills_as_the_master_equation_of_one_pair_says(speed, reach):
    side, hazard = 16, 8

    def block(reach):
        along = sum(np.roll(np.eye(side), by, axis=0) for by in range(-reach, reach + 1))
        return np.kron(along, along)

    stays = np.eye(side**2)
    walk = speed * ((block(1) - stays) / 8 - stays)
    near = block(reach)[0] / (2 * reach + 1) ** 2
    offsets = expm(walk - hazard * np.diag(near)).sum(axis=1)
    start = scenario(
        {"rabbit": {"initial": 1e6, "speed": speed}, "fox": {"initial": 1e-3, "speed": 0}},
        world={"width": side, "height": side},
        predation=[fox_eats(attack_rate=hazard / side**2, reach=reach)],
    )
    realised = corrected_course(start, np.array([0, 1.0])).realised[-1, 0]
    assert realised == approx(near @ offsets / offsets.mean(), rel=0.01)


def test_the_realised_events_have_the_slope_of_the_curves():
    course = corrected_course(preywatch.load("surveillance"), np.array([0, 2.9, 3, 3.1]))
    slope = FoodWeb(("prey", "predator"), course.events_at(2)).slope(course.numbers[2])
    assert slope == approx((course.numbers[3] - course.numbers[1]) / 0.2, rel=0.02)
