"""Futures from the latest count, each with its own model, true number and luck."""

from functools import lru_cache

import numpy as np

from basics.arrays import Floats
from surveillance.surveys.trends.model import FALL, LEVEL, MISCOUNTS, PUSHED, TREND
from surveillance.surveys.trends.posterior import Posterior

FARTHEST, LARGEST = 30, 700  # on logs, from the counts and from 1, so that nothing overflows
FASTEST = np.log(2)  # no trend more than doubles the number, interval after interval
LEAP_TURNOVER = 2  # births and deaths per head for growth beyond that, on logs
MOST_LINES = 1e12  # beyond which chance births and deaths are nothing


class SpeciesFutures:
    """Arrays have the futures along their last axis."""

    def __init__(self, posterior: Posterior, number: int, dice: np.random.Generator) -> None:
        """Futures 2i and 2i + 1 share a model and a start, which tells doubt from luck."""
        self.survey = survey = posterior.survey
        self.dice, self.pushes = dice, len(posterior.drivers.means)
        self.models, (mean, covariance) = posterior.draw((number + 1) // 2, dice)
        root = np.linalg.cholesky(covariance.T + 1e-10 * np.eye(len(mean)))
        self.state = mean + np.einsum("mij,jm->im", root, dice.standard_normal(mean.shape))
        twins = np.arange(number) // 2
        self.state, self.models = self.state[:, twins], self.models.calmed().take(twins)
        self.time = survey.times[-1]
        self.alive = np.ones(number, bool)
        if survey.counts[-1] == 0:
            self._bury()
        self.counts = np.full(number, survey.counts[-1])  # the latest
        self._step_over = lru_cache(maxsize=1)(self.models.step)
        self._bounds = survey.logs.min() - FARTHEST, min(survey.logs.max() + FARTHEST, LARGEST)
        bars = survey.known_error[-3:]
        self._known_error = np.nan if np.isnan(bars).all() else float(np.nanmedian(bars))

    @property
    def numbers(self) -> Floats:
        """The true ones, in the units of the counts."""
        return np.exp(self.state[LEVEL] + self.survey.season_at(self.time)) * self.alive

    @property
    def scores(self) -> Floats:
        return self.survey.standard_scores(self.counts)

    def at_or_below(self, floor: float) -> np.ndarray:
        if self.survey.scale is None:
            if floor:
                return self.numbers <= floor
            return self.state[LEVEL] <= np.log(self.survey.vanishing)
        animals = np.floor(floor * self.survey.scale + 1e-9)
        return self.numbers * self.survey.scale < animals + 0.5 if animals else ~self.alive

    def advance(self, time: float, others: Floats, control: float = 0) -> None:
        """Live through that long, and be counted."""
        span, dice, number = time / self.survey.interval, self.dice, len(self.alive)
        self.time += time
        step = self._step_over(round(span, 9))
        self.state[TREND] = np.minimum(self.state[TREND], FASTEST / self.models.pace)
        carry = step.driven(others, np.full((self.pushes, 1), control * span))
        before = self.state[LEVEL]
        self.state = np.einsum("ijm,jm->im", carry, self.state)
        leap = np.maximum(self.state[LEVEL] - before - FASTEST, 0)
        self.state += np.einsum("ikm,km->im", step.luck, dice.standard_normal(step.luck.shape[1:]))
        fell = dice.random(number) < step.fall_chance
        self.state[PUSHED] -= fell * FALL * dice.normal(1, 1, number)
        self.state[LEVEL] = self.state[LEVEL].clip(*self._bounds)
        if self.survey.scale is not None:
            share = self.survey.share_of_one(self.state[LEVEL])
            turnover = step.turnover_at(self.state[TREND]) * share
            self.state[LEVEL] -= turnover * self.models.vortex
            self.state[LEVEL] += np.log1p(turnover * self.models.arrivals)
            # A leap back takes fast breeding, and rests on the luck of the few that start it.
            turnover += LEAP_TURNOVER * leap * self.survey.share_of_one(before) * self.models.closed
            self.state[PUSHED] += self._births_and_deaths(turnover)
            self._bury()
        self.counts = self._count()

    def _births_and_deaths(self, turnover: Floats) -> Floats:
        """Their change to the log number: some family lines go on, each to a size of its own.

        This is the exact step of Feller's branching diffusion, less the mean gain from arrivals.
        """
        lines = 2 / np.maximum(turnover, 2 / MOST_LINES)
        newcomers = 2 * self.models.arrivals
        growth = self.dice.standard_gamma(self.dice.poisson(lines) + newcomers) / (
            lines + newcomers
        )
        self.alive &= growth > 0
        return np.log(np.where(self.alive, growth, 1))

    def _bury(self) -> None:
        if self.survey.scale is not None:
            self.alive &= self.state[LEVEL] > np.log(self.survey.vanishing * self.models.seen)

    def _count(self) -> Floats:
        survey, level = self.survey, self.state[LEVEL] + self.survey.season_at(self.time)
        variance = self.models.error_variance(survey.share_of_one(level), self._known_error)
        variance += (self.dice.random(len(level)) < MISCOUNTS) * self.models.miscount_variance
        counts = np.exp(self.dice.normal(level, np.sqrt(variance)).clip(*self._bounds)) * self.alive
        return survey.as_written(counts)


class Community:
    """The watched species is driven by the others, and each of them by it."""

    def __init__(self, watched: Posterior, others: list[Posterior], number: int, seed: int) -> None:
        dice = np.random.default_rng(seed).spawn(1 + len(others))
        self.watched, *self.others = (
            SpeciesFutures(posterior, number, own)
            for posterior, own in zip([watched, *others], dice, strict=True)
        )
        for other in self.others:
            if behind := watched.survey.times[-1] - other.survey.times[-1]:
                other.advance(behind, np.zeros((1, 1)))

    def advance(self, time: float, control: float) -> None:
        scores = np.reshape([other.scores for other in self.others], (-1, len(self.watched.alive)))
        for other in self.others:
            other.advance(time, self.watched.scores[None])
        self.watched.advance(time, scores, control)
