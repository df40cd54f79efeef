"""Joining and leaving a herd. Every birth and death goes through here, and into the books."""

import math

from agents.arrays import ALIVE, DEAD, Animals, Herd
from agents.compiled import inlined, rule
from agents.intrinsics import highest_bit, nonzero_bits
from agents.randomness import below, uniform
from ode_reference.events import Cause


@inlined
def join(animals: Animals, herd: Herd, x: int, y: int, energy: float, cause: Cause) -> None:
    """Add an animal of age 0. The engine makes room first, up to the limit on animals."""
    if herd.count >= herd.room_needed:
        return
    i = herd.start + herd.count
    animals.x[i] = x
    animals.y[i] = y
    animals.identity[i] = herd.next_identity
    animals.born[i] = birthday(herd)
    animals.energy[i] = energy
    animals.kills[i] = 0
    animals.fate[i] = ALIVE
    herd.next_identity += herd.identity_stride
    herd.count += 1
    herd.books[cause.value] += 1


@inlined
def birthday(herd: Herd) -> float:
    """Where age matters, a random moment. Were all born at once, ages would round to steps."""
    ages = herd.maturity_age > 0 or herd.max_age < math.inf
    return herd.births_from + herd.births_span * (uniform(herd) if ages else 0.5)


@inlined
def perish(animals: Animals, herd: Herd, i: int, cause: Cause) -> None:
    """Mark an animal dead. It keeps its place until `bury`, so that no neighbour is skipped."""
    if animals.fate[i] == ALIVE:
        animals.fate[i] = DEAD
        record_deaths(herd, cause, 1)


@inlined
def record_deaths(herd: Herd, cause: Cause, deaths: int) -> None:
    herd.unburied += deaths
    herd.books[cause.value] += deaths


@rule
def bury(animals: Animals, herd: Herd) -> None:
    """Fill each dead animal's place with the last living one."""
    first, dead = herd.start + (herd.count & -32), 0
    if herd.unburied:  # fates are read 32 at a time, from the end
        dead = nonzero_bits(animals.fate, first) & (1 << (herd.count & 31)) - 1
    for _ in range(herd.unburied):
        while not dead:
            first -= 32
            dead = nonzero_bits(animals.fate, first)
        i = first + highest_bit(dead)
        dead ^= 1 << i - first
        herd.count -= 1
        last = herd.start + herd.count
        animals.x[i] = animals.x[last]
        animals.y[i] = animals.y[last]
        animals.identity[i] = animals.identity[last]
        animals.born[i] = animals.born[last]
        animals.energy[i] = animals.energy[last]
        animals.kills[i] = animals.kills[last]
        animals.fate[i] = ALIVE
    herd.unburied = 0


@rule
def draw_turns(herd: Herd) -> tuple[int, int]:
    """A random order for rules that serve the first to come: who starts, and a stride.

    A stride that shares no factor with the count visits everyone once, with no list to shuffle.
    """
    stride = 1 + below(herd, herd.count)
    while herd.count > 0 and math.gcd(stride, herd.count) > 1:
        stride = 1 + below(herd, herd.count)
    return herd.start + below(herd, herd.count), stride


@inlined
def next_turn(herd: Herd, i: int, stride: int) -> int:
    return i + stride - herd.count * (i + stride >= herd.start + herd.count)
