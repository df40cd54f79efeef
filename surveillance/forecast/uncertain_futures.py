"""Futures from a scenario's start, each with its own draw of the `[[uncertain]]` values."""

import numpy as np

from basics import limits
from basics.arrays import Floats
from surveillance.forecast.agent_futures import AgentFutures
from surveillance.forecast.count_futures import CountFutures, check_horizon
from surveillance.forecast.futures import SMALL_JOB, Futures, Paths, Plan, in_threads
from world.engine.seeds import Stream, stream
from world.engine.step_size import checked_tick
from world.management.interventions import checked_plan
from world.scenario import Scenario
from world.scenario.tables import Intervention
from world.scenario.uncertainty import check_extremes, drawn, ranges_of
from world.simulation import Simulation


class UncertainFutures:
    """It holds no animals, so it can be sent to a worker."""

    def __init__(
        self,
        start: Scenario,
        numbers: CountFutures,
        seed: int,
        agents: AgentFutures | None = None,
        threads: int = 1,
    ) -> None:
        """`numbers` and `agents` are at the middle of the ranges. Draws use agents if given."""
        self._typical = typical = agents or numbers
        self.scenario, self.time, self.counts = typical.scenario, typical.time, typical.counts
        self.horizon, self.planned, self.method = typical.horizon, typical.planned, typical.method
        self.ranges = ranges_of(start)
        self._start, self._seed, self._agents = start, seed, agents
        self._threads = threads if agents else 1  # a draw of numbers is mostly Python
        self._extremes: list[CountFutures] = []
        check_extremes(start, self._note_extreme)

    @property
    def cost(self) -> float:
        return self._typical.cost + SMALL_JOB

    def is_exact(self, plan: Plan) -> bool:
        return self._typical.is_exact(plan)

    def run(self, plan: Plan, use: Stream, replicates: range, span: float) -> Paths:
        def live(number: int) -> Paths:
            chance = np.random.default_rng(stream(self._seed, Stream.UNCERTAIN, use, number))
            # A seed of its own gives it founders of its own, with their places and ages.
            shares, seed = chance.random(len(self.ranges)), int(chance.integers(limits.SEED))
            return self.given(shares, seed, plan).run(plan, use, range(1), span)

        return in_threads(lambda some: Paths.joined([*map(live, some)]), replicates, self._threads)

    def given(self, shares: Floats, seed: int, plan: Plan = ()) -> Futures:
        """The futures if each value were known to be at its share of its range."""
        scenario = drawn(self._start, self.ranges, shares)
        if self._agents:
            return AgentFutures(Simulation(scenario, seed), self.horizon, pilot=self._agents.pilot)
        # What is exact at the middle of the ranges need not be so at their ends.
        if self.is_exact(plan) and not all(each.is_exact(plan) for each in self._extremes):
            return AgentFutures(Simulation(scenario, seed), self.horizon)
        return self._as_numbers(scenario, seed)

    def _as_numbers(self, scenario: Scenario, seed: int) -> CountFutures:
        counts, planned = np.array(scenario.starting_counts), _planned(scenario)
        return CountFutures(scenario, counts, self.horizon, key=(seed, 0), planned=planned)

    def _note_extreme(self, scenario: Scenario) -> None:
        """Raises `InputError` if it cannot be run."""
        checked_tick(scenario)
        check_horizon(scenario, self.horizon)
        self._extremes.append(self._as_numbers(scenario, self._seed))


def _planned(scenario: Scenario) -> list[Intervention]:
    if not scenario.intervention:
        return []
    return checked_plan(scenario, scenario.intervention, checked_tick(scenario))
