from pathlib import Path

import pygame

import preywatch
from world.storage.scenario_file import load, save_scenario


def asks(user):
    return "discard" in user.controls()


def test_every_way_out_asks_first_and_saving_goes_on_with_it(user):
    save_scenario(load("awash"), Path("awash.toml"))
    user.scene.set("species.prey.birth_rate", "0.9")
    user.settle()
    ways = [
        lambda: user.post(pygame.WINDOWCLOSE),
        lambda: user.press("q", control=True),
        lambda: user.drop("awash.toml"),
        lambda: (user.press("o", control=True), user.type("awash.toml"), user.settle()),
        lambda: (user.press("s"), user.click("lesson 1")),
        lambda: (user.press("s"), user.click("preset awash")),
    ]
    for way in ways:
        user.press("escape")
        way()
        assert asks(user) and not user.scene.quitting
        assert user.sees.draft.species["prey"].birth_rate == 0.9
    user.press("return")
    user.type("mine")
    user.wait_for(lambda: user.sees.scenario == load("awash"))
    assert load("mine.toml").species["prey"].birth_rate == 0.9

    user.click("tool remove")
    user.click("cull half")
    culled = user.sees.counts
    user.post(pygame.QUIT)
    user.press("return")
    user.type("culled")
    user.wait_for(lambda: not user.sees.edits.unsaved)
    assert user.scene.quitting
    assert tuple(preywatch.Simulation.load("culled.preywatch").counts.values()) == culled


def test_a_lesson_that_is_under_way_is_not_left_unasked(user):
    user.press("s")
    user.click("lesson 1")
    user.press("down")
    user.post(pygame.WINDOWCLOSE)
    assert asks(user)
    user.press("return")  # stays
    assert user.scene.lesson and not (user.scene.quitting or user.sees.running)
    user.post(pygame.WINDOWCLOSE)
    user.click("discard")
    assert user.scene.quitting
