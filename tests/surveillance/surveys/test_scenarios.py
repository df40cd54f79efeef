"""The scenario that `watch` writes has its risk, or else there is none."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import preywatch
from surveillance.surveys.scenarios.matching import match
from surveillance.surveys.scenarios.prey_alone import prey_alone
from tests.gillespie import chance_of_loss
from tests.surveillance.surveys.simulated import miscounted, orbit, write

FALLING = [310, 268, 281, 204, 216, 158, 171, 150, 118, 125]


def alone(counts, times=None, name="Caribou"):
    times = 2000.0 + np.arange(len(counts)) if times is None else times
    return preywatch.FieldCounts(
        "a.csv", name, None, times, {name: np.array(counts, float)}, "year"
    )


def assessed(watch):
    """With another seed than it was checked with, and no search for advice."""
    scenario = preywatch.load(watch.scenario, {"monitor.target_risk": 1})
    return preywatch.assess(scenario, seed=7, replicates=600)


def test_a_prey_alone_starts_at_its_latest_count_and_keeps_its_risk():
    watch = preywatch.watch(alone(FALLING), floor=70, horizon=6)
    assert 0.2 < watch.summary()["risk"] < 0.9 and "_match" not in vars(watch)
    scenario = watch.scenario
    assert (scenario.starting_counts[0], scenario.observed.origin) == (125, 2009)
    assert (scenario.monitor.floor, scenario.monitor.horizon) == (70, 6)
    assert scenario.weather[0].sd > 0 and all(u.low < u.high for u in scenario.uncertain)
    assert assessed(watch).risk["Caribou"] == pytest.approx(watch.risk, abs=0.1)


def test_a_scenario_has_the_seasons_of_the_counts():
    times = 2000 + np.arange(60) / 12
    wave = 5000 * np.exp(0.8 * np.cos(2 * np.pi * (times - 0.4)))
    watch = preywatch.watch(
        alone(miscounted(wave, np.random.default_rng(0), 0.05).round(), times), horizon=1
    )
    ahead = np.arange(1, 13) / 12
    solved = preywatch.solve(prey_alone(watch.forecast, 0)(1, 0), until=1)
    path = np.interp(ahead, solved.times, solved.counts["Caribou"])
    assert path == pytest.approx(wave[:12], rel=0.2)


@pytest.mark.long
@pytest.mark.parametrize(
    ("counts", "options"),
    [
        ([40, 31, 22, 19, 12, 9, 6], {}),
        (np.array(FALLING) * 10**7, {"floor": "50%"}),
        (np.array(FALLING) / 1000, {"floor": "50%"}),
    ],
    ids=["few", "too many to run", "an index"],
)
def test_counts_of_any_kind_keep_their_risk(counts, options):
    watch = preywatch.watch(alone(counts, name="St. Kilda [wren]"), **options)
    assert [*assessed(watch).risk.values()] == pytest.approx([watch.risk], abs=0.1)


@pytest.mark.long
def test_a_predator_that_was_cleared_is_not_blamed(cli):
    wolves = np.random.default_rng(0).poisson(20, len(FALLING))
    write(Path("a.csv"), range(10), np.transpose([FALLING, wolves]), ("Moose", "Wolves"))
    watch = cli("watch", "a.csv", "--floor", "50%", "--out", "out", "--json").json
    answer = cli("assess", "out/scenario.toml", "--json").json
    assert watch["predator_role"] == "not shown" and "Wolves" not in json.dumps(answer)
    assert answer["risk"] == {"Moose": pytest.approx(watch["risk"], abs=0.1)}
    saved = json.loads(Path("out/summary.json").read_text())
    assert saved["scenario"]["risk"] == answer["risk"]["Moose"]


@pytest.mark.long
def test_a_predator_that_drives_the_prey_is_in_the_scenario(tmp_path):
    sizes = orbit(range(17), start=(34, 0.8))
    path = write(tmp_path / "a.csv", range(17), miscounted(sizes, np.random.default_rng(1), 0.05))
    watch = preywatch.watch(path, scale=1, horizon=6)
    forecast = assessed(watch).forecast
    truth = preywatch.load("hare-lynx", {"world.scale": 1})
    exact = chance_of_loss(truth, 6, 1000, start=sizes[-1].round())["hare"]
    assert forecast.cause == {"Hare": "predation"} and len(watch.scenario.weather) == 2
    assert forecast.risk["Hare"] == pytest.approx(watch.risk, abs=0.1)
    assert forecast.risk["Hare"] == pytest.approx(exact, abs=0.15)


@pytest.mark.long
def test_a_risk_that_the_numbers_belie_gets_no_scenario():
    forecast = preywatch.watch(alone([5000, 5100, 4950, 5020, 5060, 4990])).forecast
    doomed = replace(forecast.prospects, lost=np.full(len(forecast.prospects.lost), 2007.0))
    found = match(replace(forecast, prospects=doomed), seed=0)
    assert found.scenario is None and found.text.startswith("No scenario is written: ")


@pytest.mark.parametrize(
    ("counts", "reason"), [([9, 7, 4, 2, 1, 0], "lost already"), ([90, 95, 92], "no forecast")]
)
def test_where_none_can_agree_none_is_written_and_the_result_says_why(tmp_path, counts, reason):
    saved = preywatch.watch(alone(counts)).save(tmp_path)
    assert "scenario.toml" not in [path.name for path in saved]
    assert reason in json.loads((tmp_path / "summary.json").read_text())["scenario"]["note"]
    assert reason in (tmp_path / "report.html").read_text(encoding="utf-8")
