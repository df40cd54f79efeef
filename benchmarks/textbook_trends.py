"""The textbook trend models, by maximum likelihood, to set beside published analyses."""

from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize_scalar

from basics.arrays import Floats
from surveillance.surveys.trends.survey import Survey


class Walk(NamedTuple):
    """A random walk with drift on logs, per unit of time."""

    trend: float
    process_variance: float
    counting_variance: float


def walk_with_error(survey: Survey) -> Walk:
    """The true number one interval before the first count is a parameter, as in MARSS."""
    elapsed = (survey.times - survey.times[0]) / survey.interval + 1
    design, number = np.column_stack([np.ones_like(elapsed), elapsed]), len(elapsed)

    def profile(error_share: float) -> tuple[float, Walk]:
        shape = (1 - error_share) * np.minimum.outer(elapsed, elapsed)
        root = np.linalg.cholesky(shape + error_share * np.eye(number))
        x, y = np.linalg.solve(root, design), np.linalg.solve(root, survey.logs)
        line = np.linalg.lstsq(x, y)[0]
        variance = float(np.mean((y - x @ line) ** 2))
        process = variance * (1 - error_share) / survey.interval
        walk = Walk(float(line[1]) / survey.interval, process, variance * error_share)
        return number * np.log(variance + 1e-300) + 2 * np.log(root.diagonal()).sum(), walk

    best = minimize_scalar(lambda share: profile(share)[0], bounds=(0, 1), method="bounded")
    return profile(float(best.x))[1]


def interactions(counts: Floats) -> Floats:
    """A first-order autoregression on standardised logs of evenly spaced [time, species] counts.

    Row i holds each species' effect on species i (Ives and others 2003).
    """
    logs = np.log(counts)
    scores = (logs - logs.mean(axis=0)) / logs.std(axis=0)
    return np.linalg.lstsq(scores[:-1], scores[1:])[0].T
