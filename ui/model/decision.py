"""The choice at a halt: the advice, its alternatives, and the forecast of whichever is picked."""

from collections.abc import Iterator
from functools import partial

from basics.wording import percent
from surveillance.advice.case import Case
from surveillance.advice.measure import measure
from surveillance.forecast.futures import Plan
from surveillance.forecast.sampling import forecast_with
from surveillance.monitor import Monitor
from ui.model.forecaster import CATCH_UP_REPLICATES, WORKERS, option_of, summarise
from ui.model.inquiry import Inquiry, Pulse
from ui.model.messages import Halt, Option, PickForecast
from ui.tasks import BackgroundTasks
from world.management.actions import cull_size
from world.scenario.tables import Intervention
from world.simulation import Simulation


class Decision:
    """A pick is an option, or a share of the predators to cull."""

    def __init__(self, tasks: BackgroundTasks) -> None:
        self.alternatives: Inquiry[tuple[Option, ...]] = Inquiry(tasks, lasting=True)
        self.trial: Inquiry[PickForecast] = Inquiry(tasks)
        self._halt: Halt | None = None

    def update(self, simulation: Simulation, halt: Halt | None) -> None:
        """Alternatives cost seconds, so they are sought only once the halt is on screen."""
        if halt is not self._halt:
            self.drop()
            self._halt = halt
            if halt:
                self.alternatives.ask(halt, partial(_alternatives, simulation.copy()))

    def drop(self) -> None:
        self.alternatives.drop()
        self.trial.drop()

    def try_out(self, simulation: Simulation, halt: Halt, pick: Option | float) -> None:
        self.update(simulation, halt)
        self.trial.ask(pick, partial(_trial, simulation.copy(), halt, pick))


def plan_of(simulation: Simulation, halt: Halt, pick: Option | float) -> Plan:
    if isinstance(pick, Option):
        return pick.actions
    counts = {name: cull_size(simulation.counts[name], None, pick) for name in halt.predators}
    return tuple(
        Intervention(time=simulation.time, action="cull", species=name, count=count)
        for name, count in counts.items()
    )


def _alternatives(simulation: Simulation, pulse: Pulse) -> Iterator[tuple[Option, ...]]:
    found: tuple[Option, ...] = ()
    for advice in Monitor(simulation, workers=WORKERS, check_cancelled=pulse).alternatives():
        yield (found := (*found, option_of(advice, simulation.scenario)))


def _trial(
    simulation: Simulation, halt: Halt, pick: Option | float, pulse: Pulse
) -> Iterator[PickForecast]:
    """The fan comes first. The user's own cull is then measured as the advice was."""
    plan, replicates = plan_of(simulation, halt, pick), simulation.scenario.monitor.replicates
    forecaster = Monitor(simulation, workers=WORKERS, check_cancelled=pulse).forecaster()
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
