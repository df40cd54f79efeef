"""Other species: whether they help to predict this one, and whether a predator drives it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Literal

import numpy as np
from scipy.special import ndtr, stdtr

from basics.arrays import Floats
from surveillance.surveys.trends.drivers import Drivers
from surveillance.surveys.trends.model import EFFECTS
from surveillance.surveys.trends.posterior import weigh
from surveillance.surveys.trends.survey import FEWEST_COUNTS, Survey

PredatorRole = Literal["shown", "not shown", "not counted"]

MOST_OTHERS = 3
SURE, LIKELY = 0.99, 0.95  # high, since a cull may rest on it


def predator_role(prey: Survey, predator: Survey | None) -> PredatorRole:
    """Shown if more predators foretell less growth, beyond what the prey's own past foretells.

    A predator that only follows its prey repeats that past, cycles and all. Regression can be
    fooled by trends and counting error, and the models by their priors, so both must agree.
    """
    if predator is None:
        return "not counted"
    if not _overlaps(prey, predator):
        return "not shown"
    own = prey.standard_scores(prey.counts)
    rivals = [score_at(predator, prey.times[:-1]), own[:-1], np.append(own[0], own[:-2])]
    drivers = replace(Drivers.none(prey), others=np.transpose(rivals))
    shown = _harm_by_regression(prey, drivers) >= SURE and _harm_by_models(prey, drivers) >= LIKELY
    return "shown" if shown else "not shown"


def helpful(survey: Survey, others: Mapping[str, Survey]) -> dict[str, Survey]:
    """Those that improve the predictions by more than the luckiest of so many would."""
    end = survey.times[-1]
    usable = {name: other.until(end) for name, other in others.items() if _overlaps(survey, other)}
    if not usable:
        return {}
    needed = weigh(survey).densities.sum() + np.log(len(usable))
    gains = {
        name: weigh(survey, driven_by(survey, [other])).densities.sum() - needed
        for name, other in usable.items()
    }
    best = sorted(gains, key=lambda name: -gains[name])[:MOST_OTHERS]
    return {name: usable[name] for name in best if gains[name] > 0}


def driven_by(survey: Survey, others: Sequence[Survey]) -> Drivers:
    scores = [score_at(other, survey.times[:-1]) for other in others]
    return replace(Drivers.none(survey), others=np.reshape(scores, (-1, len(survey.times) - 1)).T)


def score_at(other: Survey, times: Floats) -> Floats:
    """From its latest count by then, for a later one would give the future away."""
    latest = np.searchsorted(other.times, times, side="right") - 1
    return np.where(latest < 0, 0, other.standard_scores(other.counts[latest]))


def _overlaps(survey: Survey, other: Survey) -> bool:
    """Whether it was counted often enough within the survey, and varied."""
    within = (survey.times[0] - survey.interval <= other.times) & (other.times <= survey.times[-1])
    return len(np.unique(other.times[within])) >= FEWEST_COUNTS and np.ptp(other.logs[within]) > 0


def _harm_by_regression(prey: Survey, drivers: Drivers) -> float:
    """One less the p-value of a test that the first driver lowers growth."""
    roots = np.sqrt(np.diff(prey.times) / prey.interval)
    rows = np.flatnonzero(roots[1:]) + 1  # the first has no count before it
    design = (np.column_stack([drivers.others, np.ones_like(roots)]) * roots[:, None])[rows]
    changes, freedom = np.diff(prey.logs)[rows] / roots[rows], len(rows) - design.shape[1]
    if freedom < 1:
        return 0
    inverse = np.linalg.pinv(design)
    slopes = inverse @ changes
    variance = np.sum((changes - design @ slopes) ** 2) / freedom * (inverse[0] @ inverse[0])
    return float(stdtr(freedom, -slopes[0] / (np.sqrt(variance) + 1e-9)))


def _harm_by_models(prey: Survey, drivers: Drivers) -> float:
    """The chance that the first driver lowers growth."""
    posterior = weigh(prey, drivers)
    mean, covariance = posterior.latest
    return float(ndtr(-mean[EFFECTS] / np.sqrt(covariance[EFFECTS, EFFECTS])) @ posterior.weights)
