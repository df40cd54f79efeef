"""Turning a map's values into the kinds of land that a scenario describes."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from basics import limits
from basics.errors import InputError
from world.maps.raster import MOST_UNNAMED_CLASSES, Packed, Raster
from world.scenario.places import Habitat, HabitatClass

NO_DATA, UNCLASSED = 0, 1  # the first two kinds; the second is blank or continuous land
READY_MADE = {
    "good": HabitatClass(),
    "poor": HabitatClass(quality=0.25),
    "barren": HabitatClass(quality=0.0),
    "barrier": HabitatClass(barrier=True),
}
MOST_LISTED = 30


class LandClass(NamedTuple):
    """A class as the grid has it, with its quality worked out for each species."""

    code: str
    name: str
    quality: tuple[float, ...]  # by species
    barrier: bool = False
    refuge: bool = False
    colour: str | None = None


def raster_of(habitat: Habitat) -> Raster:
    """Its map, with any value that it calls missing as no-data."""
    assert habitat.held
    if habitat.missing is None:
        return habitat.held.raster
    return _without(habitat.held.packed, habitat.missing)


@lru_cache(maxsize=1)
def _without(packed: Packed, missing: float) -> Raster:
    raster = packed.raster.hiding(packed.raster.cells_at(missing))
    if raster.missing.all():
        raise InputError(f"habitat.missing: {missing:g} is the map's only value. Check the map.")
    return raster


def kinds_of(habitat: Habitat, species: Sequence[str]) -> tuple[LandClass, ...]:
    """No-data, unclassed land, the scenario's classes in order, and the ready-made ones."""
    kinds = [
        LandClass("", "no data", (0.0,) * len(species), barrier=True),
        LandClass("", "", (1.0,) * len(species)),
    ]
    taken = {
        word.casefold() for code, c in habitat.classes.items() for word in (code, c.name or "")
    }
    spare = [(code, c) for code, c in READY_MADE.items() if code not in taken]
    for code, c in (*habitat.classes.items(), *spare):
        quality = tuple(0.0 if c.barrier else c.quality_for(name) for name in species)
        name, colour = _in_the_file(habitat.held.raster, code) if habitat.held else (None, None)
        if name and name.casefold() in {*taken, *READY_MADE}:
            name = None  # or a plan that uses the word would reach this class too
        name, colour = c.name or name or code, c.colour or colour
        kinds.append(LandClass(code, name, quality, c.barrier, c.refuge, colour))
    return tuple(kinds)


def _in_the_file(raster: Raster, code: str) -> tuple[str | None, str | None]:
    """The name and the colour that the map itself gives to a class."""
    values = values_meant(raster, code)
    return (raster.names.get(values[0]), raster.colour(values[0])) if values else (None, None)


def values_meant(raster: Raster, code: str) -> list[Any]:
    """There are none for a code such as 'fence', which is a class to paint with."""
    if re.fullmatch("#[0-9a-fA-F]{6}" if not raster.painted else "#?[0-9a-fA-F]{6}", code):
        colour = int(code[-6:], 16)
        greys = {colour & 255: (colour & 255) * 0x10101} if raster.values.itemsize <= 2 else {}
        shown = {colour: colour} if raster.painted else raster.palette or greys
        return [value for value, its in shown.items() if its == colour]
    try:
        value = float(code)
    except ValueError:
        return []
    with np.errstate(over="ignore"):
        return [raster.values.dtype.type(value) if raster.values.dtype.kind == "f" else value]


