from unittest import mock

import pygame
import pytest
from PIL import Image

from basics.colours import PREDATORS
from ui.builder.defaults import fresh_web
from ui.builder.draft import Draft
from ui.builder.links import arrows_of
from ui.model.builder_requests import solve_web
from ui.model.requests import RequestResult
from ui.sprites import shapes_of
from world.scenario import Scenario
from world.storage.scenario_file import from_toml, load, to_toml

WITHOUT_VOLES = """
name = "Everything"
world = {mixing = "global", width = 20}
monitor = {floor = 3}
species.hare = {initial = 40, birth_rate = 1, crowding = 0.02}
"""
WEB = f"""{WITHOUT_VOLES}
species.vole = {{initial = 50, birth_rate = 2, crowding = 0.04}}
catastrophe = [{{species = "vole", rate = 0.1, survival = 0.5}}]
intervention = [{{time = 1, action = "cull", species = "vole", count = 5}}]
"""


def build(user):
    user.press("b")
    return user.scene.page.draft


def link(user, one, other, sentence):
    user.drag(user.place(f"species {one}"), user.place(f"species {other}"))
    user.click(f"option {sentence}")


def until_judged(user):
    solution_card = user.scene.page.solution_card
    while not solution_card.words:
        user.settle()
    return solution_card


def test_a_web_is_built_by_hand_saved_and_run(user):
    draft = build(user)
    user.click("afresh")
    user.click("add predator")
    user.type("fox")
    user.click("link fox eat rabbit")
    user.fill("entry predation.0.attack_rate", "0.01")
    user.fill("entry predation.0.conversion", "0.2")
    assert {"0.01", "0.002", "eaten by foxes", "from eating rabbits"} <= user.reads()
    # Rabbits rest at 0.5 / 0.002, and foxes at (1 - 250 / 900) / 0.01.
    assert "settle at 250 and 72" in until_judged(user).words
    assert "In the last 20 years" in user.reads()

    user.click("add prey")
    user.type("vole")
    link(user, "vole", "rabbit", "Voles crowd rabbits")
    user.click("save web")
    user.press("return")
    saved = load("my-web.toml")
    assert saved == draft.scenario and saved.names == ("rabbit", "fox", "vole")
    assert [(one.species, one.rival) for one in saved.competition] == [("rabbit", "vole")]

    user.click("run web")
    assert user.scene.page is None and user.sees.running and user.sees.scenario == saved


