"""What can be told of a plan without trying it."""

from collections.abc import Iterable

from world.management.interventions import rates_after
from world.scenario import Scenario
from world.scenario.lookup import find_setting
from world.scenario.tables import Intervention

STANDING = ("harvest", "set", "cancel", "protect", "unprotect", "convert")


def never_ends(step: Intervention) -> bool:
    return bool(step.every and step.until is None)


def is_standing(plan: Iterable[Intervention]) -> bool:
    """Whether it changes the world for good, and is not over after some culls or releases."""
    return any(step.action in STANDING or never_ends(step) for step in plan)


def fences(plan: Iterable[Intervention]) -> bool:
    return any(step.action == "protect" for step in plan)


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
