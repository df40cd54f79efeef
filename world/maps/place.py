"""Where on the Earth a grid lies."""

import math
from dataclasses import dataclass, replace
from typing import Self

Pair = tuple[float, float]


@dataclass(frozen=True)
class Place:
    """The corner of cell (column, row) is at corner + column × across + row × down."""

    corner: Pair
    across: Pair
    down: Pair
    wkt: str = ""  # the coordinate system
    metres: Pair | None = None  # a cell's width and height on the ground, in the middle of the map

    @property
    def cell_size(self) -> Pair:
        """A cell's width and height in the map's own units."""
        return math.hypot(*self.across), math.hypot(*self.down)

    @property
    def flips(self) -> tuple[bool, bool]:
        """Whether to reverse the rows and the columns, to have north up and east on the right."""
        (ax, ay), (dx, dy) = self.across, self.down
        is_mirrored, runs_west = ax * dy - ay * dx > 0, ax < 0
        return is_mirrored != runs_west, runs_west

    def at(self, column: float, row: float) -> Pair:
        (x, y), (ax, ay), (dx, dy) = self.corner, self.across, self.down
        return x + column * ax + row * dx, y + column * ay + row * dy

    def scaled(self, wider: float, taller: float) -> Self:
        """With cells so many times as large. A negative number reverses their order."""
        (ax, ay), (dx, dy) = self.across, self.down
        metres = self.metres and (self.metres[0] * abs(wider), self.metres[1] * abs(taller))
        return replace(
            self, across=(ax * wider, ay * wider), down=(dx * taller, dy * taller), metres=metres
        )

    def north_up(self, width: int, height: int) -> Self:
        """The same ground, counted from its north-west corner."""
        rows, columns = self.flips
        moved = replace(self, corner=self.at(width if columns else 0, height if rows else 0))
        return moved.scaled(-1 if columns else 1, -1 if rows else 1)
