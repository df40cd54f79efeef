"""What predator control adds to the prey's growth, within sites and pooled across them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import logsumexp, softmax

from basics.arrays import Floats
from basics.estimate import Estimate
from surveillance.surveys.trends.drivers import Drivers
from surveillance.surveys.trends.estimate import CHANCES
from surveillance.surveys.trends.posterior import weigh
from surveillance.surveys.trends.survey import FEWEST_COUNTS, Survey

LIKELY_EFFECT = 0.2  # the prior spread, per usual interval between counts
BETWEEN_SITES = 0.5  # the spread of the sites' effects, against their mean
SHARED_BIAS = 0.2  # the spread of an error that no number of sites averages out, against the noise
GRID = np.sinh(np.linspace(-9, 9, 451)) / 1000  # of effects, in prior spreads; finest near 0


@dataclass(frozen=True, eq=False)
class Control:
    """A row's control lasts until the next row. The usual amount is 1."""

    times: Floats
    amounts: Floats
    expected: tuple[float, float] | None = None  # the effect's mean and spread, from other sites

    @classmethod
    def of(cls, times: ArrayLike, amounts: ArrayLike, *, removed: bool = False) -> Self:
        """From 0 and 1, or from the animals `removed`. Give the rows with no count too."""
        when, row = np.unique(np.asarray(times, float), return_inverse=True)
        given = np.nan_to_num(np.asarray(amounts, float))
        if (given < 0).any():
            raise ValueError("An amount of control must be 0 or more.")
        rates = np.bincount(row, given).astype(float)
        if not removed:
            rates /= np.bincount(row)
        elif len(when) > 1:
            rates /= np.append(np.diff(when), np.median(np.diff(when)))
        return cls(when, rates / rates[rates > 0].mean() if rates.any() else rates)

    def within_gaps(self, survey: Survey) -> Floats:
        """How much fell between each count and the next, in the survey's intervals."""
        total = np.append(0, np.cumsum(self.amounts[:-1] * np.diff(self.times)))
        return np.diff(np.interp(survey.times, self.times, total)) / survey.interval

    def drive(self, survey: Survey, drivers: Drivers) -> Drivers:
        mean, spread = self.expected or (0, LIKELY_EFFECT / survey.interval)
        return drivers.with_push(
            self.within_gaps(survey), mean * survey.interval, spread * survey.interval
        )


class ControlEffect(NamedTuple):
    """Growth on logs per unit of time. None where no counts set more control against less."""

    pooled: Estimate | None
    sites: list[Estimate | None]  # each from its own counts alone
    controls: list[Control]  # for `fit`: each expects what the other sites showed

    @property
    def shown(self) -> bool:
        return self.pooled is not None and self.pooled.low > 0


def control_effect(surveys: Sequence[Survey], controls: Sequence[Control]) -> ControlEffect:
    """Each site is compared only with itself, since it has a trend of its own."""
    sites = dict(enumerate(zip(surveys, controls, strict=True)))
    telling = {i: site for i, site in sites.items() if _has_contrast(*site)}
    if not telling:
        return ControlEffect(None, [None] * len(sites), list(controls))
    effects = GRID * LIKELY_EFFECT / np.median([survey.interval for survey, _ in telling.values()])
    evidence = {i: _evidence(*site, effects) for i, site in telling.items()}
    bias = SHARED_BIAS * float(np.median([site.noise for site in evidence.values()]))
    total = np.sum([site.of_mean for site in evidence.values()], axis=0)
    posterior = _posterior_with(bias, effects)

    def expecting(i: int, control: Control) -> Control:
        chances = posterior(total - (evidence[i].of_mean if i in evidence else 0))
        mean, square = chances @ effects, chances @ effects**2
        spread = np.sqrt(square - mean**2 + BETWEEN_SITES**2 * square)
        return replace(control, expected=(float(mean), float(spread)))

    def estimate(likelihood: Floats) -> Estimate:
        chances = posterior(likelihood)
        return Estimate(*np.interp(CHANCES, chances.cumsum() - chances / 2, effects).tolist())

    own = {i: estimate(site.of_own) for i, site in evidence.items()}
    return ControlEffect(
        estimate(total) if len(own) > 1 else next(iter(own.values())),
        [own.get(i) for i in sites],
        [expecting(i, control) for i, control in enumerate(controls)],
    )


class _Evidence(NamedTuple):
    """One site's log likelihoods along the grid."""

    of_own: Floats  # that the site's own effect is that large
    of_mean: Floats  # that the mean of all sites is
    noise: float  # per unit of time


def _has_contrast(survey: Survey, control: Control) -> bool:
    gaps = np.diff(survey.times) / survey.interval
    rates = control.within_gaps(survey)[gaps > 0] / gaps[gaps > 0]
    return len(survey.times) >= FEWEST_COUNTS and bool(np.ptp(rates) > 1e-6)


def _evidence(survey: Survey, control: Control, effects: Floats) -> _Evidence:
    """Under each model the effect's posterior is normal, so its prior can be divided out."""
    drivers = Drivers.drift(survey)
    posterior = weigh(survey, drivers.with_push(control.within_gaps(survey), 0, LIKELY_EFFECT))
    models, belief = posterior.draw(256, np.random.default_rng(0))
    mean, variance = belief.mean[-1], belief.covariance[-1, -1]
    precision = np.maximum(1 / variance - 1 / LIKELY_EFFECT**2, 0)
    pull, effect = mean / variance, effects[:, None] * survey.interval

    def likelihood(scatter: Floats) -> Floats:
        blur = 1 + precision * scatter**2
        fit = ((pull * scatter) ** 2 + 2 * pull * effect - precision * effect**2) / blur
        return logsumexp((fit - mean * pull - np.log(blur * variance)) / 2, axis=1)

    noise = float(np.median(models.noise)) / survey.interval
    return _Evidence(likelihood(0 * effect), likelihood(BETWEEN_SITES * effect), noise)


def _posterior_with(bias: float, effects: Floats) -> Callable[[Floats], Floats]:
    """From log likelihoods to chances, if the counts show the effect plus a bias of that spread."""
    widths = np.gradient(effects)
    blur = softmax(np.log(widths) - ((effects[:, None] - effects) / bias) ** 2 / 2, axis=1)

    def posterior(likelihood: Floats) -> Floats:
        return softmax(np.log(blur @ softmax(likelihood) * widths + 1e-300) - GRID**2 / 2)

    return posterior
