"""How closely the agents follow the equations: the tables of docs/model.md.

    python benchmarks/agreement.py [awash] [rates] [presets] [numbers] [speed] [step]
        [corrected] [limits] [band]

With no argument it makes them all, in about half an hour of one core.
"""

import sys
import time

import numpy as np

import preywatch
from ode_reference.events import Cause
from preywatch.commands.compare.gaps import percent
from world.equations import equations
from world.equations.corrected import closure_caveat, corrected_course
from world.scenario import Scenario

MEASURES = ("nrmse", "By chance", "Cause")
SEEDS = range(1, 7)
LARGER = 5  # times a preset's own scale
# Their runs drift out of phase, or part ways near a threshold.
LARGER_STILL = {"limit-cycle": 200, "vole-weasel": 20, "allee": 100, "bad-winters": 1000}
LARGER_STILL |= dict.fromkeys(
    ("apparent-competition", "cats-rats-seabirds", "mesopredator-release"), 200
)
OTHER_RATES = {
    "crowding 0.005": {"species.rabbit.crowding": 0.005},
    "conversion 2.5": {"predation.conversion": 2.5},
    "handling_time 0.3, crowding 0.005": {
        "predation.handling_time": 0.3,
        "species.rabbit.crowding": 0.005,
    },
    "harvest_rate 0.2 and immigration 1": {
        "species.rabbit.harvest_rate": 0.2,
        "species.fox.immigration": 1,
    },
}
LARGE = {"world.width": 180, "world.height": 180, "world.scale": 25, "run.until": 16}
AGELESS = {
    "species.prey.maturity_age": 0,
    "species.prey.max_age": None,
    "species.predator.max_age": None,
}
MANY_RUNS, BAND_RUNS = 64, 200
LARGEST_START = 4000  # animals, in a run that tests the band


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def heading(*cells: str) -> None:
    print()
    row(*cells, *MEASURES)
    print("|---" * (len(cells) + len(MEASURES)) + "|")


def measure(name: str, changes: dict[str, object], **options: int) -> tuple[str, str, str]:
    return describe(preywatch.compare(preywatch.load(name, changes), seed=1, **options))


def describe(found: preywatch.Comparison) -> tuple[str, str, str]:
    """For the species that is furthest off."""
    worst = max(found.nrmse, key=found.nrmse.__getitem__)
    gaps = found.nrmse[worst], found.sampling_noise[worst]
    return percent(gaps[0]), percent(gaps[1]), ", ".join(found.causes)


def awash() -> None:
    heading("Seed")
    scenario, errors, noises = preywatch.load("awash", {"world.scale": 10_000}), [], []
    for seed in SEEDS:
        found = preywatch.compare(scenario, seed=seed)
        row(seed, *describe(found))
        errors.append([(found.mean[s] - c) / c.mean() for s, c in found.equations.items()])
        noises.append(list(found.sampling_noise.values()))
    pooled = np.sqrt(np.mean(np.mean(errors, axis=0) ** 2, axis=1))
    noise = np.sqrt(np.mean(np.square(noises), axis=0) / len(SEEDS))
    row("pooled", percent(pooled.max()), percent(noise[pooled.argmax()]), "")


def rates() -> None:
    heading("`awash` with")
    for label, changes in OTHER_RATES.items():
        row(label, *measure("awash", {"world.scale": 10_000, **changes}))


def presets() -> None:
    heading("Preset", "Scale")
    for name in preywatch.presets():
        scenario = preywatch.load(name)
        if equations(scenario).exact:
            scale = LARGER_STILL.get(name, LARGER) * scenario.world.scale
            row(f"`{name}`", f"{scale:,.0f}", *measure(name, {"world.scale": scale}))


def numbers() -> None:
    heading("Scale")
    for scale in (10, 100, 1000):
        row(f"{scale:,}", *measure("awash", {"world.scale": scale}, replicates=16))


def speed() -> None:
    heading("Speed")
    world = {"world.scale": 200, "world.mixing": "local"}
    for cells in (10, 30, 100, 300, 1000):
        speeds = {"species.rabbit.speed": cells, "species.fox.speed": cells}
        row(f"{cells:,}", *measure("awash", world | speeds))


