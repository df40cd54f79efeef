"""A first guess at what a map's values mean, for people to correct."""

import colorsys
from pathlib import Path

from basics import limits
from basics.errors import InputError
from world.maps.files import MapPath
from world.maps.raster import Raster, least_coarsening
from world.scenario import Scenario
from world.scenario.classes import READY_MADE
from world.scenario.habitat import with_its_map
from world.scenario.landscape import habitable_cells
from world.scenario.places import Habitat, HabitatClass
from world.scenario.validation import validate

# The legend of the US National Land Cover Database (US Geological Survey), shortened.
NLCD = {
    11: "water", 12: "ice and snow", 21: "parks and lawns", 22: "suburb", 23: "town", 24: "city",
    31: "bare ground", 41: "deciduous forest", 42: "evergreen forest", 43: "mixed forest",
    51: "dwarf scrub", 52: "scrub", 71: "grassland", 72: "sedge", 73: "lichen", 74: "moss",
    81: "pasture", 82: "crops", 90: "wooded wetland", 95: "marsh",
}  # fmt: skip
FEWEST_TO_TELL = 4  # classes, for a map to be known by its legend
HUES = {20: "red", 45: "brown", 68: "yellow", 170: "green", 260: "blue", 335: "purple", 360: "red"}
POOR = READY_MADE["poor"].quality
WINDOW_SIDE, MOST_ANIMALS = 1024, 20_000  # for a map that is opened by itself


def guessed(raster: Raster, path: str, side: int = limits.GRID_SIDE) -> Habitat:
    """Water is a barrier. In a painting, so is black; green is good land and the rest is poor."""
    values, (height, width) = raster.tally.values, raster.values.shape
    habitat = Habitat(map=MapPath.of(path, raster), coarsen=least_coarsening(width, height, side))
    if raster.is_continuous:
        return habitat.replace(worst=float(values[0])) if values[0] < 0 else habitat
    if len(values) > limits.MAP_CLASSES:
        raise InputError(f"{path}: has over {limits.MAP_CLASSES:,} classes. Merge some in a GIS.")
    is_nlcd = len(values) >= FEWEST_TO_TELL and set(values.tolist()) - {0} <= NLCD.keys()
    is_painting = raster.painted or bool(raster.palette and not raster.place)
    classes = {}
    for value in values.tolist():
        if is_nlcd:
            kind = HabitatClass(name=NLCD.get(value, "unmapped"), barrier=value in (0, 11))
        else:
            kind = _by_colour(str(raster.colour(value))) if is_painting else HabitatClass()
        classes[raster.code(value)] = kind
    if all(kind.barrier for kind in classes.values()):
        classes = {code: kind.replace(barrier=False) for code, kind in classes.items()}
    return habitat.replace(classes=classes)


def _by_colour(colour: str) -> HabitatClass:
    hue, saturation, light = colorsys.rgb_to_hsv(
        *(part / 255 for part in bytes.fromhex(colour[1:]))
    )
    name = next(name for end, name in HUES.items() if hue * 360 <= end)
    if light < 0.2 or saturation < 0.15:
        name = "black" if light < 0.3 else "white" if light > 0.9 else "grey"
    if name in ("blue", "black"):
        return HabitatClass(name="water" if name == "blue" else "fence", barrier=True)
    return HabitatClass(name=name, quality=1.0 if name == "green" else POOR)


def moved_onto(scenario: Scenario, path: Path) -> tuple[Scenario, str]:
    """The same species walking on a map, about as densely as before, and a word on the guesses.

    Whatever named a place on the old land is left behind.
    """
    habitat = guessed(MapPath.read(str(path), Path()).raster, str(path.absolute()), WINDOW_SIDE)
    plans = tuple(plan for plan in scenario.intervention if not plan.has_place)
    unsure = scenario.with_interventions(plans).uncertain
    moved = scenario.replace(
        name=f"{scenario.name.partition(', on ')[0]}, on {path.stem}"[:200],
        description=f"The same species, walking on the map in {path.name}.",
        world=scenario.world.replace(mixing="local", edges="walls"),
        habitat=habitat,
        refuge=(),
        intervention=plans,
        uncertain=tuple(
            each for each in unsure if not each.setting.startswith(("habitat", "refuge"))
        ),
    )
    moved = with_its_map(moved, Path())
    growth = habitable_cells(moved) / habitable_cells(scenario)
    growth = min(max(growth, 1), max(MOST_ANIMALS / max(sum(scenario.starting_counts), 1), 1))
    world = moved.world.replace(scale=float(f"{scenario.world.scale * growth:.2g}"))
    moved = moved.replace(world=world) if growth > 1.5 else moved
    guesses = "Its values are read as quality."
    if habitat.classes:
        guesses = "Its classes are a guess: click one in the legend to say what it is."
    return validate(Scenario, moved.model_dump()), f"Opened {path.name}. {guesses}"
