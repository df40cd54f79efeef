"""Laying a map's cells on the grid: north up, square on the ground, and joined into blocks."""

import math
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from basics import limits
from world.maps.place import Place

NEARLY_SQUARE = 1.03  # the longer side of a cell over the shorter
LONGEST_CELL = 50  # likewise; a longer one is more likely a fault in the coordinates


@dataclass(frozen=True)
class Resampling:
    """Long cells are made square by repeating rows or columns, and never by dropping any.

    So every barrier stays closed and every gap stays open. Only coarsening loses anything.
    """

    source: tuple[int, int]  # the map's rows and columns
    square: tuple[int, int]  # the same, once its cells are square
    flips: tuple[bool, bool] = (False, False)
    coarsen: int = 1

    @classmethod
    def of(cls, shape: tuple[int, ...], place: Place | None, coarsen: int = 1) -> Self:
        """With no place, the rows and columns stay as they are."""
        rows, columns = shape
        if place is None:
            return cls((rows, columns), (rows, columns), coarsen=coarsen)
        width, height = place.metres or place.cell_size
        square = rows, columns
        if NEARLY_SQUARE < elongation(place) <= LONGEST_CELL:
            side = min(width, height)
            square = round(rows * height / side), round(columns * width / side)
        return cls((rows, columns), square, place.flips, coarsen)

    @property
    def shape(self) -> tuple[int, int]:
        """The grid's rows and columns."""
        return math.ceil(self.square[0] / self.coarsen), math.ceil(self.square[1] / self.coarsen)

    @property
    def moves_cells(self) -> bool:
        """Whether a row or column has another number than in the file, even with no coarsening."""
        return any(self.flips) or self.square != self.source

    @property
    def growth(self) -> tuple[float, float]:
        """The width and height of a cell of the grid, in cells of the map."""
        taller, wider = (
            self.coarsen * n / m for n, m in zip(self.source, self.square, strict=True)
        )
        return wider, taller

    def least_coarsening(self, side: int = limits.GRID_SIDE) -> int:
        return math.ceil(max(self.square) / side)

    def placed(self, place: Place) -> Place:
        """Where the grid lies, given where the map does."""
        if any(self.flips):
            place = place.north_up(self.source[1], self.source[0])
        return place.scaled(*self.growth)

    def first_cells(self, layer: NDArray[Any]) -> NDArray[Any]:
        """A layer of the map, at the top left of each cell of the grid."""
        if self.coarsen == 1 and not self.moves_cells:
            return layer
        return layer[np.ix_(*(self._sources(axis)[:: self.coarsen] for axis in (0, 1)))]

    def sums(self, layer: NDArray[Any]) -> NDArray[Any]:
        """A layer of the map, added up over the square cells in each cell of the grid."""
        for axis in (0, 1):
            sources, side = self._sources(axis), self.coarsen
            sums = layer.take(sources[::side], axis).astype(np.result_type(layer, np.int32))
            for first in range(1, min(side, len(sources))):
                part = layer.take(sources[first::side], axis)
                sums[: part.shape[0], : part.shape[1]] += part
            layer = sums
        return layer

    def _sources(self, axis: int) -> NDArray[np.intp]:
        """The map's row or column under the middle of each square one."""
        before, after = self.source[axis], self.square[axis]
        sources = (2 * np.arange(after) + 1) * before // (2 * after)
        return before - 1 - sources if self.flips[axis] else sources


def elongation(place: Place) -> float:
    """The longer side of a cell over the shorter, on the ground if that is known."""
    sides = place.metres or place.cell_size
    return max(sides) / min(sides)


def block_sums(layer: NDArray[Any], side: int) -> NDArray[Any]:
    """Over blocks of so many cells each way, from the top left. The last ones may be smaller."""
    return Resampling.of(layer.shape, None, side).sums(layer)
