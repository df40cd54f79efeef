"""Advice on food webs, and its alternatives, against an exact simulation of four horizons.

    python benchmarks/advice.py [--random 30] [--first-seed 1000] [--species 3 4 6] [SCENARIO ...]

With no scenario it takes the monitor's food webs. Random webs are drawn until one of their species
is at risk. Tuning used seeds below 1000.
"""

import argparse
import sys
import time
from collections.abc import Iterator
from itertools import count, islice
from pathlib import Path

import numpy as np

import preywatch
from surveillance.forecast.forecaster import Forecaster
from surveillance.forecast.futures import FAR_HORIZONS
from world.scenario import Scenario

sys.path.insert(0, str(Path(__file__).parents[1]))
from tests.gillespie import under_plan

FOLDER = Path(__file__).parent / "scenarios"
RUNS, HORIZON = 300, 20


def random_web(size: int, seed: int) -> Scenario:
    """Half the species feed themselves, and may crowd each other. Any may be hunted by people."""
    rng, producers = np.random.default_rng([size, seed]), (size + 1) // 2
    species, predation, competition = {}, [], []
    for i in range(size):
        name, death = f"s{i}", rng.uniform(0.1, 0.4)
        if i < producers:
            growth, room = rng.uniform(0.3, 1), rng.uniform(300, 1200)
            own = {"birth_rate": death + growth, "crowding": growth / room, "initial": room // 2}
            for rival in (n for n in range(producers) if n != i and rng.random() < 1 / producers):
                rate = rng.uniform(0, 1.2) * growth / 700
                competition.append({"species": name, "rival": f"s{rival}", "rate": rate})
        else:
            own = {"initial": rng.integers(30, 80), "immigration": float(rng.random() < 0.4)}
            own["crowding"] = rng.uniform(0, 0.002)
            for prey in (n for n in range(i) if n == i - producers or rng.random() < 2 / size):
                rates = rng.uniform((0.002, 0.05), (0.01, 0.25)).tolist()
                link = {"predator": name, "prey": f"s{prey}"}
                predation.append(link | {"attack_rate": rates[0], "conversion": rates[1]})
        hunting = rng.uniform(0.1, 0.5) * (rng.random() < 0.25)
        species[name] = {k: float(v) for k, v in own.items()}
        species[name] |= {"death_rate": death, "harvest_rate": hunting}
    tables = {"species": species, "predation": predation, "competition": competition}
    world = {"name": f"{size} species, seed {seed}", "world": {"mixing": "global"}}
    return Scenario.model_validate(tables | world | {"monitor": {"horizon": HORIZON}})


def endangered_webs(sizes: list[int], first_seed: int) -> Iterator[Scenario]:
    for seed in count(first_seed):
        web = random_web(sizes[seed % len(sizes)], seed)
        forecast = Forecaster(preywatch.Simulation(web, seed)).forecast(40)
        losses = {name: len(forecast.loss_times(name)) for name in web.names}
        if at_risk := [
            n for n, lost in losses.items() if lost > 10 and not web.species[n].immigration
        ]:
            yield preywatch.load(web, {"monitor.protect": [at_risk[seed % len(at_risk)]]})


def report(scenario: Scenario, seed: int) -> list[float]:
    """Prints a row for each option, and gives the exact losses of those that are said to work."""
    began = time.process_time()
    found = preywatch.assess(scenario, seed=seed)
    options = [each for each in (found.advice, *found.alternatives) if each]
    title, losses = f"{scenario.name} ({time.process_time() - began:.1f} s)", []
    for advice in options:
        lost = np.nan
        if all(step.action != "protect" for step in advice.actions):
            span = FAR_HORIZONS * found.forecast.horizon
            lost = under_plan(scenario, advice.actions, span, RUNS, seed)[advice.species]
            losses += [lost] * advice.works
        cells = [title, advice.plan or "nothing helps", "yes" if advice.works else "no"]
        print(
            f"| {' | '.join(cells)} | {sum(advice.removed.values()):,} | {lost:.1%} |", flush=True
        )
        title = ""
    return losses


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scenarios", nargs="*")
    parser.add_argument("--random", type=int, default=0)
    parser.add_argument("--species", type=int, nargs="+", default=[3, 4, 5, 6])
    parser.add_argument("--first-seed", type=int, default=1000)
    options = parser.parse_args()
    webs = map(preywatch.load, options.scenarios or sorted(FOLDER.glob("*web-*.toml")))
    drawn = islice(endangered_webs(options.species, options.first_seed), options.random)
    preywatch.assess("awash", replicates=20, seed=1)  # so that no web's time includes compiling
    print("| Web | Control | Works | Taken | Lost in exact runs |\n|---|---|---|---|---|")
    losses = [report(web, options.first_seed) for web in (drawn if options.random else webs)]
    working = np.concatenate(losses)
    print(
        f"\nSomething works in {sum(map(bool, losses))} of {len(losses)} webs. The {len(working)} "
        f"that work lose {working.mean():.1%} on average, and {working.max():.1%} at worst."
    )


if __name__ == "__main__":
    main()