def classified(habitat: Habitat, raster: Raster) -> tuple[NDArray[np.uint16], NDArray[Any] | None]:
    """Each cell's kind and, on a continuous map, the grade that multiplies its quality."""
    values = raster.tally.values
    kind_of = np.full(len(values), UNCLASSED, np.uint16)
    for kind, code in enumerate(habitat.classes, UNCLASSED + 1):
        meant = np.isin(values, values_meant(raster, code))
        if (kind_of[meant] != UNCLASSED).any():
            raise InputError(f"habitat.classes.{code}: that value is described twice. Keep one.")
        kind_of[meant] = kind
    unclassed = kind_of == UNCLASSED
    if unclassed.any() and not _is_continuous(habitat, raster, described=not unclassed.all()):
        raise InputError(_undescribed(habitat, raster, unclassed))
    cells = np.empty(raster.values.shape, np.uint16)
    for rows in _strips(cells):
        cells[rows] = kind_of.take(np.searchsorted(values, raster.values[rows]), mode="clip")
    cells[raster.missing] = NO_DATA
    if not unclassed.any():
        return cells, None
    worst, best = quality_range(habitat, values[unclassed])
    with np.errstate(over="ignore", invalid="ignore"):
        grade = ((raster.values - np.float64(worst)) / (best - worst)).clip(0, 1)
    return cells, np.where(cells == UNCLASSED, grade, 1).astype(np.float32)


def _strips(layer: NDArray[Any]) -> list[slice]:
    """A few million cells at a time, to keep temporary arrays small."""
    rows = max(1, 4_000_000 // layer.shape[1])
    return [slice(top, top + rows) for top in range(0, len(layer), rows)]


def _is_continuous(habitat: Habitat, raster: Raster, described: bool) -> bool:
    """Once some values are described, only a map that cannot be of classes is taken as graded."""
    if habitat.best is not None or habitat.worst is not None:
        if raster.painted:
            raise InputError("habitat.best: colours have no order. Save the picture in grey.")
        return True
    values = raster.tally.values
    fractional = len(values) > MOST_UNNAMED_CLASSES and (values % 1).any()
    cannot_be_classes = fractional or len(values) > limits.MAP_CLASSES
    return raster.is_continuous and (cannot_be_classes or not described)


def quality_range(habitat: Habitat, values: NDArray[Any]) -> tuple[float, float]:
    """The values that mean 0 and 1, for a map that has these in ascending order."""
    lowest, highest = float(values[0]), float(values[-1])
    if habitat.worst is None and lowest < 0:
        raise InputError(
            f"habitat.map: has values down to {lowest:g}, and no quality is below 0. If that value "
            "means no data, give it as habitat.missing. If not, give the one that means 0 as "
            "habitat.worst."
        )
    worst = habitat.worst or 0.0
    best = max(highest, 1.0) if habitat.best is None else habitat.best
    if best == worst or (habitat.best is None and best < worst):
        raise InputError(
            f"habitat.best: give the value that means quality 1, other than {worst:g}."
        )
    return worst, best


def _undescribed(habitat: Habitat, raster: Raster, unclassed: NDArray[np.bool_]) -> str:
    values, cells = raster.tally
    order = np.lexsort((-cells, ~unclassed))[:MOST_LISTED]
    listed = [f"{raster.code(values[n])} ({share(cells[n] / cells.sum())})" for n in np.sort(order)]
    more = f", and {len(values) - MOST_LISTED:,} more" if len(values) > MOST_LISTED else ""
    hint = "" if raster.painted else " If the values are a continuous quality, set habitat.best."
    lacking = [raster.code(value) for value in values[unclassed][:MOST_LISTED]]
    return (
        f"habitat.classes: nothing describes {', '.join(lacking)}. The map's values and their "
        f"shares are {', '.join(listed)}{more}. Give each a table such as {heading(lacking[0])}: "
        f'`preywatch habitat "{habitat.map}"` prints them all.{hint}'
    )


def heading(code: str) -> str:
    bare = re.fullmatch(r"[\w-]+", code, re.ASCII)
    return f"[habitat.classes.{code}]" if bare else f'[habitat.classes."{code}"]'


def share(part: float) -> str:
    return "under 0.1%" if part < 0.001 else f"{part:.1%}"
