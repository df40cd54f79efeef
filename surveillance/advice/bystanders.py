"""Which other species a control puts in danger, for its text and its row of the table."""

import math
from collections.abc import Mapping

from surveillance.forecast.risk import Z_95, Forecast
from world.scenario import Scenario

Chances = Mapping[str, float] | None


def endangered(scenario: Scenario, survival: Chances) -> dict[str, float]:
    """Each with its risk. One that keeps arriving is never lost for good."""
    return {
        name: 1 - chance
        for name, chance in (survival or {}).items()
        if chance < 1 - scenario.monitor.target_risk and not scenario.species[name].immigration
    }


def lost_later(scenario: Scenario, survival: Chances, long_survival: Chances) -> dict[str, float]:
    """Those whose danger shows only past the horizon."""
    soon = endangered(scenario, survival)
    return {n: risk for n, risk in endangered(scenario, long_survival).items() if n not in soon}


def other_risks(after: Forecast, name: str) -> dict[str, float]:
    """Of the watched species but this one, and but any that are gone already."""
    return {n: risk for n, risk in after.risk.items() if n != name and after.state(n) != "gone"}


def above_target(after: Forecast, name: str) -> list[str]:
    target = after.scenario.monitor.target_risk
    return [other for other, risk in other_risks(after, name).items() if risk > target]


def harmed(before: Forecast, after: Forecast, name: str) -> tuple[str, ...]:
    """The other watched species whose risk a control takes past the target, or further past it.

    Where it was past already, the rise must be more than the chance of the futures explains.
    """

    def is_raised(other: str) -> bool:
        was, now = before.risk[other], after.risk[other]
        error = math.sqrt(was * (1 - was) / before.replicates + now * (1 - now) / after.replicates)
        return was <= before.scenario.monitor.target_risk or now - was > Z_95 * error

    return tuple(filter(is_raised, above_target(after, name)))
