"""R0: whether a few predators can establish themselves."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ode_reference.equilibria import Equilibrium, equilibria
from ode_reference.food_web import Floats, FoodWeb


class R0(NamedTuple):
    """A predator's reproduction number, or None, and what that means in words."""

    value: float | None
    meaning: str


def reproduction_numbers(web: FoodWeb, found: Sequence[Equilibrium]) -> dict[str, R0]:
    """R0 of each predator, given the web's equilibria.

    It is a rare predator's young from kills over its net losses, once the rest have settled.
    """
    return {
        web.names[predator]: _r0(web, int(predator), found)
        for predator in np.flatnonzero(web.attack.any(axis=1))
    }


def _r0(web: FoodWeb, predator: int, found: Sequence[Equilibrium]) -> R0:
    residents = _stable_states_without(web, predator, found)
    prey = web.attack[predator] > 0
    fed = any(state[prey].any() for state in residents)
    if not fed and not web.competition[prey].any():
        return R0(None, "without crowding, its prey have no level to settle at")
    if len(residents) != 1:
        return R0(None, "the other species have no single stable state without it")
    young = web.feeding(residents[0])[predator]
    losses = young - web.per_capita(residents[0])[predator]
    if losses <= 1e-12 * young:
        return R0(None, "it would last even without prey")
    r0 = float(young / losses)
    if r0 > 1 + 1e-9:
        return R0(r0, "above 1, so a few can establish themselves")
    return R0(r0, "not above 1, so a few cannot establish themselves")


def _stable_states_without(
    web: FoodWeb, predator: int, found: Sequence[Equilibrium]
) -> list[Floats]:
    others = np.arange(len(web.names)) != predator
    if not others.any():
        return []
    if web.immigration[predator]:  # then no equilibrium of the whole web lacks it
        stable = (p for p in equilibria(web.among(others)) if p.feasible and p.stable)
        return [np.insert(point.state, predator, 0) for point in stable]
    # An absent species adds one eigenvalue, its own growth; all the others must be negative.
    return [
        point.state
        for point in found
        if point.state[predator] == 0
        and (point.eigenvalues.real >= 0).sum() == (point.jacobian[predator, predator] >= 0)
        and point.feasible
    ]
