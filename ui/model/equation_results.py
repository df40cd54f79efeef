"""What the equations say of the present rates, or of those under a slider that is being dragged."""

import numpy as np

from basics.arrays import Floats
from basics.errors import InputError
from ui.model.analysis import analyse
from ui.model.latest_task import LatestTask
from ui.model.messages import EquationSummary, Lines, ViewState
from ui.model.run import LiveRun
from ui.model.trace import EquationStepper
from ui.tasks import BackgroundTasks
from world.engine.climate import Climate
from world.management.plans import rates_after
from world.scenario import Scenario
from world.scenario.settings import changed
from world.scenario.tables import Intervention

POINTS = 240
FLAT = 1 / 15  # of the highest peak


class EquationResults:
    """Background tasks that keep the equations' results up to date with the run."""

    def __init__(self, tasks: BackgroundTasks) -> None:
        self.analysis: LatestTask[EquationSummary] = LatestTask(tasks)
        self.preview: LatestTask[Lines] = LatestTask(tasks)
        self.has_rare: LatestTask[bool] = LatestTask(tasks)

    def cancel(self) -> None:
        self.analysis.cancel()
        self.preview.cancel()
        self.has_rare.cancel()

    def update(self, run: LiveRun, showing: ViewState) -> None:
        if self.has_rare.is_due(scenario := run.simulation.starting_scenario):
            climate, span = run.simulation.climate, min(scenario.run.until, run.trace.span)
            self.has_rare.start(scenario, lambda _: [_has_rare(scenario, climate, span)])
        inputs = (showing.dragged, showing.pair, run.revision, run.simulation.steps)
        if not showing.dragged:
            self.preview.cancel()
            self._analyse_present(run, showing.pair)
        elif self.preview.is_due(inputs) or self.analysis.is_due(inputs):
            try:
                self._try_out(run, inputs, *showing.dragged, showing.pair)
            except InputError:  # letting go says why, or that it waits for Reset
                self.preview.cancel()
                self._analyse_present(run, showing.pair)

    def _analyse_present(self, run: LiveRun, pair: tuple[int, int] | None) -> None:
        scenario, events = run.simulation.scenario, tuple(run.simulation.events)
        start = events[-1].counts if events else scenario.starting_counts
        time = events[-1].time if events else 0
        if self.analysis.is_due(inputs := (scenario, start, pair, len(events))):
            animals = np.array(start, float)
            self.analysis.start(inputs, lambda _: [analyse(scenario, animals, pair, time, events)])

    def _try_out(
        self, run: LiveRun, inputs: object, key: str, text: str, pair: tuple[int, int] | None
    ) -> None:
        simulation, climate = run.simulation, run.simulation.climate
        if run.untouched:
            scenario = changed(simulation.starting_scenario, {key: text})
            animals, climate = (
                np.array(scenario.starting_counts),
                climate._replace(scenario=scenario),
            )
        else:
            change = Intervention(action="set", setting=key, value=text)
            scenario, animals = (
                rates_after(simulation.scenario, change),
                simulation.ecosystem.counts,
            )
        animals, now = animals.astype(float), simulation.time
        times = now + np.linspace(0, min(run.horizon, scenario.run.until or run.horizon), POINTS)
        if self.preview.is_due(inputs):
            self.preview.start(inputs, lambda _: [_solve(scenario, climate, times, animals)])
        if self.analysis.is_due(inputs):
            events = tuple(simulation.events)
            self.analysis.start(inputs, lambda _: [analyse(scenario, animals, pair, now, events)])


def _has_rare(scenario: Scenario, climate: Climate, span: float) -> bool:
    """Whether some species never rises far enough to be seen beside the commonest."""
    start = np.array(scenario.starting_counts, float)
    course = _solve(scenario, climate, np.linspace(0, span, POINTS), start).animals
    peaks = np.nanmax(np.minimum(course, scenario.world.max_animals), axis=0)
    return bool(((peaks > 0) & (peaks < FLAT * peaks.max())).any())


def _solve(scenario: Scenario, climate: Climate, times: Floats, animals: Floats) -> Lines:
    solution = EquationStepper(scenario, climate, times[0], animals)
    return Lines(times, np.array([solution.at(time) for time in times]))
