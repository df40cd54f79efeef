"""Each preset in which animals walk does what its description says, on nearly all of 30 seeds."""

import pytest
from pytest import approx

from world.simulation import Simulation
from world.storage.scenario_file import load


def lived(name, seed, **changes):
    simulation = Simulation(load(name, changes), seed)
    simulation.run_until(simulation.scenario.run.until)
    return simulation.trajectory()[1], simulation


def late(curve):
    return curve[len(curve) // 2 :].mean()


def surveillance(seed):
    prey, predators = lived("surveillance", seed, **{"run.until": 15})[0].values()
    thrive_then_fall = prey.max() > 1.5 * prey[0] and prey.min() < 0.1 * prey[0]
    return thrive_then_fall and predators.max() > 10 * predators[0]


def prey_only(seed):
    counts, simulation = lived("prey-only", seed)
    prey, books = counts["prey"], simulation.books["prey"]
    levelled = prey[-1] == approx(prey[len(prey) * 3 // 4], rel=0.2)
    return prey[-1] > 10 * prey[0] and levelled and books["old_age"] > 0 and books["sickness"] > 0


def farm(seed):
    invaded = lived("farm", seed)[0]
    fenced = lived("farm", seed, **{"species.pest.immigration": 0})[0]
    return invaded["pest"][0] == invaded["crop"][-1] == 0 and fenced["crop"].min() > 300


def web(seed):
    whole = lived("web", seed, **{"run.until": 24})[0]
    foxless = lived("web", seed, **{"run.until": 24, "species.fox.initial": 0})[0]
    fall = all(late(foxless[name]) < late(whole[name]) for name in ("vole", "owl"))
    return fall and all(curve.min() > 50 for curve in whole.values())


def wolf_sheep_grass(seed):
    counts, simulation = lived("wolf-sheep-grass", seed)
    sheep, wolves = counts.values()
    boom = sheep.max() > 3 * sheep[0] and sheep.argmax() < wolves.argmax()
    # The figures that Mesa gives on the same rules.
    work = simulation.agent_steps == approx(450_000, rel=0.05)
    return boom and work and (sheep[-1], wolves[-1]) == approx((1400, 2700), rel=0.4)


@pytest.mark.long
@pytest.mark.parametrize("holds", [surveillance, prey_only, farm, web, wolf_sheep_grass])
def test_the_agents_do_what_the_description_says(holds):
    assert sum(holds(seed) for seed in range(30)) >= 28
