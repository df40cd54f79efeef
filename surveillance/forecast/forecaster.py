"""Forecasting a world with the cheapest futures that have its true odds."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import Self

from basics.cores import usual_threads
from basics.progress import Progress
from ode_reference.stability.slowest_cycle import slowest_cycle
from surveillance.forecast.agent_futures import AgentFutures
from surveillance.forecast.certainty import has_surprises, plainly_safe
from surveillance.forecast.count_futures import CountFutures, check_horizon
from surveillance.forecast.futures import Futures, Plan
from surveillance.forecast.pilot import Pilot
from surveillance.forecast.risk import Forecast
from surveillance.forecast.sampling import (
    FEWEST,
    StoppingRule,
    is_large,
    is_within_reach,
    quotable,
    sample,
)
from surveillance.forecast.uncertain_futures import UncertainFutures
from world.engine.seeds import Stream
from world.equations import equations
from world.scenario import Scenario
from world.scenario.uncertainty import at_the_middle
from world.simulation import Simulation

SCREENING_AGENTS = 3  # futures; in a large world they differ so little that one will do
MONITORS_LEEWAY = 2  # how many times longer than the small swings a wide one must be, to count


def horizon_of(scenario: Scenario, *, monitoring: bool = False) -> float:
    """The scenario's own horizon, or else about one cycle, and at least a year of its seasons.

    A monitor looks again before a wide swing is half over. Were its advice to hold for the whole of
    one, it would take two or three times the predators. A single forecast also looks a cycle past
    the last intervention that is planned.
    """
    if scenario.monitor.horizon:
        return scenario.monitor.horizon
    watched = tuple(name in scenario.protected for name in scenario.names)
    years = (season.period for season in scenario.season if season.amplitude)
    leeway = MONITORS_LEEWAY if monitoring else 1
    cycle = max([slowest_cycle(equations(scenario).web, scenario.start, watched, leeway), *years])
    planned = (plan.time for plan in scenario.intervention if plan.time <= scenario.run.until)
    return cycle if monitoring else cycle + max(planned, default=0)


class Forecaster:
    """The futures of a simulation as it stands. Nothing here changes it."""

    def __init__(
        self,
        simulation: Simulation,
        *,
        horizon: float | None = None,
        workers: int | None = None,
        check_cancelled: Callable[[], None] | None = None,
        monitoring: bool = False,
        start: Scenario | None = None,
        share: Callable[[Futures], Futures] = lambda futures: futures,
    ) -> None:
        """`check_cancelled` is called often while agents are run, and may raise to give up.

        `monitoring` means that another forecast will follow soon, so that a large world gets no
        more futures than it must. `start` and `share` are those of `from_start`.
        """
        self.monitoring = monitoring
        scenario, self.check_cancelled = simulation.scenario, check_cancelled
        self.horizon = horizon or horizon_of(scenario, monitoring=self.monitoring)
        check_horizon(scenario, self.horizon)
        self._simulation, self._start, self._share = simulation, start, share
        self._threads = workers or usual_threads()
        self.numbers = CountFutures.of(simulation, self.horizon, self._threads)
        self._pilot = Pilot(self.numbers)
        at_risk = (self.numbers.counts > scenario.floors) | self.numbers.awaited(())
        self.watched = [name for name in scenario.protected if at_risk[scenario.index(name)]]

    @classmethod
    def from_start(
        cls,
        scenario: Scenario,
        seed: int,
        *,
        workers: int | None = None,
        share: Callable[[Futures], Futures] = lambda futures: futures,
    ) -> Self:
        """Each future has its own founders, and its own draw of any `[[uncertain]]` values.

        `share` gives futures that other machines run, with the same results.
        """
        typical = Simulation(at_the_middle(scenario), seed)
        return cls(typical, workers=workers, start=scenario, share=share)

    @property
    def futures(self) -> Futures:
        """With no control."""
        return self.futures_for(())

    def futures_for(self, plan: Plan) -> Futures:
        return self._on_agents if self.takes_agents(plan) else self._on_numbers

    def takes_agents(self, plan: Plan) -> bool:
        """Numbers do where they are exact, and must do where the agents are too many to copy."""
        return not self.numbers.is_exact(plan) and is_within_reach(self.agents)

    @cached_property
    def agents(self) -> AgentFutures:
        return AgentFutures(
            self._simulation,
            self.horizon,
            threads=self._threads,
            check_cancelled=self.check_cancelled,
            new_founders=self._start is not None,
            pilot=self._pilot,
        )

    @cached_property
    def _on_numbers(self) -> Futures:
        return self._share(self._with_draws(None) or self.numbers)

    @cached_property
    def _on_agents(self) -> Futures:
        return self._share(self._with_draws(self.agents) or self.agents)

    def _with_draws(self, agents: AgentFutures | None) -> Futures | None:
        if self._start is None or not self._start.uncertain:
            return None
        seed = self._simulation.seed
        return UncertainFutures(self._start, self.numbers, seed, agents, self._threads)

    def forecast(
        self,
        replicates: int,
        progress: Progress | None = None,
        *,
        until: StoppingRule | None = None,
        first: int = FEWEST,
    ) -> Forecast:
        """With no control. It has fewer replicates only if a rule is met or the world is large."""
        return quotable(
            self.futures,
            (),
            Stream.FORECAST,
            replicates,
            self.watched,
            until=until,
            first=first,
            hurried=self.monitoring,
            progress=progress,
        )

    def screen(self) -> Forecast | None:
        """A forecast from a few futures, if those show that all is plainly well.

        The pilot's numbers must show it, and so must the agents unless numbers are exact.
        """
        if has_surprises(self.numbers.scenario):
            return None
        looks = [self._pilot.forecast]
        if not self._all_safe(looks):
            return None
        if not self.numbers.is_exact(()):
            if not self.takes_agents(()):
                return None
            few = 1 if is_large(self.agents) else SCREENING_AGENTS
            looks.append(sample(self.agents, (), Stream.FORECAST, few))
            if looks[-1].caveat or not self._all_safe(looks):
                return None
        return replace(looks[-1], method="screen", screened=True)

    def _all_safe(self, looks: list[Forecast]) -> bool:
        safe = plainly_safe(*looks)
        return all(safe[self.numbers.scenario.index(name)] for name in self.watched)
