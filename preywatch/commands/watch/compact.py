"""A site's answer without its futures, so that a ranking of thousands fits in memory."""

from dataclasses import replace
from functools import lru_cache

from basics.arrays import Counts
from preywatch.commands.watch.one_site import Watch
from surveillance.forecast.futures import Futures, Paths
from world.engine.seeds import Stream


def compact(site: Watch) -> Watch:
    verdict = site._verdict.compact()
    if (forecast := verdict.forecast) and (rival := forecast.rival):
        paths = ReplayedPaths(rival.futures, rival.forecast.paths)
        rival = rival._replace(forecast=replace(rival.forecast, paths=paths))
        verdict = replace(verdict, forecast=replace(forecast, rival=rival))
    return replace(site, _verdict=verdict)


class ReplayedPaths(Paths):
    """It keeps when each future was lost, and plays the rest again from the seed when asked."""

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
