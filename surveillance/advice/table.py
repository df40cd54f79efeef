"""The advice and its alternatives as the rows of one table, wherever that is shown."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from basics.wording import capital, percent
from surveillance.advice.bystanders import endangered, lost_later
from surveillance.advice.plans import never_ends
from surveillance.advice.result import Advice
from surveillance.forecast.futures import FAR_HORIZONS
from world.scenario import Scenario

HEADINGS = ("Control", "Risk", "Lasts", "Taken", "Released", "Other species")
MARKED, MOST_EFFECTS = 0.15, 3  # a change worth a mention


class Choice(NamedTuple):
    control: str
    risk: str
    lasts: str
    taken: str
    released: str
    others: str


def choices(scenario: Scenario, options: Iterable[Advice]) -> list[Choice]:
    return [
        Choice(
            capital(advice.plan or advice.text).rstrip(","),
            percent(advice.risk, advice.replicates),
            _lasts(scenario, advice),
            _animals(scenario, advice.removed),
            _animals(scenario, advice.released),
            _effects(scenario, advice),
        )
        for advice in options
        if advice.actions
    ]


def note(scenario: Scenario, horizon: float) -> str:
    near, far = scenario.duration(horizon), scenario.duration(FAR_HORIZONS * horizon)
    return (
        f"The risk is within {near}, and other species are set against no control over that time. "
        f"Animals are counted over {far}."
    )


def _lasts(scenario: Scenario, advice: Advice) -> str:
    if advice.buys:
        return f"buys {scenario.duration(advice.buys)}"
    if advice.lasting and any(map(never_ends, advice.actions)):
        return "if kept up"
    return {True: "yes", False: "no", None: "-"}[advice.lasting]


def _animals(scenario: Scenario, counts: Mapping[str, int] | None) -> str:
    if counts is None:
        return "-"
    return ", ".join(scenario.animals(n, name) for name, n in counts.items() if n) or "none"


def _effects(scenario: Scenario, advice: Advice) -> str:
    """Those that may be lost, and then those that change most."""
    soon, change = endangered(scenario, advice.survival), advice.change or {}
    later = lost_later(scenario, advice.survival, advice.long_survival)
    moved = [n for n in change if abs(change[n]) >= MARKED and n not in soon | later]
    moved.sort(key=lambda name: -max(1 + change[name], 1 / max(1 + change[name], 0.01)))
    words = [
        f"{scenario.plural(n)} lost in {percent(risk, advice.replicates)}"
        for n, risk in soon.items()
    ]
    words += [f"{scenario.plural(n)} later lost in {percent(risk)}" for n, risk in later.items()]
    words += [f"{scenario.plural(n)} {_factor(change[n])}" for n in moved[:MOST_EFFECTS]]
    return ", ".join(words) or ("-" if advice.change is None else "little change")


def _factor(change: float) -> str:
    return f"× {float(f'{1 + change:.2g}'):,g}" if change >= 1 else f"{change:+.0%}"
