"""Turns the herds into a picture that is small enough to send many times a second."""

import math

import numpy as np

from agents.arrays import KILL_SITES
from ode_reference.events import Cause
from ui.model.messages import GROWN_GRASS, Ages, Array, Cells, Crowd, Followed, Picture, ViewState
from ui.model.sample import Dots, chosen, one_in
from world.engine.memory import members
from world.scenario.tables import Species
from world.simulation import Simulation

# Two limits, so that the view does not flicker between animals and their density.
TO_DENSITY, BACK_TO_ANIMALS = 16_000, 12_000
MIXED_WEIGHT = 5  # animals that jump anywhere at each step look like noise much sooner
MOST_DOTS, MOST_ON_A_MAP = 3000, 8000  # in a sample of a crowd
MOST_BLOCKS = 256  # along one side of a layer
REGROWING_GRASS = 130  # at its greenest, so that it is not taken for grass that can be eaten
AGE_CLASSES, MOST_AGE_CLASSES = 16, 25
MOST_SAMPLED = 1_000_000  # of each herd, for density and ages


class Census:
    """Makes the pictures.

    It remembers the last, so that a view does not flicker or repeat kills.
    """

    def __init__(self) -> None:
        self._dense, self._one_in, self._dots = False, 1, Dots()
        self._kills: Array | None = None

    def picture(self, simulation: Simulation, showing: ViewState) -> Picture:
        world = simulation.scenario.world
        whole = Cells(0, 0, world.width, world.height)
        cells = _overlap(showing.cells or whole, whole)
        herds = simulation.ecosystem.state.herds
        places = [_within(simulation, members(herd), cells, cells == whole) for herd in herds]
        total = sum(len(simulation.ecosystem.state.animals.x[place]) for place in places)
        weight = MIXED_WEIGHT if world.mixing == "global" else 1
        self._dense = weight * total > (BACK_TO_ANIMALS if self._dense else TO_DENSITY)
        crowd = (
            self._sampled(simulation, places, total) if self._dense else _crowd(simulation, places)
        )
        block = math.ceil(max(cells.width, cells.height) / MOST_BLOCKS)
        land = simulation.ecosystem.state.land
        return Picture(
            cells=cells,
            crowd=crowd,
            density=_density(simulation, places, cells, block) if crowd is None else None,
            grass=_growth(simulation, cells, block) if len(land.grass) else None,
            refuge=_crop(land.refuge, world.width, cells, block) if land.has_refuge else None,
            kills=self._fresh_kills(simulation),
            followed=None if showing.followed is None else _find(simulation, showing.followed),
            one_in=self._one_in if self._dense else 1,
        )

    def _sampled(
        self, simulation: Simulation, places: list[slice | Array], total: int
    ) -> Crowd | None:
        """A sample of the animals, or None where a density map will do.

        Density would be mere noise in a well-mixed world, and would hide a habitat map.
        """
        if simulation.scenario.world.mixing == "global":
            self._one_in = one_in(int(simulation.ecosystem.counts.sum()), MOST_DOTS, self._one_in)
            return self._dots.crowd(simulation, self._one_in)
        if not simulation.scenario.habitat.is_set:
            return None
        self._one_in = one_in(total, MOST_ON_A_MAP, self._one_in)
        identity = simulation.ecosystem.state.animals.identity
        few = [np.r_[place][chosen(identity[place], self._one_in)] for place in places]
        return _crowd(simulation, [*few])

    def forget_kills(self) -> None:
        self._kills = None

    def _fresh_kills(self, simulation: Simulation) -> Array:
        herds = simulation.ecosystem.state.herds
        kills = herds["books"][:, Cause.PREDATION].copy()
        seen, self._kills = kills if self._kills is None else self._kills, kills
        sites = [
            herd["kill_sites"][np.arange(max(before, now - KILL_SITES), now) % KILL_SITES]
            for herd, before, now in zip(herds, seen, kills, strict=True)
        ]
        y, x = np.divmod(np.concatenate(sites), simulation.scenario.world.width)
        return np.column_stack([x, y])


def age_structure(simulation: Simulation) -> tuple[Ages, ...]:
    born, structure = simulation.ecosystem.state.animals.born, []
    for i, species in enumerate(simulation.scenario.species.values()):
        herds = simulation.ecosystem.herds_of(i)
        ages = simulation.time - np.concatenate([_sample(born[members(herd)]) for herd in herds])
        oldest = species.max_age or float(f"{4 * _lifetime(species, simulation.step_size):.1g}")
        count = _age_classes(round(oldest / simulation.step_size))
        ages += simulation.step_size / 100  # or rounding would split those born in one step
        classes = np.clip(ages * (count / oldest), 0, count - 1).astype(np.intp)
        structure.append(Ages(oldest, np.bincount(classes, minlength=count)))
    return tuple(structure)


