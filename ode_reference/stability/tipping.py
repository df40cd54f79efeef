"""Tipping points: unstable equilibria that divide two long runs, such as an Allee threshold."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal, cast

import numpy as np

from basics.arrays import Floats
from ode_reference.events import Cause
from ode_reference.food_web import FoodWeb, sensitivity
from ode_reference.stability.cycles import Cycle
from ode_reference.stability.equilibria import FixedPoint
from ode_reference.stability.fate import Fate, fate

Kind = Literal["Allee threshold", "predator pit", "quota threshold", "other"]
# Named after the pressure that weakens as the species' own numbers rise.
KINDS: dict[Cause, Kind] = {
    Cause.BIRTH: "Allee threshold",
    Cause.PREDATION: "predator pit",
    Cause.HARVEST: "quota threshold",
}
MOST_TRIED, MOST_STEPS, HALVINGS = 8, 1000, 12
NUDGE = 0.01


@dataclass(frozen=True, eq=False)
class TippingPoint:
    """From `state`, a few less of the species lead to `below`, and a few more to `above`."""

    species: int
    kind: Kind
    state: Floats
    below: Fate
    above: Fate
    shock: float | None = None  # the level that tips it when the others are at their long run
    cycle: Cycle | None = None  # how it moves with the seasons


def tipping_points(ending: Fate, found: Sequence[FixedPoint]) -> list[TippingPoint]:
    """Those among the species at hand. `found` are the web's equilibria."""
    web = ending.web
    here = (ending.start > 0) | (web.immigration > 0)
    states = (p.state for p in found if p.feasible and not p.stable and not p.state[~here].any())
    tips: list[TippingPoint] = []
    tried = 0
    for state in sorted(states, key=lambda state: -np.count_nonzero(state)):
        if tried == MOST_TRIED or (unstable := _unstable_direction(web, state)) is None:
            continue
        species, kind, direction = unstable
        if any(t.species == species and (t.state > 0).sum() > (state > 0).sum() for t in tips):
            continue  # the same one, with fewer species about
        tried += 1
        below, above = (
            fate(web, state * np.exp(side * direction), most_steps=MOST_STEPS)
            for side in (-NUDGE, NUDGE)
        )
        # Ignore it if an absent species could invade both outcomes, unless it is a threshold
        # of the species' own.
        lasts = kind in ("Allee threshold", "quota threshold") or any(
            (web.per_capita(level(end))[here & (end.state == 0)] <= 0).all()
            for end in (below, above)
        )
        if lasts and differ(below, above):
            tips.append(TippingPoint(species, kind, state, below, above))
    return sorted(tips, key=lambda tip: (tip.species, tip.state[tip.species]))


def with_shock(tip: TippingPoint, ending: Fate) -> TippingPoint:
    """With the level to which its species alone must be brought, from rest, to tip it over."""
    safe, far = ending.state[tip.species], tip.state[tip.species]
    if ending.outcome != "equilibrium" or not safe:
        return tip

    def tips_over(size: float) -> bool:
        start = np.where(np.arange(len(ending.state)) == tip.species, size, ending.state)
        return differ(ending, fate(ending.web, start, most_steps=MOST_STEPS // 2))

    if np.allclose(np.delete(ending.state, tip.species), np.delete(tip.state, tip.species), atol=0):
        return replace(tip, shock=float(far))
    far *= 10 if far > safe else 0.1
    if not tips_over(far):
        return tip
    for _ in range(HALVINGS):
        middle = np.sqrt(safe * far)
        safe, far = (safe, middle) if tips_over(middle) else (middle, far)
    return replace(tip, shock=float(far))


def level(ending: Fate) -> Floats:
    """Where the numbers rest, or their mean over the cycle."""
    return ending.cycle.mean if ending.cycle else ending.state


def _unstable_direction(web: FoodWeb, state: Floats) -> tuple[int, Kind, Floats] | None:
    """If shocks grow in just one direction: its leading species, its cause, and the direction."""
    free = (state > 0) & ~web.fixed
    sizes = state[free]
    rates, directions = np.linalg.eig(
        web.jacobian(state)[np.ix_(free, free)] * sizes / sizes[:, None]
    )
    if (rates.real > 1e-9 * np.abs(rates).max(initial=0)).sum() != 1:
        return None
    growing = rates.real.argmax()
    direction, part = np.zeros((2, len(state)))
    direction[free] = directions[:, growing].real
    part[free] = (
        directions[:, growing] * np.linalg.pinv(directions)[growing]
    ).real  # participation factors
    species, kind, most = int(part.argmax()), "other", rates[growing].real / 2
    for cause, name in KINDS.items():
        events = [event._replace(young=0) for event in web.events if event.cause == cause]
        easing = part * state * np.diag(sensitivity(events, state)).clip(0)
        if easing.max() > most:
            species, kind, most = int(easing.argmax()), name, easing.max()
    return species, cast(Kind, kind), direction * np.sign(direction[species])


def differ(one: Fate, other: Fate) -> bool:
    """Whether two long runs are known not to be the same."""
    outcomes = {one.outcome, other.outcome}
    if "unsettled" in outcomes:  # it may yet join the other, unless that has lost a species
        settled, going = sorted((one, other), key=lambda end: end.outcome == "unsettled")
        lost = (settled.state == 0) & (going.state > 1e-6 * going.start)
        return settled.outcome != "unsettled" and bool(lost.any())
    if "unbounded" in outcomes:
        return len(outcomes) > 1
    return not np.allclose(level(one), level(other), rtol=1e-3, atol=0)
