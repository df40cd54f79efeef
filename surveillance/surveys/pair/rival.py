"""The futures of the predator-prey models, in the form that those of the trend models have."""

import numpy as np

from surveillance.forecast.risk import Forecast
from surveillance.surveys.pair.fitting import PairFit
from surveillance.surveys.pair.model import PREY
from surveillance.surveys.trends import Prospects, Survey


def as_prospects(
    forecast: Forecast, fit: PairFit, survey: Survey, like: Prospects, seed: int
) -> Prospects:
    """In the survey's own times and units, and counted as the survey was."""
    paths, latest = forecast.paths, survey.times[-1]
    futures = np.arange(len(like.lost)) % len(paths)
    numbers = np.array(
        [np.interp(like.times - latest, paths.times, n) for n in paths.counts[..., PREY]]
    )
    numbers = numbers[futures] / forecast.scenario.world.scale
    error = fit.likeliest.error * fit.survey.noise[PREY]
    counts = numbers * np.random.default_rng(seed).lognormal(0, error, numbers.shape)
    lost = paths.lost[futures, PREY]
    lost = np.where(lost <= forecast.horizon, latest + lost, np.inf)
    start = paths.counts[futures, 0, PREY] / forecast.scenario.world.scale
    return Prospects(like.times, start, numbers, survey.as_written(counts), lost, like.floor)
