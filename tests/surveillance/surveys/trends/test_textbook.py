import numpy as np
import pytest
from scipy import stats

from benchmarks import textbook_trends
from surveillance.surveys.trends import Survey
from surveillance.surveys.trends.dennis import dennis, first_passage
from tests.surveillance.surveys.trends.series import pair, walk, yearly


def test_dennis_by_hand():
    fitted = dennis(Survey.of([0, 1, 3], np.exp([0, 0.4, 0.6])), 5)
    assert fitted[:2] == pytest.approx((0.2, (0.2**2 + 0.2**2 / 2) / 2))


def test_a_falling_walk_reaches_the_floor_at_an_inverse_gaussian_time():
    distance = np.log(50 / 10)
    mean, shape = distance / 0.05, distance**2 / 0.02
    expected = stats.invgauss.cdf(30, mean / shape, scale=shape)
    assert first_passage(distance, -0.05, 0.02, 30) == pytest.approx(expected)


def test_counting_error_is_told_from_real_change():
    counts = walk(np.random.default_rng(0), 400, trend=0.03, change=0.1, error=0.2)[1]
    fitted = textbook_trends.walk_with_error(yearly(counts))
    assert fitted.trend == pytest.approx(0.03, abs=0.015)  # each within three standard errors
    assert fitted.process_variance == pytest.approx(0.01, abs=0.006)
    assert fitted.counting_variance == pytest.approx(0.04, abs=0.012)


def test_interactions_are_recovered():
    species = pair(np.random.default_rng(0), 3000, harm=0.4, food=0.4)
    found = textbook_trends.interactions(np.column_stack([survey.counts for survey in species]))
    assert found == pytest.approx(np.array([[0.7, -0.4], [0.4, 0.6]]), abs=0.06)
