"""How a strike's chance must fall for a step to give the kills of continuous time.

Take one predator and one prey, with a hazard k while they are within reach. Let P(t) be the chance
that such a pair is within reach a time t later. A prey that was killed cannot be killed on a later
visit, so the rate that is realised, g, falls short of k:

    1 / g = 1 / k + ∫ P(t) dt                      in continuous time
    1 / g = h / p + h (P(h) + P(2h) + ...)         with one strike of chance p in each step h

The two agree if p = k h / (1 + k h c), where c = ∫ P(t) dt / h − (P(h) + P(2h) + ...). That is the
missed contact: the time together that the steps overlook, as a share of one step. It is 1/2 for
animals that hardly move, and falls to 0 for the very fast.
"""

import math
from functools import lru_cache

import numpy as np

from agents.movement import FEWEST_ROUNDS
from basics.arrays import Floats
from world.scenario import Scenario
from world.scenario.landscape import habitable_cells
from world.scenario.tables import Predation, Species

MOST_WAVES = 48  # along a side; a pair seldom walks further apart than this within a step


def links_on_foot(scenario: Scenario) -> list[Predation]:
    """Those whose kills come at a rate, between animals that walk at random or are rooted."""
    blind = {name for name, species in scenario.species.items() if not species.sight}
    return [
        link
        for link in scenario.predation
        if scenario.world.mixing == "local"
        and strike_rate(scenario, link)
        and not link.always_catches
        and {link.predator, link.prey} <= blind
    ]


def strike_rate(scenario: Scenario, link: Predation) -> float:
    """k. Each predator and prey that meet must make up for all the time in which they do not."""
    world = scenario.world
    meetings = (2 * link.reach + 1) ** 2 / habitable_cells(scenario)
    return (
        link.attack_rate
        * _highest_attack_factor(link, scenario.species[link.prey])
        / world.scale
        / meetings
    )


def _highest_attack_factor(link: Predation, prey: Species) -> float:
    """The most that a shape above 1 makes of the attack rate, at any likely number of prey."""
    if link.shape == 1:
        return 1.0
    room = prey.birth_rate / prey.self_crowding if prey.self_crowding else 10 * prey.initial
    likely, handling = max(room, prey.initial), link.handling_time * link.attack_rate
    x = min(likely, ((link.shape - 1) / handling) ** (1 / link.shape)) if handling else likely
    return x ** (link.shape - 1) / (1 + handling * x**link.shape)


def missed_contact(scenario: Scenario, link: Predation, span: float) -> float:
    """c, for a step of this span."""
    moves = tuple(scenario.species[name].speed * span for name in (link.predator, link.prey))
    share = _missed_contact(moves, link.reach, scenario.world.width, scenario.world.height)
    for back in links_on_foot(scenario):
        if (back.predator, back.prey) == (link.prey, link.predator):
            ours, theirs = (strike_rate(scenario, way) * span for way in (link, back))
            return _with_mutual_predation(share, ours, theirs)
    return share


def thinning(scenario: Scenario, link: Predation, span: float) -> float:
    """k h c within one cell, where the young are born, and at the pace of the slower species."""
    world, close = scenario.world, link.model_copy(update={"reach": 0})
    moves = min(scenario.species[name].speed for name in (link.predator, link.prey)) * span
    slowly = _missed_contact((moves, moves), 0, world.width, world.height)
    return (
        strike_rate(scenario, close)
        * span
        * max(slowly, abs(missed_contact(scenario, close, span)))
    )


def _with_mutual_predation(share: float, ours: float, theirs: float) -> float:
    """Where each may eat the other, either's kill parts the pair, and only the first strike counts.

    So the chances p and q must give p (1 − q / 2) = ours / (1 + (ours + theirs) c), and q likewise.
    """
    parted = 1 + (ours + theirs) * share
    wins, middle = ours / parted, 1 + (ours - theirs) / parted / 2
    spread = math.sqrt(max(middle**2 - 2 * wins, 0))
    return max((middle + spread) / (2 * wins), 1) - 1 / ours


@lru_cache(maxsize=4096)
def _missed_contact(moves: tuple[float, ...], reach: int, width: int, height: int) -> float:
    """Walking damps each wave on the grid by itself, so P is a weighted mean of exponentials."""
    across, down = (2 * np.pi * np.fft.fftfreq(min(side, MOST_WAVES)) for side in (width, height))
    damping = 1 - (_square(1, across, down) - 1) / 8  # by one move
    left = np.ones_like(damping)  # by the engine's walk in one step
    for mean in moves:
        rounds = max(math.ceil(mean), FEWEST_ROUNDS)
        left *= (1 - mean / rounds * damping) ** rounds
    decay = sum(moves) * damping
    fades, overlooked = decay > 1e-6, np.full_like(damping, 0.5)
    overlooked[fades] = 1 / decay[fades] - left[fades] / (1 - left[fades])
    return float(np.average(overlooked, weights=_square(reach, across, down) ** 2))


def _square(reach: int, across: Floats, down: Floats) -> Floats:
    """The Fourier transform of the cells within a reach."""
    offsets = np.arange(-reach, reach + 1)
    return np.outer(*(np.cos(np.outer(offsets, waves)).sum(axis=0) for waves in (across, down)))
