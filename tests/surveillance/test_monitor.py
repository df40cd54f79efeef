from itertools import pairwise

import numpy as np
import pytest

import preywatch
from surveillance.forecast.forecaster import horizon_of
from surveillance.monitor import Monitor
from tests.surveillance.systems import neutral, system
from tests.worlds import MIXED, scenario
from world.scenario.tables import Intervention
from world.simulation import Simulation

DOOMED = neutral(300, 4, run={"until": 20})


def critical(result):
    return [alert for alert in result.alerts if alert.level == "critical"]


@pytest.fixture(scope="module")
def default_runs():
    return [preywatch.run("surveillance", seed=seed) for seed in range(10)]


@pytest.mark.long
def test_the_default_preset_halts_while_the_prey_can_be_saved(default_runs):
    halted = [run for run in default_runs if run.status == "halted"]
    assert len(halted) >= 9
    for run in halted:
        warning, alert = run.alerts[0], run.halt
        assert (warning.level, alert.level, alert.cause) == ("warning", "critical", "predation")
        assert 20 <= run.time / run.scenario.run.pace <= 60
        assert run.times[-1] == alert.time
        assert run.counts["prey"][-1] == alert.count > 20
        assert run.counts["predator"][-1] > 10 * run.counts["predator"][0]
        assert alert.advice.works
        assert alert.advice.actions[0].species == "predator"


@pytest.mark.parametrize("preset", ["prey-only", "awash"])
def test_safe_presets_never_alert(preset):
    for seed in range(5):
        result = preywatch.run(preset, seed=seed)
        assert (result.status, result.alerts) == ("completed", [])


@pytest.mark.long
def test_the_farm_is_flagged():
    result = preywatch.run("farm", seed=1)
    assert result.status == "halted"
    assert "Pests are the cause" in result.halt.message


def test_a_safe_run_is_only_screened():
    monitor = Monitor(Simulation("web", 1))
    monitor.step()
    assert (monitor.forecast.method, monitor.level) == ("screen", "ok")


@pytest.mark.long
@pytest.mark.parametrize("scenario", [DOOMED, preywatch.load("surveillance", {"run.until": 6})])
def test_looking_never_changes_the_world(scenario):
    unwatched = preywatch.run(scenario, seed=3, on_alert="off")
    watched = preywatch.run(scenario, seed=3, on_alert="record")
    assert critical(watched) and not unwatched.alerts
    assert watched.status == "completed"
    for name, counts in unwatched.counts.items():
        assert np.array_equal(watched.counts[name], counts)


@pytest.mark.long
def test_alerts_do_not_depend_on_batches_or_threads():
    whole = preywatch.run("surveillance", seed=2, workers=1)
    monitor = Monitor(Simulation("surveillance", 2), workers=3)
    while not monitor.step(1):
        pass
    assert monitor.alerts == whole.alerts


def test_a_resumed_run_has_the_alerts_of_an_unbroken_one(tmp_path):
    whole = preywatch.run(DOOMED, seed=1, on_alert="apply")
    simulation = Simulation(DOOMED, 1)
    assert preywatch.run(simulation).status == "halted"
    simulation.save(tmp_path / "halted")
    rest = preywatch.run(Simulation.load(tmp_path / "halted"), on_alert="apply")
    assert rest.alerts == whole.alerts
    assert rest.final == whole.final


@pytest.mark.long
def test_taking_the_advice_saves_both_species():
    seeds = range(20)
    left_alone = [preywatch.run(DOOMED, seed=s, until=8, on_alert="off") for s in seeds]
    assert sum("prey" in run.extinctions for run in left_alone) >= 12
    managed = [preywatch.run(neutral(), seed=seed, until=20, on_alert="apply") for seed in seeds]
    assert sum(not run.extinctions for run in managed) >= 18


