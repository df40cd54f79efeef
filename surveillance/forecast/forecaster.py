"""Forecasting a running world at the least cost: a screen first, and agents only if need be."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property, partial

from basics.cores import usual_threads
from basics.errors import InputError
from basics.progress import Progress
from ode_reference.stability.slowest_cycle import slowest_cycle
from surveillance.forecast.agent_futures import AgentFutures
from surveillance.forecast.certainty import BIAS, has_surprises, is_settled, plainly_safe
from surveillance.forecast.corrected_futures import CorrectedFutures, has_corrected_futures
from surveillance.forecast.count_futures import CountFutures, longest_step
from surveillance.forecast.exactness import numbers_are_exact
from surveillance.forecast.futures import FAR_HORIZONS, Futures, Paths, Plan
from surveillance.forecast.large_futures import (
    LARGE,
    USUAL_WORK,
    VERY_LARGE,
    WITHIN,
    LargeFutures,
    Size,
    room_for,
)
from surveillance.forecast.risk import Forecast, margin_of_error, wilson_interval
from world.engine.seeds import Stream
from world.equations import equations
from world.scenario import Scenario
from world.simulation import Simulation

FIRST_REPLICATES = 25
SCREEN_REPLICATES, SCREEN_COARSENESS = 6, 3
SCREEN_AGENTS = 3
MOST_ROOM = 10  # for the animals under a control, over that with none
MONITORS_LEEWAY = 2
MOST_STEPS_AHEAD = 100_000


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


def check_horizon(scenario: Scenario, horizon: float) -> None:
    if (steps := horizon / longest_step(scenario)) > MOST_STEPS_AHEAD:
        raise InputError(
            f"monitor.horizon: {horizon:g} is {steps:,.0f} steps ahead at these rates, "
            f"and the limit is {MOST_STEPS_AHEAD:,}. Look less far ahead."
        )


def _look(numbers: CountFutures, plan: Plan) -> Paths:
    few = range(SCREEN_REPLICATES)
    return numbers.run(plan, Stream.FORECAST, few, numbers.horizon, SCREEN_COARSENESS)


def _room_under(numbers: CountFutures, usual: int, plan: Plan) -> int:
    """A control can lead to a far higher peak, and the agents must live the fall from it."""
    needed = room_for(_look(numbers, plan)) if plan else usual
    return min(max(usual, needed), MOST_ROOM * usual)


class Forecaster:
    """The futures of a simulation as it stands. Nothing here changes it."""

    def __init__(
        self,
        simulation: Simulation,
        *,
        horizon: float | None = None,
        workers: int | None = None,
        check_cancelled: Callable[[], None] | None = None,
        hurried: bool = False,
        new_founders: bool = False,
        progress: Progress | None = None,
    ) -> None:
        """`check_cancelled` is called often while agents are run, and may raise to give up.

        If `hurried`, a large world gets no more futures than it takes to know a risk within 0.1.
        With `new_founders`, the places and ages of the animals at time 0 are not taken as known.
        `progress` is given the share that is done of each batch of agents' futures.
        """
        scenario, counts = simulation.scenario, simulation.ecosystem.counts
        self.horizon = horizon or horizon_of(scenario, monitoring=hurried)
        check_horizon(scenario, self.horizon)
        self._threads, self.check_cancelled = workers or usual_threads(), check_cancelled
        self.by_counts = CountFutures(
            scenario,
            counts,
            self.horizon,
            key=(simulation.seed, simulation.steps),
            time=simulation.time,
            planned=simulation.planned,
            forcings=simulation.ecosystem.state.forcings,
            threads=self._threads,
            step=simulation.step_size,
        )
        self.hurried, self._simulation, self._new_founders = hurried, simulation, new_founders
        self._progress = progress
        self._exact_under: dict[Plan, bool] = {}
        self.exact = self.is_exact(())
        self.futures: Futures = self.by_counts if self.exact else self.by_agents
        at_risk = (counts > scenario.floors) | self.by_counts.awaited(())
        self.watched = [name for name in scenario.protected if at_risk[scenario.index(name)]]

    def is_exact(self, plan: Plan) -> bool:
        """Whether numbers have the agents' odds under a plan, as far as any trial looks."""
        if plan not in self._exact_under:
            fenced, scenario = (
                self._simulation.ecosystem.state.land.has_refuge,
                self.by_counts.scenario,
            )
            self._exact_under[plan] = not fenced and numbers_are_exact(scenario, self._due(plan))
        return self._exact_under[plan]

    def futures_for(self, plan: Plan) -> Futures:
        """The cheapest that can tell what a plan would do."""
        return self.by_agents if self.exact and not self.is_exact(plan) else self.futures

    def _due(self, plan: Plan) -> Plan:
        return tuple(step for _, step in self.by_counts.due(plan, FAR_HORIZONS * self.horizon))

    @cached_property
    def size(self) -> Size:
        """On a map, animals may last where the well-mixed numbers lose them."""
        simulation = self._simulation
        fewest = simulation.ecosystem.counts.sum() * simulation.scenario.habitat.is_set
        return Size.of(self._first_look, self.horizon / simulation.step_size, fewest)

    @cached_property
    def by_agents(self) -> Futures:
        """Even where the equations are exact, only agents can tell what a refuge would do."""
        simulation, size, threads = self._simulation, self.size, self._threads
        room = partial(_room_under, self.by_counts, room_for(self._first_look))
        anew = self._new_founders and size.animals <= VERY_LARGE
        agents = AgentFutures(
            simulation, self.horizon, threads, self.check_cancelled, room, anew, self._progress
        )
        if size.animals <= LARGE:
            return agents
        corrected = None
        if has_corrected_futures(simulation, self.horizon, self._due(())):
            corrected = CorrectedFutures(simulation, self.by_counts)
        lived = agents if size.can_be_copied else corrected or self.by_counts
        return LargeFutures(lived, corrected, self.by_counts, size, self.hurried)

    @cached_property
    def _first_look(self) -> Paths:
        return _look(self.by_counts, ())

    def screen(self) -> Forecast | None:
        """A forecast from a few futures, if those show that all is well.

        Well-mixed numbers can pass a world by themselves only if its equations are exact.
        """
        if has_surprises(self.by_counts.scenario) or not self._all_safe():
            return None
        paths = self._first_look if self.exact else self._second_look()
        return replace(Forecast.of(self.by_counts, paths), method="screen") if paths else None

    def _second_look(self) -> Paths | None:
        futures = self.futures
        if isinstance(futures, LargeFutures) and futures.size.animals > VERY_LARGE:
            seen = futures.foreseen((), Stream.FORECAST, FIRST_REPLICATES)
            if seen and self._all_safe(seen.paths, bias=BIAS):
                return seen.paths
        if futures.method != "agents":
            return None
        paths = self._run(range(SCREEN_AGENTS))
        return paths if self._all_safe(paths) and not paths.off_the_map else None

    def _all_safe(self, *others: Paths, bias: float = 0) -> bool:
        scenario = self.by_counts.scenario
        safe = plainly_safe(scenario, self._first_look, *others, bias=bias)
        return all(safe[scenario.index(name)] for name in self.watched)

    def forecast(self, replicates: int, progress: Progress | None = None) -> Forecast:
        """On so many futures, or in a large world on as many of them as are needed."""
        if isinstance(self.futures, LargeFutures):
            return self.futures.settled(
                (), Stream.FORECAST, self.watched, replicates, progress=progress
            )
        parts = []
        batch = 50 if self.futures.method == "agents" else 2000
        for first in range(0, replicates, batch):
            parts.append(self._run(range(first, min(first + batch, replicates))))
            if progress:
                progress(min(1, (first + batch) / replicates))
        return Forecast.of(self.futures, Paths.joined(parts))

    def quick_forecast(self, thresholds: list[float]) -> Forecast:
        """With just enough replicates to tell on which side of each threshold the risks lie."""
        most = self.futures.scenario.monitor.replicates
        if isinstance(self.futures, LargeFutures):
            return self._quick_if_large(self.futures, thresholds, most)
        first = FIRST_REPLICATES * (2 if self.futures.method == "counts" else 1)
        forecast = self.forecast(min(first, most))
        while forecast.replicates < most and self._in_doubt(forecast, thresholds):
            forecast = self._extended(forecast, min(2 * forecast.replicates, most))
        return forecast

    def _quick_if_large(self, large: LargeFutures, thresholds: list[float], most: int) -> Forecast:
        if forecast := large.foreseen((), Stream.FORECAST, most):
            return forecast
        if not large.size.can_be_copied:
            return self.forecast(most)
        most = min(most, max(large.afforded(USUAL_WORK), FIRST_REPLICATES))
        forecast = large.scouted(most)
        while (done := forecast.replicates) < most:
            decided = done >= FIRST_REPLICATES and not self._in_doubt(forecast, thresholds)
            if decided or is_settled(forecast, self.watched, WITHIN):
                break
            more = min(max(2 * done, FIRST_REPLICATES), most)
            forecast = large.extended(forecast, (), Stream.FORECAST, more)
        return forecast

    def refined(self, forecast: Forecast, replicates: int) -> Forecast:
        """Fit to raise an alert: as precise as so many futures make an even chance."""
        if isinstance(self.futures, LargeFutures):
            return self.futures.checked(forecast, self.watched, replicates)
        if self.futures.method == "agents":
            aim = margin_of_error(replicates // 2, replicates)
            while forecast.replicates < replicates and self._margin(forecast) > aim:
                more = min(forecast.replicates + FIRST_REPLICATES, replicates)
                forecast = self._extended(forecast, more)
            return forecast
        return self._extended(forecast, replicates)

    def _margin(self, forecast: Forecast) -> float:
        losses = (len(forecast.loss_times(name)) for name in self.watched)
        return max((margin_of_error(lost, forecast.replicates) for lost in losses), default=0)

    def _extended(self, forecast: Forecast, replicates: int) -> Forecast:
        if forecast.replicates >= replicates:
            return forecast
        more = self._run(range(forecast.replicates, replicates))
        return replace(forecast, paths=Paths.joined([forecast.paths, more]))

    def _run(self, replicates: range) -> Paths:
        return self.futures.run((), Stream.FORECAST, replicates, self.horizon)

    def _in_doubt(self, forecast: Forecast, thresholds: list[float]) -> bool:
        for name in self.watched:
            losses = len(forecast.loss_times(name))
            low, high = wilson_interval(losses, forecast.replicates)
            if losses and any(low < threshold < high for threshold in thresholds):
                return True
        return False
