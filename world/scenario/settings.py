"""Changing a scenario's keys, with values as people type them."""

import re
import tomllib
from collections.abc import Mapping
from contextlib import suppress
from os import PathLike, fspath
from typing import Any

from basics.errors import InputError
from world.maps.files import MapPath
from world.scenario import Scenario
from world.scenario.lookup import Setting, find_setting
from world.scenario.validation import validate


def changed(scenario: Scenario, changes: Mapping[str, Any]) -> Scenario:
    """A copy with some keys changed. Values may be text, as typed; None restores the default."""
    if not changes:
        return scenario
    tables, keys = scenario.model_dump(), set()
    for key, value in changes.items():
        setting = find_setting(scenario, key)
        keys.add(setting.key)
        table: Any = tables
        for part in setting.path[:-1]:
            table = table[part]
        if isinstance(value, PathLike):
            value = fspath(value)
        if isinstance(value, str) and not isinstance(value, MapPath):
            value = _as_typed(value, setting)
        if value is None:
            table.pop(setting.name, None)
        else:
            table[setting.name] = value
    if tables["habitat"].get("map") and not (scenario.habitat.map or "world.edges" in keys):
        del tables["world"]["edges"]  # a map has a default of its own
    after = validate(Scenario, tables)
    for side in ("width", "height") if after.habitat.map else ():
        asked = tables["world"].get(side)
        if f"world.{side}" in keys and asked and float(asked) != getattr(after.world, side):
            raise InputError(f"world.{side}: the map sets this. For less, set habitat.coarsen.")
    return after


def _as_typed(text: str, setting: Setting) -> Any:
    text = _unquoted(text)
    if setting.annotation is not str and text.lower() in ("", "none"):
        return None
    if setting.key == "monitor.protect":
        return [_unquoted(name) for name in text.strip("[]").split(",") if name.strip()]
    if setting.name in ("quality", "line") and text[:1] in "{[":
        with suppress(ValueError):
            return tomllib.loads(f"value = {text}")["value"]
    if setting.annotation in (int, int | None) and re.fullmatch(r"[\d.]+e\+?\d\d?", text):
        return float(text) if text.count(".") < 2 else text  # Pydantic takes 1e6, but not "1e6"
    return text


def _unquoted(text: str) -> str:
    text = text.strip()
    return text[1:-1] if len(text) > 1 and text[0] == text[-1] and text[0] in "'\"" else text


def parse_assignments(assignments: list[str]) -> dict[str, str]:
    """Split each KEY=VALUE of the command line."""
    for assignment in assignments:
        if "=" not in assignment:
            raise InputError(f"'{assignment}' has no value. Write KEY=VALUE, as in run.until=50.")
    return dict(assignment.split("=", 1) for assignment in assignments)
