"""The keys that speak of places: rectangles, the habitat map, its classes, and changes to it."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field, WrapSerializer, WrapValidator

from basics import limits
from world.maps.files import MapPath
from world.maps.resampling import Resampling
from world.scenario.keys import REQUIRED, Table, key

SIDE = limits.GRID_SIDE
COLOUR = r"^#[0-9a-fA-F]{6}$"


def _as_text(value: Any) -> Any:
    return str(value) if type(value) in (int, float) else value


def _keeping_its_map(path: Any, as_text: Any) -> Any:
    return path if isinstance(path, MapPath) else as_text(path)


Quality = float | dict[str, float]
Line = tuple[tuple[int, int], ...]
Code = Annotated[str, BeforeValidator(_as_text)]
Map = Annotated[str, WrapValidator(_keeping_its_map), WrapSerializer(_keeping_its_map)]

# fmt: off


class Area(Table):
    """A rectangle of cells. As a refuge, predators cannot enter it or strike into it."""

    x: int = key(REQUIRED, "Left", "Its first column, from 0.", unit="cells", low=0, high=SIDE)
    y: int = key(REQUIRED, "Top", "Its first row, from 0.", unit="cells", low=0, high=SIDE)
    width: int = key(1, "Width", "Columns.", unit="cells", low=1, high=SIDE)
    height: int = key(1, "Height", "Rows.", unit="cells", low=1, high=SIDE)

    @property
    def cells(self) -> tuple[slice, slice]:
        """The area as an index into a [row, column] map."""
        return slice(self.y, self.y + self.height), slice(self.x, self.x + self.width)


class HabitatClass(Table):
    """What one value of the map means. NAME is that value, or a picture's colour as "#rrggbb"."""

    name: str | None = key(None, "Name", "For the legend and interventions. Classes may share one.",
        max_length=60)
    quality: Quality = key(1.0, "Quality",
        "From 0 to 1, or a table of that by species, in which any left out has 1.", typical=1)
    barrier: bool = key(False, "Barrier", "No animal starts in it, enters it or strikes across it.")
    refuge: bool = key(False, "Refuge", "Predators cannot enter it or strike into it.")
    colour: str | None = key(None, "Colour", "As '#rrggbb'. Unset, the map's own, or by quality.",
        pattern=COLOUR)

    def quality_for(self, species: str) -> float:
        return self.quality.get(species, 1.0) if isinstance(self.quality, dict) else self.quality


class Change(Table):
    """Cells that are given another class before the run, as by painting in the window."""

    to: Code = key(REQUIRED, "To", "Their new class: one of yours, good, poor, barren or barrier.")
    area: Area | None = key(None, "Area", "Those in a rectangle, as {x, y, width, height}.")
    habitat: Code | None = key(None, "Habitat", "Those of a class, by its name or its code.")
    line: Line | None = key(None, "Line", "Those on a line, as [[x, y], [x, y], ...].")
    thickness: int | None = key(None, "Thickness", "Of the line. Unset, 1.",
        unit="cells", low=1, high=SIDE)


class Habitat(Table):
    """A map of the land. It sets the grid's size, and its top left cell is x = 0, y = 0."""

    map: Map | None = key(None, "Map",
        "A GeoTIFF, an ESRI ASCII grid or a PNG, by its path from the scenario's folder.")
    coarsen: int = key(1, "Coarsen", "Joins this many of the map's cells each way into one.",
        unit="cells", low=1, high=100_000)
    resample: bool = key(True, "Resample",
        "Turns the map north up and makes its cells square. Off, its rows and columns are kept.")
    missing: float | None = key(None, "No-data value",
        "A value that stands for no data, if the map does not say so itself.")
    cell_size: float | None = key(None, "Cell size", "A map cell's width, if it does not say.",
        unit="metres", low=1e-6, high=1e7)
    best: float | None = key(None, "Best value",
        "Reads the map as a continuous quality, which is 1 at this value.")
    worst: float | None = key(None, "Worst value", "The value at which that quality is 0.")
    classes: dict[Code, HabitatClass] = Field(default_factory=dict)
    change: tuple[Change, ...] = ()

    @property
    def is_set(self) -> bool:
        """Whether the land is anything but a blank grid."""
        return bool(self.map or self.change)

    @property
    def held(self) -> MapPath | None:
        return self.map if isinstance(self.map, MapPath) else None

    @property
    def resampling(self) -> Resampling:
        """How its map is laid on the grid."""
        assert self.held
        packed = self.held.packed
        return Resampling.of(packed.shape, packed.place if self.resample else None, self.coarsen)
