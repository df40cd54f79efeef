"""Sobol indices against closed forms, with and without noise."""

from pathlib import Path

import numpy as np
import pytest

import preywatch
from preywatch.commands.sensitivity import sobol
from tests.worlds import MIXED, scenario, uncertain
from world.storage.scenario_file import to_toml

ISHIGAMI = [(0.314, 0.558), (0.442, 0.442), (0, 0.244)]


def assert_within_reach(estimate, expected):
    """Its interval spans about four standard errors."""
    assert estimate.low <= estimate.value <= estimate.high
    assert abs(estimate.value - expected) <= estimate.high - estimate.low < 0.3


@pytest.mark.long
@pytest.mark.parametrize("noise", [0, 3])
def test_ishigami_with_an_idle_fourth_setting(noise):
    chance = np.random.default_rng(1)
    x, y, z, _ = np.moveaxis(2 * np.pi * sobol.design(4, 4096, chance) - np.pi, -1, 0)
    exact = np.sin(x) + 7 * np.sin(y) ** 2 + 0.1 * z**4 * np.sin(x)
    sd, found = sobol.analyse(exact[..., None] + chance.normal(0, noise, (*x.shape, 2)), chance)
    assert sd == pytest.approx(3.72, abs=0.15)
    values = [(first.value, total.value) for first, total in found]
    assert np.allclose(values, [*ISHIGAMI, (0, 0)], atol=0.05 if noise else 0.01)


@pytest.mark.long
@pytest.mark.parametrize("risk", [0.002, 0.5])
def test_noise_alone_is_not_ranked(risk):
    chance = np.random.default_rng(1)
    for _ in range(3):
        assert sobol.analyse(chance.binomial(10, risk, (4, 256, 2)) / 10, chance) == (0, [])


def voles(ranges, initial=20, **tables):
    species = {"vole": {"initial": initial, "death_rate": 0.5}, "mouse": {"initial": 50}}
    tables = {"world": MIXED, "monitor": {"protect": ["vole"], "horizon": 1}} | tables
    return scenario(species, uncertain=uncertain(ranges), **tables)


@pytest.mark.long
def test_the_final_number_of_a_death_process_has_the_indices_of_a_product():
    # Its mean is n × exp(-d). Mice change the voles' luck and nothing else.
    ranges = {
        "species.mouse.death_rate": (0.1, 1),
        "species.vole.initial": (10, 30),
        "species.vole.death_rate": (0, 2),
    }
    mean_n, var_n, mean_s = 20, 20**2 / 12, (1 - np.exp(-2)) / 2
    var_s = (1 - np.exp(-4)) / 4 - mean_s**2
    parts = np.array([var_s * mean_n**2, var_n * mean_s**2, var_n * var_s])
    death, start, joint = parts / parts.sum()

    found = preywatch.sensitivity(voles(ranges), outcome="final", replicates=4, seed=1, workers=1)
    assert list(found.indices) == list(reversed(ranges))
    for (first, total), alone in zip(found.indices.values(), (death, start), strict=False):
        assert_within_reach(first, alone)
        assert_within_reach(total, alone + joint)
    assert_within_reach(found.indices["species.mouse.death_rate"].total, 0)
    assert found.indices["species.mouse.death_rate"].total.low < 0.01
    assert found.sd == pytest.approx(parts.sum() ** 0.5, rel=0.1)
    assert found.findings[0].startswith("Measure species.vole.death_rate next")


RISKY = {"species.vole.speed": (1, 9), "species.vole.death_rate": (0.1, 6)}


@pytest.fixture
def command(cli):
    def run(world, *options):
        Path("voles.toml").write_text(to_toml(world))
        return cli("sensitivity", "voles.toml", "--samples", 32, "--seed", 1, *options)

    return run


@pytest.mark.long
def test_the_command_ranks_the_risk_and_workers_change_nothing(command):
    found = command(voles(RISKY), "--json", "--workers", 1, "--out", "out").json
    assert list(found["indices"]) == list(reversed(RISKY))
    assert found["indices"]["species.vole.speed"]["total"] == {"value": 0, "low": 0, "high": 0}
    assert found == command(voles(RISKY), "--json", "--workers", 2).json
    assert Path("out/indices.csv").read_text().splitlines()[1].startswith("species.vole.death")
    assert "Measure species.vole.death_rate next" in Path("out/report.html").read_text()


def test_walking_agents_are_ranked_too(command):
    ranges = {"species.vole.max_age": (30, 40), "species.vole.initial": (5, 60)}
    world = voles(ranges, world={"width": 6, "height": 6})
    found = command(world, "--outcome", "lowest", "--workers", 1, "--json").json
    assert (found["method"], next(iter(found["indices"]))) == ("agents", "species.vole.initial")


@pytest.mark.parametrize(
    ("options", "sentence"),
    [
        (["--species", "mouse"], "was 0.0% at every value tried"),
        (["--outcome", "final"], "not shown to vary"),
    ],
)
def test_an_outcome_that_does_not_vary_gets_a_sentence(command, options, sentence):
    world = voles({"species.mouse.birth_rate": (0, 1), "species.vole.speed": (1, 9)})
    out = command(world, "--workers", 1, "--out", "out", *options).out
    assert sentence in " ".join(out.split())
    assert "Alone" not in out


@pytest.mark.parametrize(
    ("ranges", "options", "message"),
    [
        ({}, [], "Add an [[uncertain]] table"),
        (RISKY, ["--samples", 100], "power of 2"),
        (RISKY, ["--replicates", 3], "even number"),
        (RISKY, ["--outcome", "finall"], "Did you mean 'final'"),
        (RISKY, ["--species", "vol"], "Did you mean 'vole'"),
    ],
)
def test_bad_input(command, ranges, options, message):
    outcome = command(voles(ranges), *options)
    assert outcome.status == 2
    assert message in outcome.err
