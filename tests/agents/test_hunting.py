import numpy as np
import pytest
from scipy.optimize import brentq

from agents.arrays import MEET, STALK
from tests.worlds import (
    MIXED,
    assert_binomial,
    assert_books_balance,
    assert_even,
    assert_mean,
    assert_near,
    assert_same_mean,
    fox_eats,
    ran,
    release,
    scenario,
)
from world.simulation import Simulation

ONE_CELL = {"width": 1, "height": 1}
WAYS = {  # each mixes well, by another route through the engine
    "meet": (MIXED, {}, {}),
    "stalk a rooted prey": (MIXED, {"speed": 0}, {}),
    "stalk on foot": ({}, {"speed": 2000}, {}),
    "stalk with a reach": ({}, {"speed": 2000}, {"reach": 2}),
}


def hunted(way, until=1, **link):
    """20,000 rabbits and 2,000 foxes, with an attack rate that gives each rabbit a hazard of 1."""
    world, rabbit, reach = WAYS[way]
    return ran(
        {"rabbit": {"initial": 20} | rabbit, "fox": {"initial": 2, "speed": 2000}},
        until,
        world=world | {"scale": 1000, "width": 200, "height": 150},
        predation=[fox_eats(attack_rate=0.5, **reach, **link)],
    )


@pytest.mark.parametrize("way", WAYS)
def test_kills_follow_the_attack_rate(way):
    simulation = hunted(way)
    assert_binomial(simulation.counts["rabbit"], 20_000, np.exp(-1))
    assert simulation.animals("fox").kills.sum() == simulation.books["rabbit"]["predation"]


@pytest.mark.parametrize("way", WAYS)
def test_handling_time_gives_rogers_random_predator_equation(way):
    left = brentq(lambda x: np.log(x / 20) + 0.5 * (2 - 0.1 * (20 - x)), 1, 20)
    assert_binomial(hunted(way, handling_time=0.1).counts["rabbit"], 20_000, left / 20)


def test_time_spent_on_one_prey_spares_the_other():
    species = {"rabbit": {"initial": 2}, "rat": {"initial": 1000}, "fox": {"initial": 0.01}}
    links = [fox_eats(attack_rate=100), fox_eats("rat", attack_rate=0.01, handling_time=0.3)]
    simulation = ran(species, 1, world=MIXED | {"scale": 1000}, predation=links)
    assert_binomial(simulation.counts["rabbit"], 2000, np.exp(-1 / (1 + 0.3 * 0.01 * 1000)))


@pytest.mark.parametrize("conversion", [0.3, 1, 2.5])
def test_kills_become_young(conversion):
    simulation = hunted("meet", 0.2, conversion=conversion)
    kills, whole = simulation.books["rabbit"]["predation"], int(conversion)
    assert_binomial(simulation.books["fox"]["birth"] - whole * kills, kills, conversion - whole)


def test_young_predators_kill_but_have_no_young():
    species = {"rabbit": {"initial": 1000}, "fox": {"immigration": 100, "maturity_age": 2}}
    link = fox_eats(attack_rate=0.01, conversion=1)
    books = ran(species, 1.5, world=MIXED, predation=[link]).books
    assert books["rabbit"]["predation"] > 100
    assert books["fox"]["birth"] == 0


@pytest.mark.long
@pytest.mark.parametrize("refuge", [[], [{"x": 0, "y": 0, "width": 2, "height": 6}]])
def test_meeting_has_the_odds_of_stalking_after_a_scattering(refuge):
    start = scenario(
        {"rabbit": {"initial": 60}, "fox": {"initial": 12}},
        world=MIXED | {"width": 6, "height": 6},
        run={"step": 0.05},
        predation=[fox_eats(attack_rate=0.1, handling_time=0.05, conversion=0.3)],
        refuge=refuge,
    )
    first = Simulation(start, 1)
    assert first.ecosystem.state.community["tactic"][1, 0] == MEET

    def outcome(tactic, seed):
        twin = first.copy()
        twin.ecosystem.state.community["tactic"][1, 0] = tactic
        twin.ecosystem.make_room()  # stalkers need a cell_index
        twin.ecosystem.reseed(np.random.SeedSequence([tactic, seed]))
        twin.run_until(1)
        return *twin.counts.values(), twin.animals("fox").kills.max()

    met, stalked = (np.array([outcome(way, n) for n in range(800)]) for way in (MEET, STALK))
    assert_same_mean(met, stalked)
    assert_same_mean((met - met.mean(axis=0)) ** 2, (stalked - stalked.mean(axis=0)) ** 2)


