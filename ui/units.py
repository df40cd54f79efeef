"""A scenario's numbers are in units of `world.scale` animals. The window speaks of animals."""

from collections.abc import Iterable

from ode_reference.events import Event
from world.scenario.lookup import Setting
from world.scenario.tables import PER_PAIR, Predation

# The power of an animal in each unit of the schema that has one.
POWERS = {"units": 1, "units per time unit": 1, "per unit": -1, PER_PAIR: -1}


def animal_factor(setting: Setting, scale: float) -> float:
    """What a key's value is multiplied by to count animals."""
    if isinstance(setting.table, Predation) and setting.name == "attack_rate":
        return float(scale**-setting.table.shape)
    return scale ** POWERS.get(setting.about.unit, 0)


def events_in_animals(events: Iterable[Event], scale: float) -> list[Event]:
    """The same events, for equations whose letters count animals."""
    return [_in_animals(event, scale) for event in events]


def _in_animals(event: Event, scale: float) -> Event:
    degree = (event.power if event.per_head else 0) + (event.partner is not None)
    return event._replace(
        rate=event.rate * scale ** (1 - degree),
        slowed_by={k: weight / scale for k, weight in event.slowed_by.items()},
        slowed_by_powers={k: (w / scale**p, p) for k, (w, p) in event.slowed_by_powers.items()},
    )
