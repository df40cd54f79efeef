import itertools
import time

import numpy as np
import pygame
import pytest

from ui.kit.pointer import TIP_SECONDS
from world.scenario import Scenario


def crowded_scenario():
    names = [f"species number {number}" for number in range(16)]
    links = [{"predator": b, "prey": a, "attack_rate": 0.01} for a, b in itertools.pairwise(names)]
    return Scenario(
        name="<b>%{odd}\0\n" + "W" * 150,
        description="long " * 400,
        species={name: {"initial": 20, "birth_rate": 0.1} for name in names},
        predation=links,
        world={"width": 300, "height": 2},
    )


@pytest.mark.parametrize("size", [(1024, 640), (1440, 900), (3840, 2160)])
def test_no_button_is_clipped_or_overlaps_another(sit_down, size):
    user = sit_down(crowded_scenario(), size=size, watching=False)
    for key in ("l", "t", "t", "t", "p", "d"):
        user.press(key)
        regions = user.scene.widgets.pointer.regions
        boxes = [region.box for region in regions if region.click or region.drag]
        for box in boxes:
            assert box.width > 10 and box.overlap(user.scene.canvas.bounds) == box
        for one, other in itertools.combinations(boxes, 2):
            assert apart(one, other)


def apart(one, other):
    return min(one.overlap(other).width, one.overlap(other).height) < 0.01


@pytest.mark.parametrize("keys", ["", "d", "dp", "b"])
def test_notices_cover_no_control_or_chart(sit_down, keys):
    user = sit_down(size=(1024, 640), watching=False, detailed=False)
    for key in keys:
        user.press(key)
    user.scene.notify("The run has had its 40 years. Start carries it on.")
    user.window.draw()
    regions = user.scene.widgets.regions
    notice = next(region.box for region in regions if region.name == "notice")
    kept = [r for r in regions if r.click or r.name.startswith("slider") or "chart" in r.name]
    assert kept and all(apart(notice, region.box) for region in kept)


def test_several_notices_leave_the_counts_in_view(sit_down):
    user = sit_down(size=(1024, 640), watching=False)
    for text in ("Undid the painting.", "Undid the new refuge.", "Undid adding animals."):
        user.scene.notify(text)
    user.window.draw()
    tops = [region.box.y for region in user.scene.widgets.regions if region.name == "notice"]
    assert len(tops) == 3 and tops == sorted(tops) and tops[0] >= user.controls()["world"].y


def test_sparing_the_panels_leaves_the_same_picture(user):
    user.click("help")
    user.press("escape")
    user.link.driver.step()
    user.settle()
    time.sleep(TIP_SECONDS)  # the pointer comes to rest on the button, and then leaps away
    user.scene.notify("Passing by")
    user.window.draw()
    user.scene.notices.clear()
    user.hover(user.place("time chart"))
    user.hover((0, 0))
    time.sleep(0.7)  # for the animals to come to rest
    pictures = []
    for changed in (False, False, True):
        user.scene.changes += changed
        user.window.draw()
        pictures.append(pygame.surfarray.array3d(user.window.surface))
    assert np.array_equal(pictures[1], pictures[2])
