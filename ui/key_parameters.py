"""The few keys that get a slider in the simple view."""

from collections.abc import Iterator

from basics.wording import capital
from world.scenario import Scenario
from world.scenario.lookup import Setting, find_setting, settings
from world.scenario.tables import Predation

MOST, FEWEST = 4, 3
# Each lists the keys for one ecological role. The first that the scenario uses gets the slider.
GROWTH = ("birth_rate", "breed_chance", "immigration")
HUNT = ("attack_rate", "energy_gain")
DEATH = ("death_rate", "energy_use")
HARVEST = ("harvest_rate", "harvest_quota")
LIMIT = ("carrying_capacity", "crowding", "grass_gain")


def key_parameters(scenario: Scenario) -> list[Setting]:
    """The watched species' growth, its chief hunt, its hunter's deaths, and what else is special.

    For Lotka-Volterra's pair, those are its four rates.
    """
    used = {s.path: s for s in settings(scenario) if s.about.typical is not None and s.value}
    chosen: dict[str, Setting] = {}
    for table, names in _parts(scenario):
        if setting := next(filter(None, (used.get((*table, name)) for name in names)), None):
            chosen.setdefault(setting.key, setting)
    found = list(chosen.values())[:MOST]
    for name in ("initial", "death_rate", "birth_rate"):
        spare = find_setting(scenario, f"species.{_watched(scenario)}.{name}")
        if len(found) < FEWEST and spare.key not in chosen:
            found.append(spare)
    return found


def short_label(setting: Setting, scenario: Scenario) -> str:
    """Such as 'Foxes: attack rate', and on whom if they have a choice."""
    label, table = setting.about.label.lower().removeprefix("carrying "), setting.table
    if isinstance(table, Predation):
        diet = [link for link in scenario.predation if link.predator == table.predator]
        if len(diet) > 1:
            prey = scenario.plural(table.prey)
            label = f"attack on {prey}" if setting.name == "attack_rate" else f"{label} ({prey})"
        return f"{capital(scenario.plural(table.predator))}: {label}"
    section = setting.path[0]
    owner = scenario.plural(str(setting.path[1])) if section == "species" else str(section)
    return f"{capital(owner)}: {label}"


def _watched(scenario: Scenario) -> str:
    """Of the protected, one that eats no other comes first."""
    names = scenario.protected or scenario.names
    return min(names, key=lambda name: name in scenario.predators)


def _parts(scenario: Scenario) -> Iterator[tuple[tuple[str | int, ...], tuple[str, ...]]]:
    """Tables with the keys to look for, the most telling first."""
    watched = _watched(scenario)
    own = ("species", watched)
    yield own, GROWTH
    hunts = [number for number, link in enumerate(scenario.predation) if link.prey == watched]
    chief = max(
        hunts,
        key=lambda number: _kills_per_prey(scenario, scenario.predation[number]),
        default=None,
    )
    if chief is not None:
        hunter = ("species", scenario.predation[chief].predator)
        yield ("predation", chief), HUNT
        yield hunter, DEATH
        yield hunter, HARVEST
        yield hunter, GROWTH
    yield own, HARVEST
    yield own, ("allee",)
    for number in range(len(scenario.weather)):
        yield ("weather", number), ("sd",)
    yield own, LIMIT
    if chief is not None:
        yield ("predation", chief), ("conversion", "handling_time")
    yield own, DEATH
    for name in scenario.names:
        yield ("species", name), GROWTH
        yield ("species", name), DEATH


def _kills_per_prey(scenario: Scenario, link: Predation) -> float:
    """Kills per head of prey, at the start."""
    return link.attack_rate * scenario.species[link.predator].initial
