import numpy as np
import pytest

from tests.ui.user import counts_after


@pytest.mark.parametrize("flip", [lambda u: u.click("start"), lambda u: u.press("space")])
def test_start_and_stop(user, flip):
    flip(user)
    user.wait_for(lambda: user.sees.steps >= 2)
    flip(user)
    assert not user.sees.running
    assert user.sees.counts == counts_after(user.sees.steps)


def test_step_takes_one_step_and_reset_returns_to_the_same_start(user):
    start = user.sees.picture.crowd
    user.click("step")
    user.press("right")
    assert (user.sees.steps, user.sees.counts) == (2, counts_after(2))
    user.click("reset")
    assert (user.sees.steps, user.sees.seed) == (0, 1)
    assert np.array_equal(user.sees.picture.crowd.x, start.x)


def test_the_seed_can_be_typed_or_drawn_and_a_bad_one_is_refused(user):
    user.fill("seed", "42")
    assert user.sees.seed == 42
    user.fill("seed", "-3")
    assert user.sees.seed == 42
    assert "seed refusal" in user.controls()
    seeds = set()
    for _ in range(3):
        user.click("new seed")
        seeds.add(user.sees.seed)
    assert len(seeds) > 1 and "seed refusal" not in user.controls()


def test_it_stops_at_the_end_and_can_be_carried_on(sit_down):
    user = sit_down("surveillance", {"run.until": 1}, watching=False)
    user.run_until_stopped()
    assert user.sees.time == 1 and "1 year" in user.notices
    user.click("start")
    user.wait_for(lambda: user.sees.time > 1)
    assert user.sees.running


@pytest.mark.long
def test_a_full_world_and_a_lost_species_are_noted(sit_down):
    changes = {"world.max_animals": 900, "species.predator.death_rate": 15}
    user = sit_down("surveillance", changes, watching=False)
    user.run_until_stopped()
    assert user.sees.at_capacity and "over 900 animals" in user.notices
    assert [mark.text for mark in user.sees.marks] == ["The predators died out."]
    user.click("start")
    assert not user.scene.running
