"""Every result says where a species settles, if that is not at its carrying capacity."""

import re
from math import exp, sqrt

import pytest
from pytest import approx
from scipy.optimize import brentq

from tests.worlds import MIXED, ran, scenario
from world.equations.capacity import capacity_notes
from world.storage.scenario_file import to_toml

BIRTHS, DEATHS, CAPACITY = 1.25, 0.1772, 3573
AGELESS = {
    "initial": CAPACITY,
    "birth_rate": BIRTHS,
    "death_rate": DEATHS,
    "carrying_capacity": CAPACITY,
}
GOSHAWK = {"goshawk": AGELESS | {"maturity_age": 3}}
CROWDING = (BIRTHS - DEATHS) / CAPACITY


def stated(species, **tables):
    (note,) = capacity_notes(scenario(species, **tables))
    return int(re.search(r"settle at about ([\d,]+)", note)[1].replace(",", ""))


def test_the_level_is_where_each_animal_leaves_one_young():
    deaths = brentq(lambda rate: BIRTHS * exp(-3 * rate) / rate - 1, 0.01, 5)
    assert stated(GOSHAWK) == round((deaths - DEATHS) / CROWDING) == 706
    counts = ran(GOSHAWK, 100, world=MIXED).trajectory()[1]["goshawk"]
    assert counts[len(counts) // 2 :].mean() == approx(706, rel=0.05)


def test_want_of_mates_lowers_it_too_and_it_is_given_in_animals():
    middle = (BIRTHS - DEATHS - 500 * CROWDING) / (2 * CROWDING)
    level = middle + sqrt(middle**2 - 500 * DEATHS / CROWDING)
    assert stated({"a": AGELESS | {"allee": 500}}, world={"scale": 10}) == round(10 * level)


def test_a_species_that_cannot_replace_itself_is_said_to_die_out():
    (note,) = capacity_notes(scenario({"goshawk": AGELESS | {"max_age": 0.5}}))
    assert "will die out" in note


@pytest.mark.parametrize("keys", [{}, {"max_age": 100}])
def test_nothing_is_said_of_a_capacity_that_is_met(keys):
    assert capacity_notes(scenario({"goshawk": AGELESS | keys})) == []


@pytest.mark.parametrize(
    "command",
    [
        ["analyze"],
        ["solve", "--until", 1],
        ["compare", "--until", 1, "--replicates", 2],
        ["run", "--until", 1, "--on-alert", "off"],
        ["assess", "--horizon", 1, "--replicates", 20],
    ],
    ids=lambda command: command[0],
)
def test_every_command_says_it(cli, tmp_path, command):
    (tmp_path / "hawks.toml").write_text(to_toml(scenario(GOSHAWK, world=MIXED)))
    assert "settle at about 706" in cli(*command, "hawks.toml").out
    assert "settle at about 706" in " ".join(cli(*command, "hawks.toml", "--json").json["notes"])
