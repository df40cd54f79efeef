"""The floor, or quasi-extinction threshold, as planned interventions change it."""

from collections.abc import Iterable, Iterator

import numpy as np

from basics.arrays import Floats
from world.management.plans import rates_after
from world.scenario import Scenario
from world.scenario.tables import Intervention


def floor_changes(
    scenario: Scenario, plans: Iterable[Intervention]
) -> Iterator[tuple[float, Floats]]:
    """The time of each, and every species' floor from then on."""
    for step in sorted(plans, key=lambda step: step.time):
        if step.action == "set" and str(step.setting).endswith("floor"):
            scenario = rates_after(scenario, step)
            yield step.time, np.array(scenario.floors)


def floors_at(scenario: Scenario, plans: Iterable[Intervention], times: Floats) -> Floats:
    """As [time, species]. Times are on the run's clock."""
    floors = np.tile(np.array(scenario.floors, float), (len(times), 1))
    for time, changed in floor_changes(scenario, plans):
        floors[times >= time - 1e-9] = changed
    return floors
