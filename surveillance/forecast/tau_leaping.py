"""Tau-leaping: the events of the equations, drawn in whole animals. Nothing here is ecology.

When animals mix well and have no ages or hunger, this has the same odds as the agents, and its
cost does not grow with their number.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from agents.arrays import Community
from agents.climate import WEATHER, catastrophe_hazard, scale_rates, update_factors
from agents.compiled import entry, inlined, rule
from agents.look_ahead import (
    Event,
    Events,
    count_species,
    exposure,
    look_ahead,
    others,
    per_meeting,
    sum_encounter_rates,
)
from agents.randomness import below, normal, uniform
from basics.arrays import Floats
from ode_reference.events import Cause

MOST_ENCOUNTERS = 0.3  # per head in a step; look_ahead keeps that accurate
MOST_DIVISIONS = 64  # of the longest step
FEW_IN_A_LOOP = 12  # among so few that eat each other, who strikes first matters, so steps shorten
MOST_ANIMALS, MOST_GROWTH = 10**14, 2.0  # so that a runaway future overflows nothing
NORMAL_FROM = 40  # the variance above which a binomial is drawn as a normal

# One species in one future. A future draws its random numbers from its first species.
Population = Any
POPULATION = np.dtype(
    [
        ("species", "i8"),
        ("count", "i8"),
        ("young", "i8"),  # born of this step's kills, and not yet counted
        ("eaten_up", "?"),  # in this step, by a species that it eats in turn
        ("in_loop", "?"),
        ("floor", "f8"),
        ("lost", "f8"),  # when it first fell to its floor
        ("random_state", "u8"),
        ("books", "i8", (len(Cause),)),
    ],
    align=True,
)


class VaryingRates(NamedTuple):
    """Each future's own seasons and weather, and the numbers that they scale in the tables."""

    forcings: NDArray[Any]
    forced_rates: NDArray[Any]
    tables: tuple[Floats, Floats]
    now: float  # on the run's clock, at the first sample


@entry
def project(
    futures: NDArray[Any],
    solo: Events,
    encounters: Events,
    varying: VaryingRates,
    community: Community,
    longest: float,
    times: Floats,
    counts: NDArray[np.int64],
    first: int,
    last: int,
) -> None:
    """Carry each future from sample `first` to `last`. Events are shared, or one row for each."""
    for row in range(len(futures)):
        populations, world, forcings = futures[row], row % len(solo), varying.forcings[row]
        for sample in range(first + 1, last + 1):
            left = times[sample] - times[sample - 1]
            most = longest if longest < left else left
            while left > 0:
                began, room = varying.now + times[sample] - left, left
                if len(forcings):
                    room = set_rates(varying, forcings, began, began, left)
                count_species(populations, encounters[world], community)
                span = room / math.ceil(room / safe_span(populations, community, most))
                if len(forcings):
                    set_rates(varying, forcings, began, began + span / 2, left)
                step(populations, solo[world], encounters[world], community, span)
                left -= span
                for population in populations:
                    if len(forcings):
                        meet_catastrophes(populations[0], population, forcings, began, began + span)
                    if population.count <= population.floor and population.lost == math.inf:
                        population.lost = times[sample] - left
            for population in populations:
                counts[row, sample, population.species] = population.count


@rule
def set_rates(
    varying: VaryingRates, forcings: NDArray[Any], began: float, midway: float, left: float
) -> float:
    """Gives the time that is `left`, or that until the weather changes if that is less."""
    update_factors(forcings, began, midway)
    for table in range(len(varying.tables)):
        scale_rates(varying.forced_rates, forcings, table, varying.tables[table])
    for forcing in forcings:
        if forcing.kind == WEATHER and forcing.spells * forcing.period - began < left:
            left = forcing.spells * forcing.period - began
    return left


@rule
def meet_catastrophes(
    source: Population, population: Population, forcings: NDArray[Any], began: float, end: float
) -> None:
    chance = -math.expm1(-catastrophe_hazard(forcings, population.species, began, end))
    lose(population, Cause.CATASTROPHE.value, binomial(source, population.count, chance))


