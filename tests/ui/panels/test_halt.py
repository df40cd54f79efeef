import itertools
import threading

import pytest

import preywatch
from surveillance.monitor import Monitor
from tests.ui.user import QUICK_HALT
from ui.charts.time_chart import _animal_scale
from ui.kit.axes import Scale
from ui.model.messages import Option
from ui.panels.options import why_advised
from world.scenario import Scenario
from world.scenario.tables import Intervention
from world.storage.scenario_file import load


@pytest.fixture(scope="module")
def headless():
    return preywatch.run(load("surveillance", QUICK_HALT), seed=1)


def events(user):
    return user.link.loop._driver.run.simulation.events


def go_on(user, name):
    steps = user.sees.steps
    user.click("speed", 0.3)
    user.click(name)
    user.wait_for(lambda: user.sees.steps > steps)
    assert user.sees.running and not user.sees.halt


def test_one_seed_gives_the_same_run_and_alerts_as_headless(halted, headless):
    assert halted.sees.time == headless.time
    assert halted.sees.curves.agents.T.tolist() == [c.tolist() for c in headless.counts.values()]
    assert [mark[:3] for mark in halted.sees.marks] == [
        (a.time, a.level, a.message) for a in headless.alerts
    ]


def test_the_panel_leaves_the_world_and_the_chart_in_view(halted):
    for size in ((1024, 640), (1440, 900)):
        halted.window.display.window.size = size
        halted.settle()
        places = halted.controls()
        assert places["world"].right < places["halt"].x
        assert places["time chart"].height > 135 and places["time chart"].bottom < places["halt"].y
    halted.click("hide halt")
    assert "halt" not in halted.controls() and "tab phase" in halted.controls()
    halted.click("decide")
    assert "halt" in halted.controls()


def test_the_halt_reads_as_a_sentence(halted, headless):
    (cull,) = headless.halt.advice.actions
    sentence = f"Predator control needed: remove {cull.count} of {halted.sees.counts[1]} predators."
    assert {sentence, headless.halt.outcome} <= halted.reads()


def test_apply_and_continue(halted, headless):
    go_on(halted, "apply")
    assert tuple(e.intervention for e in events(halted)) == headless.halt.advice.actions


def test_continue_without(halted):
    go_on(halted, "continue")
    assert not events(halted)


def test_reset(halted):
    halted.click("reset")
    assert (halted.sees.steps, halted.sees.halt) == (0, None)


def test_another_cull_is_forecast_before_it_is_made(halted):
    predators = halted.sees.counts[1]
    halted.click("other cull")
    halted.click("cull", 0.05)
    slight = halted.sees.trial
    halted.click("cull", 0.7)
    heavy = halted.sees.trial
    assert heavy.option.risk < slight.option.risk and not events(halted)
    go_on(halted, "apply")
    assert events(halted)[0].counts[1] == pytest.approx(predators * (1 - heavy.pick), abs=0.5)


class TestAlternatives:
    @pytest.fixture
    def alternatives(self):
        """The real ones, but held back until the test lets them come."""
        self.may_come, real = threading.Event(), Monitor.alternatives
        yield lambda monitor: self.may_come.wait() and itertools.islice(real(monitor), 1)
        self.may_come.set()

    def test_the_advice_comes_first_and_another_row_can_then_be_applied(self, halted):
        assert "Looking for other ways…" in halted.reads()
        assert "option 1" in halted.controls() and "option 2" not in halted.controls()
        self.may_come.set()
        halted.wait_for(lambda: not halted.sees.seeking)
        advice, other = halted.scene.options
        page = " ".join(halted.reads())
        assert advice.control[1:] in page and other.control[1:] in page
        assert "It comes first because it alone deals with the cause" in page
        assert "%. Helps " in page
        assert "a year" in other.released and not other.taken

        halted.press("down")
        without, chosen = halted.sees.forecast.fans[0], halted.scene.trial.forecast.fans[0]
        assert without.median[-1] == 0 < chosen.median[-1]
        go_on(halted, "apply")
        done, first = events(halted)[0].intervention, other.actions[0]
        assert (done.action, done.species, done.count) == (first.action, first.species, first.count)


