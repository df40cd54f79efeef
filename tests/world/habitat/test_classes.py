"""What a scenario makes of a map's values."""

import numpy as np
import pytest
from PIL import Image
from scipy import ndimage

import preywatch
from basics.errors import InputError
from tests.landscapes import BARRIER, CLASSES, GOOD, POOR, field, halves, on_map, write_scenario
from tests.worlds import scenario
from world.scenario.landscape import landscape
from world.storage.scenario_file import from_toml, to_toml

VOLES = {"vole": {"initial": 10}}


def quality(built, species=0):
    return landscape(built).quality(species).tolist()


def test_the_map_sets_the_grid_and_is_found_beside_the_scenario(tmp_path):
    loaded = preywatch.load(write_scenario(tmp_path, halves(12, 5, right=POOR)))
    assert (loaded.world.width, loaded.world.height, loaded.world.edges) == (12, 5, "walls")
    wrapped = preywatch.load(loaded, {"world.edges": "wrap", "habitat.classes.heath.quality": 0.5})
    assert from_toml(to_toml(wrapped)) == wrapped
    assert quality(wrapped)[0] == [1] * 6 + [0.5] * 6
    with pytest.raises(InputError, match=r"world\.width: the map sets this"):
        preywatch.load(loaded, {"world.width": 50})


def test_a_class_left_out_gets_the_values_and_their_shares():
    message = r"nothing describes 7\. .* are 1 \(75.0%\), 7 \(25.0%\)"
    with pytest.raises(InputError, match=message):
        on_map([[1, 1], [1, 7]], VOLES)


def test_quality_may_differ_by_species():
    built = on_map([[1, 2]], VOLES | {"owl": {}}, {1: {}, 2: {"quality": {"owl": 0.5}}})
    assert (quality(built, 0), quality(built, 1)) == ([[1, 1]], [[1, 0.5]])


@pytest.mark.parametrize(
    ("cells", "keys", "expected"),
    [
        ([[0.25, 0.5, np.nan]], {}, [0.25, 0.5, 0]),
        ([[12.5, 50.0, 0]], {}, [0.25, 1, 0]),
        ([[0, 50, 200]], {"best": 100}, [0, 0.5, 1]),
        ([[1, 3, 5]], {"best": 1, "worst": 5}, [1, 0.5, 0]),
        ([[-1, 20, 40]], {"best": 40, "classes": {-1: {"barrier": True}}}, [0, 0.5, 1]),
    ],
)
def test_values_may_be_a_continuous_quality(cells, keys, expected):
    assert quality(on_map(cells, VOLES, {}, keys)) == [expected]


@pytest.mark.parametrize("mode", ["RGB", "P"])
def test_a_picture_has_its_colours_as_classes(mode, tmp_path):
    image = Image.fromarray(np.array([[[0, 255, 0], [0, 0, 255]]], np.uint8))
    image.convert(mode).save(path := tmp_path / "island.png")
    classes = {"#00FF00": {"quality": 0.5}, "#0000ff": {"barrier": True}}
    assert quality(scenario(VOLES, habitat={"map": str(path), "classes": classes})) == [[0.5, 0]]


@pytest.mark.parametrize("mode", ["L", "RGB"])
def test_a_picture_in_shades_of_grey_is_a_quality(mode, tmp_path):
    Image.linear_gradient("L").convert(mode).save(path := tmp_path / "grey.png")
    column = np.array(quality(scenario(VOLES, habitat={"map": str(path)})))[:, 0]
    assert column == pytest.approx(np.arange(256) / 255)


@pytest.mark.parametrize("factor", [2, 3, 7])
def test_coarsening_keeps_a_thin_slanting_fence_closed(factor):
    cells = field(50, 50)
    cells[np.arange(50), np.arange(50)] = BARRIER
    land = landscape(on_map(cells, VOLES, habitat={"coarsen": factor}))
    side = -(-50 // factor)
    assert np.array_equal(land.passable, ~np.eye(side, dtype=bool))
    assert ndimage.label(land.passable)[1] == 2


def test_a_block_takes_its_commonest_class_or_its_mean_quality():
    cells = [[GOOD, POOR, GOOD, GOOD], [POOR, POOR, POOR, GOOD]]
    assert quality(on_map(cells, VOLES, habitat={"coarsen": 2})) == [[0.25, 1]]
    assert quality(on_map([[0.5, 1], [0.25, 0.25]], VOLES, {}, {"coarsen": 2})) == [[0.5]]


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"classes": {1: {"quality": 2}}}, r"classes.1.quality: 2 is out of range"),
        ({"classes": {1: {"quality": "high"}}}, r"classes.1.quality: 'high' will not do"),
        ({"classes": {1: {"quality": {"vol": 1}}}}, "no species 'vol'. Did you mean 'vole'"),
        ({"classes": {1: {"qualty": 1}}}, "unknown key. Did you mean 'quality'"),
        ({"classes": {1: {"quality": 0}}}, "no cell is of any use to 'vole'"),
        ({"classes": {"1": {}, "1.0": {}}}, "described twice"),
        ({"intervention": [{"action": "protect", "habitat": "forrest"}]}, "mean 'forest'"),
        ({"intervention": [{"action": "protect", "class": "forest"}]}, "Here, class is habitat"),
        ({"intervention": [{"action": "protect", "area": "forest"}]}, "write habitat = 'forest'"),
        ({"refuge": [{"habitat": "forest"}]}, "Give the class refuge = true"),
        ({"intervention": [{"action": "convert", "to": "rock"}]}, "Give area, habitat or line"),
        ({"habitat": {"change": [{"to": "fence", "line": [[0, 0], [4, 0]]}]}}, "runs off the 4 ×"),
        ({"habitat": {"change": [{"to": "fence", "habitat": 1}]}}, "nothing but barriers"),
    ],
)
def test_a_fault_is_named(tables, words):
    with pytest.raises(InputError, match=words):
        on_map(field(4, 4), VOLES, **{"classes": CLASSES} | tables)