@pytest.mark.long
@pytest.mark.parametrize("link", [{"attack_rate": 10}, {"always_catches": True}])
@pytest.mark.parametrize("mixing", ["local", "global"])
@pytest.mark.parametrize("rival", ["fox", "owl"])
def test_two_predators_and_one_prey_make_one_meal_for_either(link, mixing, rival):
    species = {"rabbit": {"initial": 1}, "fox": {"initial": 1}, "owl": {}}
    species[rival] = {"initial": 1 + (rival == "fox")}
    links = [fox_eats(**link), fox_eats(**link) | {"predator": "owl"}]
    world, run = ONE_CELL | {"mixing": mixing}, {"step": 0.1}
    winners = []
    for seed in range(100):
        simulation = ran(species, 1, seed, world=world, run=run, predation=links)
        kills = np.r_[simulation.animals("fox").kills, simulation.animals("owl").kills]
        assert sorted(kills) == [0, 1]
        winners.append(kills.argmax())
    assert_even(winners, 2)


@pytest.mark.parametrize("link", [{"attack_rate": 0.1}, {"always_catches": True}])
@pytest.mark.parametrize("mixing", ["local", "global"])
@pytest.mark.parametrize("side", [1, 3])
def test_a_predator_on_a_tiny_grid_full_of_prey_eats(link, mixing, side):
    world = {"width": side, "height": side, "mixing": mixing}
    species = {"rabbit": {"initial": 90}, "fox": {"initial": 1}}
    assert ran(species, 2, world=world, predation=[fox_eats(**link)]).counts["rabbit"] < 90


@pytest.mark.parametrize(("edges", "safe"), [("wrap", {3, 17}), ("walls", {3, 17, 18})])
def test_reach_is_a_square_that_stops_at_a_wall(edges, safe):
    world, link = {"width": 20, "height": 20, "edges": edges}, fox_eats(attack_rate=1, reach=2)
    simulation = ran(
        {"rabbit": {"speed": 0}, "fox": {"speed": 0}}, 0, world=world, predation=[link]
    )
    release(simulation, "fox", 1, 0, 10)
    for x in (0, 2, 3, 17, 18):
        release(simulation, "rabbit", 5, x, 12)
    simulation.run_until(2)
    assert set(simulation.animals("rabbit").x) == safe


@pytest.mark.parametrize("link", [{"attack_rate": 1, "reach": 2}, {"always_catches": True}])
def test_no_strike_reaches_into_a_refuge(link):
    species, world = {"rabbit": {"speed": 0}, "fox": {"speed": 0}}, {"width": 9, "height": 9}
    simulation = ran(species, 0, world=world, predation=[fox_eats(**link)])
    release(simulation, "fox", 5, 4, 4)
    release(simulation, "rabbit", 20, 4, 4)
    simulation.intervene({"action": "protect", "area": {"x": 4, "y": 4}})
    simulation.run_until(5)
    assert simulation.counts["rabbit"] == 20
    simulation.intervene({"action": "unprotect", "area": {"x": 4, "y": 4}})
    simulation.run_until(10)
    assert simulation.counts["rabbit"] == 0


@pytest.mark.parametrize("link", [{"attack_rate": 1}, {"always_catches": True}])
@pytest.mark.parametrize("mixing", ["local", "global"])
def test_a_lone_cannibal_never_eats_itself(link, mixing):
    world, links = ONE_CELL | {"mixing": mixing}, [fox_eats("fox", **link)]
    assert ran({"fox": {"initial": 1}}, 50, world=world, predation=links).counts["fox"] == 1


def test_a_predator_that_always_catches_takes_one_prey_a_step_and_any_of_them():
    species = {"rabbit": {"initial": 10}, "fox": {"initial": 3}}
    link, eaten = fox_eats(always_catches=True), []
    for seed in range(200):
        simulation = ran(species, 0, seed, world=ONE_CELL, predation=[link])
        before = simulation.animals("rabbit").identity
        simulation.step()
        assert simulation.animals("fox").kills.tolist() == [1, 1, 1]
        eaten += np.flatnonzero(~np.isin(before, simulation.animals("rabbit").identity)).tolist()
    assert_even(eaten, 10)


def test_a_predator_that_has_seized_one_prey_still_stalks_another():
    species = {"rabbit": {"initial": 500}, "rat": {"initial": 20_000}, "fox": {"initial": 2}}
    links = [fox_eats(always_catches=True), fox_eats("rat", attack_rate=0.25)]
    simulation = ran(species, 2, world=ONE_CELL, run={"step": 0.01}, predation=links)
    assert simulation.counts["rabbit"] == 100
    assert_books_balance(simulation)
    assert_binomial(simulation.counts["rat"], 20_000, np.exp(-1))


def test_in_a_large_world_every_predator_has_the_same_chance():
    species = {"rabbit": {"initial": 100_000}, "fox": {"initial": 1000}}
    foxes = ran(species, 1, world=MIXED, predation=[fox_eats(attack_rate=1e-4)]).animals("fox")
    each = 100 * -np.expm1(-0.1)
    assert_mean(foxes.kills.reshape(2, -1).T, each)
    assert_near(foxes.kills.var(), each, each * np.sqrt(2 / 1000))
