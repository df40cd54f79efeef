"""Slow work, done in threads so that the window and the run go on answering."""

import queue
import threading
from collections.abc import Callable
from concurrent.futures import CancelledError
from functools import partial
from typing import Any, TypeVar

T = TypeVar("T")
Job = Callable[[], object]


class BackgroundTasks:
    """Results and errors come back as jobs in `inbox`, so only one thread ever acts on them."""

    def __init__(self) -> None:
        self.inbox: queue.SimpleQueue[Job] = queue.SimpleQueue()
        self.under_way = 0
        self._writers: list[threading.Thread] = []

    def start(
        self,
        work: Callable[[], T],
        then: Callable[[T], object] | None = None,
        *,
        lasting: bool = False,
        writes: bool = False,
    ) -> None:
        """Run `work` in a thread, and queue `then` with its result.

        A `lasting` task does not count as `under_way`. One that `writes` is finished before
        quitting.
        """
        self.under_way += not lasting
        thread = threading.Thread(target=self._do, args=(work, then, lasting), daemon=True)
        if writes:
            self._writers = [*(other for other in self._writers if other.is_alive()), thread]
        thread.start()

    def wake(self) -> None:
        self.inbox.put(lambda: None)

    def collect(self) -> bool:
        """Carry out the jobs that have come back, and say whether there were any."""
        jobs = [self.inbox.get() for _ in range(self.inbox.qsize())]
        for job in jobs:
            job()
        return bool(jobs)

    def finish_writing(self) -> None:
        for thread in self._writers:
            thread.join()

    def _do(self, work: Job, then: Callable[[Any], object] | None, lasting: bool) -> None:
        try:
            result = work()
            if then:
                self.inbox.put(partial(then, result))
        except CancelledError:  # raised by a task whose answer is no longer wanted
            pass
        except Exception as error:
            self.inbox.put(partial(_raise, error))
        finally:
            if not lasting:
                self.inbox.put(self._done)

    def _done(self) -> None:
        self.under_way -= 1


def _raise(error: Exception) -> None:
    raise error
