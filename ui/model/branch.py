"""Two futures of one run side by side: the one that a rewind left, and the present one."""

from itertools import takewhile
from typing import NamedTuple

import numpy as np

from basics.arrays import Counts, Floats
from basics.wording import capital, listed
from ui import wording
from ui.model.messages import BranchComparison, BranchSummary, ForecastSummary, Lines
from world.management.interventions import LogEntry
from world.scenario import Scenario
from world.simulation import Simulation


class Branch(NamedTuple):
    """A run as far as it went."""

    scenario: Scenario
    horizon: float
    times: Floats
    counts: dict[str, Counts]
    decisions: tuple[LogEntry, ...]
    forecast: ForecastSummary | None

    @classmethod
    def of(
        cls, simulation: Simulation, horizon: float, forecast: ForecastSummary | None
    ) -> "Branch":
        decisions = tuple(event for event in simulation.events if event.intervention)
        times, counts = simulation.trajectory()
        if decisions:  # the run's own record has the counts just before each
            places = times.searchsorted([each.time for each in decisions], "right")
            times = np.insert(times, places, [each.time for each in decisions])
            after = zip(
                counts.items(), np.array([each.counts for each in decisions]).T, strict=True
            )
            counts = {name: np.insert(old, places, new) for (name, old), new in after}
        return cls(simulation.scenario, horizon, times, counts, decisions, forecast)

    def shared_decisions(self, other: "Branch") -> int:
        """How many decisions the two have in common. A seed fixes all else."""
        pairs = zip(self.decisions, other.decisions, strict=False)
        return len([*takewhile(lambda both: both[0].intervention == both[1].intervention, pairs)])

    def includes(self, other: "Branch") -> bool:
        """Whether the other is this very future, or an earlier part of it."""
        shared, end = self.shared_decisions(other), other.times[-1]
        passed_over = any(decision.time < end for decision in self.decisions[shared:])
        return shared == len(other.decisions) and end <= self.times[-1] and not passed_over

    def when(self, time: float) -> str:
        return wording.moment(self.scenario, time, self.horizon).lower()


def compare(left: Branch, lines: Lines, present: Branch) -> BranchComparison | None:
    """`lines` are those of the future that was left. None if the present has all of it."""
    if present.includes(left):
        return None
    shared = left.shared_decisions(present)
    differing = (*left.decisions[shared:], *present.decisions[shared:])
    fork = min(present.times[-1], left.times[-1], *(decision.time for decision in differing))
    after = lines.times >= min(fork, lines.times[-1])
    summaries = (
        BranchSummary(_outcome(each, fork), _decision(each, shared)) for each in (left, present)
    )
    return BranchComparison(Lines(lines.times[after], lines.animals[after]), *summaries)


def _decision(branch: Branch, shared: int) -> str:
    if not (own := branch.decisions[shared:]):
        return "No further action." if shared else "No action."
    others = len(own) - 1
    more = f", and {others} more {'change' if others == 1 else 'changes'}" if others else ""
    return f"{capital(own[0].text)} at {branch.when(own[0].time)}{more}."


def _outcome(branch: Branch, fork: float) -> str:
    """The species lost since the fork, or else how low the most endangered one has been."""
    scenario, first = branch.scenario, max(int(branch.times.searchsorted(fork)) - 1, 0)
    since = {name: counts[first:] for name, counts in branch.counts.items()}
    losses = sorted(
        (branch.times[first + _lost_at(counts, floor)], name, counts.min())
        for (name, counts), floor in zip(since.items(), scenario.floors, strict=True)
        if counts.min() <= floor < counts[0]
    )
    if losses:
        fates = (
            f"{scenario.plural(name)} {'reached the floor' if least else 'died out'} "
            f"at {branch.when(time)}"
            for time, name, least in losses
        )
        return f"{capital(listed(fates))}."
    if branch.times[-1] <= fork:
        return ""
    end, forecast = branch.when(branch.times[-1]), branch.forecast
    living = [name for name in scenario.protected if since[name][-1]]
    if not living:
        return f"None lost by {end}."
    named = forecast.conclusion.species if forecast else None
    name = named or min(living, key=lambda name: since[name].min())
    measured = forecast if named and forecast and not forecast.screened else None
    risk = (
        f"; risk {wording.chance(measured.conclusion.risk, measured.futures)}" if measured else ""
    )
    least = since[name].min()
    fall = f"; {scenario.plural(name)} fell to {least:,}" if least < since[name][0] else ""
    return f"None lost by {end}{fall}{risk}."


def _lost_at(counts: Counts, floor: float) -> int:
    """When the last one died or, if some are left, when they first reached the floor."""
    return int(np.argmax(counts <= floor if counts.all() else counts == 0))
