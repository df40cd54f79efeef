"""What a set of futures is enough to tell. These are the rules by which sampling stops."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from surveillance.forecast.futures import FEW
from surveillance.forecast.risk import Forecast, margin_of_error, wilson_interval
from world.scenario import Scenario

DEVIATIONS = 5  # of the logarithm of the lowest count, which a plain fate has to spare
SETTLED = 0.1  # the margin of error that will do where futures are costly


def is_clear_of(forecast: Forecast, names: Sequence[str], threshold: float) -> bool:
    """Whether each species' 95% interval lies on one side of a risk."""
    intervals = (wilson_interval(forecast.losses(name), forecast.replicates) for name in names)
    return not any(low < threshold < high for low, high in intervals)


def is_precise(forecast: Forecast, names: Sequence[str], replicates: int) -> bool:
    """Whether each risk is known as well as so many replicates would know a risk of a half."""
    aim = margin_of_error(replicates // 2, replicates)
    return all(_margin(forecast, name) <= aim for name in names)


def is_settled(forecast: Forecast, names: Sequence[str]) -> bool:
    """Whether each species' fate is plain, or its risk is known to within `SETTLED`."""
    scenario = forecast.scenario
    plain = (plainly_safe(forecast) | _plainly_lost(forecast)) & (not has_surprises(scenario))
    return all(plain[scenario.index(n)] or _margin(forecast, n) <= SETTLED for n in names)


def _margin(forecast: Forecast, name: str) -> float:
    return margin_of_error(forecast.losses(name), forecast.replicates)


def has_surprises(scenario: Scenario) -> bool:
    """Whether a rare future may be quite unlike the rest, so that a few make no fate plain."""
    return bool(scenario.weather or scenario.catastrophe or scenario.uncertain)


def plainly_safe(*forecasts: Forecast) -> NDArray[np.bool_]:
    """By species: whether its lowest counts stay far above the floor.

    Each forecast must show it, with the spread of the most scattered.
    """
    spare = [np.log(np.maximum(each.above_floor.min(axis=1), 1)) for each in forecasts]
    typical = np.min([logs.mean(axis=0) for logs in spare], axis=0)
    spread = np.max([logs.std(axis=0) for logs in spare], axis=0)
    lost = np.any([np.isfinite(each.paths.lost).any(axis=0) for each in forecasts], axis=0)
    clear = ~lost & (typical - DEVIATIONS * spread >= np.log(FEW))
    return np.asarray(clear & ~_has_a_scarce_enemy(forecasts))


def _has_a_scarce_enemy(forecasts: Sequence[Forecast]) -> NDArray[np.bool_]:
    """By species. A handful of predators may die out in a few futures, and boom in the next."""
    scenario = forecasts[0].scenario
    counts = np.concatenate([each.paths.counts for each in forecasts])
    arrives = np.array([kind.immigration > 0 for kind in scenario.species.values()])
    scarce = (counts.min(axis=(0, 1)) < FEW) & (counts.any(axis=(0, 1)) | arrives)
    harms = np.zeros((len(scarce), len(scarce)), np.bool_)  # [victim, enemy]
    for link in scenario.predation:
        harms[scenario.index(link.prey), scenario.index(link.predator)] = True
    for rivalry in scenario.competition:
        harms[scenario.index(rivalry.species), scenario.index(rivalry.rival)] = True
    return np.asarray((harms & scarce).any(axis=1))


def _plainly_lost(forecast: Forecast) -> NDArray[np.bool_]:
    """By species. A count stops at 0, so this can only be told of a floor well above that."""
    paths = forecast.paths
    logs = np.log(paths.counts.min(axis=1) + FEW)
    highest = np.exp(logs.mean(axis=0) + DEVIATIONS * logs.std(axis=0))
    return np.asarray((highest <= forecast.floors.min(axis=0)) | (paths.lost == 0).all(axis=0))
