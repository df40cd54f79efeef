"""What populations are like, before the counts of this one are seen.

Rates are per usual interval between counts. Several depend on the noise, as a power of it: noisy
series tend to be samples of open, regulated populations, and quiet ones whole and drifting.
docs/field-methods.md says how the numbers were chosen.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from basics.arrays import Floats


class Size(NamedTuple):
    """Log-normal."""

    median: float  # at the usual noise
    power: float = 0
    spread: float = 1  # the standard deviation of its logarithm


class Kind(NamedTuple):
    odds: float  # at the usual noise
    power: float = 0


SIZES = {
    "noise": Size(0.3),  # of a count's logarithm over an interval, from ordinary causes
    "error_odds": Size(0.3),  # the variance of counting error against real change's
    "pull": Size(1.2, 0.5),  # the rate of return to the equilibrium
    "turn": Size(0.85, spread=0.5),  # of a cycle, in radians
    "wander": Size(0.07),  # the noise of the equilibrium itself
    "trend": Size(0.025),  # the spread of the trend
    "memory": Size(15),  # how long a trend lasts
    "shift": Size(0.4),  # by how much a new trend is lower than the old, and the spread of that
    "falls": Size(0.04, 0.5),  # how often a sudden fall comes
    "turnover": Size(0.6),  # births and deaths per head
}
KINDS = {
    "walk": Kind(0.27, -2),  # no density dependence
    "cycle": Kind(0.12),  # if there is some
    "closed": Kind(4, -2),  # the counts are of the whole population, and none come from elsewhere
    "shifted": Kind(0.1),  # a new trend set in at some time, and may be of any steepness
}
# The rates suit yearly counts. One survey in 15 is taken to be far more frequent than its
# population changes, and each further standard score slows everything by this much on logs.
OFTEN, SLOWING = 1.5, 5.0
ROWS = (*SIZES, *KINDS, "onset", "pace")
SCORES = len(ROWS)


def at(scores: Floats) -> tuple[dict[str, Floats], dict[str, np.ndarray]]:
    """The sizes and kinds that stand at these standard normal scores, a row for each."""
    rows = dict(zip(ROWS, scores, strict=True))
    noisiness = np.exp(SIZES["noise"].spread * rows["noise"])
    sizes = {
        name: median * np.exp(spread * rows[name]) * noisiness**power
        for name, (median, power, spread) in SIZES.items()
    }
    sizes["onset"] = ndtr(rows["onset"])
    sizes["pace"] = np.exp(-SLOWING * np.maximum(rows["pace"] - OFTEN, 0))
    kinds = {
        name: ndtr(rows[name]) > 1 / (1 + odds * noisiness**power)
        for name, (odds, power) in KINDS.items()
    }
    return sizes, kinds
