"""The family of models, and their step from one count to the next.

Time is in the survey's usual intervals, so the answer is the same in days as in years. The state
holds the log of the true number, its excess over the equilibrium, the swing of any cycle, the
trend, and one effect for each driver. With no pull back to the equilibrium the model is a random
walk with drift. With one it is Gompertz's, and if the excess also turns it is a fading cycle.
In some models a new trend sets in during the survey, so that a clear one need not fit the priors.
"""

from dataclasses import dataclass, fields, replace
from typing import NamedTuple, Self

import numpy as np
from scipy.special import exprel

from basics.arrays import Floats
from surveillance.surveys.trends import priors

LEVEL, EXCESS, SWING, TREND, EFFECTS = range(5)
PUSHED = slice(SWING)  # a shock moves the number and its excess alike

MISCOUNTS = 0.005  # the share of counts that are far out
SAMPLING = 0.15  # the further error of small counts, against a Poisson count's
FADING = 1 / 7  # of the pull, in a cycle
FALL = 0.8  # the mean of a sudden fall on logs, and its spread
FEW = 1.5  # animals that a closed population loses and an open one gains, against the turnover
SAMPLED = 0.05  # the share of an open population that the counts stand for
BEYOND_BARS = 0.25  # the share of the usual counting variance that error bars leave out
LEAST_ERROR = 0.005


class Step(NamedTuple):
    """Each array has the models along its last axis."""

    carry: Floats  # [state, state]: how the state carries over
    luck: Floats  # [state, source]: what each standard normal adds to it
    fall_chance: Floats
    turnover: Floats  # the variance of change is this over the number of animals
    exposure: Floats  # the part of the span for which a push on the growth rate still tells

    def turnover_at(self, trend: Floats) -> Floats:
        """A decline takes that many more deaths, and each of them is a matter of chance."""
        return self.turnover + np.maximum(-trend * self.carry[LEVEL, TREND], 0)

    def driven(self, others: Floats, pushes: Floats) -> Floats:
        """`carry` under drivers, each as [driver, model].

        Another species moves the number off its equilibrium. A push, such as control, adds to the
        trend, so that a mere rebound to the equilibrium does not pass for its work.
        """
        carry, split = self.carry.copy(), EFFECTS + len(others)
        carry[PUSHED, EFFECTS:split] = others * self.exposure
        carry[LEVEL, split:] = pushes
        return carry


@dataclass(frozen=True, eq=False)
class Models:
    """Many members of the family at once, one to an element. `priors` explains the fields."""

    noise: Floats
    error_odds: Floats
    pull: Floats
    turn: Floats
    wander: Floats
    trend: Floats
    memory: Floats
    shift: Floats
    onset: Floats  # of the new trend: from 0 for the latest counts to 1 for the first
    falls: Floats
    turnover: Floats
    vortex: Floats  # animals lost for being few, against the turnover
    arrivals: Floats  # animals that come from elsewhere, against the turnover
    slip: Floats  # the spread that a miscount has even in a quiet survey
    pace: Floats  # multiplies every rate
    effects: Floats  # [driver, model]: the prior spread of each, and 0 where it is left out

    @classmethod
    def at(cls, scores: Floats) -> Self:
        """Standard normal scores, as [priors.SCORES, model], give models from the prior."""
        sizes, kinds = priors.at(scores)
        regulated, cycling = ~kinds["walk"], ~kinds["walk"] & kinds["cycle"]
        sizes["pull"] = sizes["pull"] * np.where(cycling, FADING, 1) * regulated
        sizes["turn"] *= cycling
        sizes["wander"] *= regulated
        sizes["slip"] = np.ones_like(sizes["noise"])
        sizes["vortex"], sizes["arrivals"] = FEW * kinds["closed"], FEW * ~kinds["closed"]
        return cls(**sizes, effects=np.zeros((0, scores.shape[1])))

    def take(self, chosen: np.ndarray) -> Self:
        return replace(self, **{f.name: getattr(self, f.name)[..., chosen] for f in fields(self)})

    def calmed(self) -> Self:
        """For the future, since wild series tend to calm down."""
        wildness = np.maximum(self.noise / priors.SIZES["noise"].median, 1)
        noise, falls = self.noise / wildness**priors.CALMING, self.falls * priors.FALLS_FORESEEN
        return replace(self, noise=noise, falls=falls)

    def shift_gaps(self, spans: Floats) -> np.ndarray:
        """The count just before which each new trend set in. `spans` lead up to each count.

        Its age is even on logs, and reaches past the survey so that most trends fill all of it.
        """
        elapsed = spans.cumsum()
        age = (elapsed[-1] + 1) ** (2.5 * self.onset)
        return np.searchsorted(elapsed, np.maximum(elapsed[-1] - age + 0.5, 1e-6))

    @property
    def closed(self) -> np.ndarray:
        """Whether the counts are of the whole population, and none come from elsewhere."""
        return self.arrivals == 0

    @property
    def seen(self) -> Floats:
        """The share of the animals that the counts stand for."""
        return np.where(self.closed, 1, SAMPLED)

    @property
    def process_variance(self) -> Floats:
        return self.noise**2 / (1 + self.error_odds)

    @property
    def miscount_variance(self) -> Floats:
        """Large even in a quiet survey, where a slip of the pen would pass for a new trend.

        It is bounded even in a wild one, where a crash to the last animal would pass for a slip.
        """
        return self.slip**2 + np.minimum(3 * self.noise, 1) ** 2

    def error_variance(self, share_of_one: Floats, known: float) -> Floats:
        """Of a count's logarithm. `known` is from its error bar, or NaN."""
        usual = self.process_variance * self.error_odds + SAMPLING * share_of_one
        return LEAST_ERROR**2 + (usual if np.isnan(known) else known + BEYOND_BARS * usual)

    def step(self, intervals: float) -> Step:
        span = intervals * self.pace
        size, number = EFFECTS + len(self.effects), len(self.noise)
        left = np.exp(-self.pull * span)
        cos, sin = left * np.cos(self.turn * span), left * np.sin(self.turn * span)
        carry = np.eye(size)[..., None].repeat(number, axis=2)
        carry[:TREND, EXCESS:TREND] = [[cos - 1, sin], [cos, sin], [-sin, cos]]
        carry[TREND, TREND] = np.exp(-span / self.memory)
        carry[LEVEL, TREND] = span * exprel(-span / self.memory)

        shock = np.sqrt(self.process_variance * span * exprel(-2 * self.pull * span))
        luck = np.zeros((size, 4, number))
        luck[PUSHED, EXCESS] = luck[SWING, SWING] = shock
        luck[LEVEL, LEVEL] = self.wander * np.sqrt(span)
        luck[TREND, TREND] = self.trend * np.sqrt(1 - carry[TREND, TREND] ** 2)
        luck[LEVEL, TREND] = luck[TREND, TREND] * span / 2

        exposure = span * exprel(-self.pull * span)
        fall_chance = -np.expm1(-self.falls * exposure)
        return Step(carry, luck, fall_chance, self.turnover * exposure, exposure / self.pace)
