"""Fits against published values, and against surveys whose rates are known."""

import math

import numpy as np
import pytest

import preywatch
from preywatch.commands.fit.plot import draw_fit
from tests.surveillance.surveys.simulated import NAMES, RATES, buffeted, miscounted, orbit, write

# Carpenter's 80% intervals in his Stan case study, and an independent least-squares fit.
CARPENTER = [(0.47, 0.63), (0.023, 0.033), (0.69, 0.91), (0.020, 0.029)]
LEAST_SQUARES = [0.5402, 0.02717, 0.7964, 0.02369]


@pytest.fixture
def fit(tmp_path):
    def fit(times, counts, **options):
        return preywatch.fit(write(tmp_path / "counts.csv", times, counts), **options)

    return fit


def values(result):
    return [estimate.value for estimate in result.parameters.values()]


def test_hare_and_lynx_match_the_published_fits():
    result = preywatch.fit("hare-lynx")
    assert (result.model, result.process_noise, result.quality) == ("classic", False, "good")
    assert values(result) == pytest.approx(LEAST_SQUARES, rel=2e-3)
    assert result.rmse_log == pytest.approx(0.2192, abs=1e-4)
    for (value, low, high), (least, most) in zip(
        result.parameters.values(), CARPENTER, strict=True
    ):
        assert least < value < most
        assert high - low == pytest.approx(most - least, rel=0.2)


def test_the_scenario_holds_the_counts_and_its_equations_are_the_fit():
    result = preywatch.fit("hare-lynx")
    scenario, preset = result.scenario, preywatch.load("hare-lynx")
    assert list(scenario.observed.counts.values()) == list(preset.observed.counts.values())
    assert (scenario.observed.origin, scenario.world.scale) == (1900, 1000)
    solved = preywatch.solve(scenario)
    for name, counts in result.counts.counts.items():
        curve = np.interp(scenario.observed.times, solved.times, solved.counts[name]) / 1000
        assert np.log(counts / curve) == pytest.approx(result.residuals[name], abs=5e-3)


@pytest.mark.parametrize(("unit", "scale"), [(10, 1), (1e-3, 1e4), (1e7, 1e-4)])
def test_counts_are_animals_unless_agents_could_not_run(fit, unit, scale):
    scenario = fit(range(15), unit * orbit(range(15))).scenario
    assert scenario.world.scale == scale
    run = preywatch.run(scenario, seed=1, until=0.5, on_alert="off")
    assert run.counts["Hare"][0] == round(34 * unit * scale) and run.counts["Lynx"][-1] > 0


@pytest.mark.long
@pytest.mark.parametrize(
    ("model", "crowding", "handling"),
    [("classic", 0, 0), ("logistic", 0.004, 0), ("holling", 0.003, 0.4)],
)
def test_each_model_is_recognised_at_uneven_times(fit, model, crowding, handling):
    rng = np.random.default_rng(1)
    times = np.cumsum(rng.uniform(0.3, 1.5, 30))
    rates = (0.55, 0.028, 0.5, 0.024)
    result = fit(times, miscounted(orbit(times, rates, (60, 6), crowding, handling), rng, 0.02))
    assert result.model == model
    for (value, low, high), truth in zip(result.parameters.values(), (*rates, crowding, handling)):  # noqa: B905
        assert abs(value - truth) < 1.5 * (high - low)  # about four standard errors
    assert result.scenario.predation[0].handling_time == pytest.approx(handling, rel=0.3)


def test_perfect_counts_in_any_units_give_the_rates_and_a_model_can_be_forced(fit):
    times, counts = 365 * np.arange(20), orbit(range(20)) * [1e4, 1e-2]
    expected = np.array(RATES) / 365 / [1, 1e-2, 1, 1e4]
    assert values(fit(times, counts)) == pytest.approx(expected, rel=2e-3)
    forced = fit(times, counts, model="holling")
    assert list(forced.parameters) == [*NAMES, "crowding", "handling_time"]
    assert values(forced)[:4] == pytest.approx(expected, rel=5e-3)


def test_zeros_count_as_observations(fit):
    sizes = orbit(range(25), start=(34, 0.5))
    counts = np.where(sizes < 1, 0, sizes)
    result = fit(range(25), counts)
    assert (counts == 0).sum() >= 5 and np.isfinite(list(result.residuals.values())).all()
    assert values(result)[:4] == pytest.approx(RATES, rel=0.15)


def test_a_long_noisy_series_is_fitted_with_process_noise(fit):
    rng = np.random.default_rng(2)
    result = fit(range(80), miscounted(buffeted(80, rng, 0.12), rng, 0.08))
    assert result.process_noise and result.quality == "good"
    for (value, low, high), truth in zip(result.parameters.values(), RATES, strict=True):
        assert abs(value - truth) < 1.5 * (high - low)
    # A prediction errs by the process noise and this count's error, and at most the last one's too.
    assert math.hypot(0.12, 0.08) * 0.85 < result.rmse_log < math.hypot(0.12, 0.08, 0.12) * 1.15


@pytest.mark.long
def test_intervals_cover_the_truth_four_times_in_five(fit):
    surveys, covered, sizes = 25, [], orbit(range(21))
    for seed in range(surveys):
        counts = miscounted(sizes, np.random.default_rng(seed), 0.25)
        estimates = fit(range(21), counts, model="classic").parameters.values()
        covered += [low <= r <= high for (_, low, high), r in zip(estimates, RATES, strict=True)]
    assert np.mean(covered) == pytest.approx(0.8, abs=2 * math.sqrt(0.8 * 0.2 / surveys))


def test_held_out_counts_are_scored_against_the_last_and_never_fitted(fit):
    counts = orbit(range(20))
    counts[-1] *= math.e  # no earlier count foretells this
    scores = fit(range(20), counts, model="classic").summary()["holdout"]
    assert scores["observations"] == 8
    assert scores["rmse_log"]["model"]["both"] == pytest.approx(math.sqrt(1 / 8), rel=0.01)
    steps = np.diff(np.log(counts), axis=0)[-8:]
    assert scores["rmse_log"]["same_as_last"]["both"] == pytest.approx(np.sqrt(np.mean(steps**2)))


@pytest.mark.parametrize(
    ("counts", "message"),
    [(orbit(range(4)), "too few rows"), (orbit(range(9)) * [1, 0], "every count of 'Lynx' is 0")],
)
def test_counts_that_cannot_be_fitted_are_refused(fit, counts, message):
    with pytest.raises(preywatch.InputError, match=message):
        fit(range(len(counts)), counts)


@pytest.mark.parametrize(("fewer", "zero"), [(1e2, True), (1e11, False)])
def test_the_figure_shows_few_predators_beside_many_prey(tmp_path, fewer, zero):
    counts = orbit(range(12)) * [fewer, 1]
    counts[0, 1] *= not zero
    fit = preywatch.fit(write(tmp_path / "a.csv", range(12), counts), model="classic")
    axes = draw_fit(fit.scenario, fit._pair).axes[0]
    low, high = axes.get_ylim()
    assert low < counts.min() and counts.max() < high
    assert sum(low <= tick <= high for tick in axes.get_yticks()) >= 4
    height = (axes.transScale + axes.transLimits).transform([(0, counts[:, 1].max())])[0, 1]
    assert height > 0.05
