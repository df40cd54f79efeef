"""A small picture of each preset's run, for the picker."""

from collections.abc import Iterator

from surveillance.forecast.forecaster import Forecaster
from ui.model.messages import Lines, Sketch
from world.engine.seeds import Stream
from world.simulation import Simulation
from world.storage.scenario_file import load, preset_names, preset_path


def sketches() -> Iterator[Sketch]:
    """One well-mixed future of each: it takes milliseconds, and has the weather and the culls."""
    for name in preset_names():
        scenario = load(preset_path(name))
        until = scenario.run.until
        numbers = Forecaster(Simulation(scenario, seed=1), horizon=until / 2).by_counts
        paths = numbers.run((), Stream.FORECAST, range(1), until)
        yield Sketch(name, Lines(paths.times, paths.counts[0].astype(float)))
