"""Work done by a pool in any order, and handed back in the order in which it was asked for."""

import heapq
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import dataclass, field
from functools import partial
from typing import Any, TypeVar

from preywatch.parallel.pool import Pool, WorkerDied

Item = TypeVar("Item")
Answer = TypeVar("Answer")

# Quick items travel in batches of about this length, so that messages cost little.
BATCH_SECONDS, LARGEST_BATCH = 0.25, 500
BATCHES_AHEAD = 16  # for each worker, past the first unfinished item. This bounds memory.
MOST_DEATHS = 3


def map_in_order(
    pool: Pool,
    function: Callable[[Item], Answer],
    items: Iterable[Item],
    *,
    if_fatal: Callable[[Item], Answer] | None = None,
) -> Iterator[Answer]:
    """`map`, done by a pool. `function` must give the same answer however often it is called.

    An item whose worker dies is tried again with nothing else running, since another item may have
    crashed the worker or used up the memory. If it still kills its worker, `if_fatal` gives its
    answer; without that, `WorkerDied` is raised.
    """
    return _Dispatcher(pool, function, items, if_fatal).answers()


def run_batch(function: Callable[[Any], Any], items: list[Any]) -> tuple[list[Any], float]:
    """The answers, and the seconds for each. A slow batch stops early, so others can share it."""
    began, answers = time.monotonic(), []
    for item in items:
        answers.append(function(item))
        if time.monotonic() - began > 2 * BATCH_SECONDS:
            break
    return answers, (time.monotonic() - began) / len(answers)


@dataclass(order=True)
class _Job:
    place: int
    item: Any = field(compare=False)
    deaths: int = 0


class _Dispatcher:
    def __init__(
        self,
        pool: Pool,
        function: Callable[[Any], Any],
        items: Iterable[Any],
        if_fatal: Callable[[Any], Any] | None,
    ) -> None:
        self.pool, self.function, self.if_fatal = pool, function, if_fatal
        self.fresh = (_Job(place, item) for place, item in enumerate(items))
        self.returned: list[_Job] = []  # a heap of those that a slow batch did not reach
        self.suspects: list[_Job] = []  # a heap of those whose worker died, to be run alone
        self.running: dict[Future[Any], list[_Job]] = {}
        self.finished: dict[int, Any] = {}
        self.taken = self.delivered = 0
        self.batch_size = 1

    def answers(self) -> Iterator[Any]:
        while self._hand_out():
            # On Windows Ctrl-C cannot interrupt an endless wait.
            for future in wait(self.running, timeout=0.2, return_when=FIRST_COMPLETED).done:
                self._collect(future)
            while self.delivered in self.finished:
                yield self.finished.pop(self.delivered)
                self.delivered += 1

    def _hand_out(self) -> bool:
        """Keep the workers busy. False once nothing is left to wait for."""
        workers = self.pool.size
        if self.suspects and not self.running:
            self._submit([heapq.heappop(self.suspects)])
        alone = self.suspects or any(batch[0].deaths for batch in self.running.values())
        while not alone and len(self.running) < 2 * workers and (batch := self._batch(workers)):
            self._submit(batch)
        return bool(self.running)

    def _batch(self, workers: int) -> list[_Job]:
        size = self.batch_size
        if self.returned:
            return [heapq.heappop(self.returned) for _ in range(min(size, len(self.returned)))]
        if self.taken - self.delivered >= BATCHES_AHEAD * workers * size:
            return []
        batch = [job for _, job in zip(range(size), self.fresh, strict=False)]
        self.taken += len(batch)
        return batch

    def _submit(self, batch: list[_Job]) -> None:
        task = partial(run_batch, self.function, [job.item for job in batch])
        self.running[self.pool.submit(task)] = batch

    def _collect(self, future: Future[Any]) -> None:
        batch = self.running.pop(future)
        try:
            answers, seconds_each = self.pool.result(future)
        except (WorkerDied, MemoryError) as death:
            for job in batch:
                self._suspect(job, death)
            return
        self.finished.update(zip((job.place for job in batch), answers, strict=False))
        for job in batch[len(answers) :]:
            heapq.heappush(self.returned, job)
        fitting = int(BATCH_SECONDS / max(seconds_each, 1e-6))
        self.batch_size = max(1, min(fitting, 2 * self.batch_size, LARGEST_BATCH))

    def _suspect(self, job: _Job, death: WorkerDied | MemoryError) -> None:
        was_alone = job.deaths > 0
        job.deaths += death.times if was_alone and isinstance(death, WorkerDied) else 1
        if job.deaths < MOST_DEATHS:
            heapq.heappush(self.suspects, job)
        elif self.if_fatal is None:
            raise death
        else:
            self.finished[job.place] = self.if_fatal(job.item)
