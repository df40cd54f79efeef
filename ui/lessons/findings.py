"""Whether a run did what its lesson says."""

from typing import NamedTuple

import numpy as np

from basics.arrays import Floats
from basics.wording import listed
from ui import wording
from ui.lessons.tables import ExpectedResult, LessonStep
from world.scenario import Scenario


class Finding(NamedTuple):
    holds: bool
    who: str
    what: str  # such as 'peaked at 310'


def findings(step: LessonStep, scenario: Scenario, times: Floats, animals: Floats) -> list[Finding]:
    """`animals` is [time, species]."""
    return [_finding(each, scenario, times, animals) for each in step.expect]


def in_words(found: list[Finding]) -> str:
    """Such as 'the voles peaked at 310 and died out, and the owls ended at 4'."""
    by_species = {each.who: [f.what for f in found if f.who == each.who] for each in found}
    return ", and ".join(f"{who} {listed(facts)}" for who, facts in by_species.items())


def _finding(
    expected: ExpectedResult, scenario: Scenario, times: Floats, animals: Floats
) -> Finding:
    end = min(expected.until or scenario.run.until, times[-1])
    who = f"the {scenario.plural(expected.species)}"
    if end < expected.since:
        return Finding(False, who, "were not measured, since the world filled up")
    moments = np.unique(np.r_[expected.since, times[(expected.since < times) & (times < end)], end])
    counts = np.interp(moments, times, animals[:, scenario.index(expected.species)])
    peak_time = float(moments[counts.argmax()])
    value, words = {
        "lowest": (counts.min(), "were {} at their lowest"),
        "highest": (counts.max(), "peaked at {}"),
        "mean": (counts.mean(), "averaged {}"),
        "last": (counts[-1], "ended at {}"),
        "peak time": (peak_time, "were at their highest at {}"),
    }[expected.measure]

    def when(time: float) -> str:
        return wording.moment(scenario, time, scenario.run.until).lower()

    text = words.format(when(value) if expected.measure == "peak time" else f"{value:,.0f}")
    if expected.measure in ("lowest", "last") and not value and not counts[-1]:
        text = "died out"
    elif expected.since and expected.measure in ("lowest", "highest", "mean"):
        text += f" after {when(expected.since)}"
    too_low = expected.above is not None and value <= expected.above
    too_high = expected.below is not None and value >= expected.below
    return Finding(not (too_low or too_high), who, text)
