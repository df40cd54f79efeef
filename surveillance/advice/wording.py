"""Advice in plain words."""

from collections.abc import Iterable, Mapping
from itertools import groupby

from basics.arrays import Counts, Floats
from basics.wording import capital, listed, percent
from surveillance.forecast.futures import Plan
from world.scenario import Scenario
from world.scenario.lookup import find_setting
from world.scenario.tables import Area, Intervention
from world.scenario.uncertainty import is_uncertain


def describe_plan(scenario: Scenario, plan: Plan, now: float, counts: Counts) -> str:
    """Such as 'removing 310 of 480 foxes now'."""
    clauses = []
    for when, steps in groupby(plan, key=lambda step: _when(scenario, step, now)):
        first, *rest = (_describe_step(scenario, step, now, counts) for step in steps)
        verb = first[: first.index(" ") + 1]
        if all(deed.startswith(verb) for deed in rest):
            rest = [deed.removeprefix(verb) for deed in rest]
        clauses.append(f"{listed([first, *rest])} {when}")
    return listed(clauses)


def _when(scenario: Scenario, step: Intervention, now: float) -> str:
    delay = step.time - now
    start = f"in {scenario.duration(float(f'{delay:.3g}'))}" if delay > 0 else "now"
    if step.every:
        unit = scenario.run.time_unit
        often = f"each {unit}" if step.every == 1 else f"every {scenario.duration(step.every)}"
        if step.until is None:
            return f"{often} from now on"
        times = int((step.until - step.time) / step.every) + 1
        return f"{often} for {scenario.duration(times * step.every)}"
    if step.action in ("harvest", "set"):
        return f"when it is due, {start}," if delay > 0 else "from now on"
    return start


def _describe_step(scenario: Scenario, step: Intervention, now: float, counts: Counts) -> str:
    if step.area:
        return _describe_refuge(scenario, step.area)
    if step.action == "set":
        return _describe_setting(scenario, step, now)
    name = str(step.species)
    animals = scenario.plural(name)
    if step.action == "cancel":
        return f"calling off the planned culls of {animals}"
    if step.action == "restock":
        return f"releasing {scenario.animals(step.count or 0, name)}"
    if step.action == "harvest":
        return _describe_harvest(scenario, name, step.rate or 0.0, planned=step.time > now)
    if step.count is None:
        return (
            f"removing {'all' if step.fraction == 1 else f'{step.fraction:.0%} of'} the {animals}"
        )
    if step.every:
        return f"removing {scenario.animals(step.count, name)}"
    return f"removing {step.count:,} of {scenario.animals(counts[scenario.index(name)], name)}"


def _describe_refuge(scenario: Scenario, area: Area) -> str:
    share = area.width * area.height / (scenario.world.width * scenario.world.height)
    return f"fencing off a refuge of {area.width} × {area.height} cells ({share:.0%} of the grid)"


def _describe_harvest(scenario: Scenario, name: str, rate: float, *, planned: bool) -> str:
    """Advice changes a rate later on only to cut hunting that is planned for then."""
    animals, was = scenario.plural(name), scenario.species[name].harvest_rate
    if not rate:
        return f"ending the hunting of {animals}"
    often = f"a rate of {rate:.3g} per {scenario.run.time_unit}"
    if planned:
        return f"cutting the planned hunting of {animals} to {often}"
    if rate < was and not is_uncertain(scenario, "species", name, "harvest_rate"):
        return f"cutting the hunting of {animals} by {1 - rate / was:.0%}"
    return f"hunting {animals} at {often}"


def _describe_setting(scenario: Scenario, step: Intervention, now: float) -> str:
    setting = find_setting(scenario, str(step.setting))
    name, value = str(setting.path[1]), float(step.value or 0)
    if setting.name == "harvest_rate":
        return _describe_harvest(scenario, name, value, planned=step.time > now)
    if not (catch := value * scenario.world.scale):
        return f"ending the quota of {scenario.plural(name)}"
    number = f"{catch:,.0f}" if catch >= 10 else f"{catch:.2g}"
    return f"cutting the quota of {scenario.plural(name)} to {number} per {scenario.run.time_unit}"


def describe_toll(scenario: Scenario, removed: Floats, span: float) -> list[str]:
    """One sentence, or none if nothing is taken."""
    taken = [
        scenario.animals(float(f"{count:.2g}"), name)
        for name, count in zip(scenario.names, removed, strict=True)
        if count >= 1
    ]
    return [f"That takes about {listed(taken)} in {scenario.duration(span)}."] * bool(taken)


def describe_delay(scenario: Scenario, buys: float | None, risk: float | None, span: float) -> str:
    if buys is not None:
        return f"This is no cure: it buys about {scenario.duration(buys)}, unless it is repeated."
    if risk and risk >= 0.01:
        return f"This is no cure: within {scenario.duration(span)} the risk is {percent(risk)}."
    return (
        f"This is no cure: it buys over {scenario.duration(span)}, but by the equations they are "
        "lost in the end."
    )


def describe_later_harm(scenario: Scenario, risks: Mapping[str, float], span: float) -> list[str]:
    """One sentence, or none if no other species is in danger."""
    fates = [f"{scenario.plural(name)} are lost in {percent(risk)}" for name, risk in risks.items()]
    return [f"Within {scenario.duration(span)}, {listed(fates)}."] * bool(fates)


def describe_too_strong(scenario: Scenario, hunted: Iterable[str]) -> str:
    return (
        f"Hunting {listed(map(scenario.plural, hunted))} hard enough to help would risk the loss "
        "of a species that is not marked as a pest."
    )


def describe_later_losses(scenario: Scenario, times: Mapping[str, float]) -> list[str]:
    """Of those that are safe only within the horizon."""
    return [
        f"By the equations, {scenario.plural(name)} cannot persist. They are typically lost in "
        f"about {scenario.duration(float(f'{time:.2g}'))}: give a horizon that long for advice."
        for name, time in times.items()
    ]


def describe_effect(
    scenario: Scenario,
    action: str,
    before: float,
    after: float,
    survival: Mapping[str, float],
    futures: int,
) -> str:
    verb = (
        "lowers it to" if after < before else "raises it to" if after > before else "leaves it at"
    )
    fates = [f"{scenario.plural(n)} survive in {percent(p, futures)}" for n, p in survival.items()]
    risk = percent(after, futures)
    return f"{capital(action)} {verb} {risk}{'; ' if fates else ''}{listed(fates)}."
