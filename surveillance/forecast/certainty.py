"""How much a set of futures can tell. Most of it is read from the lowest count in each."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from basics.arrays import Floats
from surveillance.forecast.futures import Paths
from surveillance.forecast.risk import Forecast, margin_of_error
from world.scenario import Scenario

# A fate is plain if the lows stay this many animals from the floor, even this many standard
# deviations from the typical low.
MARGIN, DEVIATIONS = 15, 5
BIAS = 0.25  # in the logarithm of a low, that corrected equations are allowed
SURPRISE = 2.5  # standard errors


def lows(paths: Paths) -> Floats:
    """As [replicate, species]."""
    return np.asarray(paths.counts.min(axis=1), float)


def has_surprises(scenario: Scenario) -> bool:
    """Whether a rare future may be quite unlike the rest, so that a few make no fate plain."""
    return bool(scenario.weather or scenario.catastrophe or scenario.uncertain)


def plainly_safe(scenario: Scenario, *samples: Paths, bias: float = 0) -> NDArray[np.bool_]:
    """By species. Each sample must show it, with the spread of the most scattered."""
    floors = np.array(scenario.floors) * np.exp(bias)
    spare = [np.log(np.maximum(lows(paths) - floors, 1)) for paths in samples]
    typical = np.min([logs.mean(axis=0) for logs in spare], axis=0)
    spread = np.max([logs.std(axis=0) for logs in spare], axis=0)
    lost = np.any([np.isfinite(paths.lost).any(axis=0) for paths in samples], axis=0)
    clear = ~lost & (typical - DEVIATIONS * spread >= np.log(MARGIN))
    return np.asarray(clear & ~_has_a_scarce_foe(scenario, samples))


def _has_a_scarce_foe(scenario: Scenario, samples: Sequence[Paths]) -> NDArray[np.bool_]:
    """By species. A handful of predators may die out in a few futures, and boom in the next."""
    counts = np.concatenate([paths.counts for paths in samples])
    arrives = np.array([kind.immigration > 0 for kind in scenario.species.values()])
    scarce = (counts.min(axis=(0, 1)) < MARGIN) & (counts.any(axis=(0, 1)) | arrives)
    harms = np.zeros((len(scarce), len(scarce)), np.bool_)  # [victim, foe]
    for link in scenario.predation:
        harms[scenario.index(link.prey), scenario.index(link.predator)] = True
    for rivalry in scenario.competition:
        harms[scenario.index(rivalry.species), scenario.index(rivalry.rival)] = True
    return np.asarray((harms & scarce).any(axis=1))


def plainly_lost(scenario: Scenario, paths: Paths) -> NDArray[np.bool_]:
    """By species. A count stops at 0, so this can only be told of a floor well above that."""
    logs = np.log(lows(paths) + MARGIN)
    highest = np.exp(logs.mean(axis=0) + DEVIATIONS * logs.std(axis=0))
    return np.asarray((highest <= scenario.floors) | (paths.lost == 0).all(axis=0))


def is_settled(forecast: Forecast, names: Sequence[str], within: float) -> bool:
    """Whether each species' fate is plain, or its risk known to within so much."""
    scenario, paths = forecast.scenario, forecast.paths
    plain = plainly_safe(scenario, paths) | plainly_lost(scenario, paths)
    plain &= not has_surprises(scenario)
    return all(
        plain[scenario.index(name)]
        or margin_of_error(len(forecast.loss_times(name)), len(paths)) <= within
        for name in names
    )


def close_calls(scenario: Scenario, paths: Paths) -> NDArray[np.bool_]:
    """By replicate: whether a small bias in the equations could change a species' fate."""
    floors, low = np.array(scenario.floors), lows(paths)
    near = (floors * np.exp(-BIAS) < low) & (low < floors * np.exp(BIAS))
    return np.asarray((near & (paths.lost > 0)).any(axis=1))


def alike(few: Floats, many: Floats) -> bool:
    """Whether a few lows could be a draw from the many, or else differ too little to matter."""
    ours, theirs = np.log(few + 1), np.log(many + 1)
    error = theirs.std(axis=0) / np.sqrt(len(few))
    gap = np.abs(ours.mean(axis=0) - theirs.mean(axis=0))
    return bool((gap <= np.maximum(SURPRISE * error, BIAS / 2)).all())
