"""One species' counts, fitted: its trend, its level, and its forecast."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from scipy.special import expit

from basics.arrays import Floats
from basics.estimate import Estimate
from surveillance.surveys.trends.control import Control
from surveillance.surveys.trends.drivers import Drivers
from surveillance.surveys.trends.estimate import Band, mixture_quantiles
from surveillance.surveys.trends.futures import Community
from surveillance.surveys.trends.kalman import smooth
from surveillance.surveys.trends.others import driven_by, helpful
from surveillance.surveys.trends.posterior import Posterior, weigh
from surveillance.surveys.trends.prospects import Prospects
from surveillance.surveys.trends.survey import Survey

REPLICATES, MOST_TIMES = 4000, 1000
SMOOTHED = 64  # models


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
        like = None if self.others else self.posterior
        steady = weigh(self.survey, Drivers.drift(self.survey), steady=True, like=like)
        mean, covariance = steady.latest
        growth = mixture_quantiles(mean[-1], covariance[-1, -1], steady.weights)
        return Estimate(*(growth / self.survey.interval).tolist())

    @cached_property
    def level(self) -> Band:
        """The true number at each count, given them all."""
        models, _ = self.posterior.draw(SMOOTHED, np.random.default_rng(0))
        means, variances = smooth(self.survey, models, self.posterior.drivers)
        logs = mixture_quantiles(means, variances, np.full(SMOOTHED, 1 / SMOOTHED))
        return Band(self.survey.times, *np.exp(logs))

    @property
    def densities(self) -> Floats:
        """The log density that the earlier counts gave to each count's logarithm.

        For a zero it is the log chance of a count under `survey.limit`. The first is NaN.
        """
        return np.append(np.nan, self.posterior.densities[1:])

    def share_for(self, densities: Floats, fitted: int = 0) -> float:
        """The weight that a rival model earns with its own `densities`, from even odds.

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
