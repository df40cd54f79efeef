"""The land of a scenario: its edges, refuges, grass and patches."""

import math
from functools import cache

import numpy as np
from numpy.typing import NDArray

from agents.arrays import HOME, MOST_PATCHES, VAST_FROM, Community, Land, Terrain
from world.scenario import Scenario
from world.scenario.landscape import Cells, landscape
from world.scenario.tables import World

PATCH_SIDE, MOST_PATCHES_A_SIDE = 16, math.isqrt(MOST_PATCHES)
FEWEST_TO_A_PATCH = 40
NO_TERRAIN = Terrain(0, 0, *(np.zeros(0, kind) for kind in ("u1", "i4", "i4", "i4", HOME)))


def sow_grass(land: Land, now: float, rng: np.random.Generator) -> NDArray[np.float32]:
    """When each cell's grass is grown: half of it now, the rest within one regrowth."""
    spread = rng.random(land.width * land.height, np.float32) * 2 - 1
    return np.float32(now) + spread * np.float32(land.regrow_time)


def bare_land(world: World) -> Land:
    return Land(
        width=world.width,
        height=world.height,
        wraps=True,
        well_mixed=False,
        has_tracks=False,
        has_refuge=False,
        has_map=False,
        is_vast=world.width * world.height >= VAST_FROM,
        open_cells=world.width * world.height,
        regrow_time=0.0,
        refuge=np.zeros(0, np.uint8),
        grass=np.zeros(0, np.float32),
        tracks=np.zeros(0, np.uint16),
        terrain=NO_TERRAIN,
    )


def copied(land: Land, grass: NDArray[np.float32]) -> Land:
    """With this grass. Layers that rules never write to are shared."""
    terrain = land.terrain
    if land.has_map:
        terrain = terrain._replace(homes=terrain.homes.copy(), kills=terrain.kills.copy())
    return land._replace(grass=grass, tracks=land.tracks.copy(), terrain=terrain)


def with_rules(land: Land, world: World, regrow_time: float, sighted: bool) -> Land:
    """`sighted` is whether any species steers by what it sees."""
    has_tracks = sighted and world.mixing == "local"
    return land._replace(
        wraps=world.edges == "wrap",
        well_mixed=world.mixing == "global",
        has_tracks=has_tracks,
        regrow_time=regrow_time,
        tracks=np.zeros(land.width * land.height * has_tracks, np.uint16),
    )


def with_refuges(land: Land, scenario: Scenario, layer: NDArray[np.uint8]) -> Land:
    """A change to the map leaves each meeting as deadly as it was."""
    open_cells = land.width * land.height - int(np.count_nonzero(layer))
    if scenario.habitat.is_set:
        ground = landscape(scenario)
        sheltered = np.count_nonzero(layer[ground.habitable.ravel()]) if len(layer) else 0
        exposed = 1 - sheltered / max(ground.habitable_cells, 1)
        open_cells = math.ceil(ground.as_mapped.habitable_cells * exposed - 1e-6)
    return land._replace(refuge=layer, has_refuge=bool(layer.any()), open_cells=open_cells)


def fenced(land: Land, scenario: Scenario, cells: Cells, refuge: bool | Cells = True) -> Land:
    """With the cells made refuges, or opened up again."""
    layer = np.where(cells, refuge, np.resize(land.refuge, cells.shape))
    return with_refuges(land, scenario, layer.astype(np.uint8).ravel())


def divide_into_patches(world: World, community: Community, local_density_matters: bool) -> None:
    """Patches matter only where animals walk and feel the numbers near them."""
    divided = local_density_matters and world.mixing == "local"
    community["column_scale"], across = _divide(world.width, divided)
    community["row_scale"], down = _divide(world.height, divided)
    community["patch_columns"] = len(across)
    community["patches"] = patches = len(across) * len(down)
    community["patch_share"][:patches] = np.outer(down, across).ravel()


@cache
def patch_lengths(side: int) -> tuple[int, ...]:
    """Along one side of a grid that has patches."""
    return tuple(round(share * side) for share in _divide(side, True)[1])


def _divide(side: int, divided: bool) -> tuple[int, NDArray[np.float64]]:
    """The factor that `patch_of` uses along one side, and each patch's share of that side."""
    patches = min(max(round(side / PATCH_SIDE), 1), MOST_PATCHES_A_SIDE) if divided else 1
    scale = patches * 2**32 // side
    return scale, np.bincount(np.arange(side) * scale >> 32) / side


def is_sparse(scenario: Scenario, name: str) -> bool:
    """Whether a patch holds too few of a species, at the numbers at which it gets in its own way.

    A family alone in a patch would then crowd itself, however empty the world.
    """
    species, world = scenario.species[name], scenario.world
    levels = [
        1 / k.interference for k in scenario.predation if k.predator == name and k.interference
    ]
    if species.self_crowding:
        # Numbers swing the more widely, the less births exceed deaths.
        surplus = species.birth_rate - species.death_rate
        pull = surplus**2 / species.birth_rate if surplus > 0 else species.death_rate
        levels.append(pull / species.self_crowding)
    for link in scenario.predation:
        if link.prey == name and link.shape != 1:
            handling = link.handling_time * link.attack_rate
            levels.append(handling ** (-1 / link.shape) if handling else species.initial)
    patches = len(patch_lengths(world.width)) * len(patch_lengths(world.height))
    return world.scale * min(levels, default=math.inf) < FEWEST_TO_A_PATCH * patches
