"""Risk against one setting: the present world, forecast again at each of several values."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from basics.errors import InputError
from surveillance.forecast.forecaster import Forecaster
from surveillance.forecast.risk import Forecast, wilson_interval
from ui.model.latest_task import CheckCancelled, LatestTask
from ui.model.messages import Experiment
from ui.model.monitor_ahead import WORKERS
from ui.model.run import LiveRun
from ui.tasks import BackgroundTasks
from world.scenario import Scenario
from world.scenario.lookup import find_setting, settings
from world.scenario.settings import changed
from world.simulation import Simulation

ROUNDS = (16, 100)  # futures at each value: a rough curve soon, and then a better one


class ExperimentRunner:
    """Holds the latest experiment, and knows whether it is still of the present world."""

    def __init__(self, tasks: BackgroundTasks) -> None:
        self._task: LatestTask[Experiment] = LatestTask(tasks, lasting=True)
        self._world: object = None

    def begin(self, run: LiveRun, draft: Scenario, key: str, values: Sequence[float]) -> None:
        work = partial(experiment, run.simulation.copy(), draft, key, values, run.horizon)
        self._task.start(key, work)
        self._world = _all_but(key, run, draft)

    def end(self) -> None:
        self._task.cancel()

    def findings(self, run: LiveRun, draft: Scenario) -> Experiment | None:
        found = self._task.result
        return found and found._replace(outdated=self._world != _all_but(found.key, run, draft))


def _all_but(key: str, run: LiveRun, draft: Scenario) -> object:
    """Whatever else the risks depend on."""
    others = [setting.value for setting in settings(draft) if setting.key != key]
    if not find_setting(draft, key).about.live:
        return others, draft.habitat
    done = (event.intervention for event in run.simulation.events)
    return others, run.simulation.steps, [each for each in done if each and each.setting != key]


def experiment(
    simulation: Simulation,
    draft: Scenario,
    key: str,
    values: Sequence[float],
    horizon: float,
    check_cancelled: CheckCancelled,
) -> Iterator[Experiment]:
    """A live key changes now. Any other needs a fresh start from the `draft`, as at Reset."""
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
    futures, caveat = [0] * len(values), ""

    def so_far(done: int) -> Experiment:
        risk, low, high = risks.copy()
        return Experiment(
            key=key,
            time=simulation.time if live else 0.0,
            horizon=horizon,
            values=np.array(values),
            species=names,
            risk=risk,
            low=low,
            high=high,
            futures=tuple(futures),
            progress=done / (len(ROUNDS) * len(values)),
            caveat=caveat,
        )

    yield so_far(0)
    for done, (replicates, place) in enumerate(
        ((replicates, place) for replicates in ROUNDS for place in range(len(values))), 1
    ):
        try:
            if live:
                (world := simulation.copy()).set(key, values[place])
            else:
                world = Simulation(changed(draft, {key: values[place]}), simulation.seed)
            forecaster = Forecaster(
                world,
                horizon=horizon,
                workers=WORKERS,
                check_cancelled=check_cancelled,
                monitoring=True,
            )
            forecast = forecaster.forecast(replicates)
        except InputError as error:
            caveat = f"Some values were left out. {error}"
        else:
            risks[:, place] = np.reshape([_risk(forecast, name) for name in names], (-1, 3)).T
            futures[place] = forecast.replicates
            caveat = caveat or forecast.caveat or ""
        yield so_far(done)


def _risk(forecast: Forecast, name: str) -> tuple[float, float, float]:
    """With its 95% interval."""
    lost, futures = len(forecast.loss_times(name)), forecast.replicates
    return lost / futures, *wilson_interval(lost, futures)
