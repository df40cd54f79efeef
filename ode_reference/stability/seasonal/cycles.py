"""Cycles that keep time with the seasons, and their stability by Floquet's multipliers."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Literal, Self

import numpy as np

from basics.arrays import Floats, Members
from ode_reference.stability.cycles import Cycle
from ode_reference.stability.equilibria import Complexes, FixedPoint
from ode_reference.stability.seasonal.year import Year

Stability = Literal["stable", "neutral", "unstable"]

MOST_CYCLES = 32
FROM_A_STATE, FROM_A_PATH = 25, 8  # iterations of Newton's method
NEUTRAL = 1e-5  # the change in a shock that counts as none, as a share of all the effects on it
# A fifth-order finite difference. It is biased backwards, since a central one misses a zigzag.
STENCIL = {-3: -2 / 60, -2: 15 / 60, -1: -60 / 60, 0: 20 / 60, 1: 30 / 60, 2: -3 / 60}


@dataclass(frozen=True, eq=False)
class SeasonalCycle(Cycle):
    """It starts with the year. An exponent is the logarithm of a multiplier, over one lap."""

    years: int
    own_exponents: Complexes  # of shocks to the species that are present
    invasions: Floats  # the exponent of each absent species, and NaN for the others

    @property
    def exponents(self) -> Complexes:
        """The greatest first."""
        return np.sort(np.r_[self.own_exponents, self.invasions[~np.isnan(self.invasions)]])[::-1]

    @property
    def multipliers(self) -> Complexes:
        """What one lap multiplies small shocks by."""
        with np.errstate(over="ignore"):
            sizes = np.minimum(np.exp(self.exponents.real), np.finfo(float).max)
        return sizes * np.exp(1j * self.exponents.imag).round(12) + 0

    @property
    def stability(self) -> Stability:
        leading = self.exponents.real.max(initial=-np.inf)
        return "stable" if leading < 0 else "unstable" if leading > 0 else "neutral"

    @property
    def is_flat(self) -> bool:
        """Whether the seasons leave it untouched, so that it is an equilibrium."""
        return bool((self.peak - self.low <= 1e-7 * self.peak).all())

    def among(self, members: Members) -> Self:
        """With no other species to invade it."""
        return replace(self, invasions=np.where(members, self.invasions, np.nan))

    def is_like(self, other: Cycle) -> bool:
        return self.period == other.period and np.allclose(self.orbit, other.orbit, 1e-4, 0)


def yearly_cycles(
    year: Year, at_mean_rates: Iterable[FixedPoint], reached: Cycle | None = None
) -> list[SeasonalCycle]:
    """Those that the equilibria become, and the one `reached`; the fewest species first."""
    if not year.repeats:
        return []
    points = sorted(
        (point for point in at_mean_rates if point.feasible),
        key=lambda point: (not point.state.all(), point.eigenvalues[0].real),
    )
    found = [cycle_near(year, point.state) for point in points[:MOST_CYCLES]]
    if reached and reached.period == year.length:
        found.append(cycle_along(year, reached.orbit[:-1]))
    distinct: list[SeasonalCycle] = []
    for cycle in found:
        if cycle and not any(map(cycle.is_like, distinct)):
            distinct.append(cycle)
    return sorted(distinct, key=lambda c: (np.count_nonzero(c.mean), *(c.mean == 0), *c.mean))


def cycle_near(year: Year, guess: Floats) -> SeasonalCycle | None:
    """The cycle of the same species that Newton's method reaches from a state, or from a path.

    It solves for the whole lap at once, and so finds unstable cycles as well as stable ones.
    """
    from scipy import sparse
    from scipy.sparse.linalg import splu

    path = np.tile(guess, (year.samples, 1)) if guess.ndim == 1 else guess.copy()
    free, count = path.all(axis=0) & ~year.fixed, len(path)
    path[:, ~free & ~year.fixed] = 0
    if not free.any():
        return cycle_along(year, path)
    rows = np.arange(count + 1)
    ahead = sparse.eye_array(count, format="csr")
    slope = sum(weight * ahead[(rows[:-1] + k) % count] for k, weight in STENCIL.items())
    slope = sparse.kron(slope * year.samples / year.length, sparse.eye_array(free.sum()), "csr")
    with np.errstate(all="ignore"), suppress(RuntimeError):  # a singular matrix
        for _ in range(FROM_A_STATE if guess.ndim == 1 else FROM_A_PATH):
            miss = slope @ np.log(path[:, free]).ravel() - year.growth(path)[:, free].ravel()
            log_jacobian = sparse.bsr_array(
                (year.log_jacobian(path)[:, free][:, :, free], rows[:-1], rows)
            )
            step = splu((slope - log_jacobian).tocsc()).solve(miss).reshape(count, -1)
            if not np.isfinite(size := np.abs(step).max()):
                break
            path[:, free] *= np.exp(-step / max(size, 1))
            if size < 1e-7:
                return cycle_along(year, path)
    return None


def cycle_along(year: Year, path: Floats) -> SeasonalCycle:
    """The stability of a path that is known to close."""
    present, span = path.all(axis=0), year.length / year.samples
    free, years = present & ~year.fixed, len(path) // year.samples
    log_jacobian = span * year.log_jacobian(path)[:, free][:, :, free]
    own = _exponents(log_jacobian) if free.any() else np.empty(0, complex)
    slight = NEUTRAL * min(np.abs(log_jacobian).max(axis=(1, 2), initial=0).sum(), 100)
    own.real[np.abs(own.real) <= slight] = 0
    growth = span * year.growth(path)
    invasions = growth.sum(axis=0)
    invasions[np.abs(invasions) <= 1e-9 * np.abs(growth).sum(axis=0)] = 0
    invasions[year.web.emptied(path[0])] = -np.inf
    invasions[present | year.fixed] = np.nan
    return SeasonalCycle(years * year.length, np.vstack([path, path[0]]), years, own, invasions)


def _exponents(log_jacobian: Floats) -> Complexes:
    """From the product of the steps' matrices, whose size is kept apart lest it overflow."""
    from scipy.linalg import expm

    sizes = np.linalg.eigvals(log_jacobian).real.max(axis=1)
    steps, size = (
        expm(log_jacobian - sizes[:, None, None] * np.eye(log_jacobian.shape[1])),
        sizes.sum(),
    )
    while len(steps) > 1:
        paired = len(steps) // 2 * 2
        steps = np.concatenate([steps[1:paired:2] @ steps[:paired:2], steps[paired:]])
        norms = np.abs(steps).max(axis=(1, 2), keepdims=True)
        steps, size = steps / norms, size + np.log(norms).sum()
    values = np.linalg.eigvals(steps[0]).astype(complex)
    with np.errstate(divide="ignore"):  # far below the greatest, only rounding is left
        return np.asarray(np.log(np.where(np.abs(values) < 1e-14, 0, values)) + size)
