"""The events that a scenario's keys stand for."""

from collections.abc import Iterator

from ode_reference import events
from ode_reference.events import DietItem, Event
from world.scenario import Scenario


def events_of(scenario: Scenario) -> Iterator[Event]:
    """At the rates just as the scenario gives them, in units of the equations."""
    index = {name: number for number, name in enumerate(scenario.names)}
    for number, (name, species) in enumerate(scenario.species.items()):
        yield events.death(number, species.death_rate)
        yield events.harvest(number, species.harvest_rate)
        yield events.quota(number, species.harvest_quota)
        yield events.emigration(number, species.emigration)
        yield events.immigration(number, species.immigration)
        yield events.birth(number, species.birth_rate, species.allee)
        yield events.crowding(number, species.self_crowding)
        diet = (
            DietItem(
                index[k.prey], k.attack_rate, k.conversion, k.handling_time, k.shape, k.interference
            )
            for k in scenario.predation
            if k.predator == name
        )
        yield from events.predation(number, diet)
    for rivalry in scenario.competition:
        yield events.competition(index[rivalry.species], index[rivalry.rival], rivalry.rate)
