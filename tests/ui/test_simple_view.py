"""The first screen: what it shows, what it holds back, and how its parts answer each other."""

import itertools
import threading
from functools import partial

import numpy as np
import pygame
import pytest

from ode_reference.events import Cause
from surveillance.monitor import Monitor
from tests.ui.user import QUICK_HALT
from ui.charts.labels import Labeller
from ui.key_parameters import key_parameters
from ui.kit.box import Box
from ui.model.messages import Process
from world.scenario import Scenario
from world.storage.scenario_file import load, preset_names


@pytest.fixture
def student(sit_down):
    return partial(sit_down, detailed=False, size=(1024, 640))


def step(user, steps):
    for _ in range(steps):
        user.link.driver.step()
        user.settle()


def test_nothing_is_given_away_before_start(student):
    user = student("surveillance", QUICK_HALT)
    page = " ".join(user.reads())
    assert user.sees.forecast and "What will become of 200 prey and 10 predators?" in page
    for word in ("risk", "Forecast", "warning", "Warning", "thrive", "Nullcline", "Seed", "Gap"):
        assert word not in page
    assert "Lotka-Volterra equations" in page
    assert {"start", "step", "reset", "lessons", "detail"} <= set(user.controls())
    step(user, 1)
    assert {"Forecast: likely range", "Warning"} <= user.reads()


def test_the_choice_of_view_is_remembered(student, tmp_path):
    file = tmp_path / "settings" / "window.json"
    first, second = student(watching=False), student(watching=False)
    first.scene.recall_view(file)
    assert not first.scene.choices.detailed
    first.scene.switch_view()
    first.settle()
    assert {"tab phase", "seed"} <= set(first.controls())
    second.scene.recall_view(file)
    assert second.scene.choices.detailed
    for damaged in (b"", b"[1]", b"\xff\xfe", b"[" * 100_000):
        file.write_bytes(damaged)
        second.scene.recall_view(file)
        assert not second.scene.choices.detailed


def test_a_lesson_is_two_clicks_away_and_has_the_equations(student):
    user = student(watching=False)
    user.click("lessons")
    user.click("option 1. Why the cycle turns")
    assert {"prediction 1", "term 1", "time chart"} <= set(user.controls())


def test_each_term_has_its_flow_and_a_slider_moves_its_number(student):
    """0.8 × 200 births, 0.006 × 200 × 10 kills, and 0.6 young for each."""
    user = student(watching=False)
    assert {"0.8", "+160 a year", "−12 a year", "+7.2 a year", "+128 a year"} <= user.reads()
    place = user.place("slider species.prey.birth_rate", 0.99)
    user.post(pygame.MOUSEBUTTONDOWN, pos=place, button=pygame.BUTTON_LEFT)
    lines = user.reads()
    assert "+400 a year" in lines and "0.8" not in lines
    user.post(pygame.MOUSEBUTTONUP, pos=place, button=pygame.BUTTON_LEFT)
    user.settle()
    assert user.sees.scenario.species["prey"].birth_rate == 2
    user.click("restore")
    assert "+160 a year" in user.reads()


def test_the_sliders_follow_a_scenario_that_has_lost_a_link(student):
    user = student(watching=False)
    user.link.driver.begin(user.sees.scenario.replace(predation=()))
    user.settle()
    assert "slider predation.0.attack_rate" not in user.controls()


def test_a_long_forecast_shows_its_progress(student, monkeypatch):
    monkeypatch.setattr("ui.model.monitor_ahead.LONG_SECONDS", 0)
    may_end, check = threading.Event(), Monitor.check

    def slow(monitor):
        for share in (0.5, 1, 0.25):
            monitor._progress(share)
        may_end.wait()
        return check(monitor)

    user = student("surveillance", QUICK_HALT, watching=False)
    monkeypatch.setattr(Monitor, "check", slow)
    user.link.driver.set_watching(True)
    user.scene.start()
    try:
        user.wait_for(lambda: user.sees.progress == (2, 0.25))
        assert "Forecasting, round 2" in user.reads()
    finally:
        may_end.set()
    user.wait_for(lambda: user.sees.forecast and not user.sees.progress)


def test_a_season_scales_its_term(student):
    """No vole is born at midwinter, and twice the mean at midsummer."""
    season = {"setting": "species.vole.birth_rate", "amplitude": 1, "peak": 0.5}
    voles = {"vole": {"initial": 100, "birth_rate": 1}}
    scenario = Scenario(species=voles, season=[season], run={"until": 0.5, "time_unit": "year"})
    user = student(scenario, watching=False)
    assert {"f(t)", "0 a year"} <= user.reads()
    user.run_until_stopped()
    assert f"+{2 * user.sees.counts[0]} a year" in user.reads()


