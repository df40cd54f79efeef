import numpy as np
import pygame
import pytest

from ui.map.motion import Motion, spots
from ui.model.messages import Stage
from ui.sprites import sprite
from world.storage.scenario_file import load, preset_names


def place_of(user, x, y):
    """The pixel at a point of the grid, in cells."""
    projection = user.scene.focus.camera.project(user.controls()["world"], user.scene.grid)
    return tuple(round(at) for at in projection.to_points(x, y))


@pytest.mark.long
def test_every_preset_draws_its_animals(user):
    for name in preset_names():
        user.link.driver.begin(scenario := load(name), 1)
        user.link.driver.step()
        user.settle()
        assert (user.sees.scenario.name, user.sees.steps) == (scenario.name, 1)
        view = user.scene.canvas.pixels(user.controls()["world"])
        assert pygame.surfarray.array3d(user.window.surface.subsurface(view))[..., 2].min() < 190
    assert not user.notices


def test_a_click_follows_an_animal(user):
    crowd = user.sees.picture.crowd
    predator = np.flatnonzero(crowd.species == 1)[0]
    user.drag(place := place_of(user, *spots(crowd)[predator]), place)
    before = user.sees.picture.followed
    assert (before.identity, before.species) == (crowd.identity[predator], "predator")
    user.click("step")
    assert user.sees.picture.followed.age == pytest.approx(before.age + user.sees.time, abs=1e-5)
    user.click("unfollow")
    assert user.sees.picture.followed is None


def test_the_mouse_adds_and_removes_animals_where_it_points(user):
    last = user.sees.picture.crowd.identity[user.sees.picture.crowd.species == 0].max()
    user.click("tool add")
    user.drag(place := place_of(user, 10, 20), place)
    crowd = user.sees.picture.crowd
    new = (crowd.identity > last) & (crowd.species == 0)
    assert user.sees.counts == (205, 10)
    assert abs(crowd.x[new] - 10.0).max() <= 2 and abs(crowd.y[new] - 20.0).max() <= 2
    user.click("tool remove")
    user.click("species")
    user.drag(place, place)
    assert user.sees.picture.crowd.identity[user.sees.picture.crowd.species == 0].max() <= last
    assert user.sees.counts[0] > 190


def test_half_of_a_species_is_culled_with_one_click(user):
    user.click("tool remove")
    user.click("cull half")
    assert user.sees.counts == (200, 5)
    user.click("species")
    user.click("cull half")
    assert user.sees.counts == (100, 5)


def test_the_key_names_grass_where_there_is_some(sit_down):
    user = sit_down("wolf-sheep-grass", size=(1024, 640), watching=False)
    assert {"young", "adult", "old", "grass", "kill"} <= user.reads()


def test_a_refuge_is_painted_and_rubbed_out(user):
    user.click("tool protect")
    user.drag(place_of(user, 12.5, 8.5), place_of(user, 3.5, 5.5))
    expected = np.zeros((36, 36), bool)
    expected[5:9, 3:13] = True
    assert np.array_equal(user.sees.picture.refuge, expected)
    user.click("tool unprotect")
    user.drag(place_of(user, 0.5, 0.5), place_of(user, 40, 20))
    assert user.sees.picture.refuge is None


def test_a_crowd_is_a_density_map_until_it_is_zoomed_in_on(sit_down):
    user = sit_down("awash", {"world.mixing": "local"}, watching=False)
    assert user.sees.picture.crowd is None
    assert tuple(user.sees.picture.density.sum(axis=(1, 2))) == user.sees.counts
    user.scroll("world", 9)
    seen = user.sees.picture
    assert seen.cells.width < 25 and len(seen.crowd.identity) > 100
    user.drag(user.place("world", 0.8), user.place("world", 0.2))
    assert user.sees.picture.cells.x > seen.cells.x
    user.click("fit")
    assert user.sees.picture.cells == (0, 0, 100, 100)


def test_zooming_keeps_the_spot_under_the_pointer(user):
    user.hover(place := place_of(user, 9, 27))
    user.post(pygame.MOUSEWHEEL, x=0, y=4)
    assert user.scene.focus.camera.zoom > 2
    assert place_of(user, 9, 27) == pytest.approx(place, abs=2)


def test_animals_glide_the_short_way_round(user):
    motion = Motion()
    motion.aim(user.sees, now=0)
    user.click("step")
    motion.aim(user.sees, now=1)
    start, middle, end = (motion.places(now) for now in (1, (1 + motion.ends) / 2, motion.ends))

    def distance(a, b):
        return np.minimum(abs(a - b), 36 - abs(a - b))

    assert distance(start, end).max() > 1
    assert distance(start, middle) == pytest.approx(distance(start, end) / 2)


def test_every_kill_is_shown_once(user):
    shown = 0
    for _ in range(6):
        user.link.driver.step()
        steps = user.sees.steps
        user.wait_for(lambda steps=steps: user.sees.steps > steps)
        shown += len(user.sees.picture.kills)
    assert shown == user.sees.deaths["prey"]["predation"] > 0


def test_shapes_and_ages_differ_without_colour(user):
    looks = [(shape, stage) for shape in ("round", "pointed") for stage in Stage]
    images = {pygame.image.tobytes(sprite(s, "#000000", 12, age), "RGBA") for s, age in looks}
    assert len(images) == len(looks)
    prey, predator = (pygame.Color(colour).grayscale().r for colour in user.scene.colours)
    assert prey > 1.5 * predator
