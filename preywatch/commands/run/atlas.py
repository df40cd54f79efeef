"""The maps that `run --out` adds: one picture, and a raster for each layer."""

import math
import re

import numpy as np

from basics.wording import capital
from world.atlas import Atlas
from world.maps.raster import Raster
from world.scenario import Scenario
from world.scenario.classes import NO_DATA

PICTURE = "map.png"
MISSING = -9999
PANEL = 4.6  # inches


def raster_names(scenario: Scenario) -> dict[tuple[str, str], str]:
    """By layer and species. Any system must take them, and tell them apart."""
    slugs = [re.sub(r"[\W_]+", "-", name.lower()).strip("-")[:40] for name in scenario.names]
    if len({*slugs, ""}) <= len(slugs):
        slugs = [f"{number}-{slug}".rstrip("-") for number, slug in enumerate(slugs, 1)]
    return {
        (layer, name): f"{layer}-{slugs[scenario.index(name)]}.tif"
        for layer, names in (("lived", scenario.names), ("killed", scenario.prey))
        for name in names
    }


def has_atlas(scenario: Scenario) -> bool:
    return scenario.habitat.is_set or any(plan.to for plan in scenario.intervention)


def atlas_files(atlas: Atlas, scenario: Scenario, title: str) -> dict[str, bytes]:
    from world.maps.geotiff import to_geotiff

    files = {PICTURE: _picture(atlas, scenario, title)}
    for (layer, name), file in raster_names(scenario).items():
        values = np.where(atlas.land.cells == NO_DATA, MISSING, getattr(atlas, layer)[name])
        files[file] = to_geotiff(Raster(values, MISSING, atlas.land.place))
    return files


def _picture(atlas: Atlas, scenario: Scenario, title: str) -> bytes:
    from preywatch.output import maps, style

    land, layers = atlas.land, list(raster_names(scenario))
    columns = min(math.ceil(math.sqrt(len(layers) + 1)), 4) if len(layers) != 2 else 3
    rows = math.ceil((len(layers) + 1) / columns)
    shape = min(max(len(land.cells) / land.cells.shape[1], 0.3), 1.5)
    size = max(columns * (PANEL + 0.9), 9), rows * (PANEL * shape + 0.6) + 1.5
    figure = style.new_figure(f"{scenario.name}. {title}", size=size)
    maps.draw_scale(maps.draw_land(figure, rows, columns, 1, land=land, title="The land"), land)
    for place, (layer, name) in enumerate(layers, 2):
        animals, lived = style.shorten(scenario.plural(name), 30), layer == "lived"
        heading = f"Where {animals} lived" if lived else f"Where {animals} were killed"
        axes = maps.draw_land(figure, rows, columns, place, land=land, title=heading, plain=True)
        label = f"{capital(animals)} to a cell, on average" if lived else "Kills to a cell, in all"
        colour = scenario.colours[name] if lived else "#4a2a6b"
        maps.draw_layer(axes, getattr(atlas, layer)[name], colour, label)
    maps.draw_legend(figure, land)
    return style.to_png(figure)
