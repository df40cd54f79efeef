"""Every figure that is stated of a preset is true of its runs. A new figure needs a row here."""

import re
from collections.abc import Callable
from math import log
from operator import truediv
from typing import NamedTuple

import numpy as np
import pytest
from pytest import approx
from scipy.signal import find_peaks

from tests.world.presets.measures import Runs
from tests.world.presets.texts import FIGURE, figures_in, text_of
from world.storage.scenario_file import preset_names

QUICK = ("exponential", "cats-rats-seabirds")
CALM = {"weather.0.sd": 0, "catastrophe.0.rate": 0}


class Claim(NamedTuple):
    """In `words`, # stands for a figure and | parts the ways of saying it.

    `measure` gives the figures from the runs. With none, they are facts quoted from the source.
    """

    words: str
    measure: Callable | None = None
    within: float = 0.03  # a share, for rounding and chance
    meaning: Callable = lambda *figures: figures  # what to compare, such as their ratio

    def places(self, text):
        return list(re.finditer(self.words.replace("#", f"(?:{FIGURE.pattern})"), text, re.I))


def ratio(words, measure, within=0.03):
    return Claim(words, measure, within, truediv)


def per_kill(predator, prey, **starts):
    def measure(runs):
        return runs.but(until=5, **starts).young_per_kill(predator, prey)

    return ratio("young per kill: # / #", measure)


def room_for(species):
    return lambda runs: runs.alone(species)


def prey_kinds(runs):
    return sum(runs.total(name, "predation") > 0 for name in runs.scenario.names)


def years_counted(runs):
    counted = runs.scenario.observed
    return counted.origin + counted.times[0], counted.origin + counted.times[-1]


def marmot_threshold(runs):
    return runs.balance("marmot", 26, 36)


def budworm_states(runs):
    high, low = runs.mean("budworm", 10, 13), runs.level("budworm")
    states = low, runs.balance("budworm", 30, 37), high
    return len(states), *states


def appetite(runs, prey, hunters, scale):
    """The most kills for each unit of `hunters`, and the number of prey that halves them.

    They come from two numbers of prey, by the straight line that a functional response makes
    between the inverses.
    """
    power, numbers = runs.scenario.predation[0].shape, np.array([5, 50])
    kills = np.array([runs.kills(prey, number, scale) for number in numbers]) / hunters
    slope, intercept = np.polyfit(1 / numbers**power, 1 / kills, 1)
    return 1 / intercept, 1 / 2, (slope / intercept) ** (1 / power)


def weasel_appetite(runs):
    """Of weasels that are not in each other's way."""
    apart = runs.but({"predation.0.interference": 0})
    return appetite(apart, "vole", runs.scenario.species["weasel"].initial, 2e4)


def years_between_crashes(runs):
    times, sizes = runs.but(seeds=3).curves("vole")
    apart = 2 * times.searchsorted(1)
    crashes = (find_peaks(-np.log(run + 0.01), prominence=2, distance=apart)[0] for run in sizes)
    return np.median(np.concatenate([np.diff(times[found]) for found in crashes]))


def storms(runs):
    """The years between two, and how many in ten each kills."""
    run = next(iter(runs.but(until=1)))
    struck = sum(len(spell.catastrophes) for spell in run.climate.spells(until=50_000))
    idle = {f"species.sparrow.{rate}": 0 for rate in ("birth_rate", "death_rate")}
    idle["species.sparrow.carrying_capacity"] = None
    sizes = runs.but(idle, sparrow=10_000, seeds=10).curves("sparrow")[1]
    first_falls = [run[run < run[0]][0] / run[0] for run in sizes if run[-1] < run[0]]
    return 50_000 / struck, 10 * (1 - np.median(first_falls)), 10


def sparrows_survival(runs, **changes):
    return runs.but(CALM | changes, until=5, seeds=100).yearly_survival("sparrow")


def uncrowded_survival(runs):
    return sparrows_survival(runs, **{"species.sparrow.carrying_capacity": 1e9})


