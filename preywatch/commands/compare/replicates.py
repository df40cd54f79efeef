"""Many runs of one scenario, reduced as they arrive so that memory does not grow with them."""

from collections import deque
from collections.abc import Generator, Iterable
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor, wait
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial
from threading import Event, Lock
from typing import Any

import numpy as np

from basics.arrays import Counts, Floats
from basics.progress import Progress
from preywatch.commands.compare.swings import Swings, measure_swings
from preywatch.parallel.cluster import Cluster
from preywatch.parallel.ordering import map_in_order
from world.management.interventions import LogEntry
from world.scenario import Scenario
from world.simulation import Simulation

AGENT_STEPS_BETWEEN_REPORTS = 5_000_000
MOST_COUNTS_KEPT = 2_000_000


@dataclass(frozen=True)
class Replicate:
    """One run. If it reached capacity, it ends at the last sample before that."""

    times: Floats
    counts: Counts  # [time, species]
    swings: Swings
    events: list[LogEntry]
    at_capacity: bool


def run_replicate(scenario: Scenario, seed: int, report: Progress | None = None) -> Replicate:
    """Run to the end with no monitor, in the weather of the scenario's `climate_seed`.

    `report` is told each further share that gets done.
    """
    simulation = Simulation(scenario, seed)
    last = simulation.steps_to(scenario.run.until)
    while (done := simulation.steps) < last and not simulation.at_capacity:
        affordable = AGENT_STEPS_BETWEEN_REPORTS // (sum(simulation.counts.values()) + 100) + 1
        simulation.step(min(last - done, affordable))
        if report:
            report((simulation.steps - done) / last)
    times, by_species = simulation.trajectory()
    counts = np.column_stack(list(by_species.values()))
    if simulation.at_capacity and len(times) > 1:
        times, counts = times[:-1], counts[:-1]
    swings = measure_swings(times, counts)
    return Replicate(times, counts, swings, simulation.events, simulation.at_capacity)


def run_in_order(
    scenario: Scenario, seeds: Iterable[int], workers: int, report: Progress | None = None
) -> Generator[Replicate, None, None]:
    """A replicate for each seed, with only a few under way. Threads do: the engine frees the GIL.

    Closing the iterator, as Ctrl-C does, stops the runs that are under way too.
    """
    abandoned, one_at_a_time = Event(), Lock()

    def report_or_stop(share: float) -> None:
        if abandoned.is_set():
            raise CancelledError
        if report:
            with one_at_a_time:
                report(share)

    under_way: deque[Future[Replicate]] = deque()
    pool = ThreadPoolExecutor(workers)
    try:
        for seed in seeds:
            under_way.append(pool.submit(run_replicate, scenario, seed, report_or_stop))
            if len(under_way) > 2 * workers:
                yield _wait_for(under_way.popleft())
        while under_way:
            yield _wait_for(under_way.popleft())
    finally:
        abandoned.set()
        pool.shutdown(cancel_futures=True)


def run_on_cluster(
    scenario: Scenario, seeds: Iterable[int], scheduler: str, report: Progress
) -> Generator[Replicate, None, None]:
    """The same replicates in the same order, from the workers of a Dask scheduler."""
    with closing(Cluster(scheduler)) as cluster:
        for replicate in map_in_order(cluster, partial(run_replicate, scenario), seeds):
            report(1.0)
            yield replicate


def _wait_for(future: Future[Replicate]) -> Replicate:
    while not future.done():
        wait([future], timeout=0.2)  # on Windows Ctrl-C cannot interrupt an endless wait
    return future.result()


class Ensemble:
    """Running totals over replicates, for the times that all of them reached.

    The first are `kept` whole, since after an intervention their band depends on the mean of all.
    """

    def __init__(self, first: Replicate) -> None:
        self.replicates = self.at_capacity = 0
        self.times = first.times
        self._kept: list[Counts] = []
        self.mean, self._squares, self.absent = np.zeros((3, *first.counts.shape))
        species = first.counts.shape[1]
        self._periods, self._cycling, self._amplitudes = np.zeros((3, species))
        self._events, self._after_events = first.events, np.zeros((len(first.events), species))
        self.add(first)

    def add(self, replicate: Replicate) -> None:
        self.replicates += 1
        self.at_capacity += replicate.at_capacity
        self._end_at(len(replicate.times))
        counts = replicate.counts[: len(self.times)]
        if len(self._kept) * counts.size < MOST_COUNTS_KEPT:
            self._kept.append(counts.copy())
        offset = counts - self.mean  # Welford's method, which loses no precision
        self.mean += offset / self.replicates
        self._squares += offset * (counts - self.mean)
        self.absent += counts == 0
        self._periods += np.nan_to_num(replicate.swings.period)
        self._cycling += np.isfinite(replicate.swings.period)
        self._amplitudes += replicate.swings.amplitude
        self._events = self._events[: len(replicate.events)]
        for total, event in zip(self._after_events, replicate.events, strict=False):
            total += event.counts

    def _end_at(self, rows: int) -> None:
        self.times = self.times[:rows]
        self.mean, self._squares = self.mean[:rows], self._squares[:rows]
        self.absent = self.absent[:rows]

    @property
    def kept(self) -> list[Floats]:
        return [counts[: len(self.times)].astype(float) for counts in self._kept]

    @property
    def sd(self) -> Floats:
        """Between replicates; NaN if there is only one."""
        return np.sqrt(self._squares / (self.replicates - 1 or np.nan))

    @property
    def swings(self) -> Swings:
        """The mean over replicates, since their mean curve flattens as they drift out of phase."""
        with np.errstate(invalid="ignore"):
            period = self._periods / self._cycling
        period[2 * self._cycling < self.replicates] = np.nan
        return Swings(period, self._amplitudes / self.replicates)

    @property
    def events(self) -> list[LogEntry]:
        """The interventions, each with the mean counts that it left."""
        means: list[Any] = (self._after_events / self.replicates).tolist()
        pairs = zip(self._events, means, strict=False)
        return [replace(event, counts=tuple(counts)) for event, counts in pairs]
