"""The choice at a halt: the advice, its alternatives, and the forecast of whichever is picked."""

from collections.abc import Iterator
from functools import partial

from basics.wording import percent
from surveillance.advice.case import Case
from surveillance.advice.measure import measure
from surveillance.forecast.futures import Plan
from surveillance.forecast.sampling import forecast_with
from surveillance.monitor import Monitor
from ui.model.latest_task import CheckCancelled, LatestTask
from ui.model.messages import Halt, Option, PickForecast
from ui.model.monitor_ahead import CATCH_UP_REPLICATES, WORKERS
from ui.model.summaries import option_of, summarise
from ui.tasks import BackgroundTasks
from world.management.actions import cull_size
from world.scenario.tables import Intervention
from world.simulation import Simulation


class Decision:
    """A pick is an option, or a share of the predators to cull."""

    def __init__(self, tasks: BackgroundTasks) -> None:
        self.alternatives: LatestTask[tuple[Option, ...]] = LatestTask(tasks, lasting=True)
        self.trial: LatestTask[PickForecast] = LatestTask(tasks)
        self._halt: Halt | None = None

    def update(self, simulation: Simulation, halt: Halt | None) -> None:
        """Alternatives cost seconds, so they are sought only once the halt is on screen."""
        if halt is not self._halt:
            self.cancel()
            self._halt = halt
            if halt:
                self.alternatives.start(halt, partial(_alternatives, simulation.copy()))

    def cancel(self) -> None:
        self.alternatives.cancel()
        self.trial.cancel()

    def try_out(self, simulation: Simulation, halt: Halt, pick: Option | float) -> None:
        self.update(simulation, halt)
        self.trial.start(pick, partial(_trial, simulation.copy(), halt, pick))


def plan_of(simulation: Simulation, halt: Halt, pick: Option | float) -> Plan:
    if isinstance(pick, Option):
        return pick.actions
    counts = {name: cull_size(simulation.counts[name], None, pick) for name in halt.predators}
    return tuple(
        Intervention(time=simulation.time, action="cull", species=name, count=count)
        for name, count in counts.items()
    )


def _alternatives(
    simulation: Simulation, check_cancelled: CheckCancelled
) -> Iterator[tuple[Option, ...]]:
    found: tuple[Option, ...] = ()
    monitor = Monitor(simulation, workers=WORKERS, check_cancelled=check_cancelled)
    for advice in monitor.alternatives():
        yield (found := (*found, option_of(advice, simulation.scenario)))


def _trial(
    simulation: Simulation, halt: Halt, pick: Option | float, check_cancelled: CheckCancelled
) -> Iterator[PickForecast]:
    """The fan comes first. The user's own cull is then measured as the advice was."""
    plan, replicates = plan_of(simulation, halt, pick), simulation.scenario.monitor.replicates
    forecaster = Monitor(simulation, workers=WORKERS, check_cancelled=check_cancelled).forecaster()
    futures = forecaster.futures_for(plan)
    after = forecast_with(futures, plan, replicates)
    fan = summarise(after)
    if isinstance(pick, Option):
        yield PickForecast(pick, pick, fan)
        return
    risk = after.risk[halt.species]
    yield PickForecast(pick, Option(plan, risk, f"Risk: {percent(risk, after.replicates)}"), fan)
    case = Case.of(forecaster, forecaster.forecast(CATCH_UP_REPLICATES), halt.species)
    advice = measure(case, plan, "cull", replicates)
    yield PickForecast(pick, option_of(advice, simulation.scenario), fan)
