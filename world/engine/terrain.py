"""A landscape as the rules need it: the ways out of each cell, and the zones.

A region is all the land that can be reached on foot. A zone is the cells of one region, in one
patch, that are alike in quality. Zone 0 is the barriers, and the last one lists the border.
"""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from agents.arrays import CROWDED, HOME, SATED, Community, Land
from agents.movement import WAYS
from world.scenario import Scenario
from world.scenario.classes import NO_DATA
from world.scenario.landscape import Landscape, landscape

BANDS = 12  # of a continuous quality; they are narrower where it is low

Layer = NDArray[Any]


class Zoning(NamedTuple):
    zone: Layer  # this and the next are as in `Terrain`
    cells: Layer
    homes: Layer  # as [species, zone], all but what the scenario's rates decide
    pools: Layer  # as [effect, sparse, zone]


def with_terrain(land: Land, scenario: Scenario, community: Community) -> Land:
    """Zones are cut by the patches that `community` has."""
    ground = landscape(scenario)
    zoning = _zoning(ground, int(community["column_scale"]), int(community["row_scale"]))
    homes = zoning.homes.copy()
    for number, species in enumerate(scenario.species.values()):
        homes["appeal"][number] = homes["quality"][number].astype(float) ** species.preference
        homes["pool"][number] = zoning.pools[:, community["sparse"][number]].T
    terrain = land.terrain._replace(
        zones=homes.shape[1],
        exits=_exits(ground, land.wraps),
        zone=zoning.zone,
        cells=zoning.cells,
        homes=homes.ravel(),
    )
    return land._replace(has_map=True, terrain=terrain)


@lru_cache(maxsize=4)
def regions(ground: Landscape) -> Layer:
    """Numbered from 1. Cells that touch only at a corner are not joined."""
    return np.asarray(ndimage.label(ground.passable)[0])


@lru_cache(maxsize=4)
def _exits(ground: Landscape, wraps: bool) -> Layer:
    """No move leaves its region, slips between two barriers' corners, or passes a wall."""
    (height, width), around = (
        ground.cells.shape,
        np.pad(regions(ground), 1, "wrap" if wraps else "constant"),
    )

    def joined(east: int, south: int) -> Layer:
        beyond = around[1 + south : 1 + south + height, 1 + east : 1 + east + width]
        return np.asarray(beyond == regions(ground))

    exits = np.zeros((height, width), np.uint8)
    for bit, (east, south) in enumerate(WAYS):
        is_open = joined(east, south) & (joined(east, 0) | joined(0, south)) & ground.passable
        exits |= is_open.astype(np.uint8) << bit
    return exits.ravel()


def _border(ground: Landscape) -> Layer:
    """The open cells on the grid's edge or by the no-data around it, or else an island's coast."""
    for outside in (ground.cells == NO_DATA, ~ground.passable):
        parts = ndimage.label(np.pad(outside, 1, constant_values=True))[0]
        beside = ndimage.binary_dilation(parts == parts[0, 0])[1:-1, 1:-1] & ground.passable
        if beside.any():
            break
    return np.flatnonzero(beside)


@lru_cache(maxsize=4)
def _zoning(ground: Landscape, column_scale: int, row_scale: int) -> Zoning:
    height, width = ground.cells.shape
    columns, rows = np.arange(width) * column_scale >> 32, np.arange(height) * row_scale >> 32
    patch = (rows[:, None] * (columns[-1] + 1) + columns).ravel()
    band, region = _bands(ground).ravel(), regions(ground).ravel().astype(np.int64)
    keys = ((region * (patch[-1] + 1) + patch) * (int(band.max()) + 1) + band) * (region > 0)
    inside = np.flatnonzero(region)
    inside = inside[np.argsort(keys[inside], kind="stable")]
    begins = np.diff(keys[inside], prepend=0) > 0
    zone, first, edge = np.zeros(len(keys), np.int32), np.flatnonzero(begins), _border(ground)
    zone[inside] = np.cumsum(begins)
    # The barriers and the border each stand alone, as a region of their own.
    region, patch, band = (np.r_[0, of[inside[first]], -1] for of in (region, patch, band))
    pools = np.array([[_first_alike(region, patch, band), _first_alike(region, band)],
                      [_first_alike(region, patch), _first_alike(region)]])  # fmt: skip

    homes = np.zeros((len(ground.room), len(region)), HOME)
    homes["first_cell"] = np.r_[0, first, len(inside)]
    homes["cells"] = np.r_[0, np.diff(first, append=len(inside)), len(edge)]
    homes["region"] = pools[SATED, 1]
    homes["region_end"] = pools[SATED, 1] + np.bincount(pools[SATED, 1])[pools[SATED, 1]] - 1
    homes["opens_patch"] = pools[SATED, 0] == np.arange(len(region))
    _weigh(homes, ground, zone, pools)
    y, x = np.divmod(np.r_[inside, edge].astype(np.int32), width)
    return Zoning(zone, y << 16 | x, homes, pools)


def _bands(ground: Landscape) -> Layer:
    """A number that cells share if they are alike for every species."""
    alike = np.unique([kind.quality for kind in ground.kinds], axis=0, return_inverse=True)[1]
    band = ground.layer(alike.ravel())
    if ground.grade is None:
        return band
    return band * (BANDS + 1) + np.ceil(np.sqrt(ground.grade) * BANDS).astype(np.int64)


def _first_alike(*traits: Layer) -> Layer:
    """For each zone, the first that has the same traits."""
    keys = np.ravel_multi_index([trait + 1 for trait in traits], [t.max() + 2 for t in traits])
    _, first, kind = np.unique(keys, return_index=True, return_inverse=True)
    return np.asarray(first[kind])


def _weigh(homes: Layer, ground: Landscape, zone: Layer, pools: Layer) -> None:
    """Fill in the qualities, and the weights that turn a pool's animals into a whole map's."""
    zones, mapped = homes.shape[1], ground.as_mapped
    cells, habitable = homes["cells"][0], np.bincount(zone, ground.habitable.ravel(), zones)
    for species, of_species in enumerate(homes):
        room = np.bincount(zone, ground.quality(species).ravel(), zones)
        of_species["quality"], of_species["room_so_far"] = room / cells.clip(1), np.cumsum(room)
        for sparse in (0, 1):
            pool = pools[CROWDED, sparse]
            share = np.bincount(pool, room)[pool] / mapped.room[species]
            of_species["weight"][:, CROWDED, sparse] = 1 / np.where(share > 0, share, np.inf)
            pool = pools[SATED, sparse]
            useful, all_of_it = np.bincount(pool, habitable)[pool], np.bincount(pool, cells)[pool]
            area = np.where(useful > 0, useful, all_of_it).clip(1)
            of_species["weight"][:, SATED, sparse] = mapped.habitable_cells / area
