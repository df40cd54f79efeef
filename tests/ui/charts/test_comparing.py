"""The future that a rewind left, the experiment, and the equations under a dragged slider."""

import numpy as np
import pygame
import pytest

from tests.worlds import assert_binomial
from ui.charts.time_chart import _animal_scale, _time_scale
from world.scenario import Scenario

DEATHS = "species.vole.death_rate"


def voles(initial, **rates):
    return Scenario(
        world={"mixing": "global"},
        run={"until": 4, "time_unit": "year"},
        monitor={"horizon": 2},
        species={"vole": {"initial": initial, **rates}},
    )


@pytest.fixture
def rewound(sit_down):
    user = sit_down(voles(300, birth_rate=0.5, death_rate=0.4), watching=False)
    user.run_until_stopped()
    first = user.sees.curves
    user.click("timeline", 0.5)
    return user, first


def test_the_future_that_was_left_stays_beside_another_decision(rewound):
    user, first = rewound
    fork = user.sees.time
    user.link.driver.intervene({"action": "cull", "species": "vole", "fraction": 1})
    user.run_until_stopped()
    lines, left, present = user.sees.comparison
    assert lines.animals.tolist() == first.agents[first.times >= fork].tolist()
    assert left.outcome.startswith("None lost by year 4.0") and left.decision == "No action."
    assert present.outcome == f"Voles died out at year {fork:.2f}."
    assert present.decision.startswith(f"Removed {lines.animals[0, 0]:.0f} of")
    assert {left.outcome, present.outcome} <= user.reads()
    user.click("forget")
    assert not user.sees.comparison


def test_going_further_back_keeps_the_whole_future_and_living_it_again_ends_it(rewound):
    user, first = rewound
    user.click("step")
    user.click("timeline", 0.2)
    assert user.sees.comparison.lines.times[[0, -1]].tolist() == [user.sees.time, first.times[-1]]
    user.run_until_stopped()
    assert not user.sees.comparison


def test_a_second_rewind_leaves_the_second_future(rewound):
    user, _ = rewound
    user.link.driver.intervene({"action": "restock", "species": "vole", "count": 50})
    user.run_until_stopped()
    user.click("timeline", 0.2)
    assert user.sees.comparison.left.decision.startswith("Released 50 voles")


def test_a_species_dies_out_when_the_last_one_does_and_not_at_its_floor(sit_down):
    user = sit_down(voles(300, death_rate=4, floor=100), watching=False)
    user.run_until_stopped()
    (death,) = (mark.time for mark in user.sees.marks if "died out" in mark.text)
    user.click("timeline", 0.01)
    told = user.sees.comparison.left.outcome.removeprefix("Voles died out at year ")
    assert float(told.rstrip(".")) == pytest.approx(death, abs=0.1)


def vary(user, key):
    user.click(f"vary {key}")
    user.wait_for(lambda: user.sees.experiment and user.sees.experiment.progress == 1)
    return user.sees.experiment


def test_the_experiment_finds_the_risk_of_a_pure_death_process(sit_down):
    user = sit_down(voles(3, death_rate=0.5), watching=False)
    user.press("p")
    for key, risk_at in (
        (DEATHS, lambda rate: (1 - np.exp(-2 * rate)) ** 3),
        ("species.vole.initial", lambda number: (1 - np.exp(-1)) ** int(number + 0.5)),
    ):
        user.link.driver.end_experiment()
        user.settle()
        found = vary(user, key)
        assert len(found.values) >= 11 and found.values[0] == 0
        for value, (risk,) in zip(found.values, found.risk, strict=True):
            assert_binomial(100 * risk, 100, risk_at(value))
    assert (user.sees.steps, user.sees.marks, user.sees.counts) == (0, (), (3,))


def test_a_click_takes_a_value_and_any_other_change_outdates_the_curve(sit_down):
    user = sit_down(voles(30, death_rate=0.5), watching=False)
    user.press("p")
    vary(user, DEATHS)
    user.click("risk curve", 0.98)
    assert user.sees.scenario.species["vole"].death_rate == 1
    assert "redo experiment" not in user.controls()
    user.fill("entry species.vole.birth_rate", "1")
    user.click("redo experiment")
    user.wait_for(lambda: not user.sees.experiment.outdated)
    user.click("end experiment")
    assert "tab experiment" not in user.controls()


def test_an_experiment_may_end_while_its_tab_is_held(sit_down):
    user = sit_down(voles(30, death_rate=0.5), watching=False)
    user.press("p")
    vary(user, DEATHS)
    user.post(pygame.MOUSEBUTTONDOWN, pos=(tab := user.place("tab experiment")), button=1)
    user.link.driver.reset()
    while user.sees.experiment:
        user.scene.take_messages()
    user.post(pygame.MOUSEBUTTONUP, pos=tab, button=1)
    user.press("tab")
    assert "tab experiment" not in user.controls()


def test_paint_outdates_an_experiment_from_the_start(sit_down):
    user = sit_down(Scenario(species={"vole": {"initial": 30, "death_rate": 0.5}}), watching=False)
    user.click("step")
    user.link.driver.experiment("species.vole.initial", (30,))
    user.wait_for(lambda: user.sees.experiment)
    user.click("tool paint")
    user.drag(user.place("world", 0.3, 0.5), user.place("world", 0.7, 0.5))
    assert user.sees.experiment.outdated


@pytest.mark.parametrize("steps", [0, 2])
def test_a_dragged_slider_moves_the_equations_and_not_yet_the_animals(sit_down, steps):
    user = sit_down(voles(300, death_rate=0.5), watching=False)
    for _ in range(steps):
        user.click("step")
    user.press("p")
    user.post(pygame.MOUSEBUTTONDOWN, pos=user.place(f"slider {DEATHS}"), button=1)
    for across in (0.2, 0.9):
        user.hover(user.place(f"slider {DEATHS}", across))
        user.settle()
        (times, animals), rate = user.sees.preview, float(user.scene.focus.dragged[1])
        decay = np.exp(-rate * (times - user.sees.time))
        assert animals[:, 0] == pytest.approx(user.sees.counts[0] * decay, rel=1e-5)
        assert user.sees.scenario.species["vole"].death_rate == 0.5 != rate
    user.post(pygame.MOUSEBUTTONUP, pos=user.place(f"slider {DEATHS}", 0.9), button=1)
    user.settle()
    assert user.sees.scenario.species["vole"].death_rate == rate and not user.sees.preview


def test_the_first_screen_holds_the_whole_fan_and_labels_the_verdict(sit_down):
    user = sit_down(size=(1024, 640))
    forecast, times = user.sees.forecast, _time_scale(user.scene)
    highest = max(fan.highest[forecast.times <= times.high].max() for fan in forecast.fans)
    assert highest < _animal_scale(user.scene, forecast, times).high
    assert {"By the classic equations", "Animals and equations"} <= user.reads()
