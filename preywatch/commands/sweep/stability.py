"""Where, between a sweep's settings, the equations' coexistence gains or loses its stability."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import pairwise, product
from typing import Any, Literal, NamedTuple

import numpy as np

from basics.arrays import Floats
from basics.errors import InputError
from ode_reference.stability.balance import balanced_state_near, balanced_states
from ode_reference.stability.equilibria import equilibria, equilibrium_at
from ode_reference.stability.seasonal.cycles import cycle_near
from ode_reference.stability.seasonal.year import Year
from preywatch.commands.sweep.design import Design
from world.equations import equations
from world.equations.blind_spots import unseen_places
from world.equations.year import year_of
from world.scenario import Scenario
from world.scenario.settings import changed

Regime = Literal["stable", "not stable", "absent"]
Place = tuple[float, ...]  # along each axis, counted in its values: 1.5 is between two of them

MOST_SPECIES = 5  # the search for equilibria doubles with each
# By the number of axes: the points tried along each, and the halvings that then find a change.
SCAN, HALVINGS = {1: 33, 2: 11}, {1: 20, 2: 6}


@dataclass(frozen=True)
class Axis:
    """A varied key, with numbers in rising order. `order` gives their places in the design."""

    key: str
    values: list[Any]
    order: list[int]

    @classmethod
    def of(cls, key: str, values: list[Any]) -> "Axis":
        order = list(range(len(values)))
        if cls(key, values, order).numeric:
            order.sort(key=values.__getitem__)
        return cls(key, [values[place] for place in order], order)

    @property
    def numeric(self) -> bool:
        return all(type(value) in (int, float) for value in self.values)

    def at(self, place: float) -> Any:
        below = min(int(place), len(self.values) - 2)
        low, high = self.values[below : below + 2]
        if type(low) is type(high) is float:
            return low + (high - low) * (place - below)
        return self.values[round(place)]


class Crossing(NamedTuple):
    place: Place
    below: Regime
    above: Regime

    @property
    def of_existence(self) -> bool:
        return "absent" in (self.below, self.above)


def axes_of(design: Design) -> list[Axis]:
    """The keys that have more than one value."""
    return [Axis.of(key, values) for key, values in design.grid.items() if len(values) > 1]


class StabilityMap:
    """The regimes along one or two axes, with any other keys as `fixed`."""

    def __init__(self, scenario: Scenario, axes: Sequence[Axis], fixed: dict[str, Any]) -> None:
        self._scenario, self._axes, self._fixed = scenario, axes, fixed
        self._scans = [np.linspace(0, len(a.values) - 1, SCAN[len(axes)]).tolist() for a in axes]
        self._guess: Floats | None = None
        self._regime, self._crossing = cache(self._find_regime), cache(self._find_crossing)

    def points(self) -> list[Crossing]:
        """The boundaries along one axis."""
        found = (self._crossing((low,), (high,)) for low, high in pairwise(self._scans[0]))
        return [crossing for crossing in found if crossing]

    def segments(self) -> list[tuple[Crossing, Place]]:
        """The boundaries across two axes, by marching squares: each piece's start and end."""
        pieces: list[tuple[Crossing, Place]] = []
        for xs, ys in product(*map(pairwise, self._scans)):
            a, b, c, d = product(xs, ys)
            sides = (self._crossing(*side) for side in ((a, b), (c, d), (a, c), (b, d)))
            found = [crossing for crossing in sides if crossing]
            for kind in (True, False):
                if len(alike := [each for each in found if each.of_existence == kind]) == 2:
                    pieces.append((alike[0], alike[1].place))
                elif len(found) > 2:
                    middle = tuple(np.mean([each.place for each in found], axis=0).tolist())
                    pieces += [(each, middle) for each in alike]
        return pieces

    def _find_crossing(self, low: Place, high: Place) -> Crossing | None:
        below, above = self._regime(low), self._regime(high)
        if below == above:
            return None
        for _ in range(HALVINGS[len(low)]):
            middle = _between(low, high)
            if (regime := self._regime(middle)) == below:
                low = middle
            else:
                high, above = middle, regime
        # A rate of exactly 0 is often a regime of its own, which is no boundary to draw.
        at_rim = any(a != b and a == 0 for a, b in zip(low, high, strict=True))
        if below is None or above is None or at_rim:
            return None
        return Crossing(_between(low, high), below, above)

    def _find_regime(self, place: Place) -> Regime | None:
        values = {axis.key: axis.at(at) for axis, at in zip(self._axes, place, strict=True)}
        try:
            scenario = changed(self._scenario, self._fixed | values)
        except InputError:
            return None
        # Rates from a pilot run are too noisy, and too costly, to search among.
        if len(scenario.names) > MOST_SPECIES or any(map(scenario.lives_by_energy, scenario.names)):
            return None
        if unseen_places(scenario):
            return None
        system, start = equations(scenario), np.array(scenario.start, dtype=float)
        if year := year_of(system):
            return _yearly_regime(year, start)
        if system.web.fixed.all():
            return None
        web = system.web.among(~system.web.fixed, start)
        near = None
        if self._guess is not None and len(self._guess) == len(web.names):
            near = balanced_state_near(web, self._guess)
        if near is not None and (point := equilibrium_at(web, near)).stable and point.state.all():
            return "stable"
        states = balanced_states(web, negative=False)
        together = [state for state in states if state.all() and not web.emptied(state).any()]
        if not together:
            return "absent"
        self._guess = together[0]
        return "stable" if any(equilibrium_at(web, s).stable for s in together) else "not stable"


def _yearly_regime(year: Year, start: Floats) -> Regime | None:
    """The regime of the yearly cycle that has every species in it."""
    if not year.repeats:
        return None
    guesses = [point.state for point in equilibria(year.web, start) if point.state.min() > 0]
    cycles = (cycle_near(year, guess) for guess in guesses or [start])
    # With a multiplier of exactly 1, a cycle is on the point of vanishing.
    kinds = {c.stability for c in cycles if c and c.low.all() and c.exponents.all()}
    return "stable" if "stable" in kinds else "not stable" if kinds else "absent"


def _between(low: Place, high: Place) -> Place:
    return tuple((a + b) / 2 for a, b in zip(low, high, strict=True))
