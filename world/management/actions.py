"""What people do to a world: stock it, cull it, and fence refuges off."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from agents.arrays import ALIVE, Herd
from ode_reference.events import Cause
from world.engine.ecosystem import Ecosystem
from world.engine.grid import fenced
from world.engine.memory import members, places_of
from world.scenario import Scenario
from world.scenario.ages import draw_ages
from world.scenario.landscape import Cells, landscape
from world.scenario.tables import Intervention

BATCH = 50_000  # animals made at a time, to keep temporary arrays small

Chooser = Callable[[np.random.Generator, int], NDArray[np.intp]]


class Release:
    """Puts animals of all ages on random cells, hunters outside refuges.

    With no `plan` to say where, they are the founders. It serves any copy of the world that it
    was made for.
    """

    def __init__(self, ecosystem: Ecosystem, name: str, plan: Intervention | None = None) -> None:
        scenario = ecosystem.scenario
        self._number, self._species = scenario.index(name), scenario.species[name]
        self._hunts, self._is_restocking = name in scenario.predators, plan is not None
        self._draw_cells = _chooser(ecosystem, name, plan)

    def __call__(self, ecosystem: Ecosystem, count: int) -> int:
        """Gives the number put."""
        if self._draw_cells is None:
            return 0
        rng = ecosystem.generator()
        herds = sorted(ecosystem.herds_of(self._number), key=lambda herd: herd["count"])
        for turn, herd in enumerate(herds):
            due = len(range(turn, count, len(herds)))
            herd["room_needed"] = herd["count"] + due
            if herd["room_needed"] > herd["room"]:
                ecosystem.make_room()
            for done in range(0, due, BATCH):
                self._add(ecosystem, herd, self._draw_cells(rng, min(BATCH, due - done)), rng)
            if self._is_restocking:
                herd["books"][Cause.RESTOCKING] += due
        return count

    def _add(
        self, ecosystem: Ecosystem, herd: Herd, cells: NDArray[np.intp], rng: np.random.Generator
    ) -> None:
        animals, species, count = ecosystem.state.animals, self._species, len(cells)
        end = members(herd).stop
        new = slice(end, end + count)
        animals.y[new], animals.x[new] = np.divmod(cells, ecosystem.state.land.width)
        animals.identity[new] = herd["next_identity"] + herd["identity_stride"] * np.arange(count)
        animals.born[new] = ecosystem.time - draw_ages(species, self._hunts, count, rng)
        animals.energy[new] = species.starvation_time or species.initial_energy * rng.random(count)
        animals.kills[new] = 0
        animals.fate[new] = ALIVE
        herd["next_identity"] += herd["identity_stride"] * count
        herd["count"] += count


def stock(ecosystem: Ecosystem, name: str, count: int, plan: Intervention | None = None) -> int:
    return Release(ecosystem, name, plan)(ecosystem, count)


def populate(scenario: Scenario, seeds: np.random.SeedSequence) -> Ecosystem:
    """The world at time 0."""
    ecosystem = Ecosystem(scenario, seeds)
    for name, count in zip(scenario.names, scenario.starting_counts, strict=True):
        stock(ecosystem, name, count)
    return ecosystem


def _chooser(ecosystem: Ecosystem, name: str, plan: Intervention | None) -> Chooser | None:
    """Cells are chosen by their quality, or evenly if none has any. None if all are barriers."""
    scenario, land = ecosystem.scenario, ecosystem.state.land
    keeps_out = land.has_refuge and name in scenario.predators
    if not (land.has_map or keeps_out or (plan and plan.has_place)):
        return lambda rng, count: rng.integers(land.width * land.height, size=count)
    ground = landscape(scenario)
    cells = np.flatnonzero(ground.passable & ground.where(plan) if plan else ground.passable)
    quality = ground.quality(scenario.index(name), np.divmod(cells, land.width))
    kept = np.ones(len(cells), np.bool_)
    for wanted in [quality > 0] + ([land.refuge[cells] == 0] if keeps_out else []):
        kept = kept & wanted if (kept & wanted).any() else kept
    cells, quality = cells[kept], quality[kept]
    if not len(cells):
        return None
    if not np.ptp(quality):
        return lambda rng, count: rng.choice(cells, count)
    so_far = np.cumsum(quality, dtype=float)
    return lambda rng, count: cells[so_far.searchsorted(rng.random(count) * so_far[-1])]


class Cull:
    """Removes a number or a share of a species, chosen at random, from any copy of a world."""

    def __init__(self, ecosystem: Ecosystem, plan: Intervention) -> None:
        self._plan, self._species = plan, ecosystem.scenario.index(str(plan.species))
        self._cells = landscape(ecosystem.scenario).where(plan) if plan.has_place else None

    def __call__(self, ecosystem: Ecosystem) -> int:
        """Gives the number removed."""
        animals, places = ecosystem.state.animals, places_of(ecosystem.herds_of(self._species))
        if self._cells is not None:
            places = places[self._cells[animals.y[places], animals.x[places]]]
        count = cull_size(len(places), self._plan.count, self._plan.fraction)
        remove(ecosystem, ecosystem.generator().choice(places, count, replace=False), Cause.CULL)
        return count


def cull(ecosystem: Ecosystem, plan: Intervention) -> int:
    return Cull(ecosystem, plan)(ecosystem)


def remove(ecosystem: Ecosystem, places: NDArray[np.intp], cause: Cause) -> None:
    animals = ecosystem.state.animals
    gone = np.zeros(len(animals.x), np.bool_)
    gone[places] = True
    for herd in ecosystem.state.herds:
        survivors = herd["start"] + (~gone[members(herd)]).nonzero()[0]
        if len(survivors) < herd["count"]:
            herd["books"][cause] += herd["count"] - len(survivors)
            herd["count"] = len(survivors)
            stretch = members(herd)
            for attribute in animals:
                attribute[stretch] = attribute[survivors]


def cull_size(present: int, count: int | None, fraction: float | None) -> int:
    return min(count, present) if count is not None else int((fraction or 0) * present + 0.5)


def fence(ecosystem: Ecosystem, cells: Cells, refuge: bool | Cells) -> None:
    """Make some cells a refuge, or open them up again."""
    land = fenced(ecosystem.state.land, ecosystem.scenario, cells, refuge)
    ecosystem.state = ecosystem.state._replace(land=land)
