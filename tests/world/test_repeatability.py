"""A seed fixes the run, however it is carried out or looked at."""

import gc
import os
import subprocess
import sys
import weakref

import numpy as np
import pytest

from basics.errors import InputError
from tests.worlds import assert_books_balance, fingerprint, scenario
from world.engine import ecosystem, history, memory
from world.engine.seeds import replicate_seed
from world.simulation import Simulation
from world.storage.scenario_file import from_toml, load, to_toml

BUSY = ["surveillance", "wolf-sheep-grass", "web", "farm"]


def after(source, steps=60, seed=1, **options):
    simulation = Simulation(source, seed, **options)
    simulation.step(steps)
    return simulation


@pytest.mark.parametrize("name", BUSY)
def test_one_seed_gives_one_run_and_another_seed_another(name):
    assert fingerprint(after(name)) == fingerprint(after(name)) != fingerprint(after(name, seed=2))


def test_a_drawn_seed_repeats_its_run():
    drawn = after("surveillance", seed=None)
    assert fingerprint(after("surveillance", seed=drawn.seed)) == fingerprint(drawn)


def test_a_seed_that_is_given_wins_over_the_scenarios():
    seeded = load("surveillance", {"run.seed": 7})
    assert (Simulation(seeded).seed, Simulation(seeded, 0).seed) == (7, 0)


@pytest.mark.parametrize("seed", [-1, 2**63, 1.5, "1"])
def test_a_bad_seed_is_refused(seed):
    with pytest.raises(InputError, match=r"seed.*whole number"):
        Simulation("surveillance", seed)


def test_replicates_of_neighbouring_seeds_share_no_run():
    assert len({replicate_seed(seed, n) for seed in range(30) for n in range(30)}) == 900


@pytest.mark.long
def test_two_processes_with_different_hash_seeds_save_the_same_run(tmp_path):
    after("web", 1)  # compile once, not in both
    script = (
        "import sys, preywatch; s = preywatch.Simulation('web', 3); s.step(50); s.save(sys.argv[1])"
    )
    for hashing in "12":
        command = [sys.executable, "-c", script, tmp_path / hashing]
        subprocess.run(command, env=os.environ | {"PYTHONHASHSEED": hashing}, check=True)
    assert (tmp_path / "1").read_bytes() == (tmp_path / "2").read_bytes()


@pytest.mark.parametrize("name", BUSY)
def test_stepping_singly_and_looking_on_changes_nothing(name):
    watched = Simulation(name, 1)
    for _ in range(60):
        watched.step()
        watched.copy().step()
        watched.animals(watched.scenario.names[0]).x[:] = 0
        assert_books_balance(watched)
    assert fingerprint(watched) == fingerprint(after(name))


def test_sampling_seldom_changes_nothing_and_ends_at_the_present():
    often = after("surveillance", 50)
    seldom = after(load("surveillance", {"run.sample_every": 20 * often.step_size}), 50)
    (times, counts), (few_times, few_counts) = often.trajectory(), seldom.trajectory()
    assert few_times.tolist() == times[[0, 20, 40, 50]].tolist()
    assert few_counts["prey"].tolist() == counts["prey"][[0, 20, 40, 50]].tolist()


@pytest.mark.parametrize("batch", [1, 7, 333])
def test_a_long_history_is_thinned_evenly(monkeypatch, batch):
    full = after("prey-only", 333).trajectory()[1]["prey"]
    monkeypatch.setattr(history, "THIN_AT", 16)
    thinned = Simulation("prey-only", 1)
    while thinned.steps < 333:
        thinned.step(min(batch, 333 - thinned.steps))
    assert thinned.trajectory()[1]["prey"].tolist() == [*full[::32], full[-1]]


@pytest.mark.parametrize("name", BUSY)
def test_room_in_the_arrays_changes_nothing(monkeypatch, name):
    roomy = after(name, 100)
    monkeypatch.setattr(memory, "HEADROOM", 1)
    monkeypatch.setattr(memory, "SPARE_PLACES", 1)
    assert fingerprint(after(name, 100)) == fingerprint(roomy)


@pytest.mark.parametrize("name", [*BUSY, "two-prey"])
def test_threads_change_nothing(monkeypatch, name):
    monkeypatch.setattr(ecosystem, "SPLIT_FROM", 1)
    alone = after(name, 25)
    assert_books_balance(alone)
    for threads in (2, 3):
        assert fingerprint(after(name, 25, threads=threads)) == fingerprint(alone)


def test_a_copy_lives_the_same_future_apart():
    original = after("wolf-sheep-grass", 20)
    twin = original.copy()
    twin.cull("wolf", fraction=1)
    twin.step(5)
    second = original.copy()
    for simulation in (original, second):
        simulation.step(40)
        assert fingerprint(simulation) == fingerprint(after("wolf-sheep-grass"))


def test_a_finished_run_is_freed_without_the_collector():
    after("surveillance")  # compiling keeps frames alive
    gc.disable()
    try:
        simulation = after("surveillance")
        animals = weakref.ref(simulation.ecosystem.state.animals.x)
        del simulation
        assert animals() is None
    finally:
        gc.enable()


def test_agent_steps_add_up_the_living():
    simulation = after(scenario({"a": {"initial": 100, "birth_rate": 1}}), 40)
    assert simulation.agent_steps == np.sum(simulation.trajectory()[1]["a"][1:])


def test_a_replay_keeps_the_weather_of_its_climate_seed():
    lived = after("bad-winters", 400, seed=1, climate_seed=2)
    replayed = after(from_toml(to_toml(lived.replay_scenario())), 400, seed=None)
    assert fingerprint(replayed) == fingerprint(lived) != fingerprint(after("bad-winters", 400))
    assert after("bad-winters").replay_scenario().run.climate_seed is None


@pytest.mark.parametrize("name", [*BUSY, "vole-weasel", "bad-winters", "sanctuary"])
def test_what_was_left_in_memory_changes_no_run(monkeypatch, name):
    """NumPy does not set `empty` arrays, nor the padding of a record that it fills by field."""
    clean = after(name, 20)

    def soiled(make, value=None):
        def made(*arguments, **options):
            array = make(*arguments, **options)
            if array.size and array.flags.c_contiguous and not array.dtype.hasobject:
                litter = np.frombuffer(np.float64(1).tobytes(), np.uint8)
                array.reshape(-1).view(np.uint8)[:] = np.resize(litter, array.nbytes)
                if value is not None:
                    array[...] = value
            return array

        return made

    for function, value in {"empty": None, "empty_like": None, "zeros_like": 0}.items():
        monkeypatch.setattr(np, function, soiled(getattr(np, function), value))
    twin = after(name, 10).copy()
    twin.step(10)
    assert fingerprint(twin) == fingerprint(clean)
    assert np.array_equal(twin.ecosystem.state.forced_rates, clean.ecosystem.state.forced_rates)
