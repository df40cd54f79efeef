"""What the picker offers. A preset that `picker.toml` does not list still gets a place."""

import tomllib
from functools import cache
from typing import NamedTuple

import assets
from ui.lessons.files import Lesson, built_in
from world.scenario import Scenario
from world.storage.scenario_file import load, preset_names, preset_path

UNLISTED = "More"


class CatalogueEntry(NamedTuple):
    name: str
    line: str
    scenario: Scenario


class Catalogue(NamedTuple):
    lessons: list[Lesson]
    groups: dict[str, list[CatalogueEntry]]


@cache
def catalogue() -> Catalogue:
    listing = tomllib.loads((assets.FOLDER / "picker.toml").read_text("utf-8"))
    presets = {name: load(preset_path(name)) for name in preset_names()}
    groups = {
        title: [
            CatalogueEntry(name, line, presets.pop(name))
            for name, line in lines.items()
            if name in presets
        ]
        for title, lines in listing.items()
    }
    groups[UNLISTED] = [
        CatalogueEntry(name, preset.description, preset) for name, preset in presets.items()
    ]
    return Catalogue(built_in(), {title: entries for title, entries in groups.items() if entries})
