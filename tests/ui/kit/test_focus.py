"""The window, worked by keyboard alone."""

from unittest import mock

import pygame

from ui.kit.box import Box
from ui.kit.regions import InputRegion, in_reading_order
from world.storage.scenario_file import preset_names


def tour(user):
    """The names of the controls that Tab comes to, until it is back at the first."""
    names = []
    while True:
        user.post(pygame.KEYDOWN, key=pygame.K_TAB, mod=0, unicode="")
        if user.focused in names:
            return names
        box = user.controls()[user.focused]
        assert box.width > 0 and box.height > 0, f"{user.focused} is out of view"
        names.append(user.focused)


def clickable(user):
    regions = user.scene.widgets.pointer.regions
    return {region.name for region in regions if region.click and region.stop is not False}


def test_controls_are_read_card_by_card_whatever_the_order_of_drawing():
    left, right = Box(0, 20, 100, 100), Box(110, 20, 100, 100)
    places = {"bar": (None, 150, 0), "a": (left, 0, 30), "b": (left, 50, 32), "c": (left, 0, 90),
              "d": (right, 120, 25)}  # fmt: skip
    regions = [
        InputRegion(name, Box(x, y, 20, 10), Box(x, y, 20, 10), card)
        for name, (card, x, y) in reversed(places.items())
    ]
    assert [region.name for region in in_reading_order(regions)] == list(places)


def test_tab_reaches_every_control_and_every_row_of_a_long_list(sit_down):
    user = sit_down(size=(1024, 640), watching=False)
    assert clickable(user) | {"world", "speed", "timeline", "seed"} <= set(tour(user))
    user.press("escape")
    user.press("s")
    assert {f"preset {name}" for name in preset_names()} | {"lesson 1", "close"} <= set(tour(user))
    user.tab_to("preset awash")
    user.press("return")
    assert user.sees.scenario.name != "Surveillance" and not user.scene.dialog


def test_the_focus_is_seen_and_leaves_no_trace(user):
    def around_reset():
        user.window.draw()
        rect = user.scene.canvas.pixels(user.controls()["reset"].inset(-4))
        return pygame.image.tobytes(user.window.surface.subsurface(rect), "RGB")

    plain = around_reset()
    user.tab_to("reset")
    assert around_reset() != plain
    user.press("escape")
    assert around_reset() == plain


def test_a_slider_and_the_world_are_worked_with_the_arrows(user):
    user.tab_to("speed")
    user.press("right")
    assert (user.scene.choices.speed, user.sees.steps) == (4, 0)
    user.tab_to("tool protect")
    user.press("space")
    user.tab_to("world")
    for key in ("right", "down") * 3:
        user.press(key, shift=True)
    user.post(pygame.KEYUP, key=pygame.K_LSHIFT, mod=0)
    user.settle()
    assert user.sees.picture.refuge.any() and not user.sees.running


def test_a_refused_value_is_corrected_at_a_halt_and_nothing_is_culled(halted):
    user, counts, box = halted, halted.sees.counts, "entry species.prey.birth_rate"
    user.press("p")
    user.click(box)
    user.type("-1")
    assert user.typed == "-1" and user.sees.halt
    for key in ("return", "return", "space", "r", "backspace"):
        user.press(key)
    assert user.sees.halt and user.sees.edits.undo == ""
    user.press("a", control=True)
    user.type("0.9")
    for key in ("return", "return", "n", "left"):
        user.press(key)
    assert user.sees.scenario.species["prey"].birth_rate == 0.9
    assert (user.sees.counts, user.sees.running, user.focused) == (counts, False, box)


def test_enter_reaches_no_cull_from_a_box_that_has_gone(halted):
    user, counts, box = halted, halted.sees.counts, "entry species.prey.birth_rate"
    user.press("r", control=True)
    with mock.patch("ui.kit.widgets.BOUNCE_SECONDS", 60):  # however slow the machine
        user.type("saved")
        user.press("return")
    assert not user.scene.dialog and user.sees.halt

    user.press("p")
    user.click("every parameter")
    user.click(box)
    user.scroll("parameter list", -20)
    assert box not in user.controls()
    user.type("0.9")
    assert user.sees.scenario.species["prey"].birth_rate == 0.9
    assert (user.sees.counts, user.sees.running, user.focused) == (counts, False, box)