def test_an_applied_run_is_logged_and_replays_with_the_monitor_off():
    result = preywatch.run(DOOMED, seed=1, on_alert="apply")
    assert result.events[0].time == critical(result)[0].time
    replay = preywatch.run(result.scenario, on_alert="off")
    assert np.array_equal(replay.counts["prey"], result.counts["prey"])


def test_the_equations_restart_from_the_counts_after_an_intervention():
    plan = [{"time": 2, "action": "cull", "species": "prey", "fraction": 0.5}]
    result = preywatch.run(system({"initial": 100, "birth_rate": 0.5}, intervention=plan), until=4)
    (after,) = result.events[0].counts
    assert result.reference()["prey"][-1] == pytest.approx(after * np.e)


@pytest.mark.long
def test_losses_follow_a_critical_alert_and_levels_do_not_flicker():
    scenario, losses = neutral(run={"until": 20}), 0
    for seed in range(12):
        result = preywatch.run(scenario, seed=seed, on_alert="record")
        if "prey" in result.extinctions:
            losses += 1
            assert critical(result)[0].time < result.extinctions["prey"]
        for level in ("warning", "critical"):
            times = [alert.time for alert in result.alerts if alert.level == level]
            assert all(
                b - a >= horizon_of(scenario, monitoring=True) / 4 for a, b in pairwise(times)
            )
    assert losses >= 6


def test_when_nothing_helps_it_halts_at_the_last_useful_moment():
    result = preywatch.run(system({"initial": 2000, "death_rate": 1}), seed=1)
    assert result.status == "halted"
    assert 0 < result.final["prey"] < 60
    assert not result.halt.advice.works


def test_a_floor_counts_as_loss():
    result = preywatch.run(neutral(150, 30, monitor={"floor": 40}), seed=1)
    assert result.status == "halted"
    assert result.final["prey"] > 40
    assert "falling to 40" in result.halt.message


def test_predator_extinction_is_noted_and_the_run_goes_on():
    result = preywatch.run("predator-fails", seed=1)
    assert result.status == "completed"
    assert list(result.extinctions) == list(result.scenario.predators)


def test_a_forecast_that_is_given_up_leaves_the_monitor_as_it_was():
    def give_up():
        raise TimeoutError

    simulation = Simulation("surveillance", 1)
    with pytest.raises(TimeoutError):
        Monitor(simulation, check_cancelled=give_up).step()
    assert (simulation.steps, simulation.notes) == (0, {})


def overhunted(rate):
    return {"initial": 60, "birth_rate": 0.3, "death_rate": 0.1, "harvest_rate": rate}


TWO_ALERTS = scenario(
    {"deer": overhunted(1.5), "hare": overhunted(1.0)},
    world=MIXED,
    run={"until": 20},
    monitor={"horizon": 5},
)
RELEASE_AT_THE_HALT = TWO_ALERTS.replace(
    intervention=(Intervention(action="restock", species="hare", count=1),)
)


@pytest.mark.parametrize("built", [TWO_ALERTS, RELEASE_AT_THE_HALT])
def test_advice_is_not_lost_behind_a_warning_or_a_planned_action(built, tmp_path):
    simulation = Simulation(built, 1)
    halted = preywatch.run(simulation)
    assert [alert.level for alert in halted.alerts] == ["critical", "warning"]
    assert Monitor(simulation).pending_alert == halted.halt == halted.alerts[0]
    simulation.save(tmp_path / "halted")
    rest = preywatch.run(Simulation.load(tmp_path / "halted"), on_alert="apply")
    whole = preywatch.run(built, seed=1, on_alert="apply")
    assert (rest.final, rest.alerts) == (whole.final, whole.alerts)


def test_advice_that_was_taken_is_not_pending_after_the_next_forecast():
    monitor = Monitor(Simulation(TWO_ALERTS, 1))
    first = monitor.step()
    monitor.apply(first.advice)
    assert monitor.pending_alert is None
    second = monitor.check()
    assert monitor.pending_alert == second != first