@inlined
def step(
    populations: NDArray[Any],
    solo: Events,
    encounters: Events,
    community: Community,
    span: float,
) -> None:
    """In mirror order, as in `world.step`."""
    source = populations[0]
    for n in range(len(solo)):
        draw_event(source, populations[solo[n].species], solo[n], solo[n].rate * span / 2)
    count_species(populations, encounters, community)
    look_ahead(encounters, community, span)
    sum_encounter_rates(encounters, community)
    births_by_encounter(source, populations, encounters, community, span / 2)
    first = below(source, len(populations))  # so that being listed first is no help
    for turn in range(len(populations)):
        deaths_by_encounter(
            source, (first + turn) % len(populations), populations, encounters, community, span
        )
    births_by_encounter(source, populations, encounters, community, span / 2)
    for population in populations:
        gain(population, Cause.BIRTH.value, population.young)
        population.young, population.eaten_up = 0, False
    for n in range(len(solo) - 1, -1, -1):
        draw_event(source, populations[solo[n].species], solo[n], solo[n].rate * span / 2)


@inlined
def safe_span(populations: NDArray[Any], community: Community, longest: float) -> float:
    span = longest
    for population in populations:
        gain, loss = community.gain[population.species], community.loss[population.species]
        rate = gain if gain > loss else loss
        if population.in_loop and population.count < FEW_IN_A_LOOP:
            rate *= FEW_IN_A_LOOP / (population.count + 1)
        if population.count > 0 and rate * span > MOST_ENCOUNTERS:
            span = MOST_ENCOUNTERS / rate
    return span if span > longest / MOST_DIVISIONS else longest / MOST_DIVISIONS


@rule
def draw_event(source: Population, population: Population, event: Event, hazard: float) -> None:
    """One event by itself, which is exact. The young of a birth may bear young in their turn."""
    if not event.per_head:
        gain(population, event.cause, binomial(source, MOST_ANIMALS, hazard / MOST_ANIMALS))
    elif event.change < 0:
        lose(population, event.cause, binomial(source, population.count, -math.expm1(-hazard)))
    else:
        chance = -math.expm1(-hazard if hazard < MOST_GROWTH else -MOST_GROWTH)
        young = binomial(source, population.count, chance)
        while young:
            gain(population, event.cause, young)
            young = binomial(source, young, chance)


@rule
def births_by_encounter(
    source: Population,
    populations: NDArray[Any],
    encounters: Events,
    community: Community,
    span: float,
) -> None:
    """The births whose rate depends on numbers."""
    for event in encounters:
        if event.change > 0:
            rate = per_meeting(event, community) * others(community, event.partner, event)
            draw_event(source, populations[event.species], event, rate * span)


@rule
def deaths_by_encounter(
    source: Population,
    species: int,
    populations: NDArray[Any],
    encounters: Events,
    community: Community,
    span: float,
) -> None:
    """A species' deaths by encounters, shared out among them in proportion to their rates."""
    population, rest = populations[species], community.loss[species]
    present = population.count
    deaths = binomial(source, present, -math.expm1(-rest * exposure(community, species, span)))
    for event in encounters:
        if deaths and event.species == species and event.change < 0:
            rate = per_meeting(event, community) * others(community, event.partner, event)
            dead = binomial(source, deaths, rate / rest * (1 + 1e-9))
            deaths, rest = deaths - dead, rest - rate
            if dead == present and population.in_loop and event.cause == Cause.PREDATION.value:
                population.eaten_up = True
                dead -= populations[event.partner].eaten_up  # the last cannot eat each other
            lose(population, event.cause, dead)
            if event.young:
                whole = int(event.young)
                young = dead * whole + binomial(source, dead, event.young - whole)
                populations[event.partner].young += young


@inlined
def gain(population: Population, cause: int, count: int) -> None:
    if population.count < MOST_ANIMALS:
        population.count += count
        population.books[cause] += count


@inlined
def lose(population: Population, cause: int, count: int) -> None:
    population.count -= count
    population.books[cause] += count


@rule
def binomial(source: Population, trials: int, chance: float) -> int:
    if trials <= 0 or not 0 < chance < 1:
        return trials if chance >= 1 else 0
    variance = trials * chance * (1 - chance)
    if variance > NORMAL_FROM:
        drawn = int(trials * chance + normal(source) * math.sqrt(variance) + 0.5)
        return 0 if drawn < 0 else drawn if drawn < trials else trials
    rarer = chance if chance < 0.5 else 1 - chance
    odds, mass = rarer / (1 - rarer), math.exp(trials * math.log1p(-rarer))
    rest, drawn = uniform(source), 0
    while rest > mass > 0 and drawn < trials:
        rest -= mass
        mass *= odds * (trials - drawn) / (drawn + 1)
        drawn += 1
    return drawn if chance < 0.5 else trials - drawn
