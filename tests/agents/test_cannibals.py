"""No animal eats itself, and no ring of animals eats each other up."""

import pytest

import preywatch
from tests.gillespie import chance_of_loss
from tests.worlds import assert_binomial, final_counts, fingerprint, scenario
from world.simulation import Simulation

SMALL = {"width": 2, "height": 2}


def eating(counts, links, **tables):
    predation = [{"predator": p, "prey": q, "attack_rate": rate} for p, q, rate in links]
    species = {name: {"initial": count} for name, count in counts.items()}
    return scenario(species, predation=predation, monitor={"horizon": 20}, **tables)


@pytest.mark.long
@pytest.mark.parametrize("mixing", ["global", "local"])
@pytest.mark.parametrize("pike", [1, 2, 3, 30])
def test_one_cannibal_is_always_left(pike, mixing):
    pond = eating({"pike": pike}, [("pike", "pike", 2)], world=SMALL | {"mixing": mixing})
    assert (final_counts(pond, 20, 200) == 1).all()
    assert preywatch.assess(pond, seed=1, replicates=200).risk == {"pike": 0}


def test_nor_do_those_that_always_catch_eat_each_other():
    link = {"predator": "pike", "prey": "pike", "always_catches": True}
    pond = scenario({"pike": {"initial": 6}}, world={"width": 1, "height": 1}, predation=[link])
    assert (final_counts(pond, 10, 100) == 1).all()


def test_of_two_that_hunt_each_other_one_wins_by_its_odds():
    links = [("pike", "perch", 3), ("perch", "pike", 1)]
    pond = eating({"pike": 1, "perch": 1}, links, world={"mixing": "global"})
    ends = final_counts(pond, 20, 2000)
    assert (ends.sum(axis=1) == 1).all()
    assert_binomial(ends[:, 0].sum(), 2000, 3 / 4)
    risk = preywatch.assess(pond, seed=1, replicates=2000).risk
    assert risk["pike"] + risk["perch"] == pytest.approx(1)
    assert_binomial(2000 * risk["perch"], 2000, 3 / 4)


def test_the_risk_to_a_few_cannibals_is_that_of_an_exact_simulation():
    pike = {"initial": 3, "birth_rate": 0.6, "death_rate": 0.1}
    link = {"predator": "pike", "prey": "pike", "attack_rate": 0.3}
    pond = scenario({"pike": pike}, world={"mixing": "global"}, predation=[link])
    risk = preywatch.assess(pond, horizon=10, seed=1, replicates=4000).risk["pike"]
    assert_binomial(4000 * risk, 4000, chance_of_loss(pond, 10, 100_000)["pike"])


def test_threads_change_nothing_among_cannibals():
    lake = eating({"pike": 150_000}, [("pike", "pike", 5e-6)], world={"mixing": "global"})
    runs = [Simulation(lake, 1, threads=threads) for threads in (1, 2)]
    for run in runs:
        run.step(3)
    assert fingerprint(runs[0]) == fingerprint(runs[1])
