"""Each well-mixed preset's agents do what its description says, on nearly every seed."""

import numpy as np
import pytest
from pytest import approx
from scipy.signal import find_peaks

import preywatch
from surveillance.forecast.forecaster import Forecaster
from tests.worlds import long_but
from world.simulation import Simulation

SEEDS = 30
FEW_ANIMALS = ("allee", "eigen-example", "exponential", "predator-fails", "predator-pit")


def peak_times(times, sizes):
    return times[find_peaks(sizes, prominence=0.2 * np.ptp(sizes))[0]]


def cycles(period):
    def check(times, prey, predators):
        first, second = peak_times(times, prey)[:2]
        lag = peak_times(times, predators)[0] - first
        return second - first == approx(period, rel=0.05) and 0 < lag < period / 4

    return check


def settles(*levels):
    def check(times, *sizes):
        late = [curve[times > 0.8 * times[-1]].mean() for curve in sizes]
        return late == approx(levels, rel=0.1)

    return check


def gentle_cycle(times, prey, predators):
    return prey.min() == approx(0.79, rel=0.1) and prey[-1] == approx(1.25, rel=0.1)


def grows_55_fold(times, deer):
    return deer[-1] / deer[0] == approx(np.exp(4), rel=0.1)


def predators_peak_twice_as_high(times, deer, predators):
    return predators.max() / deer.max() == approx(2, rel=0.1)


def slow_spiral(times, prey, predators):
    first, last = predators[times < 13].max(), predators[times > 37].max()
    return 0.6 * first < last < first


def crash_and_recovery(times, rabbits, voles, foxes):
    return voles.min() < 0.012 * voles[0] and settles(16, 17, 84)(times, rabbits, voles, foxes)


def swings_grow_and_last(times, voles, owls):
    early, late = np.ptp(voles[times < 15]), np.ptp(voles[times > 130])
    return late > 2 * early and late == approx(61 - 4.3, rel=0.15) and owls[-1] > 0


def dwindle_until_the_release(times, marmots):
    return marmots[times < 15][-1] < 0.7 * marmots[0] and settles(129)(times, marmots)


def only_the_second_spray_lasts(times, budworms, birds):
    recovered = budworms[times < 13][-1] == approx(123, rel=0.1)
    return recovered and budworms[times > 20].mean() == approx(4, rel=0.2)


def crash_in_spring_about_every_fourth_year(times, voles, weasels):
    a_year = np.searchsorted(times, 1)
    crashes = times[find_peaks(-np.log(voles + 0.01), prominence=2, distance=2 * a_year)[0]]
    return crashes == approx([3.2, 7.2, 11.2], abs=1.1) and crashes % 1 == approx(0.25, abs=0.1)


CLAIMS = {
    "awash": cycles(10.398),
    "awash-fast": cycles(1.2053),
    "hare-lynx": cycles(10.3),
    "eigen-example": gentle_cycle,
    "exponential": grows_55_fold,
    "deer": predators_peak_twice_as_high,
    "logistic": slow_spiral,
    "two-prey": crash_and_recovery,
    "fox-rabbit-rat": settles(22.1, 24.3, 15.7),
    "predator-fails": settles(1 / 3, 0),
    "stable-focus": settles(1 / 3, 4 / 3),
    "hunters": settles(50, 20, 5),
    "limit-cycle": swings_grow_and_last,
    "allee": dwindle_until_the_release,
    "predator-pit": only_the_second_spray_lasts,
}


def holds(claim, scenario, seed):
    simulation = Simulation(scenario, seed)
    simulation.run_until(scenario.run.until)
    times, counts = simulation.trajectory()
    return claim(times, *(animals / scenario.world.scale for animals in counts.values()))


@pytest.mark.parametrize("name", long_but(FEW_ANIMALS, CLAIMS))
def test_the_agents_do_what_the_description_says(name):
    scenario = preywatch.load(name)
    assert sum(holds(CLAIMS[name], scenario, seed) for seed in range(SEEDS)) >= SEEDS - 2


@pytest.mark.parametrize(
    ("name", "victim", "undone"),
    [
        ("apparent-competition", "caribou", {"species.moose.initial": 0}),
        ("mesopredator-release", "quail", {"intervention.0.rate": 0}),
        ("cats-rats-seabirds", "petrel", {"intervention.0.fraction": 0}),
    ],
)
def test_a_species_is_lost_through_the_web(name, victim, undone):
    def losses(scenario):
        place = scenario.index(victim)
        return sum(holds(lambda _, *all: all[place][-1] == 0, scenario, seed) for seed in range(10))

    assert losses(preywatch.load(name)) >= 9
    assert losses(preywatch.load(name, undone)) == 0
    forecast = Forecaster(Simulation(preywatch.load(name), 1)).forecast(400)
    assert forecast.risk[victim] > 0.5  # the horizon is long enough to hold the loss


@pytest.mark.long
def test_voles_crash_about_every_fourth_year():
    scenario = preywatch.load("vole-weasel")
    assert (
        sum(holds(crash_in_spring_about_every_fourth_year, scenario, seed) for seed in range(4))
        >= 3
    )


def test_only_bad_winters_wipe_the_sparrows_out():
    def losses(scenario):
        return sum(holds(lambda _, birds: birds[-1] == 0, scenario, seed) for seed in range(SEEDS))

    assert losses(preywatch.load("bad-winters")) >= 3
    assert losses(preywatch.load("bad-winters", {"weather.0.sd": 0, "catastrophe.0.rate": 0})) == 0
