"""The corrected equations of one set of rates, and one step of them."""

import copy
import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from basics.arrays import Floats
from ode_reference.corrected.cohorts import Cohorts, LifeHistory
from ode_reference.corrected.flow_tables import FlowTables, Rates, is_tabled, tabled
from ode_reference.corrected.pairs import Correlations, PairDynamics
from ode_reference.corrected.waves import FLAT, Geometry, waves_of
from ode_reference.events import Event

MOST_EVENTS = 0.12  # per head in a step
MOST_THINNING, MOST_OF_A_STAGE = 0.5, 0.4
MOST_SHORTENING = 24  # of a step, for thinning; past that the pair approximation fails anyway
LAST_ANIMAL = 0.5
FIRST_STEP, STEP_GROWTH = 1 / 64, 1.5  # close pairs settle far faster than numbers change


class Start(NamedTuple):
    """Numbers are in units of the equations, and known exactly."""

    cohorts: tuple[Cohorts, ...]
    pairs: Floats | None = None  # [wave, species, species]; None if scattered at random

    @property
    def numbers(self) -> Floats:
        return np.array([cohorts.number for cohorts in self.cohorts])


class SystemState(NamedTuple):
    time: float
    cohorts: tuple[Cohorts, ...]
    numbers: Floats  # by species
    stages: Floats
    realised: Floats  # by event: its rate over that of the well mixed
    segregation: Floats  # by event
    rates: Rates
    pairs: Floats
    gains: Floats  # by species, in all
    losses: Floats  # and per head
    slope: Floats


