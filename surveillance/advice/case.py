"""One threatened species at one moment: what becomes of it and of the rest if nothing is done."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, Self

import numpy as np

from basics.arrays import Counts, Floats
from ode_reference.food_web import reachable
from ode_reference.stability.conserved import conserved_quantity
from ode_reference.stability.fate import fate
from surveillance.advice.plans import fences, is_standing, never_ends
from surveillance.forecast.count_futures import CountFutures
from surveillance.forecast.forecaster import Forecaster
from surveillance.forecast.futures import FAR_HORIZONS, Futures, Paths, Plan
from surveillance.forecast.risk import Forecast
from world.engine.seeds import Stream
from world.equations import equations
from world.management.plans import rates_in_the_end
from world.scenario import Scenario

# In the equations a species is doomed, swings round for ever as it was left, or is drawn to a state
# or a cycle of the web's own.
Outlook = Literal["doomed", "neutral", "persists"]

# Trials look past the horizon, so that putting a loss off does not pass for preventing it.
NEAR_HORIZONS = 1.3
LONG_LOOKS = (4, 16, 64, 256)  # horizons
SKETCHES, COARSENESS, MOST_STEPS = 8, 3, 400
CHEAP_FUTURE = 2e6  # agent steps
MOST_DISAGREEMENT = 0.5  # in the risk
VANISHED = 1e-6  # animals, in equations that have not come to rest


@dataclass(eq=False)
class Case:
    futures: Futures
    forecast: Forecast
    name: str
    numbers: CountFutures | None = None  # well-mixed futures of the same moment, for quick looks
    for_plan: Callable[[Plan], Futures] | None = None  # agents, if a plan needs them
    watched: bool = False  # somebody will look again, and can repeat a cull
    check_cancelled: Callable[[], None] | None = None
    fences_are_cheap: bool = False  # enough to try where something else already kills nothing
    _outlooks: dict[Plan, Outlook] = field(default_factory=dict)

    @classmethod
    def of(cls, forecaster: Forecaster, forecast: Forecast, name: str) -> Self:
        futures, numbers = forecaster.futures, forecaster.by_counts
        # Agents at the written rates would not answer for uncertain ones.
        can_fence = futures is numbers or not forecaster.exact
        return cls(
            futures,
            forecast,
            name,
            numbers,
            forecaster.futures_for if can_fence else None,
            forecaster.hurried,
            forecaster.check_cancelled,
            not forecaster.exact and forecaster.size.work <= CHEAP_FUTURE,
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

    def sketch(self, plan: Plan, span: float, replicates: int = SKETCHES) -> Paths:
        """A few rough futures, which cost little however many the animals."""
        if self.check_cancelled:
            self.check_cancelled()
        if self.numbers is None:
            return self.futures.run(plan, Stream.TRIAL, range(replicates), span)
        return self.numbers.run(plan, Stream.TRIAL, range(replicates), span, COARSENESS)

    def sketches_are_true(self, plan: Plan) -> bool:
        return self.numbers is None or self.futures_for(plan) is self.numbers

    @cached_property
    def trusts_numbers(self) -> bool:
        """Whether they, and the equations, see the danger much as the real futures do."""
        if self.numbers in (None, self.futures):
            return True
        seen = np.mean(self.left_alone.lost[:, self.index] <= self.futures.horizon)
        alike = abs(seen - self.forecast.risk[self.name]) <= MOST_DISAGREEMENT
        return bool(alike and not self.scenario.habitat.is_set)

    @cached_property
    def left_alone(self) -> Paths:
        return self.sketch((), self.far, 2 * SKETCHES)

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
    def outlook(self) -> Outlook:
        """With no control."""
        return self._outlook((), self.futures.counts)

    def time_of_doom(self) -> float | None:
        """When it is typically lost, if the equations doom it and whole animals bear them out."""
        for horizons in LONG_LOOKS if self.outlook == "doomed" else ():
            lost = self.sketch((), horizons * self.futures.horizon, 2 * SKETCHES).lost
            if (typical := float(np.median(lost[:, self.index]))) < np.inf:
                return typical
        return None

    def outlook_after(self, plan: Plan, sketch: Paths) -> Outlook:
        """Going on from where some futures of the plan end, which may be past a tipping point."""
        if not is_standing(plan) and self.outlook != "doomed":
            return self.outlook
        if plan not in self._outlooks:
            self._outlooks[plan] = self._outlook(plan, np.median(sketch.counts[:, -1], axis=0))
        return self._outlooks[plan]

    def _outlook(self, plan: Plan, counts: Counts | Floats) -> Outlook:
        steps = (*self.planned, *plan)
        if fences(steps) or any(map(never_ends, steps)) or not self.trusts_numbers:
            return "persists"  # the equations know nothing of these, so futures alone must tell
        scenario = rates_in_the_end(self.scenario, steps)
        web, scale = equations(scenario).web, scenario.world.scale
        matters = web.bearing_on(np.arange(len(counts)) == self.index)
        web, start = web.among(matters), counts[matters] / scale
        if web.predator_prey_pair() and conserved_quantity(web) and web.growth.prod() < 0:
            return "neutral"
        ending = fate(web, start, most_steps=MOST_STEPS)
        reached = ending.cycle.orbit.max(axis=0) if ending.period and ending.cycle else ending.state
        left = reached[web.names.index(self.name)] * scale
        if left <= (scenario.floor_of(self.name) if ending.outcome == "equilibrium" else VANISHED):
            return "doomed"
        return "neutral" if ending.outcome == "neutral cycle" else "persists"
