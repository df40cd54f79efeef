"""One simulation as it is watched: with its curves, its forecasts and its earlier moments."""

from collections.abc import Mapping
from typing import Any

from basics.wording import capital
from ode_reference.events import DEATHS
from surveillance.forecast.forecaster import horizon_of
from surveillance.monitor import Monitor
from ui.model.branch import Branch, compare
from ui.model.flow_meter import FlowMeter
from ui.model.messages import (
    BranchComparison,
    FlowReadings,
    ForecastSummary,
    Halt,
    Lines,
    Mark,
    Process,
)
from ui.model.monitor_ahead import MOST_REPORTS_AHEAD, MonitorAhead, is_large
from ui.model.recent import RecentEvents
from ui.model.timeline import Moment, Timeline
from ui.model.trace import Trace
from ui.tasks import BackgroundTasks
from world.management.interventions import LogEntry
from world.scenario.tables import Intervention
from world.simulation import Simulation

FEWEST_HORIZONS_SHOWN, MOST_HORIZONS_SHOWN = 3, 12
MOST_MARKS = 100
ALERTS = {"warning": "warning", "critical": "time to act"}
RECENT = 1 / 40  # of the horizon


class LiveRun:
    def __init__(self, simulation: Simulation, tasks: BackgroundTasks) -> None:
        self.simulation, self.monitor = simulation, Monitor(simulation)
        self.horizon = horizon_of(simulation.scenario, monitoring=True)
        span = max(simulation.scenario.run.until, FEWEST_HORIZONS_SHOWN * self.horizon)
        self.trace = Trace(simulation, min(span, MOST_HORIZONS_SHOWN * self.horizon))
        self.forecast: ForecastSummary | None = None
        self.halt: Halt | None = None  # raised at this very step
        self.disasters: tuple[Mark, ...] = ()
        self.revision = 0  # rises whenever work begun on the world as it was goes out of date
        self._tasks = tasks
        self._flows = FlowMeter(RecentEvents(RECENT * self.horizon))
        self._ahead: MonitorAhead | None = None
        self.left: tuple[Branch, Lines] | None = None  # by the last rewind
        self.timeline = Timeline()
        self._remember()

    @property
    def untouched(self) -> bool:
        return not (self.simulation.steps or self.simulation.events)

    @property
    def awaits_forecast(self) -> bool:
        return self.monitor.due and not self.simulation.at_capacity

    @property
    def progress(self) -> tuple[int, float] | None:
        return self._ahead.progress if self._ahead and self.awaits_forecast else None

    def flows(self, pointed: Process | None) -> FlowReadings:
        return self._flows.read(self.simulation, pointed)

    def take_forecast(self, *, ahead: bool) -> bool:
        """Take the forecast that is due, if it is ready, and say whether one was taken."""
        ahead = ahead and not is_large(self.simulation)
        due = self.awaits_forecast
        if (due or ahead) and (self._ahead is None or self._ahead.exhausted):
            self._ahead = MonitorAhead(self.simulation, self._tasks)
        if self._ahead is None:
            return False
        report = self._ahead.next_report() if due else None
        self._ahead.want(MOST_REPORTS_AHEAD if ahead else int(due and not report))
        if report is None:
            return False
        self.simulation.notes, self.forecast, self.halt = report
        self.monitor = Monitor(self.simulation)
        if self.halt or not self.simulation.steps:
            self._remember()
        return True

    def cancel_forecasts(self) -> None:
        if self._ahead:
            self._ahead.cancel()
        self._ahead = None

    def step(self) -> tuple[Mark, ...]:
        """Take one step, and give a mark for any catastrophe and each species that died out."""
        simulation = self.simulation
        self.timeline.forget_after(simulation.steps)
        if self.timeline.is_due(simulation):
            self._remember()
        before = simulation.counts
        simulation.step()
        self.halt = None
        self.trace.note()
        plural = simulation.scenario.plural
        lost = tuple(
            Mark(
                simulation.time,
                "critical",
                f"The {plural(name)} died out.",
                f"no {plural(name)} left",
            )
            for name, count in simulation.counts.items()
            if before[name] and not count
        )
        if simulation.ecosystem.state.forcings["strikes"].any():
            lost = (Mark(simulation.time, "warning", "A catastrophe struck.", "catastrophe"), *lost)
        self.disasters = (*self.disasters, *lost)[-MOST_MARKS:]
        return lost

    def intervene(self, *interventions: Intervention | Mapping[str, Any]) -> None:
        for intervention in interventions:
            self.simulation.intervene(intervention)
            self._changed()

    def restart_equations(self) -> None:
        self.simulation.restart_equations()
        self._changed()

    def _changed(self) -> None:
        self.cancel_forecasts()
        self.timeline.forget_after(self.simulation.steps)
        self.trace.note()
        self.halt = None
        self.revision += 1

    def _remember(self) -> None:
        clone = self.simulation.copy()
        self.timeline.keep(
            Moment(clone, self.trace.traced(), self.forecast, self.halt, self.disasters)
        )

    def return_to(self, moment: Moment) -> None:
        """Later moments are kept until the run goes on from here."""
        if self.simulation.time > self.timeline.latest:
            self._remember()
        if not (self.left and self.left[0].includes(self._branch())):
            curves = self.trace.curves()
            self.left = self._branch(), Lines(curves.times, curves.agents)
        self.cancel_forecasts()
        self.simulation = moment.simulation.copy()
        self.monitor = Monitor(self.simulation)
        self.trace = Trace(self.simulation, self.trace.span, moment.traced)
        self.forecast, self.halt, self.disasters = (
            moment.forecast,
            moment.halt,
            moment.disasters,
        )
        self.revision += 1

    def comparison(self) -> BranchComparison | None:
        return compare(*self.left, self._branch()) if self.left else None

    def _branch(self) -> Branch:
        """With its forecast, unless that is overdue, as after a change or with the monitor off."""
        forecast = None if self.monitor.due else self.forecast
        return Branch.of(self.simulation, self.horizon, forecast)

    def marks(self) -> tuple[Mark, ...]:
        """The latest alerts, changes, catastrophes and extinctions, in order of time."""
        alerts = [
            Mark(alert.time, alert.level, alert.message, ALERTS[alert.level])
            for alert in self.monitor.alerts[-MOST_MARKS:]
        ]
        changes = [
            Mark(event.time, "change", f"{capital(event.text)}.", _label_of(event))
            for event in self.simulation.events[-MOST_MARKS:]
        ]
        marks = sorted([*alerts, *changes, *self.disasters], key=lambda mark: mark.time)
        return tuple(marks[-MOST_MARKS:])

    def deaths(self) -> dict[str, dict[str, int]]:
        causes = {cause.name.lower(): cause.label for cause in DEATHS}
        return {
            name: {words: books[key] for key, words in causes.items() if books[key]}
            for name, books in self.simulation.books.items()
        }


def _label_of(event: LogEntry) -> str:
    if not (done := event.intervention):
        return ""
    if done.action in ("cull", "restock"):
        verb = "removed" if done.action == "cull" else "released"
        return f"{event.scenario.plural(str(done.species))} {verb}"
    return "land changed" if done.has_place else "rate changed"
