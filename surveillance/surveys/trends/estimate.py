"""Medians with their 80% intervals."""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from basics.arrays import Floats
from basics.estimate import Estimate

CHANCES = np.array([0.5, 0.1, 0.9])


class Band(NamedTuple):
    """An estimate at each time."""

    times: Floats
    value: Floats
    low: Floats
    high: Floats


def weighted_estimate(values: Floats, weights: Floats) -> Estimate:
    return Estimate(*np.quantile(values, CHANCES, weights=weights, method="inverted_cdf").tolist())


def mixture_quantiles(means: Floats, variances: Floats, weights: Floats) -> Floats:
    """The median and the interval's ends, for a mixture of normals along the last axis."""
    spreads = np.sqrt(variances) + 1e-12
    low, high = (means - 2 * spreads).min(axis=-1), (means + 2 * spreads).max(axis=-1)
    chances = CHANCES.reshape(3, *[1] * np.ndim(low))
    for _ in range(30):
        middle = np.asarray((low + high) / 2)
        short = ndtr((middle[..., None] - means) / spreads) @ weights < chances
        low, high = np.where(short, middle, low), np.where(short, high, middle)
    return (low + high) / 2
