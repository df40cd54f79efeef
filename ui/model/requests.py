"""Slow work that the builder and the survey page ask the run's process to do."""

import time
import traceback
from collections import defaultdict
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from functools import partial
from typing import NamedTuple

from basics.errors import InputError, SolverError
from basics.progress import Progress
from ui.model.latest_task import CheckCancelled, LatestTask
from ui.model.services import Save, Services
from ui.tasks import BackgroundTasks

PROGRESS_SECONDS = 0.1


class RequestResult(NamedTuple):
    content: object  # plain data, which is sent to the window
    save: Save | None = None  # kept in the run's process, until the user asks to save


class Request(NamedTuple):
    """It replaces any earlier request on its topic. Without `work`, it only cancels that one."""

    topic: str
    number: int
    work: Callable[[Services, Progress], RequestResult] | None


class Reply(NamedTuple):
    """News of a request: the share that is done, and at last its content or its error."""

    topic: str
    number: int
    done: float | None = None
    content: object = None
    fault: str = ""


class RequestHandler:
    """Keeps one background task for each topic, and sends the window its replies."""

    def __init__(
        self, services: Services, tasks: BackgroundTasks, tell: Callable[[Reply], None]
    ) -> None:
        self._services, self._tell = services, tell
        self._by_topic: dict[str, LatestTask[RequestResult | str]] = defaultdict(
            lambda: LatestTask(tasks)
        )
        self.saves: dict[str, Save] = {}  # by topic, for the latest result that had one

    def start(self, request: Request) -> None:
        task = self._by_topic[request.topic]
        if request.work is None:
            task.cancel()
        else:
            task.start(request, partial(self._work, request), then=partial(self._reply, request))

    def _work(
        self, request: Request, check_cancelled: CheckCancelled
    ) -> Iterator[RequestResult | str]:
        """Yields the result, or an error message."""
        assert request.work is not None
        last_report = time.monotonic()

        def progress(done: float) -> None:
            nonlocal last_report
            check_cancelled()
            if time.monotonic() > last_report + PROGRESS_SECONDS:
                last_report = time.monotonic()
                self._tell(Reply(request.topic, request.number, done))

        try:
            yield request.work(self._services, progress)
        except CancelledError:
            raise
        except Exception as error:  # the page must not be left waiting
            yield _explain(error)

    def _reply(self, request: Request, result: RequestResult | str) -> None:
        if isinstance(result, str):
            return self._tell(Reply(request.topic, request.number, fault=result))
        if result.save:
            self.saves[request.topic] = result.save
        self._tell(Reply(request.topic, request.number, content=result.content))


def _explain(error: Exception) -> str:
    if isinstance(error, InputError | SolverError):
        return str(error)
    if isinstance(error, MemoryError):
        return "There is not enough memory for this."
    traceback.print_exception(error)
    return f"Preywatch has a fault ({error!r}). The terminal has the details."
