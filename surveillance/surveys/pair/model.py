"""One prey and one predator, in the form that is fitted to counts.

Numbers are multiples of their typical counts, and time is in typical gaps between counts. `attack`
and `gain` are the predator's effect on the prey and the prey's on it at those numbers, where it
spends the share `busy` of its time handling prey. In these units every rate is near 1, and the
growth of the logarithms is linear in all of them but `busy`.

Nothing here is compiled, so that a first fit does not wait for a compiler.
"""

import math
from functools import partial
from typing import Literal

import numpy as np

from basics.arrays import Floats
from basics.errors import InputError
from basics.typos import suggest
from ode_reference import events
from ode_reference.events import DietItem, Event
from ode_reference.solving.runge_kutta import runge_kutta

Model = Literal["classic", "logistic", "holling"]
PREY, PREDATOR = range(2)
GROWTH, ATTACK, DEATH, GAIN, CROWDING, BUSY = range(RATES := 6)
FREE_RATES: dict[Model, int] = {"classic": 4, "logistic": 5, "holling": 6}  # the first so many
LOWEST = np.array([1e-4, 1e-4, 1e-4, 1e-4, 0, 0])
HIGHEST = np.array([20, 20, 20, 20, 20, 0.95])
LONGEST_STEP, MOST_STEPS = 0.5, 16  # the first in events per head
FARTHEST = 30  # logarithms from typical; trial rates must not overflow
NUDGE = 1e-7


def check_model(model: str | None) -> None:
    if model is not None and model not in FREE_RATES:
        raise InputError(f"--model: '{model}' is not a choice. {suggest(model, FREE_RATES)}")


def pair_events(rates: Floats) -> list[Event]:
    """Rates run along the first axis. Counts cannot tell which kill fed which birth."""
    (kill,) = events.predation(PREDATOR, [_diet_item(rates)])
    listed = [
        events.birth(PREY, rates[GROWTH]),
        events.death(PREDATOR, rates[DEATH]),
        events.crowding(PREY, rates[CROWDING]),
        *events.births_apart(kill if rates[BUSY].any() else kill._replace(slowed_by={})),
    ]
    return [event for event in listed if event.rate.any()]


def _diet_item(rates: Floats) -> DietItem:
    attack, busy = rates[ATTACK], rates[BUSY]
    return DietItem(PREY, attack / (1 - busy), rates[GAIN] / attack, handling_time=busy / attack)


def _slopes(listed: list[Event], logs: Floats) -> Floats:
    """How fast the logarithms change. Species run along the first axis."""
    sizes, slopes = list(np.exp(np.minimum(logs, FARTHEST))), np.zeros(logs.shape)
    for event in listed:
        if event.change > 0:
            slopes[event.species] += event.per_animal(sizes)
        else:
            slopes[event.species] -= event.per_animal(sizes)
    return slopes


def fastest(rates: Floats, logs: Floats) -> float:
    """The most gains, or losses, per head in a unit of time, at any of these states."""
    listed = pair_events(rates)
    sides = ([event for event in listed if event.change == sign] for sign in (1, -1))
    return max(float(np.abs(_slopes(side, logs)).max()) for side in sides)


def steps_for(rates: Floats, logs: Floats, span: float) -> int:
    return min(max(math.ceil(fastest(rates, logs) * span / LONGEST_STEP), 2), MOST_STEPS)


def advance(rates: Floats, logs: Floats, span: Floats | float, steps: int) -> Floats:
    """Any number of states, each carried on by its `span` in Runge-Kutta steps."""
    slopes, step = partial(_slopes, pair_events(rates)), span / steps
    for _ in range(steps):
        logs = runge_kutta(slopes, logs, step)
    return np.clip(logs, -10 * FARTHEST, FARTHEST)


def linearise(
    rates: Floats, free: int, logs: Floats, spans: Floats, steps: int
) -> tuple[Floats, Floats, Floats]:
    """Where each of the [state, species] `logs` leads, and how that moves with it and the rates."""
    nudges = NUDGE * np.eye(2 + RATES, 3 + free, k=1)[:, :, None]
    ends = advance(
        rates[:, None, None] + nudges[2:], logs.T[:, None] + nudges[:2], spans, steps
    ).transpose(2, 0, 1)
    change = (ends[:, :, 1:] - ends[:, :, :1]) / NUDGE
    return ends[:, :, 0], change[:, :, :2], change[:, :, 2:]


def in_own_units(rates: Floats, typical: Floats, gap: float) -> dict[str, Floats]:
    """The rates as the textbook equations have them, in the units of the counts."""
    _, attack_rate, conversion, handling_time, *_ = _diet_item(rates)
    return {
        "prey_growth": rates[GROWTH] / gap,
        "attack_rate": attack_rate / typical[PREDATOR] / gap,
        "predator_death": rates[DEATH] / gap,
        "predator_gain": attack_rate * conversion / typical[PREY] / gap,
        "crowding": rates[CROWDING] / typical[PREY] / gap,
        "handling_time": handling_time * typical[PREDATOR] / typical[PREY] * gap,
    }
