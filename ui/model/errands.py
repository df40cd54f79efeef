"""Slow work that a page of the window has done in the run's process."""

import time
import traceback
from collections.abc import Callable
from concurrent.futures import CancelledError
from typing import NamedTuple

from basics.errors import InputError, SolverError
from basics.progress import Progress
from ui.model.services import Save, Services
from ui.tasks import BackgroundTasks

PROGRESS_SECONDS = 0.1


class Outcome(NamedTuple):
    content: object  # plain data, for the window
    save: Save | None = None  # stays behind, for when the user asks


class Errand(NamedTuple):
    """It takes the place of any earlier one on its topic. Without `work`, it only does that."""

    topic: str
    number: int
    work: Callable[[Services, Progress], Outcome] | None


class Reply(NamedTuple):
    """News of an errand: the share that is done, and at last its content or its fault."""

    topic: str
    number: int
    done: float | None = None
    content: object = None
    fault: str = ""


class Errands:
    def __init__(
        self, services: Services, tasks: BackgroundTasks, tell: Callable[[Reply], None]
    ) -> None:
        self._services, self._tasks, self._tell = services, tasks, tell
        self._wanted: dict[str, int] = {}
        self.saves: dict[str, Save] = {}  # by topic, for the latest outcome that had one

    def start(self, errand: Errand) -> None:
        topic, number, work = errand
        self._wanted[topic], told = number, time.monotonic()
        if work is None:
            return

        def progress(done: float) -> None:
            nonlocal told
            if self._wanted[topic] != number:
                raise CancelledError
            if time.monotonic() > told + PROGRESS_SECONDS:
                told = time.monotonic()
                self._tell(Reply(topic, number, done))

        def attempt() -> Outcome | str:
            try:
                return work(self._services, progress)
            except CancelledError:
                raise
            except Exception as error:  # the page must not be left waiting
                return _explain(error)

        def finish(outcome: Outcome | str) -> None:
            if self._wanted[topic] != number:
                return
            if isinstance(outcome, str):
                return self._tell(Reply(topic, number, fault=outcome))
            if outcome.save:
                self.saves[topic] = outcome.save
            self._tell(Reply(topic, number, content=outcome.content))

        self._tasks.start(attempt, finish)


def _explain(error: Exception) -> str:
    if isinstance(error, InputError | SolverError):
        return str(error)
    if isinstance(error, MemoryError):
        return "There is not enough memory for this."
    traceback.print_exception(error)
    return f"Preywatch has a fault ({error!r}). The terminal has the details."
