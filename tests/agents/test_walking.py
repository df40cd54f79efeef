"""Whatever the step, animals that meet on foot do as they would in continuous time."""

import numpy as np
import pytest
from scipy.linalg import expm

from tests.lattice import lattice
from tests.worlds import assert_mean, assert_same_mean, fox_eats, long_but, scenario
from world.simulation import Simulation

SIDE, HAZARD = 12, 8


def ends(start, until, replicates):
    """[replicate, species], each from a scattering of its own."""
    counts = []
    for seed in range(replicates):
        simulation = Simulation(start, seed)
        simulation.run_until(until)
        counts.append(list(simulation.counts.values()))
    return np.array(counts)


def chance_to_escape(speed, reach, until):
    """From a lone fox, by the master equation of the offset between the two."""

    def block(reach):
        along = sum(np.roll(np.eye(SIDE), by, axis=0) for by in range(-reach, reach + 1))
        return np.kron(along, along)

    stays = np.eye(SIDE**2)
    walk = speed * ((block(1) - stays) / 8 - stays)
    strike = HAZARD * np.diag(block(reach)[0]) / (2 * reach + 1) ** 2
    return expm((walk - strike) * until).sum() / SIDE**2


@pytest.mark.parametrize("run", long_but([{}], [{}, {"step": 0.1}, {"step": 0.02}]))
@pytest.mark.parametrize(
    ("rabbit", "fox", "reach"),
    [(5, 5, 0), (40, 60, 0), (200, 0, 0), (0, 20, 0), (5, 0, 1), (20, 5, 2)],
)
def test_a_lone_fox_kills_as_the_master_equation_says(rabbit, fox, reach, run):
    start = scenario(
        {"rabbit": {"initial": 3000, "speed": rabbit}, "fox": {"initial": 1, "speed": fox}},
        world={"width": SIDE, "height": SIDE},
        run=run,
        predation=[fox_eats(attack_rate=HAZARD / SIDE**2, reach=reach)],
    )
    assert_mean(ends(start, 8, 20)[:, 0], 3000 * chance_to_escape(rabbit + fox, reach, 8))


@pytest.mark.long
@pytest.mark.parametrize(
    ("rabbit", "fox", "reach", "edges"),
    [(5, 5, 0, "wrap"), (20, 30, 0, "wrap"), (0, 30, 0, "walls"), (5, 10, 1, "walls")],
)
def test_a_boom_and_crash_follow_an_exact_simulation(rabbit, fox, reach, edges):
    start = scenario(
        {
            "rabbit": {"initial": 200, "birth_rate": 0.8, "death_rate": 0.1, "speed": rabbit},
            "fox": {"initial": 60, "death_rate": 0.25, "speed": fox},
        },
        world={"width": 72, "height": 72, "scale": 4, "edges": edges},
        predation=[fox_eats(attack_rate=0.006, conversion=0.6, reach=reach)],
    )
    assert_same_mean(ends(start, 4, 100), lattice(start, [4], 40)[:, 0])


@pytest.mark.long
@pytest.mark.parametrize("speed", [5, 100])
@pytest.mark.parametrize("eats", [{"fox": "fox"}, {"fox": "owl", "owl": "fox"}])
def test_so_do_animals_that_eat_each_other(eats, speed):
    links = [
        {"predator": eater, "prey": eaten, "attack_rate": {"fox": 0.002, "owl": 0.001}[eater]}
        for eater, eaten in eats.items()
    ]
    species = {name: {"initial": 500, "speed": speed} for name in eats}
    start = scenario(species, world={"width": 60, "height": 60}, predation=links)
    assert_same_mean(ends(start, 2, 100), lattice(start, [2], 60)[:, 0])


def test_a_world_that_turns_well_mixed_forgets_its_walk():
    species = {"rabbit": {"initial": 2000, "speed": 1}, "fox": {"initial": 200, "speed": 1}}
    world, link = {"width": 30, "height": 30}, fox_eats(attack_rate=0.01, conversion=0.5)
    walked = Simulation(scenario(species, world=world, predation=[link]), 1)
    walked.run_until(1)
    walked.set("world.mixing", "global")
    blank = walked.copy()
    assert blank.ecosystem.state.herds["shortfall"].max() > 0.2
    blank.ecosystem.state.herds["shortfall"] = 0
    for simulation in (walked, blank):
        simulation.run_until(2)
    assert walked.books == blank.books
