"""Advice in plain words."""

from collections.abc import Iterable, Mapping
from itertools import groupby

from basics.arrays import Counts, Floats
from basics.wording import capital, listed, percent
from surveillance.forecast.futures import Plan
from surveillance.forecast.risk import Forecast
from surveillance.forecast.wording import fate
from world.management.plans import hunting_of
from world.scenario import Scenario
from world.scenario.lookup import find_setting
from world.scenario.tables import Area, Intervention
from world.scenario.uncertainty import is_uncertain

GERUNDS = {
    "remove": "removing", "release": "releasing", "hunt": "hunting", "cut": "cutting",
    "end": "ending", "call": "calling", "fence": "fencing",
}  # fmt: skip
NEEDS = {"less hunting": "Less hunting", "release": "Restocking", "refuge": "Refuge"}
CALENDAR = ("year", "month", "week", "day")


def describe_plan(
    scenario: Scenario, plan: Plan, now: float, counts: Counts, *, imperative: bool = False
) -> str:
    """Such as 'removing 310 of 480 foxes now', or else 'remove 310 of 480 foxes'."""
    clauses = []
    for when, steps in groupby(plan, key=lambda step: _when(scenario, step, now)):
        deeds = [_describe_step(scenario, step, now, counts).split(" ", 1) for step in steps]
        verbs = [verb if imperative else GERUNDS[verb] for verb, _ in deeds]
        if len(set(verbs)) == 1:
            words = f"{verbs[0]} {listed(what for _, what in deeds)}"
        else:
            words = listed(f"{verb} {what}" for verb, (_, what) in zip(verbs, deeds, strict=True))
        clauses.append(f"{words} {when}")
    if imperative and len(clauses) == 1:
        return clauses[0].removesuffix(" now").rstrip(",")
    return listed(clauses).rstrip(",") if imperative else listed(clauses)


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
        return f"call off the planned culls of {animals}"
    if step.action == "restock":
        return f"release {scenario.animals(step.count or 0, name)}"
    if step.action == "harvest":
        return _describe_harvest(scenario, name, step.rate or 0.0, planned=step.time > now)
    if step.count is None:
        return f"remove {'all' if step.fraction == 1 else f'{step.fraction:.0%} of'} the {animals}"
    if step.every:
        return f"remove {scenario.animals(step.count, name)}"
    return f"remove {step.count:,} of {scenario.animals(counts[scenario.index(name)], name)}"


def _describe_refuge(scenario: Scenario, area: Area) -> str:
    share = area.width * area.height / (scenario.world.width * scenario.world.height)
    return f"fence off a refuge of {area.width} × {area.height} cells ({share:.0%} of the grid)"


def _describe_harvest(scenario: Scenario, name: str, rate: float, *, planned: bool) -> str:
    """Advice changes a rate later on only to cut hunting that is planned for then."""
    animals, was = scenario.plural(name), scenario.species[name].harvest_rate
    if not rate:
        return f"end the hunting of {animals}"
    often = f"a rate of {rate:.3g} per {scenario.run.time_unit}"
    if planned:
        return f"cut the planned hunting of {animals} to {often}"
    if rate < was and not is_uncertain(scenario, "species", name, "harvest_rate"):
        return f"cut the hunting of {animals} by {1 - rate / was:.0%}"
    return f"hunt {animals} at {often}"


def _describe_setting(scenario: Scenario, step: Intervention, now: float) -> str:
    setting = find_setting(scenario, str(step.setting))
    name, value = str(setting.path[1]), float(step.value or 0)
    if setting.name == "harvest_rate":
        return _describe_harvest(scenario, name, value, planned=step.time > now)
    if not (catch := value * scenario.world.scale):
        return f"end the quota of {scenario.plural(name)}"
    number = f"{catch:,.0f}" if catch >= 10 else f"{catch:.2g}"
    return f"cut the quota of {scenario.plural(name)} to {number} per {scenario.run.time_unit}"


def describe_rate(scenario: Scenario, name: str, rate: float) -> str:
    """Animals in each time unit, such as '2 wolves a year' or '1 wolf every 3 years'."""
    unit = scenario.run.time_unit
    if rate < 1 and (wait := round(1 / rate)) > 1:
        return f"{scenario.animals(1, name)} every {scenario.duration(float(f'{wait:.2g}'))}"
    number = scenario.animals(float(f"{rate:.2g}"), name)
    return f"{number} {'a' if unit in CALENDAR else 'per'} {unit}"


def describe_toll(scenario: Scenario, removed: Floats, span: float) -> list[str]:
    """One sentence, or none if nothing is taken."""
    counts = zip(scenario.names, removed, strict=True)
    taken = [describe_rate(scenario, name, count / span) for name, count in counts if count >= 1]
    if not taken:
        return []
    return [f"That takes about {listed(taken)}, on average over {scenario.duration(span)}."]


