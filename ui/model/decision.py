"""The choice at a halt: the advice, its alternatives, and the forecast of whichever is picked."""

from collections.abc import Iterator
from functools import partial

from surveillance.advice.search import forecast_with
from surveillance.advice.wording import describe_effect, describe_plan
from surveillance.forecast.futures import Plan
from surveillance.forecast.wording import with_caveat
from surveillance.monitor import Monitor
from ui.model.forecaster import WORKERS, summarise
from ui.model.inquiry import Inquiry, Pulse
from ui.model.messages import Halt, Option, Trial
from ui.tasks import BackgroundTasks
from world.management.actions import cull_size
from world.scenario.tables import Intervention
from world.simulation import Simulation


class Decision:
    """A pick is an option, or a share of the predators to cull."""

    def __init__(self, tasks: BackgroundTasks) -> None:
        self.alternatives: Inquiry[tuple[Option, ...]] = Inquiry(tasks, lasting=True)
        self.trial: Inquiry[Trial] = Inquiry(tasks)
        self._halt: Halt | None = None

    def keep_up(self, simulation: Simulation, halt: Halt | None) -> None:
        if halt is not self._halt:
            self._halt = halt
            self.alternatives.drop()
            self.trial.drop()

    def try_out(self, simulation: Simulation, halt: Halt, pick: Option | float) -> None:
        self.keep_up(simulation, halt)
        self.trial.ask(pick, partial(_trial, simulation.copy(), halt, pick))


def plan_of(simulation: Simulation, halt: Halt, pick: Option | float) -> Plan:
    if isinstance(pick, Option):
        return pick.actions
    counts = {name: cull_size(simulation.counts[name], None, pick) for name in halt.predators}
    return tuple(
        Intervention(time=simulation.time, action="cull", species=name, count=count)
        for name, count in counts.items()
    )


def _trial(
    simulation: Simulation, halt: Halt, pick: Option | float, pulse: Pulse
) -> Iterator[Trial]:
    scenario, plan = simulation.scenario, plan_of(simulation, halt, pick)
    futures = Monitor(simulation, workers=WORKERS, check_cancelled=pulse).forecaster().futures
    after = forecast_with(futures, plan, scenario.monitor.replicates)
    if isinstance(pick, Option):
        yield Trial(pick, pick, summarise(after))
        return
    survival = {name: 1 - len(after.loss_times(name)) / after.replicates for name in halt.predators}
    action = describe_plan(scenario, plan, simulation.time, simulation.ecosystem.counts)
    text = describe_effect(scenario, action, halt.risk, after.risk[halt.species], survival)
    removed = {str(step.species): float(step.count or 0) for step in plan}
    option = Option(
        plan, action, after.risk[halt.species], removed, {}, survival, with_caveat(text, after)
    )
    yield Trial(pick, option, summarise(after))
