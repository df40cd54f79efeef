"""The monitor's forecasts, made on a clone of the world that runs a little ahead.

A seed fixes the future, so the clone meets the same forecasts as a headless run. They are usually
ready by the time the world on screen reaches them, and the animals need not pause.
"""

import copy
import threading
from collections import deque
from collections.abc import Callable
from concurrent.futures import CancelledError
from typing import Any, NamedTuple

from basics.cores import USUAL_THREADS, usable_cores
from surveillance.advice import table
from surveillance.advice.result import Advice
from surveillance.forecast.risk import Forecast
from surveillance.forecast.timing import predators_of
from surveillance.monitor import Alert, Monitor
from ui.model.messages import Fan, ForecastSummary, Halt, Option
from ui.tasks import BackgroundTasks
from world.scenario import Scenario
from world.simulation import Simulation

MOST_REPORTS_AHEAD, CATCH_UP_REPLICATES = 12, 60
MOST_ANIMALS_AHEAD = 100_000  # a larger world costs too much to live twice
WORKERS = min(max(usable_cores() - 1, 1), USUAL_THREADS)  # one core is left for the window


class Report(NamedTuple):
    notes: dict[str, Any]  # the monitor's memory after this forecast
    forecast: ForecastSummary
    halt: Halt | None


class Forecaster:
    """Good until something is done to the world. It ends at the first critical alert."""

    def __init__(self, simulation: Simulation, tasks: BackgroundTasks) -> None:
        self._reports: deque[Report] = deque()
        self._changed = threading.Condition()
        self._wanted, self._cancelled, self._finished = 0, False, False
        self.progress: float | None = None
        clone = simulation.copy()
        tasks.start(lambda: self._watch(clone, tasks.wake), lasting=True)

    @property
    def exhausted(self) -> bool:
        return self._finished and not self._reports

    def want(self, reports: int) -> None:
        """Keep this many reports in hand."""
        if reports != self._wanted:
            with self._changed:
                self._wanted = reports
                self._changed.notify()

    def next_report(self) -> Report | None:
        with self._changed:
            self._changed.notify()
            return self._reports.popleft() if self._reports else None

    def cancel(self) -> None:
        with self._changed:
            self._cancelled = True
            self._changed.notify()

    def _pulse(self) -> None:
        """Rest while no more reports are wanted."""
        with self._changed:
            self._changed.wait_for(lambda: self._cancelled or len(self._reports) < self._wanted)
        if self._cancelled:
            raise CancelledError

    def _watch(self, clone: Simulation, wake: Callable[[], None]) -> None:
        monitor = Monitor(clone, workers=WORKERS, check_cancelled=self._pulse)
        while not (self._finished or clone.at_capacity):
            self._pulse()
            if not monitor.due:
                clone.step()
                continue
            alert = monitor.check()
            assert monitor.forecast is not None
            halt = halt_of(alert, monitor.forecast) if alert else None
            report = Report(copy.deepcopy(clone.notes), summarise(monitor.forecast), halt)
            self._reports.append(report)
            self._finished = bool(alert) or is_large(clone)
            wake()


def is_large(simulation: Simulation) -> bool:
    return bool(simulation.ecosystem.counts.sum() > MOST_ANIMALS_AHEAD)


def _present(forecast: Forecast) -> dict[str, float]:
    """The counts from which every future starts."""
    return dict(zip(forecast.scenario.names, forecast.paths.counts[0, 0], strict=True))


def summarise(forecast: Forecast) -> ForecastSummary:
    scenario, present = forecast.scenario, _present(forecast)
    living = [name for name in forecast.risk if present[name] > scenario.floor_of(name)]
    worst = max(living, key=forecast.risk.__getitem__, default=None)
    times, fans = zip(*map(forecast.fan, scenario.names), strict=True)
    return ForecastSummary(
        species=worst,
        risk=forecast.risk[worst] if worst else 0.0,
        interval=forecast.interval[worst] if worst else (0.0, 0.0),
        horizon=forecast.horizon,
        screened=forecast.method == "screen",
        futures=forecast.replicates,
        caveat=forecast.caveat or "",
        times=times[0],
        fans=tuple(Fan(*quantiles) for quantiles in fans),
    )


def halt_of(alert: Alert, forecast: Forecast) -> Halt:
    advice, present = alert.advice, _present(forecast)
    assert advice is not None
    predators = predators_of(forecast, alert.species)
    return Halt(
        species=alert.species,
        cause=alert.message.removesuffix(advice.text).strip(),
        risk=alert.risk,
        advice=option_of(advice, forecast.scenario),
        predators=tuple(name for name in predators if present[name]),
        note=table.note(forecast.scenario, forecast.horizon),
    )


def option_of(advice: Advice, scenario: Scenario) -> Option:
    option = Option(
        advice.actions,
        advice.risk,
        advice.replicates,
        advice.text,
        works=advice.works,
        delays=advice.lasting is False,
    )
    if not advice.actions:
        return option
    (row,) = table.choices(scenario, [advice])
    return option._replace(
        control=row.control,
        lasts=row.lasts,
        taken=row.taken,
        released=row.released,
        others=row.others,
    )


def catch_up(simulation: Simulation) -> tuple[ForecastSummary, Halt | None]:
    """A saved run keeps its alerts but not its forecast, so that is made again."""
    monitor = Monitor(simulation, workers=WORKERS)
    forecaster = monitor.forecaster()
    halted = monitor.pending_advice is not None
    forecast = (None if halted else forecaster.screen()) or forecaster.forecast(CATCH_UP_REPLICATES)
    return summarise(forecast), halt_of(monitor.alerts[-1], forecast) if halted else None
