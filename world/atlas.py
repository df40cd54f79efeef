"""Where each species lived and where it was killed, over a whole run."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from world.engine.memory import members
from world.scenario import Scenario
from world.scenario.landscape import Landscape, landscape
from world.simulation import Simulation

MOST_SAMPLES = 1000


class Atlas(NamedTuple):
    """Layers by species, as [row, column]."""

    lived: dict[str, NDArray[np.float32]]  # the animals on a cell, on average over the run
    killed: dict[str, NDArray[np.int32]]  # by predators, in all; for prey only
    land: Landscape  # as the run left it
    counts: dict[str, int]  # at its end


def atlas_of(scenario: Scenario, steps: int, climate_seed: int | None = None) -> Atlas:
    """The run is lived again from its seed, so that no copy or saved file need carry layers."""
    simulation = Simulation(scenario, climate_seed=climate_seed)
    ecosystem, world = simulation.ecosystem, scenario.world
    lived = np.zeros((len(scenario.species), world.height, world.width))
    killed, land = np.zeros(lived.shape, np.int32), ecosystem.state.land
    terrain = land.terrain._replace(kills=killed.ravel(), kill_layers=len(killed))
    ecosystem.state = ecosystem.state._replace(land=land._replace(terrain=terrain))
    stride, samples = max(math.ceil(steps / MOST_SAMPLES), 1), 0
    while True:
        animals, samples = ecosystem.state.animals, samples + 1
        for herd in ecosystem.state.herds:
            cells = (
                animals.y[members(herd)].astype(np.intp) * world.width + animals.x[members(herd)]
            )
            np.add.at(lived[herd["species"]].ravel(), cells, 1.0)
        if simulation.steps >= steps or simulation.at_capacity:
            break
        simulation.step(min(stride, steps - simulation.steps))
    return Atlas(
        dict(zip(scenario.names, (lived / samples).astype(np.float32), strict=True)),
        {name: killed[scenario.index(name)] for name in scenario.prey},
        landscape(simulation.scenario),
        simulation.counts,
    )
