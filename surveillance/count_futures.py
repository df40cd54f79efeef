"""Futures from numbers alone: exact for well-mixed rate rules, and a cheap screen otherwise."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agents.arrays import COMMUNITY, HERD, Cause, Community
from surveillance.futures import Paths, Plan, floors, sample_times
from surveillance.head_count import project
from world.ecosystem import Counts
from world.equations import equations
from world.interventions import rates_after
from world.scenario import Intervention, Scenario
from world.seeds import Stream, stream

MOST_EVENTS = 0.1  # per head in a step


class CountFutures:
    method = "counts"

    def __init__(
        self,
        scenario: Scenario,
        counts: Counts,
        horizon: float,
        *,
        key: tuple[int, ...],
        time: float = 0.0,
        planned: Sequence[Intervention] = (),
    ) -> None:
        """`key` is the seed and any further numbers that set these futures apart from others."""
        self.scenario, self.counts, self.horizon = scenario, counts, horizon
        self.key, self.time, self.planned = key, time, planned

    def run(
        self, plan: Plan, use: Stream, replicates: range, span: float, coarseness: float = 1
    ) -> Paths:
        """`coarseness` lengthens the steps, for a quick look."""
        due = [i for i in (*self.planned, *plan) if i.time - self.time < span]
        due.sort(key=lambda intervention: intervention.time)
        moments = [max(0.0, intervention.time - self.time) for intervention in due]
        times = samples = sample_times(self.horizon, span)
        if due:
            times = np.union1d(samples, moments)
        shape, limits = (len(replicates), len(self.counts)), floors(self.scenario)
        counts = np.empty((shape[0], len(times), shape[1]), np.int64)
        counts[:, 0] = self.counts
        lost, books = np.full(shape, np.inf), np.zeros((*shape, len(Cause)), np.int64)
        seeds = stream(self.key[0], use, *self.key[1:], replicates.start)
        dice = seeds.generate_state(len(replicates), np.uint64)

        scenario, reached = self.scenario, 0
        for intervention, moment in zip([*due, None], [*moments, span], strict=True):
            until = int(np.searchsorted(times, moment))
            if until > reached:
                rules = *_rules(scenario), coarseness * longest_step(scenario)
                project(*rules, limits, times, dice, counts, lost, books, reached, until)
            if intervention is not None:
                scenario = _intervene(scenario, intervention, counts[:, until], books)
                lost[(counts[:, until] <= limits) & (lost == np.inf) & (moment > 0)] = moment
            reached = until
        lost[counts[:, 0] <= limits] = 0
        return Paths(samples, counts[:, np.searchsorted(times, samples)], lost, books)


def longest_step(scenario: Scenario) -> float:
    web = equations(scenario).web
    fastest = max(web.birth.max(), (web.death + web.harvest).max(), 1e-3)
    # A dip to a floor above zero can pass unseen between steps, so those are as the agents' are.
    return float(MOST_EVENTS / fastest / (2 if scenario.monitor.floor else 1))


def _rules(scenario: Scenario) -> tuple[NDArray[Any], Community]:
    """The equations' rates per animal."""
    web = equations(scenario).web
    species, scale = len(web.names), scenario.world.scale
    herds = np.zeros(species, HERD)
    herds["species"] = np.arange(species)
    herds["birth_rate"], herds["death_rate"] = web.birth, web.death
    herds["harvest_rate"], herds["immigration"] = web.harvest, web.immigration * scale
    community = np.zeros(1, COMMUNITY)[0]
    community["species"], community["patches"], community["patch_share"][0] = species, 1, 1
    community["attack"][:species, :species] = web.attack / scale
    community["competition"][:species, :species] = web.competition.T / scale
    community["handling_time"][:species, :species] = web.handling
    community["conversion"][:species, :species] = web.conversion
    return herds, community


def _intervene(
    scenario: Scenario, intervention: Intervention, counts: Counts, books: Counts
) -> Scenario:
    """Change the replicates' `counts` in place, and give the scenario that holds afterwards."""
    if intervention.action == "restock":
        species = scenario.index(str(intervention.species))
        counts[:, species] += intervention.count or 0
        books[:, species, Cause.RESTOCKING] += intervention.count or 0
    elif intervention.action == "cull":
        species, area = scenario.index(str(intervention.species)), intervention.area
        cells = scenario.world.width * scenario.world.height
        within = counts[:, species] * (area.width * area.height / cells if area else 1.0)
        wanted = (
            within * (intervention.fraction or 0)
            if intervention.count is None
            else intervention.count
        )
        culled = (np.minimum(within, wanted) + 0.5).astype(np.int64)
        counts[:, species] -= culled
        books[:, species, Cause.CULL] += culled
    return rates_after(scenario, intervention)
