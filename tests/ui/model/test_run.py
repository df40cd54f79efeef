import gc
import itertools
import threading
import weakref

import pytest

from ui.model import monitor_ahead, timeline, trace
from ui.model.link import Link
from ui.model.run import LiveRun
from ui.tasks import BackgroundTasks
from world.management.actions import cull
from world.scenario.tables import Intervention
from world.simulation import Simulation


def test_controls_answer_while_a_forecast_never_ends(user, monkeypatch):
    release, check = threading.Event(), monitor_ahead.Monitor.check
    monkeypatch.setattr(monitor_ahead.Monitor, "check", lambda self: release.wait() and check(self))
    user.link.driver.set_watching(True)
    user.link.driver.reseed("7")
    user.wait_for(lambda: user.sees.seed == 7)
    assert user.sees.forecasting
    user.link.driver.set_watching(False)
    user.click("step")
    release.set()
    assert user.sees.steps == 1


@pytest.mark.long
def test_200_resets_leave_nothing_behind(sit_down):
    user = sit_down("awash", {"world.scale": 20})
    driver, runs = user.link.loop._driver, []
    threads, widgets = (
        threading.active_count(),
        len(user.scene.widgets._text_input._manager.ui_group.sprites()),
    )
    for _ in range(20):
        runs.append(weakref.ref(driver.run.simulation))
        for _ in range(9):
            user.link.driver.reset()
        user.press("r")
    gc.collect()
    assert driver.runs_begun == 201 and not any(run() for run in runs)
    assert threading.active_count() <= threads + 2
    assert len(user.scene.widgets._text_input._manager.ui_group.sprites()) == widgets


@pytest.mark.long
def test_a_long_run_keeps_a_bounded_past():
    run = LiveRun(Simulation("prey-only", 1), BackgroundTasks())
    for _ in range(2500):
        run.step()
    assert len(run.trace.curves().times) <= trace.POINTS + 2
    times = [moment.simulation.time for moment in run.timeline._moments]
    assert len(times) <= timeline.MOST_MOMENTS and times[0] == 0
    assert max(b - a for a, b in itertools.pairwise(times)) < run.simulation.time / 10


def test_a_full_timeline_keeps_its_halts():
    simulation, past, halts = Simulation("prey-only", 1), timeline.Timeline(), range(1, 30, 2)
    for step in range(timeline.MOST_MOMENTS + 1):
        past.keep(timeline.Moment(simulation.copy(), None, None, step in halts or None, ()))
        simulation.step()
    assert [moment.simulation.steps for moment in past._moments if moment.halt] == list(halts)


def test_the_run_works_from_a_process_of_its_own(sit_down):
    user = sit_down(link=Link, watching=False)
    user.click("step")
    assert user.sees.steps == 1


def test_a_run_far_outside_its_band_is_never_called_within_chance():
    run = LiveRun(Simulation("awash", 1), BackgroundTasks())
    for _ in range(60):
        run.step()
    assert run.trace.curves().chance.within
    plan = Intervention(action="cull", species="rabbit", fraction=0.2)
    cull(run.simulation.ecosystem, plan)  # unknown to the equations
    run.step()
    assert not run.trace.curves().chance.within
