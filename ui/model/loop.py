"""The run's own loop: carry out commands, take the steps that are due, and send snapshots."""

import queue
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

from agents.compiled import on_compiling
from basics.errors import InputError, SolverError
from surveillance.forecast.forecaster import Forecaster
from ui.model.driver import Driver
from ui.model.messages import Compiling, Message, Notice, StartFailure
from ui.model.services import Services
from ui.model.trace import Trace
from ui.tasks import Job
from world.precompile import precompile_in_background
from world.simulation import Simulation

SNAPSHOT_SECONDS = 1 / 30
FIRST_COMMANDS = ("begin", "resume")


class Loop:
    def __init__(self, services: Services, tell: Callable[[Message], None]) -> None:
        self._driver, self._tell = Driver(services, tell), tell
        self._inbox = self._driver.tasks.inbox
        self._handled, self._next_snapshot = 0, 0.0
        self._compiled = self._closed = self._unsent = False

    def command(self, name: str, arguments: tuple[Any, ...]) -> None:
        """Queue a call of one of the driver's methods. Any thread may do this."""
        self._inbox.put(partial(self._run_command, name, arguments))

    def close(self) -> None:
        self._inbox.put(lambda: setattr(self, "_closed", True))

    def serve(self) -> None:
        on_compiling.append(self._hear_of_compiling)
        self._driver.tasks.start(self._compile, lambda _: setattr(self, "_compiled", True))
        rest: float | None = None
        while not self._closed:
            with suppress(queue.Empty):
                self._attempt(self._inbox.get(timeout=rest))
                self._unsent = True
            # Commands come first, so that a stream of them never builds up a backlog.
            rest = self._attempt(self._work) if self._inbox.empty() else 0.0
        on_compiling.remove(self._hear_of_compiling)
        self._driver.close()
        self._driver.tasks.finish_writing()

    def _run_command(self, name: str, arguments: tuple[Any, ...]) -> None:
        self._handled += 1
        if self._driver.runs_begun or name in FIRST_COMMANDS:
            getattr(self._driver, name)(*arguments)

    def _work(self) -> float | None:
        """Gives the seconds until there is more to do, if there is any."""
        if not self._driver.runs_begun:
            return None
        news, rest = self._driver.work(time.monotonic()) if self._compiled else (False, None)
        self._unsent |= news
        if self._unsent and (now := time.monotonic()) >= self._next_snapshot:
            self._unsent = False
            self._tell(self._driver.snapshot(self._handled))
            # A huge world is slow to picture, and must be left time to live.
            self._next_snapshot = now + max(SNAPSHOT_SECONDS, 3 * (time.monotonic() - now))
        if not self._unsent:
            return rest
        until_snapshot = max(0.0, self._next_snapshot - time.monotonic())
        return until_snapshot if rest is None else min(rest, until_snapshot)

    def _attempt(self, job: Job) -> Any:
        """Whatever goes wrong, the window stays open and the run can still be saved."""
        try:
            return job()
        except (InputError, SolverError) as error:
            text = str(error)
        except OSError as error:
            text = f"{error.filename or 'A file'}: {error.strerror or error}."
        except MemoryError:
            text = "Out of memory. Lower world.scale, or use a smaller grid."
        except Exception as error:
            traceback.print_exc()
            text = f"Preywatch has a fault ({error!r}). The terminal has the details."
        self._tell(Notice(text, "critical") if self._driver.runs_begun else StartFailure(text))
        if job == self._work and self._driver.running:
            self._driver.stop()
            self._driver.tasks.wake()
        return None

    def _compile(self) -> None:
        """Load the engine, or compile it. Its other builds follow in the background."""
        try:
            simulation = Simulation(seed=0)
            simulation.step()
            Forecaster(simulation).screen()
            Trace(simulation, span=1)  # or the first step would wait for SciPy to load
        finally:
            self._tell(Compiling(False))
        with suppress(OSError):  # each build would then be compiled when it is needed
            precompile_in_background()

    def _hear_of_compiling(self, under_way: bool) -> None:
        """The wait at the start ends only when all is loaded."""
        if under_way or self._compiled:
            self._tell(Compiling(under_way))
