"""Which other species a control puts in danger, for its text and its row of the table."""

from collections.abc import Mapping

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
