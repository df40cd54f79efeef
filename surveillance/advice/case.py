"""One threatened species at one moment: what becomes of it and of the rest if nothing is done."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, Self

import numpy as np

from basics.arrays import Counts, Floats
from basics.errors import InputError
from ode_reference.food_web import reachable
from ode_reference.stability.conserved import conserved_quantity
from ode_reference.stability.fate import fate
from surveillance.advice.plans import fences, is_standing, never_ends
from surveillance.forecast.forecaster import Forecaster
from surveillance.forecast.futures import FAR_HORIZONS, Futures, Paths, Plan
from surveillance.forecast.risk import Forecast
from world.engine.seeds import Stream
from world.equations import equations
from world.management.plans import rates_in_the_end
from world.scenario import Scenario

# In the equations a species is doomed, swings round for ever as it was left, or is drawn to a state
# or a cycle of the web's own.
Tendency = Literal["doomed", "neutral", "persists"]

# Trials look past the horizon, so that putting a loss off does not pass for preventing it.
NEAR_HORIZONS = 1.3
LONGEST_LOOK = 256  # horizons, for a loss that the equations foretell
FIRST_REPLICATES, SCREENING_REPLICATES = 2, 8  # of a screening run on numbers; agents get one
ROUGH_REPLICATES = 16  # of any other run on numbers
MOST_DISAGREEMENT = 0.5  # between the risk on numbers and the real one
MOST_SOLVER_STEPS = 400
VANISHED = 1e-6  # animals, in equations that have not come to rest


@dataclass(eq=False)
class Case:
    futures: Futures
    forecast: Forecast
    name: str
    numbers: Futures  # rough futures of the same moment, which cost little however many the animals
    for_plan: Callable[[Plan], Futures] | None = None  # a refuge, for one, needs agents
    next_look: float | None = None  # by this time somebody will look again, and can repeat a cull
    check_cancelled: Callable[[], None] | None = None
    _screenings: dict[Plan, Paths | None] = field(default_factory=dict)
    _tendencies: dict[Plan, Tendency] = field(default_factory=dict)

    @classmethod
    def of(cls, forecaster: Forecaster, forecast: Forecast, name: str) -> Self:
        return cls(
            forecaster.futures,
            forecast,
            name,
            forecaster.numbers.coarse(),
            forecaster.futures_for,
            forecaster.horizon if forecaster.monitoring else None,
            forecaster.check_cancelled,
        )

    @property
    def scenario(self) -> Scenario:
        return self.futures.scenario

    @property
    def index(self) -> int:
        return self.scenario.index(self.name)

    @property
    def near(self) -> float:
        return NEAR_HORIZONS * self.futures.horizon

    @property
    def far(self) -> float:
        return FAR_HORIZONS * self.futures.horizon

    @property
    def planned(self) -> Plan:
        return self.forecast.planned

    @cached_property
    def present(self) -> dict[str, int]:
        counts = np.median(self.forecast.paths.counts[:, 0], axis=0)
        return dict(zip(self.scenario.names, map(int, counts), strict=True))

    def futures_for(self, plan: Plan) -> Futures:
        return self.for_plan(plan) if self.for_plan else self.futures

    def on_numbers(self, plan: Plan, span: float) -> Paths:
        if self.check_cancelled:
            self.check_cancelled()
        return self.numbers.run(plan, Stream.TRIAL, range(ROUGH_REPLICATES), span)

    @cached_property
    def left_alone(self) -> Paths:
        return self.on_numbers((), self.far)

    @cached_property
    def trusts_numbers(self) -> bool:
        """Whether they, and the equations, see the danger much as the real futures do."""
        if self.numbers is self.futures:
            return True
        seen = np.mean(self.left_alone.lost[:, self.index] <= self.futures.horizon)
        alike = abs(seen - self.forecast.risk[self.name]) <= MOST_DISAGREEMENT
        return bool(alike and not self.scenario.habitat.is_set)

    def screening(self, plan: Plan) -> Paths | None:
        """A few futures of four horizons, run once. None if the plan cannot be carried out."""
        if plan not in self._screenings:
            try:
                self._screenings[plan] = self._screen(plan)
            except InputError:
                self._screenings[plan] = None
        return self._screenings[plan]

    def _screen(self, plan: Plan) -> Paths:
        """It ends at the horizon if its first futures all lose the species, as most plans do."""
        if self.check_cancelled:
            self.check_cancelled()
        futures, first, replicates = self.numbers, FIRST_REPLICATES, SCREENING_REPLICATES
        if fences(plan) or not self.trusts_numbers:
            futures, first, replicates = self.futures_for(plan), 1, 1
        paths = futures.run(plan, Stream.TRIAL, range(first), futures.horizon)
        if np.isfinite(paths.lost[:, self.index]).all():
            return paths
        return futures.run(plan, Stream.TRIAL, range(replicates), self.far)

    @property
    def screened(self) -> list[Plan]:
        return [plan for plan, paths in self._screenings.items() if paths is not None]

    def failures(self, paths: Paths, span: float = np.inf) -> Floats:
        """By replicate: 1 if it loses a watched species that must be kept, and less for another."""
        scenario, other = self.scenario, self.scenario.monitor.unwatched_weight
        weights = [1 if name in scenario.protected else other for name in scenario.names]
        lost = np.isfinite(paths.lost) & (paths.lost <= np.minimum(self.deadlines, span))
        return np.asarray((lost * weights).max(axis=1))

    @cached_property
    def deadlines(self) -> Floats:
        """By species, the time from now within which its loss counts against a control.

        A control answers for all that would last without it, and for those that would only follow
        the threatened species out. Pests and species that keep arriving need not be kept.
        """
        scenario = self.scenario
        lost = (self.left_alone if self.trusts_numbers else self.forecast.paths).lost
        follows = reachable(equations(scenario).web.benefit > 0)[:, self.index]
        by_itself = np.isfinite(lost) & (~follows | (lost < lost[:, [self.index]]))
        doomed = by_itself.mean(axis=0) > np.where(follows, 0.5, 0.1)
        soon = (self.forecast.paths.lost <= self.futures.horizon).mean(axis=0)
        safe_for_now = soon <= scenario.monitor.target_risk
        deadlines = np.where(doomed, np.where(safe_for_now, self.futures.horizon, -1), np.inf)
        for number, (name, species) in enumerate(scenario.species.items()):
            dispensable = name not in scenario.protected and (species.pest or species.immigration)
            if dispensable or self.forecast.state(name) in ("gone", "below floor"):
                deadlines[number] = -1
        deadlines[self.index] = np.inf
        return deadlines

    @cached_property
    def tendency(self) -> Tendency:
        """With no control."""
        return self._tendency((), self.futures.counts)

    def time_of_doom(self) -> float | None:
        """When it is typically lost, if the equations doom it and whole animals bear them out."""
        span = self.far
        while self.tendency == "doomed" and span <= LONGEST_LOOK * self.futures.horizon:
            if (typical := self.typical_loss(self.on_numbers((), span))) < np.inf:
                return typical
            span *= FAR_HORIZONS
        return None

    def typical_loss(self, paths: Paths) -> float:
        """The median time to the loss of the species, or infinity."""
        return float(np.median(paths.lost[:, self.index]))

    def tendency_after(self, plan: Plan) -> Tendency:
        """Going on from where its screening run ends, which may be past a tipping point."""
        if not is_standing(plan) and self.tendency != "doomed":
            return self.tendency
        if plan not in self._tendencies:
            paths = self.screening(plan)
            counts = np.median(paths.counts[:, -1], axis=0) if paths else self.futures.counts
            self._tendencies[plan] = self._tendency(plan, counts)
        return self._tendencies[plan]

    def _tendency(self, plan: Plan, counts: Counts | Floats) -> Tendency:
        steps = (*self.planned, *plan)
        if fences(steps) or any(map(never_ends, steps)) or not self.trusts_numbers:
            return "persists"  # the equations know nothing of these, so futures alone must tell
        scenario = rates_in_the_end(self.scenario, steps)
        web, scale = equations(scenario).web, scenario.world.scale
        matters = web.bearing_on(np.arange(len(counts)) == self.index)
        web, start = web.among(matters), counts[matters] / scale
        if web.predator_prey_pair() and conserved_quantity(web) and web.growth.prod() < 0:
            return "neutral"
        ending = fate(web, start, most_steps=MOST_SOLVER_STEPS)
        reached = ending.cycle.orbit.max(axis=0) if ending.period and ending.cycle else ending.state
        left = reached[web.names.index(self.name)] * scale
        if left <= (scenario.floor_of(self.name) if ending.outcome == "equilibrium" else VANISHED):
            return "doomed"
        return "neutral" if ending.outcome == "neutral cycle" else "persists"
