"""One verdict, which follows from every watched species and agrees with its own figures."""

from math import exp

import pytest

import preywatch
from surveillance.advice.table import choices, headings
from surveillance.advice.wording import describe_rate
from surveillance.conclusion import conclude
from surveillance.levels import status
from surveillance.monitor import Monitor
from tests.gillespie import chance_of_loss
from tests.surveillance.systems import neutral, system, tolerance
from tests.worlds import MIXED, fox_eats, scenario
from world.simulation import Simulation

BETTONG = {"birth_rate": 0.7, "death_rate": 0.35, "carrying_capacity": 250}
DWINDLING = {"initial": 20, "birth_rate": 0.2, "death_rate": 0.6}
OVERHUNTED = {"initial": 60, "birth_rate": 0.3, "death_rate": 0.1, "harvest_rate": 1.5}


def world(species, **tables):
    return scenario(species, **{"world": MIXED, "run": {"time_unit": "year"}} | tables)


def assessed(built, horizon=10, replicates=200):
    return preywatch.assess(built, horizon=horizon, replicates=replicates, seed=1)


def reintroduction(count, time=1, **tables):
    plan = {"time": time, "action": "restock", "species": "bettong", "count": count}
    return world({"bettong": BETTONG}, intervention=[plan], **tables)


def test_a_reintroduction_is_judged_from_its_release():
    found = assessed(reintroduction(30))
    assert (found.risk, found.conclusion) == ({"bettong": 0}, "No control is needed.")
    assert found.findings[0].startswith("Bettongs, to be released in 1 year: under 1%")
    assert not preywatch.run(reintroduction(30), seed=1, until=10).alerts


def test_too_small_a_reintroduction_is_given_more():
    found = assessed(reintroduction(2), replicates=400)
    assert found.risk["bettong"] == pytest.approx(0.5**2, abs=tolerance(0.25, 400))  # (d / b)ⁿ
    assert found.forecast.cause["bettong"] == "too few"
    assert (found.advice.kind, found.advice.works) == ("release", True)


def test_a_release_below_the_floor_or_past_the_horizon_is_said_to_be_so():
    assert "Too few are released" in assessed(reintroduction(5, monitor={"floor": 9})).findings[0]
    assert "not released within 10 years" in assessed(reintroduction(5, time=12)).findings[0]


def test_a_species_below_its_floor_is_said_to_be_so_and_told_what_would_lift_it():
    built = world({"hare": DWINDLING}, monitor={"floor": 25})
    found = assessed(built)
    assert found.findings == [
        "Hares: 20 now, at or below their floor of 25. It takes 6 more to pass it. "
        "Left alone, their chance of being above it in 10 years is under 1%."
    ]
    assert "lifts the hares above their floor of 25" in found.conclusion
    (release,) = found.advice.actions
    assert release.every == 1 and release.count / (exp(0.4) - 1) > 25  # the low before each
    assert "start at 20, at or below their floor" in preywatch.run(built, seed=1, until=1).notes[0]


def test_a_species_that_is_gone_gets_no_all_clear():
    found = assessed(world({"hare": {}, "deer": {"initial": 100}}))
    assert found.conclusion == (
        "No control was sought for the hares, since there are none. "
        "No control is needed for the deer."
    )
    assert ("hare", "none now", "-") in found.risks().rows


def test_with_only_a_pest_it_says_what_becomes_of_the_pest():
    pig = {"initial": 200, "birth_rate": 0.9, "death_rate": 0.5, "carrying_capacity": 5000}
    found = assessed(world({"pig": pig | {"pest": True}}))
    (finding,) = found.findings
    typical = float(finding.split("typically ")[1].split()[0].replace(",", ""))
    assert typical == pytest.approx(5000 / (1 + 24 * exp(-4)), rel=0.03)
    assert "No control is needed" not in found.conclusion
    assert [row[0] for row in found.risks().rows] == ["pig"]


def test_advice_for_one_species_says_that_another_is_still_at_risk():
    found = assessed(world({"deer": OVERHUNTED, "hare": OVERHUNTED}))
    assert "The deer's risk of extinction falls from over 99%" in found.conclusion
    assert "The hares' risk of extinction is still over 99%" in found.conclusion
    assert found.advice.harmed == ()


