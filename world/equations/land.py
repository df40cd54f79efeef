"""What the equations, which know of no places, can make of a map and of refuges."""

import numpy as np

from basics.arrays import Floats
from world.scenario import Scenario
from world.scenario.landscape import landscape, refuges_of

CAVEAT = "The equations know only how much habitable land there is, and not where it lies."


def over_the_habitable_area(scenario: Scenario) -> Scenario:
    """Room that is lost since the map was drawn adds to crowding, and sharing land adds to kills.

    The scenario has its carrying capacities written as crowding.
    """
    land, index = landscape(scenario), scenario.index
    room_ratio = land.as_mapped.room / np.maximum(land.room, 1e-6 * land.as_mapped.room)
    kinds = {
        name: kind.replace(crowding=kind.crowding * float(room_ratio[index(name)]))
        for name, kind in scenario.species.items()
    }
    rivalries = (
        c.replace(rate=c.rate * float(room_ratio[index(c.species)])) for c in scenario.competition
    )
    links = []
    for link in scenario.predation:
        hunters, prey = (_spread(scenario, name) for name in (link.predator, link.prey))
        overlap = float(land.as_mapped.habitable_cells * land.make_up[1] @ (hunters * prey))
        links.append(link.replace(attack_rate=link.attack_rate * overlap**link.shape))
    return scenario.replace(species=kinds, competition=tuple(rivalries), predation=tuple(links))


def _spread(scenario: Scenario, name: str) -> Floats:
    """The share of a species on one cell of each sort, once its distribution is stationary."""
    species, (quality, cells) = scenario.species[name], landscape(scenario).make_up
    walks = scenario.world.mixing == "local" and species.speed
    own = quality[scenario.index(name)]
    weights = np.where(own > 0, own ** (species.preference if walks else 1), 0)
    return np.asarray(weights / (weights @ cells or 1))


def with_sheltered_prey(scenario: Scenario) -> Scenario:
    refuges, habitable = refuges_of(scenario), landscape(scenario).habitable
    share = float((~refuges[habitable]).mean()) if refuges is not None and habitable.any() else 1.0
    links = (link.replace(attack_rate=link.attack_rate * share) for link in scenario.predation)
    return scenario.replace(predation=tuple(links))