@pytest.mark.parametrize("source", [fresh_web(), "vole-weasel", "awash"])
def test_a_new_predator_looks_like_one_and_stays_rarer_than_its_prey(source):
    web = load(source)
    for prey in web.names:
        draft = Draft(web, print)
        draft.add_predator(prey)
        built, hunted = draft.scenario, web.index(prey)
        assert shapes_of(built)[-1] == "pointed" and built.colours["hunter"] in PREDATORS
        assert list(arrows_of(built).values())[-1].ends == (prey, "hunter")
        animals = solve_web(built, None, None).content.animals
        for span in (animals[:1], animals[len(animals) // 2 :]):
            assert 1 <= span[:, -1].mean() < span[:, hunted].mean()


def test_numbers_are_shown_and_typed_in_animals(sit_down):
    user = sit_down("vole-weasel", watching=False)
    draft = build(user)
    user.click("species weasel")
    assert "60" in user.reads() and "0.06" not in user.reads()
    user.fill("entry species.weasel.initial", "25")
    assert draft.scenario.starting_counts[1] == 25


def test_seasons_weather_and_catastrophes_are_added_edited_and_removed(user, monkeypatch):
    monkeypatch.setattr(
        "ui.builder.solution_card.analyse_web", lambda *_: RequestResult("")
    )  # slow with seasons
    draft = build(user)
    assert "f(t)" not in user.reads()
    user.click("add season")
    user.wait_for(lambda: "f(t)" in user.reads())
    assert "Animals per year. f(t) is the season. Not shown: ages." in user.reads()
    user.fill("entry season.0.amplitude", "0.2")
    user.click("acts on")
    user.click("option Attack rate of predators on prey")
    user.click("add weather")
    user.click("acts on")
    user.click("option Also death rate of predators")
    user.click("add catastrophe")
    user.click("acts on")
    user.click("option Predators")
    (season,), (weather,) = draft.scenario.season, draft.scenario.weather
    assert (season.setting, season.amplitude, season.period) == ("predation.0.attack_rate", 0.2, 1)
    assert weather.settings == ("species.prey.birth_rate", "species.predator.death_rate")
    assert [each.named for each in draft.scenario.catastrophe] == [("predator",)]
    assert from_toml(to_toml(draft.scenario)) == draft.scenario
    for kind in ("season", "catastrophe", "weather"):
        user.click(f"{kind} 0")
        user.press("delete")
    assert draft.scenario == load("surveillance")


def test_the_equations_follow_a_slider_and_the_drag_is_one_step_to_undo(user):
    draft = build(user)
    user.click("species prey")
    slider = "slider species.prey.birth_rate"
    user.post(pygame.MOUSEBUTTONDOWN, pos=user.place(slider, 0.6), button=pygame.BUTTON_LEFT)
    user.hover(end := user.place(slider, 0.999))
    user.scene.page._inspector.draw = lambda *_: None  # so that only an equation can show it
    assert "2" in user.reads() and "0.8" not in user.reads() and not draft.before
    del user.scene.page._inspector.draw
    user.post(pygame.MOUSEBUTTONUP, pos=end, button=pygame.BUTTON_LEFT)
    assert draft.scenario.species["prey"].birth_rate == 2
    user.press("z", control=True)
    assert draft.scenario == load("surveillance") and not draft.before
    user.press("y", control=True)
    assert draft.scenario.species["prey"].birth_rate == 2


def test_the_open_scenario_keeps_its_other_keys(sit_down):
    user = sit_down(from_toml(WEB), watching=False)
    draft = build(user)
    user.click("species vole")
    user.fill("name of species", "hare")
    assert any("already" in line for line in user.reads())
    user.fill("name of species", "lemming")
    user.press("delete")
    assert "1 catastrophe and 1 intervention" in user.notices
    user.press("s", control=True)
    user.press("return")
    assert load("everything.toml") == from_toml(WITHOUT_VOLES)
    user.click("undo")
    user.click("undo")
    assert draft.scenario == from_toml(WEB)


def test_a_web_that_was_left_is_not_lost(user):
    draft = build(user)
    user.click("add prey")
    user.type("vole")
    user.click("leave")
    assert "not saved yet" in user.notices
    assert "vole" in build(user).scenario.names
    user.click("leave")
    user.scene.driver.begin(from_toml(WITHOUT_VOLES))
    user.settle()
    assert build(user).scenario == from_toml(WITHOUT_VOLES)
    assert "Undo brings back your web" in user.notices
    user.click("undo")
    assert "vole" in draft.scenario.names


def test_saving_the_scenario_behind_the_builder_does_not_save_the_web(user):
    draft = build(user)
    link(user, "prey", "predator", "Prey crowd predators")
    user.click("leave")
    user.press("s", control=True)
    user.type("old")
    assert not load("old.toml").competition and draft.unsaved


@pytest.mark.parametrize("in_the_builder", [False, True])
def test_a_web_is_put_on_a_map_and_saved_with_it(user, in_the_builder):
    Image.new("RGB", (30, 20), (40, 170, 70)).save("field.png")
    draft = build(user)
    user.click("add prey")
    user.type("vole")
    user.drop("field.png")
    assert "vole" in user.sees.scenario.names and user.scene.grid == (0, 0, 30, 20)
    if in_the_builder:
        assert build(user).shows_unsaved and "Undo" not in user.notices
    user.press("s", control=True)
    user.type("web")
    assert load("web.toml").habitat.is_set and not draft.unsaved


def test_quitting_asks_only_while_a_web_is_not_saved(user):
    def quits():
        user.scene.quitting = False
        pygame.event.post(pygame.Event(pygame.WINDOWCLOSE))  # SDL sends both for one click
        user.post(pygame.QUIT)
        return user.scene.quitting

    def save_as(name):
        assert not quits()
        user.click("save first")
        user.type(name)

    build(user)
    user.click("afresh")
    assert quits()
    user.scene.quitting = False
    user.click("add prey")
    user.type("vole")
    assert not quits() and not quits()  # a double click loses nothing
    user.click("cancel")
    with mock.patch("ui.model.saving.save_scenario", side_effect=OSError(28, "No space left")):
        save_as("web")
    save_as("web")
    user.wait_for(lambda: not user.scene.page.draft.unsaved)
    assert "vole" in load("web.toml").names and user.scene.quitting


@pytest.mark.parametrize("control", ["species predator", "term 4", "add link", "remove"])
def test_a_click_that_ends_a_renaming_does_no_harm(user, control):
    draft = build(user)
    user.click("species predator")
    user.click("name of species")
    user.post(pygame.TEXTINPUT, text="lynx")
    user.click(control)
    assert draft.scenario.names == (("prey",) if control == "remove" else ("prey", "lynx"))


def test_a_divisor_too_wide_for_its_row_gets_an_equation_of_its_own(sit_down):
    link = {"predator": "fox", "attack_rate": 0.0123, "handling_time": 0.11}
    web = Scenario(
        species={"fox": {}} | {f"p{n}": {"initial": 9} for n in range(7)},
        predation=[link | {"prey": f"p{n}"} for n in range(7)],
    )
    user = sit_down(web, size=(1024, 640), watching=False)
    build(user)
    assert "D" in user.reads()
    user.scroll("equations", -100)
    assert "0.001353" in user.reads()
