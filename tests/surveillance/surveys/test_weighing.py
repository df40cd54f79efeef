"""A predator-prey model has the weight that it earns as far ahead as it is played."""

import numpy as np
import pytest

import preywatch
from surveillance.surveys.history import SiteHistory
from surveillance.surveys.pair.weighing import ForecastScores
from tests.surveillance.surveys.simulated import buffeted, miscounted, orbit, write


def counted(tmp_path, sizes):
    return write(tmp_path / "counts.csv", range(len(sizes)), (10 * sizes).round())


def scores(path, horizon):
    fit = preywatch.fit(path, model="classic")
    return ForecastScores.of(fit._tried, SiteHistory(fit.counts).survey, horizon)


def settling():
    """Wild at first and then calm, about a level that crowding holds it to."""
    rng, rates = np.random.default_rng(0), (0.55, 0.028, 0.1, 0.003)
    wild = buffeted(13, rng, 0.5, rates, (10, 4), crowding=0.008)
    return np.vstack([wild[:-1], buffeted(36, rng, 0.08, rates, wild[-1], crowding=0.008)])


def test_a_cycle_that_never_settles_loses_its_weight_far_ahead_on_one_that_does(tmp_path):
    """Crowding bounds the true swings. Under the classic model noise widens them without end."""
    found = scores(counted(tmp_path, settling()), 30)
    assert found.share(30) < 0.5 < found.share(2)


def test_a_true_model_keeps_its_weight_far_ahead(tmp_path):
    sizes = miscounted(orbit(range(25)), np.random.default_rng(0), 0.15)
    found = scores(counted(tmp_path, sizes), 20)
    assert min(found.share(horizon) for horizon in (3, 10, 20)) > 0.9


@pytest.mark.long
def test_a_model_with_little_weight_raises_no_alarm(tmp_path):
    watch = preywatch.watch(counted(tmp_path, settling()), model="classic", horizon=30, floor="1%")
    assert watch.summary()["pair_weight"] < 0.5 and watch.advice is None
    assert "risk" not in watch.reasons
