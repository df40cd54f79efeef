"""A forecast's futures, lived by the workers of a pool."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial

from preywatch.parallel.ordering import map_in_order
from preywatch.parallel.pool import Pool
from surveillance.forecast.forecaster import Forecaster
from surveillance.forecast.futures import Futures, Paths, Plan
from surveillance.forecast.large_futures import LargeFutures
from world.engine.seeds import Stream
from world.scenario import Scenario
from world.simulation import Simulation


@contextmanager
def shared(futures: Futures, start: Scenario, pool: Pool) -> Iterator[Futures]:
    """Afterwards the same futures can still be run, and are then lived here."""
    large = futures if isinstance(futures, LargeFutures) else None
    lived = SharedFutures(large.lived if large else futures, start, pool)
    try:
        yield replace(large, lived=lived) if large else lived
    finally:
        lived.pool = None


class SharedFutures:
    """Stands in for the futures of a scenario at time 0, and gives the same paths."""

    def __init__(self, futures: Futures, start: Scenario, pool: Pool) -> None:
        """`start` must hold the seed."""
        self.scenario, self.time, self.counts = futures.scenario, futures.time, futures.counts
        self.horizon, self.method, self.planned = futures.horizon, futures.method, futures.planned
        self._futures, self._start = futures, start
        self.pool: Pool | None = pool

    def run(self, plan: Plan, use: Stream, replicates: range, span: float) -> Paths:
        if self.pool is None:
            return self._futures.run(plan, use, replicates, span)
        each = math.ceil(len(replicates) / self.pool.size)
        shares = [replicates[first : first + each] for first in range(0, len(replicates), each)]
        if self._start.uncertain:
            live = partial(self._futures.run, plan, use, span=span)
        elif self.method != "agents":  # their luck is drawn for the range as a whole
            live, shares = partial(self._futures.run, plan, use, span=span), [replicates]
        else:
            live = partial(_live_as_agents, self._start, plan, use, span=span)
        return Paths.joined(list(map_in_order(self.pool, live, shares)))


def _live_as_agents(
    start: Scenario, plan: Plan, use: Stream, replicates: range, span: float
) -> Paths:
    forecaster = Forecaster(Simulation(start), workers=1, new_founders=True)
    return forecaster.futures.run(plan, use, replicates, span)
