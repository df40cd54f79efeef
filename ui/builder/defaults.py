"""Starting values for whatever is added. They suit the web, so that it does something at once."""

from collections.abc import Iterable
from itertools import count
from statistics import median

from basics.errors import InputError
from world.scenario import Scenario
from world.scenario.editing import Forcing
from world.scenario.keys import Table
from world.scenario.lookup import Setting, find_setting, settings
from world.scenario.tables import (
    Catastrophe,
    Competition,
    Predation,
    Run,
    Season,
    Species,
    Weather,
    World,
)

FIRST_NUMBER, FIRST_RATE = 300, 1.0  # animals, and births per head
CANNIBALS_GAIN = 0.1
ROOM, PREY_TO_A_HUNTER = 3, 5  # times the starting number
YEARS = {"year": 1.0, "month": 12.0, "week": 52.0, "day": 365.0}  # in each time unit
YEARS_IN_A_RUN, CATASTROPHES_IN_A_RUN, STEPS_IN_A_YEAR = 10, 3, 8


def fresh_web() -> Scenario:
    rabbits = Species(
        initial=FIRST_NUMBER, birth_rate=FIRST_RATE, carrying_capacity=ROOM * FIRST_NUMBER, speed=60
    )
    return Scenario(
        name="My web",
        world=World(width=40, height=40),
        run=Run(until=40, time_unit="year"),
        species={"rabbit": rabbits},
    )


def free_name(scenario: Scenario, stem: str) -> str:
    taken = {name.casefold() for name in scenario.names}
    names = (stem if number == 1 else f"{stem} {number}" for number in count(1))
    return next(name for name in names if name not in taken)


def new_prey(scenario: Scenario) -> Species:
    """A prey with a carrying capacity, since its own food is outside the web."""
    number, rate, speed = _usual(scenario)
    return Species(
        initial=number, birth_rate=rate, carrying_capacity=_round(ROOM * number), speed=speed
    )


def new_predator(scenario: Scenario, prey: str) -> Species:
    """It has young only from its kills, and is rarer than its prey.

    One that hunts a predator crowds itself, or it would grow without end on the prey set free.
    """
    _, rate, speed = _usual(scenario)
    animals = max(1, round(scenario.starting_counts[scenario.index(prey)] / PREY_TO_A_HUNTER))
    initial = _round(animals) / scenario.world.scale
    crowding = _within(Species, "crowding", rate / 2 / initial) if prey in scenario.predators else 0
    return Species(initial=initial, death_rate=_round(rate / 2), crowding=crowding, speed=speed)


def new_predation(scenario: Scenario, predator: str, prey: str) -> Predation:
    """At their starting numbers, the prey loses half its growth and the predator gains a little."""
    for link in scenario.predation:
        if link.predator == predator and link.always_catches:
            return link.replace(prey=prey)
    number, rate, _ = _usual(scenario)
    hunter, hunted = scenario.species[predator], scenario.species[prey]
    attack_rate = _pace(hunted, rate) / 2 / (hunter.initial or number)
    births = 1.25 * _pace(hunter, rate) + (hunter.crowding or 0) * hunter.initial
    conversion = births / attack_rate / (hunted.initial or number)
    if predator == prey:  # or eating each other would feed them
        conversion = min(conversion, CANNIBALS_GAIN)
    # A second prey gets a weak link, or the predator would grow and wipe out the first.
    shared = 4 if predator in scenario.predators or hunter.birth_rate > hunter.death_rate else 1
    return Predation(
        predator=predator,
        prey=prey,
        attack_rate=_within(Predation, "attack_rate", attack_rate / shared),
        conversion=_within(Predation, "conversion", conversion),
    )


def new_competition(scenario: Scenario, species: str, rival: str) -> Competition:
    number, rate, _ = _usual(scenario)
    harm = _pace(scenario.species[species], rate) / 8 / (scenario.species[rival].initial or number)
    return Competition(species=species, rival=rival, rate=_within(Competition, "rate", harm))


def new_forcing(scenario: Scenario, kind: str) -> Forcing:
    """A season or weather goes on the first rate that has none, births before all others."""
    until = scenario.run.until or 1
    if kind == "catastrophe":
        rate = _within(Catastrophe, "rate", CATASTROPHES_IN_A_RUN / until)
        return Catastrophe(rate=rate, survival=0.5)
    rates = sorted(variable_rates(scenario), key=lambda rate: rate.name != "birth_rate")
    if not rates:
        raise InputError(f"There is no rate for the {kind} to change. Give a species one first.")
    keys = [s.setting for s in scenario.season] if kind == "season" else [
        key for weather in scenario.weather for key in weather.settings
    ]  # fmt: skip
    taken = {find_setting(scenario, key).key for key in keys}
    key = min(rates, key=lambda rate: rate.key in taken).key
    if kind == "season":
        return Season(setting=key, amplitude=0.5, period=_year(scenario))
    return Weather(setting=key, sd=0.3, every=_year(scenario))


def variable_rates(scenario: Scenario) -> list[Setting]:
    """Those that a season or the weather would have an effect on."""
    rates = (setting for setting in settings(scenario) if setting.is_rate and setting.value)
    grazed = any(species.grass_gain for species in scenario.species.values())
    return [rate for rate in rates if grazed or rate.path[0] != "grass"]


def _year(scenario: Scenario) -> float:
    if scenario.season:
        return scenario.season[0].period
    run = scenario.run
    year = YEARS.get(run.time_unit.lower()) or _round((run.until or 1) / YEARS_IN_A_RUN)
    return max(year, STEPS_IN_A_YEAR * (run.step or 0))


def _usual(scenario: Scenario) -> tuple[float, float, float]:
    """The starting number and birth rate of a prey, and the speed of any animal."""
    everyone = list(scenario.species.values())
    prey = [kind for name, kind in scenario.species.items() if name not in scenario.predators]
    return (
        _middle((kind.initial for kind in prey), FIRST_NUMBER / scenario.world.scale),
        _middle((kind.birth_rate or kind.breed_chance for kind in prey), FIRST_RATE),
        _middle((kind.speed for kind in everyone), Species().speed),
    )


def _pace(species: Species, usual: float) -> float:
    """How fast it grows or shrinks when alone."""
    return abs(species.birth_rate - species.death_rate) or usual / 2


def _middle(values: Iterable[float], otherwise: float) -> float:
    return _round(median([value for value in values if value] or [otherwise]))


def _within(table: type[Table], key: str, value: float) -> float:
    return _round(min(value, table.about(key).high or value))


def _round(value: float) -> float:
    return float(f"{value:.2g}")
