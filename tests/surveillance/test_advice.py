import pytest

import preywatch
from tests.gillespie import chance_of_loss
from tests.surveillance.systems import neutral, system, tolerance


def advice_for(scenario, horizon=8):
    return preywatch.assess(scenario, horizon=horizon, replicates=400, seed=1).advice


def test_the_cull_is_no_larger_than_need_be_and_its_quoted_effect_is_true():
    advice = advice_for(neutral(100, 500))
    (cull,) = advice.actions
    assert f"Removing {cull.count} of 500 predators now" in advice.text
    after = chance_of_loss(neutral(), 8, 2000, start=(100, 500 - cull.count))
    assert advice.risk == pytest.approx(after["prey"], abs=tolerance(after["prey"], 2000, 400))
    assert after["predator"] < 0.1
    # Half as many would not do, and 400 would set the cycle at rest, which is more than is needed.
    assert chance_of_loss(neutral(), 8, 2000, start=(100, 500 - cull.count // 2))["prey"] > 0.1
    assert cull.count < 400


def test_while_predators_are_rare_the_advice_is_to_wait():
    advice = advice_for(neutral(200, 10))
    assert all(step.time > 1 or step.action != "cull" for step in advice.actions)
    assert advice.risk < advice.risk_without / 3


def test_overhunting_is_met_with_less_hunting():
    advice = advice_for(system({"initial": 100, "birth_rate": 0.5, "harvest_rate": 1}), 20)
    (change,) = advice.actions
    assert (change.action, change.species) == ("harvest", "prey")
    assert 0.3 <= change.rate <= 0.6  # births and hunting balance at 0.5


def test_too_few_are_restocked():
    advice = advice_for(system({"initial": 2, "birth_rate": 1, "death_rate": 0.6}))
    (release,) = advice.actions
    assert release.action == "restock"
    assert 0.6 ** (2 + release.count) <= 0.05  # each line dies out with chance d / b
    assert release.count <= 10


def test_pests_that_keep_coming_are_met_with_a_sustained_harvest():
    pests = system(
        {"initial": 300, "birth_rate": 0.3, "crowding": 0.001},
        {"initial": 0, "immigration": 20, "death_rate": 0.1},
        {"attack_rate": 0.01},
    )
    (harvest,) = advice_for(pests, 20).actions
    assert (harvest.action, harvest.species) == ("harvest", "predator")
    assert 0.01 * 20 / (0.1 + harvest.rate) < 0.3  # the crop outgrows the pests that remain


def test_it_says_so_when_nothing_works():
    advice = advice_for(system({"initial": 50, "starvation_time": 2}))
    assert (advice.works, advice.actions, advice.risk) == (False, (), 1)
    assert "No control" in advice.text


def test_a_safe_system_gets_no_advice():
    assert advice_for(preywatch.load("awash")) is None


def test_the_cull_curves_start_together_and_the_later_one_is_at_the_advised_time():
    assessment = preywatch.assess(neutral(), horizon=8, replicates=200, seed=1)
    now, later = assessment.cull_curves()
    assert later.delay == assessment.advice.actions[0].time > 0
    assert now.risk[0] == later.risk[0]  # removing none is the same whenever it is done


def test_the_cost_of_a_release_decides_between_stocking_and_culling():
    """Births of x / (x + 60) outrun deaths above 60 prey, or above 7 with no predators."""
    scarce = system(
        {"initial": 30, "birth_rate": 1, "death_rate": 0.1, "allee": 60, "crowding": 0.0003},
        {"initial": 20},
        {"attack_rate": 0.02},
    )

    def kind(cost):
        return advice_for(preywatch.load(scarce, {"species.prey.release_cost": cost}), 15).kind

    assert (kind(0.001), kind(1000)) == ("release", "cull")


def test_the_cost_of_repeats_decides_between_one_release_and_yearly_ones():
    few = system({"initial": 2, "birth_rate": 1, "death_rate": 0.6})

    def is_yearly(cost):
        return bool(advice_for(preywatch.load(few, {"monitor.repeat_cost": cost})).actions[0].every)

    assert (is_yearly(0.01), is_yearly(100)) == (True, False)


def test_an_unwatched_species_that_counts_for_little_may_be_lost():
    """Foxes that starve without birds can only be stopped by wiping them out."""
    birds = system({"initial": 200}, {"initial": 10}, {"attack_rate": 1})

    def works(weight):
        return advice_for(preywatch.load(birds, {"monitor.unwatched_weight": weight}), 20).works

    assert (works(0.01), works(1)) == (True, False)
