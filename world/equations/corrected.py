"""A scenario's equations corrected for space and age, or the reason why it has none."""

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from basics.arrays import Floats
from basics.progress import Progress
from ode_reference.corrected.cohorts import Cohorts, LifeHistory
from ode_reference.corrected.course import Conditions, Course, solve
from ode_reference.corrected.system import Start, System
from ode_reference.corrected.waves import Geometry
from ode_reference.events import Cause, Event
from world.engine.grid import is_sparse, patch_lengths
from world.equations import equations, meets_on_foot
from world.scenario import Scenario
from world.scenario.ages import is_age_structured, ready_made_ages
from world.scenario.climate import STEPS_IN_A_YEAR, factors
from world.scenario.events import events_of
from world.scenario.tables import Species

CORRECTIONS = SPACE, AGE = "space", "age structure"  # named as the caveats that they remove
LEAST_REALISED, LEAST_REALISED_IF_SETTLED = 0.75, 0.95  # of the kills of the well mixed
FEWEST_MOVES = 10  # to each birth, below which prey stay in their families


def corrected_course(
    scenario: Scenario, times: Floats, start: Start | None = None, progress: Progress | None = None
) -> Course:
    """From `start` at times[0], or else the scenario's own. Ask `why_uncorrected` first."""
    conditions = conditions_of(scenario, CORRECTIONS)
    return solve(system_of(scenario), start or start_of(scenario), times, progress, conditions)


def corrections_for(scenario: Scenario) -> set[str]:
    """Those that make a difference to it."""
    aged = any(map(is_age_structured, scenario.species.values()))
    return {kind for kind, matters in ((SPACE, meets_on_foot(scenario)), (AGE, aged)) if matters}


def why_uncorrected(scenario: Scenario, fenced: bool = False) -> str | None:
    """Why there are no corrected equations, if so. `fenced` is whether refuges were made since."""
    kinds, on_foot = scenario.species, meets_on_foot(scenario)
    rooted = {name for name, kind in kinds.items() if not kind.speed}
    lacking = {
        "energy": any(map(scenario.lives_by_energy, kinds)),
        "a habitat map": scenario.habitat.is_set,
        "refuges": (scenario.refuge or fenced) and scenario.predation,
        "sight": on_foot
        and scenario.predation
        and any(k.sight and k.speed for k in kinds.values()),
        "newcomers at the border": on_foot
        and any(k.immigration and k.immigration_from == "border" for k in kinds.values()),
        "a shape above 1 among walkers": on_foot and any(k.shape != 1 for k in scenario.predation),
        "a speed or senescence that varies": any(
            key.lower().endswith(("speed", "senescence"))
            for keys in factors(scenario)
            for key in keys
        ),
        "rooted hunters of rooted prey under global mixing": not on_foot
        and any({link.predator, link.prey} <= rooted for link in scenario.predation),
    }
    listed = " or ".join(what for what, found in lacking.items() if found)
    return f"There are no corrected equations for {listed}." if listed else None


def conditions_of(
    scenario: Scenario,
    corrections: Collection[str],
    spell_after: Callable[[float], Any] | None = None,
) -> Callable[[float], Conditions] | None:
    """Its seasons and, given a run's `Spell` after any time, its weather and catastrophes."""
    found = equations(scenario)
    events_at = partial(found.events_at, as_written=AGE in corrections)
    longest = min((season.period / STEPS_IN_A_YEAR for season in scenario.season), default=math.inf)

    def after(time: float) -> Conditions:
        if spell_after is None:
            return Conditions(events_at(), longest)
        spell = spell_after(time)
        survival = spell.survival(scenario) if spell.catastrophes else None
        return Conditions(events_at(spell.weather(scenario)), longest, spell.end, survival)

    return after if scenario.season or spell_after else None


def closure_caveat(scenario: Scenario, events: Sequence[Event], realised: Floats) -> str | None:
    """Why the pair approximation may fail here, if so, given `realised` as [..., event].

    The limits are where the gap from the agents passes 3%: see benchmarks/agreement.py.
    """
    kinds = list(scenario.species.values())
    for number, event in enumerate(events):
        if event.cause != Cause.PREDATION or scenario.world.mixing == "global":
            continue
        prey, least = kinds[event.species], np.nanmin(realised[..., number])
        settled = prey.speed < FEWEST_MOVES * prey.birth_rate
        if least < (LEAST_REALISED_IF_SETTLED if settled else LEAST_REALISED):
            return (
                "The animals walk so slowly that they form clumps and waves, which pairs describe "
                "only roughly. The corrected equations may be off by more than 3%."
            )
    return None


def system_of(scenario: Scenario, corrections: Collection[str] = CORRECTIONS) -> System:
    """With no corrections these are the classic equations."""
    events, lives = equations(scenario).web.events, [LifeHistory()] * len(scenario.species)
    if AGE in corrections:
        events = tuple(event for event in events_of(scenario) if event.rate)
        lives = [_life_history(species) for species in scenario.species.values()]
    geometry = _geometry(scenario) if SPACE in corrections and meets_on_foot(scenario) else None
    return System(events, lives, scenario.world.scale, geometry)


def start_of(
    scenario: Scenario,
    animals: Sequence[float] | Floats | None = None,
    ages: Mapping[str, Floats] | None = None,
) -> Start:
    """So many animals scattered at random, aged like the samples in `ages` or else as founders."""
    numbers = scenario.start if animals is None else np.divide(animals, scenario.world.scale)
    cohorts = (
        Cohorts.of(ages[name], number)
        if ages and name in ages
        else Cohorts(*ready_made_ages(species, name in scenario.predators)).resized(number)
        for (name, species), number in zip(scenario.species.items(), numbers, strict=True)
    )
    return Start(tuple(cohorts))


def _life_history(species: Species) -> LifeHistory:
    sickness = species.death_rate if species.senescence else 0.0
    return LifeHistory(
        species.maturity_age, species.max_age or math.inf, species.senescence, sickness
    )


def _geometry(scenario: Scenario) -> Geometry:
    world, index = scenario.world, scenario.index
    return Geometry(
        sides=(world.width, world.height),
        wraps=world.edges == "wrap",
        patches=(patch_lengths(world.width), patch_lengths(world.height)),
        speeds=tuple(species.speed for species in scenario.species.values()),
        reach={(index(k.predator), index(k.prey)): k.reach for k in scenario.predation},
        sparse=tuple(is_sparse(scenario, name) for name in scenario.names),
    )
