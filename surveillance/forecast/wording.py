"""A forecast in plain words."""

import math

import numpy as np

from basics.wording import capital, listed, percent
from ode_reference.events import Cause
from surveillance.forecast.causes import LossCause
from surveillance.forecast.chain import chain
from surveillance.forecast.flows import LossFlows
from surveillance.forecast.risk import Forecast
from world.scenario import Scenario
from world.scenario.uncertainty import ranges_of

CAUSES: dict[LossCause, str] = {
    "predation": "{predators} are the cause.",
    "harvest": "Hunting by people is the cause.",
    "starvation": "Lack of food is the cause.",
    "competition": "Competition from another species is the cause.",
    "culling": "The planned cull is the cause.",
    "emigration": "Too many leave.",
    "catastrophe": "Catastrophes are the cause.",
    "too few": "There are so few that bad luck alone can finish them.",
    "too few mates": "So few cannot find mates enough to make up for their deaths.",
    "bad weather": "A run of bad weather is the cause.",
    "natural deaths": "Births do not keep up with natural deaths.",
}


def describe_uncertainty(scenario: Scenario) -> list[str]:
    """One sentence, or none if nothing is uncertain."""
    ranges = listed(f"{each.key} ({each})" for each in ranges_of(scenario))
    if not ranges:
        return []
    return [f"This allows for what is uncertain: each future drew its own {ranges}."]


def describe_risk(forecast: Forecast, name: str) -> str:
    return with_caveat(_risk_and_cause(forecast, name), forecast)


def with_caveat(text: str, forecast: Forecast) -> str:
    return f"{text} {forecast.caveat}" if forecast.caveat else text


def fate(scenario: Scenario, name: str) -> str:
    """What a species' risk is the risk of."""
    floor = scenario.floor_of(name)
    return f"falling to {floor:,g}" if floor else "extinction"


def _fate_as_planned(forecast: Forecast, name: str) -> str:
    """`fate`, with any change of the floor that is planned within the horizon."""
    floors = forecast.floors[:, forecast.scenario.index(name)]
    now = forecast.scenario.floor_of(name)
    if (floors == now).all():
        return fate(forecast.scenario, name)
    later = listed(f"{floor:,g}" for floor in dict.fromkeys(floors[floors != now]))
    return f"falling to their floor ({now:,g} now, later {later})"


def describe_outlook(forecast: Forecast, name: str) -> str:
    """One short line."""
    scenario, state = forecast.scenario, forecast.state(name)
    animals, within = capital(scenario.plural(name)), scenario.duration(forecast.horizon)
    if state in ("gone", "below floor"):
        return f"{animals}: {_already_lost(forecast, name)}"
    if _is_released_too_late(forecast, name):
        return f"{animals}: not released within {within}"
    # "Under 3%", from few futures and no loss, would seem to go back on advice of "under 1%".
    few_and_safe = forecast.replicates < 100 and not (forecast.risk[name] or forecast.caveat)
    if forecast.screened or few_and_safe:
        return f"{animals}: no sign of danger within {within}"
    chance = percent(forecast.risk[name], forecast.replicates)
    return f"{animals}: {chance} risk of {_fate_as_planned(forecast, name)} within {within}"


def describe_low_starts(forecast: Forecast) -> list[str]:
    """A sentence for each watched species that a monitor cannot yet warn of."""
    scenario = forecast.scenario
    return [
        f"The {scenario.plural(name)} start at {forecast.count(name):,}, at or below their floor "
        f"of {scenario.floor_of(name):,g}, so no alert comes unless they first rise above it."
        for name in scenario.protected
        if forecast.state(name) == "below floor"
    ]


def describe_unwatched(forecast: Forecast, name: str) -> str:
    """What becomes of a species that no advice is sought for."""
    scenario = forecast.scenario
    why = "a pest" if scenario.species[name].pest else "not watched"
    who = f"{capital(scenario.plural(name))} ({why})"
    low, typical, high = np.quantile(
        forecast.paths.counts[:, -1, scenario.index(name)], (0.05, 0.5, 0.95)
    )
    spread = f" ({low:,.0f} to {high:,.0f} in nine futures of ten)" if low < high else ""
    later = f"{typical:,.0f} in {scenario.duration(forecast.horizon)}{spread}"
    numbers = f"{who}: {forecast.count(name):,} now, and typically {later}."
    if forecast.state(name) in ("gone", "below floor"):
        return numbers
    chance = percent(forecast.losses(name) / forecast.replicates, forecast.replicates)
    return f"{numbers} Their chance of {_fate_as_planned(forecast, name)} is {chance}."


def _already_lost(forecast: Forecast, name: str) -> str:
    scenario, count = forecast.scenario, forecast.count(name)
    if count:
        return f"{count:,} now, at or below their floor of {scenario.floor_of(name):,g}"
    return "none now, though some arrive" if scenario.species[name].immigration else "already gone"


def _is_released_too_late(forecast: Forecast, name: str) -> bool:
    release = forecast.release_time(name) or 0
    return forecast.state(name) == "awaited" and release > forecast.horizon


def _risk_and_cause(forecast: Forecast, name: str) -> str:
    scenario, state = forecast.scenario, forecast.state(name)
    animals, risk = capital(scenario.plural(name)), forecast.risk[name]
    if state == "gone":
        return f"{describe_outlook(forecast, name)}."
    if state == "below floor":
        lacking = math.floor(scenario.floor_of(name)) + 1 - forecast.count(name)
        above = forecast.above_floor[:, -1, scenario.index(name)] > 0
        return (
            f"{describe_outlook(forecast, name)}. It takes {lacking:,} more to pass it. Left "
            f"alone, their chance of being above it in {scenario.duration(forecast.horizon)} is "
            f"{percent(float(above.mean()), forecast.replicates)}."
        )
    if _is_released_too_late(forecast, name):
        return f"{describe_outlook(forecast, name)}, so their risk needs a longer horizon."
    release = forecast.release_time(name) if state == "awaited" else None
    if release is not None:
        animals += f", to be released in {scenario.duration(release)}"
    chance, within = percent(risk, forecast.replicates), scenario.duration(forecast.horizon)
    text = f"{animals}: {chance} chance of {_fate_as_planned(forecast, name)} within {within}"
    likely, cause = forecast.likely_time[name], forecast.cause[name]
    if likely is None or cause is None or risk < 0.01:
        return f"{text}."
    if not likely:
        return f"{text}. They may be that few already."
    if release is not None and scenario.floor_of(name) and math.isclose(likely, release):
        return f"{text}. Too few are released to pass that floor."
    soon = scenario.duration(float(f"{likely:.2g}"))
    culprits = listed(
        map(scenario.plural, LossFlows(forecast, name).enemies(name, Cause.PREDATION))
    )
    why = capital(CAUSES[cause].format(predators=culprits or "predators"))
    if links := chain(forecast, name):
        why = f"{why} {capital(links)}."
    return f"{text}, most likely in about {soon}. {why}"
