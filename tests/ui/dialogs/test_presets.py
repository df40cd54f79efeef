import itertools
import shutil
import threading

import numpy as np
import pygame
import pytest

from ui.catalogue import catalogue
from world.storage.scenario_file import load, preset_names, preset_path


def test_the_picker_opens_a_preset_and_shields_what_lies_beneath(user):
    user.click("scenarios")
    user.press("space")
    assert not user.sees.running
    user.click("preset awash")
    assert user.sees.scenario == load("awash")
    assert user.scene.dialog is None


def test_every_preset_and_lesson_can_be_reached_in_the_smallest_window(sit_down):
    user, whole = sit_down(size=(1024, 640), watching=False), set()
    user.press("s")
    for _ in range(4):
        whole |= {name for name, box in user.controls().items() if box.height >= 34}
        user.scroll("presets", -6)
    assert {f"preset {name}" for name in preset_names()} | {"lesson 1", "lesson 5"} <= whole


def test_every_preset_is_in_view_with_its_whole_line_and_a_curve(sit_down):
    user = sit_down(size=(1440, 900), watching=False)
    user.press("s")
    user.wait_for(lambda: len(user.scene.thumbnails) == len(preset_names()))
    assert "presets bar" not in user.controls()
    read = user.reads()
    for entry in itertools.chain(*catalogue().groups.values()):
        assert any(line and entry.line.endswith(line) for line in read), entry.name
    times, deer = user.scene.thumbnails["exponential"]
    assert deer[-1] / deer[0] == pytest.approx(np.exp(0.4 * times[-1]), rel=0.2)


def test_the_picker_opens_before_anything_has_been_read(user, monkeypatch):
    read = threading.Event()
    monkeypatch.setattr("ui.dialogs.presets.catalogue", lambda: read.wait() and catalogue())
    user.post(pygame.KEYDOWN, key=pygame.K_s, mod=0, unicode="s")
    assert "dialog" in user.controls() and "preset awash" not in user.controls()
    read.set()
    user.settle()
    assert "preset awash" in user.controls()


def test_a_preset_that_nobody_has_listed_gets_a_place(tmp_path, monkeypatch):
    for name, preset in (("awash", "awash"), ("newcomer", "deer")):
        shutil.copy(preset_path(preset), tmp_path / f"{name}.toml")
    monkeypatch.setattr("world.storage.scenario_file.PRESETS", tmp_path)
    groups = catalogue.__wrapped__().groups
    assert {title: [e.name for e in group] for title, group in groups.items()} == {
        "Cycles": ["awash"],
        "More": ["newcomer"],
    }


def test_a_presets_tip_has_its_whole_description(user):
    user.press("s")
    user.hover(user.place("preset web"))
    assert load("web").description in user.scene.widgets.pointer.target.tip
