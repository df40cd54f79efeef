"""Checks that span several keys of a scenario."""

import math
from collections.abc import Collection, Iterator

from basics import limits
from basics.errors import InputError
from basics.typos import suggest
from world.scenario.habitat import check_habitat, check_place
from world.scenario.lookup import Setting, find_setting
from world.scenario.tables import Area, Intervention, Observed, Species, Tables, World
from world.scenario.uncertainty import check_extremes

NAME_LENGTH = 60

# For each action, the keys it needs (one of each group) and those it may also have.
ACTION_KEYS: dict[str, tuple[list[tuple[str, ...]], list[str]]] = {
    "cull": ([("species",), ("count", "fraction")], ["area", "habitat"]),
    "restock": ([("species",), ("count",)], ["area", "habitat"]),
    "harvest": ([("species",), ("rate",)], []),
    "cancel": ([("species",)], []),
    "set": ([("setting",)], ["value"]),
    "protect": ([], ["area", "habitat"]),
    "unprotect": ([], ["area", "habitat"]),
    "convert": ([("to",)], ["area", "habitat", "line", "thickness"]),
}


def check_consistency(scenario: Tables) -> None:
    _check_names(scenario.species)
    for where, name in _mentions(scenario):
        check_known(scenario.species, where, name)
    for name, species in scenario.species.items():
        _check_life_cycle(species, f"species.{name}")
        if species.pest and name in (scenario.monitor.protect or ()):
            raise InputError(f"species.{name}.pest: it is in monitor.protect too. Keep one.")
    _check_links(scenario)
    _check_climate(scenario)
    check_habitat(scenario)
    for number, area in enumerate(scenario.refuge):
        _check_area(scenario.world, f"refuge.{number}", area)
    for number, intervention in enumerate(scenario.intervention):
        check_intervention(scenario, intervention, f"intervention.{number}")
    if scenario.observed is not None:
        _check_observed(scenario.observed)
    check_extremes(scenario, check_consistency)


def check_intervention(scenario: Tables, intervention: Intervention, where: str) -> None:
    action = intervention.action
    needed, optional = ACTION_KEYS[action]
    given = set(intervention.model_dump(exclude_none=True)) - {"time", "every", "until", "action"}
    for group in needed:
        if len(given.intersection(group)) != 1:
            wanted = group[0] if len(group) == 1 else f"either {' or '.join(group)}"
            raise InputError(f"{where}: to {action}, give {wanted}.")
    if action.endswith("protect") and not given & {"area", "habitat"}:
        raise InputError(f"{where}: to {action}, give area or habitat.")
    if stray := given.difference(optional, *needed):
        raise InputError(f"{where}: '{min(stray)}' does not apply to {action}. Remove it.")
    if intervention.until is not None and intervention.every is None:
        raise InputError(f"{where}.until: ends a repeat, and there is none. Give every too.")
    if intervention.until is not None and intervention.until < intervention.time:
        raise InputError(f"{where}.until: is before its time. Give a later one.")
    if intervention.species is not None:
        check_known(scenario.species, f"{where}.species", intervention.species)
    check_place(scenario, intervention, where)


def _check_names(names: Collection[str]) -> None:
    if not 1 <= len(names) <= limits.SPECIES:
        raise InputError(
            f"species: there are {len(names)}. Give from 1 to {limits.SPECIES} "
            "tables such as [species.rabbit]."
        )
    for name in names:
        if not name.strip() or len(name) > NAME_LENGTH or not name.isprintable():
            raise InputError(
                f"species: {name[:NAME_LENGTH]!r} cannot be a name. "
                f"Use 1 to {NAME_LENGTH} printable characters."
            )


def _mentions(scenario: Tables) -> Iterator[tuple[str, str]]:
    for number, link in enumerate(scenario.predation):
        yield f"predation.{number}.predator", link.predator
        yield f"predation.{number}.prey", link.prey
    for number, rivalry in enumerate(scenario.competition):
        yield f"competition.{number}.species", rivalry.species
        yield f"competition.{number}.rival", rivalry.rival
    for number, catastrophe in enumerate(scenario.catastrophe):
        yield from ((f"catastrophe.{number}.species", name) for name in catastrophe.named)
    for name in scenario.monitor.protect or ():
        yield "monitor.protect", name
    for name in scenario.observed.counts if scenario.observed else ():
        yield "observed.counts", name


