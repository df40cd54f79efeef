"""The window on a habitat map, and crowds that are shown by a sample."""

import pickle

import numpy as np
import pygame
from PIL import Image

import preywatch
from tests.landscapes import POOR, halves, write_scenario
from tests.ui.map.test_map import place_of
from ui.model.pickling import MessagePickler
from world.scenario import scenery
from world.scenario.landscape import landscape


def colour_at(user, x, y):
    return user.window.surface.get_at(place_of(user, x, y))


def test_the_land_is_drawn_with_its_legend_and_scale(sit_down):
    user = sit_down("sanctuary", watching=False)
    assert colour_at(user, 90, 60) == pygame.Color(scenery.WATER)
    assert {"sea", "forest", "fence", "sanctuary"} <= (words := user.reads())
    assert words & {"500 m", "1 km"} and any("blind to the fences" in line for line in words)


def test_a_painted_fence_outlasts_reset_and_is_saved(user, tmp_path):
    user.click("step")
    user.click("tool paint")
    user.drag(place_of(user, 10.5, 0.5), place_of(user, 10.5, 200))
    assert user.sees.steps == 1 and "barrier" in user.reads()
    user.click("reset")
    user.link.driver.save_scenario(tmp_path / "fenced.toml", False)
    user.settle()
    passable = landscape(preywatch.load(tmp_path / "fenced.toml")).passable
    assert np.flatnonzero(~passable.all(axis=0)).tolist() == [10] and not passable[:, 10].any()
    assert 10 not in user.sees.picture.crowd.x


def test_a_dropped_painting_becomes_the_land(user, tmp_path):
    painting = np.full((30, 50, 3), (60, 110, 220), np.uint8)
    painting[5:25, 10:30] = 40, 170, 70
    Image.fromarray(painting).save(tmp_path / "island.png")
    user.drop(tmp_path / "island.png")
    crowd = user.sees.picture.crowd
    assert user.scene.grid == (0, 0, 50, 30) and "Opened island.png" in user.notices
    assert "Opening" not in user.notices
    assert (crowd.x.min(), crowd.x.max(), crowd.y.min(), crowd.y.max()) == (10, 29, 5, 24)
    (tmp_path / "broken.png").write_bytes((tmp_path / "island.png").read_bytes()[:60])
    user.drop(tmp_path / "broken.png")
    user.click("discard")
    assert user.scene.grid == (0, 0, 50, 30) and "damaged" in user.notices


def test_a_class_that_only_its_file_names_is_described_too(sit_down, tmp_path):
    path = write_scenario(tmp_path, halves(20, 10, right=POOR))
    path.write_text(path.read_text().replace('name = "heath", ', ""))
    (tmp_path / "land.qml").write_text('<qgis><paletteEntry value="2" label="moor"/></qgis>')
    user = sit_down(path, watching=False)
    user.click("class moor")
    user.click("class barrier")
    assert user.sees.draft.habitat.classes["2"].barrier


def test_a_class_is_described_from_the_legend(sit_down, tmp_path):
    user = sit_down(write_scenario(tmp_path, halves(20, 10, right=POOR)), watching=False)
    user.click("class heath")
    user.click("quality fox", 0.0)
    crowd = user.sees.picture.crowd
    assert crowd.x[crowd.species == 1].max() < 10 <= crowd.x[crowd.species == 0].max()
    user.click("class barrier")
    assert user.sees.picture.crowd.x.max() < 10


def test_a_map_is_sent_to_the_window_once():
    pickler, island, oranges = (
        MessagePickler(),
        preywatch.load("sanctuary"),
        preywatch.load("huffaker"),
    )
    sent = [pickler.dumps(scenario) for scenario in (island, island, oranges, island)]
    assert len(sent[1]) < len(sent[0]) - len(pickle.dumps(island.habitat.map)) / 2
    shapes = [pickle.loads(each).habitat.map.raster.values.shape for each in sent]
    assert shapes == [(76, 100), (76, 100), (70, 84), (76, 100)]


def test_a_well_mixed_crowd_is_still_marks_in_proportion(sit_down):
    user = sit_down("awash", watching=False)
    before = user.sees.picture.crowd
    user.click("step")
    picture = user.sees.picture
    assert picture.density is None
    marks = np.bincount(picture.crowd.species)
    assert np.abs(marks * picture.one_in - user.sees.counts).max() <= picture.one_in / 2
    _, old, new = np.intersect1d(before.identity, picture.crowd.identity, return_indices=True)
    assert len(old) > 0.9 * marks.sum() and np.array_equal(before.x[old], picture.crowd.x[new])


def test_a_crowd_on_a_map_is_a_steady_sample_of_its_animals(sit_down):
    user = sit_down("huffaker", {"world.scale": 30}, watching=False)
    before, each = user.sees.picture.crowd, user.sees.picture.one_in
    assert abs(len(before.x) - 33_000 / each) < 4 * (33_000 / each) ** 0.5
    user.click("step")
    assert np.isin(before.identity, user.sees.picture.crowd.identity).mean() > 0.9
