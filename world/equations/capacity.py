"""Where a species settles when its ages, or want of mates, hold it below its carrying capacity."""

import numpy as np

from basics.wording import capital, listed
from ode_reference.stability.equilibria import equilibria
from world.equations import equations
from world.scenario import Scenario
from world.scenario.tables import World

WORTH_SAYING = 0.02  # of the carrying capacity
NOT_IN_THE_CAPACITY = ("maturity_age", "max_age", "senescence", "allee")


def capacity_notes(scenario: Scenario) -> list[str]:
    """A sentence or two for each species that will not settle at its `carrying_capacity`."""
    notes = (_note(scenario, name) for name in scenario.species)
    return [note for note in notes if note]


def _note(scenario: Scenario, name: str) -> str | None:
    species, scale = scenario.species[name], scenario.world.scale
    keys = [key for key in NOT_IN_THE_CAPACITY if getattr(species, key)]
    if not (species.carrying_capacity and keys) or scenario.lives_by_energy(name):
        return None
    level, capacity = scale * _level_alone(scenario, name), scale * species.carrying_capacity
    if abs(level - capacity) < max(WORTH_SAYING * capacity, 1):
        return None
    fate = f"settle at about {level:,.0f}, not at" if level >= 1 else "die out, despite"
    alone = "without the other species, " if len(scenario.species) > 1 else ""
    return capital(
        f"{alone}the {scenario.plural(name)} will {fate} their carrying capacity of "
        f"{capacity:,.0f}. That key sets the crowding as if there were no {listed(keys)}."
    )


def _level_alone(scenario: Scenario, name: str) -> float:
    """The highest stable level in units of the equations, at the mean rates."""
    species = scenario.species[name].replace(initial=0.0)
    alone = Scenario(world=World(mixing="global"), species={name: species})
    points = equilibria(equations(alone).web, np.array([species.carrying_capacity]))
    return max((float(p.state[0]) for p in points if p.feasible and p.stable), default=0.0)
