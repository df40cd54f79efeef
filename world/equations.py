"""Turns a scenario into its equations, and says how well the agents should follow them."""

from dataclasses import dataclass

import numpy as np

from ode_reference.food_web import FoodWeb
from world.scenario import Scenario


@dataclass(frozen=True)
class Equations:
    """The food web in units of the equations. `caveats` maps each inexact part to its reason."""

    web: FoodWeb
    caveats: dict[str, str]

    @property
    def exact(self) -> bool:
        return not self.caveats


def equations(scenario: Scenario) -> Equations:
    return Equations(written_rates(scenario), {})


def written_rates(scenario: Scenario) -> FoodWeb:
    """The rates just as the scenario gives them."""
    index = {name: i for i, name in enumerate(scenario.names)}
    birth, death, harvest, immigration, crowding = np.array(
        [
            (s.birth_rate, s.death_rate, s.harvest_rate, s.immigration, s.crowding)
            for s in scenario.species.values()
        ]
    ).T.copy()
    competition = np.diag(crowding)
    for rivalry in scenario.competition:
        competition[index[rivalry.species], index[rivalry.rival]] = rivalry.rate
    attack, handling, conversion = np.zeros((3, len(index), len(index)))
    for link in scenario.predation:
        pair = index[link.predator], index[link.prey]
        attack[pair], handling[pair] = link.attack_rate, link.handling_time
        conversion[pair] = link.conversion
    return FoodWeb(
        scenario.names,
        birth,
        death,
        harvest,
        immigration,
        competition,
        attack,
        handling,
        conversion,
    )
