"""A quick sample. benchmarks/random_scenarios.py runs hundreds."""

from typing import Literal, get_args, get_origin

import pytest

import preywatch
from tests.promises import checks
from tests.promises.random_scenarios import random_scenario
from tests.worlds import long_but
from world.scenario import Scenario
from world.scenario.keys import table_in
from world.scenario.lookup import settings


def wanted(table):
    """Each key of a table and of those within it, and each choice of a key that has a few."""
    for name, field in table.model_fields.items():
        if inner := table_in(field.annotation):
            yield from wanted(inner)
        elif get_origin(field.annotation) is Literal:
            yield from ((table, name, choice) for choice in get_args(field.annotation))
        elif name != "format":
            yield table, name


def test_the_random_scenarios_use_every_key_and_every_choice():
    missing = set(wanted(Scenario))
    for seed in range(300):
        for setting in settings(random_scenario(seed)):
            table, name = type(setting.table), setting.name
            if setting.value != table.model_fields[name].default:
                missing.discard((table, name))
            if isinstance(setting.value, str):
                missing.discard((table, name, setting.value))
    assert not missing, "add these to random_scenarios.py"


@pytest.mark.parametrize("seed", long_but(range(10), range(50)))
def test_the_quoted_risk_agrees_with_plain_runs(seed):
    checks.check_risk(random_scenario(seed), runs=100)


@pytest.mark.parametrize("seed", long_but(range(5), range(25)))
def test_advice_works_when_pasted_in_and_the_words_match_the_numbers(seed):
    assessment = preywatch.assess(random_scenario(seed), replicates=200, seed=1)
    checks.check_words(assessment)
    checks.check_advice(assessment, runs=100)


@pytest.mark.parametrize("seed", long_but(range(25), range(100)))
def test_a_copied_resumed_or_replayed_run_is_the_same(seed):
    checks.check_repeats(random_scenario(seed), seed)


@pytest.mark.parametrize("seed", long_but(range(2), range(10)))
def test_a_run_saved_at_its_halt_takes_the_same_advice(seed):
    checks.check_resumed_alerts(random_scenario(seed), seed)
