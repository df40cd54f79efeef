"""Where the equations lead in the long run, found by following them."""

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from basics.arrays import Floats
from basics.errors import SolverError
from ode_reference.food_web import FoodWeb
from ode_reference.solving.integrate import UnboundedError, follow
from ode_reference.stability.balance import balanced_state_near
from ode_reference.stability.conserved import conserved_quantity
from ode_reference.stability.cycles import Cycle, CycleFinder, attracts
from ode_reference.stability.equilibria import FixedPoint, coexistence, equilibria, equilibrium_at

Outcome = Literal[
    "equilibrium",
    "neutral cycle",
    "limit cycle",
    "yearly cycle",
    "multi-year cycle",
    "unbounded",
    "unsettled",
]

MOST_STEPS = 10_000
NEGLIGIBLE = 1e-6
BOUNDLESS = 1e40


@dataclass(frozen=True, eq=False)
class Fate:
    """The long run from `start`. `state` is the equilibrium, on the cycle, or the last seen."""

    web: FoodWeb
    start: Floats
    outcome: Outcome
    state: Floats
    equilibrium: FixedPoint | None = None  # its stability among the species that were there
    cycle: Cycle | None = None
    time: float = 0.0  # how far the equations were followed

    @property
    def period(self) -> float | None:
        """The period of the actual orbit, if it closes."""
        return self.cycle.period if self.cycle and self.outcome != "equilibrium" else None


def fate(web: FoodWeb, start: ArrayLike, *, most_steps: int = MOST_STEPS) -> Fate:
    """Follow the equations until they rest, repeat or explode, or else for `most_steps` steps."""
    start, free = np.array(start, dtype=float), ~web.fixed
    if free.all() or not free.any():
        return _followed(web, start, most_steps)
    found = _followed(web.among(free, start), start[free], most_steps)

    def whole(states: Floats) -> Floats:
        filled = np.broadcast_to(start, (*states.shape[:-1], len(start))).copy()
        filled[..., free] = states
        return filled

    cycle = found.cycle and replace(found.cycle, orbit=whole(found.cycle.orbit))
    return replace(found, web=web, start=start, state=whole(found.state), cycle=cycle)


def _followed(web: FoodWeb, start: Floats, most_steps: int) -> Fate:
    rest = _equilibrium_reached(web, start)
    if rest is not None and np.array_equal(rest > 0, start > 0):
        return _resting(web, start, rest)
    if (rest := _certain_equilibrium(web, start)) is not None:
        return _resting(web, start, rest)

    rates = np.abs(np.concatenate([web.growth, web.per_capita(start)]))
    duration = 1e9 / min(rates[rates > 0], default=1)
    finder = CycleFinder(web, start)
    last = Fate(web, start, "unsettled", start)
    try:
        stretches = follow(web, start, duration, tolerance=1e-10, most_steps=most_steps)
        for step, stretch in enumerate(stretches):
            last = replace(last, state=stretch.state, time=stretch.end)
            if stretch.state.max() > BOUNDLESS:
                return replace(last, outcome="unbounded")
            if cycle := finder.watch(stretch):
                return _cycling(web, last, cycle)
            if step % 10 == 0 and (rest := _equilibrium_reached(web, stretch.state)) is not None:
                found = _resting(web, start, rest)
                # An orbit may linger by a saddle and then leave.
                if found.equilibrium and found.equilibrium.eigenvalues[0].real <= 0:
                    return found
    except UnboundedError:
        return replace(last, outcome="unbounded")
    except SolverError:
        pass  # out of steps
    return _best_guess(web, last, finder)


def _equilibrium_reached(web: FoodWeb, state: Floats) -> Floats | None:
    """The equilibrium, if each species is steady, or else dying out and affecting no other."""
    effects = np.abs(web.sensitivity(state)) * state
    turnover = np.abs(web.growth) + effects.sum(axis=1)
    change = web.slope(state)
    balanced = np.abs(change) <= NEGLIGIBLE * (turnover * state + web.immigration)
    falling = (change < 0) & (web.immigration == 0)

    def harmless(share: float) -> NDArray[np.bool_]:
        return (effects <= share * turnover[:, None])[state > 0].all(axis=0)

    fading = ~balanced & falling & harmless(NEGLIGIBLE)
    if not (balanced | fading).all():
        return None
    # Right at its threshold a species fades so slowly that it looks balanced.
    for gone in (fading, fading | falling & harmless(1e-3)):
        near = np.where(gone, 0, state)
        exact = balanced_state_near(web, near)
        if exact is not None and np.allclose(exact, near, rtol=0.01, atol=0):
            return exact
    return np.where(fading, 0, state)


def _certain_equilibrium(web: FoodWeb, start: Floats) -> Floats | None:
    """One predator and one prey without handling time always reach a stable coexistence."""
    pair = web.predator_prey_pair()
    if pair is None or web.is_slowed or web.harm[pair] or not start.all():
        return None
    point = coexistence(equilibria(web))
    return point.state if point and point.stable else None


def _resting(web: FoodWeb, start: Floats, state: Floats) -> Fate:
    present = (start > 0) | (web.immigration > 0)
    point = equilibrium_at(web.among(present), state[present]) if present.any() else None
    return Fate(web, start, "equilibrium", np.where(web.emptied(state), 0, state), point)


def _cycling(web: FoodWeb, last: Fate, cycle: Cycle) -> Fate:
    state = cycle.orbit[0]
    neutral = conserved_quantity(web.among(state > 0)) or not attracts(web, cycle)
    outcome: Outcome = "neutral cycle" if neutral else "limit cycle"
    return replace(last, outcome=outcome, state=state, cycle=cycle)


def _best_guess(web: FoodWeb, last: Fate, finder: CycleFinder) -> Fate:
    """What the whole path suggests, when it has not come to an end."""
    unchecked = (web.growth > 0) & ~web.harm.any(axis=1) & (last.state > last.start)
    if unchecked.any():  # however slowly, and whatever the others do
        return replace(last, outcome="unbounded", state=last.state * unchecked)
    swings = finder.recent_swings()
    lasting = np.where(finder.faded(last.state, share=1e-6), 0, last.state)
    # With no births or deaths of its own, a species dwindles too slowly to be seen to die out.
    dwindled = not web.growth[lasting != last.state].any()
    if (rest := _equilibrium_reached(web, lasting)) is not None and dwindled:
        return _resting(web, last.start, rest)
    if not swings and last.state.max() > 1e6 * max(last.start.max(), web.immigration.max()):
        return replace(last, outcome="unbounded")
    if len(swings) > 5 and all(later < earlier for earlier, later in pairwise(swings)):
        centre = balanced_state_near(web, lasting)
        if centre is not None:
            found = _resting(web, last.start, centre)
            if found.equilibrium and found.equilibrium.stable:
                return found
    return last
