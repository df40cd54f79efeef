"""Notices when an orbit comes back on itself, and measures the cycle."""

from collections import deque
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from basics.arrays import Floats
from ode_reference.food_web import FoodWeb
from ode_reference.solving.integrate import Stretch, integrate

PEAKS_KEPT = 17  # enough for a cycle whose period has doubled four times
CLOSED = 1e-6  # the gap that counts as none, as a share of the swing
LEAST_SWING = 1e-4
SAMPLES = 4000
TINY = 1e-300


@dataclass(frozen=True, eq=False)
class Cycle:
    """A closed orbit, as [time, species] at even times over one period."""

    period: float
    orbit: Floats

    @property
    def low(self) -> Floats:
        return self.orbit.min(axis=0)

    @property
    def peak(self) -> Floats:
        return self.orbit.max(axis=0)

    @property
    def mean(self) -> Floats:
        return self.orbit[:-1].mean(axis=0)


class _Peak(NamedTuple):
    time: float
    state: Floats
    swing: float  # the rise in the logarithm since the trough before


class CycleFinder:
    """Compares the state at each peak of each species with the state at its earlier peaks."""

    def __init__(self, web: FoodWeb, start: Floats) -> None:
        self.web = web
        self.rising = web.slope(start) > 0
        self.trough, self.greatest = start.copy(), start.copy()
        self.peaks: list[deque[_Peak]] = [deque(maxlen=PEAKS_KEPT) for _ in web.names]

    def watch(self, stretch: Stretch) -> Cycle | None:
        """Take in the next step, and give the cycle if the orbit has now closed."""
        rising = self.web.slope(stretch.state) > 0
        turned, self.rising = self.rising & ~rising, rising
        self.trough = np.minimum(self.trough, stretch.state)
        self.greatest = np.maximum(self.greatest, stretch.state)
        for species in np.flatnonzero(turned):
            if peak := self._peak(stretch, int(species)):
                if cycle := self._closed(peak, self.peaks[species]):
                    return cycle
                self.peaks[species].append(peak)
        return None

    def faded(self, state: Floats, share: float = 1e-9) -> NDArray[np.bool_]:
        """Which species have fallen to next to nothing."""
        return (state <= share * self.greatest) & (self.web.immigration == 0)

    def recent_swings(self) -> list[float]:
        """The last few swings of the species that peaked last."""
        latest = max(self.peaks, key=lambda peaks: peaks[-1].time if peaks else 0)
        return [peak.swing for peak in latest]

    def _peak(self, stretch: Stretch, species: int) -> _Peak | None:
        from scipy.optimize import brentq

        def slope(time: float) -> float:
            return self.web.slope(stretch.at(time))[species]

        if not slope(stretch.begin) > 0 > slope(stretch.end):
            return None  # it was only rounding
        time = brentq(slope, stretch.begin, stretch.end, xtol=TINY, disp=False)
        state = stretch.at(time)
        swing = log_of(state)[species] - log_of(self.trough)[species]
        self.trough[species] = state[species]
        return _Peak(time, state, swing)

    def _closed(self, peak: _Peak, earlier: deque[_Peak]) -> Cycle | None:
        if not earlier or peak.swing < LEAST_SWING:
            return None
        changes = log_of(peak.state) - log_of(np.array([old.state for old in earlier]))
        falling = (changes < -1e-3) | (peak.state <= TINY)
        dying = self.faded(peak.state) & falling
        gaps = np.where(dying, 0, np.abs(changes)).max(axis=1) / min(peak.swing, 1)
        gaps[dying.all(axis=1)] = np.inf
        if gaps.min() > CLOSED:
            return None
        # An orbit that closes in from alternate sides matches its last peak but one first.
        lap = int(np.flatnonzero(gaps < 1000 * CLOSED)[-1])
        period = peak.time - earlier[lap].time
        start = np.where(dying[lap], 0, peak.state)
        orbit = integrate(self.web, start, np.linspace(0, period, SAMPLES + 1))
        # A species that seemed to be dying may be what drives the cycle.
        closes = np.allclose(orbit[-1], start, rtol=0.01, atol=0)
        return (
            Cycle(period, orbit)
            if closes and np.ptp(log_of(orbit), axis=0).max() > LEAST_SWING
            else None
        )


def attracts(web: FoodWeb, cycle: Cycle) -> bool:
    """Whether nearby orbits close in: every Floquet multiplier but the one along it is below 1."""
    start, nudge = cycle.orbit[0], 1e-5
    present = start > 0

    def after_a_lap(shift: Floats) -> Floats:
        return log_of(integrate(web, start * np.exp(shift), [0, cycle.period])[-1])[present]

    shifts = nudge * np.eye(len(start))[present]
    monodromy = np.array([after_a_lap(shift) - after_a_lap(-shift) for shift in shifts]) / 2 / nudge
    multipliers = np.linalg.eigvals(monodromy)
    across = np.delete(multipliers, np.abs(multipliers - 1).argmin())
    return bool((np.abs(across) < 0.999).all())


def log_of(state: Floats) -> Floats:
    """Finite even for a species that is absent."""
    return np.log(np.maximum(state, TINY))
