"""Sizes between those of a ladder: the same control, taking a tenth fewer."""

from decimal import ROUND_FLOOR, Context, Decimal

from surveillance.forecast.futures import Plan
from world.scenario import Scenario
from world.scenario.tables import Intervention

NINE_TENTHS = Decimal("0.9")


def a_tenth_smaller(scenario: Scenario, plan: Plan) -> Plan | None:
    """With each cull and each rise in hunting cut. None if there is none, or none would be left."""
    steps = [_smaller(scenario, step) for step in plan]
    smaller = tuple(filter(None, steps))
    return smaller if len(smaller) == len(plan) and smaller != plan else None


def _smaller(scenario: Scenario, step: Intervention) -> Intervention | None:
    if step.action == "cull" and step.count is not None:
        count = int(step.count * NINE_TENTHS)
        return step.replace(count=count) if count else None
    if step.action == "cull":
        fraction = int(100 * Decimal(str(step.fraction)) * NINE_TENTHS) / 100
        return step.replace(fraction=fraction) if fraction else None
    if step.action == "harvest":
        rate, was = step.rate or 0, scenario.species[str(step.species)].harvest_rate
        if rate > was:
            # Rounded down to three figures, so that it always falls and stays easy to read.
            lower = Decimal(str(was)) + (Decimal(str(rate)) - Decimal(str(was))) * NINE_TENTHS
            rate = float(Context(prec=3, rounding=ROUND_FLOOR).plus(lower))
            return step.replace(rate=rate) if rate > was else None
    return step
