"""The weight of the predator-prey models, by how well they predict over the whole horizon.

From several earlier counts, they and the trend models each forecast the prey up to the horizon. A
model that is right one count ahead can be wild after twenty, as when its cycles never settle.
"""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import expit
from scipy.stats import t as student

from basics.arrays import Floats
from surveillance.surveys import trends
from surveillance.surveys.pair.fitting import PairFit, draw_worlds, rms
from surveillance.surveys.pair.hindcast import filter_each
from surveillance.surveys.pair.model import FARTHEST, FREE_RATES, PREY, advance, steps_for
from surveillance.surveys.pair.support import BURN_IN
from surveillance.surveys.trends import FEWEST_COUNTS, Survey, TrendFit
from surveillance.surveys.trends.prospects import LEVELS

MOST_ORIGINS, FUTURES = 16, 500
LEAST_LOSS = 0.003  # so that sampling noise never decides between exact forecasts
FREEDOM, LEAST_MISS = 5, 0.01  # the degrees of freedom and least scale of Student's t
DECISIVE = 0.99  # of the weight


@dataclass(frozen=True, eq=False)
class ForecastScores:
    """Quantile losses on logs. Arrays are [origin, count], and NaN where no forecast was made."""

    leads: Floats  # how far ahead the count was
    pair: Floats
    trends: Floats
    usual: Floats  # of a forecast that is always the spread of all the counts
    fitted: int  # how many of the prey's rates were fitted to the very counts that they predict

    @classmethod
    def of(cls, fits: list[PairFit], survey: Survey, horizon: float) -> Self:
        """`fits` has the chosen one first. They and the prey's `survey` have the same counts."""
        last = len(survey.times) - 2
        origins = np.unique(np.linspace(FEWEST_COUNTS - 1, last, MOST_ORIGINS).round().astype(int))
        origins = origins[(origins <= last) & (survey.counts[origins] > 0)]
        leads = survey.times - survey.times[origins, None]
        leads[(leads <= 0) | (leads > np.maximum(horizon, _next(leads)) * (1 + 1e-6))] = np.nan
        wanted = np.isfinite(leads)
        usual = np.where(wanted, np.quantile(survey.counts, LEVELS)[:, None, None], np.nan)
        forecasts = _by_pair(fits, origins, wanted), _by_trends(survey, origins, leads), usual
        of_pair, of_trends, of_usual = (_quantile_loss(each, survey) for each in forecasts)
        return cls(leads, of_pair, of_trends, of_usual, fitted=FREE_RATES[fits[0].model] - 1)

    def share(self, horizon: float) -> float:
        """The pair models' weight at a horizon that was scored: even odds, less Schwarz's penalty.

        If errors are in proportion to the losses, each count multiplies the odds by their ratio.
        """
        scored = self.leads <= np.maximum(horizon, _next(self.leads)) * (1 + 1e-6)
        if not (counts := int(scored.any(axis=0).sum())):
            return 0.0
        # The rates were fitted with hindsight, so they must also beat the plain spread of counts.
        ours = max(self.pair[scored].mean(), LEAST_LOSS)
        theirs = max(min(self.trends[scored].mean(), self.usual[scored].mean()), LEAST_LOSS)
        return float(expit(counts * math.log(theirs / ours) - self.fitted / 2 * math.log(counts)))


def explains_each_change(fit: PairFit, by_trends: TrendFit) -> bool:
    """Whether it predicts the prey's next count far better than the trend models do.

    That shows the predator's role, even if the model cannot say where it will lead.
    """
    counts, unseen = fit.survey.counts[:, PREY], fit.survey.unseen[PREY]
    misses = np.where(counts > 0, fit.misses[:, PREY], np.nan)
    misses[np.flatnonzero(np.isfinite(counts))[:BURN_IN]] = np.nan
    spread = max(rms(misses), LEAST_MISS) * np.sqrt(1 - 1 / FREEDOM)
    densities = student.logpdf(misses, FREEDOM, scale=spread)
    densities[counts > 0] -= np.log1p(unseen / counts[counts > 0])  # back to plain logarithms
    fitted = FREE_RATES[fit.model] - 1
    return by_trends.share_for(densities[np.isfinite(counts)], fitted) >= DECISIVE


def _next(leads: Floats) -> Floats:
    """The time from each origin to the next count, which is scored however near the horizon is."""
    return np.where(leads > 0, leads, np.inf).min(axis=1, keepdims=True)


def _by_pair(fits: list[PairFit], origins: np.ndarray, wanted: np.ndarray) -> Floats:
    """Quantiles of the counts, as [level, origin, count], from the worlds that will be played."""
    survey, track, rng = fits[0].survey, fits[0].likeliest, np.random.default_rng(0)
    places = np.flatnonzero(survey.seen[:, PREY])
    worlds, filtered = draw_worlds(fits, FUTURES, rng), filter_each(survey, track)
    spans, noise = np.diff(survey.times), survey.noise[:, None]
    steps = steps_for(track.rates, track.logs.T, float(spans.max()))
    quantiles = np.full((len(LEVELS), *wanted.shape), np.nan)
    for row, origin in enumerate(origins):
        state, covariance, _ = filtered[places[origin]]
        if not np.isfinite([state, *covariance]).all():
            state, covariance = (
                np.full(2, -FARTHEST),
                np.eye(2),
            )  # a forecast that broke down is wild
        logs = rng.multivariate_normal(state, track.error**2 * covariance, FUTURES, "ignore").T
        for count in np.flatnonzero(wanted[row]):
            for span in spans[places[count - 1] : places[count]]:
                with np.errstate(all="ignore"):
                    logs = np.nan_to_num(advance(worlds.rates, logs, span, steps), nan=-FARTHEST)
                logs += rng.normal(0, worlds.process_noise * noise * math.sqrt(span))
            counted = rng.normal(logs[PREY], track.error * noise[PREY])
            quantiles[:, row, count] = np.exp(np.quantile(counted, LEVELS)) * survey.typical[PREY]
    return quantiles


def _by_trends(survey: Survey, origins: np.ndarray, leads: Floats) -> Floats:
    """The same, from fits that have seen no later count."""
    quantiles = np.full((len(LEVELS), *leads.shape), np.nan)
    for row, origin in enumerate(origins):
        wanted = np.isfinite(leads[row])
        fit = trends.fit(survey.until(survey.times[origin]))
        ahead = fit.forecast(float(leads[row, wanted].max()), replicates=FUTURES)
        for level, counts in enumerate(ahead.quantiles.values()):
            quantiles[level, row, wanted] = np.interp(survey.times[wanted], ahead.times, counts)
    return quantiles


def _quantile_loss(quantiles: Floats, survey: Survey) -> Floats:
    """Half the smallest count is added to all, which gives a zero its logarithm."""
    misses = np.log(survey.counts + survey.limit) - np.log(quantiles + survey.limit)
    levels = np.reshape(LEVELS, (-1, 1, 1))
    return np.maximum(levels * misses, (levels - 1) * misses).mean(axis=0)
