"""Each species' colour, the same in the window and in figures."""

from itertools import cycle

from world.scenario import Scenario

# Prey are light and predators dark, so that they differ without red-green vision too.
PREY = ("#3fae5a", "#2bb3b0", "#9bbf30", "#4d9de0", "#77c9a0", "#b9a632")
PREDATORS = ("#b3202c", "#7b2d8e", "#b5540c", "#5e2a1e", "#b01e78", "#3b3f8f")
BOTH = ("#e08a1e", "#a9744f", "#d1729b")


def species_colours(scenario: Scenario) -> dict[str, str]:
    """'#rrggbb' by species, for a light background."""
    prey, predators, both = cycle(PREY), cycle(PREDATORS), cycle(BOTH)
    colours = {}
    for name, species in scenario.species.items():
        hunter = both if name in scenario.prey else predators
        colours[name] = species.colour or next(hunter if name in scenario.predators else prey)
    return colours
