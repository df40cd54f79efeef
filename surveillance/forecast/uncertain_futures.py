"""Futures from a scenario's start, each with its own draw of the `[[uncertain]]` values."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np

from basics import limits
from basics.arrays import Floats
from surveillance.forecast.agent_futures import AgentFutures
from surveillance.forecast.count_futures import CountFutures
from surveillance.forecast.exactness import numbers_are_exact
from surveillance.forecast.forecaster import check_horizon
from surveillance.forecast.futures import FAR_HORIZONS, Futures, Paths, Plan
from surveillance.forecast.large_futures import LargeFutures
from world.engine.seeds import Stream, stream
from world.engine.step_size import checked_tick
from world.management.interventions import checked_plan
from world.scenario import Scenario
from world.scenario.tables import Intervention
from world.scenario.uncertainty import check_extremes, drawn, ranges_of
from world.simulation import Simulation


def with_draws(typical: Futures, start: Scenario, seed: int, threads: int) -> Futures:
    """A large world keeps its limit on work. Its corrected equations know only one draw."""
    if not isinstance(typical, LargeFutures):
        return UncertainFutures(start, typical, seed, threads)
    lived = UncertainFutures(start, typical.lived, seed, threads, not typical.size.can_be_copied)
    return replace(typical, lived=lived, corrected=None)


class UncertainFutures:
    """It holds no animals, so it can be sent to a worker."""

    def __init__(
        self,
        start: Scenario,
        typical: Futures,
        seed: int,
        threads: int = 1,
        stands_in: bool = False,
    ) -> None:
        """`typical` is the futures at the middle of the ranges. They set the horizon and method.

        With `stands_in`, they are numbers only because the agents are too many to copy.
        """
        self.scenario, self.time, self.counts = typical.scenario, typical.time, typical.counts
        self.horizon, self.planned = typical.horizon, typical.planned
        self.method = "agents" if typical.method == "agents" else "counts"
        self.ranges = ranges_of(start)
        self._stands_in = stands_in
        self._start, self._seed, self._threads = start, seed, threads
        check_extremes(start, self._check)

    def run(self, plan: Plan, use: Stream, replicates: range, span: float) -> Paths:
        def live(replicate: int) -> Paths:
            chance = np.random.default_rng(stream(self._seed, Stream.UNCERTAIN, use, replicate))
            # A seed of its own gives it founders of its own, with their places and ages.
            shares, seed = chance.random(len(self.ranges)), int(chance.integers(limits.SEED))
            futures = self.given(shares, seed, plan)
            return futures.run(plan, use, range(replicate, replicate + 1), span)

        if self._threads == 1 or self.method == "counts":  # those are mostly Python
            return Paths.joined([live(replicate) for replicate in replicates])
        with ThreadPoolExecutor(self._threads) as pool:
            return Paths.joined(list(pool.map(live, replicates)))

    def given(self, shares: Floats, seed: int, plan: Plan = ()) -> Futures:
        """The futures if each value were known to be at its share of its range."""
        scenario = drawn(self._start, self.ranges, shares)
        if self.method != "agents":
            counts, planned = np.array(scenario.starting_counts), _planned(scenario)
            numbers = CountFutures(scenario, counts, self.horizon, key=(seed, 0), planned=planned)
            # What is exact at the middle of the ranges need not be so for every draw.
            due = (step for _, step in numbers.due(plan, FAR_HORIZONS * self.horizon))
            if self._stands_in or numbers_are_exact(scenario, due):
                return numbers
        return AgentFutures(Simulation(scenario, seed), self.horizon)

    def _check(self, scenario: Scenario) -> None:
        checked_tick(scenario)
        _planned(scenario)
        check_horizon(scenario, self.horizon)


def _planned(scenario: Scenario) -> list[Intervention]:
    if not scenario.intervention:
        return []
    return checked_plan(scenario, scenario.intervention, checked_tick(scenario))
