"""`habitat`: what a map holds, and a table that describes it to a scenario."""

import json
import os
import tomllib
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import tomlkit

from basics.errors import InputError, blaming
from basics.files import user_path
from preywatch.commands.checks import check_count
from preywatch.commands.habitat import wording
from preywatch.output.results import Result, plain, to_csv
from world.maps.files import ADDRESS, MapPath, is_map
from world.maps.raster import Raster
from world.scenario import Scenario
from world.scenario.classes import (
    NO_DATA,
    UNCLASSED,
    LandClass,
    classified,
    heading,
    quality_range,
    raster_of,
    share,
    values_meant,
)
from world.scenario.coarsening import regions_cut
from world.scenario.guesses import guessed
from world.scenario.habitat import check_grid
from world.scenario.landscape import Landscape, landscape
from world.scenario.places import Habitat
from world.scenario.settings import changed
from world.scenario.validation import validate
from world.storage.scenario_file import from_file, preset_names, to_toml
from world.storage.sniffing import is_scenario

FILES = TABLE, FIGURE, TOML = "classes.csv", "habitat.png", "habitat.toml"
MOST_COARSENING = 100_000


@dataclass(frozen=True, eq=False)
class HabitatMap(Result):
    """A map as it was read. `values` is [row, column] with north up; `missing` marks no-data."""

    path: str
    _raster: Raster = field(repr=False)
    _habitat: Habitat = field(repr=False)  # a scenario's, or our guess at one
    _land: Landscape = field(repr=False)
    _table: str | None = field(default=None, repr=False)  # a scenario's own
    scenario: None = field(default=None, repr=False)

    @property
    def values(self) -> Any:
        return self._north_up(self._raster.values)

    @property
    def missing(self) -> Any:
        return self._north_up(self._raster.missing)

    def _north_up(self, layer: Any) -> Any:
        rows, columns = self._habitat.resampling.flips
        return layer[:: -1 if rows else 1, :: -1 if columns else 1]

    @cached_property
    def _kinds(self) -> dict[Any, LandClass]:
        """By the map's value. A continuous map has none."""
        if self._land.as_mapped.grade is not None:
            return {}
        kinds = self._land.kinds[UNCLASSED + 1 :]
        return {value: kind for kind in kinds for value in values_meant(self._raster, kind.code)}

    @property
    def classes(self) -> list[dict[str, Any]]:
        """Each with its `code`, `cells`, `share` of those with data, and `name` if it has one."""
        raster, (values, cells) = self._raster, self._raster.tally
        found = []
        for value, count in zip(values, cells, strict=True) if self._kinds else ():
            kind = self._kinds.get(value, self._land.kinds[NO_DATA])
            found.append(
                {
                    "code": raster.code(value),
                    "cells": int(count),
                    "share": float(count / cells.sum()),
                    "name": None if kind.name == kind.code else kind.name,
                    "barrier": kind.barrier,
                    "colour": raster.colour(value),
                }
            )
        return found

    @property
    def table(self) -> str:
        """TOML to paste into a scenario."""
        if self._table is not None:
            return self._table
        guess = self._habitat
        lines = ["[habitat]", f"map = {_quoted(self.path.replace(os.sep, '/'))}"]
        if guess.resampling.moves_cells:
            lines.append("resample = true  # north up, with square cells")
        if guess.coarsen > 1:
            lines.append(f"coarsen = {guess.coarsen}")
        if guess.missing is not None:
            lines.append(f"missing = {wording.number(guess.missing)}  # stands for no data")
        if not guess.classes:
            worst, best = quality_range(guess, raster_of(guess).tally.values)
            lines.append(f"worst = {worst:.7g}  # has quality 0")
            lines.append(f"best = {best:.7g}  # has quality 1")
        for found in self.classes:
            if kind := guess.classes.get(found["code"]):
                lines += ["", f"{heading(found['code'])}  # {share(found['share'])}"]
                lines.append(f"name = {_quoted(kind.name or 'class ' + found['code'])}")
                lines.append("barrier = true" if kind.barrier else f"quality = {kind.quality}")
        return "\n".join(lines) + "\n"

    @cached_property
    def _lost(self) -> dict[str, Any] | None:
        """By coarsening."""
        land, habitat = self._land.as_mapped, self._habitat
        if land.loss is None:
            return None
        cells, _ = classified(habitat, raster_of(habitat))
        open_on_map = Landscape(land.kinds, cells).passable
        return land.loss._asdict() | {
            "share": land.loss.share,
            "regions_cut": regions_cut(open_on_map, land.passable, habitat.resampling),
        }

    def summary(self) -> dict[str, Any]:
        raster, (values, cells) = self._raster, self._raster.tally
        (height, width), place = raster.values.shape, raster.place
        if place and self._habitat.resample:
            place = place.north_up(width, height)
        metres = place.metres if place and place.metres else (None, None)
        notes = (
            *wording.on_the_file(raster),
            *wording.on_the_grid(self._habitat, self._land),
            *wording.on_coarsening(self._lost, is_guess=self._table is None),
        )
        return plain(
            {
                "map": self.path,
                "width": width,
                "height": height,
                "grid": self._land.cells.shape[::-1],
                "kind": "classes" if self._kinds else "continuous",
                "cell_size": place and place.cell_size[0],
                "cell_metres": metres[0],
                "cell_height_metres": metres[1],
                "grid_cell_metres": self._land.metres,
                "corner": place and place.corner,
                "cells_with_data": cells.sum(),
                "no_data_cells": raster.missing.sum(),
                "lowest": values[0],
                "highest": values[-1],
                "classes": self.classes,
                "lost": self._lost,
                "notes": notes,
                "table": self.table,
            }
        )

    def _files(self) -> dict[str, bytes]:
        from preywatch.output import maps, style

        land, headings = self._land, ("code", "name", "cells", "share")
        shape = min(max(len(land.cells) / land.cells.shape[1], 0.2), 1.2)
        figure = style.new_figure(Path(self.path).name, size=(9, 8 * shape + 1.8))
        axes = maps.draw_land(figure, 1, 1, 1, land=land)
        axes.set_xlabel("x (cells)")
        axes.set_ylabel("y (cells)")
        maps.draw_scale(axes, land)
        maps.draw_legend(figure, land)
        rows = ([found[name] for name in headings] for found in self.classes)
        table = {TABLE: to_csv(headings, rows)} if self.classes else {}
        return table | {FIGURE: style.to_png(figure), TOML: self.table.encode()}


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def habitat(
    map: str | os.PathLike[str], *, coarsen: int | None = None, missing: float | None = None
) -> HabitatMap:
    """Read a GeoTIFF, an ESRI ASCII grid or a PNG, or see a scenario's map as it will be run.

    Unset, `coarsen` is the least that fits. `missing` is a value that stands for no data.
    """
    if coarsen is not None:
        check_count("coarsen", coarsen, MOST_COARSENING)
    missing = validate(Habitat, {"missing": missing}).missing
    path = os.fspath(map)
    if _is_scenario(path):
        return _of_a_scenario(path, {"habitat.coarsen": coarsen, "habitat.missing": missing})
    held = MapPath.read(path, Path(), coarsen)
    guess = guessed(MapPath.of(path, held.packed), missing=missing)
    guess = guess.replace(coarsen=int(coarsen or guess.coarsen))
    with blaming(path):
        check_grid(guess)
    try:
        scenario = validate(Scenario, {"species": {"any animal": {}}, "habitat": guess})
    except InputError:
        remedy = "Check its values, or coarsen it less" if guess.coarsen > 1 else "Check its values"
        raise InputError(f"{path}: no cell would be of any use to an animal. {remedy}.") from None
    raster = held.raster if missing is None else raster_of(guess)
    return HabitatMap(path, raster, guess, landscape(scenario))


def _is_scenario(path: str) -> bool:
    if ADDRESS.match(path) or is_map(file := user_path(path)):
        return False
    return is_scenario(file) or (path.lower() in preset_names() and not file.exists())


def _of_a_scenario(path: str, keys: dict[str, Any]) -> HabitatMap:
    scenario = from_file(path)
    if scenario.habitat.map is None:
        raise InputError(f"{path}: has no map. Give a map's own file, or set habitat.map.")
    # Only the land is shown, and plans might not fit a coarser grid.
    scenario = scenario.replace(intervention=(), refuge=(), uncertain=())
    scenario = changed(scenario, {key: value for key, value in keys.items() if value is not None})
    own = scenario.habitat
    table = tomlkit.dumps({"habitat": tomllib.loads(to_toml(scenario))["habitat"]})
    return HabitatMap(path, raster_of(own), own, landscape(scenario), table)
