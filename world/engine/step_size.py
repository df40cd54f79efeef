"""Choosing a step that the rates and the grid can bear."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from agents.arrays import STALK
from basics import limits
from basics.errors import InputError
from world.engine.contact import links_on_foot, strike_rate, thinning
from world.engine.timetable import round_down, step_ending_on
from world.engine.traits import tactic
from world.scenario import Scenario
from world.scenario.climate import STEPS_IN_A_YEAR, at_their_highest
from world.state import MOST_ENCOUNTERS, ROUNDING

# Events per head in one step. The error of a run falls with the square of this.
MOST_EVENTS = 0.05
MOST_THINNING = 0.055  # of the prey in a predator's cell, on average over a step
MOST_HALVINGS = 10  # for rates that are raised during a run
LONGEST_STEP = 1.0


class Bound(NamedTuple):
    safe: float
    longest: float  # past this a rule stops meaning what it says
    reason: str
    remedy: str


def checked_tick(scenario: Scenario) -> float:
    """The step of a run, once it is known that the world and its record will fit."""
    if (animals := sum(scenario.starting_counts)) > scenario.world.max_animals:
        raise InputError(
            f"world.scale: the run would start with {animals:,} animals, over world.max_animals "
            f"({scenario.world.max_animals:,}). Lower the scale or raise that limit."
        )
    tick, run = choose_tick(scenario), scenario.run
    if run.sample_every and run.until / max(run.sample_every, tick) > limits.SAMPLES:
        raise InputError(f"run.sample_every: gives over {limits.SAMPLES:,} rows. Raise it.")
    return tick


def choose_tick(scenario: Scenario) -> float:
    """The scenario's own step, or else the longest safe one that ends on the times asked for."""
    run, safe = scenario.run, safe_step(scenario)
    if fixed := run.step or run.longest_step:
        return fixed
    planned = (time for plan in scenario.intervention for time in (plan.time, plan.every or 0))
    times = [
        run.sample_every or 0,
        *(spell.every for spell in scenario.weather),
        *planned,
        run.until,
    ]
    return step_ending_on(times, safe, run.until)


def safe_step(scenario: Scenario) -> float:
    """`run.step` if it can be honoured, or else the longest round step that the rates can bear."""
    bounds = list(_bounds(scenario))
    if (forced := scenario.run.step) is not None:
        tightest = min(bounds, key=lambda bound: bound.longest)
        if forced > tightest.longest * (1 + 1e-9):
            raise InputError(
                f"run.step: {forced:g} is too long, because {tightest.reason}. Use at most "
                f"{round_down(tightest.longest):g}, leave the step unset, or {tightest.remedy}."
            )
        return forced
    return round_down(min(bound.safe for bound in bounds))


def meal_interval(scenario: Scenario) -> float:
    """The time between turns at grazing and seizing: the step of those species by themselves.

    These rules have no rate, so their strength would change with a step that others bring about.
    """
    names = {name for name, species in scenario.species.items() if species.grass_gain}
    for link in scenario.predation:
        if link.always_catches:
            names |= {link.predator, link.prey}
    own = [bound.safe for name in names for bound in _life_bounds(scenario, name)]
    return scenario.run.step or round_down(min([LONGEST_STEP, *own]))


def largest_share(scenario: Scenario, tick: float) -> float:
    """The share of a run's tick that is a safe step at these rates."""
    safe = safe_step(scenario) * (1 + 1e-9)
    for halvings in range(MOST_HALVINGS + 1):
        if (span := tick / 2**halvings) <= safe:
            return 2.0 ** -(halvings + _outpaces_walking(scenario, span))
    raise InputError("That is too fast for this run's step. Start a new run with a shorter one.")


def _outpaces_walking(scenario: Scenario, span: float) -> bool:
    """Whether kills come faster than walking mixes, which leaves clumps that change quickly."""
    worst = max((thinning(scenario, link, span) for link in links_on_foot(scenario)), default=0)
    return scenario.run.step is None and worst > MOST_THINNING


