"""Finds the states at which a food web stands still, for every set of species that may be present.

Where growth per head is linear in the numbers, Newton's method solves each set's equations
in one step. Otherwise a set may have several solutions, so it is tried from many guesses.
"""

import numpy as np

from basics.arrays import Floats, Members
from basics.progress import Progress
from ode_reference.events import INSTANT, Event
from ode_reference.food_web import FoodWeb

GUESSES_IN_ALL = 30_000
MOST_GUESSES_FOR_A_SET = 300
ITERATIONS = 40
BATCH = 512


def balanced_states(
    web: FoodWeb,
    *,
    negative: bool,
    hint: Floats | None = None,
    progress: Progress | None = None,
) -> Floats:
    """The isolated solutions of dx/dt = 0, as [solution, species]; `negative` ones if wanted."""
    sets = _possible_sets(web, negative)
    tries = int(np.clip(GUESSES_IN_ALL // max(len(sets), 1), 1, MOST_GUESSES_FOR_A_SET))
    members = np.repeat(sets, 1 if web.is_linear else tries, axis=0)
    guesses = _guesses(web, len(members)) * members
    # A guess that is held above zero cannot be drawn off to a negative solution.
    held = np.full(len(members), not web.is_linear)
    if negative:
        held[::3] = held[1::3] = False
        guesses[1::3] *= np.random.default_rng(1).choice([-1, 1], guesses[1::3].shape)
    found = [np.empty((0, len(web.names)))]
    for first in range(0, len(members), BATCH):
        batch = slice(first, first + BATCH)
        found.append(_solve(web, guesses[batch], held[batch]))
        if progress:
            progress(first / len(members))
    if hint is not None:
        found.append(_solve(web, hint[None], held=np.array([True])))
    states = _distinct(np.concatenate(found))
    return states if negative else states[(states >= 0).all(axis=1)]


def balanced_state_near(web: FoodWeb, guess: Floats) -> Floats | None:
    """The solution that Newton's method reaches from `guess`, with the same species present."""
    found = _solve(web, guess[None], held=np.array([True]))
    return found[0] if len(found) else None


def _possible_sets(web: FoodWeb, negative: bool) -> Members:
    count = len(web.names)
    sets = (np.arange(2**count)[:, None] >> np.arange(count)) % 2 == 1
    immigrant = web.immigration > 0
    possible = sets | ~immigrant
    if not negative:  # each member needs both gains and losses
        gains = (web.growth >= 0) | immigrant | sets @ (web.benefit > 0).T
        losses = (web.per_capita(np.zeros(count)) <= 0) | sets @ (web.harm > 0).T
        possible &= ~sets | (gains & losses)
    return sets[possible.all(axis=1)]


def _guesses(web: FoodWeb, count: int) -> Floats:
    """States spread over the sizes at which each species' effects match the other rates."""
    pace = np.where(web.growth, np.abs(web.growth), web.turnover)
    pace[pace == 0] = pace.max() or 1
    with np.errstate(divide="ignore"):
        sizes = [pace[:, None] / effect for effect in (web.harm, web.benefit)]
        sizes += [1 / web.satiation, (web.immigration / pace)[None], (web.quota / pace)[None]]
        sizes += [_size_in(event, pace) for event in web.events if event.power != 1]
        logs = np.ma.masked_invalid(np.log(np.concatenate(sizes)))
    low, high = logs.min(axis=0).filled(0), logs.max(axis=0).filled(0)
    spread = np.random.default_rng(0).uniform(low - 3, high + 2, (count, len(web.names)))
    # A quota may take immigrants the instant they come, which leaves next to none.
    emptied = (web.quota > web.immigration) & (web.immigration > 0)
    emptied = emptied & (np.random.default_rng(2).random(spread.shape) < 0.3)
    return np.where(emptied, INSTANT * web.immigration, np.exp(spread))


def _size_in(event: Event, pace: Floats) -> Floats:
    """For an event with a power of its species' number: the numbers at which that power matters."""
    sizes, (weight, _) = np.zeros((2, len(pace))), event.slowed_by_powers.get(event.species, (0, 1))
    sizes[:, event.species] = np.divide(1, [weight, event.rate / pace[event.species]])
    return sizes ** (1 / event.power)


def _solve(web: FoodWeb, guesses: Floats, held: Members) -> Floats:
    """Newton's method on many guesses at once. Returns the solutions of those that converge."""
    states, members, least = guesses, guesses != 0, 1e-12 * guesses
    found = []
    with np.errstate(all="ignore"):
        for _ in range(3 if web.is_linear else ITERATIONS):
            imbalance, matrix = _linearise(web, states, members, held)
            steps = _solve_each(matrix, imbalance[..., None])[..., 0] * members
            done = (np.abs(steps) <= 1e-9 * np.abs(states)).all(axis=1)
            moved = states - steps
            found.append(moved[done][_is_sound(web, moved[done], matrix[done])])
            states = np.where(held[:, None], np.maximum(moved, states / 10), moved)
            lost = held & (states < least).any(axis=1)
            going = ~done & ~lost & np.isfinite(states).all(axis=1)
            states, members, least, held = states[going], members[going], least[going], held[going]
            if not going.any():
                break
    return np.concatenate(found)


def _linearise(
    web: FoodWeb, states: Floats, members: Members, held: Members
) -> tuple[Floats, Floats]:
    """What must be zero for each member (growth per head; dx/dt for immigrants), and its slopes."""
    identity, immigrant = np.eye(len(web.names)), web.immigration > 0
    imbalance, matrix = web.per_capita(states), web.sensitivity(states)
    if immigrant.any():
        weights = np.where(immigrant, states, 1)
        # The two agree at a solution, and the lesser never points a growing species below zero.
        own = np.where(held[:, None], np.minimum(imbalance, -web.immigration / weights), imbalance)
        matrix = matrix * weights[..., None] + (own * immigrant)[..., None] * identity
        imbalance = imbalance * weights + web.immigration
    # As if multiplied by Holling's denominator, which makes a predator's equation linear again.
    matrix += (imbalance * web.searching(states))[..., None] * web.satiation
    both = members[:, :, None] & members[:, None, :]
    return np.where(members, imbalance, 0), np.where(both, matrix, identity)


def _solve_each(matrices: Floats, sides: Floats) -> Floats:
    """Like np.linalg.solve, but a singular matrix gives NaN and does not spoil the others."""
    try:
        return np.asarray(np.linalg.solve(matrices, sides), dtype=float)
    except np.linalg.LinAlgError:
        singular = ~np.isfinite(np.linalg.slogdet(matrices).logabsdet)[:, None, None]
        regular = np.where(singular, np.eye(matrices.shape[1]), matrices)
        return np.where(singular, np.nan, np.linalg.solve(regular, sides))


def _is_sound(web: FoodWeb, states: Floats, matrices: Floats) -> Members:
    """False where rounding alone decides a member's size, or a Holling denominator is zero."""
    sizes = np.abs(states)[..., None]
    inverses = _solve_each(matrices, np.broadcast_to(np.eye(len(web.names)), matrices.shape))
    doubt = 1e-11 * np.abs(inverses) @ (np.abs(matrices) @ sizes)
    certain = (doubt <= sizes)[..., 0] | (states == 0)
    return (certain & (np.abs(web.searching(states)) < 1e6)).all(axis=1)


def _distinct(states: Floats) -> Floats:
    kept: dict[bytes, list[Floats]] = {}
    for state in states + 0.0:  # turns -0.0 into 0.0
        alike = kept.setdefault(np.sign(state).tobytes(), [])
        if not any((np.abs(state - other) <= 1e-6 * np.abs(state)).all() for other in alike):
            alike.append(state)
    distinct = [state for alike in kept.values() for state in alike]
    return np.array(distinct).reshape(-1, states.shape[1])
