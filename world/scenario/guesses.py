"""A first guess at what a map's values mean, for people to correct."""

import colorsys
import re
from pathlib import Path

from basics import limits
from basics.errors import InputError
from world.maps.files import MapPath
from world.maps.raster import Raster
from world.scenario import Scenario
from world.scenario.classes import READY_MADE, raster_of
from world.scenario.habitat import with_its_map
from world.scenario.landscape import habitable_cells, landscape
from world.scenario.map_cautions import NOTABLE_LOSS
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
WATER = re.compile(
    r"((open|permanent|inland|fresh|salt) ?)?water( ?(bod(y|ies)|courses?))?"
    r"|(sea|ocean|lake|river|reservoir)s?|sea and ocean",
    re.IGNORECASE,
)
POOR = READY_MADE["poor"].quality
WINDOW_SIDE, MOST_ANIMALS = 1024, 20_000  # for a map that is opened by itself


def guessed(held: MapPath, side: int = limits.GRID_SIDE, missing: float | None = None) -> Habitat:
    """Water is a barrier. In a painting, so is black; green is good land and the rest is poor."""
    habitat = Habitat(map=held, missing=held.raster.likely_no_data if missing is None else missing)
    habitat = habitat.replace(coarsen=habitat.resampling.least_coarsening(side))
    raster = raster_of(habitat)
    values = raster.tally.values
    if raster.is_continuous:
        return habitat.replace(worst=float(values[0])) if values[0] < 0 else habitat
    if len(values) > limits.MAP_CLASSES:
        raise InputError(f"{held}: has over {limits.MAP_CLASSES:,} classes. Merge some in a GIS.")
    classes = dict(zip(map(raster.code, values), _classes(raster), strict=True))
    if all(kind.barrier for kind in classes.values()):
        classes = {code: kind.replace(barrier=False) for code, kind in classes.items()}
    return habitat.replace(classes=classes)


def _classes(raster: Raster) -> list[HabitatClass]:
    """One for each of its values."""
    values = raster.tally.values.tolist()
    if len(values) >= FEWEST_TO_TELL and set(values) - {0} <= NLCD.keys():
        names = {0: "unmapped"} | NLCD | raster.names
        return [HabitatClass(name=names[value], barrier=value in (0, 11)) for value in values]
    if not raster.names and (raster.painted or (raster.palette and not raster.place)):
        return [_by_colour(raster.colour(value) or "#ffffff") for value in values]
    named = map(raster.names.get, values)
    return [HabitatClass(name=name, barrier=bool(WATER.fullmatch(name or ""))) for name in named]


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
    habitat = guessed(MapPath.read(str(path), Path()), WINDOW_SIDE)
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
    if habitat.missing is not None:
        guesses += f" The value {habitat.missing:g} is taken as no-data."
    moved = validate(Scenario, moved.model_dump())
    if (loss := landscape(moved).loss) and loss.share >= NOTABLE_LOSS:
        guesses += f" Coarsening it to fit closed {loss.share:.0%} of its open land."
    return moved, f"Opened {path.name}. {guesses}"
