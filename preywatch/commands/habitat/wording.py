"""What `habitat` says of a map."""

import math
from collections.abc import Iterator
from typing import Any

from basics.wording import listed, so_many
from world.maps.place import Place
from world.maps.raster import HUGE, Raster
from world.maps.resampling import LONGEST_CELL, NEARLY_SQUARE, elongation
from world.scenario import scenery
from world.scenario.classes import share
from world.scenario.landscape import Landscape
from world.scenario.places import Habitat

MOST_NAMED = 6


def number(value: float) -> str:
    """With every digit, as TOML takes it."""
    return str(int(value)) if value % 1 == 0 and abs(value) < HUGE else repr(value)


def cell(place: Place | None) -> str:
    """Such as ' of 30 × 90 m'."""
    if place is None:
        return ""
    unit, digits = ("m", 4) if place.metres else ("map units", 6)
    wide, high = (f"{float(f'{side:.{digits}g}'):,g}" for side in place.metres or place.cell_size)
    is_square = elongation(place) <= NEARLY_SQUARE
    return f" of {wide} {unit}" if is_square else f" of {wide} × {high} {unit}"


def on_the_file(raster: Raster) -> Iterator[str]:
    yield from raster.notes
    if (marker := raster.likely_no_data) is not None:
        cells = so_many(int(raster.cells_at(marker).sum()), "cell")
        yield (
            f"The value {marker:g}, in {cells}, looks like no-data, though the file does not say "
            f"so. A scenario says so with missing = {number(marker)}, under [habitat]."
        )
    if (place := raster.place) is None:
        return
    if not place.wkt and _looks_like_degrees(place):
        yield (
            "Its coordinates look like degrees, though the file does not say so. If they are, its "
            "cells are not square: assign its coordinate system in a GIS, for true distances."
        )
    if elongation(place) > LONGEST_CELL:
        yield "Its cells are too long and thin to be made square. Check its coordinates."
    if (turn := abs(math.degrees(math.atan2(place.across[1], abs(place.across[0]))))) >= 1:
        yield f"Its grid is turned {turn:.0f}° from north, and is shown as it lies."


def _looks_like_degrees(place: Place) -> bool:
    """Near the equator it would make no difference."""
    x, y = place.corner
    return abs(x) <= 360 and 15 < abs(y) <= 90 and max(place.cell_size) < 1


def on_the_grid(habitat: Habitat, land: Landscape) -> Iterator[str]:
    resampling, (height, width) = habitat.resampling, land.cells.shape
    if any(resampling.flips):
        yield "It is flipped, so that north is up and east is on the right."
    done = ["resampled to square cells"] if resampling.square != resampling.source else []
    if habitat.coarsen > 1:
        done.append("coarsened")
    if done:
        size = f" of {scenery.distance(land, 1)}" if land.metres or land.place else ""
        yield f"{listed(done).capitalize()}, it makes a grid of {width:,} × {height:,} cells{size}."


def on_coarsening(lost: dict[str, Any] | None, is_guess: bool) -> Iterator[str]:
    if lost is None:
        return
    if closed := lost["closed_cells"]:
        yield (
            f"Coarsening closes {closed:,} of its {lost['open_cells']:,} open cells "
            f"({share(lost['share'])}), which share a block with a barrier or no-data."
        )
    if cut := lost["regions_cut"]:
        yield f"That shuts gaps which animals could pass, and cuts {so_many(cut, 'region')} apart."
    if names := [name if name[0].isalpha() else f"class {name}" for name in lost["classes"]]:
        if len(names) > MOST_NAMED:
            names[MOST_NAMED - 1 :] = [f"{len(names) - MOST_NAMED + 1:,} others"]
        yield f"Coarsening leaves no cell of {listed(names)}."
    if is_guess:
        yield "Any barrier that you add closes more. To see how much, give `habitat` the scenario."
