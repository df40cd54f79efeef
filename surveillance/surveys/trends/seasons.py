"""The part of the counts that comes round every year."""

from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy.special import logsumexp

from basics.arrays import Floats

YEAR = {"year": 1.0, "month": 12.0, "week": 365.25 / 7, "day": 365.25}  # in each unit of time
FEWEST_YEARS, FEWEST_A_YEAR = 1.7, 1.5  # so that most seasons were seen twice
MOST_HARMONICS = 4
PERSISTENCE = (1e-9, 0.5, 0.8, 0.95, 0.999)  # of a departure, from one count to the next


@dataclass(frozen=True, eq=False)
class Seasons:
    year: float  # its length
    phases: Floats  # the times of year that were counted
    effects: Floats  # on logs, against the year's mean number

    def at(self, times: Floats | float) -> Floats:
        """Between the times of year that were counted, since nothing is known of the others."""
        return np.asarray(np.interp(times, self.phases, self.effects, period=self.year))


def find_seasons(times: Floats, logs: Floats, interval: float, year: float) -> Seasons | None:
    """Yearly sine waves about a trend, with as many harmonics as Schwarz's criterion allows.

    Departures may persist, or else any slow wandering would pass for a season.
    """
    elapsed = (times - times[0]) / year
    if elapsed[-1] + interval / year < FEWEST_YEARS or interval * FEWEST_A_YEAR > year:
        return None
    angles = 2 * np.pi * np.outer(elapsed, np.arange(1, MOST_HARMONICS + 1))
    waves = np.stack([np.cos(angles), np.sin(angles)], axis=2).reshape(len(times), -1)
    columns = np.column_stack([logs, np.ones_like(logs), elapsed / elapsed[-1], waves])
    gaps = np.maximum(np.diff(times) / interval, 0.1)
    best, effects = np.inf, np.zeros(0)
    for harmonics, persistence in product(range(MOST_HARMONICS + 1), PERSISTENCE):
        kept = np.append(0, persistence**gaps)[:, None]
        spread = np.sqrt(1 - kept**2)
        fresh = ((columns - kept * np.roll(columns, 1, axis=0)) / spread)[:, : 3 + 2 * harmonics]
        sizes, _, rank, _ = np.linalg.lstsq(fresh[:, 1:], fresh[:, 0], rcond=1e-3)
        if (freedom := len(times) - rank - 2) < 2:
            continue
        variance = np.mean((fresh[:, 0] - fresh[:, 1:] @ sizes) ** 2) + 1e-6
        penalty = rank * np.log(len(times)) * len(times) / freedom  # heavier with few counts
        cost = len(times) * np.log(variance) + 2 * np.log(spread).sum() + penalty
        if cost < best:
            best, effects = cost, waves[:, : 2 * harmonics] @ sizes[2:]
    if not effects.any():
        return None
    return Seasons(year, times % year, effects - logsumexp(effects, b=1 / len(effects)))
