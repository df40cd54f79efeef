"""Futures from the latest field count. Each has its own rates, true numbers and luck."""

import math
from collections.abc import Sequence
from copy import copy
from typing import Self

import numpy as np

from basics.arrays import Counts, Floats
from basics.errors import InputError
from ode_reference import events
from ode_reference.noise import noise
from surveillance.forecast.count_futures import STEP_WORK, EventTables, play_out
from surveillance.forecast.futures import SAMPLES_PER_HORIZON, Paths, Plan, sample_times
from surveillance.surveys.pair.fitting import PairFit, Worlds, draw_worlds
from surveillance.surveys.pair.model import FARTHEST, PREDATOR, PREY, fastest, pair_events
from world.engine.seeds import Stream, stream
from world.management.plans import each_time
from world.scenario import Scenario
from world.scenario.tables import Intervention

MOST_EVENTS, MOST_DIVISIONS = 0.4, 40  # per head in a step; steps between samples
MOST_ANIMALS = 10**13
SPELLS_PER_HORIZON = 30  # at most; a spell of good or bad luck otherwise lasts from count to count
BATCH = 1000
WORLDS, LUCK, EVENTS, TWINS_LUCK, TWINS_EVENTS = range(5)  # streams of random numbers


class FieldFutures:
    """Replicate 0 starts from the best estimate of the numbers, which advice quotes."""

    method = "counts"
    planned: Sequence[Intervention] = ()

    def __init__(self, fits: list[PairFit], scenario: Scenario, horizon: float, seed: int) -> None:
        """`fits` has the chosen one first. `scenario` starts at the latest count, prey first."""
        self.fits, self.scenario, self.horizon, self.seed = fits, scenario, horizon, seed
        self.fit = fit = fits[0]
        self.time = 0.0
        self.counts: Counts = np.array(scenario.starting_counts, np.int64)
        self._typical = fit.survey.typical * scenario.world.scale
        self._spell = max(fit.survey.gap, horizon / SPELLS_PER_HORIZON)
        self._longest = MOST_EVENTS * fit.survey.gap / fastest(fit.best.rates, fit.best.logs.T)
        self._batches: dict[tuple[Stream, int], Worlds] = {}
        self._luck = LUCK, EVENTS

    @property
    def cost(self) -> float:
        steps = np.clip(self.horizon / self._longest / SAMPLES_PER_HORIZON, 1, MOST_DIVISIONS)
        return float(STEP_WORK * len(self.counts) * SAMPLES_PER_HORIZON * steps)

    def is_exact(self, plan: Plan) -> bool:
        """The fitted model has no agents to differ from."""
        return True

    def twins(self) -> Self:
        """The same worlds with other luck."""
        twins = copy(self)
        twins._luck = TWINS_LUCK, TWINS_EVENTS
        return twins

    def run(self, plan: Plan, use: Stream, replicates: range, span: float) -> Paths:
        """In fixed batches, so that a replicate is the same world however it is asked for."""
        for step in plan:
            if step.action not in ("cull", "restock", "harvest"):
                raise InputError(f"Field counts cannot tell what '{step.action}' would do.")
        edges = range(replicates.start // BATCH * BATCH, replicates.stop, BATCH)
        parts = (range(max(e, replicates.start), min(e + BATCH, replicates.stop)) for e in edges)
        return Paths.joined([self._run(plan, use, part, span) for part in parts])

    def _run(self, plan: Plan, use: Stream, replicates: range, span: float) -> Paths:
        worlds, gap = self._worlds(use, replicates), self.fit.survey.gap
        sizes = np.exp(worlds.logs.T.clip(max=FARTHEST)) * self._typical
        start = np.round(sizes.clip(max=MOST_ANIMALS)).astype(np.int64)
        start[np.array(replicates) == 0] = self.counts
        spells = np.arange(math.ceil(span / self._spell) + 1) * self._spell
        batch, first = divmod(replicates.start, BATCH)
        of_weather, seeds = (stream(self.seed, use, key, batch * BATCH) for key in self._luck)
        rng = np.random.default_rng(of_weather)
        weather = weather_of(self.fit, worlds, self.scenario.world.scale, self._spell)
        draws = rng.standard_normal((len(spells), 2, BATCH))[..., first : first + len(start)]
        luck = draws * weather / gap
        samples = sample_times(self.horizon, span)
        longest = max(self._longest, samples[1] / MOST_DIVISIONS)
        fitted = [event._replace(rate=event.rate / gap) for event in pair_events(worlds.rates)]

        def tables(scenario: Scenario, time: float) -> EventTables:
            added, spell = [], np.searchsorted(spells, time, "right") - 1
            for number, species in enumerate(scenario.species.values()):
                added += [
                    events.birth(number, luck[spell, number].clip(min=0)),
                    events.death(number, -luck[spell, number].clip(max=0)),
                    events.harvest(number, species.harvest_rate),
                ]
            return EventTables.of([*fitted, *added], self._typical, longest, len(start))

        changes: list[tuple[float, Intervention | None]] = []
        changes += [(step.time, step) for step in each_time(plan, before=span)]
        changes += [(time, None) for time in spells.tolist()]
        return play_out(self.scenario, start, tables, seeds, samples, changes, first=first)

    def _worlds(self, use: Stream, replicates: range) -> Worlds:
        batch, first = divmod(replicates.start, BATCH)
        if (use, batch) not in self._batches:
            rng = np.random.default_rng(stream(self.seed, use, WORLDS, batch))
            self._batches[use, batch] = draw_worlds(self.fits, BATCH, rng)
        wanted = slice(first, first + len(replicates))
        return Worlds(*(part[..., wanted] for part in self._batches[use, batch]))


def weather_of(fit: PairFit, worlds: Worlds, scale: float, spell: float) -> Floats:
    """The spread from spell to spell of each species' growth in a gap, as [species, world].

    The fitted process noise includes the chance of single births and deaths, which futures in
    whole animals play out, so that part is taken off.
    """
    survey, track = fit.survey, fit.likeliest
    variance = (worlds.process_noise * survey.noise[:, None]) ** 2
    sizes, both = np.exp(track.logs.T), [PREY, PREDATOR]
    per_head = noise(pair_events(track.rates), sizes)[both, both] / sizes
    animals = np.maximum(sizes * scale * survey.typical[:, None], 1)
    by_chance = (per_head / animals).mean(axis=1, keepdims=True)
    return np.sqrt((variance - by_chance).clip(min=0) * survey.gap / spell)
