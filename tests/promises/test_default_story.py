"""The default preset, as the README tells it. tests/surveillance/ has the same over many seeds."""

import numpy as np
import pytest

import preywatch

UNTIL = 12


@pytest.fixture(scope="module")
def left_alone():
    """The first run that loses its prey, as most do."""
    runs = (preywatch.run("surveillance", seed=n, until=UNTIL, on_alert="off") for n in range(5))
    return next(run for run in runs if "prey" in run.extinctions)


def watched(run, on_alert):
    return preywatch.run("surveillance", seed=run.seed, until=UNTIL, on_alert=on_alert)


def test_the_monitor_warns_and_then_halts_while_the_prey_can_be_saved(left_alone):
    run = watched(left_alone, "halt")
    assert (run.status, run.alerts[0].level, run.halt.cause) == ("halted", "warning", "predation")
    assert 0 < run.time < left_alone.extinctions["prey"] - 1
    assert run.final["prey"] > 20
    assert run.halt.advice.works


def test_watching_never_changes_the_world(left_alone):
    run = watched(left_alone, "record")
    assert any(alert.advice for alert in run.alerts)
    for name, counts in left_alone.counts.items():
        assert np.array_equal(run.counts[name], counts)


def test_taking_the_advice_saves_both_species(left_alone):
    run = watched(left_alone, "apply")
    assert run.books["predator"]["cull"] > 0
    assert min(run.final.values()) > 0
