"""What a scenario's author should hear about its map, though the scenario can run."""

from collections.abc import Iterator

import numpy as np

from world.maps.resampling import Resampling
from world.scenario.classes import UNCLASSED, raster_of, values_meant
from world.scenario.landscape import landscape
from world.scenario.places import Change
from world.scenario.tables import Intervention, Tables

NOTABLE_LOSS = 0.1  # of the open land
LIKE_NO_DATA = -999


def map_cautions(scenario: Tables) -> Iterator[str]:
    habitat = scenario.habitat
    if habitat.held is None:
        return
    raster, land = raster_of(habitat), landscape(scenario).as_mapped
    true = Resampling.of(raster.values.shape, raster.place)
    if not habitat.resample and true.square != true.source:
        yield (
            "The map's cells are not square, so animals go further one way than the other. "
            "For true distances, set habitat.resample = true and check any areas and lines."
        )
    if land.loss and land.loss.share >= NOTABLE_LOSS:
        yield (
            f"Coarsening closes {land.loss.share:.0%} of the map's open land, since a block with "
            "any barrier or no-data in it is closed. To keep more, lower habitat.coarsen."
        )
    if not land.extent[UNCLASSED]:
        return
    described = [value for code in habitat.classes for value in values_meant(raster, code)]
    marker = raster.likely_no_data
    if marker is not None and not np.isclose(marker, described).any():
        yield (
            f"The map's value {marker:g} looks like no-data, and is being read as a quality. "
            f"If it is no-data, set habitat.missing = {marker!r} and check habitat.worst and best."
        )
    lowest, worst = float(raster.tally.values[0]), habitat.worst or 0
    if raster.missing.any() and lowest >= 0 and worst <= LIKE_NO_DATA:
        yield (
            f"habitat.worst is {worst:g}, far below any value on the map, so all its land "
            "is about equally good. If that is its no-data value, remove habitat.worst."
        )


def moved_places_caution(scenario: Tables) -> str | None:
    """Rows and columns that were counted in the file would mean other ground on the grid."""
    habitat, world = scenario.habitat, scenario.world
    if habitat.held is None or not habitat.resampling.moves_cells:
        return None
    plans: list[Intervention | Change] = [*scenario.intervention, *habitat.change]
    if not (scenario.refuge or any(plan.area or plan.line for plan in plans)):
        return None
    return (
        f"Areas and lines count the cells of the {world.width} × {world.height} grid, on which "
        "north is up and cells are square. The map's file has other rows or columns. If you "
        "counted those, set habitat.resample = false; if not, set it to true to hide this note."
    )
