"""`habitat`: what a map holds, and a table that describes it to a scenario."""

import json
import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from basics.errors import InputError
from preywatch.commands.checks import check_count
from preywatch.output.results import Result, plain, to_csv
from world.maps.files import MapPath
from world.maps.raster import Raster, check_size
from world.scenario import Scenario
from world.scenario.classes import heading, quality_range, share
from world.scenario.guesses import guessed
from world.scenario.landscape import Landscape, landscape
from world.scenario.places import Habitat
from world.scenario.validation import validate

FILES = TABLE, FIGURE, TOML = "classes.csv", "habitat.png", "habitat.toml"
MOST_COARSENING = 100_000


@dataclass(frozen=True, eq=False)
class HabitatMap(Result):
    """A map as it was read. `values` is [row, column], and `missing` marks its no-data."""

    path: str
    _raster: Raster = field(repr=False)
    _guess: Habitat = field(repr=False)
    _land: Landscape = field(repr=False)
    scenario: None = field(default=None, repr=False)

    @property
    def values(self) -> Any:
        return self._raster.values

    @property
    def missing(self) -> Any:
        return self._raster.missing

    @property
    def classes(self) -> list[dict[str, Any]]:
        """Each with its `code`, `cells`, `share` of those with data, and guessed `name`."""
        raster, (values, cells) = self._raster, self._raster.tally
        return [
            {"code": code, "cells": int(count), "share": float(count / cells.sum())}
            | {"name": kind.name, "barrier": kind.barrier, "colour": raster.colour(value)}
            for value, count in (zip(values, cells, strict=True) if self._guess.classes else ())
            for code in [raster.code(value)]
            for kind in [self._guess.classes[code]]
        ]

    @property
    def table(self) -> str:
        """TOML to paste into a scenario."""
        guess, path = self._guess, self.path.replace(os.sep, "/")
        lines = ["[habitat]", f"map = {json.dumps(path, ensure_ascii=False)}"]
        if guess.coarsen > 1:
            lines.append(f"coarsen = {guess.coarsen}")
        if not guess.classes:
            worst, best = quality_range(guess, self._raster.tally.values)
            lines += [
                f"worst = {worst:.7g}  # has quality 0",
                f"best = {best:.7g}  # has quality 1",
            ]
        for found in self.classes:
            kind = guess.classes[found["code"]]
            lines += ["", f"{heading(found['code'])}  # {share(found['share'])}"]
            lines.append(f'name = "{kind.name or "class " + found["code"]}"')
            lines.append("barrier = true" if kind.barrier else f"quality = {kind.quality}")
        return "\n".join(lines) + "\n"

    def summary(self) -> dict[str, Any]:
        raster, (values, cells) = self._raster, self._raster.tally
        (height, width), place = raster.values.shape, raster.place
        return plain(
            {
                "map": self.path,
                "width": width,
                "height": height,
                "grid": self._land.cells.shape[::-1],
                "kind": "classes" if self._guess.classes else "continuous",
                "cell_size": place and abs(complex(*place.across)),
                "cell_metres": place and place.metres_across(height),
                "corner": place and place.corner,
                "cells_with_data": cells.sum(),
                "no_data_cells": raster.missing.sum(),
                "lowest": values[0],
                "highest": values[-1],
                "classes": self.classes,
                "notes": raster.notes,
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


def habitat(map: str | os.PathLike[str], *, coarsen: int | None = None) -> HabitatMap:
    """Read a GeoTIFF, an ESRI ASCII grid or a PNG. Unset, `coarsen` is the least that fits."""
    if coarsen is not None:
        check_count("coarsen", coarsen, MOST_COARSENING)
    path = os.fspath(map)
    raster = MapPath.read(path, Path(), coarsen).raster
    guess = guessed(raster, path)
    guess = guess.replace(coarsen=int(coarsen or guess.coarsen))
    check_size(raster.values.shape[1], len(raster.values), guess.coarsen)
    try:
        scenario = validate(Scenario, {"species": {"any animal": {}}, "habitat": guess})
    except InputError:
        raise InputError(
            f"{path}: no cell would be of any use to an animal. Check its values"
            + ", or coarsen it less." * (guess.coarsen > 1)
            + "." * (guess.coarsen == 1)
        ) from None
    return HabitatMap(path, raster, guess, landscape(scenario))
