"""A scenario's keys as the rules need them: in arrays, and per animal instead of per unit."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agents.arrays import COMMUNITY, HALVINGS, MEET, PLAIN_TRAITS, SEIZE, STALK, Community
from agents.look_ahead import Events, in_animals
from ode_reference.events import Cause
from world.engine.contact import links_on_foot, missed_contact
from world.engine.grid import divide_into_patches, is_sparse
from world.scenario import Scenario
from world.scenario.events import events_of
from world.scenario.tables import Predation

IN_THE_HUNT = (Cause.PREDATION, Cause.CROWDING, Cause.COMPETITION)


def write_traits(scenario: Scenario, herds: NDArray[Any]) -> None:
    bit = {name: 1 << number for number, name in enumerate(scenario.names)}
    on_foot = {name for link in links_on_foot(scenario) for name in (link.predator, link.prey)}
    for herd in herds:
        name = scenario.names[herd["species"]]
        species = scenario.species[name]
        for trait in PLAIN_TRAITS:
            herd[trait] = getattr(species, trait)
        herd["immigration"] = species.immigration * scenario.world.scale / herd["siblings"]
        herd["harvest_quota"] = species.harvest_quota * scenario.world.scale
        herd["allee"] = species.allee * scenario.world.scale
        herd["regrow_time"] = scenario.grass.regrow_time
        herd["from_border"] = species.immigration_from == "border"
        herd["matrix_mortality"] = stray = species.deaths_in_the_matrix * scenario.habitat.is_set
        rivals = any(c.species == name for c in scenario.competition)
        herd["crowded"] = species.self_crowding or rivals or stray
        herd["density_matters"] = _density_matters(scenario, name)
        herd["in_loop"] = name in scenario.in_loops
        herd["on_foot"] = name in on_foot
        herd["max_age"] = species.max_age or math.inf
        herd["prey"] = sum(bit[k.prey] for k in scenario.predation if k.predator == name)
        herd["predators"] = sum(bit[k.predator] for k in scenario.predation if k.prey == name)
        # A starvation time is an energy store that each meal fills and that burns at 1 a time unit.
        herd["most_energy"] = species.starvation_time or math.inf
        herd["newborn_energy"] = species.starvation_time or species.initial_energy / 2
        if species.starvation_time:
            herd["energy_use"] = 1
            herd["grass_gain"] = species.starvation_time if species.grass_gain else 0


def _density_matters(scenario: Scenario, name: str) -> bool:
    if scenario.species[name].self_crowding or any(c.rival == name for c in scenario.competition):
        return True
    sates = (k.prey for k in scenario.predation if k.handling_time or k.shape != 1)
    return name in sates or any(k.predator == name and k.interference for k in scenario.predation)


def community_of(scenario: Scenario, tick: float) -> Community:
    index = {name: number for number, name in enumerate(scenario.names)}
    scale = scenario.world.scale
    community = np.zeros(1, COMMUNITY)[0]
    community["species"] = len(index)
    for link in scenario.predation:
        pair = index[link.predator], index[link.prey]
        for key in ("handling_time", "conversion", "reach"):
            community[key][pair] = getattr(link, key)
        community["attack"][pair] = link.attack_rate / scale**link.shape
        community["power"][pair], community["interference"][pair] = (
            link.shape,
            link.interference / scale,
        )
        community["tactic"][pair] = tactic(scenario, link)
        fills_up = scenario.species[link.predator].starvation_time
        community["energy_gain"][pair] = fills_up or link.energy_gain
    for link in links_on_foot(scenario):
        predator, prey = index[link.predator], index[link.prey]
        community["on_foot"][predator, prey] = True
        community["missed_contact"][:, predator, prey] = [
            missed_contact(scenario, link, tick / 2**halvings) for halvings in range(HALVINGS)
        ]
    for name, species in scenario.species.items():
        community["competition"][index[name], index[name]] = species.self_crowding / scale
    for rivalry in scenario.competition:
        community["competition"][index[rivalry.rival], index[rivalry.species]] = (
            rivalry.rate / scale
        )
    community["sparse"][: len(index)] = sparse = [is_sparse(scenario, name) for name in index]
    community["seizing"] = any(link.always_catches for link in scenario.predation)
    community["hunts_use_density"] = any(
        k.handling_time or k.interference or k.shape != 1 for k in scenario.predation
    )
    local_density_matters = any(
        _density_matters(scenario, n) and not few for n, few in zip(index, sparse, strict=True)
    )
    divide_into_patches(scenario.world, community, local_density_matters)
    return community


def encounters_of(scenario: Scenario) -> Events:
    encounters = [
        event for event in events_of(scenario) if event.rate and event.cause in IN_THE_HUNT
    ]
    return in_animals(encounters, scenario.world.scale)[0]


def tactic(scenario: Scenario, link: Predation) -> int:
    if link.always_catches:
        return SEIZE
    both_move = scenario.species[link.predator].speed and scenario.species[link.prey].speed
    all_meet_all = scenario.world.mixing == "global" and not scenario.habitat.is_set
    return MEET if both_move and all_meet_all else STALK


def takes_turns(scenario: Scenario) -> bool:
    """Whether a rule serves the first to come, which herds cannot do at the same time."""
    grazes = any(species.grass_gain for species in scenario.species.values())
    return grazes or any(link.always_catches for link in scenario.predation)
