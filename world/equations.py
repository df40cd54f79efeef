"""Turns a scenario into its equations, and says how well the agents should follow them."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from ode_reference.food_web import FoodWeb
from world.demography import age_structure, is_age_structured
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
    """Exact where the rules have a term, and the best principled stand-in where they have none."""
    # A scenario holds dicts, so it cannot be a key itself.
    return _equations(scenario.model_dump_json(exclude={"intervention", "observed", "monitor"}))


@lru_cache(maxsize=64)
def _equations(as_json: str) -> Equations:
    scenario = Scenario.model_validate_json(as_json)
    web, caveats = written_rates(scenario), {}
    if reason := _spatial_caveat(scenario):
        caveats["space"] = reason
    if scenario.refuge and scenario.predation:
        web = replace(web, attack=web.attack * (1 - _sheltered_share(scenario)))
        caveats["refuge"] = "Refuges enter the equations only as a share of prey that is safe."
    if any(map(is_age_structured, scenario.species.values())):
        web = _at_stable_ages(scenario, web)
        caveats["age structure"] = (
            "The equations have no ages; their rates are those of the stable age structure "
            "(Euler-Lotka)."
        )
    if any(scenario.lives_by_energy(name) for name in scenario.species):
        from world.pilot import measured_rates  # this alone needs the compiled engine

        web = measured_rates(scenario, web)
        caveats["energy"] = (
            "The equations have no hunger; their rates come from a pilot run of the agents."
        )
    return Equations(web, caveats)


def _spatial_caveat(scenario: Scenario) -> str | None:
    species = scenario.species.values()
    if not (scenario.predation or scenario.competition or any(s.crowding for s in species)):
        return None  # nobody affects anybody, so it does not matter where they stand
    if scenario.world.mixing == "local":
        return "Animals meet only their neighbours; the equations assume that all meet all."
    if not all(s.speed for s in species):
        return "A rooted species does not mix; the equations assume that all meet all."
    return None


def _sheltered_share(scenario: Scenario) -> float:
    sheltered = np.zeros((scenario.world.height, scenario.world.width), np.bool_)
    for area in scenario.refuge:
        sheltered[area.cells] = True
    return float(sheltered.mean())


def _at_stable_ages(scenario: Scenario, web: FoodWeb) -> FoodWeb:
    adults, death = np.ones(len(web.names)), web.death.copy()
    for i, (name, species) in enumerate(scenario.species.items()):
        if is_age_structured(species):
            structure = age_structure(species, name in scenario.predators)
            adults[i], death[i] = structure.adult_share, structure.death_rate
    conversion = web.conversion * adults[:, None]
    return replace(web, birth=web.birth * adults, death=death, conversion=conversion)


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
