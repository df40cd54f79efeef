"""The band that holds nine runs in ten, from stochastic runs at the realised rates.

Unlike the linear noise approximation, such runs stay right for few animals, near extinction, and
when they drift out of phase.
"""

from typing import NamedTuple

import numpy as np

from basics.arrays import Floats
from ode_reference.corrected.flow_tables import FlowTables, Rates
from ode_reference.corrected.system import LAST_ANIMAL, System, SystemState

BAND = (0.05, 0.95)
USUAL = 0.99  # a run is within chance unless it has strayed further than this share of runs
MOST_ANIMALS = 1e13


class Runs(NamedTuple):
    """Many stochastic runs at one moment.

    Run 0 has no noise, so its distance from the equations is the error of the time steps. `totals`
    removes that error from the others.
    """

    stages: Floats  # animals, as [run, stage]
    band: Floats  # animals, as [low or high, species]
    strayed: Floats  # by run: `distance`, added up over time

    @classmethod
    def at(cls, system: System, moment: SystemState, animals: Floats) -> "Runs":
        """Start from whole `animals` as [run, species], with their stages drawn at random."""
        rng, parts = np.random.default_rng(0), np.split(moment.stages, system.flows.first[1:-1])
        drawn = [
            rng.multinomial(np.minimum(counts, MOST_ANIMALS).astype(np.int64), shares)
            for counts, part in zip(animals.T, parts, strict=True)
            for shares in [np.maximum(part, 0) / max(part.sum(), 1e-300) * (1 - 1e-12)]
        ]
        stages = np.vstack([moment.stages * system.scale, np.hstack(drawn)])
        return cls(stages, np.quantile(animals, BAND, axis=0), np.zeros(len(animals)))

    def totals(self, system: System, moment: SystemState) -> Floats:
        """Animals as [run, species]."""
        totals, true = self.stages @ system.flows.members.T, moment.numbers * system.scale
        known = totals[0] > 1  # below one animal the equations say nothing of the runs
        return np.asarray(totals[1:] * np.where(known, true / np.maximum(totals[0], 1), 1))

    @property
    def usual(self) -> Floats:
        """The largest `strayed` that chance alone explains: its USUAL quantile over the runs."""
        place = int(USUAL * len(self.strayed))
        return np.asarray(np.partition(self.strayed, place)[place])

    def stepped(self, system: System, before: SystemState, now: SystemState) -> "Runs":
        """One step by trapezoidal tau-leaping, which keeps means and variances to second order."""
        flows, half = system.flows, (now.time - before.time) / 2
        rng = _generator(now)
        midway = Rates(*((a + b) / 2 for a, b in zip(before.rates, now.rates, strict=True)))
        first, adult = _frequencies(system, self.stages, before.rates)
        stages = _leap(flows, self.stages, half * first, adult, rng)
        second, later = _frequencies(system, stages, midway)
        adult = np.clip(2 * later - adult, 0, 1)
        stages = _leap(flows, stages, half * np.maximum(2 * second - first, 0), adult, rng)
        return self._reaching(stages, system, now, 2 * half)

    def thinned(self, system: System, now: SystemState, survival: Floats) -> "Runs":
        """After a catastrophe."""
        rng, chance = _generator(now), survival[system.flows.owner]
        stages = rng.binomial(self.stages.astype(np.int64), chance).astype(float)
        stages[0] = self.stages[0] * chance
        return self._reaching(stages, system, now, 0)

    def _reaching(self, stages: Floats, system: System, now: SystemState, span: float) -> "Runs":
        totals = self._replace(stages=stages).totals(system, now)
        band = np.sort(totals, axis=0)[[int(share * len(totals)) for share in BAND]]
        return Runs(stages, band, self.strayed + span * distance(totals, band))


def _generator(now: SystemState) -> np.random.Generator:
    return np.random.default_rng(np.array([now.time]).view(np.uint32))


def distance(animals: Floats, band: Floats) -> Floats:
    """The squared distance from the band's middle, in half widths, of the furthest species."""
    low, high = np.sqrt(band)  # roots make the noise of small counts more even
    offset = (2 * np.sqrt(animals) - low - high) / (high - low + 1 / (high + 1))
    return np.asarray((offset**2).max(axis=-1))


def _frequencies(system: System, stages: Floats, rates: Rates) -> tuple[Floats, Floats]:
    """By run and flow: how often it happens, and the share of the partners that is adult."""
    subjects, partners, parents, busy = system.flows.factors(stages / system.scale, rates.adult)
    frequency = system.scale * rates.of_flows * subjects * partners / busy
    for number, (true, near) in enumerate(zip(system.true_events, system.events, strict=True)):
        if true is not near:  # a linearised event: correct it at each run's own numbers
            x = np.maximum(system.flows.members @ stages.T, LAST_ANIMAL) / system.scale
            flows = np.flatnonzero(system.flows.event == number)
            frequency[:, flows] *= (true.per_animal(x) / near.per_animal(x))[:, None]
    return frequency, parents / np.maximum(partners, 1e-300)


def _leap(
    flows: FlowTables, stages: Floats, expected: Floats, adult: Floats, rng: np.random.Generator
) -> Floats:
    expected, bears = np.minimum(expected, MOST_ANIMALS), flows.young > 0
    happened = rng.poisson(expected).astype(float)
    happened[0] = expected[0]
    np.minimum(happened, stages @ flows.subject.T, out=happened, where=flows.subject.any(axis=1))
    whole, spare = np.divmod(flows.young[bears], 1)
    litters = rng.binomial(happened[:, bears].astype(np.int64), np.minimum(adult[:, bears], 1))
    young = litters * whole + rng.binomial(litters, spare)
    young[0] = (happened[0] * adult[0] * flows.young)[bears]
    return np.clip(
        stages + happened @ flows.change + young @ flows.newborn_stage[bears], 0, MOST_ANIMALS
    )
