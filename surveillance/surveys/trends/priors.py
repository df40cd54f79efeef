"""What populations are like, before the counts of this one are seen.

Rates are per usual interval between counts. Several depend on the noise, as a power of it: noisy
series tend to be samples of open, regulated populations, and quiet ones whole and drifting.
docs/field-counts.md says how the numbers were chosen.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from basics.arrays import Floats


class Size(NamedTuple):
    """Log-normal."""

    median: float  # at the usual noise
    spread: float  # the standard deviation of its logarithm
    power: float = 0


class Kind(NamedTuple):
    odds: float  # at the usual noise
    power: float = 0


USUAL_NOISE = 0.3
SETTLING = 0.15  # how far the noise to come returns to the usual, on logs
SIZES = {
    "noise": Size(0.33, 0.75),  # of a count's logarithm over an interval, from ordinary causes
    "error_odds": Size(0.3, 1.1, -0.3),  # the variance of counting error against real change's
    "sampling": Size(0.15, 1.0),  # the further error of small counts, against a Poisson count's
    "pull": Size(1.2, 1.1, 0.55),  # the rate of return to the equilibrium
    "fading": Size(0.17, 1.0, 0.9),  # the same in a cycle
    "turn": Size(0.85, 0.5),  # of a cycle, in radians
    "wander": Size(0.09, 0.7),  # the noise of the equilibrium itself
    "trend": Size(0.05, 0.4),  # the spread of the trend
    "memory": Size(12, 0.7),  # how long a trend lasts
    "falls": Size(0.06, 1.0, 0.5),  # how often a sudden fall comes
    "fall": Size(1.2, 0.5),  # its mean on logs, and its spread
    "turnover": Size(0.6, 0.7),  # births and deaths per head
    "vortex": Size(1.3, 0.9),  # animals lost for being few, against the turnover
    "arrivals": Size(1.5, 0.5),  # animals that come from elsewhere, against the turnover
}
KINDS = {
    "walk": Kind(0.27, -2.3),  # no density dependence
    "cycle": Kind(0.12),  # if there is some
    "closed": Kind(4, -3),  # the counts are of the whole population, and none come from elsewhere
}
# The rates suit yearly counts. One survey in 15 is taken to be far more frequent than its
# population changes, and each further standard score slows everything by this much on logs.
OFTEN, SLOWING = 1.5, 5.0
SCORES = len(SIZES) + len(KINDS) + 1  # the noise is first and the pace last


def at(scores: Floats) -> tuple[dict[str, Floats], dict[str, np.ndarray]]:
    """The sizes and kinds that stand at these standard normal scores, a row for each."""
    rows = dict(zip([*SIZES, *KINDS, "pace"], scores, strict=True))
    noisiness = SIZES["noise"].median * np.exp(SIZES["noise"].spread * rows["noise"]) / USUAL_NOISE
    sizes = {
        name: median * np.exp(spread * rows[name]) * noisiness**power
        for name, (median, spread, power) in SIZES.items()
    }
    sizes["pace"] = np.exp(-SLOWING * np.maximum(rows["pace"] - OFTEN, 0))
    kinds = {
        name: ndtr(rows[name]) > 1 / (1 + odds * noisiness**power)
        for name, (odds, power) in KINDS.items()
    }
    return sizes, kinds
