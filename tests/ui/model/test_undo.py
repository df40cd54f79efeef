import pygame

from tests.ui.user import counts_after
from world.storage.scenario_file import load


def steps(user, number):
    for _ in range(number):
        user.scene.driver.step()
        user.settle()


def test_each_edit_is_undone_exactly_and_redone(user):
    user.click("tool paint")
    user.drag(user.place("world", 0.3, 0.3), user.place("world", 0.6, 0.6))
    painted = user.sees.draft
    user.click("undo")
    assert user.sees.scenario == user.sees.draft == load("surveillance") != painted

    steps(user, 2)
    user.click("tool add")
    user.drag(user.place("world", 0.3, 0.5), user.place("world", 0.7, 0.5))  # two dabs
    user.scene.set("species.prey.birth_rate", "3")
    steps(user, 2)
    edited = user.sees.counts, user.sees.time, user.sees.draft
    user.press("r")
    for _ in range(3):
        user.press("z", control=True)
    assert user.sees.counts == counts_after(2) and user.sees.draft == load("surveillance")
    assert user.sees.edits == ("", "adding animals", "")
    user.press("y", control=True)
    user.press("z", control=True, shift=True)
    assert (user.sees.counts, user.sees.time, user.sees.draft) == edited

    user.press("z", control=True)
    user.press("z", control=True)
    steps(user, 3)
    assert user.sees.counts == counts_after(5)  # as if nothing had ever been done


def test_a_decision_is_undone_back_to_its_halt(halted):
    halt, counts = halted.sees.halt, halted.sees.counts
    halted.post(pygame.KEYDOWN, key=pygame.K_RETURN, mod=0, unicode="\r")
    halted.press("z", control=True)
    assert (halted.sees.halt, halted.sees.counts) == (halt, counts)
    assert not halted.sees.running


def test_a_large_step_is_a_tenth_of_the_timeline(sit_down):
    user = sit_down("surveillance", {"run.until": 4, "run.step": 0.1}, watching=False)
    user.run_until_stopped()
    for key, shift, time in (("left", True, 3.6), ("home", False, 0), ("right", True, 0.4)):
        user.press(key, shift=shift)
        assert round(user.sees.time, 6) == time
