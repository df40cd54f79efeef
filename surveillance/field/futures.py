"""Futures from the latest field count. Each has its own rates, true numbers and luck."""

import math

import numpy as np

from agents.arrays import Cause
from ode_reference.fitting import PairFit, draw_worlds
from ode_reference.food_web import Floats
from ode_reference.pair_model import FARTHEST, fastest, flows, slopes
from surveillance.futures import Paths, Plan, floors, sample_times
from world.ecosystem import Counts
from world.errors import InputError
from world.scenario import Intervention, Scenario
from world.seeds import Stream, stream

PREY, PREDATOR = 0, 1
MOST_EVENTS, MOST_DIVISIONS = 0.4, 40  # per head in a step; steps between samples
MOST_ANIMALS, MOST_GROWTH = 10**13, 2.0  # so that a runaway future overflows nothing
SPELLS_PER_HORIZON = 30  # at most; a spell of good or bad luck otherwise lasts from count to count


class FieldFutures:
    """Replicate 0 starts from the best estimate of the numbers, which advice quotes."""

    method = "counts"

    def __init__(self, fits: list[PairFit], scenario: Scenario, horizon: float, seed: int) -> None:
        """`fits` has the chosen one first. `scenario` starts at the latest count, prey first."""
        self.fits, self.scenario, self.horizon, self.seed = fits, scenario, horizon, seed
        self.fit = fit = fits[0]
        self.time = 0.0
        self.counts: Counts = np.array(scenario.starting_counts, np.int64)
        self._typical = fit.survey.typical[:, None] * scenario.world.scale
        self._spell = max(fit.survey.gap, horizon / SPELLS_PER_HORIZON)
        self._longest = MOST_EVENTS * fit.survey.gap / fastest(fit.best.rates, fit.best.logs.T)
        self._worlds: dict[tuple[Stream, int], Floats] = {}
        self._last_trial: dict[tuple[Plan, float], Paths] = {}

    def run(self, plan: Plan, use: Stream, replicates: range, span: float) -> Paths:
        every = range(self.scenario.monitor.replicates)
        if use != Stream.TRIAL or replicates.stop > every.stop:
            return self._run(plan, use, replicates, span)
        # Trials ask for a few at a time, but here all of them cost little more than a few.
        if (plan, span) not in self._last_trial:
            self._last_trial = {(plan, span): self._run(plan, use, every, span)}
        paths, part = self._last_trial[plan, span], np.array(replicates)
        return Paths(paths.times, paths.counts[part], paths.lost[part], paths.books[part])

    def _run(self, plan: Plan, use: Stream, replicates: range, span: float) -> Paths:
        worlds = self._draw(use, replicates)
        spells = math.ceil(span / self._spell) + 1
        luck = self._dice(use, 1, replicates.start).standard_normal((spells, 2, len(replicates)))
        luck *= self._weather(worlds)
        start = np.exp(worlds[6:8].clip(max=FARTHEST)) * self._typical
        counts = np.round(start.clip(max=MOST_ANIMALS)).astype(np.int64)
        counts[:, np.array(replicates) == 0] = self.counts[:, None]
        herds = _Herds(worlds[:6], counts, self._typical, self._dice(use, 2, replicates.start))

        samples, due = sample_times(self.horizon, span), sorted(plan, key=lambda step: step.time)
        divisions = min(math.ceil(samples[1] / self._longest), MOST_DIVISIONS)
        moments = np.linspace(0, span, divisions * (len(samples) - 1) + 1)
        recorded = set(moments[::divisions].tolist())
        changes = [*(step.time for step in due), *(self._spell * np.arange(spells))]
        moments = np.union1d(moments, [time for time in changes if 0 < time < span]).tolist()
        limits, gap = floors(self.scenario)[:, None], self.fit.survey.gap
        lost, history = np.full(counts.shape, np.inf), []
        for now, then in zip(moments, [*moments[1:], None], strict=True):
            while due and due[0].time <= now:
                step = due.pop(0)
                herds.intervene(step, self.scenario.index(str(step.species)), gap)
            lost[(herds.counts <= limits) & (lost == np.inf)] = now
            if now in recorded:
                history.append(herds.counts.T.copy())
            if then is not None:
                herds.step((then - now) / gap, luck[int((now + then) / 2 / self._spell)])
        return Paths(samples, np.stack(history, axis=1), lost.T, herds.books())

    def _dice(self, use: Stream, *numbers: int) -> np.random.Generator:
        return np.random.default_rng(stream(self.seed, use, *numbers))

    def _draw(self, use: Stream, replicates: range, batch: int = 1000) -> Floats:
        """In fixed batches, so that a replicate is the same world however it is asked for."""
        batches = range(replicates.start // batch, (replicates.stop - 1) // batch + 1)
        for number in batches:
            if (use, number) not in self._worlds:
                self._worlds[use, number] = draw_worlds(
                    self.fits, batch, self._dice(use, 0, number)
                )
        worlds = np.hstack([self._worlds[use, number] for number in batches])
        return worlds[:, np.array(replicates) - batches.start * batch]

    def _weather(self, worlds: Floats) -> Floats:
        """The spread of each growth rate from spell to spell.

        The fitted process noise includes the chance of single births and deaths, which these
        futures play out, so that part is taken off.
        """
        variance = (worlds[8] * self.fit.survey.noise[:, None]) ** 2
        rates, sizes = self.fit.likeliest.rates, np.exp(self.fit.likeliest.logs.T)
        eaten, born = flows(rates, sizes)
        events = np.array([rates[0] + rates[4] * sizes[PREY] + eaten, born + rates[2]])
        by_chance = (events / np.maximum(sizes * self._typical, 1)).mean(axis=1, keepdims=True)
        return np.sqrt((variance - by_chance).clip(min=0) * self.fit.survey.gap / self._spell)


class _Herds:
    """Whole animals as [species, replicate], with time in gaps between counts."""

    def __init__(
        self, rates: Floats, counts: Counts, typical: Floats, dice: np.random.Generator
    ) -> None:
        self.rates, self.counts, self.typical, self.dice = rates, counts, typical, dice
        self.harvest = np.zeros((2, 1))
        self._books = np.zeros((2, len(Cause), counts.shape[1]))

    def step(self, span: float, luck: Floats) -> None:
        """Half the births, the deaths, and the other half, at the rates of the step's middle."""
        logs = np.log((self.counts + 1e-12) / self.typical)
        middle = logs + (slopes(self.rates, logs) + luck - self.harvest) * span / 2
        sizes = np.exp(np.minimum(middle, FARTHEST))
        eaten, born = flows(self.rates, sizes)
        good, bad = np.maximum(luck, 0), np.maximum(-luck, 0)
        crowded = self.rates[4] * sizes[PREY]
        bad[PREDATOR] += self.rates[2]
        hazard = bad + self.harvest
        hazard[PREY] += eaten + crowded
        births = np.array([self.rates[0], born]) + good
        litter = np.expm1(np.minimum(births * (span / 2), MOST_GROWTH))
        self._breed(litter)
        deaths = self.dice.binomial(self.counts, -np.expm1(-hazard * span))
        self.counts -= deaths
        self._breed(litter)
        share = deaths / np.maximum(hazard, 1e-300)
        self._books[PREY, Cause.PREDATION] += share[PREY] * eaten
        self._books[PREY, Cause.CROWDING] += share[PREY] * crowded
        self._books[:, Cause.HARVEST] += share * self.harvest
        self._books[:, Cause.SICKNESS] += share * bad

    def _breed(self, litter: Floats) -> None:
        """Each animal's line grows as a pure birth process, by `litter` on average."""
        parents = self.counts * (self.counts < MOST_ANIMALS)
        young = self.dice.poisson(self.dice.standard_gamma(parents) * litter)
        self.counts += young
        self._books[:, Cause.BIRTH] += young

    def books(self) -> Counts:
        """Deaths are shared out by hazard, and rounded here so that the totals stay exact."""
        running = np.round(self._books.cumsum(axis=1)).astype(np.int64)
        return np.diff(running, axis=1, prepend=0).transpose(2, 0, 1)

    def intervene(self, step: Intervention, species: int, gap: float) -> None:
        counts = self.counts[species]
        if step.action == "harvest":
            self.harvest[species] = (step.rate or 0) * gap
        elif step.action == "restock":
            counts += step.count or 0
            self._books[species, Cause.RESTOCKING] += step.count or 0
        elif step.action == "cull":
            wanted = counts * (step.fraction or 0) if step.count is None else step.count
            culled = np.minimum(counts, np.round(wanted).astype(np.int64))
            counts -= culled
            self._books[species, Cause.CULL] += culled
        else:
            raise InputError(f"Field counts cannot tell what '{step.action}' would do.")
