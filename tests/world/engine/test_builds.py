"""The builds of the engine differ in the time that they take, and in nothing else."""

import os
import subprocess
import sys
from importlib import import_module

import numpy as np
import pytest

from agents.cache import ROOT, is_missing, sources
from agents.compiled import WHOLE
from world import precompile
from world.engine.builds import BASIC, BLANK_GRID, ENGINES
from world.engine.traits import write_traits
from world.simulation import Simulation


@pytest.mark.parametrize(
    ("preset", "build"),
    [
        ("surveillance", BASIC),
        ("web", BLANK_GRID),
        ("limit-cycle", BLANK_GRID),
        ("wolf-sheep-grass", BLANK_GRID),
        ("bad-winters", BLANK_GRID),
        ("farm", BLANK_GRID),
    ],
)
def test_the_leanest_build_gives_the_counts_of_the_whole_engine(preset, build):
    lean = Simulation(preset, 1).ecosystem
    whole = lean.copy()
    whole.build = WHOLE
    assert lean.build == build
    assert np.array_equal(lean.advance(60), whole.advance(60))
    assert np.array_equal(lean.by_species("books"), whole.by_species("books"))


@pytest.mark.parametrize(
    ("key", "cause"),
    [("immigration", "immigration"), ("emigration", "emigration"), ("harvest_quota", "harvest")],
)
def test_a_rule_that_is_switched_on_during_a_run_acts(key, cause):
    simulation = Simulation("surveillance", 1)
    simulation.step(2)
    simulation.set(f"species.prey.{key}", 20)
    simulation.run_until(1)
    assert simulation.books["prey"][cause] > 0


@pytest.mark.parametrize("module", ["world.engine.loop", "surveillance.forecast.tau_leaping"])
def test_editing_a_scenario_key_or_its_help_compiles_nothing(module):
    """Compiled code is kept under a digest of these sources."""
    import_module(module)
    assert "agents.randomness" in sources(module)
    assert not [name for name in sources(module) if name.startswith("world.scenario")]


def test_nothing_is_started_when_every_build_is_on_disk():
    precompile.precompile()
    assert not any(map(is_missing, ENGINES.values()))
    assert precompile.precompile_in_background.__wrapped__() is None


@pytest.mark.long
def test_a_missing_build_is_compiled_in_the_background(tmp_path):
    script = (
        "from world.precompile import *; assert precompile_in_background().wait() == 0;"
        "assert not any(map(is_missing, ENGINES.values()))"
    )
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    subprocess.run([sys.executable, "-c", script], cwd=ROOT, env=environment, check=True)


@pytest.mark.parametrize("preset", ["surveillance", "wolf-sheep-grass", "sanctuary"])
def test_a_world_holds_every_trait_that_its_scenario_gives(preset):
    world = Simulation(preset, 1).ecosystem
    written = world.state.herds.copy()
    write_traits(world.scenario, written)
    assert (written == world.state.herds).all()