def describe_delay(
    scenario: Scenario, name: str, buys: float | None, risk: float | None, span: float
) -> str:
    risk_of = whose_risk(scenario, name)
    if buys is not None:
        return f"This is no cure: it buys about {scenario.duration(buys)}, unless it is repeated."
    if risk and risk >= 0.01:
        return f"This is no cure: within {scenario.duration(span)} {risk_of} is {percent(risk)}."
    return (
        f"This is no cure: it buys over {scenario.duration(span)}, but by the equations the "
        f"{scenario.plural(name)} are lost in the end."
    )


def describe_later_harm(scenario: Scenario, risks: Mapping[str, float], span: float) -> list[str]:
    """One sentence, or none if no other species is in danger."""
    fates = [f"{scenario.plural(name)} are lost in {percent(risk)}" for name, risk in risks.items()]
    return [f"Within {scenario.duration(span)}, {listed(fates)} of futures."] if fates else []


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


def whose_risk(scenario: Scenario, name: str) -> str:
    animals = scenario.plural(name)
    return f"the {animals}' risk" if animals.endswith("s") else f"the {animals}'s risk"


def describe_need(scenario: Scenario, kind: str, plan: Plan, instruction: str) -> str:
    """Such as 'Predator control needed: remove 343 of 490 predators.'"""
    taken = {name for step in plan if (name := hunting_of(scenario, step))}
    if kind in NEEDS:
        need = NEEDS[kind]
    elif taken and taken <= set(scenario.predators):
        need = "Predator control"
    else:
        need = "Pest control" if all(scenario.species[name].pest for name in taken) else "Control"
    return f"{need} needed: {instruction}."


def describe_effect(before: Forecast, after: Forecast, name: str) -> str:
    """What follows a plan in a sentence, such as "lowers the prey's risk from 97% to 2%"."""
    scenario, (was, now) = before.scenario, _chances(before, after, name)
    if _is_lifted(before, after, name):
        return (
            f"lifts the {scenario.plural(name)} above their floor of {scenario.floor_of(name):,g}, "
            f"and their risk of falling back is {now}"
        )
    if was == now:
        return f"leaves {whose_risk(scenario, name)} at {now}"
    verb = "lowers" if after.risk[name] < before.risk[name] else "raises"
    return f"{verb} {whose_risk(scenario, name)} from {was} to {now}"


def describe_outcome(before: Forecast, after: Forecast, name: str) -> str:
    """The same as a sentence of its own."""
    scenario, (was, now) = before.scenario, _chances(before, after, name)
    if _is_lifted(before, after, name):
        return f"That {describe_effect(before, after, name)}."
    risk = f"{capital(whose_risk(scenario, name))} of {fate(scenario, name)}"
    if was == now:
        return f"{risk} stays at {now}."
    falls = "drops" if scenario.floor_of(name) else "falls"
    return (
        f"{risk} {falls if after.risk[name] < before.risk[name] else 'rises'} from {was} to {now}."
    )


def describe_other_watched(
    before: Forecast, after: Forecast, names: Iterable[str], harmed: Iterable[str]
) -> list[str]:
    """A sentence for each of those that a plan leaves above the target."""
    scenario, sentences = before.scenario, []
    for name in names:
        was, now = _chances(before, after, name)
        risk = f"{whose_risk(scenario, name)} of {fate(scenario, name)}"
        if name in harmed:
            sentences.append(f"But it raises {risk} from {was} to {now}.")
        elif after.state(name) == "below floor":
            sentences.append(f"The {scenario.plural(name)} are still at or below their floor.")
        else:
            sentences.append(f"{capital(risk)} is still {now}, so they need control of their own.")
    return sentences


def describe_survival(scenario: Scenario, survival: Mapping[str, float], futures: int) -> list[str]:
    """One sentence, or none."""
    fates = [f"{scenario.plural(n)} survive in {percent(p, futures)}" for n, p in survival.items()]
    return [f"{capital(listed(fates))} of futures."] if fates else []


def describe_margin(scenario: Scenario, allowed: float, span: float, repeats: int) -> str:
    """Why a control takes no fewer."""
    why = "since the risks of repeated culls add up" if repeats > 1 else "to guard against luck"
    return (
        f"Taking a tenth fewer fell short. A trial keeps a margin below the "
        f"{100 * scenario.monitor.target_risk:.3g}% target: it allows a {100 * allowed:.2g}% "
        f"chance of any loss within {scenario.duration(span)}, {why}."
    )


def _chances(before: Forecast, after: Forecast, name: str) -> tuple[str, str]:
    was, now = (percent(each.risk[name], each.replicates) for each in (before, after))
    return was, now


def _is_lifted(before: Forecast, after: Forecast, name: str) -> bool:
    return before.state(name) == "below floor" and after.state(name) == "present"
