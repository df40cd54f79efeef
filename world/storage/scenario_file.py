"""Scenarios on disk: presets and users' TOML files."""

import logging
import os
import re
import tomllib
from collections.abc import Mapping
from contextlib import suppress
from itertools import chain, count
from os import PathLike
from pathlib import Path
from typing import Any

import assets
from basics import limits
from basics.errors import InputError
from basics.files import atomic, read_bytes, refuse_existing, user_path, write_text
from basics.slips import suggest
from basics.text import decode
from world.maps.files import PRESET, MapPath, read_map
from world.maps.raster import Raster
from world.scenario import Scenario
from world.scenario.places import Habitat
from world.scenario.settings import changed
from world.scenario.tables import FORMAT
from world.scenario.validation import comma_remedy, validate

Source = Scenario | str | PathLike[str]  # itself, a preset's name, or a path
PRESETS = assets.FOLDER / "presets"
DEFAULT_PRESET = "surveillance"
NO_BREAK_SPACE = "\u00a0"


def preset_names() -> list[str]:
    """The presets, the default first."""
    names = (path.stem for path in PRESETS.glob("*.toml"))
    return sorted(names, key=lambda name: (name != DEFAULT_PRESET, name))


def preset_path(name: str) -> Path:
    if name.lower() not in preset_names():
        raise InputError(f"There is no preset or file '{name}'. {suggest(name, preset_names())}")
    return PRESETS / f"{name.lower()}.toml"


def load(
    source: Source = DEFAULT_PRESET,
    changes: Mapping[str, Any] | None = None,
) -> Scenario:
    """A scenario from a preset's name or a path, with `changes` such as {"run.until": 50}."""
    if not isinstance(source, Scenario):
        path = _locate(source)
        text = decode(read_bytes(path, limits.SCENARIO_BYTES), path)
        try:
            source = from_toml(text, path.parent)
        except InputError as error:
            raise InputError(f"{path}: {error}") from None
    return changed(source, changes or {})


def ending_at(until: float | None, source: Source) -> Scenario:
    """The scenario, with `until` in place of its own end if that is given."""
    return load(source, {} if until is None else {"run.until": until})


def _locate(source: str | PathLike[str]) -> Path:
    path = user_path(source)
    bare_word = isinstance(source, str) and re.fullmatch(r"[\w -]{0,100}", source)
    return preset_path(str(source)) if bare_word and not path.is_file() else path


def from_toml(text: str, folder: Path | None = None) -> Scenario:
    """The path of its map counts from `folder`."""
    scenario = validate(Scenario, tables := tables_in(text), folder)
    _mention_new_size(tables, scenario)
    return scenario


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
        logging.getLogger("preywatch").warning(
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
    if scenario.habitat.map:  # a map changes the default
        tables["world"] = tables.get("world", {}) | {"edges": scenario.world.edges}
    # One at a time, since tomlkit's time grows with the square of a list of tables.
    plan = [{"intervention": [step]} for step in tables.pop("intervention", ())]
    rest = {"format": FORMAT} | {k: v for k, v in tables.items() if v != ()}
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
    return validate(Scenario, tables)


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
    names = (f"{path.stem}-map{f'-{n}' * (n > 1)}.tif" for n in count(1))
    own = [Path(held)] * Path(held).is_relative_to(path.parent)
    for place in chain(filter(Path.is_file, own), map(path.with_name, names)):
        if not os.path.lexists(place):
            with atomic(place) as file:
                file.write(held.as_geotiff())
            break
        with suppress(InputError):
            if read_map(place).digest == held.packed.digest:
                break
    return place.relative_to(path.parent).as_posix()
