"""The animals that a plan takes and releases, counted over the whole of it."""

import numpy as np

from basics.arrays import Floats
from ode_reference.events import Cause
from surveillance.advice.case import Case
from surveillance.forecast.futures import Paths, Plan
from world.management.plans import each_time, rates_in_the_end

FEW_LEFT = 5


def removed(case: Case, plan: Plan, paths: Paths) -> Floats:
    """By species, in a typical future. Hunting that would go on anyway is left out."""
    scenario, taken = case.scenario, np.zeros(len(case.present))
    books, anyway = (np.median(each.books, axis=0) for each in (paths, case.left_alone))
    for step in plan:
        if step.action not in ("cull", "harvest"):
            continue
        rates = rates_in_the_end(scenario, (due for due in case.planned if due.time <= step.time))
        number, species = scenario.index(str(step.species)), rates.species[str(step.species)]
        if step.action == "cull":
            share = paths.times[-1] / case.far
            culled = books[number, Cause.CULL] - share * anyway[number, Cause.CULL]
            taken[number] += step.count if step.count and not step.every else max(culled, 0)
        elif step.rate and step.rate > species.harvest_rate:
            quota = species.harvest_quota * scenario.world.scale * paths.times[-1]
            by_rate = max(books[number, Cause.HARVEST] - quota, 0)
            taken[number] += by_rate * (1 - species.harvest_rate / step.rate)
    return taken


def released(case: Case, plan: Plan) -> Floats:
    """By species, up to the far end of a trial."""
    freed = np.zeros(len(case.present))
    for step in each_time(plan, before=case.futures.time + case.far):
        if step.action == "restock":
            freed[case.scenario.index(str(step.species))] += step.count or 0
    return freed


def repeats_needed(case: Case, plan: Plan, paths: Paths) -> float:
    """How many more times a one-off will be called for: once whenever the danger is back."""
    lost = paths.lost[:, case.index] - (plan[0].time - case.futures.time)
    return float(np.mean(np.maximum(case.far / np.maximum(lost, case.futures.horizon / 2), 1)) - 1)


def harm(case: Case, plan: Plan, paths: Paths) -> float:
    """Animals taken, by their `removal_cost`, and animals moved."""
    kinds = case.scenario.species.values()
    cost = removed(case, plan, paths) @ [kind.removal_cost for kind in kinds]
    cost += released(case, plan) @ [kind.release_cost for kind in kinds]
    repeats = any(step.every for step in plan)
    return float(cost * (case.scenario.monitor.repeat_cost if repeats else 1))


def wrongs(case: Case, name: str, paths: Paths) -> bool:
    """Whether a species that is taken is a watched prey, or is left with only its arrivals."""
    scenario, species = case.scenario, case.scenario.species[name]
    left = np.median(paths.counts[:, len(paths.times) // 2 :, scenario.index(name)])
    cleared = species.immigration and left < min(FEW_LEFT, case.present[name] / 4)
    watched = name in scenario.protected and name not in scenario.predators
    return not species.pest and bool(watched or cleared)
