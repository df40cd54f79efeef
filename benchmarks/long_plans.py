"""What a long plan of interventions costs to run, save and load: python benchmarks/long_plans.py

Each figure is CPU time. Four times the steps should take at most about four times as long.
"""

import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import preywatch

SHORT, LONG = 250, 1000
STEPS = {
    "releases": {"action": "restock", "species": "sparrow", "count": 2},
    "changes of a rate": {"action": "set", "setting": "species.sparrow.birth_rate", "value": 1.2},
}


def costs(step: dict[str, Any], count: int, folder: Path) -> dict[str, float]:
    found = {}

    def timed(label: str, work: Callable[[], Any]) -> Any:
        began, result = time.process_time(), work()
        found[label] = time.process_time() - began
        return result

    plan = [step | {"time": number / 10} for number in range(count)]
    tables = preywatch.load("bad-winters", {"run.until": count / 10}).model_dump()
    scenario = preywatch.Scenario.model_validate(tables | {"intervention": plan})
    simulation = timed("start", lambda: preywatch.Simulation(scenario, 1))
    run = timed("run", lambda: preywatch.run(simulation, on_alert="off"))
    timed("--save", lambda: simulation.save(folder / "run.preywatch", overwrite=True))
    timed("--resume", lambda: preywatch.Simulation.load(folder / "run.preywatch"))
    timed("--out", lambda: run.save(folder, overwrite=True))
    return found


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        costs(STEPS["releases"], 2, Path(folder))  # imports and compiling
        for name, step in STEPS.items():
            short, long = (costs(step, count, Path(folder)) for count in (SHORT, LONG))
            for label, seconds in long.items():
                ratio = seconds / short[label]
                print(f"{LONG:,} {name}, {label}: {seconds:.2f} s, {ratio:.1f} times {SHORT}'s")


if __name__ == "__main__":
    main()
