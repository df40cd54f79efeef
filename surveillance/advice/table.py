"""The advice and its alternatives as the rows of one table, wherever that is shown."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from basics.wording import capital, percent
from surveillance.advice.bystanders import endangered, lost_later
from surveillance.advice.plans import never_ends
from surveillance.advice.result import Advice
from surveillance.advice.wording import describe_rate
from surveillance.forecast.futures import FAR_HORIZONS
from surveillance.forecast.wording import fate
from world.scenario import Scenario
from world.scenario.tables import Intervention

MARKED, MOST_EFFECTS = 0.15, 3  # a change worth a mention


class Choice(NamedTuple):
    control: str
    risk: str
    lasts: str
    taken: str
    released: str
    others: str


def headings(scenario: Scenario, name: str) -> Choice:
    """For controls that are meant to save this species."""
    risk = f"Risk of {fate(scenario, name)}"
    return Choice("Control", risk, "Helps", "Taken", "Released", "Other species")


def choices(scenario: Scenario, options: Iterable[Advice]) -> list[Choice]:
    return [
        Choice(
            capital(advice.instruction or advice.plan or advice.text).rstrip(","),
            percent(advice.risk, advice.replicates),
            _lasts(scenario, advice),
            _animals(scenario, advice, advice.removed, ("cull", "harvest")),
            _animals(scenario, advice, advice.released, ("restock",)),
            _effects(scenario, advice),
        )
        for advice in options
        if advice.actions
    ]


def risk_sentence(scenario: Scenario, advice: Advice) -> str:
    """For where there is no heading to say what the figure is."""
    return f"{headings(scenario, advice.species).risk}: {percent(advice.risk, advice.replicates)}"


def note(scenario: Scenario, horizon: float, name: str | None = None) -> str:
    near, far = scenario.duration(horizon), scenario.duration(FAR_HORIZONS * horizon)
    whom = f" to the {scenario.plural(name)}" if name else ""
    return (
        f"The risk{whom} is within {near}, and other species are set against no control over that "
        f"time. What a harvest takes is an average over {far}."
    )


def _lasts(scenario: Scenario, advice: Advice) -> str:
    if advice.buys:
        return f"buys {scenario.duration(advice.buys)}"
    if not advice.lasting:
        return "-" if advice.lasting is None else "not for good"
    if any(never_ends(step) or step.action in ("harvest", "set") for step in advice.actions):
        return "while kept up"
    if advice.horizon is None:
        return "lasts"
    horizons = 1 if advice.long_risk is None else FAR_HORIZONS  # as far as it was tried
    return f"for {scenario.duration(horizons * advice.horizon)} or more"


def _animals(
    scenario: Scenario, advice: Advice, totals: Mapping[str, int] | None, actions: tuple[str, ...]
) -> str:
    """Each as so many once, or so many a year."""
    if totals is None:
        return "-"
    words = []
    for name, total in totals.items():
        steps = [step for step in advice.actions if step.species == name and step.action in actions]
        if total and steps:
            words.append(_how_many(scenario, name, total, steps, advice.horizon))
    return "; ".join(words) or "none"


def _how_many(
    scenario: Scenario, name: str, total: int, steps: list[Intervention], horizon: float | None
) -> str:
    """`total` is over four horizons."""
    ongoing = [step for step in steps if step.every or step.action == "harvest"]
    if not ongoing:
        about = "" if all(step.count for step in steps) else "about "
        return f"{about}{scenario.animals(total, name)}, once"
    step = ongoing[0]
    if step.every and step.count:
        rate = describe_rate(scenario, name, step.count / step.every)
        if step.until is None:
            return rate
        times = int((step.until - step.time) / step.every) + 1
        return f"{rate} for {scenario.duration(times * step.every)}"
    if horizon is None:  # an alert that was stored without it
        return f"{scenario.animals(total, name)} in all"
    first = sum(each.count or 0 for each in steps if each not in ongoing)
    rate = describe_rate(scenario, name, max(total - first, 1) / (FAR_HORIZONS * horizon))
    return f"{first:,} at first, then about {rate}" if first else f"about {rate}"


def _effects(scenario: Scenario, advice: Advice) -> str:
    """Those that may be lost, and then those that change most."""
    soon, change = endangered(scenario, advice.survival), advice.change or {}
    target = scenario.monitor.target_risk
    soon |= {name: risk for name, risk in (advice.other_risks or {}).items() if risk > target}
    later = lost_later(scenario, advice.survival, advice.long_survival)
    moved = [n for n in change if abs(change[n]) >= MARKED and n not in soon | later]
    moved.sort(key=lambda name: -max(1 + change[name], 1 / max(1 + change[name], 0.01)))
    words = [
        f"{percent(risk, advice.replicates)} risk of losing the {scenario.plural(name)}"
        for name, risk in soon.items()
    ]
    words += [
        f"{percent(risk)} risk of losing the {scenario.plural(name)} later"
        for name, risk in later.items()
        if name not in soon
    ]
    words += [f"{_more_or_fewer(change[n])} {scenario.plural(n)}" for n in moved[:MOST_EFFECTS]]
    return ", ".join(words) or ("-" if advice.change is None else "little change")


def _more_or_fewer(change: float) -> str:
    if change >= 1:
        return f"{float(f'{1 + change:.2g}'):,g} times as many"
    return f"{change:.0%} more" if change > 0 else f"{-change:.0%} fewer"
