"""Running totals for each setting, and the chance of extinction that they show."""

import math
from collections import Counter
from typing import Any

import numpy as np

from basics.arrays import Floats
from preywatch.commands.sweep.design import Design
from preywatch.commands.sweep.rows import STATUSES, RunOutcome
from surveillance.forecast.risk import wilson_interval


class SweepTally:
    """Arrays are [setting, species]. A run that ended early with a species alive is undecided."""

    def __init__(self, design: Design) -> None:
        self.replicates, self.runs = design.replicates, 0
        shape = math.prod(design.shape), len(design.scenario.names)
        self.extinct, self.undecided = np.zeros((2, *shape), np.int64)
        self._total_time = np.zeros(shape)
        self.statuses = Counter(dict.fromkeys(STATUSES, 0))
        self.first_failure: dict[str, Any] | None = None

    def add(self, outcome: RunOutcome) -> None:
        """Count the next row."""
        setting = self.runs // self.replicates
        self.runs += 1
        self.statuses[outcome.status] += 1
        if outcome.status == "failed":
            self.undecided[setting] += 1
            self.first_failure = self.first_failure or {"row": self.runs, "error": outcome.error}
        for species, time in enumerate(outcome.extinction_times):
            if time is not None:
                self.extinct[setting, species] += 1
                self._total_time[setting, species] += time
            elif outcome.status != "completed":
                self.undecided[setting, species] += 1

    @property
    def probability(self) -> Floats:
        """NaN where any run is undecided: those are no random sample, so cannot be left out."""
        return np.where(self.undecided, np.nan, self.extinct / self.replicates)

    @property
    def interval(self) -> tuple[Floats, Floats]:
        """95%, and wide enough to hold whichever way the undecided runs would have gone."""
        wilson = np.vectorize(wilson_interval, otypes=(float, float))
        most = self.extinct + self.undecided
        return wilson(self.extinct, self.replicates)[0], wilson(most, self.replicates)[1]

    @property
    def mean_time(self) -> Floats:
        """Of the extinctions that were seen."""
        return self._total_time / np.where(self.extinct, self.extinct, np.nan)
