"""Predicting each count from the counts before it, with an extended Kalman filter."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from basics.arrays import Floats
from surveillance.surveys.pair.model import linearise, steps_for
from surveillance.surveys.pair.shooting import Track
from surveillance.surveys.pair.survey import PairSurvey

UNKNOWN = 1e4  # a variance, against that of a count


class Filtered(NamedTuple):
    """What the counts up to one time say."""

    logs: Floats  # of the true numbers
    covariance: Floats  # of those, relative to the variance of a count
    prediction: Floats  # of the next counts, on the scale of `PairSurvey.logs`


def filter_each(survey: PairSurvey, track: Track) -> list[Filtered]:
    """At every time but the last."""
    with np.errstate(all="ignore"):
        return list(_filter(survey, track, 0, track.logs[0], UNKNOWN * np.eye(2)))


def predict_each(survey: PairSurvey, track: Track) -> Floats:
    """At every time but the first, on the scale of `PairSurvey.logs`."""
    return np.array([[np.nan, np.nan], *(each.prediction for each in filter_each(survey, track))])


def predict_later(survey: PairSurvey, track: Track) -> Floats:
    """At the times after those that `track` was fitted to."""
    covariance = track.covariance[-2:, -2:] / track.error**2
    with np.errstate(all="ignore"):
        later = _filter(survey, track, len(track.logs) - 1, track.logs[-1], covariance)
        return np.array([each.prediction for each in later])


def _filter(
    survey: PairSurvey, track: Track, first: int, state: Floats, covariance: Floats
) -> Iterator[Filtered]:
    spans = np.diff(survey.times)
    steps = steps_for(track.rates, track.logs.T, float(spans.max()))
    for place in range(first, len(spans)):
        if place > first or first == 0:  # or else the track has taken this count in already
            state, covariance = _update(survey, place, state, covariance)
        ends, change, _ = linearise(track.rates, 0, state[None], spans[place, None], steps)
        yield Filtered(state, covariance, survey.as_counted(ends[0]))
        jumps = np.diag((track.slack * survey.noise) ** 2 * spans[place])
        state, covariance = ends[0], change[0] @ covariance @ change[0].T + jumps


def _update(
    survey: PairSurvey, place: int, state: Floats, covariance: Floats
) -> tuple[Floats, Floats]:
    for species, count in enumerate(survey.counts[place]):
        if np.isnan(count):
            continue
        # A count above zero measures the state; a zero only says that it is too small to see.
        size, unseen = count or np.exp(state[species]), survey.unseen[species]
        visibility = size / (size + unseen)
        innovation = np.log((count + unseen) / (size + unseen))
        innovation += visibility * (np.log(size) - state[species])
        shared = visibility * covariance[species]
        gain = shared / (visibility * shared[species] + survey.noise[species] ** 2)
        state, covariance = state + gain * innovation, covariance - np.outer(gain, shared)
    return state, covariance
