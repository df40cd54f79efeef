"""The standard count-based viability analysis (Dennis, Munholland and Scott 1991)."""

from typing import NamedTuple

import numpy as np
from scipy.special import log_ndtr, ndtr

from surveillance.surveys.trends.survey import Survey


class Dennis(NamedTuple):
    """A random walk with drift on logs, by maximum likelihood, with no counting error."""

    trend: float  # per unit of time
    variance: float  # per unit of time
    floor: float  # the quasi-extinction threshold, in the units of the counts
    risk: float


def dennis(survey: Survey, horizon: float, floor: float = 0) -> Dennis:
    """A logarithm never reaches zero, so with no floor the threshold is one animal."""
    times, at_time = np.unique(survey.times, return_inverse=True)
    logs = np.bincount(at_time, survey.adjusted_logs) / np.bincount(at_time)
    changes, gaps = np.diff(logs), np.diff(times)
    trend = float(changes.sum() / gaps.sum())
    variance = float(np.mean((changes - trend * gaps) ** 2 / gaps))
    floor = floor or (1 / survey.scale if survey.scale else survey.vanishing)
    distance = logs[-1] - np.log(floor) if survey.counts[-1] else 0
    return Dennis(trend, variance, floor, first_passage(distance, trend, variance, horizon))


def first_passage(distance: float, trend: float, variance: float, horizon: float) -> float:
    """The chance of falling that far on logs at any moment (Lande and Orzack 1988)."""
    if distance <= 0:
        return 1.0
    drift, spread = trend * horizon, max(np.sqrt(variance * horizon), 1e-6)
    mirrored = log_ndtr((drift - distance) / spread) - 2 * drift * distance / spread**2
    return float(min(ndtr(-(distance + drift) / spread) + np.exp(min(mirrored, 0)), 1))
