"""Nothing crosses a barrier, by any means."""

import numpy as np
import pytest

from tests.landscapes import BARRIER, GOOD, POOR, field, halves, on_map, under
from tests.worlds import assert_binomial, assert_books_balance, assert_even, fox_eats
from world.simulation import Simulation

SIDE, NO_DATA = 16, 9
y, x = np.mgrid[:SIDE, :SIDE]
SEALS = {
    "straight": np.select([x < 8, x == 8], [GOOD, BARRIER], POOR),
    "diagonal": np.select([x < y, x == y], [GOOD, BARRIER], POOR),
    "of no data": np.select([x + y < 15, x + y == 15], [GOOD, NO_DATA], POOR),
}
WAYS = {
    "walking very fast": ({"speed": 500}, {}),
    "choosy": ({"speed": 100, "preference": 1}, {}),
    "fleeing": ({"speed": 50, "sight": 3}, {}),
    "as seeds": ({"speed": 0}, {}),
    "well mixed": ({}, {"mixing": "global"}),
    "as well-mixed seeds": ({"speed": 0}, {"mixing": "global"}),
}


def released(simulation, **places):
    for name, (count, habitat) in places.items():
        plan = {"action": "restock", "species": name, "count": count, "habitat": habitat}
        simulation.intervene(plan)
    return simulation


@pytest.mark.parametrize("edges", ["walls", "wrap"])
@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("seal", SEALS)
def test_a_sealed_half_is_never_entered_or_struck_into(seal, way, edges):
    cells, (traits, world) = SEALS[seal], WAYS[way]
    kinds = {"rabbit": {"birth_rate": 1, "death_rate": 1} | traits, "fox": traits}
    link, world = fox_eats(attack_rate=0.05, reach=4), world | {"edges": edges}
    built = on_map(cells, kinds, no_data=NO_DATA, predation=[link], world=world)
    simulation = released(Simulation(built, 1), rabbit=(300, "forest"), fox=(60, "heath"))
    for _ in range(20):
        simulation.step(3)
        assert set(under(simulation, cells, "rabbit")) == {GOOD}
        assert set(under(simulation, cells, "fox")) == {POOR}
    assert simulation.books["rabbit"]["predation"] == 0


def test_one_gap_lets_them_through_and_they_spread_evenly():
    cells = halves(8, 5, right=POOR, fenced=True)
    cells[2, 4] = GOOD
    simulation = released(Simulation(on_map(cells, {"vole": {"speed": 200}}), 1), vole=(3000, 1))
    simulation.run_until(4)
    voles, open_cells = simulation.animals("vole"), np.flatnonzero(cells != BARRIER)
    assert_even(np.searchsorted(open_cells, voles.y * 8 + voles.x), len(open_cells))


def test_a_strike_needs_a_clear_line_even_where_there_is_a_way_round():
    cells = halves(9, 9, fenced=True)
    cells[8, 4] = GOOD
    link = fox_eats(attack_rate=10, reach=3)
    simulation = Simulation(
        on_map(cells, {"rabbit": {"speed": 0}, "fox": {"speed": 0}}, predation=[link]), 1
    )
    for name, column, row in (("fox", 3, 1), ("rabbit", 5, 1), ("rabbit", 0, 3)):
        area = {"x": column, "y": row}
        simulation.intervene({"action": "restock", "species": name, "count": 5, "area": area})
    simulation.run_until(3)
    assert simulation.animals("rabbit").x.tolist() == [5] * 5


def test_edges_that_wrap_still_do_so_within_one_region():
    built = on_map(field(30, 3), {"vole": {"speed": 1}}, world={"edges": "wrap"})
    simulation = Simulation(built, 1)
    plan = {"action": "restock", "species": "vole", "count": 4000, "area": {"x": 0, "y": 1}}
    simulation.intervene(plan)
    simulation.step()
    assert_binomial((simulation.animals("vole").x == 29).sum(), 4000, 3 / 8)


@pytest.mark.parametrize("arriving", ["anywhere", "border"])
@pytest.mark.parametrize("around", [NO_DATA, BARRIER])
def test_newcomers_arrive_in_full_and_only_on_open_land(arriving, around):
    cells = np.pad(field(6, 6), 2, constant_values=around)
    cells[4:6, 4] = BARRIER
    kinds = {"vole": {"immigration": 2000, "immigration_from": arriving, "speed": 0}}
    simulation = Simulation(on_map(cells, kinds, no_data=NO_DATA), 1)
    simulation.run_until(1)
    voles = simulation.animals("vole")
    assert_binomial(len(voles.x), 1e9, 2e-6)
    assert set(under(simulation, cells, "vole")) == {GOOD}
    on_the_coast = np.isin(voles.x, (2, 7)) | np.isin(voles.y, (2, 7))
    assert on_the_coast.all() == (arriving == "border")
    assert_books_balance(simulation)
