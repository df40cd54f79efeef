"""First rates for a new species or link. They suit the web, so that it does something at once."""

from collections.abc import Iterable
from itertools import count
from statistics import median

from world.scenario import Scenario
from world.scenario.tables import Competition, Predation, Run, Species, World

FIRST_NUMBER, FIRST_RATE = 300, 1.0  # animals, and births per head
CANNIBALS_GAIN = 0.1
ROOM, PREY_TO_A_HUNTER = 3, 5  # times the starting number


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
    """It feeds on something outside the web, of which there is only so much."""
    number, rate, speed = _usual(scenario)
    return Species(
        initial=number, birth_rate=rate, carrying_capacity=_round(ROOM * number), speed=speed
    )


def new_predator(scenario: Scenario) -> Species:
    """It has young only from its kills."""
    number, rate, speed = _usual(scenario)
    few = max(number / PREY_TO_A_HUNTER, 1 / scenario.world.scale)
    return Species(initial=_round(few), death_rate=_round(rate / 2), speed=speed)


def new_predation(scenario: Scenario, predator: str, prey: str) -> Predation:
    """At their starting numbers, the prey loses half its growth and the predator gains a little."""
    for link in scenario.predation:
        if link.predator == predator and link.always_catches:
            return link.replace(prey=prey)
    number, rate, _ = _usual(scenario)
    hunter, hunted = scenario.species[predator], scenario.species[prey]
    attack_rate = _pace(hunted, rate) / 2 / (hunter.initial or number)
    conversion = 1.25 * _pace(hunter, rate) / attack_rate / (hunted.initial or number)
    if predator == prey:  # or eating each other would feed them
        conversion = min(conversion, CANNIBALS_GAIN)
    # A second prey is a side dish, or the predator would eat the first one up.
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


def _within(table: type[Predation | Competition], key: str, value: float) -> float:
    return _round(min(value, table.about(key).high or value))


def _round(value: float) -> float:
    return float(f"{value:.2g}")
