"""A scenario's land, cell by cell: what kind each is, and how good for each species."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from basics.arrays import Floats
from basics.errors import InputError
from basics.typos import suggest
from world.maps.place import Place
from world.maps.raster import Packed
from world.scenario.classes import NO_DATA, UNCLASSED, LandClass, classified, kinds_of, raster_of
from world.scenario.coarsening import CoarseningLoss, coarsened
from world.scenario.places import Change, Habitat, Line
from world.scenario.tables import Intervention, Tables

Cells = NDArray[np.bool_]  # [row, column]
GRADES = 256  # of a continuous map, in sums over it


@dataclass(frozen=True, eq=False)
class Landscape:
    """Layers are [row, column], and are shared: change none in place."""

    kinds: tuple[LandClass, ...]
    cells: NDArray[np.uint16]  # each a place in `kinds`
    grade: NDArray[np.float32] | None = None  # multiplies the quality of its cell's kind
    place: Place | None = None
    metres: float | None = None  # across a cell
    loss: CoarseningLoss | None = None
    before_changes: "Landscape | None" = None

    @property
    def as_mapped(self) -> "Landscape":
        """Carrying capacities and attack rates are given for this land, before any change."""
        return self.before_changes or self

    def layer(self, by_kind: Sequence[Any] | NDArray[Any]) -> NDArray[Any]:
        return np.asarray(by_kind)[self.cells]

    @cached_property
    def passable(self) -> Cells:
        return self.layer([not kind.barrier for kind in self.kinds])

    @cached_property
    def habitable(self) -> Cells:
        """The cells of some use to some species."""
        useful = self.layer([any(kind.quality) for kind in self.kinds])
        return useful if self.grade is None else useful & (self.grade > 0)

    @cached_property
    def refuges(self) -> Cells:
        return self.layer([kind.refuge and not kind.barrier for kind in self.kinds])

    def quality(self, species: int, part: Any = ...) -> NDArray[np.float32]:
        """Of every cell, or of those at an index."""
        by_kind = np.array([kind.quality[species] for kind in self.kinds], np.float32)
        quality: NDArray[np.float32] = by_kind[self.cells[part]]
        return quality if self.grade is None else quality * self.grade[part]

    @cached_property
    def extent(self) -> NDArray[np.intp]:
        """The cells of each kind."""
        return np.bincount(self.cells.ravel(), minlength=len(self.kinds))

    @cached_property
    def make_up(self) -> tuple[Floats, Floats]:
        """Each sort of cell: its quality as [species, sort], and how many there are of it."""
        quality, cells = (
            np.array([kind.quality for kind in self.kinds]).T,
            self.extent.astype(float),
        )
        if self.grade is None:
            return quality, cells
        grades = self.grade[self.cells == UNCLASSED]
        sorts = np.ceil(grades * GRADES).astype(np.intp)
        graded, cells[UNCLASSED] = np.bincount(sorts), 0
        means = np.bincount(sorts, grades) / np.maximum(graded, 1)
        return np.c_[quality, np.tile(means, (len(quality), 1))], np.r_[cells, graded]

    @property
    def room(self) -> Floats:
        """By species, the quality of all the cells added up."""
        quality, cells = self.make_up
        return quality @ cells

    @property
    def habitable_cells(self) -> int:
        quality, cells = self.make_up
        return int(cells[quality.any(axis=0)].sum())

    def called(self, word: str) -> list[int]:
        """The kinds that have this name or code."""
        named = list(enumerate(self.kinds))[UNCLASSED + 1 :]
        wanted = word.strip().casefold()
        if found := [n for n, k in named if wanted in (k.name.casefold(), k.code.casefold())]:
            return found
        names = dict.fromkeys(kind.name for _, kind in named)
        raise InputError(f"there is no class '{word}'. {suggest(word, names)}")

    def where(self, plan: Change | Intervention) -> Cells:
        """The cells in its area, of its habitat and on its line, so far as it has those."""
        within = np.zeros(self.cells.shape, np.bool_)
        within[plan.area.cells if plan.area else ...] = True
        if plan.habitat is not None:
            within &= self.layer(np.isin(range(len(self.kinds)), self.called(plan.habitat)))
        if plan.line:
            within &= _along(plan.line, plan.thickness or 1, within.shape)
        return within

    def after(self, changes: Sequence[Change]) -> Self:
        """No-data stays as it is."""
        grade = None if self.grade is None else self.grade.copy()
        land = replace(self, cells=self.cells.copy(), grade=grade, before_changes=self.as_mapped)
        known = self.cells != NO_DATA
        for change in changes:
            within = land.where(change) & known
            land.cells[within] = self.called(change.to)[0]
            if grade is not None:
                grade[within] = 1
        return land


def _along(line: Line, thickness: int, shape: tuple[int, ...]) -> Cells:
    """Each cell shares a side with the next, so a fence has no gap and a corridor no pinch."""
    on_line, back = np.zeros(shape, np.bool_), (thickness - 1) // 2
    for start, end in pairwise((line[0], *line)):
        steps = int(np.abs(np.subtract(end, start)).max())
        x, y = np.floor(np.linspace(start, end, steps + 1) + 0.5).astype(int).T - back
        for left, top in {*zip(x, y, strict=True), *zip(x[1:], y, strict=False)}:
            on_line[max(top, 0) : top + thickness, max(left, 0) : left + thickness] = True
    return on_line


@dataclass(frozen=True)
class _LandscapeKey:
    """All that decides a landscape before its changes, in a form that a cache can look up."""

    habitat: Habitat = field(compare=False)
    as_json: str
    raster: Packed | None
    species: tuple[str, ...]
    shape: tuple[int, int]


def landscape(scenario: Tables) -> Landscape:
    """Of any scenario: one with no map has blank land of quality 1."""
    habitat, world = scenario.habitat, scenario.world
    as_json = habitat.model_dump_json(exclude={"map", "change"})
    raster = habitat.held.packed if habitat.held else None
    key = _LandscapeKey(
        habitat, as_json, raster, tuple(scenario.species), (world.height, world.width)
    )
    return _changed(key, habitat.change) if habitat.change else _as_mapped(key)


@lru_cache(maxsize=8)
def _changed(key: _LandscapeKey, changes: tuple[Change, ...]) -> Landscape:
    return _as_mapped(key).after(changes)


@lru_cache(maxsize=4)
def _as_mapped(key: _LandscapeKey) -> Landscape:
    habitat = key.habitat
    kinds = kinds_of(habitat, key.species)
    if habitat.held is None:
        return Landscape(kinds, np.full(key.shape, UNCLASSED, np.uint16), metres=habitat.cell_size)
    raster, resampling, loss = raster_of(habitat), habitat.resampling, None
    cells, grade = classified(habitat, raster)
    if habitat.coarsen > 1:
        cells, grade, loss = coarsened(cells, grade, kinds, resampling)
    else:
        cells = resampling.first_cells(cells)
        grade = None if grade is None else resampling.first_cells(grade)
    place = raster.place and resampling.placed(raster.place)
    metres = place.metres[0] if place and place.metres else None
    if habitat.cell_size:
        metres = habitat.cell_size * resampling.growth[0]
    return Landscape(kinds, cells, grade, place, metres, loss)


def habitable_cells(scenario: Tables) -> int:
    """The area over which an attack rate is reckoned."""
    if scenario.habitat.map is None:
        return scenario.world.width * scenario.world.height
    return landscape(scenario).as_mapped.habitable_cells


def refuges_of(scenario: Tables) -> Cells | None:
    """Those that it starts with, as rectangles or as classes."""
    if not (scenario.refuge or any(kind.refuge for kind in scenario.habitat.classes.values())):
        return None
    sheltered = landscape(scenario).refuges.copy()
    for area in scenario.refuge:
        sheltered[area.cells] = True
    return sheltered if sheltered.any() else None


def share_within(scenario: Tables, species: int, plan: Intervention) -> float:
    """The share of a species that a plan's place would hold, were it spread as it starts."""
    area, world = plan.area, scenario.world
    if not scenario.habitat.is_set and plan.habitat is None:
        return area.width * area.height / (world.width * world.height) if area else 1.0
    if area is None and plan.habitat is None:
        return 1.0
    land = landscape(scenario)
    within = land.quality(species, land.where(plan)).sum(dtype=float)
    return min(float(within / land.room[species]), 1.0) if within else 0.0
