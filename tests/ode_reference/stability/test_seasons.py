"""Yearly cycles and their multipliers, against closed forms and SciPy's own solutions."""

import json

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad, solve_ivp

import preywatch
from preywatch.commands.sweep.stability import Axis, StabilityMap
from surveillance.forecast.forecaster import horizon_of
from tests.webs import scenario_of
from ui.model.analysis import analyse

VOLE = {"initial": 50, "birth_rate": 1, "death_rate": 0.2, "crowding": 0.008}
BIRTHS = {"setting": "species.vole.birth_rate", "amplitude": 0.6}
DEATHS = {"setting": "species.vole.death_rate", "amplitude": 0.9}


def voles(seasons=(BIRTHS,), **rates):
    return scenario_of({"vole": VOLE | rates}, season=list(seasons))


def with_owls(seasons=(BIRTHS,), owls=None, **rates):
    species = {"vole": VOLE | rates, "owl": {"initial": 5, "death_rate": 0.5} | (owls or {})}
    return scenario_of(species, [("owl", "vole", 0.02, 0.5)], season=list(seasons))


def wave(time, amplitude, period=1, peak=0):
    return 1 + amplitude * np.cos(2 * np.pi * (time - peak) / period)


def solved(slope, start, until):
    return solve_ivp(slope, (0, until), start, "DOP853", rtol=1e-11, atol=1e-12).y[:, -1]


def multipliers(slope, start, lap):
    nudges = 1e-5 * np.diag(start)
    moved = [solved(slope, start + n, lap) - solved(slope, start - n, lap) for n in nudges]
    return np.sort(np.linalg.eigvals(np.transpose(moved) / (2e-5 * start)))


def listed(cycle):
    return np.sort([complex(*pair) for pair in cycle["multipliers"]])


def periodic_logistic(growth, year):
    """At the start of the year. 1 / x obeys a linear equation."""

    def grown(time):
        return np.exp(quad(growth, 0, time)[0])

    return (grown(year) - 1) / (0.008 * quad(grown, 0, year)[0])


@pytest.mark.parametrize(("first", "second", "year"), [(1, 1, 1), (1, 1.5, 3), (12, 4, 12)])
def test_the_periodic_logistic_has_its_closed_form(first, second, year):
    seasons = [BIRTHS | {"period": first}, DEATHS | {"period": second, "peak": 0.3}]
    found = preywatch.analyze(voles(seasons))
    cycle = found.summary()["cycle"]
    start = periodic_logistic(lambda t: wave(t, 0.6, first) - 0.2 * wave(t, 0.9, second, 0.3), year)
    assert (found.outcome, found.period, found.equilibria) == ("yearly cycle", year, [])
    assert (cycle["start"]["vole"], cycle["mean"]["vole"]) == approx((start, 100))
    assert listed(cycle) == approx([np.exp(-0.8 * year)])
    assert [cycle["stability"] for cycle in found.yearly_cycles] == ["unstable", "stable"]
    assert "yearly cycle" in found.verdict and "That is stable" in found.verdict


def test_a_summary_keeps_its_keys_and_is_plain_json():
    seasonal, steady = (preywatch.analyze(with_owls(each)).summary() for each in ([BIRTHS], []))
    assert json.loads(json.dumps(seasonal, allow_nan=False)).keys() == steady.keys()


def test_a_season_that_moves_nothing_leaves_the_equilibria():
    idle = [BIRTHS | {"amplitude": 0}, DEATHS | {"setting": "species.vole.harvest_rate"}]
    assert preywatch.analyze(voles(idle)).equilibria[-1].state == approx({"vole": 100})


@pytest.mark.long
def test_seasons_that_never_fall_into_step_have_no_yearly_cycle():
    scenario = voles([BIRTHS, DEATHS | {"period": 2**0.5}])
    assert "never fall into step" in analyse(scenario, np.array([50.0]), None).verdict
    doomed = voles([BIRTHS, DEATHS | {"period": 2**0.5}], death_rate=2)
    assert analyse(doomed, np.array([50.0]), None).verdict == "The voles will die out."