def test_a_rare_species_gets_a_log_scale(student):
    user = student("predator-pit", watching=False)
    assert "Animals (log scale)" in user.reads()
    user.link.driver.begin(load("surveillance"))
    user.settle()
    assert "Animals (log scale)" not in user.reads()


def test_pointing_at_a_term_marks_those_events(student):
    """The voles are rooted, so a death is where one has gone, and a birth is a new identity."""
    voles = {"initial": 60, "birth_rate": 0.5, "death_rate": 0.5, "speed": 0}
    scenario = Scenario(species={"vole": voles}, run={"step": 0.2}, monitor={"horizon": 80})
    user = student(scenario, watching=False)
    before = user.sees.picture.crowd
    step(user, 1)
    after = user.sees.picture.crowd
    user.hover(user.place("term 1"))
    user.settle()
    born = set(after.identity) - set(before.identity)
    assert born and set(user.sees.flows.sites.identity) == born
    user.hover(user.place("term 2"))
    user.settle()
    gone = ~np.isin(before.identity, after.identity)
    sites = user.sees.flows.sites
    assert gone.any() and "Voles: deaths, lately" in user.reads()
    assert set(map(tuple, sites.places)) == set(zip(before.x[gone], before.y[gone], strict=True))


def test_where_the_equations_cannot_see_the_fence_they_give_no_verdict(student):
    user = student("sanctuary", watching=False)
    step(user, 3)
    books = user.link.loop._driver.run.simulation.books
    eaten = user.sees.flows.counted[Process(0, Cause.PREDATION, 1)]
    assert eaten == pytest.approx(books["bird"]["predation"] / user.sees.time, rel=0.5)
    user.press("d")
    page = " ".join(user.reads())
    assert "blind to the fences" in page and "No verdict" in page
    assert "die out" not in page and "chance" not in page and "Gap" not in page


def test_the_equations_do_not_promise_a_cycle_beside_a_grave_forecast(sit_down):
    user = sit_down("surveillance", QUICK_HALT)
    assert "rise and fall" in user.sees.analysis.verdict
    page = " ".join(user.reads())
    assert "Go by the forecast" in page and "rise and fall" not in page
    user.click("monitor")
    assert "rise and fall" in " ".join(user.reads())


@pytest.mark.parametrize("name", preset_names())
def test_every_preset_has_three_or_four_sliders(name):
    keys = [setting.key for setting in key_parameters(load(name))]
    assert len(set(keys)) == len(keys) and len(keys) in (3, 4)


def test_lotka_volterra_s_pair_gets_its_four_rates():
    assert [setting.key for setting in key_parameters(load("awash"))] == [
        "species.rabbit.birth_rate",
        "predation.0.attack_rate",
        "species.fox.death_rate",
        "predation.0.conversion",
    ]


def test_labels_keep_off_the_curves_and_each_other(user, monkeypatch):
    canvas, boxes = user.scene.canvas, []
    monkeypatch.setattr(canvas, "text", lambda text, box, *_, **__: boxes.append(box))
    labeller, xs = Labeller(canvas, Box(0, 0, 400, 200), {}), np.linspace(0, 400, 800)
    curve = np.column_stack([xs, 100 + 40 * np.sin(xs / 30)])
    labeller.avoid(curve)
    for name in ("Hares", "Lynx", "Owls"):
        labeller.write(name, [tuple(curve[400])], "#000000")
    assert len(boxes) == 3
    assert not any(box.holds(point) for box in boxes for point in curve)
    for one, other in itertools.combinations(boxes, 2):
        assert not (one.overlap(other).width and one.overlap(other).height)


@pytest.mark.parametrize("side", [-1, 1])
def test_a_name_keeps_to_its_own_side_of_another_curve(user, monkeypatch, side):
    """The nearest free place is just beyond the other curve, since lines crowd its own side."""
    canvas, boxes = user.scene.canvas, []
    monkeypatch.setattr(canvas, "text", lambda text, box, *_, **__: boxes.append(box))
    labeller = Labeller(canvas, Box(0, 0, 400, 200), {})
    other, *own = (np.array([(0, y), (400, y)]) for y in 100.0 + side * np.array([-4, 0, 10, 20]))
    for line in (other, *own):
        labeller.avoid(line)
    labeller.write("Hares", [(200, 100)], "#000000", others=[other])
    assert side * (boxes[0].centre[1] - 100) > 0


@pytest.mark.parametrize("preset", ["two-prey", "mesopredator-release"])
def test_three_equations_fit_the_smallest_window(sit_down, preset):
    user = sit_down(preset, size=(1024, 640), watching=False, detailed=False)
    assert "equations bar" not in user.controls()
    terms = [region for region in user.scene.widgets.regions if region.name.startswith("term")]
    assert terms and all(region.box == region.whole for region in terms)
    assert "deaths" in user.reads() or "Deaths" in {region.tip for region in terms}
