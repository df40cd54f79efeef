"""Weighing the models by how well they predicted each count from those before it."""

from dataclasses import dataclass, replace
from functools import cache
from typing import Self

import numpy as np
from scipy.special import logsumexp, ndtri, softmax
from scipy.stats import qmc

from basics.arrays import Floats
from surveillance.surveys.trends.drivers import Drivers
from surveillance.surveys.trends.kalman import Belief, follow
from surveillance.surveys.trends.model import Models
from surveillance.surveys.trends.priors import SCORES, log_weights
from surveillance.surveys.trends.proposals import first_regions, near, sample
from surveillance.surveys.trends.survey import Survey

OTHERS_EFFECT = 1.5  # its prior spread for one standard score, against the noise
MOST_MODELS, FEWEST_MODELS, WORK = 1024, 256, 2**16  # work is models times counts
ENOUGH = 0.1  # the share of the models that must carry weight
TEMPERING = 0.75  # a power of the likelihood: no model is true, so none should win too easily
MOST_ROUNDS, HANDFUL = 5, 8


@dataclass(frozen=True, eq=False)
class Posterior:
    survey: Survey
    drivers: Drivers
    scores: Floats
    models: Models
    weights: Floats
    latest: Belief
    densities: Floats  # by count: the log predictive density of the models together

    def thinned(self, number: int) -> Self:
        """So many models, of equal weight."""
        chosen = self.choose(number, np.random.default_rng(0))
        return replace(
            self,
            scores=self.scores[:, chosen],
            models=self.models.take(chosen),
            weights=np.full(number, 1 / number),
            latest=Belief(*(part[..., chosen] for part in self.latest)),
        )

    def choose(self, number: int, dice: np.random.Generator) -> np.ndarray:
        """Models in proportion to their weights."""
        marks = (dice.permutation(number) + dice.random()) / number
        return np.searchsorted(self.weights.cumsum()[:-1], marks)

    def draw(self, number: int, dice: np.random.Generator) -> tuple[Models, Belief]:
        """Each with its belief at the latest count."""
        chosen = self.choose(number, dice)
        return self.models.take(chosen), Belief(*(part[..., chosen] for part in self.latest))


def weigh(
    survey: Survey,
    drivers: Drivers | None = None,
    *,
    doubting: bool = False,
    steady: bool = False,
    like: Posterior | None = None,
) -> Posterior:
    """Importance sampling. While few models carry the weight, more are tried near those few.

    If `doubting`, as for a forecast, the likelihood is tempered and each other species is left out
    of half the models. If `steady`, there is no fall and no trend but the drivers'. The search
    starts from any posterior that this will be `like`.
    """
    drivers = drivers or Drivers.none(survey)
    most = MOST_MODELS // 4 if steady else MOST_MODELS  # one average needs fewer than a forecast
    number = 2 ** int(np.log2(np.clip(WORK / len(survey.times), FEWEST_MODELS, most)))
    even = _even_scores(SCORES + drivers.others.shape[1], number)
    regions = [near(like.scores, like.weights)] if like else first_regions(survey)
    for rounds_left in reversed(range(2 if like else MOST_ROUNDS)):
        scores, prior = sample(regions, even)
        models = _models(scores, drivers, doubting, steady)
        running = [prior if steady else prior + log_weights(models.noise, models.shift > 0)]
        for update in follow(survey, models, drivers):
            running.append(running[-1] + update.density)
        merits = running[-1]
        if doubting:  # the latest count keeps its whole say, since it may be the first of a crash
            merits = merits - (1 - TEMPERING) * (running[-2] - running[0])
        weights = _softened(merits, 3)
        if _effective(weights) >= ENOUGH * number or not rounds_left:
            break
        regions = [near(scores, _softened(merits, np.inf))]
    densities = np.diff(logsumexp(running, axis=1))
    return Posterior(survey, drivers, scores[:SCORES], models, weights, update.after, densities)


def _models(scores: Floats, drivers: Drivers, doubting: bool, steady: bool) -> Models:
    models = Models.at(scores[:SCORES])
    others = OTHERS_EFFECT * models.noise * ((scores[SCORES:] > 0) | (not doubting))
    pushes = np.outer(drivers.spreads, np.ones_like(models.noise))
    if steady:
        # Whatever else explains a low count would take its part of a decline from the trend.
        none = 0 * models.noise
        models = replace(models, trend=none, shift=none, slip=none, falls=none, turnover=none)
    return replace(models, effects=np.vstack([others, pushes]))


@cache
def _even_scores(rows: int, number: int) -> Floats:
    """Standard normal, but spread more evenly than by chance, and the same every time."""
    return ndtri(qmc.Sobol(rows, seed=0).random(number)).T.copy()


def _effective(weights: Floats) -> float:
    return float(1 / (weights @ weights))


def _softened(merits: Floats, most: float) -> Floats:
    """Weights from their logs, divided by up to `most` while a handful of models decide all."""
    divisor = 1.0
    while _effective(weights := softmax(merits / divisor)) < HANDFUL and divisor < most:
        divisor *= 1.25
    return weights
