"""Interventions on paper: when they fall, and the rates that they leave."""

import bisect
from collections.abc import Iterable

from basics.errors import InputError
from world.engine.timetable import end_of_step, is_on_a_step
from world.scenario import Scenario
from world.scenario.habitat import converted
from world.scenario.lookup import Setting, find_setting
from world.scenario.settings import changed
from world.scenario.tables import Intervention, Species


def rates_after(scenario: Scenario, intervention: Intervention | None) -> Scenario:
    """The scenario as an intervention leaves it."""
    if intervention is None or intervention.action not in ("harvest", "set", "convert"):
        return scenario
    if intervention.action == "convert":
        return converted(scenario, intervention.change)
    if intervention.action == "harvest":
        name = str(intervention.species)  # advice tries hundreds of these, so they go unchecked
        hunted = scenario.species[name].replace(harvest_rate=intervention.rate)
        return scenario.replace(species=scenario.species | {name: hunted})
    setting = find_setting(scenario, str(intervention.setting))
    if not setting.about.live:
        raise InputError(f"{setting.key}: cannot change during a run. Start a new run with it.")
    if setting.value == intervention.value:  # as when it is repeated
        return scenario
    # Checking the whole plan again at each of its steps would take the square of its length.
    after = _set(scenario.with_interventions(()), setting, intervention.value)
    return after.replace(intervention=scenario.intervention, uncertain=scenario.uncertain)


def _set(scenario: Scenario, setting: Setting, value: float | str | None) -> Scenario:
    """New births or deaths leave the crowding as it is, and so move the carrying capacity."""
    species, where = setting.table, setting.key.removesuffix(setting.name)
    is_vital = setting.name in ("birth_rate", "death_rate")
    if not (is_vital and isinstance(species, Species) and species.carrying_capacity):
        return changed(scenario, {setting.key: value})
    plain = {f"{where}carrying_capacity": None, f"{where}crowding": species.self_crowding}
    alone = scenario.replace(season=(), weather=(), uncertain=())  # those may name the capacity
    after = changed(alone, plain | {setting.key: value}).species[str(setting.path[1])]
    if (surplus := after.birth_rate - after.death_rate) > 0:
        plain = {f"{where}carrying_capacity": surplus / species.self_crowding}
    return changed(scenario, plain | {setting.key: value})


def rates_in_the_end(scenario: Scenario, plan: Iterable[Intervention]) -> Scenario:
    for step in sorted(plan, key=lambda step: step.time):
        scenario = rates_after(scenario, step)
    return scenario


def hunting_of(scenario: Scenario, step: Intervention) -> str | None:
    """The species that a step has people take, by a cull, a rate or a quota."""
    if step.action == "set" and step.value:
        setting = find_setting(scenario, str(step.setting))
        return str(setting.path[1]) if setting.name in ("harvest_rate", "harvest_quota") else None
    return step.species if step.action == "cull" or step.rate else None


def tick_off(planned: list[Intervention], done: Intervention) -> None:
    """Bring a list of plans, in order of time, up to date with one that was just carried out.

    Runs and forecasts both go by this, so they order the actions of one moment alike: a repeat
    takes its turn after those that are on the list already.
    """
    if done.action == "cancel":
        planned[:] = [plan for plan in planned if not done.cancels(plan)]
    if repeat := done.repeat:
        bisect.insort(planned, repeat, key=lambda plan: plan.time)


def each_time(plans: Iterable[Intervention], before: float) -> list[Intervention]:
    """As a run would carry them out, with every repeat as an intervention of its own."""
    planned, due = sorted(plans, key=lambda plan: plan.time), []
    while planned and planned[0].time < before:
        step = planned.pop(0)
        tick_off(planned, step)
        due.append(step.replace(every=None, until=None) if step.every else step)
    return due


def due_by(plans: Iterable[Intervention], end: float, step: float | None) -> list[Intervention]:
    """All that a run does up to a time and at it, each at the end of the step in which it falls."""
    due = each_time(plans, before=end * (1 + 1e-12) + 1e-12)
    if step is None:
        return due
    return [
        plan if is_on_a_step(plan.time, step) else plan.replace(time=end_of_step(plan.time, step))
        for plan in due
    ]
