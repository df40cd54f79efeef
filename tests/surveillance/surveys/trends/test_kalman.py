"""The filter, the smoother and the futures of one model, against closed forms."""

from dataclasses import fields

import numpy as np
import pytest
from scipy import stats

from surveillance.surveys.trends import Survey, TrendFit, futures, kalman
from surveillance.surveys.trends.drivers import Drivers
from surveillance.surveys.trends.model import FALL, LEAST_ERROR, LEVEL, Models
from surveillance.surveys.trends.posterior import Posterior

TIMES = np.array([0, 1, 2, 4.5, 5.5, 6.5, 10])
COUNTS = np.array([50.5, 61, 48, 70, 66, 81, 59])


@pytest.fixture(autouse=True)
def no_miscounts(monkeypatch):
    monkeypatch.setattr("surveillance.surveys.trends.model.SAMPLING", 0)
    monkeypatch.setattr(kalman, "MISCOUNTS", 0)
    monkeypatch.setattr(futures, "MISCOUNTS", 0)


def model(**sizes):
    nothing = dict.fromkeys((f.name for f in fields(Models)), 0)
    sizes = nothing | {"memory": 1e12, "pace": 1} | sizes
    arrays = {name: np.array([size], float) for name, size in sizes.items()}
    return Models(**arrays | {"effects": np.zeros((0, 1))})


def fitted(survey, models):
    drivers = Drivers.none(survey)
    *_, last = kalman.follow(survey, models, drivers)
    unused = np.zeros(0)
    return TrendFit(Posterior(survey, drivers, unused, models, np.ones(1), last.after, unused), {})


def gompertz(pull, turn=0):
    """The covariance of the changes since the start, for a stationary process."""
    lags = np.abs(TIMES[:, None] - TIMES)
    steady = 0.02 / (2 * pull) * np.exp(-pull * lags) * np.cos(turn * lags)
    return steady - steady[0] - steady[:, :1] + steady[0, 0]


@pytest.mark.parametrize(
    ("sizes", "changes"),
    [
        ({"trend": 0.1}, 0.02 * np.minimum.outer(TIMES, TIMES) + 0.01 * np.outer(TIMES, TIMES)),
        ({"pull": 0.4}, gompertz(0.4)),
        ({"pull": 0.2, "turn": 0.7}, gompertz(0.2, 0.7)),
    ],
    ids=["drift", "gompertz", "cycle"],
)
def test_filter_and_smoother_match_the_joint_normal(sizes, changes):
    survey, models = Survey.of(TIMES, COUNTS), model(noise=0.2, error_odds=1, **sizes)
    true = changes + kalman.VAGUE_START**2
    counted = true + (0.02 + LEAST_ERROR**2) * np.eye(len(TIMES))
    logs, gain = np.log(COUNTS / COUNTS[0]), true @ np.linalg.inv(counted)

    density = sum(u.density[0] for u in kalman.follow(survey, models, Drivers.none(survey)))
    assert density == pytest.approx(stats.multivariate_normal(cov=counted).logpdf(logs))
    means, variances = kalman.smooth(survey, models, Drivers.none(survey))
    assert means[:, 0] == pytest.approx(np.log(COUNTS[0]) + gain @ logs)
    assert variances[:, 0] == pytest.approx(np.diag(true - gain @ true), rel=1e-5)


def test_a_zero_cuts_the_prediction_off_at_the_limit():
    survey = Survey.of([0, 1], [2.5, 0])
    *_, last = kalman.follow(survey, model(noise=1), Drivers.none(survey))
    cut = stats.truncnorm(-np.inf, np.log(0.5), loc=np.log(2.5))
    assert last.density[0] == pytest.approx(stats.norm.logcdf(np.log(0.5)), abs=1e-3)
    assert last.after.mean[LEVEL, 0] == pytest.approx(cut.mean(), abs=1e-3)
    assert last.after.covariance[LEVEL, LEVEL, 0] == pytest.approx(cut.var(), abs=1e-3)


def test_a_fall_is_weighed_against_an_ordinary_year():
    survey = Survey.of([0, 1], [100.5, 40])
    *_, last = kalman.follow(survey, model(noise=0.3, falls=0.1), Drivers.none(survey))
    chance, change = 1 - np.exp(-0.1), np.log(40 / 100.5)
    ordinary, fall = stats.norm.pdf(change, [0, -FALL], [0.3, np.hypot(0.3, FALL)])
    assert np.exp(last.density[0]) == pytest.approx((1 - chance) * ordinary + chance * fall, 0.01)


def test_a_walk_spreads_with_the_root_of_time():
    forecast = fitted(Survey.of(TIMES, COUNTS), model(noise=0.2)).forecast(9, replicates=20_000)
    expected = np.log(59) + 0.2 * np.sqrt(np.arange(1, 10)) * stats.norm.ppf(0.9)
    assert np.log(forecast.quantiles[0.9]) == pytest.approx(expected, abs=0.03)  # 4 errors


def test_small_numbers_die_out_as_feller_found():
    """A branching diffusion from N is gone by time t with chance exp(-2 N / turnover / t)."""
    survey = Survey.of([0, 10], [20, 20])
    forecast = fitted(survey, model(noise=1e-9, turnover=20)).forecast(10, replicates=20_000)
    # Those under half an animal are gone too: one line, of mean size 10, with its chance.
    dwindled = stats.poisson.pmf(1, 2) * stats.expon.cdf(0.5, scale=10)
    assert forecast.risk == pytest.approx(np.exp(-2) + dwindled, abs=0.01)  # 4 errors
