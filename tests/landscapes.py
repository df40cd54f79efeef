"""Small maps for the tests."""

import numpy as np

from tests.worlds import scenario
from world.maps.files import MapPath
from world.maps.raster import Raster

BARRIER, GOOD, POOR, BARREN = range(4)
CLASSES = {
    BARRIER: {"name": "fence", "barrier": True},
    GOOD: {"name": "forest", "quality": 1},
    POOR: {"name": "heath", "quality": 0.25},
    BARREN: {"name": "rock", "quality": 0},
}


def field(width, height, kind=GOOD):
    return np.full((height, width), kind, np.uint8)


def halves(width, height, left=GOOD, right=GOOD, fenced=False):
    """A fence is the first column of the right half."""
    cells = field(width, height, left)
    cells[:, width // 2 :] = right
    cells[:, width // 2] = BARRIER if fenced else right
    return cells


def on_map(cells, species, classes=CLASSES, habitat=None, no_data=None, **tables):
    held = MapPath.of("test.tif", Raster(np.asarray(cells), no_data))
    return scenario(species, habitat={"map": held, "classes": classes, **(habitat or {})}, **tables)


def under(simulation, cells, name):
    """The map's value under each animal."""
    animals = simulation.animals(name)
    return cells[animals.y, animals.x]


def write_grid(path, cells, heading="xllcorner 1000\nyllcorner 2000\ncellsize 10\n"):
    rows = "\n".join(" ".join(map(str, row)) for row in cells)
    path.write_text(f"ncols {len(cells[0])}\nnrows {len(cells)}\n{heading}{rows}\n")
    return path


def write_scenario(folder, cells, rest=""):
    """Foxes and rabbits on a map beside the file."""
    write_grid(folder / "land.asc", cells)
    (path := folder / "land.toml").write_text(
        "[run]\nuntil = 2\n"
        "[species.rabbit]\ninitial = 300\nbirth_rate = 1\ncarrying_capacity = 400\n"
        "[species.fox]\ninitial = 30\ndeath_rate = 0.3\n"
        '[[predation]]\npredator = "fox"\nprey = "rabbit"\nattack_rate = 0.01\nconversion = 0.1\n'
        '[habitat]\nmap = "land.asc"\n[habitat.classes]\n'
        '0 = { name = "fence", barrier = true }\n1 = { name = "forest" }\n'
        f'2 = {{ name = "heath", quality = 0.25 }}\n{rest}'
    )
    return path
