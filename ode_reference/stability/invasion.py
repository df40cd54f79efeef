"""R0: whether a few predators can establish themselves."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from basics.arrays import Floats
from ode_reference.food_web import FoodWeb
from ode_reference.stability.equilibria import FixedPoint, equilibria
from ode_reference.stability.fate import Fate, fate

MOST_STEPS = 2000


class R0(NamedTuple):
    """A predator's reproduction number, or None, and what that means in words."""

    value: float | None
    meaning: str


def reproduction_numbers(web: FoodWeb, start: Floats, found: Sequence[FixedPoint]) -> dict[str, R0]:
    """R0 of each predator, given the web's equilibria.

    It is a rare predator's young from kills over its net losses, once the rest have settled.
    """
    return {
        web.names[predator]: plain_case(web, predator) or _r0(web, predator, start, found)
        for predator in predators(web)
    }


def predators(web: FoodWeb) -> list[int]:
    return sorted({kill.partner for kill in web.kills if kill.partner is not None})


def plain_case(web: FoodWeb, predator: int) -> R0 | None:
    """The answer, where it does not depend on the other species."""
    if web.fixed[predator]:
        return R0(None, "nothing changes its numbers")
    if all(kill.species == predator for kill in web.kills if kill.partner == predator):
        return R0(None, "it eats only its own kind")
    if web.quota[predator] > web.immigration[predator]:
        return R0(0.0, "its quota takes any few, so they cannot establish themselves")
    if web.quota[predator]:
        return R0(None, "more arrive than its quota takes, so it would last even without prey")
    return None


def fullest(states: Sequence[Floats]) -> list[int]:
    """Which stable states are not just another with species lost below a tipping point."""
    present = [state > 0 for state in states]
    return [
        number
        for number, own in enumerate(present)
        if not any((other >= own).all() and (other > own).any() for other in present)
    ]


def _r0(web: FoodWeb, predator: int, start: Floats, found: Sequence[FixedPoint]) -> R0:
    itself = np.arange(len(web.names)) == predator
    others, state = web.bearing_on(itself) & ~itself, np.where(itself, 0, start)
    if web.fixed[others].all():
        residents = [state]
    elif (others | itself).all() and not web.immigration[predator]:
        residents = _stable_without(predator, found)
    else:  # a bystander must not matter, and no equilibrium of the whole web lacks an immigrant
        points = equilibria(web.among(others), start[others])
        spread = np.eye(len(start))[others]
        residents = [point.state @ spread for point in points if point.feasible and point.stable]
    residents = [residents[number] for number in fullest(residents)]
    if len(residents) > 1:
        return R0(None, "without it, the other species have more than one stable state")
    if not residents:
        return R0(None, f"without it, {_why_unsettled(web.among(others), start[others])}")
    young = web.feeding(residents[0])[predator]
    return ratio(web, predator, young, web.per_capita(residents[0])[predator])


def ratio(web: FoodWeb, predator: int, young: float, growth: float) -> R0:
    """From a rare predator's young from kills and its whole growth, both per head."""
    losses = young - growth
    if losses <= 1e-12 * young:
        return R0(None, "it would last even without prey")
    r0 = float(young / losses)
    if r0 > 1 + 1e-9:
        return R0(r0, "above 1, so a few can establish themselves")
    starved = web.benefit[predator].any() and not young
    why = "its prey die out even without it" if starved else "not above 1"
    return R0(r0, f"{why}, so a few cannot establish themselves")


def _stable_without(predator: int, found: Sequence[FixedPoint]) -> list[Floats]:
    # An absent species adds one eigenvalue, its own growth; all the others must be negative.
    return [
        point.state
        for point in found
        if point.state[predator] == 0
        and (point.eigenvalues.real >= 0).sum() == (point.jacobian[predator, predator] >= 0)
        and point.feasible
    ]


def _why_unsettled(web: FoodWeb, start: Floats) -> str:
    """Found by following the equations, with a few of any species that starts with none."""
    ending = fate(web, np.where(start > 0, start, ~web.fixed), most_steps=MOST_STEPS)
    if ending.outcome == "unbounded":
        return why_unbounded(ending)
    if ending.cycle:
        return "the other species cycle, and never settle"
    return "the other species have no stable state to settle at"


def why_unbounded(ending: Fate) -> str:
    web, boundless = ending.web, int(ending.state.argmax())
    lack = "" if web.harm[boundless, boundless] else ", having no crowding"
    return f"'{web.names[boundless]}' grows without bound{lack}"
