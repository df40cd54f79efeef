"""Where fences, refuges or patches can decide the outcome, the equations give no verdict."""

import numpy as np
import pytest

import preywatch
from preywatch.commands.run.plot import draw_run
from tests.worlds import MIXED, fox_eats, scenario
from world.equations.blind_spots import blind_spot, unseen_places
from world.equations.expectation import Expectation
from world.simulation import Simulation

PAIR = {
    "rabbit": {"initial": 200, "birth_rate": 1, "carrying_capacity": 400},
    "fox": {"initial": 20, "death_rate": 0.5},
}
CORNER = {"x": 0, "y": 0, "width": 10, "height": 10}
FENCE = {"to": "barrier", "line": [[10, 0], [10, 19]]}
PROTECT = {"time": 1, "action": "protect", "area": CORNER}
WALK = {"time": 1, "action": "set", "setting": "world.mixing", "value": "local"}


def pair(world=(), **tables):
    world = {"width": 20, "height": 20, "edges": "walls", **dict(world)}
    link = fox_eats(attack_rate=0.01, conversion=0.5)
    return scenario(PAIR, world=world, predation=[link], run={"until": 2}, **tables)


def land(**change):
    return {"habitat": {"change": [change]}}


@pytest.mark.parametrize(
    ("tables", "unseen"),
    [
        ({}, []),
        ({"refuge": [CORNER]}, ["refuges"]),
        ({"intervention": [PROTECT]}, ["refuges"]),
        (land(**FENCE), ["fences"]),
        ({"intervention": [{"time": 1, "action": "convert", **FENCE}]}, ["fences"]),
        (land(to="barren", area=CORNER), ["patches"]),
        (land(to="barrier", area=CORNER), []),  # a lake, which all can walk around
        (land(to="poor", area=CORNER), []),
        ({"world": MIXED, "refuge": [CORNER]}, []),  # a steady share of the prey is safe
        ({"world": MIXED, "refuge": [CORNER], "intervention": [WALK]}, ["refuges"]),
        ({"world": MIXED, "intervention": [PROTECT]}, ["refuges"]),
        ({"world": MIXED, **land(**FENCE)}, ["fences"]),
        ({"world": MIXED, **land(to="barren", area=CORNER)}, []),
    ],
)
def test_the_places_that_the_equations_cannot_see(tables, unseen):
    assert unseen_places(pair(**tables)) == unseen


def test_a_refuge_made_by_hand_ends_the_band_from_then_on():
    simulation = Simulation(pair(), 1)
    simulation.run_until(1)
    simulation.intervene({"action": "protect", "area": CORNER})
    assert "refuges" in blind_spot(simulation.scenario, simulation.events)
    expected = Expectation(pair()).through(simulation.events, np.array([0.5, 1.5]))
    assert np.isfinite(expected.low[0]).all() and np.isnan(expected.low[1]).all()


@pytest.mark.parametrize(("name", "places"), [("sanctuary", "fences"), ("huffaker", "patches")])
def test_no_command_gives_a_verdict_or_a_band(cli, name, places):
    analysis = cli("analyze", name, "--json").json
    assert analysis["verdict"] == analysis["blind_spot"] and " will " not in analysis["verdict"]
    assert f"cannot see the {places}" in analysis["verdict"]
    assert f"cannot see the {places}" in cli("solve", name, "--until", 1).out
    comparison = preywatch.compare(name, replicates=2, seed=1, until=1)
    assert comparison.verdict.startswith(analysis["verdict"])
    assert np.isnan([*comparison.low.values(), *comparison.high.values()]).all()


def test_the_figure_of_a_run_says_so_and_has_no_band():
    run = preywatch.run(pair(intervention=[PROTECT]), seed=1, on_alert="off")
    climate = Simulation(run.scenario).climate
    figure = draw_run(climate, "", run.times, run.counts, run.reference(), run.events, {})
    assert "cannot see the refuges" in figure.artists[0].get_text()
    assert "9 runs in 10" not in [text.get_text() for text in figure.legends[0].get_texts()]
