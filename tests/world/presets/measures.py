"""What a preset's animals do, measured from runs. Populations are in units of the equations."""

from functools import lru_cache

import numpy as np
from scipy.signal import find_peaks

from world.simulation import Simulation
from world.storage.scenario_file import load


class Runs:
    """Seeded runs of a preset, perhaps with some keys changed."""

    def __init__(self, name, changes=None, seeds=6):
        self.name, self.changes, self.seeds = name, changes or {}, seeds
        self.scenario = load(name, self.changes)

    def but(self, changes=None, *, seeds=None, until=None, **starts):
        """The same with other keys, or other starting numbers by species."""
        changes = self.changes | (changes or {}) | ({"run.until": until} if until else {})
        changes |= {f"species.{name}.initial": number for name, number in starts.items()}
        return Runs(self.name, changes, seeds or self.seeds)

    def __iter__(self):
        return iter(_lived(self.name, tuple(self.changes.items()), self.seeds))

    def curves(self, species):
        """The times, and the population as [run, time]."""
        paths = [run.trajectory() for run in self]
        sizes = np.array([counts[species] for _, counts in paths])
        return paths[0][0], sizes / self.scenario.world.scale

    def mean(self, species, since=0, until=np.inf):
        times, sizes = self.curves(species)
        return sizes[:, (since <= times) & (times <= until)].mean()

    def level(self, species):
        return self.mean(species, since=0.8 * self.scenario.run.until)

    def alone(self, species, until=40):
        """Where a species settles with no others."""
        others = {name: 0 for name in self.scenario.names if name != species}
        closed = {f"species.{name}.immigration": 0 for name in others}
        return self.but(closed, until=until, seeds=2, **others).level(species)

    def growth(self, species):
        """The last number over the first."""
        sizes = self.curves(species)[1].mean(axis=0)
        return sizes[-1] / sizes[0]

    def balance(self, species, low, high):
        """The number between two starts at which the species neither grows nor falls."""
        below, above = (
            np.log(self.but(until=1, seeds=60, **{species: start}).growth(species))
            for start in (low, high)
        )
        return low + (high - low) * below / (below - above)

    def peak(self, species):
        return self.curves(species)[1].max(axis=1).mean()

    def trough(self, species):
        return self.curves(species)[1].min(axis=1).mean()

    def peak_times(self, species):
        """Of the mean of the runs."""
        times, sizes = self.curves(species)
        mean = sizes.mean(axis=0)
        return times[find_peaks(mean, prominence=0.2 * np.ptp(mean))[0]]

    def period(self, species):
        return np.diff(self.peak_times(species)).mean()

    def lost(self, species):
        """The share of runs that end without it."""
        return np.mean([run.counts[species] == 0 for run in self])

    def survivors(self):
        """The number of species that last in every run."""
        return sum(self.lost(name) == 0 for name in self.scenario.names)

    def total(self, species, cause):
        return sum(run.books[species][cause] for run in self)

    def young_per_kill(self, predator, prey):
        return self.total(predator, "birth") / self.total(prey, "predation")

    def r0(self, prey):
        """Young for each death among a few predators, with so many prey."""
        few = self.but({"world.scale": 1e5}, until=0.1, prey=prey, predator=0.01)
        return few.total("predator", "birth") / few.total("predator", "sickness")

    def kills(self, prey, number, scale):
        """Of one time unit, from a moment with so many prey and the predators of the start."""
        span = 0.002
        moment = self.but({"world.scale": scale}, until=span, **{prey: number})
        return moment.total(prey, "predation") / (scale * span * self.seeds)

    def event_time(self):
        return next(iter(self)).events[0].time

    def share_removed(self, species, event):
        """By an intervention, of which the recorded counts show the moment before."""
        run = next(iter(self))
        (times, counts), done = run.trajectory(), run.events[event]
        before = counts[species][times.searchsorted(done.time)]
        return 1 - done.counts[self.scenario.index(species)] / before

    def yearly_survival(self, species):
        """The share of the animals alive at the end that are still there a year later."""
        alive = left = 0
        for run in self:
            later, marked = run.copy(), run.animals(species).identity
            later.run_until(run.time + 1)
            alive += len(marked)
            left += np.isin(marked, later.animals(species).identity).sum()
        return left / alive


@lru_cache(maxsize=4)
def _lived(name, changes, seeds):
    scenario = load(name, dict(changes))
    runs = [Simulation(scenario, seed) for seed in range(seeds)]
    for run in runs:
        run.run_until(scenario.run.until)
    return runs
