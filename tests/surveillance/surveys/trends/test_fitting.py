import numpy as np
import pytest

from surveillance.surveys.trends import Prospects, Survey, fit
from tests.surveillance.surveys.trends.series import walk, yearly

DICE = np.random.default_rng(0)
AWKWARD = {
    "five": yearly([12, 15, 9, 14, 11]),
    "two": yearly([3, 4]),
    "constant": yearly([7] * 12),
    "constant index": yearly([0.3] * 12),
    "ends in zeros": yearly([30, 22, 9, 4, 1, 0, 0, 0]),
    "starts with zeros": yearly([0, 0, 0, 0, 2.5]),
    "huge": yearly(np.array([3, 5, 4, 6, 2]) * 1e290),
    "tiny": yearly(np.array([3, 5, 4, 6, 2]) * 1e-290),
    "wild": yearly([1e-9, 1e9, 1e-3, 1e12, 0, 5]),
    "repeated times": Survey.of([1, 1, 2, 2, 3, 3], [10, 12, 14, 11, 15, 18]),
    "long gap": Survey.of([0, 1, 2, 3, 5000], [10, 12, 14, 11, 15]),
    "irregular": Survey.of(DICE.exponential(size=300).cumsum(), walk(DICE, 300, change=0.02)[1]),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("survey", AWKWARD.values(), ids=AWKWARD)
def test_any_counts_get_an_answer(survey):
    fitted = fit(survey)
    quantiles = np.array(list(fitted.forecast(5 * survey.interval).quantiles.values()))
    assert quantiles.shape == (7, 5)
    assert np.isfinite(quantiles).all() and (np.diff(quantiles, axis=0) >= 0).all()
    assert fitted.trend.low < fitted.trend.value < fitted.trend.high
    assert (fitted.level.low <= fitted.level.high).all() and np.isfinite(fitted.level.high).all()
    assert np.isfinite(fitted.densities[1:]).all()


@pytest.mark.parametrize("counts", [[5, -1, 4], [0, 0, 0], [5, np.nan, np.nan], [5, np.inf, 4]])
def test_what_is_no_survey_is_refused(counts):
    with pytest.raises(ValueError, match=r"[Cc]ount"):
        yearly(counts)


def test_units_of_an_index_and_of_time_change_nothing():
    counts = np.array([4.5, 3.1, 0, 2.2, 5.3, 1.9, 2.4])
    one = fit(yearly(counts))
    other = fit(Survey.of(700 + 365 * np.arange(7), counts * 1e6, index=True))
    near, far = one.forecast(5, 1.0), other.forecast(5 * 365, 1e6)
    assert far.counts == pytest.approx(near.counts * 1e6)
    assert far.risk == near.risk
    assert np.array(other.trend) * 365 == pytest.approx(np.array(one.trend))


def test_a_seed_repeats_its_futures():
    counts = [fit(AWKWARD["five"]).forecast(3, seed=seed).counts for seed in (1, 1, 2)]
    assert (counts[0] == counts[1]).all() and (counts[0] != counts[2]).any()


@pytest.mark.parametrize(("horizon", "times"), [(6, [10, 12, 14]), (5, [10, 12]), (1, [9])])
def test_counts_to_come_keep_the_usual_interval(horizon, times):
    survey = Survey.of([8, 0, 2, 4, 5, 6], [11, 12, 15, 9, np.nan, 14])
    assert fit(survey).forecast(horizon).times.tolist() == times


@pytest.mark.long
@pytest.mark.parametrize("traits", [{"trend": -0.04}, {"pull": 0.5, "change": 0.25}])
def test_80_percent_intervals_hold_about_that_many(traits):
    dice, held = np.random.default_rng(1), []
    for _ in range(60):
        numbers, counts = walk(dice, 21, **traits)
        fitted = fit(yearly(counts[:18]))
        bands, level = fitted.forecast(3, replicates=500).quantiles, fitted.level
        held.append(
            [
                bands[0.1][-1] <= counts[-1] <= bands[0.9][-1],
                level.low[9] <= numbers[9] <= level.high[9],
                fitted.trend.low <= traits.get("trend", 0) <= fitted.trend.high,
            ]
        )
    (counts, levels, trends), slack = np.mean(held, axis=0), 3 * np.sqrt(0.8 * 0.2 / 60)
    assert counts == pytest.approx(0.8, abs=slack)
    assert min(levels, trends) > 0.8 - slack  # wider is right while the kind of model is in doubt


def test_few_animals_are_at_more_risk_than_many():
    counts = np.array([14, 12, 13, 9, 7, 8, 5, 4])
    few, many = (fit(yearly(counts, scale=scale)).forecast(5).risk for scale in (1, 1000))
    assert few > 0.1 and many < 0.01


def test_years_of_steady_daily_counts_foretell_a_steady_year():
    survey = yearly(np.random.default_rng(0).poisson(50, 700))
    forecast = fit(survey).forecast(365, replicates=200)
    assert forecast.risk < 0.03
    assert 20 < forecast.quantiles[0.1][-1] < 50 < forecast.quantiles[0.9][-1] < 125


def test_the_trend_includes_a_sudden_fall():
    trend = fit(yearly([400, 420, 390, 410, 405, 380, 415, 400, 90, 85])).trend
    assert trend.low < np.log(85 / 400) / 9 < trend.high


def test_zeros_at_the_end_are_graver_than_zeros_survived():
    gone, survived = [9, 7, 8, 4, 3, 1, 0, 0, 0], [9, 0, 8, 0, 0, 3, 7, 1, 4]
    assert fit(yearly(gone)).forecast(5).risk > 0.7
    assert fit(yearly(survived)).forecast(5).risk < 0.2


def test_a_count_with_a_wide_error_bar_moves_the_level_less():
    counts = np.array([100, 104, 98, 101, 103, 99, 60])

    def latest(reach):
        bars = np.append([1.05] * 6, reach)
        return fit(yearly(counts, lower=counts / bars, upper=counts * bars)).level.value[-1]

    assert latest(3) > 90 and latest(1.02) < 75


def test_a_rival_is_weighed_by_bayes_rule():
    fitted = fit(AWKWARD["five"])
    twice_as_good = fitted.densities + np.log([np.nan, np.nan, 2, 1, 2])
    assert fitted.share_for(twice_as_good) == pytest.approx(4 / 5)
    assert fitted.share_for(twice_as_good, fitted=2) == pytest.approx(4 / 7)


def test_a_mixed_forecast_has_the_mixed_risk():
    def certain(count, lost):
        counts = np.full((100, 1), count)
        return Prospects(np.ones(1), counts[:, 0], counts, counts, np.full(100, lost), 0)

    mixed = certain(50, np.inf).mixed(certain(0, 1), 0.3)
    assert mixed.risk == mixed.count_risk == 0.3
