"""Each textbook term, in the equations, the agents and the futures, against a solution apart."""

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

import preywatch
from surveillance.forecast.count_futures import CountFutures
from tests.webs import slope_by_the_book, written_rates
from tests.worlds import MIXED, assert_books_balance, assert_mean, final_counts, ran, scenario
from world.engine.seeds import Stream

VOLE = {"initial": 1, "birth_rate": 1.2, "death_rate": 0.2, "carrying_capacity": 4, "speed": 100}
OWL = {"initial": 0.5, "death_rate": 0.4, "speed": 100}
LINK = {"predator": "owl", "prey": "vole", "attack_rate": 0.8, "conversion": 0.5}
TERMS = {
    "carrying_capacity": ({}, {}),
    "allee": ({"allee": 0.5}, {}),
    "emigration": ({"emigration": 0.3}, {}),
    "harvest_quota": ({"harvest_quota": 0.1}, {"attack_rate": 0.4}),
    "shape": ({}, {"shape": 2, "handling_time": 0.5}),
    "a shape between": ({}, {"shape": 1.5}),
    "interference": ({}, {"interference": 1.5, "handling_time": 0.2}),
}
UNTIL = 6


def with_term(term, **world):
    vole, link = TERMS[term]
    world = {"scale": 40_000, "width": 64, "height": 64} | world
    tables = {"world": world, "run": {"until": UNTIL}, "predation": [LINK | link]}
    return scenario({"vole": VOLE | vole, "owl": OWL}, **tables)


def by_the_book(model, times):
    def slope(_, state):
        return slope_by_the_book(model, state)

    return solve_ivp(slope, (0, UNTIL), model.start, t_eval=times, rtol=1e-10, atol=1e-12).y.T


def nrmse(animals, model, times):
    true = by_the_book(model, times) * model.world.scale
    return (np.sqrt(((animals - true) ** 2).mean(axis=0)) / true.mean(axis=0)).max()


@pytest.mark.parametrize("term", TERMS)
def test_the_equations_and_their_jacobian(term):
    model = with_term(term)
    assert list(preywatch.solve(model).final.values()) == approx(by_the_book(model, [UNTIL])[0])
    state = np.array([0.7, 1.3])
    columns = [slope_by_the_book(model, state + 1e-20j * step).imag * 1e20 for step in np.eye(2)]
    assert written_rates(model).jacobian(state) == approx(np.transpose(columns), rel=1e-5)


@pytest.mark.long
@pytest.mark.parametrize("mixing", ["global", "local"])
@pytest.mark.parametrize("term", TERMS)
def test_the_agents(term, mixing):
    simulation = preywatch.Simulation(model := with_term(term, mixing=mixing), 1)
    simulation.run_until(UNTIL)
    times, counts = simulation.trajectory()
    assert nrmse(np.column_stack(list(counts.values())), model, times) < 0.02
    assert_books_balance(simulation)


@pytest.mark.parametrize("term", TERMS)
def test_the_futures(term):
    model = with_term(term, scale=1e7)
    futures = CountFutures(model, np.array(model.starting_counts), UNTIL, key=(1,))
    paths = futures.run((), Stream.FORECAST, range(1), UNTIL)
    assert nrmse(paths.counts[0], model, paths.times) < 0.003


def test_a_quota_takes_the_last_animal_and_then_stops():
    run = ran({"cod": {"initial": 150_000, "harvest_quota": 100_000}}, 3, world=MIXED)
    assert (run.counts["cod"], run.books["cod"]["harvest"]) == (0, 150_000)
    assert run.trajectory()[1]["cod"][10] == approx(50_000, abs=4 * 100_000**0.5)
    curve = preywatch.solve(run.scenario, until=3)
    assert curve.counts["cod"] == approx(np.maximum(150_000 - 100_000 * curve.times, 0), abs=1)


def test_emigrants_are_booked_apart_from_deaths():
    run = ran({"vole": {"initial": 1000, "emigration": 1}}, 1)
    assert run.books["vole"]["emigration"] == 1000 - run.counts["vole"]


@pytest.mark.parametrize("side", [10, 100, 1000])
@pytest.mark.parametrize("speed", [0, 10])
def test_room_for_fifty_holds_about_fifty_on_any_grid(side, speed):
    vole = {"initial": 50, "birth_rate": 1, "death_rate": 0.5, "crowding": 0.01, "speed": speed}
    meadow = scenario({"vole": vole}, world={"width": side, "height": side})
    # The stationary distribution of the logistic birth-death chain, given that some are left.
    n = np.arange(1, 200)
    chances = np.cumprod(np.r_[1, n[:-1] / (n[1:] * (0.5 + 0.01 * n[1:]))])
    assert_mean(final_counts(meadow, 30, 200), np.average(n, weights=chances))


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"vole": VOLE | {"crowding": 0.1}}, "crowding and carrying_capacity .* Keep one"),
        ({"vole": VOLE | {"death_rate": 2}}, "carrying_capacity: needs a birth_rate above"),
        ({"vole": {"K": 5}}, "vole.K: unknown key. Here, K is a species' carrying_capacity"),
        ({"vole": {"r": 5}}, "Here, r is a species' birth_rate less its death_rate"),
        ({"vole": {"allee": 5}}, "allee: multiplies birth_rate"),
    ],
)
def test_bad_combinations_are_explained(tables, message):
    with pytest.raises(preywatch.InputError, match=message):
        scenario(tables)


DEER = {"initial": 500, "birth_rate": 1, "death_rate": 0.5, "carrying_capacity": 1000}


def test_with_ages_an_allee_effect_has_the_equilibria_of_euler_and_lotka():
    def surplus(x):
        deaths = 0.5 + 0.0015 * x
        return 2 * x / (x + 100) * np.exp(-0.5 * deaths) - deaths

    late = DEER | {"birth_rate": 2, "allee": 100, "maturity_age": 0.5}
    levels = [
        point.state["deer"] for point in preywatch.analyze(scenario({"deer": late})).equilibria
    ]
    assert levels == approx([0, brentq(surplus, 1, 150), brentq(surplus, 150, 1000)], rel=0.005)


@pytest.mark.parametrize(("death_rate", "level"), [(0.9, 200), (1.5, 0)])
def test_more_deaths_during_a_run_leave_the_crowding_as_it_is(death_rate, level):
    simulation = preywatch.Simulation(scenario({"deer": DEER}), 1)
    simulation.set("species.deer.death_rate", death_rate)
    assert preywatch.solve(simulation.scenario, until=300).final["deer"] == approx(level, abs=0.01)


def test_the_greatest_yield_is_not_called_stable():
    found = preywatch.analyze(scenario({"deer": DEER | {"initial": 900, "harvest_quota": 125}}))
    assert "rest at 500, but the least shock would upset that" in found.verdict


def test_a_quota_that_takes_every_newcomer_has_one_empty_state():
    found = preywatch.analyze(scenario({"deer": DEER | {"immigration": 50, "harvest_quota": 200}}))
    assert [point.state for point in found.equilibria] == [{"deer": 0}]
