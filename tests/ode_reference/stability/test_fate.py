import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_ivp

import preywatch
from ode_reference.stability.fate import fate
from ode_reference.stability.long_run import LongRun
from ode_reference.stability.verdict import verdict
from tests.webs import preset_web, scenario_of, slope_by_the_book, written_rates


def test_holling_ii_gives_an_unstable_spiral_inside_a_limit_cycle():
    scenario = preywatch.load("limit-cycle")
    threshold = 0.35 / 0.05 / (0.5 - 0.35 * 0.5)

    def upwards(_, state):
        return state[0] - threshold

    upwards.direction = 1
    crossings = solve_ivp(
        lambda _, x: slope_by_the_book(scenario, x),
        (0, 700), (80, 5), "LSODA", events=upwards, rtol=1e-10, atol=1e-12,
    ).t_events[0]  # fmt: skip
    analysis = preywatch.analyze(scenario)  # from inside the cycle, where that was from outside
    assert analysis.outcome == "limit cycle"
    assert analysis.period == approx(crossings[-1] - crossings[-2], rel=1e-5)
    assert analysis.equilibria[-1].kind == "unstable spiral"
    assert analysis.equilibria[-1].state["vole"] == approx(threshold)


@pytest.mark.parametrize(("room", "outcome"), [(75, "equilibrium"), (92, "limit cycle")])
def test_enrichment_starts_the_cycle(room, outcome):
    # The Hopf point is at room = 2 × 21.54 + 1 / (attack × handling) = 83.08.
    web = preset_web("limit-cycle", {"species.vole.crowding": 1 / room})
    assert fate(web, (30, 24)).outcome == outcome


@pytest.mark.parametrize(
    ("name", "changes", "outcome", "words"),
    [
        ("awash", {}, "neutral cycle", "rabbits and foxes will rise and fall every 10.4 years"),
        ("awash", {"species.fox.initial": 1e-9}, "neutral cycle", "neutral"),
        ("awash", {"species.fox.initial": 0}, "unbounded", "rabbits will grow without bound"),
        ("awash", {"species.rabbit.initial": 0}, "equilibrium", "The foxes will die out"),
        ("awash", {"species.rabbit.crowding": 1e-9}, "equilibrium", "settle at 31,111 and 19,643"),
        ("awash", {"predation.handling_time": 0.1}, "unbounded", "without bound"),
        ("logistic", {}, "equilibrium", "settle at 10,000 and 9,500"),
        ("eigen-example", {"species.prey.initial": 1}, "equilibrium", "nothing undoes a shock"),
        ("predator-fails", {}, "equilibrium", "will die out. The prey will settle at 6,667"),
        ("stable-focus", {"species.predator.initial": 1e-12}, "equilibrium", "3,333 and 13,333"),
        ("two-prey", {"species.fox.initial": 0}, "equilibrium", "at 20,000 and 16,000"),
        ("exponential", {"species.deer.initial": 0}, "equilibrium", "nothing here"),
        ("exponential", {"species.deer.birth_rate": 0, "species.deer.crowding": 1},
            "equilibrium", "will die out"),
        ("exponential", {"species.deer.birth_rate": 0, "species.deer.immigration": 1},
            "unbounded", "without bound"),
        ("fox-rabbit-rat", {"species.rat.crowding": 0, "species.rabbit.crowding": 0},
            "neutral cycle", "The rabbits will die out. The rats and foxes will rise and fall"),
    ],
)  # fmt: skip
def test_verdicts(name, changes, outcome, words):
    analysis = preywatch.analyze(preywatch.load(name, changes))
    assert analysis.outcome == outcome
    assert words in analysis.verdict
    assert (analysis.period is not None) == outcome.endswith("cycle")


def test_a_tiny_orbit_has_the_period_of_small_oscillations():
    assert fate(preset_web("eigen-example"), (1.001, 1)).period == approx(2 * np.pi / 0.1**0.5)


@pytest.mark.long
def test_chaos_is_not_called_a_cycle():
    # Hastings and Powell's chaotic food chain (Ecology 72, 1991), with b1 = 3.
    species = {
        "plant": {"birth_rate": 1, "crowding": 1},
        "grazer": {"death_rate": 0.4},
        "hunter": {"death_rate": 0.01},
    }
    links = [("grazer", "plant", 5, 1, 3 / 5), ("hunter", "grazer", 0.1, 1, 2 / 0.1)]
    chain = scenario_of(species, links)
    ending = fate(written_rates(chain), (0.8, 0.2, 9), most_steps=3000)
    assert ending.outcome == "unsettled"
    assert "chaotic" in verdict(LongRun(ending), 1, chain)
