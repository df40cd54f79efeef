"""A sweep on two workers against one, and its memory as the runs add up.

    python benchmarks/sweep.py [speed] [memory] [--speed-runs 2400] [--memory-runs 100000]

Each sweep is the whole command in a new process, so start-up, checks and the figure all count.
It takes about five minutes, and needs two idle cores.
"""

import argparse
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil

SETTINGS = 10
COMMON = ["sweep", "logistic", "--seed=1", "--vary=predation.attack_rate=0.006:0.015:0.001"]
ORDINARY = ["--set=world.scale=100"]
SMALL = ["--set=world.scale=1", "--set=world.width=10", "--set=world.height=10", "--until=1"]
SMALL += ["--on-alert=off"]


class Measured(NamedTuple):
    seconds: float
    parent_megabytes: float
    worker_megabytes: float  # of the largest
    table: bytes


def measure(options: list[str], runs: int, workers: int) -> Measured:
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-c", "from preywatch.cli import main; main()", *COMMON]
        command += [*options, f"--replicates={runs // SETTINGS}", f"--workers={workers}"]
        began, parent, worker = time.perf_counter(), 0, 0
        process = psutil.Popen([*command, "--out", folder], stdout=subprocess.DEVNULL)
        status = None
        while status is None:
            with suppress(psutil.NoSuchProcess):
                # Only while runs go on: drawing the figure afterwards could hide a slow growth.
                if sizes := [child.memory_info().rss for child in process.children()]:
                    parent, worker = max(parent, process.memory_info().rss), max(worker, *sizes)
            with suppress(psutil.TimeoutExpired):
                status = process.wait(0.5)
        seconds = time.perf_counter() - began
        if status:
            sys.exit("The sweep failed.")
        return Measured(seconds, parent / 1e6, worker / 1e6, Path(folder, "runs.csv").read_bytes())


def speed(runs: int) -> None:
    one, two = (measure(ORDINARY, runs, workers) for workers in (1, 2))
    if one.table != two.table:
        sys.exit("One worker and two wrote different tables.")
    print(f"{runs:,} runs: {one.seconds:.1f} s on one worker, {two.seconds:.1f} s on two")
    fixed = measure(ORDINARY, SETTINGS, workers=1).seconds
    print(f"{SETTINGS} runs take {fixed:.1f} s, which is nearly all start-up and the figure")
    print(f"Two workers are {one.seconds / two.seconds:.2f} times as fast as one")


def memory(runs: int) -> None:
    sizes = runs // 20, runs
    few, many = (measure(SMALL, size, workers=2) for size in sizes)
    for size, each in zip(sizes, (few, many), strict=True):
        print(
            f"{size:,} small runs: {each.seconds:.0f} s; peak {each.parent_megabytes:.0f} MB in "
            f"the parent and {each.worker_megabytes:.0f} MB in a worker"
        )
    print(
        f"20 times the runs take {many.parent_megabytes / few.parent_megabytes:.3f} times the "
        f"memory in the parent, and {many.worker_megabytes / few.worker_megabytes:.3f} in a worker"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("parts", nargs="*", metavar="speed|memory")
    parser.add_argument("--speed-runs", type=int, default=2400)
    parser.add_argument("--memory-runs", type=int, default=100_000)
    options = parser.parse_args()
    if set(options.parts) - {"speed", "memory"}:
        parser.error("the parts are speed and memory")
    measure(SMALL, SETTINGS, workers=1)  # so that no timing includes compiling
    if "speed" in options.parts or not options.parts:
        speed(options.speed_runs)
    if "memory" in options.parts or not options.parts:
        memory(options.memory_runs)


if __name__ == "__main__":
    main()
