"""What `solve` and `analyze` share: a scenario's equations, and the times to sample them at."""

import math
from dataclasses import replace

import numpy as np

from basics import limits
from basics.arrays import Floats
from basics.errors import InputError
from ode_reference.food_web import FoodWeb
from world.equations import Equations, equations
from world.scenario import Scenario

FEWEST_SAMPLES, MOST_SAMPLES = 3000, 100_000
SAMPLES_PER_LIFETIME = 20


def equations_alone(scenario: Scenario) -> Equations:
    """The scenario's equations, with a caveat for each thing that befalls only a run."""
    left_out = {
        "interventions": scenario.intervention and "The scenario's interventions are left out.",
        "weather": scenario.weather and "Weather is left out: each rate is at its mean.",
        "catastrophes": scenario.catastrophe and "Catastrophes are left out.",
    }
    found = equations(scenario)
    return replace(found, caveats=found.caveats | {k: why for k, why in left_out.items() if why})


def sample_times(scenario: Scenario, web: FoodWeb) -> Floats:
    """From 0 to run.until: every run.sample_every, or else often enough for smooth curves."""
    until, every = scenario.run.until, scenario.run.sample_every
    if until == 0:
        return np.zeros(1)
    if every is None:
        wanted = (
            SAMPLES_PER_LIFETIME
            * until
            * max([*web.turnover, *(1 / s.period for s in scenario.season)])
        )
        count = int(np.clip(wanted, FEWEST_SAMPLES, MOST_SAMPLES))
        return np.linspace(0, until, count + 1)
    count = max(math.ceil(until / every - 1e-9), 1)
    if count > limits.SAMPLES:
        raise InputError(
            f"run.sample_every: {every:g} gives {count:,} samples, and the limit is "
            f"{limits.SAMPLES:,}. Raise it, or leave it unset."
        )
    return np.append(np.arange(count) * every, until)
