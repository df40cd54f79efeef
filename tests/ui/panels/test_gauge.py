"""The gauge claims no more than the monitor knows."""

from dataclasses import replace

import pytest

from surveillance.forecast.forecaster import Forecaster
from ui.wording import chance
from world.scenario import Scenario

SAFE = {"initial": 300, "birth_rate": 1, "carrying_capacity": 300}


def meadow(**species):
    return Scenario(world={"mixing": "global"}, monitor={"horizon": 2}, species=species)


def test_all_is_not_well_while_one_of_two_species_is_at_its_floor(sit_down):
    user = sit_down(meadow(vole=SAFE, hare=SAFE | {"floor": 50}))
    assert "All is well" in user.reads()
    user.link.driver.intervene({"action": "cull", "species": "hare", "count": 260})
    user.settle()
    assert "Hares at or below their floor" in user.reads()


def test_a_forecast_that_could_not_be_confirmed_says_so(sit_down, monkeypatch):
    def rough(forecaster):
        return replace(forecaster.forecast(25), caveat="This world is too large to copy.")

    monkeypatch.setattr(Forecaster, "screen", rough)
    user = sit_down(meadow(vole=SAFE))
    lines = user.reads()
    assert "This forecast is rough" in lines and any("under 4% risk" in line for line in lines)
    assert any("too large to copy" in region.tip for region in user.scene.widgets.regions)


def test_no_loss_in_a_few_futures_is_not_given_as_a_figure(sit_down, monkeypatch):
    """As 'under 4%', it would seem to go back on advice that promised under 1%."""
    monkeypatch.setattr(Forecaster, "screen", lambda forecaster: forecaster.forecast(25))
    assert "Voles: no sign of danger within 2 time units" in sit_down(meadow(vole=SAFE)).reads()


def test_the_opening_question_is_never_cut_short(sit_down):
    user = sit_down("hunters", size=(1024, 640), watching=False, detailed=False)
    assert "What will become of these animals?" in user.reads()


@pytest.mark.parametrize(
    ("risk", "futures", "words"),
    [(0, 400, "<1%"), (0, 16, "<7%"), (1 / 16, 16, "6%"), (1, 25, ">96%"), (0.995, 200, ">99%")],
)
def test_a_chance_is_no_sharper_than_its_futures(risk, futures, words):
    assert chance(risk, futures) == words
