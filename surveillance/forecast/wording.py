"""A forecast in plain words."""

from basics.wording import capital, listed, percent
from ode_reference.events import Cause
from surveillance.forecast.causes import LossCause
from surveillance.forecast.chain import chain
from surveillance.forecast.flows import Flows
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
    return [f"This allows for what is uncertain: each future drew its own {ranges}."] * bool(ranges)


def describe_risk(forecast: Forecast, name: str) -> str:
    return with_caveat(_risk_and_cause(forecast, name), forecast)


def with_caveat(text: str, forecast: Forecast) -> str:
    return f"{text} {forecast.caveat}" if forecast.caveat else text


def _risk_and_cause(forecast: Forecast, name: str) -> str:
    scenario, floor = forecast.scenario, forecast.scenario.floor_of(name)
    animals, risk = capital(scenario.plural(name)), forecast.risk[name]
    if forecast.paths.counts[:, 0, scenario.index(name)].max() <= floor:
        return f"{animals}: already {f'down to the floor of {floor:,g}' if floor else 'gone'}."
    fate = f"falling to {floor:,g}" if floor else "extinction"
    chance = percent(risk, forecast.replicates)
    text = f"{animals}: {chance} chance of {fate} within {scenario.duration(forecast.horizon)}"
    likely, cause = forecast.likely_time[name], forecast.cause[name]
    if likely is None or cause is None or risk < 0.01:
        return f"{text}."
    soon = scenario.duration(float(f"{likely:.2g}"))
    culprits = listed(map(scenario.plural, Flows(forecast, name).foes(name, Cause.PREDATION)))
    why = capital(CAUSES[cause].format(predators=culprits or "predators"))
    if links := chain(forecast, name):
        why = f"{why} {capital(links)}."
    return f"{text}, most likely in about {soon}. {why}"
