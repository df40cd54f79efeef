import subprocess
import sys
from concurrent.futures import Future
from contextlib import closing
from itertools import count, islice

import pytest

from preywatch.parallel import ordering
from preywatch.parallel.ordering import map_in_order
from preywatch.parallel.pool import WorkerDied
from preywatch.parallel.processes import Processes
from tests.commands.sweep import tasks
from tests.commands.sweep.sweeps import PATIENCE


@pytest.fixture
def pool():
    with closing(Processes(2)) as pool:
        yield pool


def test_answers_keep_their_order_whichever_finishes_first(pool):
    answers = map_in_order(pool, tasks.square_slowly_at_first, range(3000))
    assert list(answers) == [number**2 for number in range(3000)]


def test_only_a_bounded_stretch_is_taken_ahead_of_a_slow_item(pool):
    numbers = count()
    assert list(islice(map_in_order(pool, tasks.square_slowly_at_first, numbers), 2)) == [0, 1]
    assert next(numbers) <= (ordering.BATCHES_AHEAD * 2 + 1) * ordering.LARGEST_BATCH


@pytest.mark.parametrize("task", [tasks.fatal_at_seven, tasks.greedy_at_seven])
def test_an_item_that_always_kills_its_worker_takes_no_neighbour_with_it(pool, task):
    answers = map_in_order(pool, task, range(40), if_fatal=lambda number: -number)
    assert list(answers) == [*range(7), -7, *range(8, 40)]


def test_without_a_stand_in_a_fatal_item_ends_the_work(pool):
    with pytest.raises(WorkerDied):
        list(map_in_order(pool, tasks.fatal_at_seven, range(10)))


def test_a_tasks_error_reaches_the_caller(pool):
    with pytest.raises(ZeroDivisionError):
        list(map_in_order(pool, tasks.inverse, [2, 1, 0]))


def test_workers_that_cannot_start_are_not_blamed_on_the_work(pool, monkeypatch):
    monkeypatch.setattr("preywatch.parallel.worker.__name__", "preywatch.parallel.missing")
    with pytest.raises(OSError, match="do not start"):
        list(map_in_order(pool, abs, [1], if_fatal=str))


class Cramped:
    """A pool with memory for only one task at a time: any more, and they all die."""

    size = 2

    def __init__(self):
        self.under_way, self.crowded = set(), set()

    def submit(self, task):
        future = Future()
        future.set_result(task())
        self.under_way.add(future)
        if len(self.under_way) > 1:
            self.crowded |= self.under_way
        return future

    def result(self, future):
        self.under_way.remove(future)
        if future in self.crowded:
            raise WorkerDied(times=4)
        return future.result()


def test_items_that_died_together_are_tried_alone():
    assert list(map_in_order(Cramped(), abs, range(-20, 0))) == list(range(20, 0, -1))


def test_a_batch_that_proves_slow_is_cut_short_and_finished_later(monkeypatch):
    monkeypatch.setattr(ordering, "BATCH_SECONDS", 0.05)
    answers, _ = ordering.run_batch(tasks.square_slowly_at_first, [2, 0, 3])
    assert answers in ([4, 0], [4])
    pool, numbers = Cramped(), [1] * 50 + [0] + [2] * 50
    pool.result = Future.result
    answers = map_in_order(pool, tasks.square_slowly_at_first, numbers)
    assert list(answers) == [number**2 for number in numbers]


def test_a_script_needs_no_main_guard_and_its_neighbours_shadow_nothing(tmp_path):
    (tmp_path / "queue.py").write_text("raise SystemExit('shadowed')")
    script = tmp_path / "scripts" / "mine.py"
    script.parent.mkdir()
    script.write_text(
        "from preywatch.parallel.ordering import map_in_order\n"
        "from preywatch.parallel.processes import Processes\n"
        "pool = Processes(2)\n"
        "print(list(map_in_order(pool, abs, [-1, -2, -3])))\n"
        "pool.close()\n"
    )
    done = subprocess.run(
        [sys.executable, script], cwd=tmp_path, capture_output=True, text=True, timeout=PATIENCE
    )
    assert (done.stdout, done.stderr) == ("[1, 2, 3]\n", "")