def step() -> None:
    heading("Step")
    for length in (1, 0.5, 0.25):
        row(length, *measure("awash", {"world.scale": 10_000, "run.step": length}))


def walkers(prey: float, predator: float, changes: dict[str, object] | None = None) -> Scenario:
    """The default preset with no ages, 25 times as large."""
    speeds = {"species.prey.speed": prey, "species.predator.speed": predator}
    return preywatch.load("surveillance", LARGE | AGELESS | speeds | (changes or {}))


def against_corrected(worlds: dict[str, Scenario]) -> None:
    print("\n| World | Classic | Corrected | By chance | Fewest kills | Flagged |")
    print("|---" * 6 + "|")
    for label, scenario in worlds.items():
        found = preywatch.compare(scenario, seed=1, replicates=MANY_RUNS, workers=1)
        worst = max(found.nrmse_corrected, key=found.nrmse_corrected.__getitem__)
        noise = found.sampling_noise[worst] * found.equations[worst].mean()
        gaps = (
            found.nrmse[worst],
            found.nrmse_corrected[worst],
            noise / found.corrected[worst].mean(),
        )
        course = corrected_course(scenario, found.times)
        kills = course.realised[:, [event.cause == Cause.PREDATION for event in course.events]]
        flagged = closure_caveat(scenario, course.events, course.realised)
        row(label, *map(percent, (*gaps, kills.min())), "yes" if flagged else "")


def corrected() -> None:
    late = {"species.prey.maturity_age": 1, "species.predator.maturity_age": 1}
    more = {"species.predator.initial": 30}
    mixed = {"world.mixing": "global", "world.scale": 100, "run.until": 20}
    worn = {"species.prey.senescence": 0.5, "species.predator.senescence": 0.2}
    sated = {"predation.handling_time": 0.1, "species.prey.crowding": 0.0005}
    walled = {"world.edges": "walls", "world.width": 1080, "world.height": 30}
    web = {"world.width": 128, "world.height": 128, "world.scale": 80, "run.until": 15}
    against_corrected(
        {
            "The default preset": preywatch.load("surveillance", LARGE),
            "No ages, speeds 40 and 60": walkers(40, 60),
            "Speed 30, reach 1": walkers(30, 30, more | {"predation.reach": 1}),
            "Speed 40, reach 2": walkers(40, 40, more | {"predation.reach": 2}),
            "Handling time and crowding": walkers(40, 60, more | sated),
            "Walls 30 cells apart": walkers(40, 60, more | walled),
            "Maturity at 1": walkers(40, 60, more | late),
            "Senescence": walkers(40, 60, more | worn),
            "Well mixed, maturity at 1": walkers(40, 60, more | late | mixed),
            "`web`, four times as large": preywatch.load("web", web),
        }
    )
    began = time.process_time()
    preywatch.solve("surveillance", equations="corrected")
    print(f"\nThe default preset's take {time.process_time() - began:.2f} s to solve.")


def limits() -> None:
    shorter = {"species.predator.initial": 30, "run.until": 10}
    pairs = (40, 40), (30, 30), (20, 20), (10, 10), (5, 5), (15, 60), (5, 60), (0, 60), (60, 0)
    against_corrected({f"Speeds {a} and {b}": walkers(a, b, shorter) for a, b in pairs})


def band() -> None:
    print("\n| Preset | In the band, by species |\n|---|---|")
    for name in preywatch.presets():
        scenario = preywatch.load(name)
        if name == "surveillance" or equations(scenario).exact:
            scale = min(scenario.world.scale, LARGEST_START / sum(scenario.start))
            scenario = preywatch.load(name, {"world.scale": scale, "world.max_animals": 200_000})
            found = preywatch.compare(scenario, seed=1, replicates=BAND_RUNS, workers=1)
            row(f"`{name}`", ", ".join(map(percent, found.within_band.values())))


if __name__ == "__main__":
    every = awash, rates, presets, numbers, speed, step, corrected, limits, band
    tables = {table.__name__: table for table in every}
    for wanted in sys.argv[1:] or tables:
        tables[wanted]()
