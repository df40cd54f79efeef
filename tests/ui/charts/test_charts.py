import numpy as np
import pytest

import preywatch
from tests.ui.user import counts_after
from ui.charts.time_chart import live_gap
from ui.model.messages import Curves


def test_the_dashed_curve_is_the_solution_and_restarts_from_the_counts(sit_down):
    user = sit_down("exponential", {"run.until": 4}, watching=False)
    user.run_until_stopped()
    curves = user.sees.curves
    assert curves.equations[:, 0] == pytest.approx(curves.agents[0] * np.exp(0.4 * curves.times))
    user.click("restart equations")
    (present,) = user.sees.counts
    user.click("step")
    grown = present * np.exp(0.4 * (user.sees.time - 4))
    assert user.sees.curves.equations[-1, 0] == pytest.approx(grown)


def test_the_live_gap_counts_from_the_last_restart():
    agents, equations = np.array([[999.0], [13], [6]]), np.array([[1.0], [10], [10]])
    error = live_gap(Curves(np.array([1.0, 2, 3]), agents, equations, since=1))
    assert error == pytest.approx([np.sqrt((3**2 + 4**2) / 2) / 10])


def test_the_phase_plane_has_the_published_equilibrium_in_animals(sit_down):
    analysis = sit_down("awash", watching=False).sees.analysis
    assert analysis.kind == "centre"
    assert analysis.equilibrium == pytest.approx([31111.111, 19642.857])
    lines = dict(analysis.nullclines)
    assert lines[0][:, 1] == pytest.approx(19642.857)
    assert lines[1][:, 0] == pytest.approx(31111.111)


def test_the_ages_and_deaths_add_up(user):
    user.click("tab ages")
    for _ in range(5):
        user.click("step")
    assert tuple(ages.counts.sum() for ages in user.sees.ages) == user.sees.counts
    headless = preywatch.run("surveillance", seed=1, until=user.sees.time, on_alert="off")
    assert user.sees.deaths["prey"]["predation"] == headless.books["prey"]["predation"] > 0


def test_a_click_on_the_chart_rewinds_to_that_time(sit_down):
    user = sit_down("surveillance", {"run.until": 4}, watching=False)
    user.run_until_stopped()
    user.click("time chart", 0.9)  # the axis ends at year 6, so this is still to come
    assert user.sees.time == 4
    user.click("time chart", 0.25)
    assert user.sees.time == pytest.approx(1.5, abs=0.06)
    assert user.sees.counts == counts_after(user.sees.steps)


def test_whole_steps_are_counted_and_classed_as_whole(sit_down):
    user = sit_down("wolf-sheep-grass", {"run.until": 12}, watching=False)
    user.click("tab ages")
    user.run_until_stopped()
    assert {"Step 12", "10+"} <= user.reads()
    sheep = user.sees.ages[0].counts
    assert len(sheep) == 10 and sheep[1:].all()


def test_the_chart_shows_the_corrected_equations_and_switches_to_the_classic(sit_down):
    user = sit_down("surveillance", {"run.until": 3}, watching=False)
    user.run_until_stopped()
    chance = user.sees.curves.chance
    solved = preywatch.solve("surveillance", until=3, equations="corrected")
    assert chance.curves[-1] == pytest.approx(list(solved.final.values()), rel=1e-3)
    assert (chance.low[-1] < chance.curves[-1]).all() and (
        chance.curves[-1] < chance.high[-1]
    ).all()
    assert {
        "Lotka-Volterra's prediction, with space and age",
        "This run is within chance",
    } <= user.reads()
    user.click("classic")
    assert (
        not {"Lotka-Volterra's prediction, with space and age", "This run is within chance"}
        & user.reads()
    )
