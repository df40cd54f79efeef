"""The window speaks of animals, whatever a scenario's unit."""

import pytest

from ode_reference.terms import terms_of
from ui.model.term_processes import flows_of
from ui.units import events_in_animals
from world.scenario import Scenario
from world.scenario.events import events_of

SCALE = 50


def test_the_same_flows_follow_from_equations_in_animals():
    hare = {"birth_rate": 1, "allee": 3, "crowding": 0.01, "immigration": 2, "harvest_quota": 0.4}
    hunt = {"attack_rate": 0.02, "conversion": 0.3, "handling_time": 0.1, "interference": 0.2}
    scenario = Scenario(
        world={"scale": SCALE},
        species={"hare": hare, "vole": {"birth_rate": 2}, "fox": {"death_rate": 0.5}},
        predation=[
            {"predator": "fox", "prey": "hare", **hunt},
            {"predator": "fox", "prey": "vole", "shape": 2, **hunt},
        ],
        competition=[{"species": "vole", "rival": "hare", "rate": 0.003}],
    )
    events, units = list(events_of(scenario)), [12.0, 7.0, 3.0]
    converted = events_in_animals(events, SCALE)
    expected = {process: SCALE * flow for process, flow in flows_of(events, units).items()}
    assert flows_of(converted, [SCALE * each for each in units]) == pytest.approx(expected)
    quota = next(term for term in terms_of(converted, 0) if term.event.cause.name == "HARVEST")
    assert quota.above.factor == pytest.approx(0.4 * SCALE)


def test_parameters_are_shown_and_typed_in_animals(sit_down):
    user = sit_down("vole-weasel", size=(1440, 900), watching=False)
    user.press("p")
    lines = user.reads()
    assert {"60", "23200", "150000"} <= lines and "0.06" not in lines
    user.fill("entry species.weasel.initial", "90")
    assert user.sees.counts[1] == 90
    user.fill("entry species.weasel.initial", "many")
    assert user.sees.counts[1] == 90 and "species.weasel.initial" in user.scene.focus.refusals