def _age_classes(steps: int) -> int:
    """Each class holds a whole number of steps, or the histogram would have regular spikes."""
    if steps <= MOST_AGE_CLASSES:
        return max(steps, 1)
    even = (count for count in range(MOST_AGE_CLASSES, 7, -1) if steps % count == 0)
    return next(even, AGE_CLASSES)


def _lifetime(species: Species, step: float) -> float:
    """Roughly how long an animal lives, when its numbers are steady."""
    turnover = max(species.birth_rate, species.death_rate, species.breed_chance)
    return 1 / turnover if turnover else 20 * step


def _sample(values: Array) -> Array:
    return values[:: len(values) // MOST_SAMPLED + 1]


def _overlap(cells: Cells, whole: Cells) -> Cells:
    x, y = min(cells.x, whole.width - 1), min(cells.y, whole.height - 1)
    return Cells(x, y, min(cells.width, whole.width - x), min(cells.height, whole.height - y))


def _within(simulation: Simulation, herd: slice, cells: Cells, is_whole: bool) -> slice | Array:
    if is_whole:
        return herd
    animals = simulation.ecosystem.state.animals
    x, y = animals.x[herd], animals.y[herd]
    across = (x >= cells.x) & (x < cells.x + cells.width)
    return herd.start + np.flatnonzero(across & (y >= cells.y) & (y < cells.y + cells.height))


def _crowd(simulation: Simulation, places: list[slice | Array]) -> Crowd:
    world, kinds = simulation.ecosystem.state, list(simulation.scenario.species.values())
    parts = []
    for herd, place in zip(world.herds, places, strict=True):
        species, age = kinds[herd["species"]], simulation.time - world.animals.born[place]
        life = _lifetime(species, simulation.step_size)
        grown = species.maturity_age or life / 4
        old = max(grown, 0.6 * species.max_age if species.max_age else 2 * life)
        stage = (age >= grown).astype(np.uint8) + (age >= old)
        animals, kind = world.animals, np.full(len(age), herd["species"], np.uint8)
        parts.append((animals.identity[place], kind, animals.x[place], animals.y[place], stage))
    columns = [np.concatenate(column) for column in zip(*parts, strict=True)]
    order = np.argsort(columns[0])
    return Crowd(*(column[order] for column in columns))


def _density(
    simulation: Simulation, places: list[slice | Array], cells: Cells, block: int
) -> Array:
    world = simulation.ecosystem.state
    rows, columns = math.ceil(cells.height / block), math.ceil(cells.width / block)
    layers = np.zeros((len(simulation.scenario.species), rows * columns), np.float32)
    for herd, place in zip(world.herds, places, strict=True):
        every_x = world.animals.x[place]
        x, y = _sample(every_x), _sample(world.animals.y[place])
        blocks = ((y - cells.y) // block).astype(np.intp) * columns + (x - cells.x) // block
        weight = len(every_x) / max(len(x), 1)
        layers[herd["species"]] += weight * np.bincount(blocks, minlength=rows * columns)
    return layers.reshape(-1, rows, columns)


def _crop(layer: Array, width: int, cells: Cells, block: int) -> Array:
    rows = slice(cells.y, cells.y + cells.height, block)
    return layer.reshape(-1, width)[rows, cells.x : cells.x + cells.width : block].copy()


def _growth(simulation: Simulation, cells: Cells, block: int) -> Array:
    land = simulation.ecosystem.state.land
    wait = _crop(land.grass, land.width, cells, block) - simulation.time
    growing = np.clip(1 - wait / max(land.regrow_time, 1e-9), 0, 1)
    return np.where(wait <= 0, GROWN_GRASS, REGROWING_GRASS * growing).astype(np.uint8)


def _find(simulation: Simulation, identity: int) -> Followed | None:
    world = simulation.ecosystem.state
    animals = world.animals
    for herd in world.herds:
        for i in herd["start"] + np.flatnonzero(animals.identity[members(herd)] == identity):
            return Followed(
                identity,
                simulation.scenario.names[herd["species"]],
                int(animals.x[i]),
                int(animals.y[i]),
                max(0.0, simulation.time - float(animals.born[i])),
                float(animals.energy[i]),
                int(animals.kills[i]),
            )
    return None
