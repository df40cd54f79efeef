"""A small picture of each preset's run, for the picker."""

from collections.abc import Iterator

import numpy as np

from surveillance.forecast.forecaster import Forecaster
from ui.model.messages import Lines, Thumbnail
from world.engine.seeds import Stream
from world.equations import equations
from world.simulation import Simulation
from world.storage.scenario_file import load, preset_names, preset_path

POINTS, MOST_AGENT_STEPS = 120, 20_000_000


def thumbnails() -> Iterator[Thumbnail]:
    """The quick ones first. Well-mixed numbers are no picture of a world where space counts."""
    presets = {name: load(preset_path(name)) for name in preset_names()}
    for name in sorted(presets, key=lambda name: presets[name].world.mixing == "local"):
        simulation = Simulation(presets[name], seed=1)
        draw = _by_numbers if equations(presets[name]).exact else _by_agents
        yield Thumbnail(name, draw(simulation))


def _by_numbers(simulation: Simulation) -> Lines:
    until = simulation.scenario.run.until
    numbers = Forecaster(simulation, horizon=until / 2).numbers
    paths = numbers.run((), Stream.FORECAST, range(1), until)
    return Lines(paths.times, paths.counts[0].astype(float))


def _by_agents(simulation: Simulation) -> Lines:
    """As much of the run as is cheap."""
    times, counts = np.linspace(0, simulation.scenario.run.until, POINTS), []
    for time in times:
        simulation.run_until(time)
        counts.append(list(simulation.counts.values()))
        if simulation.agent_steps > MOST_AGENT_STEPS:
            break
    return Lines(times[: len(counts)], np.array(counts, float))
