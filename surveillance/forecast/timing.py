"""When to act. A cull while predators are still multiplying only winds the cycle up."""

import numpy as np

from basics.arrays import Floats
from ode_reference.events import Cause
from surveillance.forecast.flows import NOTABLE, LossFlows
from surveillance.forecast.futures import FEW
from surveillance.forecast.risk import Forecast


def predators_of(forecast: Forecast, name: str) -> list[str]:
    """Those that hunt the species and are, or will be, present."""
    scenario = forecast.scenario
    hunters = [link.predator for link in scenario.predation if link.prey == name]
    return [
        n for n in hunters if n != name and forecast.paths.counts[:, :, scenario.index(n)].any()
    ]


def peak_times(forecast: Forecast, name: str) -> Floats:
    """From now, when its predators are most numerous before each loss of the species.

    The prey is then at its equilibrium number, so a cull can put the system close to rest.
    """
    scenario, paths = forecast.scenario, forecast.paths
    lost = paths.lost[:, scenario.index(name)]
    losing = lost <= forecast.horizon
    hunters = [scenario.index(predator) for predator in predators_of(forecast, name)]
    numbers = paths.counts[losing][:, :, hunters].sum(axis=2)
    return paths.times[np.argmax(numbers * (paths.times <= lost[losing, None]), axis=1)]


def last_moment(forecast: Forecast, name: str) -> float:
    """From now, when the species is down to its last few in the quicker of its losses."""
    scenario, paths = forecast.scenario, forecast.paths
    lost = paths.lost[:, scenario.index(name)]
    losing = lost <= forecast.horizon
    ample = forecast.above_floor[losing, :, scenario.index(name)] > FEW
    last_ample = (paths.times * (ample & (paths.times < lost[losing, None]))).max(axis=1)
    return float(np.quantile(last_ample, 0.25))


def time_to_act(forecast: Forecast, name: str) -> float:
    """From now: the predators' peak, or the last useful moment if that comes first."""
    hunters = [forecast.scenario.index(predator) for predator in predators_of(forecast, name)]
    arrivals = forecast.paths.books[:, hunters].sum(axis=(0, 1))
    cycles = arrivals[Cause.BIRTH] > arrivals[Cause.IMMIGRATION]
    if forecast.cause[name] != "predation" or not cycles or _lives_on_others(forecast, name):
        return 0.0  # nothing is gained by waiting
    return min(float(np.median(peak_times(forecast, name))), last_moment(forecast, name))


def _lives_on_others(forecast: Forecast, name: str) -> bool:
    """Whether its main predator has so much other food that the two do not cycle together."""
    flows = LossFlows(forecast, name)
    diets = map(flows.diet, flows.enemies(name, Cause.PREDATION))
    return next(diets, {}).get(name, 0) < NOTABLE
