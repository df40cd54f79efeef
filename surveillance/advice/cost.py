"""What a plan costs: the animals that it takes and releases, counted over the whole of it."""

from typing import NamedTuple

import numpy as np

from basics.arrays import Floats
from ode_reference.events import Cause
from surveillance.advice.case import Case
from surveillance.advice.controls import ControlSeries
from surveillance.advice.plans import is_standing
from surveillance.forecast.futures import Paths, Plan
from world.management.plans import each_time, rates_in_the_end

FEW_LEFT = 5  # animals


class Cost(NamedTuple):
    """Costs are compared field by field, in this order."""

    last_resort: bool = False
    animals: float = 0.0  # each weighted by its `removal_cost` or `release_cost`
    size: float = 0.0  # from 0 to 1; it orders controls that cost nothing, such as cuts in hunting


def cost_of(case: Case, control: ControlSeries, plan: Plan, span: float) -> Cost:
    """By its screening run. One that need only hold for a short `span` pays for its repeats."""
    paths = case.screening(plan)
    assert paths is not None
    times = times_needed(case, plan) if span < case.far and not is_standing(plan) else 1
    taken = control.species if control.is_lethal else ()
    last_resort = any(_is_last_resort(case, name, paths) for name in taken)
    return Cost(last_resort, times * _weighted_animals(case, plan))


def times_needed(case: Case, plan: Plan) -> float:
    """How often a one-off will be called for: once now, and again whenever the danger is back."""
    if (paths := case.screening(plan)) is None:
        return 1.0
    holds_for = paths.lost[:, case.index] - (plan[0].time - case.futures.time)
    return float(np.mean(case.far / holds_for.clip(case.futures.horizon, case.far)))


def least_cost_of_larger(case: Case, control: ControlSeries, plan: Plan) -> Cost:
    """Heavier hunting may take fewer animals in the end, but not fewer than there are now."""
    animals, species = _weighted_animals(case, plan), case.scenario.species
    if control.keeps_taking:
        all_now = sum(case.present[name] * species[name].removal_cost for name in control.species)
        animals = min(animals, all_now)
    return Cost(animals=animals)


def takes_more(case: Case, lighter: Plan, plan: Plan) -> bool:
    """A lighter harvest leaves more to breed, and so may take more in the end."""
    hunts = any(step.action == "harvest" for step in plan)
    return hunts and _weighted_animals(case, lighter) > _weighted_animals(case, plan)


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


def _weighted_animals(case: Case, plan: Plan) -> float:
    if (paths := case.screening(plan)) is None:
        return 0.0
    kinds = case.scenario.species.values()
    cost = removed(case, plan, paths) @ [kind.removal_cost for kind in kinds]
    cost += released(case, plan) @ [kind.release_cost for kind in kinds]
    repeats = any(step.every for step in plan)
    return float(cost * (case.scenario.monitor.repeat_cost if repeats else 1))


def _is_last_resort(case: Case, name: str, paths: Paths) -> bool:
    """Whether a species that is taken is a watched prey, or is left with only its arrivals."""
    scenario, species = case.scenario, case.scenario.species[name]
    left = np.median(paths.counts[:, len(paths.times) // 2 :, scenario.index(name)])
    cleared = species.immigration and left < min(FEW_LEFT, case.present[name] / 4)
    watched = name in scenario.protected and name not in scenario.predators
    return not species.pest and bool(watched or cleared)
