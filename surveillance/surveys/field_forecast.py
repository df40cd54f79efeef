"""One forecast from field counts, in which each kind of model has the weight that it earned."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from basics.arrays import Floats
from basics.errors import InputError
from basics.wording import duration
from surveillance.advice.result import Advice
from surveillance.forecast.causes import LossCause
from surveillance.forecast.futures import Paths
from surveillance.forecast.risk import FAN_QUANTILES, Forecast, wilson_interval
from surveillance.surveys import trends
from surveillance.surveys.history import SiteHistory
from surveillance.surveys.pair.fitting import PairFit
from surveillance.surveys.pair.prospects import as_prospects
from surveillance.surveys.pair.support import Support, may_compete
from surveillance.surveys.pair.weighing import ForecastScores, explains_each_change
from surveillance.surveys.question import FARTHEST, Question
from surveillance.surveys.trends import Control, Prospects, Survey, TrendFit
from surveillance.surveys.trends.dennis import Dennis
from surveillance.surveys.trends.fitting import REPLICATES
from world.scenario import Scenario

if TYPE_CHECKING:  # it loads the compiler
    from surveillance.surveys.pair.futures import FieldFutures

USUAL_HORIZON = 5  # intervals between counts
LEADING, NEGLIGIBLE = 0.5, 0.01  # of the weight
PAIR = "Predator and prey"
INDEX_ANIMALS = 10**5  # what an index's median stands for: too many for chance to matter


class Pair(NamedTuple):
    """The predator-prey models, fitted up to the prey's latest count."""

    fits: list[PairFit]
    support: Support


class PairForecast(NamedTuple):
    """The forecast of the predator-prey models alone, and their `share` of the total weight."""

    pair: Pair
    futures: FieldFutures
    forecast: Forecast
    share: float


@dataclass(frozen=True, eq=False)
class FieldForecast:
    """`times` and `quantiles` are in the file's units. Other times count from the latest count."""

    history: SiteHistory
    fit: TrendFit
    horizon: float
    replicates: int
    prospects: Prospects  # with no control
    controlled: Prospects | None  # with control as usual
    pair_forecast: PairForecast | None
    pair_shows_role: bool = False  # a good fit shows that the predator drives the prey

    time, method = 0.0, "counts"

    @property
    def times(self) -> Floats:
        """Of the counts to come."""
        return self.prospects.times

    @property
    def quantiles(self) -> dict[float, Floats]:
        return self.prospects.quantiles

    @property
    def fans_of_counts(self) -> dict[str, tuple[Floats, dict[float, Floats]]]:
        """By label, the times and quantiles to draw. Each starts from the level now."""
        futures = {"forecast": self.prospects}
        if self.controlled:
            futures = {"with no control": self.prospects, "with control": self.controlled}
        times, level, _, _ = self.fit.level
        return {
            label: (
                np.append(times[-1], future.times),
                {share: np.append(level[-1], own) for share, own in future.quantiles.items()},
            )
            for label, future in futures.items()
        }

    @property
    def leading_pair(self) -> PairForecast | None:
        """The predator-prey forecast, if it has at least half of the weight.

        Only then may it say why the prey falls, and what a cull would do.
        """
        return (
            self.pair_forecast
            if self.pair_forecast and self.pair_forecast.share >= LEADING
            else None
        )

    @cached_property
    def drivers(self) -> list[str]:
        """The predators that the counts show to drive the prey.

        The test of the trend models misses a smooth cycle, which the prey's own past foretells.
        A good predator-prey fit that leaves those models far behind shows as much.
        """
        history = self.history
        return [
            name
            for name in history.predators
            if (self.pair_shows_role and name == history.counts.predator)
            or trends.predator_role(self.fit.survey, history.others.get(name)) == "shown"
        ]

    @cached_property
    def risk(self) -> dict[str, float]:
        return {self.history.counts.prey: self.prospects.risk}

    @property
    def interval(self) -> dict[str, tuple[float, float]]:
        """The 80% range of the risk over the models, rates and present numbers that may be true."""
        return {self.history.counts.prey: _range_of(self.prospects, self.prospects.risk)}

    def interval_with(self, advice: Advice) -> tuple[float, float]:
        """The same if the advice is taken."""
        prospects = self.controlled or self.prospects
        if self.pair_forecast and advice.actions:
            futures, survey = self.pair_forecast.futures, self.fit.survey
            prospects = as_prospects(futures, self.replicates, survey, prospects, advice.actions)
        return _range_of(prospects, advice.risk)

    def interval_of(self, risk: float) -> tuple[float, float]:
        """How far another seed could move a risk. This is not how well the risk is known."""
        low, high = wilson_interval(round(risk * self.replicates), self.replicates)
        return min(low, risk), max(high, risk)

    @property
    def weights(self) -> dict[str, float]:
        """Each kind of model's share of the futures, by its name in words."""
        share = self.pair_forecast.share if self.pair_forecast else 0.0
        weights = {name: weight * (1 - share) for name, weight in self.fit.weights.items()}
        return weights | {PAIR: share} if self.history.counts.predator else weights

    @property
    def dennis(self) -> Dennis:
        return self.fit.dennis(self.horizon, self.prospects.floor)

    def loss_times(self, name: str) -> Floats:
        if name not in self.risk and self.pair_forecast:
            return self.pair_forecast.forecast.loss_times(name)
        lost = self.prospects.lost
        return lost[np.isfinite(lost)] - self.history.times[-1]

    @property
    def likely_time(self) -> dict[str, float | None]:
        return {
            n: float(np.median(self.loss_times(n))) if r else None for n, r in self.risk.items()
        }

    @property
    def predator_risk(self) -> dict[str, float]:
        return self.pair_forecast.forecast.predator_risk if self.pair_forecast else {}

    @property
    def cause(self) -> dict[str, LossCause | None]:
        pair_forecast = self.leading_pair
        return pair_forecast.forecast.cause if pair_forecast else dict.fromkeys(self.risk)

    @property
    def scenario(self) -> Scenario | None:
        return self.pair_forecast.forecast.scenario if self.pair_forecast else None

    @property
    def paths(self) -> Paths | None:
        """The futures of the predator-prey models alone."""
        return self.pair_forecast.forecast.paths if self.pair_forecast else None

    def fan(self, name: str, *, controlled: bool = False) -> tuple[Floats, Floats]:
        """Times, and the true numbers of animals at FAN_QUANTILES as [quantile, time]."""
        if name not in self.risk and self.pair_forecast:
            times, fan = self.pair_forecast.forecast.fan(name)
            return (
                times,
                fan * self.history.scale / self.pair_forecast.forecast.scenario.world.scale,
            )
        prospects = self.controlled if controlled and self.controlled else self.prospects
        numbers = np.column_stack([prospects.start, prospects.numbers]) * self.history.scale
        times = np.append(0, self.times - self.history.times[-1])
        return times, np.quantile(numbers, FAN_QUANTILES, axis=0)


