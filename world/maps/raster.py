"""A grid of values, with all that its file says of them."""

import hashlib
import math
import zlib
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from basics import limits
from basics.errors import InputError
from world.maps.place import Place

MOST_UNNAMED_CLASSES = 64  # whole numbers of more kinds than this measure something
HUGE, FLOAT_LIMIT = 1e20, 3e38  # no map means such a value; the second is about float32's largest
USUAL_NO_DATA = (-(2**31), -(2**31) + 1, -99999, -32768, -32767, -9999, -999, -128)
USUAL_NO_DATA_ABOVE = (255, 9999, 32767, 65535, 2**31 - 1, 2**32 - 1)


class Frequencies(NamedTuple):
    values: NDArray[Any]  # ascending, without no-data
    cells: NDArray[np.intp]


class Scaling(NamedTuple):
    """A value is scale × its raw number + offset."""

    scale: float
    offset: float
    raw_type: str

    def raw(self, values: NDArray[Any]) -> NDArray[np.float64]:
        raw = (values.astype(np.float64) - self.offset) / self.scale
        return raw if np.dtype(self.raw_type).kind == "f" else np.rint(raw)


@dataclass(frozen=True, eq=False)
class Raster:
    """Values as [row, column], in the file's order. NaN, like `no_data`, marks a cell with none."""

    values: NDArray[Any]
    no_data: float | None = None
    place: Place | None = None
    palette: dict[int, int] = field(default_factory=dict)  # colours as 0xRRGGBB, by value
    painted: bool = False  # its values are colours themselves
    notes: tuple[str, ...] = ()  # on how it was read
    names: dict[int, str] = field(default_factory=dict)  # of classes, by value
    scaling: Scaling | None = None  # what has been done to the file's numbers

    @cached_property
    def missing(self) -> NDArray[np.bool_]:
        missing = ~np.isfinite(self.values)
        return missing if self.no_data is None else missing | self.cells_at(self.no_data)

    def cells_at(self, value: float) -> NDArray[np.bool_]:
        """The text of a huge value may have more or fewer digits than the cells."""
        if self.values.dtype.kind != "f":
            return np.asarray(self.values == value)
        with np.errstate(over="ignore", invalid="ignore"):
            marker = self.values.dtype.type(value)
            slack = 1e-5 * abs(marker) if HUGE < abs(marker) < math.inf else 0
            return np.asarray(np.abs(self.values - marker) <= slack)

    def hiding(self, cells: NDArray[np.bool_]) -> Self:
        """With these cells as no-data too. Its marker is a value that no other cell has."""
        if not cells.any() or self.missing[cells].all():
            return self
        values, cells = self.values, cells | self.missing
        if values.dtype.kind == "f":
            return replace(self, values=np.where(cells, np.nan, values))
        marker = int(values[~cells].max(initial=0)) + 1
        if marker > np.iinfo(values.dtype).max:
            values = values.astype(f"{values.dtype.kind}{min(2 * values.itemsize, 8)}")
        return replace(self, values=np.where(cells, marker, values), no_data=marker)

    def with_rounded_no_data(self) -> Self:
        """Programs write the lowest float as anything from -3.4e38 to -3.40282347e38."""
        if self.no_data is None or not FLOAT_LIMIT < abs(self.no_data) < math.inf:
            return self
        return self.hiding(self.values * np.sign(self.no_data, dtype="f8") > FLOAT_LIMIT)

    def unscaled(self) -> Self:
        """With the file's raw numbers as its values."""
        if self.scaling is None:
            return self
        raw = np.where(self.missing, 0, self.scaling.raw(self.values)).astype(self.scaling.raw_type)
        return replace(self, values=raw, no_data=None, scaling=None).hiding(self.missing)

    @cached_property
    def tally(self) -> Frequencies:
        known = self.values[~self.missing]
        if known.dtype.kind == "u" and known.itemsize <= 2:  # far quicker than sorting
            parts = np.array_split(known, len(known) // 10_000_000 + 1)
            cells = np.sum([np.bincount(part, minlength=2**16) for part in parts], axis=0)
            return Frequencies(np.flatnonzero(cells).astype(known.dtype), cells[cells > 0])
        return Frequencies(*np.unique(known, return_counts=True))

    @cached_property
    def is_continuous(self) -> bool:
        """Whether, by themselves, its values look like a measure and not like classes."""
        values = self.tally.values
        if self.palette or self.painted or len(self.names) == len(values):
            return False
        if values.dtype.kind == "f" and ((values % 1).any() or 0 <= values[0] <= values[-1] <= 1):
            return True
        return len(values) > MOST_UNNAMED_CLASSES

    @cached_property
    def likely_no_data(self) -> float | None:
        """A value that programs use for no-data, if it is here and far from all the others."""
        values = self.tally.values
        if len(values) < 2 or self.painted:
            return None
        ends = values[[0, 1, -2, -1]]
        raw = self.scaling.raw(ends) if self.scaling else ends
        lowest, second, next_highest, highest = raw.tolist()
        marker = None
        if lowest < -HUGE or (lowest in USUAL_NO_DATA and second > lowest / 2):
            marker = values[0]
        elif highest > HUGE or (highest in USUAL_NO_DATA_ABOVE and next_highest < highest * 0.4):
            is_white = highest == 255 and (len(values) == 2 or self.place is None)
            marker = None if is_white else values[-1]
        return None if marker is None or marker in self.names else float(str(marker))

    def code(self, value: Any) -> str:
        """A value as a scenario names it."""
        if self.painted:
            return f"#{int(value):06x}"
        is_whole = value % 1 == 0 and abs(float(value)) < HUGE
        return str(int(value)) if is_whole else str(self.values.dtype.type(value))

    def colour(self, value: Any) -> str | None:
        colour = int(value) if self.painted else self.palette.get(value)
        return None if colour is None else f"#{colour:06x}"

    @cached_property
    def digest(self) -> str:
        """The same for the same cells, whichever file they came from."""
        values = np.where(self.missing, 0, self.values)
        if values.dtype.kind != "f":
            values = values.astype(np.result_type(*map(np.min_scalar_type, _ends(values))))
        digest = hashlib.sha256(f"{values.shape}{self.painted}".encode())
        digest.update(values.ravel().data)
        digest.update(np.packbits(self.missing).data)
        return digest.hexdigest()[:16]


def _ends(values: NDArray[Any]) -> tuple[int, int]:
    return int(values.min()), int(values.max())


class Packed:
    """A raster that is small to send to another process, which unpacks it only on first use."""

    def __init__(self, raster: Raster) -> None:
        values = raster.values
        self.digest, self.shape, self.place = raster.digest, values.shape, raster.place
        self._type, self._cells = values.dtype.str, zlib.compress(values.tobytes(), 1)
        self._empty = replace(raster, values=values[:0, :0].copy())
        self._raster: Raster | None = raster

    @property
    def raster(self) -> Raster:
        if self._raster is None:
            values = np.frombuffer(zlib.decompress(self._cells), self._type).reshape(self.shape)
            self._raster = replace(self._empty, values=values)
        return self._raster

    def is_same_as(self, raster: Raster) -> bool:
        return raster.digest == self.digest and _description(raster) == _description(self._empty)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_raster": None}

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Packed) or self.digest != other.digest:
            return False
        return _description(self._empty) == _description(other._empty)

    def __hash__(self) -> int:
        return hash(self.digest)


def _description(raster: Raster) -> tuple[object, ...]:
    """What can differ between two maps with the same cells."""
    return raster.place, raster.palette, raster.names


def check_size(width: int, height: int, coarsen: int | None) -> None:
    """Refuse a map from its header. With `coarsen`, it must also fit the largest grid."""
    size = f"is {width:,} × {height:,} cells"
    if min(width, height) < 1:
        raise InputError(f"{size}, which is none. Export it again.")
    if width * height > limits.MAP_CELLS:
        raise InputError(
            f"{size}, and the limit is {limits.MAP_CELLS:,} in all. Crop or resample it in a GIS."
        )
    if coarsen:
        check_fit(size, max(width, height), coarsen)


def check_fit(size: str, longer_side: int, coarsen: int) -> None:
    if (needed := math.ceil(longer_side / limits.GRID_SIDE)) > coarsen:
        raise InputError(
            f"{size}, and a grid has at most {limits.GRID_SIDE:,} a side. "
            f"Set coarsen = {needed} or more under [habitat]."
        )
