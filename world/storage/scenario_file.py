"""Scenarios on disk: presets and users' TOML files."""

import logging
import os
import re
import tomllib
from collections.abc import Mapping
from itertools import chain, count
from os import PathLike
from pathlib import Path
from typing import Any

import assets
from basics import limits
from basics.errors import InputError, blaming
from basics.files import atomic, read_bytes, refuse_existing, user_path, write_text
from basics.text import decode
from basics.typos import suggest
from world.maps.files import PRESET, MapPath
from world.maps.raster import Raster
from world.maps.resampling import Resampling
from world.scenario import Scenario
from world.scenario.map_cautions import map_cautions, moved_places_caution
from world.scenario.places import Habitat
from world.scenario.settings import changed
from world.scenario.tables import FORMAT, World
from world.scenario.validation import comma_remedy, validate

Source = Scenario | str | PathLike[str]  # itself, a preset's name, or a path
PRESETS = assets.FOLDER / "presets"
DEFAULT_PRESET = "surveillance"
NO_BREAK_SPACE = "\u00a0"

log = logging.getLogger("preywatch")


def preset_names() -> list[str]:
    """The presets, the default first."""
    names = (path.stem for path in PRESETS.glob("*.toml"))
    return sorted(names, key=lambda name: (name != DEFAULT_PRESET, name))


def preset_path(name: str) -> Path:
    path = PRESETS / f"{name.lower()}.toml"
    if not (re.fullmatch(r"[\w-]{1,100}", name, re.ASCII) and path.is_file()):
        raise InputError(f"There is no preset or file '{name}'. {suggest(name, preset_names())}")
    return path


def load(
    source: Source = DEFAULT_PRESET,
    changes: Mapping[str, Any] | None = None,
) -> Scenario:
    """A scenario from a preset's name or a path, with `changes` such as {"run.until": 50}."""
    changes, keys = changes or {}, " ".join(changes or ()).lower()
    if isinstance(source, Scenario):
        scenario, cautions = changed(source, changes), []
    else:
        written = from_file(source)
        scenario = changed(written, changes)
        has_chosen = "resample" in written.habitat.model_fields_set or "resample" in keys
        cautions = [] if has_chosen else [moved_places_caution(scenario)]
    if "habitat" in keys or not isinstance(source, Scenario):
        cautions += map_cautions(scenario)
    for caution in filter(None, cautions):
        log.warning("%s", caution)
    return scenario


def from_file(source: str | PathLike[str]) -> Scenario:
    path = _locate(source)
    text = decode(read_bytes(path, limits.SCENARIO_BYTES), path)
    with blaming(path):
        return from_toml(text, path.parent)


def ending_at(until: float | None, source: Source) -> Scenario:
    """The scenario, with `until` in place of its own end if that is given."""
    return load(source, {} if until is None else {"run.until": until})


def _locate(source: str | PathLike[str]) -> Path:
    path = user_path(source)
    bare_word = isinstance(source, str) and re.fullmatch(r"[\w -]{0,100}", source)
    return preset_path(str(source)) if bare_word and not path.is_file() else path


def from_toml(text: str, folder: Path | None = None) -> Scenario:
    """The path of its map counts from `folder`."""
    tables = tables_in(text)
    scenario = _with_its_first_grid(tables, folder) or validate(Scenario, tables, folder)
    _mention_new_size(tables, scenario)
    return scenario


def _with_its_first_grid(tables: dict[str, Any], folder: Path | None) -> Scenario | None:
    """Versions up to 0.2.0 resampled no map, so their areas, lines and animals count its own cells.

    What they saved has a format, the size of that grid, and no key `resample`.
    """
    habitat, world = tables.get("habitat"), tables.get("world")
    if not ("format" in tables and isinstance(habitat, dict) and isinstance(world, dict)):
        return None
    if "map" not in habitat or "resample" in map(str.lower, habitat):
        return None
    try:
        kept = validate(Scenario, tables | {"habitat": habitat | {"resample": False}}, folder)
    except InputError:  # as when its areas are meant for the resampled grid
        return None
    sides = (world.get(side, getattr(World(), side)) for side in ("height", "width"))
    if would_be_resampled(kept.habitat.held) and tuple(sides) == kept.habitat.resampling.shape:
        return kept
    return validate(Scenario, tables | {"habitat": habitat | {"map": kept.habitat.map}})


def would_be_resampled(held: MapPath | None) -> bool:
    return held is not None and Resampling.of(held.packed.shape, held.packed.place).moves_cells


