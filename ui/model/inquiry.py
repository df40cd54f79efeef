"""A question that the run answers in the background, while it goes on taking commands."""

from collections.abc import Callable, Iterable
from concurrent.futures import CancelledError
from functools import partial
from typing import Generic, TypeVar

from ui.tasks import BackgroundTasks

T = TypeVar("T")
Pulse = Callable[[], None]  # call it often: it raises once the answer is no longer wanted


class Inquiry(Generic[T]):
    """Only the latest question counts. Its work may give one answer, or ever better ones."""

    def __init__(self, tasks: BackgroundTasks, *, lasting: bool = False) -> None:
        """The run does not count as busy with a `lasting` one."""
        self.answer: T | None = None
        self.question: object = None
        self._tasks, self._lasting = tasks, lasting
        self._work: object = None
        self._threads = 0  # work that has been dropped may be slow to notice

    @property
    def under_way(self) -> bool:
        return self._work is not None

    def is_due(self, question: object) -> bool:
        """For a question that keeps changing, each answer is finished before the next is begun."""
        return question != self.question and not self._threads

    def ask(
        self,
        question: object,
        work: Callable[[Pulse], Iterable[T]],
        then: Callable[[T], object] | None = None,
    ) -> None:
        """The last answer stands until there is a new one."""
        self.question, self._work = question, work
        self._threads += 1

        def pulse() -> None:
            if self._work is not work:
                raise CancelledError

        def hear(answer: T) -> None:
            if self._work is work:
                self.answer = answer
                if then:
                    then(answer)

        def finish() -> None:
            self._threads -= 1
            if self._work is work:
                self._work = None

        def pursue() -> None:
            try:
                for answer in work(pulse):
                    self._tasks.inbox.put(partial(hear, answer))
                    pulse()
            finally:
                self._tasks.inbox.put(finish)

        self._tasks.start(pursue, lasting=self._lasting)

    def drop(self) -> None:
        self.answer = self.question = self._work = None
