"""Sobol indices of an outcome that is measured with noise.

Each point is measured twice, with separate luck. Half the sum of the two holds the outcome and
some noise, and half their difference holds as much noise and nothing else. So each variance of the
second, taken from that of the first, leaves the variance of the outcome alone.
"""

from typing import NamedTuple

import numpy as np
from scipy.stats import qmc, sobol_indices

from basics.arrays import Floats
from basics.estimate import Estimate

RESAMPLES = 1000
DOUBT = 0.005  # the outcome varies if no more than this share of resamples say otherwise


class Indices(NamedTuple):
    """Shares of the outcome's variance, with 95% intervals."""

    first: Estimate  # what knowing this setting alone would remove
    total: Estimate  # what would be left if all the others were known


def design(settings: int, samples: int, chance: np.random.Generator) -> Floats:
    """Saltelli's points in the unit cube, as [block, sample, setting].

    The blocks are A, B, and then for each setting A with that one taken from B.
    """
    a, b = np.hsplit(qmc.Sobol(2 * settings, seed=chance).random(samples), 2)
    return np.array([a, b, *(np.where(swapped, b, a) for swapped in np.eye(settings, dtype=bool))])


def analyse(measured: Floats, chance: np.random.Generator) -> tuple[float, list[Indices]]:
    """The outcome's standard deviation and each setting's indices, from [block, sample, 2].

    There are no indices if it varies no more than noise would explain.
    """
    samples = measured.shape[1]
    if not np.ptp(measured[:2]):
        return 0.0, []
    picks = chance.integers(samples, size=(RESAMPLES, samples))
    whole, parts = _variances(measured)
    again = [_variances(measured[:, pick]) for pick in picks]
    wholes, resampled = map(np.array, zip(*again, strict=True))
    if whole <= 0 or np.mean(wholes <= 0) > DOUBT:
        return 0.0, []
    shares = resampled[wholes > 0] / wholes[wholes > 0, None, None]
    estimates = np.clip([parts / whole, *np.quantile(shares, [0.025, 0.975], axis=0)], 0, 1)
    if len(parts) == 1:
        estimates[:] = 1  # there is no other to share with
    by_setting = np.moveaxis(estimates, 0, -1).tolist()
    return whole**0.5, [Indices(Estimate(*first), Estimate(*total)) for first, total in by_setting]


def _variances(measured: Floats) -> tuple[float, Floats]:
    """Free of noise: the outcome's, and its parts as [setting, first or total]."""
    one, other = np.moveaxis(measured, -1, 0)
    both = np.stack([one + other, one - other], axis=1) / 2
    found = sobol_indices(func={"f_A": both[0], "f_B": both[1], "f_AB": both[2:]}, n=one.shape[1])
    signed = both[:2].var(axis=(0, 2)) * [1, -1]
    parts = [signed @ shares.reshape(2, -1) for shares in (found.first_order, found.total_order)]
    return float(signed.sum()), np.transpose(parts)
