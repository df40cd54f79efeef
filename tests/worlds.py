"""Small scenarios, and the checks that the engine's tests share."""

import numpy as np
import pytest
from scipy.stats import chisquare

from ode_reference.events import GAINS
from world.scenario import Scenario
from world.scenario.validation import validate
from world.simulation import Simulation

MIXED = {"mixing": "global"}
SIGMAS = 4  # about one honest check in 16,000 strays further
UNLIKELY = 1e-4


def long_but(quick, cases):
    """A test's cases, of which only the quick ones run by default."""
    return [pytest.param(case, marks=() if case in quick else pytest.mark.long) for case in cases]


def scenario(species, **tables):
    return validate(Scenario, {"species": species, **tables})


def fox_eats(prey="rabbit", **link):
    return {"predator": "fox", "prey": prey, **link}


def uncertain(ranges):
    return [{"setting": key, "low": low, "high": high} for key, (low, high) in ranges.items()]


def ran(species, until, seed=1, **tables):
    simulation = Simulation(scenario(species, **tables), seed)
    simulation.run_until(until)
    return simulation


def release(simulation, species, count, x, y):
    area = {"x": x, "y": y}
    simulation.intervene({"action": "restock", "species": species, "count": count, "area": area})


def assert_near(value, expected, standard_error):
    assert np.all(np.abs(np.subtract(value, expected)) <= SIGMAS * standard_error), (
        f"{value} is not {expected} ± {standard_error}"
    )


def assert_binomial(hits, trials, chance):
    assert_near(hits, trials * chance, np.sqrt(trials * chance * (1 - chance)))


def assert_mean(samples, expected):
    assert_near(np.mean(samples, axis=0), expected, _standard_error(samples))


def assert_same_mean(first, second):
    error = np.hypot(_standard_error(first), _standard_error(second))
    assert_near(np.mean(first, axis=0), np.mean(second, axis=0), error)


def assert_even(labels, kinds):
    """Each of the labels from 0 to kinds - 1 is as likely."""
    assert chisquare(np.bincount(labels, minlength=kinds)).pvalue > UNLIKELY


def _standard_error(samples):
    return np.std(samples, axis=0, ddof=1) / np.sqrt(len(samples))


def assert_books_balance(simulation):
    gains = {cause.name.lower() for cause in GAINS}
    starts = simulation.starting_scenario.starting_counts
    for (name, books), start in zip(simulation.books.items(), starts, strict=True):
        net = sum(count if cause in gains else -count for cause, count in books.items())
        assert start + net == simulation.counts[name] == len(simulation.animals(name).identity)
    eaten = simulation.ecosystem.by_species("eaten").sum(axis=0)[: len(starts)]
    assert eaten.tolist() == [books["predation"] for books in simulation.books.values()]


def fingerprint(simulation):
    """All that can be seen of a run, down to each animal."""
    times, counts = simulation.trajectory()
    animals = [simulation.animals(name) for name in counts]
    arrays = [times, *counts.values(), *(a for herd in animals for a in vars(herd).values())]
    events = [(event.time, event.text, event.counts) for event in simulation.events]
    return simulation.books, simulation.agent_steps, events, [hash(a.tobytes()) for a in arrays]


def final_counts(scenario, until, replicates, seed=0):
    """[replicate, species]. Reseeded copies of one world are far quicker than new worlds."""
    start, counts = Simulation(scenario, seed), []
    ticks = start.steps_to(until)
    for seeds in np.random.SeedSequence(seed).spawn(replicates):
        world = start.ecosystem.copy()
        world.reseed(seeds)
        counts.append(world.advance(ticks)[-1])
    return np.array(counts)
