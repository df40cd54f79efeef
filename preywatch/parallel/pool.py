"""What every set of workers has in common."""

from collections.abc import Callable
from concurrent.futures import Future
from typing import Protocol, TypeVar

T = TypeVar("T")


class WorkerDied(OSError):
    """A task ended with its worker, which may or may not be the task's fault."""

    def __init__(self, times: int = 1) -> None:
        super().__init__("A worker died at each try of one run. It may need more memory.")
        self.times = times


class Pool(Protocol):
    @property
    def size(self) -> int:
        """How many tasks can run at a time, as things stand."""

    def submit(self, task: Callable[[], T]) -> Future[T]:
        """Start a task, which must be picklable."""

    def result(self, future: Future[T]) -> T:
        """What a finished task gave. Raises what it raised, or `WorkerDied`."""

    def close(self) -> None:
        """Give up the tasks that are left."""
