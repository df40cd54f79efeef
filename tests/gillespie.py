"""An exact simulation of any well-mixed food web, one event at a time (Gillespie's direct method).

It reads only a scenario's rates and shares no code with the engine, so it can judge the engine.
Ages, energy and space are ignored.
"""

from typing import NamedTuple

import numba
import numpy as np


class Runs(NamedTuple):
    counts: np.ndarray  # animals [replicate, time, species]
    lowest: np.ndarray  # [replicate, species], at any moment up to the last time


def gillespie(scenario, times, replicates, seed=1, start=None):
    """Runs from `start` (whole animals, for all runs or for each), seen at the rising `times`."""
    index, scale = {name: i for i, name in enumerate(scenario.species)}, scenario.world.scale
    kinds = scenario.species.values()
    birth = np.array([kind.birth_rate for kind in kinds])
    death = np.array([kind.death_rate + kind.harvest_rate for kind in kinds])
    arrivals = np.array([kind.immigration * scale for kind in kinds])
    harm = np.diag([kind.self_crowding / scale for kind in kinds])
    for rivalry in scenario.competition:
        harm[index[rivalry.species], index[rivalry.rival]] = rivalry.rate / scale
    attack, handling, conversion = np.zeros((3, len(index), len(index)))
    for link in scenario.predation:
        pair = index[link.predator], index[link.prey]
        attack[pair], handling[pair] = link.attack_rate / scale, link.handling_time
        conversion[pair] = link.conversion
    start = np.array(scenario.starting_counts if start is None else start, np.int64)
    counts = np.empty((replicates, len(times), len(index)), np.int64)
    start = np.broadcast_to(start, (replicates, len(index))).copy()
    lowest = start.copy()
    rates = birth, death, arrivals, harm, attack, handling, conversion
    _simulate(rates, start, np.array(times, float), counts, lowest, np.random.default_rng(seed))
    return Runs(counts, lowest)


def chance_of_loss(scenario, horizon, replicates, seed=1, start=None, floor=0):
    """By species, the share of runs in which it is ever at or below `floor` within the horizon."""
    lost = gillespie(scenario, [horizon], replicates, seed, start).lowest <= floor
    return dict(zip(scenario.species, lost.mean(axis=0).tolist(), strict=True))


def under_plan(scenario, plan, span, replicates, seed=1):
    """By species, the share of runs that lose it, with the scenario's interventions and a plan."""
    due = [
        (step.time + repeat * (step.every or 0), step)
        for step in (*scenario.intervention, *plan)
        for repeat in range(
            int((min(step.until or span, span) - step.time) / (step.every or 1e99)) + 1
        )
        if not (step.action == "cull" and any(order.cancels(step) for order in plan))
    ]
    counts, now = np.tile(scenario.starting_counts, (replicates, 1)), 0
    lowest, seeds = np.full(counts.shape, np.inf), np.random.default_rng(seed)
    for time, step in [*sorted((d for d in due if d[0] < span), key=lambda d: d[0]), (span, None)]:
        if time > now:
            runs = gillespie(scenario, [time - now], replicates, seeds.integers(2**32), counts)
            counts, lowest, now = runs.counts[:, 0], np.minimum(lowest, runs.lowest), time
        if step is None or step.action == "cancel":
            continue
        own = counts[:, scenario.index(step.species)]
        if step.action == "cull":
            own -= np.minimum(own, step.count or (own * step.fraction + 0.5).astype(int))
        elif step.action == "restock":
            own += step.count
        else:
            kind = scenario.species[step.species].replace(harvest_rate=step.rate)
            scenario = scenario.replace(species=scenario.species | {step.species: kind})
    return dict(zip(scenario.species, (lowest <= scenario.floors).mean(axis=0), strict=True))


@numba.njit(cache=True)
def _simulate(rates, start, times, counts, lowest, rng):
    birth, death, arrivals, harm, attack, handling, conversion = rates
    kinds = start.shape[1]
    columns = kinds + 2  # for each species: a kill of each other, then a birth, then a death
    running = np.empty(kinds * columns)
    for run in range(len(counts)):
        now, seen, n = 0.0, 0, start[run].copy()
        while True:
            total = 0.0
            for i in range(kinds):
                busy, dying = 1.0, death[i]
                for j in range(kinds):
                    busy += handling[i, j] * attack[i, j] * n[j]
                    dying += harm[i, j] * n[j]
                for j in range(kinds):
                    total += attack[i, j] * n[i] * (n[j] - (i == j)) / busy  # nobody eats itself
                    running[i * columns + j] = total
                total += birth[i] * n[i] + arrivals[i]
                running[i * columns + kinds] = total
                total += dying * n[i]
                running[i * columns + kinds + 1] = total
            now += -np.log(1 - rng.random()) / total if total > 0 else np.inf
            while seen < len(times) and times[seen] < now:
                for i in range(kinds):
                    counts[run, seen, i] = n[i]
                seen += 1
            if seen == len(times):
                break
            event, drawn = 0, rng.random() * total
            while running[event] <= drawn:
                event += 1
            actor, what = divmod(event, columns)
            if what < kinds:
                n[what] -= 1
                n[actor] += int(conversion[actor, what] + rng.random())
            else:
                n[actor] += 1 if what == kinds else -1
            for i in range(kinds):
                lowest[run, i] = min(lowest[run, i], n[i])