def count_ticks(scenario: Scenario, tick: float, time: float) -> int:
    """How many ticks it takes to reach a time."""
    if not math.isfinite(time / tick):
        raise InputError(f"run.until: {time} will not do. Give a finite time.")
    ticks = math.ceil(time / tick - ROUNDING)
    if ticks > limits.STEPS:
        remedy = min(_bounds(scenario), key=lambda bound: bound.safe).remedy
        raise InputError(
            f"run.until: reaching {time:g} takes {ticks:,} steps of {tick:g}, and the limit is "
            f"{limits.STEPS:,}. End sooner, or {'raise run.step' if scenario.run.step else remedy}."
        )
    return ticks


def _bounds(scenario: Scenario) -> Iterator[Bound]:
    yield Bound(LONGEST_STEP, math.inf, "", "lower the rates")
    highest = at_their_highest(scenario)
    for name in scenario.species:
        yield from _life_bounds(highest, name)
    yield from _encounter_bounds(highest)
    for number, season in enumerate(scenario.season):
        key = f"season.{number}.period"
        reason = f"over a quarter of {key} would pass within one step"
        yield Bound(season.period / STEPS_IN_A_YEAR, season.period / 4, reason, f"raise {key}")
    for number, weather in enumerate(scenario.weather):
        key = f"weather.{number}.every"
        reason = f"a whole {key} would pass within one step"
        yield Bound(weather.every, weather.every, reason, f"raise {key}")
    for number, catastrophe in enumerate(scenario.catastrophe):
        if catastrophe.rate:
            remedy = f"lower catastrophe.{number}.rate"
            yield Bound(MOST_ENCOUNTERS / catastrophe.rate, math.inf, "", remedy)


def _life_bounds(scenario: Scenario, name: str) -> Iterator[Bound]:
    species, where = scenario.species[name], f"species.{name}"
    for key in ("birth_rate", "death_rate", "harvest_rate", "emigration"):
        if rate := getattr(species, key):
            reason = f"{where}.{key} would act more than once on each animal in a step"
            yield Bound(MOST_EVENTS / rate, 1 / rate, reason, f"lower {where}.{key}")
    for key in ("maturity_age", "max_age", "starvation_time"):
        if age := getattr(species, key):
            reason = f"a whole {where}.{key} would pass within one step"
            yield Bound(age / 5, age, reason, f"raise {where}.{key}")
    if species.breed_chance:
        reason = f"{where}.breed_chance would act more than once on each animal in a step"
        yield Bound(1.0, 1 / species.breed_chance, reason, "lower that chance")
    if species.matrix_mortality and scenario.habitat.is_set:
        yield Bound(0.5 / species.matrix_mortality, math.inf, "", f"lower {where}.matrix_mortality")
    if species.immigration or species.harvest_quota:
        yield Bound(0.1, math.inf, "", "lower the rates")
    if species.speed and scenario.world.mixing == "local":
        step = limits.HOPS_PER_STEP / species.speed
        reason = f"{where}.speed would mean over {limits.HOPS_PER_STEP} moves in a step"
        yield Bound(step, step, reason, f"lower {where}.speed")


def _encounter_bounds(scenario: Scenario) -> Iterator[Bound]:
    for link in scenario.predation:
        rate = strike_rate(scenario, link)
        if rate and tactic(scenario, link) == STALK:
            reason = (
                f"a {link.predator} would have to catch a {link.prey} in its reach with a chance "
                "above 1, and the kills would fall short of the attack rate"
            )
            yield Bound(0.8 / rate, 1 / rate, reason, "use a smaller grid or a longer reach")
    if any(link.attack_rate for link in scenario.predation) or scenario.competition:
        # Divided steps keep fast encounters right; this keeps them in view.
        slowest = max((s.birth_rate + s.death_rate for s in scenario.species.values()), default=0)
        yield Bound(1.0 if slowest else 0.1, math.inf, "", "lower the rates")
