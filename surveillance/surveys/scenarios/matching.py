"""Bringing a scenario into line with a forecast, and checking that `assess` would agree."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from scipy.optimize import OptimizeResult, minimize
from scipy.stats import qmc

from basics.arrays import Floats
from basics.errors import InputError
from basics.wording import percent
from surveillance.forecast.count_futures import CountFutures, longest_step
from surveillance.forecast.forecaster import check_horizon
from surveillance.forecast.futures import Paths
from surveillance.forecast.risk import Forecast
from surveillance.forecast.uncertain_futures import UncertainFutures
from surveillance.surveys.field_forecast import FieldForecast, animals_to_a_unit
from surveillance.surveys.scenarios.common import Draft, floor_of, scale_of
from surveillance.surveys.scenarios.prey_alone import prey_alone
from surveillance.surveys.scenarios.with_predator import with_predator
from surveillance.surveys.wording import moment
from world.engine.seeds import Stream
from world.scenario import Scenario
from world.scenario.uncertainty import drawn, ranges_of

CHECKED_ON = 1000  # futures: those of a plain `assess`
RISK_WITHIN = 0.06  # so that it is within 0.1 with any other seed too
FAN_WITHIN = 0.5  # of the width of the forecast's 80% band, on logs
RISK_AIM, FAN_AIM = 0.02, 0.2  # misses that weigh the same
DRAWS, COPIES = 16, 40  # in a trial: draws of the uncertain values, and futures from each
MOST_TRIALS = 24
MOST_STEPS = 50_000  # of a future, in all trials together
FIRST_TRIALS = [[0, 0], [0.3, 0], [0, -0.15]]
MOST_VARIATION = 1.4  # on logs, either way
BAND = (0.1, 0.5, 0.9)


@dataclass(frozen=True, eq=False)
class Match:
    """The scenario and the risk that `assess` gives it, or else None for both."""

    scenario: Scenario | None
    risk: float | None
    text: str  # what the scenario is, or why there is none


def no_match(reason: str) -> Match:
    return Match(None, None, f"No scenario is written: {reason}.")


def match(forecast: FieldForecast, seed: int) -> Match:
    """The first kind of scenario that agrees with the forecast."""
    target, reason = _Target(forecast), ""
    for draft in _drafts(forecast, seed):
        try:
            assessed = target.tune(draft)
        except InputError as error:
            reason = (
                f"in these units it would be past a scenario's limits ({str(error).rstrip('.')})"
            )
            continue
        scenario, risk = assessed.scenario, _risk_in(assessed.paths, forecast.horizon)
        if abs(risk - target.risk) > RISK_WITHIN:
            reason = f"the nearest would give a risk of {percent(risk)}, not {percent(target.risk)}"
        elif target.fan_miss(assessed.paths) > FAN_WITHIN:
            reason = "none that has this risk also follows the numbers that are forecast"
        else:
            description = " ".join(_describe(forecast, scenario))
            text = f"The scenario has been checked: assess gives it a risk of {percent(risk)}."
            return Match(scenario.replace(description=description[:2000]), risk, text)
    return no_match(reason)


def _drafts(forecast: FieldForecast, seed: int) -> Iterator[Draft]:
    """The kinds of scenario to try, in order.

    `assess` would blame any predator, so one is included only if the forecast blames it too.
    """
    pair_forecast = forecast.leading_pair
    if pair_forecast and forecast.history.counts.predator in forecast.drivers:
        yield with_predator(forecast, pair_forecast, seed)
    yield prey_alone(forecast, seed)


class _Target:
    """The forecast's risk, and its fan of true numbers."""

    def __init__(self, forecast: FieldForecast) -> None:
        prospects, self.scale = forecast.prospects, scale_of(forecast)
        self.risk, self.horizon = prospects.risk, forecast.horizon
        self.times = prospects.times - forecast.history.times[-1]
        self.least = max(floor_of(forecast) / 2, 0.5 / self.scale)  # any fewer count as lost
        self.fan = self._logs(np.quantile(prospects.numbers, BAND, axis=0))
        self.width = max(float(np.mean(self.fan[-1] - self.fan[0])), 0.1)

    def _logs(self, numbers: Floats) -> Floats:
        return np.log(np.maximum(numbers, self.least))

    def fan_miss(self, paths: Paths) -> float:
        fan = np.quantile(paths.counts[..., 0], BAND, axis=0) / self.scale
        fan = np.array([np.interp(self.times, paths.times, line) for line in fan])
        return float(np.sqrt(np.mean((self._logs(fan) - self.fan) ** 2))) / self.width

    def tune(self, draft: Draft) -> Forecast:
        """The nearest scenario, as `assess` forecasts it."""
        assessed = _as_assessed(self._nearest(draft, self.risk))
        risk = _risk_in(assessed.paths, self.horizon)
        if RISK_WITHIN < abs(risk - self.risk) < 2 * RISK_WITHIN:
            # The trials' few draws may be biased, so shift the target by the error just seen.
            bias = risk - _risk_in(_trial(assessed.scenario), self.horizon)
            return _as_assessed(self._nearest(draft, self.risk - bias))
        return assessed

    def _nearest(self, draft: Draft, aim: float) -> Scenario:
        """The draft with the variation and growth that best match both the risk and the fan."""

        def at(point: Floats) -> Scenario:
            return draft(math.exp(point[0]), point[1] * self.width / self.horizon)

        def miss(point: Floats) -> float:
            with suppress(InputError):
                paths = _trial(at(point))
                risk = _risk_in(paths, self.horizon)
                return math.hypot((risk - aim) / RISK_AIM, self.fan_miss(paths) / FAN_AIM)
            return 1 / RISK_AIM

        def stop_if_near(intermediate_result: OptimizeResult) -> None:
            if intermediate_result.fun < 1:
                raise StopIteration

        bounds = [(-MOST_VARIATION, MOST_VARIATION), (None, None)]
        affordable = int(MOST_STEPS * longest_step(draft(1, 0)) / self.horizon)
        trials = min(max(affordable, len(FIRST_TRIALS)), MOST_TRIALS)
        options = {"initial_simplex": FIRST_TRIALS, "maxfev": trials}
        found = minimize(
            miss,
            [0, 0],
            method="Nelder-Mead",
            bounds=bounds,
            callback=stop_if_near,
            options=options,
        )
        return at(found.x)