def test_advice_that_endangers_another_watched_species_neither_works_nor_is_carried_out():
    """Foxes gain nothing by their kills and can only be stocked, which ends hares at risk too."""
    built = world(
        {"hare": {"initial": 20, "death_rate": 0.2}, "fox": {"initial": 2, "death_rate": 0.2}},
        predation=[fox_eats("hare", attack_rate=0.02)],
        monitor={"protect": ["hare", "fox"], "replicates": 50},
    )
    found = assessed(built)
    assert 0.05 < found.risk["hare"] < found.risk["fox"]
    assert (found.advice.works, found.advice.actions) == (False, ())
    assert "without harm to the hares" in found.conclusion
    assert "But it raises the hares' risk of extinction from" in found.conclusion


@pytest.fixture(scope="module")
def halt():
    monitor = Monitor(Simulation(neutral(100, 500, monitor={"horizon": 8}), 1))
    return monitor, monitor.step()


def test_a_halt_reads_as_two_sentences(halt):
    monitor, alert = halt
    (cull,) = alert.advice.actions
    assert alert.headline == f"Predator control needed: remove {cull.count} of 500 predators."
    assert alert.outcome.startswith(f"The prey's risk of extinction falls from {alert.risk:.0%} to")
    assert alert.message.startswith(f"{alert.finding} {alert.headline} {alert.outcome}")
    assert conclude(monitor.forecast).findings[0] == alert.finding
    (row,) = choices(neutral(), [alert.advice])
    assert row.taken == f"{cull.count} predators, once"
    assert headings(neutral(), "prey").risk == "Risk of extinction"


def test_a_cull_a_tenth_smaller_would_not_keep_the_margin_that_is_stated(halt):
    advice = halt[1].advice
    assert "the 5% target: it allows a 2% chance of any loss within 8 time" in advice.text
    count = advice.actions[0].count
    advised = chance_of_loss(neutral(), 8, 2000, start=(100, 500 - count))
    smaller = chance_of_loss(neutral(), 8, 2000, start=(100, 500 - int(0.9 * count)))
    assert advised["prey"] < 0.05
    assert smaller["prey"] + smaller["predator"] / 2 > 0.02


def test_a_harvest_is_given_as_a_yearly_number():
    pests = system(
        {"initial": 300, "birth_rate": 0.3, "crowding": 0.001},
        {"initial": 0, "immigration": 20, "death_rate": 0.1},
        {"attack_rate": 0.01},
        run={"time_unit": "year"},
    )
    advice = assessed(pests, 20).advice
    (row,), rate = choices(pests, [advice]), advice.actions[0].rate
    about, number, *words = row.taken.split()
    assert (about, words, row.lasts) == ("about", ["predators", "a", "year"], "while kept up")
    assert int(number) == pytest.approx(20 * rate / (rate + 0.1), abs=1.5)  # of those that arrive


@pytest.mark.parametrize(
    ("rate", "words"),
    [(2.03, "2 wolves a year"), (0.8, "1 wolf a year"), (0.3, "1 wolf every 3 years")],
)
def test_small_yearly_numbers_are_whole_animals(rate, words):
    assert describe_rate(world({"wolf": {}}), "wolf", rate) == words


@pytest.mark.parametrize(
    ("hares", "awaited", "heading"),
    [
        (30, (), "All is well"),
        (20, (), "Hares at or below their floor"),
        (0, (), "Hares died out"),
        (0, ("hare",), "All is well"),
    ],
)
def test_all_is_well_only_while_no_species_is_lost(hares, awaited, heading):
    built = world({"hare": DWINDLING}, monitor={"floor": 25})
    assert status(built, [hares], "ok", awaited).heading == heading


def test_a_slow_decline_opens_with_a_warning_and_halts_in_good_time():
    slow = world({"deer": OVERHUNTED | {"initial": 2000, "harvest_rate": 0.4}})
    run = preywatch.run(preywatch.load(slow, {"monitor.horizon": 48}), seed=1)
    assert (run.alerts[0].time, run.alerts[0].level) == (0, "warning")
    assert 0 < run.halt.time < 10 and run.halt.advice.works
