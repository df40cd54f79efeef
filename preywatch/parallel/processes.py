"""Worker processes on this computer.

The standard library's pools will not do: their workers run the user's script again unless it has
a `__main__` guard, outlive a killed parent, and all fail when one of them dies.
"""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from contextlib import suppress
from typing import Any, TypeVar

from preywatch.parallel import worker
from preywatch.parallel.pool import WorkerDied

T = TypeVar("T")

STARTING_TRIES = 3
ONE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class Processes:
    """Each worker is started when first needed, and is looked after by a thread of its own."""

    def __init__(self, size: int) -> None:
        self.size = size
        self._threads = ThreadPoolExecutor(size)
        self._workers: dict[int, _Worker] = {}  # by thread
        self._starting, self._closed = threading.Lock(), False

    def submit(self, task: Callable[[], T]) -> Future[T]:
        return self._threads.submit(self._carry_out, task)

    def result(self, future: Future[T]) -> T:
        return future.result()

    def close(self) -> None:
        with self._starting:
            self._closed = True
        for each in self._workers.values():
            each.process.kill()
        self._threads.shutdown(cancel_futures=True)
        for each in self._workers.values():
            each.end()

    def _carry_out(self, task: Callable[[], T]) -> T:
        own = self._workers.get(threading.get_ident())
        return (own if own and own.alive else self._start()).call(task)

    def _start(self) -> "_Worker":
        """A worker that has answered once, so that a broken install is not blamed on a task."""
        for _ in range(STARTING_TRIES):
            with self._starting:
                if self._closed:
                    raise CancelledError
                new = self._workers[threading.get_ident()] = _Worker()
            with suppress(WorkerDied):
                new.call(os.getpid)
                return new
        raise OSError(f"Worker processes do not start. Check that {sys.executable} runs Preywatch.")


class _Worker:
    def __init__(self) -> None:
        self.alive = True
        self.process: Any = subprocess.Popen(
            [sys.executable, "-P", "-m", worker.__name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | ONE_THREAD | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))},
            # Ctrl-C is for the parent alone. The first is for Unix, the second for Windows.
            process_group=0,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )

    def call(self, task: Callable[[], T]) -> T:
        try:
            worker.send(self.process.stdin, pickle.dumps(task))
            reply = worker.receive(self.process.stdout)
        except (EOFError, OSError):
            self.end()
            raise WorkerDied from None
        answer, error = pickle.loads(reply)
        if error is not None:
            raise error
        return answer

    def end(self) -> None:
        self.alive = False
        self.process.kill()
        for pipe in (self.process.stdin, self.process.stdout):
            with suppress(OSError):
                pipe.close()
        self.process.wait()
