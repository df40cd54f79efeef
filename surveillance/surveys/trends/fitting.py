"""One species' counts, fitted: its trend, its level, and its forecast."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Self

import numpy as np
from scipy.special import expit

from basics.arrays import Floats
from basics.estimate import Estimate
from surveillance.surveys.trends.control import Control
from surveillance.surveys.trends.dennis import Dennis, dennis
from surveillance.surveys.trends.drivers import Drivers
from surveillance.surveys.trends.estimate import Band, mixture_quantiles, weighted_estimate
from surveillance.surveys.trends.futures import Community
from surveillance.surveys.trends.kalman import smooth
from surveillance.surveys.trends.model import LEVEL
from surveillance.surveys.trends.others import driven_by, helpful
from surveillance.surveys.trends.posterior import Posterior, weigh
from surveillance.surveys.trends.prospects import Prospects
from surveillance.surveys.trends.survey import FEWEST_COUNTS, Survey

REPLICATES, MOST_TIMES = 4000, 1000
SMOOTHED = 64  # models
RECENT = 10  # intervals


@dataclass(frozen=True, eq=False)
class TrendFit:
    posterior: Posterior
    others: dict[str, Posterior]  # the species that help, each fitted with this one as its driver

    @property
    def survey(self) -> Survey:
        return self.posterior.survey

    @cached_property
    def trend(self) -> Estimate:
        """Growth on logs per unit of time over the whole survey, whatever its cause."""
        return self._steady_trend(Drivers.drift(self.survey))

    @property
    def recent_span(self) -> float:
        """Ten intervals between counts, or ten years if there are seasons, or the whole survey."""
        survey = self.survey
        span = RECENT * (survey.seasons.year if survey.seasons else survey.interval)
        span = max(span, survey.times[-1] - survey.times[-FEWEST_COUNTS:][0])
        return float(span) if span + 2 * survey.interval < survey.span else survey.span

    @cached_property
    def recent_trend(self) -> Estimate:
        """Over the `recent_span`. The earlier counts still tell the noise, and any cycle."""
        survey = self.survey
        if self.recent_span == survey.span:
            return self.trend
        return self._steady_trend(Drivers.drift(survey, survey.times[-1] - self.recent_span))

    def _steady_trend(self, drift: Drivers) -> Estimate:
        steady = weigh(
            self.survey, drift, steady=True, like=None if self.others else self.posterior
        )
        mean, covariance = steady.latest
        growth = mixture_quantiles(mean[-1], covariance[-1, -1], steady.weights)
        return Estimate(*(growth / self.survey.interval).tolist())

    @cached_property
    def level(self) -> Band:
        """The true number at each count and wherever one was missed, given them all."""
        survey, few = self.survey, self._few
        times = np.sort(np.append(survey.times, survey.uncounted_times()))
        means, variances = smooth(survey, few.models, few.drivers, times)
        logs = mixture_quantiles(means, variances, few.weights) + survey.season_at(times)
        return Band(times, *np.exp(logs))

    @cached_property
    def _few(self) -> Posterior:
        return self.posterior.thinned(SMOOTHED)

    @cached_property
    def weights(self) -> dict[str, float]:
        """Of each kind of model, by its name in words."""
        models, weights = self.posterior.models, self.posterior.weights
        kinds = {
            "Random walk with drift": models.pull == 0,
            "Density dependence (Gompertz)": (models.pull > 0) & (models.turn == 0),
            "Fading cycle": models.turn > 0,
        }
        return {name: float(weights @ members) for name, members in kinds.items()}

    @cached_property
    def real_variation(self) -> Estimate:
        """The standard deviation on logs of an ordinary interval's luck (process noise)."""
        luck = self.posterior.models.step(1).luck[LEVEL]
        return weighted_estimate(np.linalg.norm(luck, axis=0), self.posterior.weights)

    @cached_property
    def counting_error(self) -> Estimate:
        """The standard deviation of a usual count's logarithm about the true number's."""
        survey = self.survey
        share = survey.share_of_one(np.median(survey.logs, keepdims=True))
        bars = survey.known_error[np.isfinite(survey.known_error)]
        known = float(np.median(bars)) if 2 * len(bars) > len(survey.times) else np.nan
        variance = self.posterior.models.error_variance(share, known)
        return weighted_estimate(np.sqrt(variance), self.posterior.weights)

    def dennis(self, horizon: float, floor: float = 0) -> Dennis:
        return dennis(self.survey, horizon, floor)

    @property
    def densities(self) -> Floats:
        """The log density that the earlier counts gave to each count's logarithm.

        For a zero it is the log chance of a count under `survey.limit`. The first is NaN.
        """
        return np.append(np.nan, self.posterior.densities[1:])

    def share_for(self, densities: Floats, fitted: int = 0) -> float:
        """The weight that another model earns with its own `densities`, from even odds.

        Counts that it leaves as NaN are left out. It pays Schwarz's price for each parameter that
        was `fitted` to the very counts it predicts.
        """
        gains = densities - self.densities
        gains = gains[~np.isnan(gains)]
        return float(expit(gains.sum() - fitted / 2 * np.log(len(gains)))) if len(gains) else 0.0

    def forecast(
        self,
        horizon: float,
        floor: float = 0,
        *,
        control: float = 0,
        replicates: int = REPLICATES,
        seed: int = 0,
    ) -> Prospects:
        """`floor` is in the units of the counts. `control` goes on at that amount, 1 as usual."""
        if not 0 < horizon < math.inf:
            raise ValueError("The horizon must be a length of time above 0.")
        community = Community(self.posterior, list(self.others.values()), replicates, seed)
        species, start = community.watched, self.survey.times[-1]
        waits = _waits(self.survey.interval, horizon)
        lost = np.where(species.at_or_below(floor), start, np.inf)
        at_start, numbers, counts = species.numbers, [], []
        for before, wait in pairwise(np.union1d(waits, [0, horizon])):
            community.advance(wait - before, control)
            counts.append(species.counts)
            numbers.append(species.numbers)
            lost[species.at_or_below(floor) & np.isinf(lost)] = start + wait
        at_counts = np.array([numbers, counts])[:, : len(waits)].mT
        return Prospects(start + waits, at_start, at_counts[0], at_counts[1], lost, floor)

    def compact(self) -> Self:
        """With the same estimates and only a few of the models, for keeping many sites."""
        others = {name: other.thinned(SMOOTHED) for name, other in self.others.items()}
        small = replace(self, posterior=self._few, others=others)
        estimates = "trend", "recent_trend", "weights", "real_variation", "counting_error", "_few"
        vars(small).update({name: getattr(self, name) for name in estimates})
        return small


def fit(
    survey: Survey, others: Mapping[str, Survey] | None = None, control: Control | None = None
) -> TrendFit:
    """Of the `others`, only those that help to predict the counts are used."""
    used = helpful(survey, others or {})
    drivers = driven_by(survey, list(used.values()))
    if control is not None:
        drivers = control.drive(survey, drivers)
    return TrendFit(
        weigh(survey, drivers, doubting=True),
        {
            name: weigh(other, driven_by(other, [survey]), doubting=True)
            for name, other in used.items()
        },
    )


def _waits(interval: float, horizon: float) -> Floats:
    """Until each count to come. There is always one, and a far horizon skips some."""
    interval *= math.ceil(horizon / interval / MOST_TIMES)
    number = max(math.floor(horizon / interval + 1e-6), 1)
    return np.minimum(interval * np.arange(1, number + 1), horizon)
