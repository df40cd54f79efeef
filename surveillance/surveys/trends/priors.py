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
    """A log-normal prior. Its median goes as that `power` of the noise."""

    median: float  # at the usual noise
    power: float = 0
    spread: float = 1  # the standard deviation of its logarithm


class Odds(NamedTuple):
    """That a model is of some kind."""

    usual: float  # at the usual noise
    power: float = 0

    def chance(self, noisiness: Floats) -> Floats:
        return 1 / (1 + noisiness**-self.power / self.usual)


SIZES = {
    "noise": Size(0.35),  # of a count's logarithm over an interval, from ordinary causes
    "error_odds": Size(0.3, -1),  # the variance of counting error against real change's
    "pull": Size(1.4, 1),  # the rate of return to the equilibrium
    "turn": Size(0.95, spread=0.5),  # of a cycle, in radians
    "wander": Size(0.075),  # the noise of the equilibrium itself
    "trend": Size(0.025, spread=0.5),  # the spread of the trend
    "memory": Size(15),  # how long a trend lasts
    "shift": Size(0.4, spread=1.3),  # the mean drop to a new trend, and its spread
    "falls": Size(0.06, 1),  # how often a sudden fall comes
    "turnover": Size(0.5),  # births and deaths per head
}
KINDS = {
    "walk": Odds(0.12, -1.5),  # no density dependence
    "cycle": Odds(0.2),  # if there is some
    "closed": Odds(4, -1),  # the counts are of the whole population, and none come from elsewhere
}
SHIFTED = Odds(0.15, -0.5)  # a new trend, of any steepness, set in during the survey
SHIFTS_TRIED = 0.4  # more than their share, since few of them have the right onset and size
CALMING = 0.15  # how far a noise above the usual returns to it in the future, on logs
FALLS_FORESEEN = 0.5  # against their past rate: with all of them, distant forecasts are too gloomy
# The rates suit yearly counts. One survey in 15 is taken to be far more frequent than its
# population changes, and each further standard score slows everything by this much on logs.
OFTEN, SLOWING = 1.5, 5.0
ROWS = (*SIZES, *KINDS, "shifted", "onset", "pace")
SCORES = len(ROWS)


def at(scores: Floats) -> tuple[dict[str, Floats], dict[str, np.ndarray]]:
    """The sizes and kinds that stand at these standard normal scores, a row for each."""
    rows = dict(zip(ROWS, scores, strict=True))
    noisiness = np.exp(SIZES["noise"].spread * rows["noise"])
    sizes = {
        name: median * np.exp(spread * rows[name]) * noisiness**power
        for name, (median, power, spread) in SIZES.items()
    }
    sizes["shift"] *= ndtr(rows["shifted"]) < SHIFTS_TRIED
    sizes["onset"] = ndtr(rows["onset"])
    sizes["pace"] = np.exp(-SLOWING * np.maximum(rows["pace"] - OFTEN, 0))
    kinds = {name: ndtr(-rows[name]) < kind.chance(noisiness) for name, kind in KINDS.items()}
    return sizes, kinds


def log_weights(noise: Floats, shifted: np.ndarray) -> Floats:
    """These make up for trying more shifts than the prior holds."""
    chance = SHIFTED.chance(noise / SIZES["noise"].median)
    return np.log(np.where(shifted, chance / SHIFTS_TRIED, (1 - chance) / (1 - SHIFTS_TRIED)))
