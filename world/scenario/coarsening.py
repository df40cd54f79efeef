"""Joining a map's cells into blocks, and what is lost by it."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from world.maps.resampling import Resampling
from world.scenario.classes import UNCLASSED, LandClass


class CoarseningLoss(NamedTuple):
    open_cells: int  # of the map
    closed_cells: int  # those of them that share a block with a barrier or no-data
    classes: tuple[str, ...]  # on the map, and not on the grid

    @property
    def share(self) -> float:
        return self.closed_cells / max(self.open_cells, 1)


def coarsened(
    cells: NDArray[np.uint16],
    grade: NDArray[Any] | None,
    kinds: Sequence[LandClass],
    resampling: Resampling,
) -> tuple[NDArray[np.uint16], NDArray[Any] | None, CoarseningLoss]:
    """A block with any barrier or no-data is closed. Any other takes its commonest class."""
    most, open_within = np.zeros(resampling.shape, np.int64), np.zeros(resampling.shape, np.int64)
    blocks, grades = np.zeros(most.shape, np.uint16), np.ones(most.shape, np.float32)
    square_cells, present = math.prod(resampling.square), []
    veto = np.int64(square_cells)  # more votes than any block has
    for number, kind in enumerate(kinds):
        if not (here := cells == number).any():
            continue
        present.append(kind.name)
        votes = count = resampling.sums(here)
        if kind.barrier:
            votes = np.where(count > 0, count + veto, 0)
        else:
            open_within += count
        blocks[votes > most] = number
        np.maximum(most, votes, out=most)
        if number == UNCLASSED and grade is not None:
            grades[:] = resampling.sums(grade * here) / np.maximum(count, 1)
    kept = {kinds[number].name for number in np.flatnonzero(np.bincount(blocks.ravel())).tolist()}
    to_map_cells = cells.size / square_cells
    loss = CoarseningLoss(
        round(int(open_within.sum()) * to_map_cells),
        round(int(open_within[most > veto].sum()) * to_map_cells),
        tuple(name for name in dict.fromkeys(present) if name and name not in {*kept, "no data"}),
    )
    if grade is None:
        return blocks, None, loss
    return blocks, np.where(blocks == UNCLASSED, grades, np.float32(1)), loss


def regions_cut(
    open_on_map: NDArray[np.bool_], open_on_grid: NDArray[np.bool_], resampling: Resampling
) -> int:
    """How many of the map's regions are in several pieces on the grid, as a gap has closed."""
    from scipy import ndimage

    before = resampling.first_cells(ndimage.label(open_on_map)[0])
    after, pieces = ndimage.label(open_on_grid)
    region_of_piece = np.zeros(pieces + 1, np.intp)
    region_of_piece[after] = before  # an open block lies wholly in one region
    return int((np.bincount(region_of_piece[1:]) > 1).sum())