def test_the_reason_for_the_advice_is_true_of_the_options_shown():
    def option(action, **more):
        step = Intervention(time=1, action=action, species="fox", count=5, **more)
        return Option((step,), 0.0, "")

    cull, release, yearly = option("cull"), option("restock"), option("restock", every=1)
    assert "kills nothing" in why_advised(release, [cull])
    assert "the cause" in why_advised(cull, [yearly])
    assert "least harm" in why_advised(cull, [yearly, cull])
    assert "least harm" in why_advised(release, [cull, yearly])
    assert not why_advised(cull, [])
    assert not why_advised(cull._replace(works=False), [yearly])


def test_a_cull_that_only_buys_time_says_so(sit_down):
    """Cats return to 100 whatever the birds do, and then kill ten times what is born."""
    scenario = Scenario(
        world={"mixing": "global"},
        monitor={"horizon": 4, "replicates": 30, "protect": ["bird"]},
        species={
            "bird": {"initial": 30, "birth_rate": 0.2},
            "cat": {"initial": 100, "birth_rate": 0.3, "carrying_capacity": 100},
        },
        predation=[{"predator": "cat", "prey": "bird", "attack_rate": 0.02}],
    )
    user = sit_down(scenario)
    user.run_until_stopped()
    user.click("other cull")
    user.click("cull", 0.8)
    assert user.scene.trial.option.delays and user.scene.trial.option.lasts.startswith("buys")
    assert any("%. Buys " in line for line in user.reads())


def test_rewind_to_the_halt_and_decide_otherwise(halted):
    at_halt = halted.sees
    go_on(halted, "apply")
    halted.click("start")
    while halted.sees.steps > at_halt.steps:
        halted.press("left")
    assert (halted.sees.halt, halted.sees.counts) == (at_halt.halt, at_halt.counts)
    go_on(halted, "continue")
    assert not events(halted)


def test_the_timeline_goes_back_and_forth_and_the_future_repeats(halted):
    at_halt = halted.sees
    halted.click("timeline", 0.04)
    assert 0 < halted.sees.time < at_halt.time and not halted.sees.halt
    halted.click("timeline", 0.9)
    assert halted.sees.counts == at_halt.counts
    halted.click("timeline", 0.04)
    halted.run_until_stopped()
    assert (halted.sees.halt, halted.sees.marks) == (at_halt.halt, at_halt.marks)
    assert halted.sees.curves.equations == pytest.approx(at_halt.curves.equations, rel=1e-6)


def test_with_the_monitor_off_the_same_run_goes_past_the_halt(sit_down, headless):
    user = sit_down("surveillance", QUICK_HALT | {"run.until": headless.time + 1})
    user.click("monitor")
    user.run_until_stopped()
    assert user.sees.time > headless.time
    prey = headless.counts["prey"].tolist()
    assert user.sees.curves.agents[: len(prey), 0].tolist() == prey


def test_a_grave_risk_with_no_halt_is_explained(sit_down):
    user, words = sit_down("surveillance", QUICK_HALT), "The run will halt when it is time to act"
    assert user.sees.forecast.conclusion.risk > user.sees.scenario.monitor.critical_risk
    assert words in user.reads()
    user.run_until_stopped()
    assert words not in user.reads()


def test_in_a_small_window_the_parameters_make_way_for_a_halt(sit_down):
    user = sit_down("surveillance", QUICK_HALT, size=(1024, 640))

    def shown():
        return {"halt", "parameter list"} & set(user.controls())

    user.press("p")
    user.run_until_stopped()
    assert shown() == {"halt"}
    user.press("p")
    assert shown() == {"halt", "parameter list"}


def test_the_boom_that_follows_an_early_cull_stays_on_the_chart(sit_down):
    user = sit_down("surveillance", QUICK_HALT)
    user.click("tool remove")
    user.click("cull half")
    boom = user.sees.forecast.fans[0].upper_quartile.max()
    scale = _animal_scale(user.scene, user.sees.forecast, Scale(0, 8))
    assert 3 * 200 < boom < scale.high
