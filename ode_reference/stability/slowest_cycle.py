"""The slowest cycle that matters to some of the species."""

import math
from functools import lru_cache
from itertools import pairwise

import numpy as np

from basics.arrays import Floats, Members
from ode_reference.food_web import FoodWeb
from ode_reference.solving.integrate import integrate
from ode_reference.solving.runge_kutta import runge_kutta
from ode_reference.stability.balance import balanced_state_near
from ode_reference.stability.equilibria import equilibria, equilibrium_at

MOST_SPECIES_SOLVED = 5
LIFETIMES = 10  # of the slowest species: the answer where nothing cycles
MOST_LIFETIMES, MOST_IN_A_CYCLE = 100, 2000  # limits, in lifetimes of the fastest species
# An oscillation counts if it takes this share of its period to fade by a factor of e.
LASTING = 0.15
MOST_STEPS, LAPS, EVENTS_PER_STEP = 1500, 3, 0.5
LEAST_SWING = 0.5  # in the logarithm
FALLEN, MARGIN = 1e-3, 1.5  # a share of the start, and a margin since some runs fall later


@lru_cache(maxsize=64)
def slowest_cycle(
    web: FoodWeb, start: tuple[float, ...], watched: tuple[bool, ...], leeway: float = 1
) -> float:
    """The longest of the small oscillations and of the swings from the start, or ten lifetimes.

    A swing counts only if it is `leeway` times as long as the rest.
    It also holds the whole fall of a species that an Allee effect or a quota dooms.
    """
    state = np.array(start)
    matters = web.bearing_on(np.array(watched)) & ~web.fixed
    web, state, ours = web.among(matters, state), state[matters], np.array(watched)[matters]
    turnover = web.turnover
    if not turnover.any():  # a quota may still take all there are
        turnover = np.divide(LIFETIMES * web.quota, state, out=turnover, where=state > 0)
    if not turnover.any():
        return float(LIFETIMES)
    fastest, classic = turnover.max(), _classic_period(web)
    horizon = min(classic or LIFETIMES / turnover[turnover > 0].min(), MOST_LIFETIMES / fastest)
    horizon = max(horizon, MARGIN * _fall(web, state, ours, MOST_LIFETIMES / fastest))
    if any(kill.young for kill in web.kills):
        present = (state > 0) | (web.immigration > 0)
        times, logs = _rough_path(web.among(present), state[present], LAPS * max(horizon, classic))
        state[present] = np.trapezoid(np.exp(logs), times, axis=0) / (times[-1] or 1)
        small, lap = _small_period(web, state, classic), _longest_period(times, logs, ours[present])
        cycle = lap if lap > leeway * max(small, horizon) else small
        horizon = max(horizon, min(cycle, MOST_IN_A_CYCLE / fastest))
    return float(f"{horizon:.2g}")


def _fall(web: FoodWeb, start: Floats, watched: Members, longest: float) -> float:
    """When the last of the watched species with a threshold of its own has all but gone, or 0."""
    at_risk = watched & (start > 0) & ((web.quota > 0) | (web.best_birth > web.birth))
    if not at_risk.any():
        return 0.0
    times = np.linspace(0, longest, 1001)
    path = integrate(web, start, times, tolerance=1e-4, partial=True, most_steps=300)
    return float(times[(path < FALLEN * start)[:, at_risk].argmax(axis=0).max()])


def _classic_period(web: FoodWeb) -> float:
    """The period of the classic Lotka-Volterra equations for the slowest pair, or 0."""
    growth = web.best_birth - web.death
    squared = np.outer(-growth, growth.clip(0))[web.benefit > 0]
    return 2 * math.pi / math.sqrt(squared[squared > 0].min()) if (squared > 0).any() else 0.0


def _small_period(web: FoodWeb, typical: Floats, classic: float) -> float:
    """The longest period of a small oscillation around any equilibrium.

    One that dies away at once counts for at most twice the `classic` period.
    """
    if len(web.names) <= MOST_SPECIES_SOLVED:
        points = [point for point in equilibria(web) if point.feasible]
    else:
        near = balanced_state_near(web, typical)
        points = [] if near is None else [equilibrium_at(web, near)]
    longest = 0.0
    for value in (value for point in points for value in point.eigenvalues if value.imag > 0):
        period = 2 * math.pi / value.imag
        lasts = abs(value.real) * period * LASTING < 1
        longest = max(longest, period if lasts else min(period, 2 * classic))
    return longest


def _rough_path(web: FoodWeb, start: Floats, duration: float) -> tuple[Floats, Floats]:
    """Times, and logarithms as [time, species]. A slow swing is followed past the duration."""

    def slope(logs: Floats) -> Floats:
        state = np.exp(logs)
        return web.per_capita(state) + web.immigration / state

    times, path = [0.0], [np.log(np.maximum(start, web.immigration * duration * 1e-4))]
    highest, rising, peaks = path[0], np.zeros(len(start), np.bool_), np.zeros(len(start))
    with np.errstate(all="ignore"):
        while len(path) < MOST_STEPS and len(start):
            state, change = np.exp(path[-1]), slope(path[-1])
            peaks, rising = peaks + (rising & (change < 0)), change > 0
            if times[-1] > duration and (peaks.min() >= 3 or np.abs(change).max() * duration < 0.1):
                break
            highest = np.maximum(highest, path[-1])
            # Far below its peak a species affects nobody, so it may take long strides.
            speed = np.abs(change) / (1 + (highest - path[-1]) / 3)
            feedback = np.abs(web.sensitivity(state)) @ state + web.immigration / state
            step = EVENTS_PER_STEP / max(speed.max(), feedback.max(), 30 / max(duration, times[-1]))
            logs = runge_kutta(slope, path[-1], step)
            if not (np.abs(logs) < 600).all() or web.emptied(np.exp(logs)).any():
                break
            times.append(times[-1] + step)
            path.append(logs)
    return np.array(times), np.array(path)


def _longest_period(times: Floats, logs: Floats, watched: Members) -> float:
    """The longest that a watched species takes from one marked peak to the next."""
    longest = 0.0
    for curve in logs.T[watched]:
        rising = np.diff(curve) > 0
        peaks = np.flatnonzero(rising[:-1] & ~rising[1:]) + 1
        for first, second in pairwise(peaks):
            if min(curve[first], curve[second]) - curve[first:second].min() > LEAST_SWING:
                longest = max(longest, times[second] - times[first])
    return longest