def _risk_in(paths: Paths, horizon: float) -> float:
    return float(np.mean(paths.lost[:, 0] <= horizon))


def _futures(scenario: Scenario, seed: int) -> CountFutures:
    counts = np.array(scenario.starting_counts)
    return CountFutures(scenario, counts, scenario.run.until, key=(seed, 0))


def _trial(scenario: Scenario) -> Paths:
    """Quicker than `assess`: a few evenly spread draws of the uncertain values, each used often."""
    check_horizon(scenario, horizon := scenario.run.until)
    ranges = ranges_of(scenario)
    # Moved to the middles of their cells, so that no range is drawn too high or too low.
    shares = qmc.Sobol(len(ranges), scramble=False).random(DRAWS) + 0.5 / DRAWS
    futures = (_futures(drawn(scenario, ranges, own), seed) for seed, own in enumerate(shares))
    return Paths.joined([one.run((), Stream.FORECAST, range(COPIES), horizon) for one in futures])


def _as_assessed(scenario: Scenario) -> Forecast:
    seed = scenario.run.seed or 0
    futures = UncertainFutures(scenario, _futures(scenario, seed), seed)
    paths = futures.run((), Stream.FORECAST, range(CHECKED_ON), futures.horizon)
    return Forecast.of(futures, paths)


def _describe(forecast: FieldForecast, scenario: Scenario) -> Iterator[str]:
    history, scale = forecast.history, scenario.world.scale
    when = moment(history.times[-1], history.counts.time_unit)
    yield f"It starts at the latest count, {when}, with no control."
    if not scenario.predation:
        yield (
            "It has the prey alone, whose birth and death rates are set to mimic the forecast: "
            "only their difference comes from the counts."
        )
    yield "Its weather stands for all real variation, whatever the cause."
    if history.is_index:
        yield f"The counts are an index, run as {scale:,g} animals to a unit."
    elif scale != animals_to_a_unit(history):
        yield f"So that it can run, each of its animals stands for {history.scale / scale:,g}."
