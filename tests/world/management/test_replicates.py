"""Replicates, which share their preparations, against worlds that are handled one by one."""

import numpy as np
import pytest

import preywatch
from tests.worlds import scenario
from world.management.interventions import carry_out
from world.management.replicates import Replicates
from world.scenario.tables import Intervention, Season
from world.simulation import Simulation

AREA = {"x": 2, "y": 2, "width": 9, "height": 6}
SCHEDULE = [
    (step, Intervention(**plan))
    for step, plan in [
        (0, {"action": "cull", "species": "predator", "count": 2}),
        (3, {"action": "harvest", "species": "prey", "rate": 0.3}),
        (5, {"action": "protect", "area": AREA}),
        (5, {"action": "restock", "species": "predator", "count": 7}),
        (8, {"action": "convert", "area": AREA | {"y": 20}, "to": "barrier"}),
        (11, {"action": "set", "setting": "species.prey.birth_rate", "value": 2}),
        (14, {"action": "cull", "species": "prey", "fraction": 0.5, "area": AREA}),
    ]
]


def seeds(number):
    return np.random.SeedSequence(number)


@pytest.mark.parametrize("number", range(3))
def test_a_replicate_is_the_world_with_each_intervention_carried_out(number):
    season = {"setting": "species.prey.birth_rate", "amplitude": 0.5, "period": 1}
    seasonal = preywatch.load("surveillance").replace(season=(Season(**season),))
    start = Simulation(seasonal, 1).ecosystem
    replicates = Replicates(start, SCHEDULE, 30, 10**6, 5)
    replicates.run(seeds(99))  # which must leave no trace
    world, expected = start.copy(), []
    world.reseed(seeds(number))
    for step in range(31):
        world.advance(min(step, 1))
        for plan in [plan for due, plan in SCHEDULE if due == step]:
            carry_out(world, plan)
        expected.append(world.counts)
    replicate = replicates.run(seeds(number))
    assert np.array_equal(replicate.counts, expected)
    assert np.array_equal(replicate.world.by_species("books"), world.by_species("books"))
    assert replicate.lows[5, 1] == replicate.counts[5, 1] - 7


def test_from_a_scenario_each_has_founders_of_its_own():
    replicates = Replicates(preywatch.load("wolf-sheep-grass"), [], 0, 10**6, 5)
    one, other, again = (replicates.run(seeds(number)) for number in (1, 2, 1))
    assert one.counts.tolist() == [[1000, 500]]
    for layer in (lambda state: state.animals.x[:1000], lambda state: state.land.grass):
        assert np.array_equal(layer(one.world.state), layer(again.world.state))
        assert not np.array_equal(layer(one.world.state), layer(other.world.state))


def test_a_boom_stops_it_and_leaves_the_rest_undone():
    cull = Intervention(action="cull", species="vole", count=1)
    voles = scenario({"vole": {"initial": 100, "birth_rate": 1}})
    replicate = Replicates(voles, [(900, cull)], 1000, 200, 5).run(seeds(1))
    assert replicate.counts[-2, 0] <= 500 < replicate.counts[-1, 0]
    assert replicate.undone == [cull]
