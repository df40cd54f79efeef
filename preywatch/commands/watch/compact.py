"""A site's answer without its futures, so that a ranking of thousands fits in memory."""

from dataclasses import replace
from functools import lru_cache

from basics.arrays import Counts
from preywatch.commands.watch.one_site import Watch
from surveillance.forecast.futures import Futures, Paths
from world.engine.seeds import Stream


def compact(site: Watch) -> Watch:
    verdict = site._verdict.compact()
    if (forecast := verdict.forecast) and (pair_forecast := forecast.pair_forecast):
        paths = ReplayedPaths(pair_forecast.futures, pair_forecast.forecast.paths)
        pair_forecast = pair_forecast._replace(
            forecast=replace(pair_forecast.forecast, paths=paths)
        )
        verdict = replace(verdict, forecast=replace(forecast, pair_forecast=pair_forecast))
    return replace(site, _verdict=verdict)


class ReplayedPaths(Paths):
    """It keeps only when each future was lost, and reruns the rest from the seed on demand."""

    _futures: Futures

    def __init__(self, futures: Futures, paths: Paths) -> None:
        kept = {"times": paths.times, "lost": paths.lost, "off_the_map": paths.off_the_map}
        vars(self).update(kept, _futures=futures)

    def __len__(self) -> int:
        return len(self.lost)

    @property
    def counts(self) -> Counts:
        return _replay(self).counts

    @property
    def books(self) -> Counts:
        return _replay(self).books


@lru_cache(maxsize=1)
def _replay(paths: ReplayedPaths) -> Paths:
    futures = paths._futures
    return futures.run((), Stream.FORECAST, range(len(paths)), futures.horizon)
