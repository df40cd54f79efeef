"""Risk against one setting: the present world, forecast again at each of several values."""

from collections.abc import Iterator, Sequence

import numpy as np

from basics.errors import InputError
from surveillance.forecast.forecaster import Forecaster
from surveillance.forecast.risk import Forecast, wilson_interval
from ui.model.forecaster import WORKERS
from ui.model.inquiry import Pulse
from ui.model.messages import Experiment
from world.scenario.lookup import find_setting
from world.scenario.settings import changed
from world.simulation import Simulation

ROUNDS = (16, 100)  # futures at each value: a rough curve soon, and then a better one


def experiment(
    simulation: Simulation, key: str, values: Sequence[float], horizon: float, pulse: Pulse
) -> Iterator[Experiment]:
    """A live key changes now. Any other needs a fresh start, as its slider does."""
    scenario, live = simulation.scenario, find_setting(simulation.scenario, key).about.live
    counts = simulation.counts if live else None
    # The predators too, or wiping them out would look like the safest thing to do.
    wanted = (name for name in scenario.predators if not scenario.species[name].pest)
    names = tuple(
        name
        for name in dict.fromkeys((*scenario.protected, *wanted))
        if counts is None or counts[name] > scenario.floor_of(name)
    )
    risks = np.full((3, len(values), len(names)), np.nan)
    found = Experiment(key, simulation.time * live, horizon, np.array(values), names, *risks.copy())
    yield found
    for done, (replicates, place) in enumerate(
        ((replicates, place) for replicates in ROUNDS for place in range(len(values))), 1
    ):
        try:
            world = _world_with(simulation, key, values[place], live)
            forecaster = Forecaster(
                world, horizon=horizon, workers=WORKERS, check_cancelled=pulse, hurried=True
            )
            forecast = forecaster.forecast(replicates)
        except InputError as error:
            found = found._replace(caveat=f"Some values were left out. {error}")
        else:
            risks[:, place] = np.reshape([_risk(forecast, name) for name in names], (-1, 3)).T
            found = found._replace(caveat=found.caveat or forecast.caveat or "")
        risk, low, high = risks.copy()
        progress = done / (len(ROUNDS) * len(values))
        yield found._replace(risk=risk, low=low, high=high, progress=progress)


def _world_with(simulation: Simulation, key: str, value: float, live: bool) -> Simulation:
    if not live:
        return Simulation(changed(simulation.starting_scenario, {key: value}), simulation.seed)
    world = simulation.copy()
    world.set(key, value)
    return world


def _risk(forecast: Forecast, name: str) -> tuple[float, float, float]:
    """With its 95% interval."""
    lost, futures = len(forecast.loss_times(name)), forecast.replicates
    return lost / futures, *wilson_interval(lost, futures)
