"""A grid of values, and where on the Earth it lies."""

import hashlib
import math
import re
import zlib
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from basics import limits
from basics.errors import InputError

EARTH_RADIUS = 6_378_137.0  # metres
MOST_UNNAMED_CLASSES = 64  # whole numbers of more kinds than this measure something

# GeoTIFF's keys, and those of their values that matter here.
MODEL, LINEAR_UNIT, PROJECTION = 1024, 3076, 3072
GEOGRAPHIC, WEB_MERCATOR = 2, 3857
METRES_TO_A_UNIT = {9001: 1.0, 9002: 0.3048, 9003: 1200 / 3937, 9036: 1000.0}


@dataclass(frozen=True)
class Place:
    """The corner of cell (column, row) is at corner + column × across + row × down."""

    corner: tuple[float, float]
    across: tuple[float, float]
    down: tuple[float, float]
    # The coordinate system: as a GeoTIFF's keys with their numbers and text, or as a .prj file's.
    keys: tuple[int, ...] = ()
    numbers: tuple[float, ...] = ()
    text: str = ""
    wkt: str = ""

    def coarsened(self, factor: int) -> Self:
        across, down = ((x * factor, y * factor) for x, y in (self.across, self.down))
        return replace(self, across=across, down=down)

    def key(self, number: int) -> int | None:
        entries = zip(self.keys[4::4], self.keys[7::4], strict=False)
        return next((value for key, value in entries if key == number), None)

    def metres_across(self, rows: int) -> float | None:
        """A cell's width on the ground in the middle row, if the unit is known."""
        width, middle = math.hypot(*self.across), self.corner[1] + self.down[1] * rows / 2
        if self.key(MODEL) == GEOGRAPHIC or self.wkt.upper().startswith("GEOG"):
            return math.radians(width) * EARTH_RADIUS * abs(math.cos(math.radians(middle)))
        if self.key(PROJECTION) == WEB_MERCATOR or re.search("Web.Merc|Pseudo.Merc", self.wkt):
            return width / math.cosh(min(abs(middle) / EARTH_RADIUS, 10))
        if units := re.findall(r'UNIT\["[^"]*",\s*(\d+\.?\d*)', self.wkt):
            return width * float(units[-1])
        metres = METRES_TO_A_UNIT.get(self.key(LINEAR_UNIT) or 0)
        return metres and width * metres


class Tally(NamedTuple):
    values: NDArray[Any]  # ascending, without no-data
    cells: NDArray[np.intp]


@dataclass(frozen=True, eq=False)
class Raster:
    """Values as [row, column], from the top left. NaN, like `no_data`, marks a cell with none."""

    values: NDArray[Any]
    no_data: float | None = None
    place: Place | None = None
    palette: dict[int, int] = field(default_factory=dict)  # colours as 0xRRGGBB, by value
    painted: bool = False  # its values are colours themselves
    notes: tuple[str, ...] = ()  # on how it was read

    @cached_property
    def missing(self) -> NDArray[np.bool_]:
        values = self.values
        missing = ~np.isfinite(values)
        if self.no_data is not None and values.dtype.kind == "f":
            # The header's text may have more or fewer digits than the cells, if it is a huge one.
            with np.errstate(over="ignore"):
                marker = values.dtype.type(self.no_data)
                slack = 1e-5 * abs(marker) if 1e20 < abs(marker) < math.inf else 0
                missing |= np.abs(values - marker) <= slack
        elif self.no_data is not None:
            missing |= values == self.no_data
        return missing

    @cached_property
    def tally(self) -> Tally:
        known = self.values[~self.missing]
        if known.dtype.kind == "u" and known.itemsize <= 2:  # far quicker than sorting
            parts = np.array_split(known, len(known) // 10_000_000 + 1)
            cells = np.sum([np.bincount(part, minlength=2**16) for part in parts], axis=0)
            return Tally(np.flatnonzero(cells).astype(known.dtype), cells[cells > 0])
        return Tally(*np.unique(known, return_counts=True))

    @cached_property
    def is_continuous(self) -> bool:
        """Whether, by themselves, its values look like a measure and not like classes."""
        values = self.tally.values
        if self.palette or self.painted:
            return False
        if values.dtype.kind == "f" and ((values % 1).any() or 0 <= values[0] <= values[-1] <= 1):
            return True
        return len(values) > MOST_UNNAMED_CLASSES

    def code(self, value: Any) -> str:
        """A value as a scenario names it."""
        if self.painted:
            return f"#{int(value):06x}"
        return str(int(value)) if value % 1 == 0 else str(self.values.dtype.type(value))

    def colour(self, value: Any) -> str | None:
        colour = int(value) if self.painted else self.palette.get(value)
        return None if colour is None else f"#{colour:06x}"

    @cached_property
    def digest(self) -> str:
        """The same for the same map, whichever file it came from."""
        digest = hashlib.sha256(f"{self.values.shape}{self.painted}".encode())
        digest.update(np.where(self.missing, 0, self.values).ravel().data)
        digest.update(np.packbits(self.missing).data)
        return digest.hexdigest()[:16]


class Packed:
    """A raster that is small to send to another process, which unpacks it only on first use."""

    def __init__(self, raster: Raster) -> None:
        values = raster.values
        self.digest, self.shape, self._type = raster.digest, values.shape, values.dtype.str
        self._cells = zlib.compress(values.tobytes(), 1)
        self._empty = replace(raster, values=values[:0, :0].copy())
        self._raster: Raster | None = raster

    @property
    def raster(self) -> Raster:
        if self._raster is None:
            values = np.frombuffer(zlib.decompress(self._cells), self._type).reshape(self.shape)
            self._raster = replace(self._empty, values=values)
        return self._raster

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_raster": None}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Packed) and self.digest == other.digest

    def __hash__(self) -> int:
        return hash(self.digest)


def block_sums(layer: NDArray[Any], side: int) -> NDArray[Any]:
    """Over blocks of so many cells each way, from the top left. The last ones may be smaller."""
    for _ in range(2):
        sums = layer[::side].astype(np.result_type(layer, np.int32))
        for first in range(1, min(side, len(layer))):
            sums[: len(layer[first::side])] += layer[first::side]
        layer = sums.T
    return layer


def check_size(width: int, height: int, coarsen: int | None) -> None:
    """Refuse a map from its header. With `coarsen`, it must also fit the largest grid."""
    size = f"is {width:,} × {height:,} cells"
    if min(width, height) < 1:
        raise InputError(f"{size}, which is none. Export it again.")
    if width * height > limits.MAP_CELLS:
        raise InputError(
            f"{size}, and the limit is {limits.MAP_CELLS:,} in all. Crop or resample it in a GIS."
        )
    if coarsen and (needed := least_coarsening(width, height)) > coarsen:
        raise InputError(
            f"{size}, and a grid has at most {limits.GRID_SIDE:,} a side. "
            f"Set coarsen = {needed} or more under [habitat]."
        )


def least_coarsening(width: int, height: int, side: int = limits.GRID_SIDE) -> int:
    return math.ceil(max(width, height) / side)
