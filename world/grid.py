"""The land of a scenario: its edges, refuges, grass and patches."""

import math

import numpy as np
from numpy.typing import NDArray

from agents.arrays import MOST_PATCHES, Community, Land
from world.scenario import Scenario

PATCH_SIDE, MOST_PATCHES_A_SIDE = 16, math.isqrt(MOST_PATCHES)


def refuge_layer(scenario: Scenario) -> NDArray[np.uint8]:
    if not scenario.refuge:
        return np.zeros(0, np.uint8)
    refuge = np.zeros((scenario.world.height, scenario.world.width), np.uint8)
    for area in scenario.refuge:
        refuge[area.cells] = True
    return refuge.ravel()


def sow_grass(scenario: Scenario, now: float, rng: np.random.Generator) -> NDArray[np.float32]:
    """When each cell's grass is grown: half of it now, the rest within one regrowth."""
    if not any(species.grass_gain for species in scenario.species.values()):
        return np.zeros(0, np.float32)
    spread = rng.random(scenario.world.width * scenario.world.height, np.float32) * 2 - 1
    return np.float32(now) + spread * np.float32(scenario.grass.regrow_time)


def lay_land(scenario: Scenario, refuge: NDArray[np.uint8], grass: NDArray[np.float32]) -> Land:
    world = scenario.world
    cells, well_mixed = world.width * world.height, world.mixing == "global"
    sighted = not well_mixed and any(species.sight for species in scenario.species.values())
    return Land(
        width=world.width,
        height=world.height,
        wraps=world.edges == "wrap",
        well_mixed=well_mixed,
        has_tracks=sighted,
        has_refuge=bool(refuge.any()),
        open_cells=cells - int(np.count_nonzero(refuge)),
        regrow_time=scenario.grass.regrow_time,
        refuge=refuge,
        grass=grass,
        tracks=np.zeros(cells if sighted else 0, np.uint16),
    )


def divide_into_patches(scenario: Scenario, community: Community) -> None:
    """Patches matter only where animals walk and feel each other's numbers."""
    felt = community["competition"].any() or community["handling_time"].any()
    divided = felt and scenario.world.mixing == "local"
    community["column_scale"], across = _divide(scenario.world.width, divided)
    community["row_scale"], down = _divide(scenario.world.height, divided)
    community["patch_columns"] = len(across)
    community["patches"] = patches = len(across) * len(down)
    community["patch_share"][:patches] = np.outer(down, across).ravel()


def _divide(side: int, divided: bool) -> tuple[int, NDArray[np.float64]]:
    """The factor that `patch_of` uses along one side, and each patch's share of that side."""
    patches = min(max(round(side / PATCH_SIDE), 1), MOST_PATCHES_A_SIDE) if divided else 1
    scale = patches * 2**32 // side
    return scale, np.bincount(np.arange(side) * scale >> 32) / side
