"""Rates for the equations when animals live by energy: measured in a short run of the agents."""

import numpy as np

from basics import limits
from basics.arrays import Floats
from ode_reference.events import Cause
from world.engine.seeds import Stream, stream
from world.management.actions import populate
from world.scenario import Scenario
from world.scenario.settings import changed

PILOT_STEPS, READINGS = 400, 100
MOST_ANIMALS = 300_000
OWN_DEATHS = [Cause.SICKNESS, Cause.OLD_AGE, Cause.STARVATION, Cause.CROWDING]


def with_measured_rates(scenario: Scenario, simplified: Scenario) -> Scenario:
    """`simplified`, with the rates of the species that live by energy taken from a pilot run.

    Each rate is its events over its exposure, so the equations balance where the agents do.
    """
    numbers, spans, books, eaten = _pilot_run(scenario)
    exposure, meetings = spans @ numbers, (spans * numbers.T) @ numbers
    kinds, links = dict(simplified.species), list(simplified.predation)
    for i, name in enumerate(scenario.names):
        if not scenario.lives_by_energy(name) or not exposure[i]:
            continue
        births, deaths = books[:, i, Cause.BIRTH], books[:, i, OWN_DEATHS].sum(axis=1)
        birth_rate = crowding = 0.0
        if meals := eaten[i].sum():
            for number, link in enumerate(links):
                if link.predator == name and meetings[i, prey := scenario.index(link.prey)]:
                    links[number] = link.replace(
                        attack_rate=eaten[i, prey] / meetings[i, prey],
                        conversion=births.sum() / meals,
                        handling_time=0.0,
                    )
        else:
            # Hunger grows with numbers, and the equations call that crowding.
            crowding = _fall_with_numbers(births - deaths, numbers[:, i], spans)
            birth_rate = (births.sum() + crowding * meetings[i, i]) / exposure[i]
        kinds[name] = kinds[name].replace(
            birth_rate=birth_rate, death_rate=deaths.sum() / exposure[i], crowding=crowding
        )
    return simplified.replace(species=kinds, predation=tuple(links))


def _fall_with_numbers(net_gain: Floats, numbers: Floats, spans: Floats) -> float:
    """Minus the slope of growth per head against numbers, weighted by exposure; at least 0."""
    exposure = numbers * spans
    offset = numbers - exposure @ numbers / exposure.sum()
    spread = exposure @ offset**2
    return max(0.0, -float(net_gain @ offset) / spread) if spread else 0.0


def _pilot_run(scenario: Scenario) -> tuple[Floats, Floats, Floats, Floats]:
    """For each reading the mean numbers, its duration and the books; and last, the total kills.

    All are in the units of the equations.
    """
    excess = sum(scenario.starting_counts) / MOST_ANIMALS
    if excess > 1 and not scenario.habitat.is_set:  # a map has no smaller copy
        world = scenario.world
        smaller = {
            side: max(21, round(getattr(world, side) / excess**0.5)) for side in ("width", "height")
        }
        scenario = changed(
            scenario.model_copy(update={"refuge": (), "intervention": ()}),
            {"world.scale": world.scale / excess} | {f"world.{k}": v for k, v in smaller.items()},
        )
    most = 4 * max(MOST_ANIMALS, sum(scenario.starting_counts))
    scenario = changed(scenario, {"world.max_animals": min(most, limits.ANIMALS)})
    ecosystem = populate(scenario, stream(0, Stream.PILOT))
    spans: list[float] = []
    numbers, books = [], [ecosystem.by_species("books")]
    while len(spans) < READINGS and not ecosystem.is_full:
        before = ecosystem.counts
        log = np.vstack([before, ecosystem.advance(PILOT_STEPS // READINGS)])
        numbers.append((log[1:] + log[:-1]).mean(axis=0) / 2)
        spans.append((len(log) - 1) * ecosystem.clock["tick"])
        books.append(ecosystem.by_species("books"))
    scale = scenario.world.scale
    eaten = ecosystem.by_species("eaten")
    return np.array(numbers) / scale, np.array(spans), np.diff(books, axis=0) / scale, eaten / scale
