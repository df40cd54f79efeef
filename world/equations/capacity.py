"""Where a species settles if its ages, or an Allee effect, hold it below its carrying capacity."""

import numpy as np

from basics.wording import capital, listed
from ode_reference.stability.equilibria import equilibria
from world.equations import equations
from world.equations.blind_spots import unseen_places
from world.scenario import Scenario
from world.scenario.tables import World

WORTH_SAYING = 0.02  # of the carrying capacity
NOT_ALLOWED_FOR = {
    "maturity_age": "the young that cannot breed yet",
    "max_age": "deaths of old age",
    "senescence": "senescence",
    "allee": "want of mates",
}


def capacity_notes(scenario: Scenario) -> list[str]:
    """A sentence or two for each species that will not settle at its `carrying_capacity`."""
    notes = (_note(scenario, name) for name in scenario.species)
    return [note for note in notes if note]


def _note(scenario: Scenario, name: str) -> str | None:
    species, scale = scenario.species[name], scenario.world.scale
    keys = [key for key in NOT_ALLOWED_FOR if getattr(species, key)]
    if not (species.carrying_capacity and keys) or scenario.lives_by_energy(name):
        return None
    level, capacity = scale * _level_alone(scenario, name), scale * species.carrying_capacity
    if abs(level - capacity) < max(WORTH_SAYING * capacity, 1):
        return None
    fate = f"settle at about {level:,.0f}, not at" if level >= 1 else "die out, despite"
    provisos = {
        "on even, open land": bool(unseen_places(scenario)),
        "without the other species": len(scenario.species) > 1,
    }
    proviso = " and ".join(words for words, needed in provisos.items() if needed)
    return capital(
        f"{proviso}{', ' if proviso else ''}the {scenario.plural(name)} will {fate} their carrying "
        f"capacity of {capacity:,.0f}. That figure sets the crowding with no allowance for "
        f"{listed(NOT_ALLOWED_FOR[key] for key in keys)}."
    )


def _level_alone(scenario: Scenario, name: str) -> float:
    """The highest stable level in units of the equations, at the mean rates."""
    species = scenario.species[name].replace(initial=0.0)
    alone = Scenario(world=World(mixing="global"), species={name: species})
    points = equilibria(equations(alone).web, np.array([species.carrying_capacity]))
    return max((float(p.state[0]) for p in points if p.feasible and p.stable), default=0.0)
