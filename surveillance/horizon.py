"""How far ahead to look."""

import math
from functools import lru_cache

import numpy as np

from ode_reference.equilibria import equilibria
from ode_reference.food_web import FoodWeb
from world.equations import equations
from world.scenario import Scenario

MOST_SPECIES_SOLVED = 5
LIFETIMES, MOST_LIFETIMES = 10, 100


def horizon_of(scenario: Scenario) -> float:
    """The scenario's own horizon, or else about one cycle."""
    return scenario.monitor.horizon or _about_one_cycle(equations(scenario).web)


@lru_cache(maxsize=64)
def _about_one_cycle(web: FoodWeb) -> float:
    """The period of small oscillations or, where there are none, ten lifetimes."""
    turnover = np.maximum(web.birth, web.death + web.harvest)
    if not turnover.any():
        return float(LIFETIMES)
    period = _period(web) or LIFETIMES / turnover[turnover > 0].min()
    return float(f"{min(period, MOST_LIFETIMES / turnover.max()):.2g}")


def _period(web: FoodWeb) -> float | None:
    """That of the classic equations for the slowest pair, unless the full ones cycle slower."""
    squared = np.outer(-web.growth, web.growth.clip(0))[(web.attack * web.conversion) > 0]
    if not (squared > 0).any():
        return None
    period = 2 * math.pi / math.sqrt(squared[squared > 0].min())
    if len(web.names) > MOST_SPECIES_SOLVED or not (web.competition.any() or web.handling.any()):
        return period
    periods = [point.period or 0 for point in equilibria(web) if point.feasible]
    return float(np.clip(max(periods, default=0), period, 2 * period))