def _range_of(prospects: Prospects, risk: float) -> tuple[float, float]:
    """Never narrower than so many futures can show, as when none of them is lost."""
    futures = len(prospects.lost)
    ends = (*prospects.risk_interval, *wilson_interval(round(risk * futures), futures), risk)
    return math.floor(min(ends) * 1e6) / 1e6, max(ends)  # a beta tail ends in meaningless digits


def forecast_counts(
    history: SiteHistory,
    survey: Survey,
    asked: Question,
    pair: Pair | None = None,
    control: Control | None = None,
) -> FieldForecast:
    """Forecast by the trend models, mixed with the predator-prey models if those earn a weight.

    `control` is given only where something is known of its effect.
    """
    span, unit = float(np.ptp(survey.times)), history.counts.time_unit
    if asked.horizon and asked.horizon > FARTHEST * span:
        raise InputError(
            f"--horizon: counts over {duration(span, unit)} say nothing about {asked.horizon:g} "
            f"ahead. Give at most {FARTHEST * span:g}."
        )
    # Control works through the predators, so their counts would take the credit a second time.
    others = {n: s for n, s in history.others.items() if not (control and n in history.predators)}
    fit, floor = trends.fit(survey, others, control), history.floor(asked)
    pair_forecast = (
        _forecast_pair(history, survey, pair, asked) if pair and history.prey[-1] >= floor else None
    )
    horizon = (
        pair_forecast.forecast.horizon
        if pair_forecast
        else asked.horizon or usual_horizon([survey])
    )

    def futures(amount: float) -> Prospects:
        number = max(asked.replicates, REPLICATES)  # they are cheap
        return fit.forecast(horizon, floor, control=amount, replicates=number, seed=asked.seed)

    prospects, controlled = futures(0), futures(1) if control else None
    if pair_forecast:
        theirs = as_prospects(pair_forecast.futures, asked.replicates, survey, prospects)
        prospects = prospects.mixed(theirs, pair_forecast.share)
    shown = bool(
        pair and pair.support.quality == "good" and explains_each_change(pair.fits[0], fit)
    )
    return FieldForecast(
        history, fit, horizon, asked.replicates, prospects, controlled, pair_forecast, shown
    )


def usual_horizon(surveys: list[Survey]) -> float:
    interval = np.median([survey.interval for survey in surveys]) if surveys else 1
    return float(f"{USUAL_HORIZON * interval:.3g}")


def _forecast_pair(
    history: SiteHistory, survey: Survey, pair: Pair, asked: Question
) -> PairForecast | None:
    if not may_compete(pair.fits[0], pair.support):
        return None
    # Imported here, because whole animals need the compiler and the trend models do not.
    from surveillance.surveys.pair.forecast import from_latest_count, play_futures

    scale, floor = animals_to_a_unit(history), history.floor(asked)
    if history.is_index:
        floor = floor or survey.vanishing
    in_animals = replace(asked, floor=float(f"{floor * scale:.12g}"), relative=False)
    counts, usual = history.until_latest(), asked.horizon or usual_horizon([survey])
    horizon = from_latest_count(counts, pair.fits[0], in_animals, scale).run.until
    scores = ForecastScores.of(pair.fits, survey, max(horizon, usual))
    if scores.share(horizon) < (NEGLIGIBLE if pair.support.can_forecast else LEADING):
        horizon = usual  # so weak a model does not get to set the horizon by its cycle
    if (share := scores.share(horizon)) < NEGLIGIBLE:
        return None
    futures, forecast = play_futures(counts, pair.fits, replace(in_animals, horizon=horizon), scale)
    return PairForecast(pair, futures, forecast, share)


def animals_to_a_unit(history: SiteHistory) -> float:
    """For a model in whole animals."""
    if not history.is_index:
        return history.scale
    typical = np.median(history.prey[history.prey > 0])
    return 10.0 ** min(max(round(math.log10(INDEX_ANIMALS / typical)), -6), 9)
