"""Choosing among the models, with and without process noise, and saying how sure the rates are."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from basics.arrays import Floats
from basics.errors import SolverError
from basics.progress import Progress
from surveillance.surveys.pair.hindcast import predict_each
from surveillance.surveys.pair.model import FREE_RATES, HIGHEST, LOWEST, Model, in_own_units
from surveillance.surveys.pair.shooting import Track, shoot
from surveillance.surveys.pair.survey import PairSurvey

# Each fit starts from the one before. The last slack is one fixed orbit, to four figures.
SLACKS = (6, 3, 1.5, 0.75, 0.37, 0.18, 0.08, 0.03, 0.006, 0.0005)
FIRST_GUESS = np.array([0.3, 0.3, 0.3, 0.3, 0, 0])
HOPELESS = 30  # a rise in deviance after which less slack is not worth trying
CLEARLY_BETTER = 4  # in AICc
ORBIT_FOLLOWS = 1.25  # its error at most, against that of predicting each count from the last
DRAWS, QUANTILES = 20_000, (0.1, 0.9)


class Worlds(NamedTuple):
    """Worlds that could have given the counts. They run along the last axis."""

    rates: Floats
    logs: Floats  # at the last count
    process_noise: Floats

    @classmethod
    def joined(cls, parts: Iterable["Worlds"]) -> "Worlds":
        return cls(*(np.concatenate(each, axis=-1) for each in zip(*parts, strict=True)))


@dataclass(frozen=True, eq=False)
class PairFit:
    """One model, fitted at each slack that is worth trying."""

    survey: PairSurvey
    model: Model
    tracks: tuple[Track, ...]

    @property
    def orbit(self) -> Track | None:
        return self.tracks[-1] if self.tracks[-1].slack == SLACKS[-1] else None

    @property
    def likeliest(self) -> Track:
        return min(self.tracks, key=lambda track: track.deviance)

    @property
    def orbit_aicc(self) -> float:
        return self._aicc(self.orbit, 3) if self.orbit else math.inf

    @property
    def noisy_aicc(self) -> float:
        return self._aicc(self.likeliest, 4)

    @property
    def aicc(self) -> float:
        return min(self.orbit_aicc, self.noisy_aicc)

    def _aicc(self, track: Track, besides_rates: int) -> float:
        """The start and the size of each noise count as parameters too."""
        size, number = FREE_RATES[self.model] + besides_rates, int(self.survey.seen.sum())
        spare = number - size - 1
        return track.deviance + 2 * size * number / spare if spare > 0 else math.inf

    @cached_property
    def process_noise(self) -> bool:
        """Whether one fixed orbit cannot follow the counts."""
        if self.orbit is None:
            return True
        if not self.noisy_aicc < self.orbit_aicc - CLEARLY_BETTER:
            return False
        misses = self.survey.logs - self.survey.as_counted(self.orbit.logs)
        return rms(misses) > ORBIT_FOLLOWS * rms(self.survey.logs - self._predictions)

    @property
    def best(self) -> Track:
        return self.orbit if self.orbit and not self.process_noise else self.likeliest

    @cached_property
    def _predictions(self) -> Floats:
        return predict_each(self.survey, self.likeliest)

    @property
    def misses(self) -> Floats:
        """Log counts less each one's prediction. One that broke down is a wild miss."""
        return self.survey.logs - np.nan_to_num(self._predictions, nan=-30, neginf=-30)

    @property
    def residuals(self) -> Floats:
        """Log counts less the orbit or, with process noise, less each one's prediction.

        A path with slack bends towards the counts, so its own misses would flatter the model.
        """
        if self.process_noise:
            return self.survey.logs - self._predictions
        return self.survey.logs - self.survey.as_counted(self.best.logs)

    @cached_property
    def estimates(self) -> dict[str, tuple[float, float, float]]:
        """Each rate in the units of the counts, and its 80% interval."""
        survey, rng = self.survey, np.random.default_rng(0)
        samples = []
        if not self.process_noise:
            samples.append(_draw(self.best, DRAWS, rng))
        if self.process_noise or self.noisy_aicc < self.orbit_aicc:
            samples.append(self.draw(DRAWS, rng))  # an orbit alone would then be too sure
        own = [in_own_units(sample.rates, survey.typical, survey.gap) for sample in samples]
        values = in_own_units(self.best.rates, survey.typical, survey.gap)
        estimates = {}
        for name in list(values)[: FREE_RATES[self.model]]:
            ends = np.append([np.quantile(rates[name], QUANTILES) for rates in own], values[name])
            estimates[name] = float(values[name]), float(ends.min()), float(ends.max())
        return estimates

    def draw(self, number: int, rng: np.random.Generator) -> Worlds:
        """From every slack, by its evidence."""
        shares = _share_out(number, [track.evidence for track in self.tracks], rng)
        pairs = zip(self.tracks, shares, strict=True)
        return Worlds.joined(_draw(track, n, rng) for track, n in pairs if n)


