"""Eating, starving, and breeding on stored energy."""

import math

import numpy as np

from agents.arrays import ALIVE, DEAD, Animals, Herd, Land
from agents.births import give_birth, is_adult
from agents.compiled import inlined, rule, vectorised
from agents.herd import draw_turns, next_turn, record_deaths
from agents.randomness import gap_to_next
from agents.terrain import quality_at
from ode_reference.events import Cause


@inlined
def eat(animals: Animals, herd: Herd, i: int, gain: float) -> None:
    energy = animals.energy[i] + gain
    animals.energy[i] = energy if energy < herd.most_energy else herd.most_energy


@rule
def graze(animals: Animals, herd: Herd, land: Land) -> None:
    """The first to reach a cell's grown grass eats it. On a map, it regrows by the quality."""
    now, regrown = np.float32(herd.now), np.float32(herd.now + herd.regrow_time)
    i, stride = draw_turns(herd)
    for _ in range(herd.count):
        cell = animals.y[i] * land.width + animals.x[i]
        eats = (land.grass[cell] <= now) & (animals.fate[i] == ALIVE)
        if land.has_map:
            quality = quality_at(land, herd, animals.x[i], animals.y[i])
            eats &= quality > 0
            regrown = np.float32(herd.now + herd.regrow_time / quality) if eats else now
        land.grass[cell] = eats * regrown + (not eats) * land.grass[cell]  # no branch to mispredict
        eat(animals, herd, i, eats * herd.grass_gain)
        i = next_turn(herd, i, stride)


@vectorised
def starve(animals: Animals, herd: Herd, span: float) -> None:
    """Living burns energy, and below zero an animal dies."""
    burnt, starved = np.float32(herd.energy_use * span), 0
    for i in range(herd.start, herd.start + herd.count):
        animals.energy[i] -= burnt
        starves = (animals.energy[i] < 0) & (animals.fate[i] == ALIVE)
        animals.fate[i] += starves * DEAD
        starved += starves
    record_deaths(herd, Cause.STARVATION, starved)


@rule
def breed_on_energy(animals: Animals, herd: Herd, land: Land, span: float) -> None:
    """An adult has one young by chance, and gives it half its energy.

    The chance compounds to breed_chance over a time unit, however that is cut into steps.
    """
    rounds = math.ceil(span)
    for _ in range(rounds):
        chance = (1 + herd.breed_chance) ** (span / rounds) - 1
        hazard = -math.log1p(-chance) if chance < 1 else math.inf
        for n in range(list_parents(animals, herd, hazard)):
            i = animals.captor[herd.start + n]
            animals.energy[i] /= 2
            give_birth(animals, herd, land, i, animals.energy[i])


@inlined
def list_parents(animals: Animals, herd: Herd, hazard: float) -> int:
    """Put their places at the start of `captor`, which is unused here. Gives how many there are."""
    first, end, parents = herd.start, herd.start + herd.count, 0
    i = first + gap_to_next(herd, hazard)
    while i < end:
        animals.captor[first + parents] = i
        parents += (animals.fate[i] == ALIVE) & is_adult(animals, herd, i)  # with no branch
        i += 1 + gap_to_next(herd, hazard)
    return parents
