"""What must hold whatever the scenario. NUMBA_BOUNDSCHECK=1 also checks every index."""

import tempfile
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.worlds import assert_books_balance, fingerprint, scenario
from world.engine import ecosystem, memory
from world.simulation import Simulation
from world.storage.scenario_file import from_toml, to_toml

STEPS = 12


def some_of(required=None, **keys):
    return st.fixed_dictionaries(required or {}, optional=keys)


def between(low, high):
    return st.integers(0, 1000).map(lambda n: low + (high - low) * n / 1000)


def merged(*tables):
    return st.tuples(*tables).map(lambda parts: {k: v for part in parts for k, v in part.items()})


SPECIES = merged(
    some_of(
        {"initial": st.integers(0, 300), "speed": st.sampled_from([10, 0, 0.5, 60])},
        birth_rate=between(0, 3),
        crowding=between(0, 0.02),
        harvest_rate=between(0, 1),
        immigration=between(0, 200),
        immigration_from=st.just("border"),
        maturity_age=between(0.05, 0.3),
        max_age=between(0.31, 3),
        initial_energy=between(0, 5),
        grass_gain=between(0, 5),
        breed_chance=between(0, 1),
        sight=st.integers(0, 4),
    ),
    st.just({}) | some_of({"death_rate": between(0.01, 2)}, senescence=between(0, 3)),
    some_of(energy_use=between(0, 5)) | some_of(starvation_time=between(0.1, 2)),
)


@st.composite
def scenarios(draw):
    names = "abcd"[: draw(st.integers(1, 4))]
    name, width, height = st.sampled_from(names), draw(st.integers(1, 60)), draw(st.integers(1, 60))
    pairs = st.lists(st.tuples(name, name), unique=True, max_size=5)
    area = st.tuples(st.integers(1, width), st.integers(1, height), st.booleans()).map(
        lambda a: {"x": (width - a[0]) * a[2], "y": 0, "width": a[0], "height": a[1]}
    )
    stalks = some_of(
        {"attack_rate": between(0, 0.05)},
        handling_time=between(0, 1),
        reach=st.integers(0, min(3, (min(width, height) - 1) // 2)),
    )
    link = merged(
        stalks | st.just({"always_catches": True}),
        some_of(conversion=between(0, 3), energy_gain=between(0, 9)),
    )
    plan = st.one_of(
        some_of({"action": st.just("cull"), "species": name, "fraction": between(0, 1)}, area=area),
        some_of({"action": st.just("restock"), "species": name, "count": st.just(90)}, area=area),
        some_of({"action": st.just("harvest"), "species": name, "rate": between(0, 2)}),
        some_of({"action": st.sampled_from(["protect", "unprotect"]), "area": area}),
    )
    world = some_of(mixing=st.just("global"), edges=st.just("walls"))
    return scenario(
        {name: draw(SPECIES) for name in names},
        world=draw(world) | {"width": width, "height": height, "max_animals": 5000},
        predation=[{"predator": p, "prey": q} | draw(link) for p, q in draw(pairs)],
        competition=[{"species": s, "rival": r, "rate": 0.005} for s, r in draw(pairs) if s != r],
        refuge=draw(st.lists(area, max_size=2)),
        intervention=draw(st.lists(merged(plan, some_of({"time": between(0, 0.3)})), max_size=3)),
    )


@given(scenarios(), st.booleans())
def test_the_books_balance_and_every_animal_is_possible(start, split):
    with patch.object(ecosystem, "SPLIT_FROM", 1 if split else 10**9):
        simulation = Simulation(start, 1)
    for _ in range(STEPS):
        simulation.step()
        assert_books_balance(simulation)
        everyone = {name: simulation.animals(name) for name in start.names}
        for name, animals in everyone.items():
            assert np.all((animals.x < start.world.width) & (animals.y < start.world.height))
            assert np.all(animals.energy >= 0)
            if not simulation.at_capacity:  # which can strike part-way through a step
                assert np.all(animals.age <= (start.species[name].max_age or np.inf) + 1e-5)
        identities = np.concatenate([animals.identity for animals in everyone.values()])
        assert len(np.unique(identities)) == len(identities)


@pytest.mark.long
@given(scenarios(), st.integers(0, STEPS))
def test_a_run_resumed_in_cramped_arrays_equals_an_unbroken_one(start, pause):
    unbroken = Simulation(start, 1)
    unbroken.step(STEPS)
    with (
        tempfile.TemporaryDirectory() as folder,
        patch.multiple(memory, HEADROOM=1, SPARE_PLACES=1),
    ):
        paused = Simulation(from_toml(to_toml(start)), 1)
        paused.step(pause)
        paused.save(Path(folder) / "run")
        resumed = Simulation.load(Path(folder) / "run")
        resumed.step(STEPS - pause)
    assert fingerprint(resumed) == fingerprint(unbroken)
