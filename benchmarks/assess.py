"""The CPU time of `assess`, as a ratio to that of another copy of Preywatch.

    python benchmarks/assess.py OTHER_FOLDER [--random 20] [SCENARIO ...]

With `--random`, that many of the tests' random scenarios are timed too.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from tests.promises.random_scenarios import random_scenario
from world.scenario import Scenario
from world.storage.scenario_file import save_scenario

HERE = Path(__file__).resolve().parents[1]

# Each copy times itself in a process of its own, after a small run that loads its compiled code.
TIMER = """
import json, logging, sys, time, preywatch
logging.getLogger("preywatch").setLevel(logging.ERROR)
preywatch.assess("surveillance", replicates=10, seed=1, workers=1)
for scenario in sys.stdin:
    began = time.process_time()
    try:
        preywatch.assess(scenario.strip(), seed=1, workers=1)
    except Exception:
        began = float("nan")
    print(json.dumps(time.process_time() - began), flush=True)
"""


class Timer:
    def __init__(self, folder: Path) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-c", TIMER],
            cwd=folder,
            env=os.environ | {"PYTHONPATH": str(folder)},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )

    def seconds(self, scenario: str) -> float:
        """Not a number, if this copy fails on it."""
        assert self._process.stdin and self._process.stdout
        print(scenario, file=self._process.stdin, flush=True)
        return float(json.loads(self._process.stdout.readline()))


def at_usual_costs(scenario: Scenario) -> Scenario:
    """Without the keys for judgements of value, which an older copy does not know."""
    usual = Scenario.model_validate({"species": {"any": {}}})
    cost = usual.species["any"].release_cost
    species = {name: kind.replace(release_cost=cost) for name, kind in scenario.species.items()}
    weights = {key: getattr(usual.monitor, key) for key in ("repeat_cost", "unwatched_weight")}
    return scenario.replace(species=species, monitor=scenario.monitor.replace(**weights))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("other", type=Path)
    parser.add_argument("scenarios", nargs="*", default=["surveillance"])
    parser.add_argument("--random", type=int, default=0, metavar="N")
    options = parser.parse_intermixed_args()
    timers = Timer(options.other.resolve()), Timer(HERE)

    def compare(scenario: str) -> list[float]:
        source = str(Path(scenario).resolve()) if Path(scenario).is_file() else scenario
        theirs, ours = (timer.seconds(source) for timer in timers)
        row = f"{Path(scenario).stem} | {theirs:.1f} s | {ours:.1f} s | {ours / theirs:.2f}"
        print(f"| {row} |", flush=True)
        return [theirs, ours]

    print("| Scenario | Other | This | Ratio |\n|---|---|---|---|")
    for scenario in options.scenarios:
        compare(scenario)
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, f"random-{seed}.toml") for seed in range(options.random)]
        for seed, path in enumerate(paths):
            save_scenario(at_usual_costs(random_scenario(seed)), path)
        times = np.array([compare(str(path)) for path in paths]).reshape(-1, 2)
    if len(times := times[np.isfinite(times).all(axis=1)]):
        for name, share in (("median", 0.5), ("90th percentile", 0.9), ("slowest", 1)):
            theirs, ours = np.quantile(times, share, axis=0)
            print(f"| Random, {name} | {theirs:.1f} s | {ours:.1f} s | {ours / theirs:.2f} |")


if __name__ == "__main__":
    main()