def tables_in(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        if NO_BREAK_SPACE in text:  # as in text copied from a web page
            return tables_in(text.replace(NO_BREAK_SPACE, " "))
        raise InputError(_explain_syntax(text, error)) from None


def _mention_new_size(tables: dict[str, Any], scenario: Scenario) -> None:
    written, world = tables.get("world", {}), scenario.world
    sides = {"width": world.width, "height": world.height}
    if scenario.habitat.map and any(written.get(side, n) != n for side, n in sides.items()):
        log.warning(
            "The map makes the grid %s × %s, whatever [world] says. For less, set habitat.coarsen.",
            *sides.values(),
        )


def _explain_syntax(text: str, error: Exception) -> str:
    found = re.search(r"(.*) \(at line (\d+)", str(error))
    if not found:
        return "not valid TOML. Look for an unclosed quote or bracket near the end."
    number = int(found[2])
    line = text.split("\n")[number - 1].strip()[:80]
    return f"line {number}, `{line}`: {_syntax_remedy(line, found[1])}"


def _syntax_remedy(line: str, complaint: str) -> str:
    if re.search("[“”„\u2018’]", line):
        return 'Use straight quotes (").'
    if re.search("overwrite|twice", complaint):
        return "This is given twice. Keep one."
    if name := re.match(r"\[species\.([^\]\"']+)\]$", line):
        return f'A name with spaces or accents needs quotes: [species."{name[1]}"].'
    if colour := re.match(r"\[habitat\.classes\.(#\w+)\]", line):
        return f'A colour needs quotes: [habitat.classes."{colour[1]}"].'
    if re.match(r'map\s*=\s*".*\\', line):
        return "Write a path with / in place of \\, or in single quotes."
    if decimals := re.search(r"=\s*(\.\d+)", line):
        return f"Write 0{decimals[1]}, with the 0."
    return comma_remedy(line) or f"{complaint}. Write key = value, with text in quotes."


def to_toml(scenario: Scenario, *, full: bool = False) -> str:
    """The scenario as a file. `full` spells out the keys that have their default values too."""
    import tomlkit  # most runs write nothing, so they need not wait for it

    tables = scenario.model_dump(exclude_none=True, exclude_defaults=not full)
    if scenario.habitat == Habitat():
        tables.pop("habitat", None)
    else:
        tables["habitat"] = {k: v for k, v in tables["habitat"].items() if v not in ((), {})}
    if would_be_resampled(scenario.habitat.held):  # unsaid, it would pass for an older file
        tables["habitat"] = {"resample": scenario.habitat.resample} | tables["habitat"]
    if scenario.habitat.map:  # a map changes the default
        tables["world"] = tables.get("world", {}) | {"edges": scenario.world.edges}
    # One at a time, since tomlkit's time grows with the square of a list of tables.
    plan = [{"intervention": [step]} for step in tables.pop("intervention", ())]
    rest: dict[str, Any] = {"format": FORMAT} | {k: v for k, v in tables.items() if v != ()}
    return "\n".join(map(tomlkit.dumps, [rest, *plan]))


def to_stored(scenario: Scenario) -> str:
    """As text inside another file, which holds the map too and so need not name its folder."""
    path = scenario.habitat.map or ""
    return to_toml(with_map_at(scenario, Path(path).name), full=True)


def from_stored(text: str, raster: Raster | None) -> Scenario:
    """The reverse. No other file is read, whatever the text names."""
    tables = tomllib.loads(text)
    if "map" in (habitat := tables.get("habitat", {})):
        if raster is None:
            raise InputError("habitat.map: the map is missing.")
        habitat["map"] = MapPath.of(habitat["map"], raster)
    return _with_its_first_grid(tables, None) or validate(Scenario, tables)


def with_map_at(scenario: Scenario, path: str) -> Scenario:
    """The same, naming another path for its map, if it has one."""
    if (held := scenario.habitat.held) is None:
        return scenario
    return scenario.replace(habitat=scenario.habitat.replace(map=MapPath.of(path, held.packed)))


def save_scenario(scenario: Scenario, path: Path, *, overwrite: bool = False) -> None:
    """A map that is not in the file's folder, or below it, is saved beside the file."""
    if not overwrite:
        refuse_existing(path)
    if (held := scenario.habitat.held) and not held.startswith(PRESET):
        scenario = with_map_at(scenario, _map_beside(held, path.absolute()))
    write_text(path, to_toml(scenario), overwrite=overwrite)


def _map_beside(held: MapPath, path: Path) -> str:
    """Its path from the scenario. No other file is ever replaced."""
    numbered = (f"{path.stem}-map-{n}.tif" for n in count(2))
    names = chain([f"{path.stem}-map.tif"], numbered)
    own = [Path(held)] if Path(held).is_relative_to(path.parent) else []
    for place in chain(filter(Path.is_file, own), map(path.with_name, names)):
        if not os.path.lexists(place):
            with atomic(place) as file:
                file.write(held.as_geotiff())
            break
        if held.is_in(place):
            break
    return place.relative_to(path.parent).as_posix()
