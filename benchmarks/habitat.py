"""What a map costs with 100,000 animals, and how its animals keep to theory.

python benchmarks/habitat.py [steps] [window] [theory] [LAND_COVER.tif]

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
from world.scenario.places import Habitat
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


def steps(path: str | None) -> None:
    print("| Rules | Blank, ns an animal | Map, ns an animal | Ratio |\n|---|---|---|---|")
    for label, changes in CASES.items():
        mapped = on_map(path, changes)
        (plain, dear), ratio = cost_of_a_step(mapped.replace(habitat=Habitat()), mapped)
        print(f"| {label} | {plain * 1e9:.1f} | {dear * 1e9:.1f} | {ratio:.2f} |", flush=True)


def frames(path: str | None) -> None:
    import window  # it chooses SDL's driver

    window.start_pygame()
    with window.opened(on_map(path, {})) as opened:
        opened.scene.driver.set_watching(False)  # or the run would stand still for its forecasts
        window.press_space()
        for label, zoom in (("The whole map", 1), ("Zoomed in 4 times", 4)):
            opened.scene.focus.camera.zoom, before = zoom, opened.scene.snapshot.steps
            times = window.frame_times(opened)
            shown = opened.scene.snapshot
            print(
                f"{label}: a frame takes {np.mean(times):.1f} ms of CPU, and "
                f"{np.quantile(times, 0.95):.1f} at the 95th percentile, over "
                f"{shown.steps - before} steps of {sum(shown.counts):,} animals."
            )


def strip(cells: list[int], species: dict[str, float]) -> preywatch.Simulation:
    """One dimension, of barrier (0), habitat (1) and hostile land (2)."""
    classes = {0: {"barrier": True}, 1: {}, 2: {"quality": 0}}
    habitat = {"map": MapPath.of("strip", Raster(np.tile(cells, (6, 1)))), "classes": classes}
    tables = {"world": {"edges": "wrap"}, "habitat": habitat}
    return preywatch.Simulation(
        validate(Scenario, tables | {"species": {"alga": {"birth_rate": 1} | species}}), 1
    )


def theory(_: str | None) -> None:
    """Growth is 1, and D is 3/8 of the speed."""
    spread, lengths, growths = 3 / 8 * 60, range(10, 15), []
    for length in lengths:
        species = {"initial": 100_000, "speed": 60, "matrix_mortality": 10}
        (run := strip([2] * 12 + [1] * length + [2] * 12, species)).run_until(2)
        before = run.counts["alga"]
        run.run_until(10)
        growths.append(np.log(run.counts["alga"] / before) / 8)
    expected = 2 * spread**0.5 * np.arctan(10**0.5)
    print(
        f"Critical size: {np.interp(0, growths, lengths):.2f} cells, and {expected:.2f} in theory."
    )
    for capacity in (20_000, 500_000):
        run, fronts = strip([1] * 250 + [0], {"carrying_capacity": capacity, "speed": 20}), []
        first = {"count": capacity // 25, "area": {"x": 0, "y": 0, "width": 10, "height": 6}}
        run.intervene({"action": "restock", "species": "alga"} | first)
        for time in (10, 40):
            run.run_until(time)
            fronts.append(run.counts["alga"] / capacity * 250)
        speed = (fronts[1] - fronts[0]) / 30 / (2 * (3 / 8 * 20) ** 0.5)
        print(f"A front with room for {capacity // 1500} to a cell: {speed:.2f} of Fisher's speed.")


if __name__ == "__main__":
    parts = {"steps": steps, "window": frames, "theory": theory}
    path = next((word for word in sys.argv[1:] if word not in parts), None)
    for name in [word for word in sys.argv[1:] if word in parts] or parts:
        parts[name](path)
