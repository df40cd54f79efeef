"""Growth without bound is called that, however fast or slow it is."""

import re
from math import log

import pytest
from pytest import approx

import preywatch
from basics.errors import SolverError
from tests.worlds import MIXED, fox_eats, scenario

CANNIBAL = fox_eats("fox", attack_rate=0.028, conversion=1.15)


@pytest.mark.parametrize("amplitude", [None, 0.816])
@pytest.mark.parametrize("shape", [1, 3])
def test_cannibals_that_gain_by_each_kill_explode(amplitude, shape):
    kinds = {
        "hare": {"initial": 71.2, "birth_rate": 0.856, "death_rate": 0.142, "crowding": 0.00541},
        "fox": {"initial": 200, "death_rate": 0.687},
    }
    links = [fox_eats("hare", attack_rate=0.0238, conversion=1.74), CANNIBAL | {"shape": shape}]
    season = {"setting": "species.hare.birth_rate", "amplitude": amplitude, "period": 4}
    seasons = [season] if amplitude else []
    analysis = preywatch.analyze(scenario(kinds, world=MIXED, predation=links, season=seasons))
    assert analysis.outcome == "unbounded"
    assert analysis.verdict.startswith("The foxes will grow without bound.")


def test_solve_says_when_the_explosion_comes():
    """x' = a x² - d x reaches infinity at -ln(1 - d / (a x0)) / d."""
    foxes = scenario({"fox": {"initial": 200, "death_rate": 0.687}}, predation=[CANNIBAL])
    with pytest.raises(SolverError, match="'fox' grows without bound") as error:
        preywatch.solve(foxes)
    time = float(re.search(r"nears (\d+\.\d+)", str(error.value))[1])
    assert time == approx(-log(1 - 0.687 / (0.028 * 0.15 * 200)) / 0.687, rel=1e-5)


@pytest.mark.long
def test_slow_growth_is_not_hidden_by_a_cycle_beside_it():
    kinds = {
        "rabbit": {"initial": 50, "birth_rate": 1},
        "fox": {"initial": 20, "death_rate": 0.5},
        "tortoise": {"initial": 3, "birth_rate": 0.0005},
    }
    links = [fox_eats(attack_rate=0.02, conversion=0.5)]
    verdict = preywatch.analyze(scenario(kinds, world=MIXED, predation=links)).verdict
    assert verdict.startswith("The tortoises will grow without bound.")
