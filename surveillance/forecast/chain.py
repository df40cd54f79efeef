"""The chain behind a cause, where there is one: pigs feed eagles, which eat foxes."""

from ode_reference.events import Cause
from surveillance.forecast.flows import LossFlows
from surveillance.forecast.risk import Forecast
from world.management.plans import hunting_of

MAIN = 0.5  # of a predator's food, or of what it takes of its prey


def chain(forecast: Forecast, name: str) -> str | None:
    """A clause, or None if the cause says all."""
    flows, plural = LossFlows(forecast, name), forecast.scenario.plural
    cause, animals = forecast.cause[name], plural(name)
    if cause == "competition" and (rivals := flows.enemies(name, Cause.COMPETITION)):
        root = _released_from_predation(forecast, flows, rivals[0])
        return f"{root}{plural(rivals[0])}{', which' if root else ''} crowd out {animals}"
    if cause == "predation" and (hunters := flows.enemies(name, Cause.PREDATION)):
        root, food = (
            _released_from_predation(forecast, flows, hunters[0]),
            _staple(flows, hunters[0]),
        )
        root = root or (f"{plural(food)} feed " if food and food != name else "")
        return f"{root}{plural(hunters[0])}, which eat {animals}" if root else None
    if cause == "starvation" and (food := _staple(flows, name)):
        others = flows.burdens(food)
        own = others.pop((Cause.PREDATION, name), 0)
        if others.total() > MAIN * own:
            (how, who), _ = others.most_common(1)[0]
            verb = "crowd out" if how == Cause.COMPETITION else "eat"
            deed = f"{plural(who)} {verb}" if who else "people hunt"
            return f"{deed} the {plural(food)} that feed {animals}"
    return None


def _staple(flows: LossFlows, name: str) -> str | None:
    staples = (prey for prey, share in flows.diet(name).items() if share >= MAIN and prey != name)
    return next(staples, None)


def _released_from_predation(forecast: Forecast, flows: LossFlows, name: str) -> str:
    """The start of a chain, if people take a predator that would hold this species down."""
    scenario = forecast.scenario
    planned = {hunting_of(scenario, step) for step in forecast.planned}
    for enemy in flows.enemies(name, Cause.PREDATION):
        if enemy in planned or flows.burdens(enemy)[Cause.HARVEST, None]:
            return f"people take the {scenario.plural(enemy)} that would hold down "
    return ""
