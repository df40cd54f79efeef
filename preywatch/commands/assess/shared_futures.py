"""A forecast's futures, run by the workers of a pool."""

from functools import partial

from preywatch.parallel.ordering import map_in_order
from preywatch.parallel.pool import Pool
from surveillance.forecast.futures import SMALL_JOB, Futures, Paths, Plan, split
from world.engine.seeds import Stream


class Workers:
    """Once they are closed, the futures that they shared are run here, with the same results."""

    def __init__(self, pool: Pool | None) -> None:
        self.pool = pool

    def share(self, futures: Futures) -> Futures:
        """The futures must be picklable."""
        return SharedFutures(futures, self) if self.pool else futures

    def close(self) -> None:
        pool, self.pool = self.pool, None
        if pool:
            pool.close()


class SharedFutures:
    def __init__(self, futures: Futures, workers: Workers) -> None:
        self.scenario, self.time, self.counts = futures.scenario, futures.time, futures.counts
        self.horizon, self.method, self.planned = futures.horizon, futures.method, futures.planned
        self.cost, self._futures, self._workers = futures.cost, futures, workers

    def is_exact(self, plan: Plan) -> bool:
        return self._futures.is_exact(plan)

    def run(self, plan: Plan, use: Stream, replicates: range, span: float) -> Paths:
        run, pool = partial(self._futures.run, plan, use, span=span), self._workers.pool
        if pool is None or len(replicates) * self.cost < SMALL_JOB:
            return run(replicates)
        return Paths.joined(list(map_in_order(pool, run, split(replicates, pool.size))))
