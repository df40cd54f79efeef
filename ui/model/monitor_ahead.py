"""The monitor's forecasts, made on a clone of the world that runs a little ahead.

A seed fixes the future, so the clone meets the same forecasts as a headless run. They are usually
ready by the time the world on screen reaches them, and the animals need not pause.
"""

import copy
import threading
import time
from collections import deque
from collections.abc import Callable
from concurrent.futures import CancelledError
from functools import partial
from typing import Any, NamedTuple

from basics.cores import USUAL_THREADS, usable_cores
from surveillance.monitor import Monitor
from ui.model.messages import ForecastSummary, Halt
from ui.model.summaries import halt_of, summarise
from ui.tasks import BackgroundTasks
from world.simulation import Simulation

MOST_REPORTS_AHEAD, CATCH_UP_REPLICATES = 12, 60
MOST_ANIMALS_AHEAD = 100_000  # a larger world costs too much to simulate twice
LONG_SECONDS = 0.7  # a quicker forecast is over before its progress could be read
WORKERS = min(max(usable_cores() - 1, 1), USUAL_THREADS)  # one core is left for the window


class Report(NamedTuple):
    notes: dict[str, Any]  # the monitor's memory after this forecast
    forecast: ForecastSummary
    halt: Halt | None


class MonitorAhead:
    """Runs the monitor on a clone, and queues its reports.

    They hold until something is done to the world. It stops at the first critical alert.
    """

    def __init__(self, simulation: Simulation, tasks: BackgroundTasks) -> None:
        self._reports: deque[Report] = deque()
        self._changed = threading.Condition()
        self._wanted, self._cancelled, self._finished = 0, False, False
        self.progress: tuple[int, float] | None = None  # of a long forecast: round and share
        self._began, self._round, self._share = 0.0, 1, 0.0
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

    def _wait_until_wanted(self) -> None:
        """Block while no more reports are wanted, and raise once cancelled."""
        with self._changed:
            self._changed.wait_for(lambda: self._cancelled or len(self._reports) < self._wanted)
        if self._cancelled:
            raise CancelledError

    def _note_progress(self, wake: Callable[[], None], share: float) -> None:
        if share < self._share:
            self._round += 1
        self._share = share
        if time.monotonic() - self._began > LONG_SECONDS:
            self.progress = self._round, share
            wake()

    def _watch(self, clone: Simulation, wake: Callable[[], None]) -> None:
        progress = partial(self._note_progress, wake)
        monitor = Monitor(
            clone, workers=WORKERS, check_cancelled=self._wait_until_wanted, progress=progress
        )
        while not (self._finished or clone.at_capacity):
            self._wait_until_wanted()
            if not monitor.due:
                clone.step()
                continue
            self._began, self._round, self._share = time.monotonic(), 1, 0.0
            alert = monitor.check()
            self.progress = None
            assert monitor.forecast is not None
            halt = halt_of(alert, monitor.forecast) if alert else None
            report = Report(copy.deepcopy(clone.notes), summarise(monitor.forecast), halt)
            self._reports.append(report)
            self._finished = bool(alert) or is_large(clone)
            wake()


def is_large(simulation: Simulation) -> bool:
    return bool(simulation.ecosystem.counts.sum() > MOST_ANIMALS_AHEAD)


def catch_up(simulation: Simulation) -> tuple[ForecastSummary, Halt | None]:
    """A saved run keeps its alerts but not its forecast, so that is made again."""
    monitor = Monitor(simulation, workers=WORKERS)
    forecaster, alert = monitor.forecaster(), monitor.pending_alert
    forecast = (None if alert else forecaster.screen()) or forecaster.forecast(CATCH_UP_REPLICATES)
    return summarise(forecast), halt_of(alert, forecast) if alert else None
