import numpy as np
import pytest

from ui.parameter_list import ON_A_MAP
from world.scenario.lookup import settings

BIRTHS = "species.prey.birth_rate"


@pytest.fixture
def tuner(user):
    user.click("parameters")
    return user


def test_move_a_slider_and_press_start(tuner):
    tuner.drag(tuner.place(f"slider {BIRTHS}", 0.4), tuner.place(f"slider {BIRTHS}", 0.9))
    assert tuner.sees.scenario.species["prey"].birth_rate > 1.5
    tuner.click("start")
    tuner.wait_for(lambda: tuner.sees.steps > 1)
    assert tuner.sees.running


def test_move_a_slider_after_a_halt_and_press_start(halted):
    steps = halted.sees.steps
    halted.click("parameters")
    halted.click(f"slider {BIRTHS}", 0.3)
    halted.click("start")
    halted.wait_for(lambda: halted.sees.steps > steps or not halted.sees.running)
    assert halted.sees.steps > steps


def test_a_rate_takes_effect_at_once_in_agents_and_equations(sit_down):
    user = sit_down("exponential", {"run.until": 3}, watching=False)
    user.click("step")
    user.press("p")
    user.fill("entry species.deer.death_rate", "1.4")
    (before,), began = user.sees.counts, user.sees.time
    user.run_until_stopped()
    growth = np.exp(-(3 - began))
    assert user.sees.curves.equations[-1, 0] == pytest.approx(before * growth)
    deviation = np.sqrt(before * 1.8 * growth * (1 - growth))  # of a birth-death process
    assert abs(user.sees.counts[0] - before * growth) < 4 * deviation


@pytest.mark.parametrize("text", ["-1", "many", "nan", "1e99"])
def test_a_bad_value_is_refused_beside_its_entry(tuner, text):
    below = tuner.controls()["entry species.prey.death_rate"].y
    tuner.fill(f"entry {BIRTHS}", text)
    assert BIRTHS in tuner.scene.focus.refusals[BIRTHS]
    assert tuner.controls()["entry species.prey.death_rate"].y > below
    assert tuner.sees.scenario.species["prey"].birth_rate == 0.8
    tuner.fill(f"entry {BIRTHS}", "0.5")
    assert not tuner.scene.focus.refusals


def test_a_key_that_is_not_live_waits_for_reset_and_restore_undoes_it(tuner):
    tuner.click("step")
    tuner.fill("entry species.predator.initial", "33")
    assert tuner.sees.steps == 1
    tuner.click("reset to apply")
    assert (tuner.sees.steps, tuner.sees.counts) == (0, (200, 33))
    tuner.click("restore")
    assert tuner.sees.counts == (200, 10)


def test_every_live_key_of_the_schema_has_a_control(tuner):
    tuner.click("every parameter")
    seen = set()
    for _ in range(6):
        seen |= tuner.controls().keys()
        tuner.scroll("parameter list", -10)
    live = {f"label {s.key}" for s in settings(tuner.sees.scenario) if s.about.live}
    assert {label.split(".")[-1] for label in live - seen} == set(ON_A_MAP)


def test_a_long_number_is_rounded_to_fit_but_edited_whole(sit_down):
    user = sit_down("surveillance", {"predation.0.attack_rate": 1.23456e-05}, watching=False)
    user.press("p")
    assert {"1.23e-05", "1.2e-05"} & user.reads()
    user.click("entry predation.0.attack_rate")
    assert user.typed == "1.23456e-05"


@pytest.mark.parametrize(("across", "rate"), [(None, 0.8), (0.99, 0.5)])
def test_reset_starts_with_the_rate_that_a_rewind_leaves_on_show(tuner, across, rate):
    tuner.click("step")
    tuner.fill(f"entry {BIRTHS}", "0.5")
    tuner.fill("entry species.predator.initial", "33")
    tuner.click("step")
    tuner.click("timeline", 0.001)
    if across:
        tuner.click("timeline", across)
    assert tuner.sees.scenario.species["prey"].birth_rate == rate
    tuner.click("reset")
    assert (tuner.sees.scenario.species["prey"].birth_rate, tuner.sees.counts[1]) == (rate, 33)
