"""Rates for the equations when animals live by energy: measured in a short run of the agents."""

from dataclasses import replace

import numpy as np

from agents.arrays import Cause
from ode_reference.food_web import Floats, FoodWeb
from world.management import found
from world.scenario import Scenario
from world.seeds import Stream, stream
from world.settings import changed

PILOT_STEPS, READINGS = 400, 100
MOST_ANIMALS = 300_000
OWN_DEATHS = [Cause.SICKNESS, Cause.OLD_AGE, Cause.STARVATION, Cause.CROWDING]


def measured_rates(scenario: Scenario, web: FoodWeb) -> FoodWeb:
    """`web`, with the rates of the species that live by energy taken from a pilot run.

    Each rate is its events over its exposure, so the equations balance where the agents do.
    """
    numbers, spans, books, eaten = _pilot_run(scenario)
    exposure = spans @ numbers
    birth, death, competition = web.birth.copy(), web.death.copy(), web.competition.copy()
    attack, handling, conversion = web.attack.copy(), web.handling.copy(), web.conversion.copy()
    for i, name in enumerate(scenario.names):
        if not scenario.lives_by_energy(name) or not exposure[i]:
            continue
        births, deaths = books[:, i, Cause.BIRTH], books[:, i, OWN_DEATHS].sum(axis=1)
        meals = eaten[i, : len(birth)]
        birth[i], death[i] = births.sum() / exposure[i], deaths.sum() / exposure[i]
        competition[i, i] = 0
        if meals.any():
            meetings = (spans * numbers[:, i]) @ numbers
            attack[i] = np.divide(meals, meetings, out=attack[i], where=meetings > 0)
            birth[i], handling[i], conversion[i] = 0, 0, (meals > 0) * births.sum() / meals.sum()
        else:
            # Hunger grows with numbers, and the equations call that crowding.
            crowding = _fall_with_numbers(births - deaths, numbers[:, i], spans)
            competition[i, i] = crowding
            birth[i] += crowding * (spans @ numbers[:, i] ** 2) / exposure[i]
    return replace(
        web,
        birth=birth,
        death=death,
        competition=competition,
        attack=attack,
        handling=handling,
        conversion=conversion,
    )


def _fall_with_numbers(net_gain: Floats, numbers: Floats, spans: Floats) -> float:
    """Minus the slope of growth per head against numbers, weighted by exposure; at least 0."""
    exposure = numbers * spans
    offset = numbers - exposure @ numbers / exposure.sum()
    spread = exposure @ offset**2
    return max(0.0, -float(net_gain @ offset) / spread) if spread else 0.0


def _pilot_run(scenario: Scenario) -> tuple[Floats, Floats, Floats, Floats]:
    """By reading: mean numbers, length and books. Last, all meals. All in equations' units."""
    if (excess := sum(scenario.starting_counts) / MOST_ANIMALS) > 1:
        world = scenario.world
        smaller = {
            side: max(21, round(getattr(world, side) / excess**0.5)) for side in ("width", "height")
        }
        scenario = changed(
            scenario.model_copy(update={"refuge": (), "intervention": ()}),
            {"world.scale": world.scale / excess} | {f"world.{k}": v for k, v in smaller.items()},
        )
    scenario = changed(scenario, {"world.max_animals": 4 * MOST_ANIMALS})
    ecosystem = found(scenario, stream(0, Stream.PILOT))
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
