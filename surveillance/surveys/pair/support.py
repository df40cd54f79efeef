"""Whether a fit predicts well enough to be used for a forecast, or for advice."""

from dataclasses import dataclass

import numpy as np

from basics.progress import Progress
from surveillance.surveys.pair.fitting import PairFit, rms
from surveillance.surveys.pair.holdout import FEWEST_TO_FIT, HELD_BACK, hold_out
from surveillance.surveys.pair.model import ATTACK, GAIN, PREDATOR, PREY

FEWEST_HELD_OUT = 3
GOOD, FAIR = 0.7, 0.9  # the model's error at most, against that of the better plain guess
WIDEST_FOR_ADVICE = 0.5  # the error of a logarithm: a factor of 1.65
BURN_IN = 2  # counts that the filter needs before it can predict
CLEAR_LINK = 2  # standard errors from zero
GUESSES = {"same_as_last": "same as last time", "average_so_far": "the average so far"}


@dataclass(frozen=True)
class Support:
    """`errors` are root mean squares of logarithms, by forecaster and then 'prey' or 'both'."""

    quality: str  # "good", "fair", "poor" or "untested"
    text: str
    held_out: int
    errors: dict[str, dict[str, float]]

    @property
    def can_forecast(self) -> bool:
        return self.quality in ("good", "fair")

    @property
    def can_advise(self) -> bool:
        """A fair fit can raise a warning, but animals are not killed on a wide guess."""
        return self.quality == "good" or (
            self.quality == "fair" and self.errors["model"]["both"] <= WIDEST_FOR_ADVICE
        )


def support_for(fit: PairFit, progress: Progress | None = None) -> Support:
    holdout = hold_out(fit, progress)
    tested = 0 if holdout is None else int(fit.survey.seen[holdout.places].sum(axis=0).min())
    if holdout is None or tested < FEWEST_HELD_OUT:
        return Support("untested", f"{_why_untested(fit)} The rates are a rough guide only.", 0, {})
    errors = {}
    for name in ("model", *GUESSES):
        misses = getattr(holdout, name)
        errors[name] = {
            "prey": rms(misses[:, PREY]),
            "predator": rms(misses[:, PREDATOR]),
            "both": rms(misses),
        }
    ratio, guess, whose = max(
        (errors["model"][whose] / max(errors[guess][whose], 1e-9), guess, whose)
        for guess in GUESSES
        for whose in ("prey", "both")
    )
    held_out = len(holdout.places)
    gain = f"{min(1 - ratio, 0.99):.0%} closer than" if ratio < 0.99 else "no closer than"
    score = (
        f"its forecasts of {'the prey in ' if whose == 'prey' else ''}{held_out} held-out counts "
        f"were {'only ' if FAIR < ratio < 0.99 else ''}{gain} '{GUESSES[guess]}'"
    )
    if not ratio <= FAIR:
        quality, text = "poor", f"The model explains little: {score}."
    elif not _linked(fit):
        quality = "poor"
        text = "The model explains little: the counts do not show each species driving the other."
    elif ratio > GOOD:
        quality, text = "fair", f"The model explains only part of the changes: {score}."
    else:
        quality, text = "good", f"The model follows the counts: {score}."
    return Support(quality, text, held_out, errors)


def may_compete(fit: PairFit, support: Support) -> bool:
    """Whether it may have a share in a forecast.

    A few wild misses can spoil the held-out score of a true model, so a poor fit has a second
    chance. But it can be bent to mere scatter, so it must then follow the prey closely throughout.
    """
    if support.quality != "poor":
        return support.can_forecast
    logs = fit.survey.logs[fit.survey.seen[:, PREY], PREY]
    misses = fit.misses[fit.survey.seen[:, PREY], PREY][BURN_IN:]
    return _linked(fit) and rms(misses) <= GOOD * min(rms(np.diff(logs)), float(logs.std()))


def _why_untested(fit: PairFit) -> str:
    fewest = FEWEST_TO_FIT + FEWEST_HELD_OUT
    if fit.survey.seen.sum(axis=0).min() < fewest:
        return f"There are too few counts to test a forecast: it takes {fewest} of each species."
    return (
        f"A forecast could not be tested: that takes {FEWEST_HELD_OUT} counts of each species in "
        f"the last {HELD_BACK:.0%} of the survey, and a fit to {FEWEST_TO_FIT} or more before them."
    )


def _linked(fit: PairFit) -> bool:
    """Whether each species clearly affects the other.

    A steady trend is easy to forecast without that, but says nothing of what a cull would do.
    """
    track = fit.likeliest
    return all(track.rates[k] > CLEAR_LINK * track.covariance[k, k] ** 0.5 for k in (ATTACK, GAIN))