def draw_worlds(fits: Sequence[PairFit], number: int, rng: np.random.Generator) -> Worlds:
    """As `PairFit.draw`, in random order, from each model by its Akaike weight."""
    shares = _share_out(number, [min(fit.aicc, 1e300) for fit in fits], rng)
    worlds = Worlds.joined(fit.draw(n, rng) for fit, n in zip(fits, shares, strict=True) if n)
    order = rng.permutation(number)
    return Worlds(*(part[..., order] for part in worlds))


def _share_out(number: int, deviances: list[float], rng: np.random.Generator) -> list[int]:
    weights = np.exp((min(deviances) - np.array(deviances)) / 2)
    return rng.multinomial(number, weights / weights.sum()).tolist()


def fit_models(
    survey: PairSurvey, only: Model | None = None, progress: Progress | None = None
) -> list[PairFit]:
    """All that were tried, the chosen one first. A richer model has to be clearly better."""
    survey = _with_own_noise(survey)
    models, fits = [only] if only else list(FREE_RATES), []
    for done, model in enumerate(models, 1):
        if fit := fit_model(survey, model):
            fits.append(fit)
        if progress:
            progress(done / len(models))
    if not fits:
        raise SolverError("No model could be fitted to these counts.")
    chosen = fits[0]
    for fit in fits[1:]:
        if fit.aicc < chosen.aicc - CLEARLY_BETTER:
            chosen = fit
    return sorted(fits, key=lambda fit: fit is not chosen)


def fit_model(survey: PairSurvey, model: Model) -> PairFit | None:
    tracks: list[Track] = []
    rates, logs = FIRST_GUESS, survey.interpolated()
    for slack in SLACKS:
        if track := shoot(survey, FREE_RATES[model], slack, rates, logs):
            tracks.append(track)
            rates, logs = track.rates, track.logs
            if track.deviance > min(earlier.deviance for earlier in tracks) + HOPELESS:
                break
    return PairFit(survey, model, tuple(tracks)) if tracks else None


def rms(values: Floats) -> float:
    """The root mean square of those that are not missing."""
    known = values[np.isfinite(values)]
    return float(np.sqrt(np.mean(known**2))) if known.size else math.nan


def _with_own_noise(survey: PairSurvey) -> PairSurvey:
    """Give each species its own noise if the two differ by over 2.5 standard errors."""
    track = shoot(survey, FREE_RATES["classic"], SLACKS[1], FIRST_GUESS, survey.interpolated())
    fewest = survey.seen.sum(axis=0).min()
    if track is None or fewest < 10:
        return survey
    errors = survey.logs - predict_each(survey, track)
    imbalance = math.log((rms(errors[:, 0]) + 1e-3) / (rms(errors[:, 1]) + 1e-3))
    if not abs(imbalance) > 2.5 / math.sqrt(fewest - 3):
        return survey
    return replace(survey, noise=np.exp(np.clip(imbalance, -2, 2) * np.array([0.5, -0.5])))


def _draw(track: Track, number: int, rng: np.random.Generator) -> Worlds:
    """From Student's t around the track, cut off where a rate would be out of bounds."""
    free, root = len(track.covariance) - 2, np.linalg.cholesky(track.covariance)
    rates, logs = np.tile(track.rates, (number, 1)), np.empty((number, 2))
    widths, wanted = np.empty(number), np.arange(number)
    for _ in range(100):
        widths[wanted] = np.sqrt(track.freedom / rng.chisquare(track.freedom, len(wanted)))
        offsets = (root @ rng.standard_normal((free + 2, len(wanted))) * widths[wanted]).T
        rates[wanted, :free] = track.rates[:free] + offsets[:, :free]
        logs[wanted] = track.logs[-1] + offsets[:, free:]
        wanted = wanted[((rates[wanted] < LOWEST) | (rates[wanted] > HIGHEST)).any(axis=1)]
        if not len(wanted):
            break
    return Worlds(rates.clip(LOWEST, HIGHEST).T, logs.T, track.slack * track.error * widths)
