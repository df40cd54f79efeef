"""Which species are worth acting on, anywhere in the web, by the sensitivities of the equations."""

from typing import NamedTuple

import numpy as np

from basics.arrays import Floats
from ode_reference.stability.presses import press_effects
from surveillance.advice.case import Case
from surveillance.forecast.timing import predators_of
from world.equations import equations
from world.management.plans import hunting_of

MOST_TARGETS = 3  # species of each sort
WEAKEST_EFFECT = 0.03  # as a share of the strongest


class Targets(NamedTuple):
    predators: list[str]  # its own, if they are the cause
    harmful: list[str]  # fewer of these would help it; they include those predators
    helpful: list[str]  # more of these would help it
    hunted: list[str]  # people take these, and it may help if they stop
    lone_predator: bool  # one predator is the whole cause, and is not costly to take


def targets_of(case: Case) -> Targets:
    scenario, web, name = case.scenario, equations(case.scenario).web, case.name
    bearing = web.bearing_on(np.arange(len(scenario.names)) == case.index)
    others = [n for n, bears in zip(scenario.names, bearing, strict=True) if bears and n != name]
    states = _states(case)
    effects = [press_effects(web, state, case.far)[case.index] for state in states]
    # A species can be pushed about as hard as it lives fast.
    reach = np.maximum(web.turnover, 1 / case.futures.horizon)
    helps, harms = np.max(effects, axis=0) * reach, -np.min(effects, axis=0) * reach
    costs = np.max(states, axis=0) * [kind.removal_cost for kind in scenario.species.values()]

    def strongest(strengths: Floats, among: list[str]) -> list[str]:
        ranked = sorted(among, key=lambda n: -strengths[scenario.index(n)])
        return ranked[:MOST_TARGETS]

    def mattering(strengths: Floats) -> list[str]:
        top = max((max(helps[i], harms[i]) for i in map(scenario.index, others)), default=0)
        return [n for n in others if strengths[scenario.index(n)] > WEAKEST_EFFECT * top]

    cause = case.forecast.cause[name]
    predators = predators_of(case.forecast, name) if cause == "predation" else []
    alive = [
        n for n in mattering(harms) if case.forecast.paths.counts[..., scenario.index(n)].any()
    ]
    harmful = [*strongest(harms, predators), *strongest(harms, alive)]
    harmful += strongest(harms / np.maximum(costs, 1e-9), alive)
    helpful = [n for n in strongest(helps, mattering(helps)) if not scenario.species[n].pest]
    hunted = [n for n in (name, *others) if _is_hunted(case, n) and helps[scenario.index(n)] > 0]
    alone = len(predators) == 1 and others == predators
    lone_predator = alone and scenario.species[others[0]].removal_cost <= 1
    return Targets(predators, list(dict.fromkeys(harmful)), helpful, hunted, lone_predator)


def _states(case: Case) -> list[Floats]:
    """The mean numbers, and the same with the species as many as now, which a cure would keep."""
    typical = np.median(case.forecast.paths.counts.mean(axis=1), axis=0)
    restored = np.maximum(typical, list(case.present.values()))
    return [np.maximum(counts, 1) / case.scenario.world.scale for counts in (typical, restored)]


def _is_hunted(case: Case, name: str) -> bool:
    species = case.scenario.species[name]
    planned = any(hunting_of(case.scenario, step) == name for step in case.planned)
    return bool(species.harvest_rate or species.harvest_quota or planned)
