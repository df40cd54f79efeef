"""Background work of which only the latest counts. The run goes on taking commands meanwhile."""

from collections.abc import Callable, Iterable
from concurrent.futures import CancelledError
from functools import partial
from typing import Generic, TypeVar

from ui.tasks import BackgroundTasks

T = TypeVar("T")
CheckCancelled = Callable[[], None]  # call it often: it raises once the work is no longer wanted


class LatestTask(Generic[T]):
    """Starting it cancels any earlier work. The work may yield one result, or ever better ones."""

    def __init__(self, tasks: BackgroundTasks, *, lasting: bool = False) -> None:
        """A `lasting` task does not make the run count as busy."""
        self.result: T | None = None
        self._tasks, self._lasting = tasks, lasting
        self._inputs: object = None
        self._work: object = None
        self._threads = 0  # cancelled work may be slow to notice, so there can be several

    @property
    def running(self) -> bool:
        return self._work is not None

    def is_due(self, inputs: object) -> bool:
        """Whether these inputs are new and no thread is at work, so that no backlog builds up."""
        return inputs != self._inputs and not self._threads

    def start(
        self,
        inputs: object,
        work: Callable[[CheckCancelled], Iterable[T]],
        then: Callable[[T], object] | None = None,
    ) -> None:
        """`then` is called with each result. The last `result` stands until there is a new one."""
        self._inputs, self._work = inputs, work
        self._threads += 1

        def check_cancelled() -> None:
            if self._work is not work:
                raise CancelledError

        def deliver(result: T) -> None:
            if self._work is work:
                self.result = result
                if then:
                    then(result)

        def finish() -> None:
            self._threads -= 1
            if self._work is work:
                self._work = None

        def in_thread() -> None:
            try:
                for result in work(check_cancelled):
                    self._tasks.inbox.put(partial(deliver, result))
                    check_cancelled()
            finally:
                self._tasks.inbox.put(finish)

        self._tasks.start(in_thread, lasting=self._lasting)

    def cancel(self) -> None:
        self.result = self._inputs = self._work = None