def deepest_share_of_voles(runs):
    return runs.trough("vole") / runs.scenario.species["vole"].initial


def voles_are_mostly_lost_at_scale_one(runs):
    return runs.trough("vole") < 1 and runs.but({"world.scale": 1}, seeds=60).lost("vole") > 0.5


def lynx_lag(runs):
    return (runs.peak_times("lynx") - runs.peak_times("hare")).mean()


def has_grass(runs):
    return all((run.ecosystem.state.land.grass <= run.time).any() for run in runs)


def peak_ratio(runs):
    return runs.peak("predator") / runs.peak("deer")


def at_most(words, measure, meaning=lambda figure: figure):
    """The measure lies between half the figure and the figure."""
    return Claim(words, measure, 1 / 3, lambda figure: 0.75 * meaning(figure))


# fmt: off
CLAIMS = {
    "allee": [
        Claim("Below #,", lambda r: r.scenario.world.scale * marmot_threshold(r), 0.06),
        Claim("match deaths at # and at #|threshold of # dwindle.* grow to #",
              lambda r: (marmot_threshold(r), r.level("marmot")), 0.06),
    ],
    "awash": [
        Claim("every # years|of # years", lambda r: r.period("rabbit")),
        per_kill("fox", "rabbit"),
    ],
    "awash-fast": [
        Claim("# times the pace", lambda r: Runs("awash").period("fox") / r.period("fox"), 0.06),
        Claim("(takes|in) # years", lambda r: r.period("rabbit")),
        Claim("birth rate as #, but its results use #"),
        per_kill("fox", "rabbit"),
    ],
    "bad-winters": [
        Claim("# sparrows", lambda r: r.but(CALM).mean("sparrow"), 0.05),
        Claim("over #% (of Mandarte Island's song sparrows )?died in February #"),
        Claim("#% would live through a year", lambda r: 100 * uncrowded_survival(r)),
        Claim("with crowding, about #% do", lambda r: 100 * sparrows_survival(r), 0.05),
        Claim("survival of #", uncrowded_survival),
        Claim("one year in #, on average, a storm kills # in #", storms, 0.05),
        ratio("# runs in #", lambda r: r.but(seeds=300).lost("sparrow"), 0.15),
        Claim("within # years", lambda r: r.scenario.run.until),
    ],
    "cats-rats-seabirds": [Claim("in year #", Runs.event_time)],
    "deer": [
        Claim("# young", lambda r: r.young_per_kill("predator", "deer")),
        Claim("peak (at )?# (the height|as high)", peak_ratio),
        per_kill("predator", "deer"),
    ],
    "eigen-example": [
        Claim("about # years", lambda r: r.but(until=65).period("prey"), 0.05),
        per_kill("predator", "prey"),
    ],
    "exponential": [
        Claim("doubles every # years", lambda r: 10 * log(2) / log(r.growth("deer"))),
        Claim("# times as (large|many) after #",
              lambda r: (r.but(seeds=30).growth("deer"), r.scenario.run.until)),
    ],
    "farm": [Claim("room for #", room_for("crop"), 0.05)],
    "fox-rabbit-rat": [
        Claim("on # prey", prey_kinds),
        Claim("all # stay|#-species", Runs.survivors),
        per_kill("fox", "rabbit", rat=0),
    ],
    "hare-lynx": [
        Claim("# to #", years_counted, 0),
        Claim("# cycles", lambda r: len(r.peak_times("hare"))),
        Claim("# #-year cycles", lambda r: (len(r.peak_times("hare")), r.period("hare")), 0.05),
        at_most("a year or # after", lynx_lag),
        per_kill("lynx", "hare"),
    ],
    "hunters": [Claim("room for #", room_for("deer"))],
    "limit-cycle": [Claim("room for #", room_for("vole")), Claim("above #: Holling")],
    "logistic": [
        Claim("logistic prey and # prey"),
        Claim("room for #", room_for("prey")),
        Claim(r"in to \(#, #\)",
              lambda r: [r.but(until=400, seeds=2).level(n) for n in r.scenario.names]),
    ],
    "mesopredator-release": [Claim("in year #", Runs.event_time)],
    "predator-fails": [ratio("R0 is #/#", lambda r: r.r0(r.alone("prey")), 0.1)],
    "predator-pit": [
        Claim("a #% spray(?=\\. After|, but)", lambda r: 100 * r.share_removed("budworm", 0)),
        Claim("After a #% spray|one of #%", lambda r: 100 * r.share_removed("budworm", 1)),
        Claim("# larvae in the source"),
        Claim("# animals here", lambda r: r.scenario.world.scale),
        Claim("at most # a year, and # of that at #",
              lambda r: appetite(r, "budworm", 1, 2e4), 0.1),
        Claim("# states: #, # and #", budworm_states, 0.1),
        Claim(r"Growth \(#\), the birds' greatest catch \(#\) and the level that halves it \(#\)"),
    ],
    "sanctuary": [
        Claim("in year #", Runs.event_time),
        Claim("about # live on", lambda r: r.but(until=15).mean("bird", 12), 0.15),
    ],
    "stable-focus": [
        Claim("R0 is #", lambda r: r.r0(r.alone("prey")), 0.08),
        Claim("# predators to each prey", lambda r: r.level("predator") / r.level("prey")),
        per_kill("predator", "prey"),
    ],
    "two-prey": [
        Claim("# prey", prey_kinds),
        at_most("under a # of their start", deepest_share_of_voles, lambda n: 1 / n),
        Claim("all # settle", Runs.survivors),
        Claim("At scale # that dip is less than one", voles_are_mostly_lost_at_scale_one),
        Claim("room for #(?=\nroom)", room_for("rabbit")),
        Claim("room for #(?!\nroom)", room_for("vole")),
        Claim("dip to #", lambda r: r.but(until=3, seeds=30).curves("vole")[1].mean(0).min(), 0.1),
        per_kill("fox", "vole", rabbit=0),
    ],
    "vole-weasel": [
        Claim("every # year|cycle of # years", years_between_crashes, 0.05),
        Claim("at most # voles a year, and # of that at # voles", weasel_appetite, 0.1),
        Claim("# weasels at their low", lambda r: 1000 * r.but(seeds=3).trough("weasel"), 0.25),
        Claim("r = #, K = #, C = # and D = #"),
    ],
    "web": [
        Claim("# prey", lambda r: prey_kinds(r.but(seeds=2))),
        Claim("All # stay", lambda r: r.but(seeds=2).survivors()),
    ],
    "wolf-sheep-grass": [Claim("all # settle", lambda r: r.survivors() + has_grass(r))],
}
# fmt: on


@pytest.mark.parametrize("name", preset_names())
def test_every_figure_has_a_check_and_every_check_a_figure(name):
    text, checked = text_of(name), set()
    for claim in CLAIMS.get(name, []):
        places = claim.places(text)
        assert places, f"nothing says '{claim.words}'"
        checked.update(*(range(*place.span()) for place in places))
    unchecked = [figure for figure in FIGURE.finditer(text) if figure.start() not in checked]
    assert not [text[max(f.start() - 20, 0) : f.end() + 20] for f in unchecked]


@pytest.mark.parametrize(
    ("name", "claim"),
    [
        pytest.param(
            name,
            claim,
            id=f"{name}: {claim.words}",
            marks=() if name in QUICK or "crowding" in claim.words else pytest.mark.long,
        )
        for name, claims in CLAIMS.items()
        for claim in claims
        if claim.measure
    ],
)
def test_the_runs_bear_out_the_figure(name, claim):
    measured = np.ravel(claim.measure(Runs(name))).astype(float)
    for place in claim.places(text_of(name)):
        stated = np.ravel(claim.meaning(*figures_in(place[0])))
        assert measured == approx(stated, rel=claim.within), place[0]
