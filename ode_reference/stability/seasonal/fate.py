"""Where seasonal equations lead, found by comparing the state at the turn of each year."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from basics.arrays import Floats, Members
from basics.errors import SolverError
from ode_reference.solving.integrate import UnboundedError, follow, integrate
from ode_reference.stability.cycles import log_of
from ode_reference.stability.fate import BOUNDLESS, Fate, Outcome
from ode_reference.stability.seasonal.cycles import SeasonalCycle, cycle_along, cycle_near
from ode_reference.stability.seasonal.year import Year

MOST_SEASONAL_STEPS = 6000
MOST_YEARS_IN_A_CYCLE = 16
TOLERANCE = 1e-8
NEAR, CLOSED = 0.02, 1e-7  # gaps in the logarithms


@dataclass(frozen=True, eq=False, kw_only=True)
class SeasonalFate(Fate):
    year: Year
    year_starts: Floats  # the state at the start of each year that was followed
    cycle: SeasonalCycle | None = None

    @property
    def swing(self) -> float | None:
        """The mean time from one run of good years to the next, late on, if there are several."""
        late = self.year_starts[len(self.year_starts) // 3 :, self.state > 0]
        if not late.size:
            return None
        logs = log_of(late[:, np.ptp(log_of(late), axis=0).argmax()])
        rises = np.flatnonzero(np.diff(np.sign(logs - logs.mean())) > 0)
        return self.year.length * np.diff(rises).mean() if len(rises) > 3 else None


def seasonal_fate(
    year: Year, start: ArrayLike, *, most_steps: int = MOST_SEASONAL_STEPS
) -> SeasonalFate:
    """Follow the equations until they near a stable cycle or explode, or for `most_steps` steps."""
    start = np.array(start, dtype=float)
    last = SeasonalFate(year.web, start, "unsettled", start, year=year, year_starts=start[None])
    year_starts, next_try = [start], 1.0
    tried: dict[int, float] = {}
    duration = year.length * most_steps
    try:
        for stretch in follow(
            year.web,
            start,
            duration,
            tolerance=TOLERANCE,
            most_steps=most_steps,
            events_at=year.events_at,
        ):
            last = replace(last, state=stretch.state, time=stretch.end)
            if stretch.state.max() > BOUNDLESS:
                return replace(last, outcome="unbounded")
            while len(year_starts) * year.length <= stretch.end:
                year_starts.append(stretch.at(len(year_starts) * year.length))
            if len(year_starts) > next_try:
                last, next_try = (
                    replace(last, year_starts=np.array(year_starts)),
                    1.2 * len(year_starts),
                )
                if found := _ending(last, tried):
                    return found
    except UnboundedError:
        return replace(last, outcome="unbounded")
    except SolverError:
        pass  # out of steps
    return _best_guess(replace(last, year_starts=np.array(year_starts)))


def _ending(so_far: SeasonalFate, tried: dict[int, float]) -> SeasonalFate | None:
    """`tried` keeps the gap at which each lap of several years was last found not to close."""
    year, year_starts = so_far.year, so_far.year_starts
    if not year.repeats:
        return None
    if (runaway := _runs_away(so_far)).any():
        return replace(so_far, outcome="unbounded", state=year_starts[-1] * runaway)
    least = np.inf
    for years in range(1, min(len(year_starts), MOST_YEARS_IN_A_CYCLE + 1)):
        change = log_of(year_starts[-1]) - log_of(year_starts[-1 - years])
        fading = (change < 0) & (year_starts[-1] < 0.01 * year_starts.max(axis=0))
        fading &= year.web.immigration == 0
        apart = np.abs(change[~fading]).max(initial=0)
        if apart >= least / 2:
            continue  # a shorter lap closes nearly as well
        least = apart
        if years > 1 and apart < NEAR:
            if apart > tried.get(years, np.inf) / 2:
                continue
            tried[years] = apart
        # A species that has fallen far may only be on its way to a low level.
        for gone in (fading, np.zeros_like(fading))[: 1 + fading.any()]:
            gap = np.abs(change[~gone]).max(initial=0)
            if gap < NEAR and (cycle := _cycle_ahead(so_far, years, gone, gap)):
                return _ending_on(so_far, cycle)
    return None


def _runs_away(so_far: SeasonalFate) -> Members:
    """The species that nothing holds back, and that gain no less each year than the year before."""
    web, gains = so_far.web, np.diff(so_far.year_starts[-3:], axis=0)
    alone = ~(web.harm + web.benefit * (1 - np.eye(len(web.names)))).any(axis=1)
    rising = (gains > 1e-5 * so_far.year_starts[-1]).all(axis=0)
    return alone & rising & (len(gains) == 2 and gains[1] >= gains[0] * (1 - CLOSED))


def _cycle_ahead(
    so_far: SeasonalFate, years: int, gone: Members, gap: float
) -> SeasonalCycle | None:
    """The cycle that the path is on, or a stable one so near that it cannot escape."""
    year, state = so_far.year, so_far.year_starts[-1]
    times = np.linspace(0, years * year.length, years * year.samples, endpoint=False)
    start = np.where(gone, 0, state)
    path = integrate(year.web, start, times, tolerance=TOLERANCE, events_at=year.events_at)
    closed = gap < CLOSED and gap <= 1e-3 * np.ptp(log_of(path), axis=0).max()
    cycle = cycle_near(year, path)
    if cycle is None or np.abs(log_of(cycle.orbit[0]) - log_of(start)).max() > NEAR:
        if not closed:
            return None
        # It may be one of a family of neutral cycles, which Newton's method cannot tell apart.
        cycle = cycle_along(year, path)
        if cycle.own_exponents.real.all():
            return None
    elif years > 1 and _repeats_sooner(cycle, year.samples):
        return None
    cycle = cycle.among((so_far.start > 0) | (year.web.immigration > 0))
    lap = cycle.orbit[:-1]
    rare, as_it_is = (year.growth(lap + share * state * gone).mean(axis=0) for share in (0, 1))
    doomed = (rare < 0) & (np.abs(as_it_is - rare) < 0.1 * np.abs(rare))
    on_it = closed and (cycle.stability == "neutral" or len(so_far.year_starts) == 2)
    return cycle if doomed[gone].all() and (cycle.stability == "stable" or on_it) else None


def _repeats_sooner(cycle: SeasonalCycle, samples: int) -> bool:
    year_starts = log_of(cycle.orbit[:-1:samples])
    return bool((np.abs(year_starts[1:] - year_starts[0]).max(axis=1) < 1e-5).any())


def _ending_on(so_far: SeasonalFate, cycle: SeasonalCycle) -> SeasonalFate:
    outcome: Outcome = "yearly cycle" if cycle.years == 1 else "multi-year cycle"
    if cycle.stability == "neutral":
        outcome = "neutral cycle"
    if cycle.is_flat:
        outcome = "equilibrium"
    return replace(so_far, outcome=outcome, state=cycle.orbit[0], cycle=cycle)


def _best_guess(last: SeasonalFate) -> SeasonalFate:
    """What the whole path suggests, when it has not come to an end."""
    year, year_starts = last.year, last.year_starts
    if len(year_starts) < 12:
        return last
    quarters = np.array_split(year_starts, 4)
    highs, lows = (np.array([end(part, axis=0) for part in quarters]) for end in (np.max, np.min))
    rising = (np.diff(lows, axis=0) > 0).all(axis=0) & (lows[3] > 10 * highs[1])
    if (rising & (lows[3] > 1e6 * max(last.start.max(), last.web.immigration.max()))).any():
        return replace(last, outcome="unbounded")
    falling = (np.diff(highs, axis=0) <= 0).all(axis=0) & (last.web.immigration == 0)
    gone = falling & (highs[3] <= 1e-6 * highs[0]) & (highs[3] <= 0.01 * highs[2])
    last = replace(last, state=np.where(gone, 0, last.state))
    if not last.state[~year.fixed].any():
        return replace(last, outcome="equilibrium")
    typical = np.where(gone, 0, quarters[3].mean(axis=0))
    if not year.repeats or (cycle := cycle_near(year, typical)) is None:
        return last
    # Swings that fade slowly will end on the yearly cycle if they fade at its own rate.
    cycle = cycle.among((last.start > 0) | (last.web.immigration > 0))
    gaps = [np.abs(log_of(part) - log_of(cycle.orbit[0]))[:, ~gone].max() for part in quarters]
    expected = cycle.own_exponents.real.max() * len(quarters[2])
    fades = cycle.stability == "stable" and gaps[3] < gaps[2] * min(np.exp(expected / 2), 0.9)
    return _ending_on(last, cycle) if fades else last
