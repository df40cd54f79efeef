"""The forecast from the latest field count: where it starts, and how far it looks."""

import numpy as np

from basics.errors import InputError
from surveillance.forecast.forecaster import horizon_of
from surveillance.forecast.risk import Forecast
from surveillance.spreadsheets.counts import FieldCounts
from surveillance.surveys.pair.as_scenario import as_scenario
from surveillance.surveys.pair.fitting import PairFit
from surveillance.surveys.pair.futures import MOST_ANIMALS, FieldFutures
from surveillance.surveys.question import Question
from world.engine.seeds import Stream
from world.scenario import Scenario
from world.scenario.settings import changed


def play_futures(
    counts: FieldCounts, fits: list[PairFit], asked: Question, scale: float
) -> tuple[FieldFutures, Forecast]:
    """The floor is in animals."""
    scenario = from_latest_count(counts, fits[0], asked, scale)
    futures = FieldFutures(fits, scenario, scenario.run.until, asked.seed)
    paths = futures.run((), Stream.FORECAST, range(asked.replicates), futures.horizon)
    return futures, Forecast.of(futures, paths)


def from_latest_count(counts: FieldCounts, fit: PairFit, asked: Question, scale: float) -> Scenario:
    """It runs to the horizon: that which was asked for, or else about one cycle."""
    survey, track = fit.survey, fit.likeliest
    span = float(survey.times[-1] * survey.gap)
    latest = float(counts.times[np.abs(counts.times - survey.start - span).argmin()])
    # The prey was not lost at its last count, whatever the fit makes of so few.
    now = np.maximum(np.exp(track.logs[-1]) * survey.typical, [(asked.floor + 1) / scale, 0])
    if max(now.max(), survey.typical.max()) * scale > MOST_ANIMALS / 10:
        raise InputError(f"--scale: {scale:g} makes over {MOST_ANIMALS / 10:g} animals. Lower it.")
    description = f"The {fit.model} model, from the latest field count."
    scenario = as_scenario(
        counts, fit, track.rates, now, origin=latest, until=span, scale=scale,
        description=description,
    )  # fmt: skip
    horizon = asked.horizon or float(f"{min(horizon_of(scenario), 2 * span):.2g}")
    changes = {"monitor.horizon": horizon, "monitor.floor": asked.floor}
    return changed(scenario, changes | {"run.until": horizon, "run.seed": asked.seed})