def check_known(names: Collection[str], where: str, name: str) -> None:
    if name not in names:
        raise InputError(f"{where}: there is no species '{name}'. {suggest(name, names)}")


def _check_life_cycle(species: Species, where: str) -> None:
    if species.max_age is not None and species.maturity_age >= species.max_age:
        raise InputError(f"{where}.maturity_age: must be below max_age, or none would grow up.")
    if species.carrying_capacity is not None and species.crowding:
        raise InputError(f"{where}: crowding and carrying_capacity say the same thing. Keep one.")
    if species.carrying_capacity is not None and species.birth_rate <= species.death_rate:
        raise InputError(
            f"{where}.carrying_capacity: needs a birth_rate above the death_rate. "
            "Raise that, or give crowding instead."
        )
    if species.allee and not species.birth_rate:
        raise InputError(f"{where}.allee: multiplies birth_rate, which is 0. Set that too.")
    if species.senescence and not species.death_rate:
        raise InputError(f"{where}.senescence: multiplies death_rate, which is 0. Set that too.")
    if species.starvation_time is not None and species.energy_use:
        raise InputError(f"{where}: starvation_time and energy_use both rule hunger. Keep one.")


def _check_links(scenario: Tables) -> None:
    tables = {
        "predation": [(link.predator, link.prey) for link in scenario.predation],
        "competition": [(rivalry.species, rivalry.rival) for rivalry in scenario.competition],
    }
    for table, pairs in tables.items():
        for number, pair in enumerate(pairs):
            if pair in pairs[:number]:
                raise InputError(f"{table}.{number}: {' and '.join(pair)} appear twice. Keep one.")
    for number, rivalry in enumerate(scenario.competition):
        if rivalry.species == rivalry.rival:
            raise InputError(f"competition.{number}: within one species, set its crowding instead.")
    for number, link in enumerate(scenario.predation):
        response = link.attack_rate, link.handling_time, link.shape - 1, link.interference
        if link.always_catches and (any(response) or link.reach):
            raise InputError(
                f"predation.{number}: always_catches replaces attack_rate, handling_time, shape, "
                "interference and reach. Remove it or them."
            )
        if link.reach and 2 * link.reach >= min(scenario.world.width, scenario.world.height):
            raise InputError(f"predation.{number}.reach: is wider than the grid. Lower it.")


def _check_climate(scenario: Tables) -> None:
    if len(scenario.season) + len(scenario.weather) + len(scenario.catastrophe) > limits.FORCINGS:
        raise InputError(
            f"Give at most {limits.FORCINGS} seasons, weathers and catastrophes in all."
        )
    lists: list[tuple[str, tuple[str, ...]]]
    lists = [(f"season.{n}", (season.setting,)) for n, season in enumerate(scenario.season)]
    lists += [(f"weather.{n}", weather.settings) for n, weather in enumerate(scenario.weather)]
    emptying = {f"season.{n}" for n, season in enumerate(scenario.season) if season.amplitude == 1}
    for where, keys in lists:
        found = [_setting(scenario, where, key) for key in keys]
        if not found or len({setting.key for setting in found}) < len(found):
            raise InputError(f"{where}.setting: name each rate once, and at least one.")
        for setting in found:
            if not setting.is_rate:
                raise InputError(
                    f"{where}.setting: {setting.key} is not a rate that can change during a run. "
                    "Choose one such as a birth_rate, death_rate or attack_rate."
                )
            if setting.name == "carrying_capacity" and where in emptying:
                raise InputError(f"{where}.amplitude: 1 would leave no room at all. Lower it.")
            if setting.value is None:
                raise InputError(f"{where}.setting: multiplies {setting.key}. Set that too.")


def _setting(scenario: Tables, where: str, key: str) -> Setting:
    try:
        return find_setting(scenario, key)
    except InputError as error:
        raise InputError(f"{where}.setting: {error}") from None


def _check_area(world: World, where: str, area: Area) -> None:
    width, height = world.width, world.height
    if area.x + area.width > width or area.y + area.height > height:
        raise InputError(f"{where}: runs off the {width} × {height} grid. Move or shrink it.")


def _check_observed(observed: Observed) -> None:
    if not all(map(math.isfinite, (observed.origin, *observed.times))):
        raise InputError("observed.times: every time must be a finite number.")
    for name, counts in observed.counts.items():
        if len(counts) != len(observed.times) or any(n < 0 or n == math.inf for n in counts):
            raise InputError(
                f"observed.counts.{name}: give one count for each time, each 0 or more, or nan."
            )
