"""The agents' noise against exact results. benchmarks/birth_death.py has the full-size version."""

import numpy as np
import pytest

from benchmarks.birth_death import simulate
from tests.gillespie import gillespie
from tests.worlds import MIXED, assert_mean, assert_same_mean, final_counts, fox_eats, scenario


@pytest.mark.long
@pytest.mark.parametrize("simulator", ["agents", "gillespie"])
@pytest.mark.parametrize(
    ("start", "birth", "death", "until", "replicates"),
    [
        (100, 0.1, 0.11, 50, 10_000),
        (100, 1, 1.1, 10, 5000),
        (10, 0.1, 0.11, 50, 40_000),
        (10_000, 0.1, 0.11, 10, 500),
    ],
)
def test_birth_and_death_have_the_exact_moments(simulator, start, birth, death, until, replicates):
    model = scenario(
        {"a": {"initial": start, "birth_rate": birth, "death_rate": death}}, world=MIXED
    )
    if simulator == "agents":
        counts = simulate(start, birth, death, replicates, until)[:, -1]
    else:
        counts = gillespie(model, [until], replicates).counts
    growth = np.exp((birth - death) * until)
    variance = start * (birth + death) / (birth - death) * growth * (growth - 1)
    assert_mean(counts, start * growth)
    assert_mean((counts - start * growth) ** 2, variance)


def pair(rabbits, foxes, **link):
    species = {
        "rabbit": {"initial": rabbits, "birth_rate": 1},
        "fox": {"initial": foxes, "death_rate": 0.5},
    }
    link = fox_eats(**{"attack_rate": 0.01, "conversion": 0.5} | link)
    return scenario(species, world=MIXED | {"max_animals": 10**7}, predation=[link])


SMALL_WEB = scenario(
    {
        "rabbit": {"initial": 20, "birth_rate": 1, "crowding": 0.02, "harvest_rate": 0.1},
        "rat": {"initial": 10, "birth_rate": 0.8, "crowding": 0.02, "immigration": 0.5},
        "fox": {"initial": 6, "death_rate": 0.6, "birth_rate": 0.1},
        "eagle": {"initial": 3, "death_rate": 0.2},
    },
    world=MIXED,
    competition=[{"species": "rat", "rival": "rabbit", "rate": 0.01}],
    predation=[
        fox_eats(attack_rate=0.08, conversion=0.6, handling_time=0.2),
        fox_eats("rat", attack_rate=0.05, conversion=1.3),
        {"predator": "eagle", "prey": "fox", "attack_rate": 0.03, "conversion": 0.5},
    ],
)


@pytest.mark.long
@pytest.mark.parametrize(
    ("model", "until"),
    [
        (pair(200, 10), 8),
        (pair(300, 250), 6),
        (pair(5, 225), 5),
        (pair(10, 5, attack_rate=0.1), 5),
        (pair(30, 8, attack_rate=0.08, handling_time=0.2), 4),
        (SMALL_WEB, 8),
    ],
    ids=["boom", "crash", "last five", "handful", "handling", "web"],
)
def test_extinction_is_as_likely_as_in_an_exact_simulation(model, until):
    agents = final_counts(model, until, 1200)
    exact = gillespie(model, [until], 3000).counts[:, 0]
    assert 0.02 < np.mean((exact == 0).any(axis=1)) < 0.98
    assert_same_mean(agents == 0, exact == 0)
    assert_same_mean(np.log1p(agents), np.log1p(exact))


@pytest.mark.long
@pytest.mark.parametrize("mixing", ["local", "global"])
def test_the_order_of_the_species_in_the_file_does_not_matter(mixing):
    tables = SMALL_WEB.model_dump() | {"world": {"mixing": mixing, "width": 4, "height": 4}}
    backwards = tables | {
        "species": dict(reversed(tables["species"].items())),
        "predation": tables["predation"][::-1],
    }
    first = final_counts(scenario(**tables), 3, 800)
    assert_same_mean(first, final_counts(scenario(**backwards), 3, 800, seed=1)[:, ::-1])


def test_twins_that_race_for_the_same_food_do_equally_well():
    eater = {"initial": 20, "speed": 1, "initial_energy": 4, "energy_use": 1, "breed_chance": 0.2}
    grazer = eater | {"grass_gain": 3}
    links = [
        {"predator": hunter, "prey": prey, "always_catches": True, "energy_gain": 3}
        for hunter in "cd"
        for prey in "ab"
    ]
    species = {"a": grazer, "b": grazer, "c": eater | {"initial": 3}, "d": eater | {"initial": 3}}
    tables = {"world": {"width": 5, "height": 5}, "grass": {"regrow_time": 2}, "predation": links}
    model = scenario(species, **tables)
    counts = np.array([final_counts(model, 6, 1, seed)[0] for seed in range(300)])
    assert_mean(counts[:, ::2] - counts[:, 1::2], 0)
