"""Futures of a world whose equations are not exact, and whose agents are costly to copy.

Work is counted in agent steps and never in seconds, so no result depends on the machine.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from basics.progress import Progress
from surveillance.forecast.certainty import alike, close_calls, is_settled, lows
from surveillance.forecast.futures import BOOM, BOOM_ANIMALS, Futures, Paths, Plan
from surveillance.forecast.risk import Forecast
from world.engine.seeds import Stream

if TYPE_CHECKING:  # these load the compiler, which a forecast from counts alone does not need
    from surveillance.forecast.corrected_futures import CorrectedFutures
    from surveillance.forecast.count_futures import CountFutures

# Animals, on average over a future. Past the second, the corrected equations cost less than a
# handful of futures of the agents.
LARGE, VERY_LARGE = 1000, 8000
STEP_OVERHEAD = 200  # what an empty step costs, in animals
HEADROOM, LEVEL = 3, 1.02  # over the peak of the numbers; growth in a sample that counts as none

# Agent steps for a trial of one control, for any risk that is quoted, and for one in doubt.
TRIAL_WORK, USUAL_WORK, MOST_WORK = 1e8, 4e8, 3e9
FEWEST, SCOUTS = 4, 8
IN_A_HURRY = 36  # futures; if none of so many has a loss, the risk is below 0.1
WITHIN, CLOSER = 0.1, 0.08
MOST_CLOSE_CALLS = 0.1


def room_for(paths: Paths) -> int:
    """How many animals a future of agents may reach, going by some futures of the numbers."""
    totals = paths.counts.sum(axis=2)
    peaks = (totals[:, :-1] * (totals[:, 1:] <= LEVEL * totals[:, :-1])).max(axis=1)
    return max(HEADROOM * int(np.median(peaks)), BOOM * int(totals[0, 0]), BOOM_ANIMALS)


class Size(NamedTuple):
    """What a future of the agents will come to, going by futures of the numbers."""

    animals: float  # on average up to any runaway, in the fullest future
    work: float

    @classmethod
    def of(cls, paths: Paths, steps: float, fewest: float = 0) -> "Size":
        totals = paths.counts.sum(axis=2)
        lived = totals * (np.maximum.accumulate(totals, axis=1) <= room_for(paths))
        animals = float(max(lived.mean(axis=1).max(), fewest))
        return cls(animals, (animals + STEP_OVERHEAD) * steps)

    @property
    def can_be_copied(self) -> bool:
        return FEWEST * self.work <= MOST_WORK


@dataclass(eq=False)
class LargeFutures:
    """`lived` are the agents' futures, or the best stand-in if even a few would cost too much."""

    lived: Futures
    corrected: "CorrectedFutures | None"
    numbers: "CountFutures"
    size: Size
    hurried: bool  # as a monitor is, which forecasts again and again

    def __post_init__(self) -> None:
        self.scenario, self.time, self.counts = (
            self.lived.scenario,
            self.lived.time,
            self.lived.counts,
        )
        self.horizon, self.method = self.lived.horizon, self.lived.method
        self.planned = self.lived.planned

    def run(self, plan: Plan, use: Stream, replicates: range, span: float) -> Paths:
        return self.lived.run(plan, use, replicates, span)

    def afforded(self, work: float) -> int:
        return max(FEWEST, int(work / self.size.work))

    def foreseen(self, plan: Plan, use: Stream, replicates: int) -> Forecast | None:
        """By the corrected equations, if they hold and a small bias in them would not matter."""
        if self.corrected is None:
            return None
        paths = self.corrected.run(plan, use, range(replicates), self.horizon)
        close = close_calls(self.scenario, paths).mean()
        if close > MOST_CLOSE_CALLS or not self.corrected.is_sound(plan, paths):
            return None
        return Forecast.of(self.corrected, paths)

    def sketched(self, plan: Plan, use: Stream, replicates: int) -> Forecast:
        """A rough forecast, for when there are many plans to look at."""
        few = min(replicates, self.afforded(TRIAL_WORK)) if self.size.can_be_copied else replicates
        return self.foreseen(plan, use, replicates) or self.extended(None, plan, use, few)

    def scouted(self, most: int) -> Forecast:
        """The first few futures, with no control."""
        return self.extended(None, (), Stream.FORECAST, min(SCOUTS, self._least(most)))

    def checked(self, forecast: Forecast, names: Sequence[str], most: int) -> Forecast:
        """Fit to be quoted. One from the corrected equations stands if a few agents bear it out."""
        if not self.size.can_be_copied:
            return self.settled((), Stream.FORECAST, names, most)
        if forecast.method != self.method:
            scouts = self.scouted(most)
            species = [self.scenario.index(name) for name in names]
            if alike(lows(scouts.paths)[:, species], lows(forecast.paths)[:, species]):
                return forecast
            forecast = scouts
        return self.settled((), Stream.FORECAST, names, most, so_far=forecast)

    def settled(
        self,
        plan: Plan,
        use: Stream,
        names: Sequence[str],
        most: int,
        *,
        so_far: Forecast | None = None,
        progress: Progress | None = None,
    ) -> Forecast:
        """On as many futures, up to `most`, as it takes to know these species' risks."""
        if not self.size.can_be_copied:
            return self.extended(None, plan, use, most)
        forecast = so_far
        limit, aim = min(most, self.afforded(MOST_WORK)), WITHIN if self.hurried else CLOSER
        least = self._least(limit)
        while forecast is None or forecast.replicates < limit:
            done = forecast.replicates if forecast else 0
            if forecast and done >= least and is_settled(forecast, names, aim):
                break
            more = min(done + 3 * FEWEST, least if done < least else limit)
            forecast = self.extended(forecast, plan, use, more)
            if progress:
                progress(more / limit)
        if forecast.replicates >= most or is_settled(forecast, names, WITHIN):
            return forecast
        caveat = (
            f"This world is so large that only {forecast.replicates} futures of its agents were "
            "run, which is too few to confirm this."
        )
        return replace(forecast, caveat=caveat)

    def extended(self, so_far: Forecast | None, plan: Plan, use: Stream, count: int) -> Forecast:
        parts = [so_far.paths] if so_far else []
        parts.append(self.run(plan, use, range(sum(map(len, parts)), count), self.horizon))
        forecast = Forecast.of(self, Paths.joined(parts))
        if self.size.can_be_copied:
            return forecast
        basis = "the corrected equations" if self.corrected else "well-mixed numbers"
        caveat = (
            f"This world is too large to copy, so this rests on {basis}, and could not be "
            "confirmed on the agents."
        )
        return replace(forecast, caveat=caveat)

    def _least(self, most: int) -> int:
        return min(most, self.afforded(USUAL_WORK), IN_A_HURRY if self.hurried else most)
