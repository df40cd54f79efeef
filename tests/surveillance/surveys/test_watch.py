"""From counts to a level: always a forecast, and a cull only on evidence."""

import numpy as np
import pytest

import preywatch
from ode_reference.events import GAINS, LOSSES, Cause
from surveillance.surveys.pair.futures import FieldFutures
from tests.gillespie import chance_of_loss, gillespie
from tests.surveillance.surveys.simulated import RATES, buffeted, miscounted, orbit, write
from world.engine.seeds import Stream
from world.scenario.tables import Intervention

WIDE = (34, 0.8)  # a start whose troughs are near 2 hares


@pytest.fixture
def watch(tmp_path):
    def watch(counts, **options):
        return preywatch.watch(
            write(tmp_path / "counts.csv", range(len(counts)), counts), **options
        )

    return watch


@pytest.fixture(scope="module")
def known_world(tmp_path_factory):
    """Perfect counts, so that the futures differ only by the luck of whole animals."""
    path = write(tmp_path_factory.mktemp("known") / "a.csv", range(21), orbit(range(21)))
    fit = preywatch.fit(path, scale=1)
    hares, lynx = orbit(range(21))[-1].tolist()
    now = preywatch.load(
        fit.scenario, {"species.Hare.initial": hares, "species.Lynx.initial": lynx}
    )
    return FieldFutures(fit._tried, now, 10, seed=1)


def test_futures_have_the_odds_of_an_exact_simulation(known_world):
    runs = 4000
    lost = np.isfinite(known_world.run((), Stream.FORECAST, range(runs), 10).lost).mean(axis=0)
    exact = np.array(list(chance_of_loss(known_world.scenario, 10, runs).values()))
    assert (np.abs(lost - exact) < 3.5 * np.sqrt(2 * exact * (1 - exact) / runs)).all()


def test_plans_are_carried_out_and_the_books_balance(known_world):
    plan = (
        Intervention(time=0, action="cull", species="Lynx", count=2),
        Intervention(time=1.01, action="restock", species="Hare", count=7),
        Intervention(time=2, action="harvest", species="Lynx", rate=RATES[2]),
    )
    paths = known_world.run(plan, Stream.CONFIRMATION, range(300), 10)
    books = paths.books
    change = books[..., list(GAINS)].sum(axis=2) - books[..., list(LOSSES)].sum(axis=2)
    assert (known_world.counts + change == paths.counts[:, -1]).all()
    assert (books[:, 1, Cause.CULL] == 2).all() and (books[:, 0, Cause.RESTOCKING] == 7).all()
    hunted, died = books[:, 1, [Cause.HARVEST, Cause.SICKNESS]].sum(axis=0)
    assert 0 < hunted < died  # the two rates are equal, but hunting starts later


@pytest.mark.long
def test_doubt_about_the_counts_widens_the_forecast(watch):
    def spread(error, noise):
        rng = np.random.default_rng(3)
        counts = miscounted(buffeted(25, rng, noise), rng, error)
        _, fan = watch(counts, scale=1e4, replicates=300).forecast.fan("Hare")
        return np.log(fan[-1] / fan[0]).mean()

    assert spread(0.01, 0) < spread(0.15, 0) / 3 and spread(0.01, 0) < spread(0.01, 0.1) / 3


def test_hare_and_lynx_survived_and_are_not_said_to_be_at_risk():
    result = preywatch.watch("hare-lynx")
    assert (result.level, result.advice) == ("ok", None) and result.risk < 0.01
    assert result.predator_role == "shown" and result.summary()["pair_weight"] > 0.5


def test_a_coming_crash_is_critical_and_the_advised_cull_truly_helps(watch):
    sizes = orbit(range(17), start=WIDE)  # it ends with the lynx rising fast
    result = watch(miscounted(sizes, np.random.default_rng(1), 0.05), scale=1, horizon=6)
    truth = preywatch.load("hare-lynx", {"world.scale": 1})
    now = sizes[-1].round()
    before = chance_of_loss(truth, 6, 1000, start=now)["hare"]
    assert result.level == "critical" and result.risk == pytest.approx(before, abs=0.1)
    (cull,) = result.advice.actions
    assert (cull.action, cull.species) == ("cull", "Lynx") and cull.time <= 1
    then = gillespie(truth, [cull.time], 1000, start=now).counts[:, 0].mean(axis=0)
    then[1] -= cull.count or then[1] * cull.fraction
    assert chance_of_loss(truth, 6 - cull.time, 1000, start=then.round())["hare"] < before / 3


