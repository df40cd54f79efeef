"""One prey and one predator, in the form that is fitted to counts.

With x and y as multiples of their typical counts, and time in typical gaps between counts:

    d ln x / dt = growth - crowding x - attack y / (1 - busy + busy x)
    d ln y / dt = gain x / (1 - busy + busy x) - death

`busy` is the share of its time that a predator spends handling prey when x is 1. In these units
every rate is near 1, and the growth of the logarithms is linear in all of them but `busy`.
Nothing here is compiled, so that a first fit does not wait for a compiler.
"""

import math
from typing import Literal

import numpy as np

from ode_reference.food_web import Floats

Model = Literal["classic", "logistic", "holling"]
# Each model frees the first so many of growth, attack, death, gain, crowding and busy.
FREE_RATES: dict[Model, int] = {"classic": 4, "logistic": 5, "holling": 6}
LOWEST = np.array([1e-4, 1e-4, 1e-4, 1e-4, 0, 0])
HIGHEST = np.array([20, 20, 20, 20, 20, 0.95])
LONGEST_STEP, MOST_STEPS = 0.5, 16  # the first in events per head
FARTHEST = 30  # logarithms from typical; trial rates must not overflow
NUDGE = 1e-7


def flows(rates: Floats, sizes: Floats) -> tuple[Floats, Floats]:
    """Per head: the prey's deaths to predators, and the predator's births."""
    _, attack, _, gain, _, busy = rates
    prey, predators = sizes
    searching = 1 / (1 - busy + busy * prey)
    return attack * predators * searching, gain * prey * searching


def slopes(rates: Floats, logs: Floats) -> Floats:
    """How fast the logarithms change. Species and rates run along the first axis."""
    sizes = np.exp(np.minimum(logs, FARTHEST))
    eaten, born = flows(rates, sizes)
    return np.array([rates[0] - rates[4] * sizes[0] - eaten, born - rates[2]])


def fastest(rates: Floats, logs: Floats) -> float:
    """The most events per head in a unit of time, at any of these states."""
    sizes = np.exp(np.minimum(logs, FARTHEST))
    eaten, born = flows(rates, sizes)
    return float(max(rates[0], rates[2], (eaten + rates[4] * sizes[0]).max(), born.max()))


def steps_for(rates: Floats, logs: Floats, span: float) -> int:
    return min(max(math.ceil(fastest(rates, logs) * span / LONGEST_STEP), 2), MOST_STEPS)


def advance(rates: Floats, logs: Floats, span: Floats | float, steps: int) -> Floats:
    """Any number of states, each carried on by its `span` in Runge-Kutta steps."""
    step = span / steps
    for _ in range(steps):
        first = slopes(rates, logs)
        second = slopes(rates, logs + step / 2 * first)
        third = slopes(rates, logs + step / 2 * second)
        fourth = slopes(rates, logs + step * third)
        logs = logs + step / 6 * (first + 2 * (second + third) + fourth)
    return np.clip(logs, -10 * FARTHEST, FARTHEST)


def linearise(
    rates: Floats, free: int, logs: Floats, spans: Floats, steps: int
) -> tuple[Floats, Floats, Floats]:
    """Where each of the [state, species] `logs` leads, and how that moves with it and the rates."""
    nudges = NUDGE * np.eye(8, 3 + free, k=1)[:, :, None]
    ends = advance(
        rates[:, None, None] + nudges[2:], logs.T[:, None] + nudges[:2], spans, steps
    ).transpose(2, 0, 1)
    change = (ends[:, :, 1:] - ends[:, :, :1]) / NUDGE
    return ends[:, :, 0], change[:, :, :2], change[:, :, 2:]


def time_round(rates: Floats, logs: Floats, longest: float) -> float | None:
    """How long the path from one state takes to go once round, if it does within `longest`."""
    step, headings = longest / 150, []
    for _ in range(150):
        headings.append(np.arctan2(*slopes(rates, logs)))
        logs = advance(rates, logs, step, steps_for(rates, logs, step))
    round_once = np.abs(np.unwrap(headings) - headings[0]) >= 2 * math.pi
    return step * float(round_once.argmax()) if round_once.any() else None


def in_own_units(rates: Floats, typical: Floats, gap: float) -> dict[str, Floats]:
    """The rates as the textbook equations have them, in the units of the counts."""
    growth, attack, death, gain, crowding, busy = rates
    attack_rate = attack / (1 - busy) / typical[1] / gap
    return {
        "prey_growth": growth / gap,
        "attack_rate": attack_rate,
        "predator_death": death / gap,
        "predator_gain": gain / (1 - busy) / typical[0] / gap,
        "crowding": crowding / typical[0] / gap,
        "handling_time": busy / (1 - busy) / typical[0] / attack_rate,
    }
