"""A chance is never put nearer to 0 or 1 than one future in those that were run."""

import pytest

import preywatch
from surveillance.advice.table import choices
from tests.worlds import MIXED, fox_eats, scenario


@pytest.mark.parametrize(
    ("futures", "safe", "lost"), [(20, "under 5%", "over 95%"), (400, "under 1%", "over 99%")]
)
def test_a_risk_is_no_sharper_than_its_futures(futures, safe, lost):
    species = {"deer": {"initial": 100}, "elk": {"initial": 5, "death_rate": 10}}
    found = preywatch.assess(scenario(species, world=MIXED), horizon=3, replicates=futures, seed=1)
    assert found.risk == {"deer": 0, "elk": 1}
    text = " ".join(found.findings)
    assert f"Deer: {safe} chance" in text
    assert f"Elk: {lost} chance" in text


def test_advice_is_no_sharper_than_its_futures():
    species = {"bird": {"initial": 200}, "fox": {"initial": 10, "pest": True}}
    hunt = fox_eats("bird", attack_rate=1)
    island = scenario(species, world=MIXED, predation=[hunt], monitor={"replicates": 50})
    advice = preywatch.assess(island, horizon=20, replicates=50, seed=1).advice
    assert (advice.risk, advice.replicates) == (0, 50)
    assert "lowers the birds' risk from over 98% to under 2%" in advice.text
    assert choices(island, [advice])[0].risk == "under 2%"
