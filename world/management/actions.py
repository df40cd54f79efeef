"""What people do to a world: stock it, cull it, and fence refuges off."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from agents.arrays import ALIVE
from ode_reference.events import Cause
from world.engine.ecosystem import Ecosystem
from world.engine.grid import fenced
from world.engine.memory import members
from world.scenario import Scenario
from world.scenario.ages import draw_ages
from world.scenario.landscape import Cells, landscape
from world.scenario.tables import Intervention

BATCH = 50_000  # animals made at a time, to keep temporary arrays small

Chooser = Callable[[np.random.Generator, int], NDArray[np.intp]]


def stock(ecosystem: Ecosystem, name: str, count: int, plan: Intervention | None = None) -> int:
    """Put animals of all ages on random cells, hunters outside refuges. Gives the number put.

    With no `plan` to say where, they are the founders.
    """
    scenario = ecosystem.scenario
    species, hunts = scenario.species[name], name in scenario.predators
    draw_cells = _chooser(ecosystem, name, plan)
    if draw_cells is None:
        return 0
    rng = ecosystem.generator()
    herds = sorted(ecosystem.herds_of(scenario.names.index(name)), key=lambda herd: herd["count"])
    for turn, herd in enumerate(herds):
        due = len(range(turn, count, len(herds)))
        herd["room_needed"] = herd["count"] + due
        if herd["room_needed"] > herd["room"]:
            ecosystem.make_room()
        animals = ecosystem.state.animals
        for done in range(0, due, BATCH):
            batch = min(BATCH, due - done)
            new = slice(members(herd).stop, members(herd).stop + batch)
            animals.y[new], animals.x[new] = np.divmod(draw_cells(rng, batch), scenario.world.width)
            animals.identity[new] = herd["next_identity"] + herd["identity_stride"] * np.arange(
                batch
            )
            animals.born[new] = ecosystem.time - draw_ages(species, hunts, batch, rng)
            animals.energy[new] = species.starvation_time or species.initial_energy * rng.random(
                batch
            )
            animals.kills[new] = 0
            animals.fate[new] = ALIVE
            herd["next_identity"] += herd["identity_stride"] * batch
            herd["count"] += batch
        herd["books"][Cause.RESTOCKING] += due if plan else 0
    return count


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
        return lambda rng, count: rng.choice(land.width * land.height, count)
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


def cull(ecosystem: Ecosystem, plan: Intervention) -> int:
    """Remove a number or a share of a species, chosen at random. Gives the number removed."""
    animals, scenario = ecosystem.state.animals, ecosystem.scenario
    herds = ecosystem.herds_of(scenario.index(str(plan.species)))
    places = np.concatenate([np.r_[members(herd)] for herd in herds])
    if plan.has_place:
        places = places[landscape(scenario).where(plan)[animals.y[places], animals.x[places]]]
    count = cull_size(len(places), plan.count, plan.fraction)
    remove(ecosystem, ecosystem.generator().choice(places, count, replace=False), Cause.CULL)
    return count


def remove(ecosystem: Ecosystem, places: NDArray[np.intp], cause: Cause) -> None:
    animals = ecosystem.state.animals
    gone = np.zeros(len(animals.x), np.bool_)
    gone[places] = True
    for herd in ecosystem.state.herds:
        if gone[members(herd)].any():
            survivors = herd["start"] + np.flatnonzero(~gone[members(herd)])
            herd["books"][cause] += herd["count"] - len(survivors)
            herd["count"] = len(survivors)
            for attribute in animals:
                attribute[members(herd)] = attribute[survivors]


def cull_size(present: int, count: int | None, fraction: float | None) -> int:
    return min(count, present) if count is not None else int((fraction or 0) * present + 0.5)


def fence(ecosystem: Ecosystem, cells: Cells, refuge: bool | Cells) -> None:
    """Make some cells a refuge, or open them up again."""
    land = fenced(ecosystem.state.land, ecosystem.scenario, cells, refuge)
    ecosystem.state = ecosystem.state._replace(land=land)
