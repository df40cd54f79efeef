"""Giving a scenario its map, and checking what it says of the land."""

from pathlib import Path
from typing import TypeVar

import numpy as np

from basics import limits
from basics.errors import InputError, blaming
from basics.typos import suggest
from world.maps.files import MapPath
from world.maps.raster import Raster, check_fit
from world.scenario.classes import values_meant
from world.scenario.landscape import landscape
from world.scenario.places import Change, Habitat
from world.scenario.tables import Intervention, Tables

T = TypeVar("T", bound=Tables)


def with_its_map(scenario: T, folder: Path) -> T:
    """With the map read, and the grid of its size. A real place has walls, unless told to wrap."""
    habitat, world = scenario.habitat, scenario.world
    if habitat.map is None:
        return scenario
    with blaming("habitat.map"):
        habitat = habitat.replace(map=habitat.held or _read(habitat, folder))
        check_grid(habitat)
    height, width = habitat.resampling.shape
    edges = world.edges if "edges" in world.model_fields_set else "walls"
    world = world.replace(width=width, height=height, edges=edges)
    return scenario.replace(world=world, habitat=habitat)


def check_grid(habitat: Habitat) -> None:
    resampling = habitat.resampling
    size = "is {1:,} × {0:,} cells".format(*resampling.square)
    if resampling.square != resampling.source:
        size += " once they are square"
    check_fit(size, max(resampling.square), habitat.coarsen)


def _read(habitat: Habitat, folder: Path) -> MapPath:
    """A scenario may speak of a scaled map in the file's raw numbers, which then stay raw."""
    held = MapPath.read(str(habitat.map), folder, habitat.coarsen)
    if (raster := held.raster).scaling is None:
        return held
    raw = raster.unscaled()
    return MapPath.of(held, raw) if _match(habitat, raw) > _match(habitat, raster) else held


def _match(habitat: Habitat, raster: Raster) -> float:
    """How well the scenario's numbers fit a map: by its classes, and by its range of quality."""
    values = raster.tally.values
    match = float(
        sum(np.isin(values_meant(raster, code), values).any() for code in habitat.classes)
    )
    if habitat.best is not None:
        low, high = sorted((habitat.worst or 0.0, habitat.best))
        lowest, highest = float(values[0]), float(values[-1])
        overlap = max(min(high, highest) - max(low, lowest), 0)
        match += overlap and overlap / (max(high, highest) - min(low, lowest))
    return match


def converted(scenario: T, change: Change) -> T:
    """With one more change to its land. One that repeats the last adds nothing."""
    if (changes := scenario.habitat.change)[-1:] == (change,):
        return scenario
    after = scenario.replace(habitat=scenario.habitat.replace(change=(*changes, change)))
    if not landscape(after).passable.any():
        raise InputError("That would leave nothing but barriers. Keep some land open.")
    return after


def check_habitat(scenario: Tables) -> None:
    if (habitat := scenario.habitat) == Habitat():
        return
    speaks_of_values = {habitat.best, habitat.worst, habitat.missing} != {None}
    if habitat.map is None and (habitat.coarsen > 1 or speaks_of_values):
        raise InputError("habitat.map: is missing. Give the path of a raster.")
    if habitat.map is None and any(code[:1] in "#-0123456789" for code in habitat.classes):
        raise InputError("habitat.map: is missing, so no cell has these classes. Give its path.")
    if len(habitat.classes) > limits.MAP_CLASSES:
        raise InputError(f"habitat.classes: give at most {limits.MAP_CLASSES:,}. Merge some.")
    _check_qualities(scenario)
    mapped = landscape(scenario.replace(habitat=habitat.replace(change=())))
    for name, room in zip(scenario.species, mapped.room, strict=True):
        if not room:
            closed = "lower habitat.coarsen, or " if habitat.coarsen > 1 else ""
            raise InputError(
                f"habitat: no cell is of any use to '{name}'. To give it some, {closed}"
                "set a quality above 0 for a class that is on the map and no barrier."
            )
    for number, change in enumerate(habitat.change):
        check_place(scenario, change, f"habitat.change.{number}")
    if not landscape(scenario).passable.any():
        raise InputError("habitat.change: leaves nothing but barriers. Keep some land open.")


def _check_qualities(scenario: Tables) -> None:
    for code, kind in scenario.habitat.classes.items():
        where, by_name = f"habitat.classes.{code}.quality", kind.quality
        for name in by_name if isinstance(by_name, dict) else ():
            if name not in scenario.species:
                remedy = suggest(name, scenario.species)
                raise InputError(f"{where}: there is no species '{name}'. {remedy}")
        for quality in by_name.values() if isinstance(by_name, dict) else [by_name]:
            if not 0 <= quality <= 1:
                raise InputError(f"{where}: {quality:g} is out of range. Give a value from 0 to 1.")


def check_place(scenario: Tables, plan: Change | Intervention, where: str) -> None:
    """Its area, classes and line."""
    width, height = scenario.world.width, scenario.world.height
    off = f"runs off the {width} × {height} grid. Move or shrink it."
    if (area := plan.area) and (area.x + area.width > width or area.y + area.height > height):
        raise InputError(f"{where}.area: {off}")
    if not all(0 <= x < width and 0 <= y < height for x, y in plan.line or ()):
        raise InputError(f"{where}.line: {off}")
    if plan.line == () or (plan.thickness and not plan.line):
        raise InputError(f"{where}.line: has no points. Give some, as [[0, 5], [20, 5]].")
    if plan.to is not None and not (plan.area or plan.line or plan.habitat is not None):
        raise InputError(f"{where}: say which cells. Give area, habitat or line.")
    for key in ("habitat", "to"):
        if (word := getattr(plan, key)) is not None:
            unchanged = scenario.replace(habitat=scenario.habitat.replace(change=()))
            with blaming(f"{where}.{key}"):
                landscape(unchanged).called(word)
