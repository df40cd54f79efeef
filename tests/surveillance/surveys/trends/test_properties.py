"""What a forecast must do with any series of a kind."""

import numpy as np
import pytest

from surveillance.surveys.trends import Prospects, Survey, fit
from tests.surveillance.surveys.trends.series import walk, yearly

SLACK = 0.06  # in a risk: the futures' standard error is 0.01, and the models' about 0.02


def risk(counts, **options):
    return fit(yearly(np.round(counts), **options)).forecast(5).risk


@pytest.mark.parametrize(("years", "error"), [(5, 0), (8, 0.2), (15, 0.1)])
def test_a_steeper_fall_to_the_same_count_is_never_safer(years, error):
    misses = np.append(np.random.default_rng(years).lognormal(0, error, years - 1), 1)
    risks = [risk(np.geomspace(top, 10, years) * misses) for top in (12, 50, 500, 1e4, 1e6)]
    assert min(np.diff(risks)) > -SLACK and risks[-1] > 0.7 > 0.1 > risks[0]


def test_a_quicker_crash_after_a_steady_time_is_never_safer():
    steady = walk(np.random.default_rng(0), 20, change=0)[1]
    risks = [risk([*steady, *np.geomspace(500, 10, n + 1)[1:]]) for n in (20, 10, 4, 1)]
    assert min(np.diff(risks)) > -2 * SLACK and risks[-1] > 0.5


@pytest.mark.parametrize("scatter", [0.2, 0.6, 1.0])
def test_a_crash_to_the_last_animal_is_a_risk_however_wild_the_counts_before(scatter):
    for seed in range(3):
        assert risk([*200 * np.random.default_rng(seed).lognormal(0, scatter, 8), 1]) >= 0.1


@pytest.mark.parametrize(
    ("years", "trend", "start", "interval"),
    [(6, -0.7, 1e6, 1), (8, -0.3, 0.8, 10), (30, -0.1, 1e12, 1), (200, -0.02, 1e5, 1 / 365)],
)
def test_a_clear_decline_goes_on(years, trend, start, interval):
    steps = np.arange(years)
    numbers = start * np.exp(trend * steps)
    counts = numbers * np.random.default_rng(years).lognormal(0, 0.05, years)
    median = fit(Survey.of(steps * interval, counts)).forecast(5 * interval).quantiles[0.5]
    assert np.log(median[-1] / numbers[-1]) / 5 == pytest.approx(trend, rel=0.45)


def test_a_clear_rise_goes_on_but_one_stray_count_starts_none():
    assert fit(yearly(10 * 1.4 ** np.arange(10))).forecast(3).quantiles[0.5][-1] > 10 * 1.4**11
    stray = [*walk(np.random.default_rng(0), 20, change=0)[1], 5000]
    assert fit(yearly(stray)).forecast(5).quantiles[0.75][-1] < 10_000


@pytest.mark.parametrize(("period", "years"), [(4, 25), (10, 35), (10, 90), (25, 150)])
def test_a_cycle_in_its_trough_rises_again(period, years):
    wave = -1.2 * np.cos(2 * np.pi * np.arange(1 - years, 1) / period)
    counts = 300 * np.random.default_rng(years).lognormal(wave, 0.15)
    forecast = fit(yearly(counts.round())).forecast(period)
    assert forecast.risk < 0.05 and forecast.quantiles[0.5].max() > 600


def seasonal(times, dice, swing=1.0, trend=0.0):
    numbers = 100 * np.exp(swing * np.sin(2 * np.pi * times) + trend * times)
    return numbers, (numbers * dice.lognormal(0, 0.1, len(times))).round()


