"""The level of a prey alone, and its reasons: never a false all-clear, and few false alarms."""

import numpy as np
import pytest

import preywatch

DICE = np.random.default_rng(0)
STEADY = (500 * DICE.lognormal(0, 0.1, 25)).round()
TROUGH = (300 * DICE.lognormal(-1.5 * np.cos(np.pi * np.arange(-30, 1) / 5), 0.15)).round()
FLOORS = [0, pytest.param("50%", marks=pytest.mark.long)]
SCATTER = [40, 3, 25, 60, 4, 18, 33, 3, 52, 21, 4]


@pytest.fixture
def watch(tmp_path):
    def watch(counts, times=None, unit="year", **options):
        times = range(2000, 2000 + len(counts)) if times is None else times
        rows = "".join(f"{time},{count}\n" for time, count in zip(times, counts, strict=True))
        (tmp_path / "counts.csv").write_text(f"{unit},hares\n{rows}")
        return preywatch.watch(tmp_path / "counts.csv", **options)

    return watch


ALARMS = {
    "halving": (2 ** np.arange(30, 24, -1), "decline"),
    "halving index": (0.9 / 2 ** np.arange(6), "decline"),
    "crash after a steady time": ([*STEADY, 150], "decline"),
    "crash after a stray zero": ([50_000, 0, *STEADY[:12] * 100, 30_000, 15_000], "decline"),
    "crash after a rise": ([30, 100, 300, 1350, 3000, 6000, 420], "decline"),
    "fallen and not recovered": ([*STEADY * 20, *STEADY[:15]], "decline"),
    "slow and long": ((1e5 * DICE.lognormal(-0.02 * np.arange(60), 0.1)).round(), "decline"),
    "cycle that breaks": ([*TROUGH[:-1], 20, 11], "decline"),
    "one animal": ([1] * 20, "few"),
    "a handful": ([8, 7, 9, 8, 8, 7, 8], "few"),
    "last animal": ([310, 45, 350, 140, 500, 90, 260, 25, 145, 15, 230, 1], "few"),
    "dying out": ([500, 200, 80, 30, 10], "risk"),
}


@pytest.mark.parametrize("floor", FLOORS)
@pytest.mark.parametrize(("counts", "reason"), ALARMS.values(), ids=ALARMS)
def test_danger_is_an_alarm_with_its_reason_and_no_cull(watch, counts, reason, floor):
    result = watch(counts, floor=floor)
    assert result.level in ("warning", "critical") and reason in result._verdict.reasons
    assert result.advice is None and "No control is needed" not in " ".join(result.findings)


CALM = {
    "steady": STEADY,
    "constant": [300] * 5,
    "rising": (20 * 1.3 ** np.arange(15)).round(),
    "trough": TROUGH,
    "wide cycle on a slight slope": (TROUGH[:-3] * 0.975 ** np.arange(28) * 10).round(),
    "peak": TROUGH[:-5],
    "boom that has passed": [*STEADY[:10], 9000, 510, 480],
    "recovered": [*STEADY[:5], 100, 60, 110, 200, 350, *STEADY[5:12]],
    "small index": STEADY / 1000,
}


@pytest.mark.parametrize("floor", [pytest.param(0, marks=pytest.mark.long), "50%"])
@pytest.mark.parametrize("counts", CALM.values(), ids=CALM)
def test_what_is_no_danger_is_ok(watch, counts, floor):
    result = watch(counts, floor=floor)
    assert (result.level, result._verdict.reasons) == ("ok", ())


def test_no_control_is_said_to_be_needed_only_when_nothing_is_amiss(watch):
    assert "No control is needed." in watch(STEADY).findings
    for counts in (TROUGH, (STEADY / 15).round()):
        result = watch(counts)
        assert result.level == "ok" and "No control is needed." not in result.findings


def test_few_is_in_animals_and_spares_a_sample_that_has_been_as_low_before(watch):
    assert watch([8, 7, 9, 8, 8, 7, 8], scale=1000).level == "ok"
    assert "few" in watch(STEADY, scale=0.01)._verdict.reasons
    assert "few" not in watch(SCATTER)._verdict.reasons


def test_a_collapse_is_critical_and_a_slow_decline_a_warning(watch):
    assert watch(ALARMS["halving"][0]).level == "critical"
    assert watch(ALARMS["slow and long"][0]).level == "warning"


def test_too_few_counts_still_say_what_they_show(watch):
    result = watch([900, 80, 4])
    assert (result.level, result._verdict.reasons) == ("unknown", ("decline", "few"))
    assert "from 900 to 4" in result.findings[1] and "all is well" in result.findings[-1]


@pytest.mark.parametrize("months", [90, 96])
def test_the_low_season_is_no_alarm_before_it_or_in_it(watch, months):
    season = 1.5 * np.sin(2 * np.pi * (np.arange(months) - 2) / 12)
    counts = np.random.default_rng(0).poisson(30 * np.exp(season))
    for floor in (0, "50%"):
        assert watch(counts, range(months), "month", horizon=24, floor=floor).level == "ok"


def test_an_off_season_with_no_animals_is_no_alarm_but_an_empty_year_is(watch):
    summers = 200 * np.maximum(np.sin(2 * np.pi * (np.arange(60) - 3) / 12), 0) ** 2
    counts = np.random.default_rng(0).poisson(summers)
    assert watch(counts, range(60), "month").level == "ok"
    assert watch([*counts, *[0] * 12], range(72), "month").level != "ok"


def test_a_horizon_longer_than_the_survey_is_called_rough(watch):
    near, far = (" ".join(watch(STEADY, horizon=years).findings) for years in (20, 100))
    assert "far beyond" in far and "far beyond" not in near and "Dennis" in near


def test_a_compact_verdict_gives_the_same_answers(watch):
    verdict = watch(ALARMS["dying out"][0])._verdict
    whole, small = verdict.forecast, verdict.compact().forecast
    assert small.prospects.counts.nbytes < whole.prospects.counts.nbytes / 30
    for part, name in [("prospects", "count_risk"), ("prospects", "risk"), ("fit", "weights")]:
        assert getattr(getattr(small, part), name) == getattr(getattr(whole, part), name)
    assert np.array_equal(small.fit.level, whole.fit.level)
    assert np.allclose(small.fan("hares")[1], whole.fan("hares")[1])


@pytest.mark.long
@pytest.mark.parametrize(("growth", "least", "most"), [(1, 0, 0.2), (0.9, 0.75, 1)])
def test_roughly_counted_herds_alarm_if_they_fall(watch, growth, least, most):
    dice = np.random.default_rng(1)
    herds = 300 * growth ** np.arange(11) * dice.lognormal(0, 0.2, (60, 11))
    assert least <= np.mean([watch(h.round(), floor="50%").level != "ok" for h in herds]) <= most


def test_the_last_animal_is_not_called_safe_without_a_caveat(watch):
    said = " ".join(watch([1] * 13).findings)
    assert "it is far higher" in said and "is 0% per year" in said


def test_a_sure_loss_has_no_interval_of_nothing(watch):
    assert "Expect none to be counted in 2009." in watch([5000, 1000, 200, 30, 4]).findings


def test_counts_within_a_year_are_forecast_to_a_month(watch):
    result = watch(STEADY[:12], 2000 + (np.arange(12) + 0.5) / 12, horizon=0.25)
    assert any("in March 2001 (" in finding for finding in result.findings)
