"""The futures of the predator-prey models, in the form that those of the trend models have."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from surveillance.forecast.futures import Paths, Plan
from surveillance.surveys.pair.model import PREY
from surveillance.surveys.trends import Prospects, Survey
from world.engine.seeds import Stream

if TYPE_CHECKING:  # it loads the compiler
    from surveillance.surveys.pair.futures import FieldFutures


def as_prospects(
    futures: FieldFutures, replicates: int, survey: Survey, like: Prospects, plan: Plan = ()
) -> Prospects:
    """In the survey's own times and units, counted as the survey was, and with twins adjacent."""
    paths = Paths.joined(
        [
            each.run(plan, Stream.FORECAST, range(replicates), futures.horizon)
            for each in (futures, futures.twins())
        ]
    )
    world, twin = np.divmod(np.arange(len(like.lost)), 2)
    order = world % replicates + twin * replicates
    prey, latest = paths.counts[..., PREY] / futures.scenario.world.scale, survey.times[-1]
    numbers = np.array([np.interp(like.times - latest, paths.times, own) for own in prey])[order]
    error = futures.fit.likeliest.error * futures.fit.survey.noise[PREY]
    counts = numbers * np.random.default_rng(futures.seed).lognormal(0, error, numbers.shape)
    lost = paths.lost[order, PREY]
    lost = np.where(lost <= futures.horizon, latest + lost, np.inf)
    counts = survey.as_written(counts)
    return Prospects(like.times, prey[order, 0], numbers, counts, lost, like.floor)
