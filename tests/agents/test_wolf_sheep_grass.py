"""The preset against its specification, written out plainly with one object for each animal."""

import random
from collections import defaultdict
from dataclasses import dataclass

import numpy as np
import pytest

from tests.worlds import assert_same_mean
from world.simulation import Simulation
from world.storage.scenario_file import load

SIDE, SHEEP, WOLVES, STEPS = 50, 250, 125, 40


@dataclass(eq=False)
class Animal:
    cell: tuple[int, int]
    energy: float


def by_the_specification(seed):
    rng = random.Random(seed)
    cells = [(x, y) for x in range(SIDE) for y in range(SIDE)]
    ways = [(east, south) for east in (-1, 0, 1) for south in (-1, 0, 1) if east or south]
    countdown = {cell: 0 if rng.random() < 0.5 else rng.randint(1, 10) for cell in cells}
    sheep = [Animal(rng.choice(cells), rng.uniform(0, 10)) for _ in range(SHEEP)]
    wolves = [Animal(rng.choice(cells), rng.uniform(0, 26)) for _ in range(WOLVES)]

    def live(animals, eat, breed_chance):
        living = []
        for animal in rng.sample(animals, len(animals)):
            x, y = animal.cell
            while animal.cell == (x, y) or animal.cell not in countdown:
                east, south = rng.choice(ways)
                animal.cell = x + east, y + south
            animal.energy += eat(animal.cell) - 1
            if animal.energy >= 0:
                living.append(animal)
                if rng.random() < breed_chance:
                    animal.energy /= 2
                    living.append(Animal(animal.cell, animal.energy))
        return living

    def graze(cell):
        if countdown[cell] > 0:
            return 0
        countdown[cell] = 10
        return 5

    def hunt(cell):
        if not flocks[cell]:
            return 0
        flocks[cell].remove(rng.choice(flocks[cell]))
        return 13

    counts = []
    for _ in range(STEPS):
        flocks = defaultdict(list)
        for animal in live(sheep, graze, 0.4):
            flocks[animal.cell].append(animal)
        wolves = live(wolves, hunt, 0.2)
        sheep = [animal for flock in flocks.values() for animal in flock]
        for cell in cells:
            countdown[cell] -= 1
        counts.append((len(sheep), len(wolves)))
    return counts


def by_the_engine(seed):
    smaller = {"species.sheep.initial": SHEEP, "species.wolf.initial": WOLVES}
    grid = {"world.width": SIDE, "world.height": SIDE}
    simulation = Simulation(load("wolf-sheep-grass", smaller | grid), seed)
    simulation.step(STEPS)
    return np.transpose(list(simulation.trajectory()[1].values()))[1:]


@pytest.mark.long
def test_the_engine_has_the_specifications_mean_at_every_step():
    plain = [by_the_specification(seed) for seed in range(16)]
    assert_same_mean([by_the_engine(seed) for seed in range(60)], plain)