@pytest.mark.parametrize(
    ("a_year", "years", "unit", "year"),
    [(2, 10, "year", 1), (4, 5, "month", 12), (12, 3, "year", 1), (52, 3, "day", 365.25)],
)
def test_the_seasons_come_round_again(a_year, years, unit, year):
    times = 0.2 + np.arange((years + 1) * a_year) / a_year
    numbers, counts = seasonal(times, np.random.default_rng(a_year))
    fitted = fit(Survey.of(year * times[:-a_year], counts[:-a_year], time_unit=unit))
    forecast = fitted.forecast(year)
    assert forecast.quantiles[0.5] == pytest.approx(numbers[-a_year:], rel=0.25)
    assert fitted.level.value == pytest.approx(numbers[:-a_year], rel=0.25)
    assert forecast.risk < 0.01


def test_a_trend_is_told_from_the_seasons():
    times = np.arange(40) / 12
    _, counts = seasonal(times, np.random.default_rng(0), trend=-0.3)
    assert fit(Survey.of(times, counts, time_unit="year")).trend.value == pytest.approx(-0.3, 0.2)


def test_wandering_is_seldom_taken_for_seasons():
    dice, times = np.random.default_rng(0), np.arange(36)
    surveys = [Survey.of(times, walk(dice, 36)[1], time_unit="month") for _ in range(60)]
    assert np.mean([survey.seasons is not None for survey in surveys]) < 0.2


def test_the_level_is_least_sure_in_the_middle_of_a_gap():
    times = np.r_[0:10, 19:29]
    counts = walk(np.random.default_rng(0), 29, change=0.15, error=0.02)[1][times]
    level = fit(Survey.of(times, counts)).level
    width = np.log(level.high / level.low)
    assert level.times.tolist() == list(range(29))
    assert width[14] > width[10] > width[9] and width[14] > 2 * width[times].max()


@pytest.mark.parametrize(("change", "error"), [(0.2, 0.05), (0.05, 0.2)])
def test_real_variation_and_counting_error_are_told_apart(change, error):
    """The interval is wide, since luck that passes within a year looks just like an error."""
    fitted = fit(yearly(walk(np.random.default_rng(0), 100, change=change, error=error)[1]))
    slack = 3 * 0.2 / np.sqrt(2 * 100)
    assert fitted.real_variation.low - slack < change < fitted.real_variation.high + slack
    assert fitted.counting_error.low - slack < error < fitted.counting_error.high + slack
    assert sum(fitted.weights.values()) == pytest.approx(1)


def test_the_recent_trend_is_that_of_the_last_ten_intervals():
    logs = np.append(0.05 * np.arange(20), 0.95 - 0.1 * np.arange(1, 11))
    fitted = fit(yearly(1000 * np.random.default_rng(0).lognormal(logs, 0.05)))
    assert fitted.recent_trend.value == pytest.approx(-0.1, abs=0.02)
    assert fitted.trend.low < 0 < fitted.trend.high


@pytest.mark.parametrize("number", [4000, 40_000])
def test_the_interval_of_the_risk_is_that_of_the_models_however_many_futures(number):
    dice = np.random.default_rng(0)
    risks = dice.beta(1, 3, number // 2).repeat(2)  # its quantiles are 1 - (1 - p) ** (1 / 3)
    lost, unused = np.where(dice.random(number) < risks, 1, np.inf), np.zeros(0)
    interval = Prospects(unused, unused, unused, unused, lost, 0).risk_interval
    assert interval == pytest.approx(1 - np.array([0.9, 0.1]) ** (1 / 3), abs=0.06)


@pytest.mark.long
@pytest.mark.parametrize("traits", [{"pull": 0.4, "change": 0.25}, {"change": 0.15}])
def test_halving_within_20_years_happens_about_as_often_as_it_is_foretold(traits):
    dice, gaps = np.random.default_rng(2), []
    for _ in range(150):
        counts = walk(dice, 45, **traits)[1].round()
        floor = counts[22:25].mean() / 2
        said = fit(yearly(counts[:25])).forecast(20, floor, replicates=300).count_risk
        gaps.append(said - (counts[25:].min() <= floor))
    assert abs(np.mean(gaps)) < 0.1 + 2 * np.std(gaps) / np.sqrt(len(gaps))
