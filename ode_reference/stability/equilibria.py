"""Equilibria, and what happens close to them."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from basics.arrays import Floats
from basics.progress import Progress
from ode_reference.food_web import FoodWeb
from ode_reference.stability.balance import balanced_states

Complexes = NDArray[np.complex128]
Kind = Literal[
    "centre",
    "saddle",
    "stable node",
    "stable spiral",
    "unstable node",
    "unstable spiral",
    "degenerate",
]

# Larger webs have thousands of equilibria with negative populations, which tell nobody anything.
MOST_SPECIES_WITH_INFEASIBLE = 10


@dataclass(frozen=True, eq=False)
class FixedPoint:
    """A state at which nothing changes. The eigenvalue with the greatest real part is first.

    A species that a quota keeps empty has the eigenvalue −∞, for a few are gone in a finite time.
    """

    state: Floats
    jacobian: Floats
    eigenvalues: Complexes
    kind: Kind

    @property
    def feasible(self) -> bool:
        """Whether no population is negative."""
        return bool(self.state.min() >= 0)

    @property
    def stable(self) -> bool:
        """Whether every small disturbance dies away."""
        return self.kind in ("stable node", "stable spiral")

    @property
    def period(self) -> float | None:
        """The period of the longest-lasting small oscillation, if there is any."""
        return next(
            (2 * math.pi / abs(value.imag) for value in self.eigenvalues if value.imag), None
        )


def equilibria(
    web: FoodWeb,
    start: Floats | None = None,
    *,
    including: Floats | None = None,
    progress: Progress | None = None,
) -> list[FixedPoint]:
    """Every isolated equilibrium, those with the fewest species first.

    Species whose numbers nothing changes are held as they are in `start`. `including` is a state
    known to be at rest, which the search must not miss.
    """
    free = np.full(len(web.names), True) if start is None else ~web.fixed
    negative = len(web.names) <= MOST_SPECIES_WITH_INFEASIBLE
    found = np.empty((1, 0))
    if free.any():
        hint = None if including is None else including[free]
        moving = web.among(free, start)
        found = balanced_states(moving, negative=negative, hint=hint, progress=progress)
    states = np.tile(np.zeros(len(free)) if start is None else start, (len(found), 1))
    states[:, free] = found
    if (emptied := web.emptied(states)).any():
        states[emptied] = 0
        states = states[np.unique(states.astype(np.float32), axis=0, return_index=True)[1]]
    order = np.lexsort((*states.T, *(states != 0).T, np.count_nonzero(states, axis=1)))
    return [equilibrium_at(web, state) for state in states[order]]


def equilibrium_at(web: FoodWeb, state: Floats) -> FixedPoint:
    """The stability of a known equilibrium, against shocks to the species that can change."""
    jacobian, free = web.jacobian(state), web.fixed.all() | ~web.fixed
    rounding = 1e-12 * np.abs(web.growth).max()
    own = np.diag_indices_from(jacobian)
    jacobian[own] = np.where(np.abs(jacobian[own]) <= rounding, 0, jacobian[own])
    emptied = web.emptied(state)
    jacobian[emptied] = np.diag(np.where(emptied, -np.inf, 0))[emptied]
    values = np.linalg.eigvals(jacobian[np.ix_(free & ~emptied, free & ~emptied)])
    sizes = np.abs(values)
    real = np.where(np.abs(values.real) <= rounding + 1e-12 * sizes.max(initial=0), 0, values.real)
    # Rounding splits a repeated eigenvalue into a pair with a slight imaginary part.
    imaginary = np.where(np.abs(values.imag) <= rounding + 1e-7 * sizes, 0, values.imag)
    eigenvalues = np.sort(np.r_[real + 1j * imaginary, np.diag(jacobian)[emptied]])[::-1]
    return FixedPoint(
        np.where(emptied, 0, state), jacobian + 0.0, eigenvalues, classify(eigenvalues)
    )


def classify(eigenvalues: Complexes) -> Kind:
    """The kind of an equilibrium. A centre may attract from other directions, but not repel."""
    real, turning = eigenvalues.real, eigenvalues.imag.any()
    if not eigenvalues.all():
        return "degenerate"
    if real.max() > 0 > real.min():
        return "saddle"
    if not real.all():
        return "centre" if real.max() == 0 else "degenerate"
    if real.max() < 0:
        return "stable spiral" if turning else "stable node"
    return "unstable spiral" if turning else "unstable node"


def coexistence(found: Iterable[FixedPoint]) -> FixedPoint | None:
    """The equilibrium at which every species is present; of several, the most stable."""
    interior = (point for point in found if point.state.min() > 0)
    return min(interior, key=lambda point: point.eigenvalues[0].real, default=None)