@pytest.mark.parametrize(
    ("rates", "outcome", "words"),
    [
        ({"death_rate": 1.1}, "equilibrium", "will die out"),
        ({"harvest_quota": 21}, "equilibrium", "will die out"),
        ({"crowding": 0}, "unbounded", "without bound"),
        ({"crowding": 0, "death_rate": 0.999}, "unbounded", "without bound"),
        ({"crowding": 0, "death_rate": 1}, "neutral cycle", "never wear off"),
        ({"initial": 1e6, "death_rate": 0.9}, "yearly cycle", "That is stable"),
        ({"initial": 0, "immigration": 1, "death_rate": 2}, "yearly cycle", "That is stable"),
        ({"initial": 0}, "equilibrium", "nothing here"),
    ],
)
def test_the_fates_of_a_lone_species(rates, outcome, words):
    found = preywatch.analyze(voles(**rates))
    assert found.outcome == outcome and words in found.verdict


@pytest.mark.long
def test_an_unstable_yearly_cycle_gives_way_to_one_of_two_years():
    def slope(time, x):
        vole, owl = x
        growth = wave(time, 0.6, 5) - 0.2 - 0.001 * vole - 0.02 * owl
        return [vole * growth, owl * (0.01 * vole - 0.5)]

    found = preywatch.analyze(with_owls([BIRTHS | {"period": 5}], crowding=0.001))
    assert (found.outcome, found.period) == ("multi-year cycle", 10)
    assert "The yearly cycle is unstable." in found.verdict
    for cycle, lap in ((found.yearly_cycles[-1], 5), (found.summary()["cycle"], 10)):
        start = np.array([*cycle["start"].values()])
        assert solved(slope, start, lap) == approx(start, rel=1e-5)
        assert listed(cycle) == approx(multipliers(slope, start, lap), abs=1e-3)
    assert solved(slope, [50, 5], 600) == approx(start, rel=1e-3)


@pytest.mark.long
def test_the_classic_pair_has_a_neutral_yearly_cycle_that_it_never_reaches():
    words = analyse(with_owls(crowding=0), np.array([50.0, 35]), (0, 1))
    assert words.kind == "unsettled" and "The yearly cycle is neutral" in words.verdict
    assert "about every 9.9" in words.verdict or "about every 10" in words.verdict  # 2π / √0.4


@pytest.mark.long
def test_r0_is_a_years_young_over_a_years_deaths():
    hunts = {"setting": "predation.attack_rate", "amplitude": 0.8, "peak": 0.25}

    def slope(time, x):
        return [x[0] * (wave(time, 0.6) - 0.2 - 0.008 * x[0]), wave(time, 0.8, 1, 0.25) * x[0]]

    meetings = solved(slope, [periodic_logistic(lambda t: wave(t, 0.6) - 0.2, 1), 0], 1)[1]
    for deaths in (0.5, 1.02, 1.2):  # at 1.02 it lasts only because it hunts when voles abound
        found = preywatch.analyze(with_owls([BIRTHS, hunts], {"death_rate": deaths}))
        assert found.r0 == approx(0.01 * meetings / deaths)
        assert ("owls will die out" in found.verdict) == (found.r0 < 1)


def test_an_allee_threshold_moves_with_the_seasons():
    def slope(time, x):
        return x * (wave(time, 0.6, 4) * x / (x + 20) - 0.2 - 0.008 * x)

    (tip,) = preywatch.analyze(voles([BIRTHS | {"period": 4}], allee=20)).tipping_points
    fewer, more = solved(slope, tip["level"] * np.array([0.999, 1.001]), 200)
    assert tip["kind"] == "Allee threshold" and fewer < 1e-3 and more > 50


@pytest.mark.long
def test_a_sweeps_boundary_is_that_of_the_yearly_cycle():
    hunts = {"setting": "predation.attack_rate", "amplitude": 0.8, "peak": 0.25}
    scenario = with_owls([BIRTHS, hunts])
    axis = Axis.of("species.owl.death_rate", [0.9, 1.2])
    (edge,) = StabilityMap(scenario, [axis], {}).points()
    assert (edge.below, edge.above) == ("stable", "absent")
    assert axis.at(edge.place[0]) == approx(0.5 * preywatch.analyze(scenario).r0, rel=1e-3)


def test_the_horizon_holds_a_whole_year():
    assert horizon_of(voles([BIRTHS | {"period": 365}])) == 365


@pytest.mark.long
@pytest.mark.parametrize("scenario", [voles(allee=20), with_owls(allee=10)])
def test_the_figure_and_table_are_saved(scenario, tmp_path):
    preywatch.analyze(scenario).save(tmp_path / "out")
    assert "multiplier_re" in (tmp_path / "out/equilibria.csv").read_text()
    assert (tmp_path / "out/analysis.png").stat().st_size > 10_000