class System:
    """`scale` is the animals to a unit. Without `geometry` they are well mixed."""

    def __init__(
        self,
        events: Sequence[Event],
        lives: Sequence[LifeHistory],
        scale: float,
        geometry: Geometry | None = None,
    ) -> None:
        self.lives, self.scale, self._geometry = tuple(lives), scale, geometry
        self._ageing = any(life != LifeHistory() for life in lives)
        abundant = np.full(len(lives), 1e30)
        alone = (e for e in events if e.per_head and (e.partner is None or e.change > 0))
        pace = max((event.per_animal(abundant) for event in alone), default=0)
        self._bounds = [life.stages(pace) for life in lives]
        self._narrowest = min(np.diff(bounds).min() for bounds in self._bounds)
        self._waves = waves_of(geometry) if geometry else FLAT
        self._build_tables(events, abundant)
        self._factors = lru_cache(maxsize=16)(
            lambda step: _integrating_factors(self.correlations.fading, step)
        )

    def _build_tables(self, events: Sequence[Event], numbers: Floats) -> None:
        self.true_events, least = tuple(events), LAST_ANIMAL / self.scale
        # Nothing happens to a species that is gone, however high its rate per head would be.
        near = np.where(numbers > 0, np.maximum(numbers, least), 1e30)
        self.events = events = tuple(tabled(event, near) for event in events)
        self._rates = np.array([event.rate for event in events], float)
        self._whole = FlowTables(events, [1] * len(self.lives), False)
        self.flows = FlowTables(events, [len(bounds) - 1 for bounds in self._bounds], self._ageing)
        self.correlations = Correlations(
            events, self.flows, self.scale, self._geometry, self._waves
        )

    @property
    def is_tabled(self) -> bool:
        """Whether the tables are exact.

        If not, they hold only near the numbers given to `with_events`.
        """
        return all(map(is_tabled, self.true_events))

    def with_events(self, events: Sequence[Event], numbers: Floats) -> "System":
        """The same events at other rates, with the tables made exact at these numbers."""
        other = copy.copy(self)
        other._build_tables(events, numbers)
        return other

    def thinned(self, now: SystemState, survival: Floats) -> SystemState:
        """With a share of each species left, and at this system's rates."""
        cohorts = (c.resized(c.number * s) for c, s in zip(now.cohorts, survival, strict=True))
        return self._state_at(now.time, tuple(cohorts), now.realised, now.pairs)

    def begin(self, start: Start, time: float) -> SystemState:
        cohorts = tuple(c.after(life, 0) for c, life in zip(start.cohorts, self.lives, strict=True))
        numbers, owner = Start(cohorts).numbers, self.flows.owner
        pairs = np.zeros((len(self.correlations.weight), len(numbers), len(numbers)))
        if start.pairs is not None and start.pairs.shape == pairs.shape:
            pairs[:] = start.pairs
        per_head = (numbers > 0) / np.maximum(numbers, 1e-100)
        pairs[0] = -np.diag(per_head)  # the totals have no variance
        shares = np.concatenate([p[0] for p in self._in_stages(cohorts)]) * per_head[owner]
        pairs = pairs[:, owner][:, :, owner] * np.outer(shares, shares)
        return self._state_at(time, cohorts, self.correlations.realised(pairs, numbers), pairs)

    def old_age(self, stages: Floats, rates: Rates) -> Floats:
        """Deaths per head, by species."""
        flows, ageing = self.flows, slice(len(self.flows.event), None)
        change = (rates.of_flows[ageing] * (flows.subject[ageing] @ stages)) @ flows.change[ageing]
        return np.maximum(-flows.members @ change, 0) / np.maximum(flows.members @ stages, 1e-300)

    def trend(self, moment: SystemState) -> PairDynamics:
        return self.correlations.trend(moment.stages, moment.rates, moment.segregation)

    def safe_step(self, now: SystemState, last: float, longest: float) -> float:
        """The step after one of length `last`, which is 0 at the start. 0 if none is safe."""
        pace = max((now.gains / np.where(now.numbers > 0, now.numbers, np.inf)).max(), *now.losses)
        if self._ageing:
            pace = max(pace, now.rates.of_flows[-len(now.stages) :].max() / 4)
        step = min(MOST_EVENTS / max(pace, 1e-300), MOST_OF_A_STAGE * self._narrowest, longest)
        if self._thins_too_fast(now, step / MOST_SHORTENING):
            return 0.0
        step = min(step, STEP_GROWTH * last) if last else FIRST_STEP * step
        step = 2 ** (math.floor(4 * math.log2(step)) / 4)  # few lengths, to reuse `_factors`
        while self._thins_too_fast(now, step):
            step /= 2**0.5
        return step

    def _thins_too_fast(self, now: SystemState, step: float) -> bool:
        if len(now.pairs) == 1:
            return False
        rates = self._rates / (1 + self._whole.slowing @ now.numbers)
        return self.correlations.thinning(rates, step) > MOST_THINNING

    def advance(
        self, now: SystemState, trend: PairDynamics, step: float
    ) -> tuple[SystemState, PairDynamics]:
        """Walking is solved exactly, and all else that changes pairs to second order."""
        left, steady, rising = self._factors(step)
        slope = trend.slope(now.pairs)
        pairs = left * now.pairs + steady * slope
        realised = self.correlations.realised(pairs, now.numbers)
        then = self._state_at(
            now.time + step, self._advance_cohorts(now, realised, step), realised, pairs
        )
        trend = self.trend(then)
        pairs = pairs + rising * (trend.slope(pairs) - slope)
        return then._replace(pairs=self.correlations.bounded(pairs)), trend

    def _advance_cohorts(
        self, now: SystemState, realised: Floats, step: float
    ) -> tuple[Cohorts, ...]:
        """Events take all ages alike, so a Runge-Kutta step needs only survival and the newborn."""
        spans = (0, step / 2, step)
        spared, grown, early = np.empty((3, len(spans), len(self.lives)))
        aged = []
        for species, (cohorts, life) in enumerate(zip(now.cohorts, self.lives, strict=True)):
            for turn, span in enumerate(spans):
                older = cohorts.after(life, span) if span else cohorts
                young = older.below(life.maturity) if life.maturity else 0
                spared[turn, species], grown[turn, species] = older.number, older.number - young
                early[turn, species] = 1 - life.maturity / max(span, life.maturity, 1e-300)
            aged.append(older)
        shares = (now.realised, (now.realised + realised) / 2, realised)

        def slope(turn: int, state: Floats) -> Floats:
            survival, newborn = state
            numbers = survival * spared[turn] + newborn
            adult = (survival * grown[turn] + early[turn] * newborn) / np.maximum(numbers, 1e-300)
            gains, losses = self._turnover(numbers, adult, shares[turn])
            return np.array([-losses * survival, gains - losses * newborn])

        state = np.array([np.ones(len(aged)), np.zeros(len(aged))])
        first = slope(0, state)
        second = slope(1, state + step / 2 * first)
        third = slope(1, state + step / 2 * second)
        state += step / 6 * (first + 2 * (second + third) + slope(2, state + step * third))
        return tuple(c.renewed(*ends) for c, ends in zip(aged, state.T, strict=True))

    def _turnover(self, numbers: Floats, adult: Floats, realised: Floats) -> tuple[Floats, Floats]:
        """By species: arrivals in all, and losses per head."""
        whole = self._whole
        subjects, partners, parents, busy = whole.factors(numbers, adult)
        rate = self._rates * realised / busy
        gains = (rate * subjects * parents * whole.young) @ whole.newborn_stage
        return gains + (rate * whole.spontaneous) @ whole.change, (rate * partners) @ whole.subject

    def _in_stages(self, cohorts: Sequence[Cohorts]) -> list[Sequence[Floats]]:
        return list(map(Cohorts.in_stages, cohorts, self.lives, self._bounds))

    def _state_at(
        self, time: float, cohorts: tuple[Cohorts, ...], realised: Floats, pairs: Floats
    ) -> SystemState:
        parts = self._in_stages(cohorts)
        stages, adult, *ageing = map(np.concatenate, zip(*parts, strict=True))
        of_events = (self._rates * realised)[self.flows.event]
        rates = Rates(np.concatenate([of_events, *ageing]) if self._ageing else of_events, adult)
        numbers = self.flows.members @ stages
        apart = self.correlations.segregation(pairs, numbers, self._rates * realised)
        breeding = self.flows.members @ (stages * adult) / np.maximum(numbers, 1e-300)
        gains, losses = self._turnover(numbers, breeding, realised)
        slope = gains - (losses + self.old_age(stages, rates)) * numbers
        return SystemState(
            time, cohorts, numbers, stages, realised, apart, rates, pairs, gains, losses, slope
        )


def _integrating_factors(rates: Floats, step: float) -> tuple[Floats, Floats, Floats]:
    """For one step: the weights of the start, of a steady source and of a rising one."""
    z = np.maximum(rates * step, 1e-6)
    steady = -np.expm1(-z) / z
    return np.exp(-rates * step), step * steady, step * (1 - steady) / z
