"""What can be told of a plan without trying it."""

from collections.abc import Iterable

from world.scenario.tables import Intervention

STANDING = ("harvest", "set", "cancel", "protect", "unprotect", "convert")


def never_ends(step: Intervention) -> bool:
    return bool(step.every and step.until is None)


def is_standing(plan: Iterable[Intervention]) -> bool:
    """Whether it changes the world for good, and is not over after some culls or releases."""
    return any(step.action in STANDING or never_ends(step) for step in plan)


def fences(plan: Iterable[Intervention]) -> bool:
    return any(step.action == "protect" for step in plan)
