"""What a map costs: a step on it over a step on a blank grid of its size, with 100,000 animals.

python benchmarks/habitat.py [LAND_COVER.tif]

The map has the classes of the US National Land Cover Database. Without one, a mosaic of
725 × 694 cells is made up.
"""

import sys
from pathlib import Path
from statistics import median
from time import process_time

import numpy as np
from scipy import ndimage

import preywatch
from world.maps.files import MapPath
from world.maps.raster import Raster
from world.scenario import Scenario
from world.scenario.validation import validate

ANIMALS, ROUNDS, STEPS = 100_000, 15, 10
WATER = 11
QUALITY = {21: 0.4, 22: 0.3, 23: 0.2, 24: 0.1, 31: 0.2, 41: 1, 42: 0.8, 43: 1, 52: 0.9, 71: 0.8}
QUALITY |= {81: 0.7, 82: 0.5, 90: 0.6, 95: 0.5}
CROWDED = {"species.rabbit.carrying_capacity": 300, "predation.handling_time": 0.05}
CHOOSY = {"species.rabbit.preference": 1, "species.fox.preference": 1}
CASES = {
    "Walking": {},
    "Walking, with crowding": {"species.rabbit.carrying_capacity": 300},
    "Walking, with crowding and handling time": CROWDED,
    "The same, and both species prefer better land": CROWDED | CHOOSY,
    "Walking at speed 50": {"species.rabbit.speed": 50, "species.fox.speed": 50},
    "Global mixing": {"world.mixing": "global"},
}


def mosaic() -> MapPath:
    noise = ndimage.gaussian_filter(np.random.default_rng(0).normal(size=(694, 725)), 4)
    edges = np.quantile(noise, np.linspace(0.01, 1, len(QUALITY), endpoint=False))
    return MapPath.of(
        "mosaic", Raster(np.array([WATER, *QUALITY], np.uint8)[np.digitize(noise, edges)])
    )


def on_map(path: str | None, changes: dict[str, object]) -> Scenario:
    """The Awash rates at their equilibrium."""
    at_rest = {"species.rabbit.initial": 31.111, "species.fox.initial": 19.643}
    at_rest |= {"world.scale": ANIMALS / 50.754, "world.mixing": "local", "world.edges": "walls"}
    tables = preywatch.load("awash", at_rest | changes).model_dump()
    classes = {code: {"quality": quality} for code, quality in QUALITY.items()}
    tables["habitat"] = {"map": path or mosaic(), "classes": classes | {WATER: {"barrier": True}}}
    return validate(Scenario, tables, Path())


def cost_of_a_step(*scenarios: Scenario) -> tuple[list[float], float]:
    """CPU seconds to an animal for each, and the last over the first: medians of paired rounds."""
    simulations = [preywatch.Simulation(scenario, 1) for scenario in scenarios]
    costs: list[list[float]] = [[] for _ in scenarios]
    for simulation in simulations:
        simulation.step(30)
    for _ in range(ROUNDS):
        for simulation, cost in zip(simulations, costs, strict=True):
            began, before = process_time(), simulation.agent_steps
            simulation.step(STEPS)
            cost.append((process_time() - began) / (simulation.agent_steps - before))
    return [*map(median, costs)], median(np.divide(costs[-1], costs[0]))


def main() -> None:
    path = sys.argv[1] if len(sys.argv) > 1 else None
    print("| Rules | Blank, ns an animal | Map, ns an animal | Ratio |\n|---|---|---|---|")
    for label, changes in CASES.items():
        mapped = on_map(path, changes)
        blank = mapped.replace(habitat=type(mapped.habitat)())
        (plain, dear), ratio = cost_of_a_step(blank, mapped)
        print(f"| {label} | {plain * 1e9:.1f} | {dear * 1e9:.1f} | {ratio:.2f} |", flush=True)


if __name__ == "__main__":
    main()