@pytest.mark.long
@pytest.mark.parametrize("kind", ["walk", "scatter", "trend", "short"])
def test_a_forecast_but_no_cull_from_counts_that_do_not_show_the_predators_role(watch, kind):
    noise = np.random.default_rng(4).normal(0, 0.3, (20, 2))
    logs = {
        "walk": noise.cumsum(axis=0),
        "scatter": noise,
        "trend": noise / 10 + np.outer(range(20), [-0.2, -0.05]),
        "short": np.log(orbit(range(7), start=WIDE) / [300, 30]),
    }[kind]
    answer = watch(([300, 30] * np.exp(logs)).round(), floor="70%").summary()
    levels = ("ok",) if kind == "scatter" else ("warning", "critical")  # steady counts are no alarm
    assert answer["level"] in levels and answer["advice"] is None
    assert (answer["predator_role"], answer["pair_weight"]) == ("not shown", 0)


def test_a_cycle_that_is_bent_to_mere_scatter_has_no_say(watch):
    logs = np.random.default_rng(6).normal(0, 0.25, (25, 2))
    assert watch([500, 40] * np.exp(logs), floor="50%").summary()["pair_weight"] == 0


def test_counts_that_are_not_animals_are_an_index_and_said_to_be(watch, cli, tmp_path):
    result = watch(orbit(range(17), start=WIDE))
    assert "all but vanishing" in result.findings[0] and result.advice is None
    assert "give --scale" in cli("watch", tmp_path / "counts.csv", "--model", "classic").out


def test_a_smooth_cycle_shows_the_predators_role_whenever_they_are_counted(tmp_path):
    times = np.arange(40) / 2
    counts = (10 * orbit(times)).round()
    counts[1::2, 0] = counts[::2, 1] = np.nan
    result = preywatch.watch(write(tmp_path / "a.csv", times, counts), model="classic")
    assert result.predator_role == "shown"


def test_prey_at_its_floor_is_critical_without_a_cull(watch):
    counts = orbit(range(12)).round()
    assert watch(counts, floor=100).level == "critical"
    counts[-2:, 0] = 0
    result = watch(counts)
    assert (result.level, result.risk, result.advice) == ("critical", 1, None)


def test_a_rough_fit_may_warn_but_never_advises(watch):
    counts = miscounted(orbit(np.arange(50) / 3, start=WIDE), np.random.default_rng(4), 0.5)
    result = watch(counts, scale=1, model="classic", replicates=200)
    assert result.fit.quality == "fair" and result.level in ("warning", "critical")
    assert result.advice is None and not result.fit._support.can_advise


@pytest.mark.long
def test_the_predators_own_risk_is_told_and_progress_is_reported(watch):
    sizes, shares = orbit(range(17), start=WIDE), []
    result = watch(sizes, scale=1, horizon=10, model="classic", progress=shares.append)
    truth = preywatch.load("hare-lynx", {"world.scale": 1})
    exact = chance_of_loss(truth, 10, 1000, start=sizes[-1].round())["lynx"]
    risk = result.summary()["predator_risk"]
    assert risk == pytest.approx(exact, abs=0.07)
    assert result.findings[-1] == f"Lynx: {risk:.0%} chance of dying out without control."
    assert shares == sorted(shares) and 0 < shares[0] < 0.5 < shares[-1] <= 1


def test_the_forecast_starts_from_the_latest_count_of_the_prey(watch):
    counts = orbit(range(20))
    counts[16:, 0] = np.nan
    answer = watch(counts, scale=100, model="classic", horizon=4).summary()
    assert answer["time"] == 15 and answer["forecast"]["times"] == [16, 17, 18, 19]
    assert answer["forecast"]["quantiles"]["0.5"] == pytest.approx(
        orbit(range(20))[16:, 0], rel=0.1
    )
