"""Speed and memory, each as a ratio between things timed in this one run.

    python benchmarks/speed.py [mesa bare rates scaling small threads monitor startup]

The comparison with Mesa needs the extra `benchmark`. Run it on an idle machine. With
PREYWATCH_BASELINE set to a clone of another release, `startup` gives ratios to that too.
"""

import os
import subprocess
import sys
import tempfile
import tracemalloc
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median
from time import perf_counter, process_time
from typing import Any

import numba
import numpy as np

import preywatch
from agents.arrays import Animals
from preywatch import Scenario, Simulation
from surveillance.monitor import Monitor
from world.engine.builds import BLANK_GRID, ENGINES

MIXINGS = ("global", "local")
ROUNDS = 7


def timed(work: Callable[[], Any]) -> tuple[float, Any]:
    began = perf_counter()
    result = work()
    return perf_counter() - began, result


def awash_at_rest(animals: int, mixing: str, side: int | None = None) -> Scenario:
    """The Awash rates at their equilibrium; by default with one animal to a cell."""
    side = side or round(animals**0.5)
    changes = {
        "species.rabbit.initial": 31.111,
        "species.fox.initial": 19.643,
        "world.scale": animals / 50.754,
        "world.mixing": mixing,
    }
    return preywatch.load("awash", changes | {"world.width": side, "world.height": side})


def per_agent_step(*trials: tuple[Scenario, int, int]) -> list[float]:
    """Seconds, for each (scenario, steps, threads): the median of rounds that they take in turns.

    The first 30 steps are left out, so that births and deaths have mixed the arrays.
    """
    simulations = [Simulation(scenario, 1, threads=threads) for scenario, _, threads in trials]
    costs: list[list[float]] = [[] for _ in trials]
    for simulation in simulations:
        simulation.step(30)
    for _ in range(ROUNDS):
        for simulation, (_, steps, _), cost in zip(simulations, trials, costs, strict=True):
            before = simulation.agent_steps
            cost.append(
                timed(partial(simulation.step, steps))[0] / (simulation.agent_steps - before)
            )
    return [median(cost) for cost in costs]


def wolf_sheep(seed: int) -> tuple[int, ...]:
    result = preywatch.run("wolf-sheep-grass", seed=seed, on_alert="off")
    return *result.final.values(), result.agent_steps


def summary(ends: np.ndarray) -> str:
    """Of runs of `wolf-sheep-grass`: each mean, with its standard error."""
    mean, error = ends.mean(axis=0), ends.std(axis=0, ddof=1) / len(ends) ** 0.5
    figures = ", ".join(f"{m:,.0f} ± {e:,.0f}" for m, e in zip(mean, error, strict=True))
    return f"sheep, wolves, agent steps: {figures}"


def mesa() -> None:
    import mesa_wolf_sheep

    # Taken in turns, so that a busy moment falls on both.
    theirs, mine = [], []
    for seed in range(10):
        theirs.append(timed(partial(mesa_wolf_sheep.run, seed)))
        mine += [timed(partial(wolf_sheep, 20 * seed + n)) for n in range(20)]
    seconds = []
    for name, runs in (("Mesa", theirs), ("Preywatch", mine)):
        seconds.append(median(took for took, _ in runs))
        print(f"{name}: {seconds[-1] * 1e3:,.1f} ms; {summary(np.array([e for _, e in runs]))}")
    print(f"wolf-sheep-grass, set-up included: {seconds[0] / seconds[1]:.0f} times Mesa")


def bare() -> None:
    import bare_wolf_sheep

    seconds, ends = np.zeros((201, 2)), np.zeros((201, 2, 3))
    for seed in range(201):
        for side, run in enumerate((bare_wolf_sheep.run, wolf_sheep)):
            began = process_time()
            ends[seed, side] = run(seed)
            seconds[seed, side] = process_time() - began
    seconds, ends = seconds[1:], ends[1:]  # the first pair compiles
    for side, name in enumerate(("A bare loop", "Preywatch")):
        print(f"{name}: {np.median(seconds[:, side]) * 1e3:.1f} ms; {summary(ends[:, side])}")
    ratio = np.median(seconds[:, 1] / seconds[:, 0])
    print(f"wolf-sheep-grass, set-up included: {ratio:.2f} times a bare loop")


@numba.njit
def plain_pass(animals: Animals) -> None:
    """Read and write every attribute of every animal once."""
    for i in range(len(animals.x)):
        animals.x[i] += 1
        animals.y[i] += 1
        animals.identity[i] += 1
        animals.born[i] += 1
        animals.energy[i] += 1
        animals.kills[i] += 1
        animals.fate[i] += 1
        animals.captor[i] += 1


def rates() -> None:
    arrays = Simulation(awash_at_rest(10**6, "global"), 1).ecosystem.state.animals
    plain = median(timed(partial(plain_pass, arrays))[0] for _ in range(21)) / len(arrays.x)
    for mixing in MIXINGS:
        (cost,) = per_agent_step((awash_at_rest(10**6, mixing), 24, 1))
        print(
            f"A million animals, {mixing}: {1e-6 / cost:.0f} million agent steps a second, "
            f"{cost / plain:.1f} times a plain pass"
        )


def scaling() -> None:
    for mixing in MIXINGS:
        sizes = (10**5, 10**6, 10**7)
        costs = per_agent_step(
            *((awash_at_rest(n, mixing), max(6, 24 * 10**6 // n), 1) for n in sizes)
        )
        each = ", ".join(f"{cost * 1e9:.1f}" for cost in costs)
        print(f"1e5, 1e6, 1e7 animals, {mixing}: {each} ns; {costs[-1] / costs[0]:.2f} times")
        # A whole cycle from the preset's start, so that the arrays must grow.
        scenario = preywatch.load("awash", {"world.scale": 20_000, "world.mixing": mixing})
        scenario = preywatch.load(scenario, {"world.width": 1400, "world.height": 1400})
        for label, world, until in (
            ("cycling", scenario, 11),
            ("1e7", awash_at_rest(10**7, mixing), 0.5),
        ):
            tracemalloc.start()
            result = preywatch.run(world, seed=1, until=until, on_alert="off")
            peak = tracemalloc.get_traced_memory()[1]
            tracemalloc.stop()
            print(
                f"  {label}: {peak / sum(result.counts.values()).max():.1f} bytes an animal at peak"
            )


def small() -> None:
    real_work, inside = ENGINES[BLANK_GRID], 0.0

    def watched_work(*arguments: Any) -> int:
        nonlocal inside
        seconds, stop = timed(partial(real_work, *arguments))
        inside += seconds
        return stop

    damped = {"species.rabbit.crowding": 0.003}
    ENGINES[BLANK_GRID] = watched_work
    for mixing in MIXINGS:
        scenario = preywatch.load(awash_at_rest(200, mixing, 40), damped)
        simulations = [Simulation(scenario, seed) for seed in range(50)]
        inside = 0.0
        whole = sum(timed(partial(s.run_until, 30))[0] for s in simulations)
        print(f"200 animals, {mixing}: {1 - inside / whole:.1%} of a run to time 30 is Python")
    ENGINES[BLANK_GRID] = real_work
    for mixing in MIXINGS:
        step = {"run.step": 1e-6}  # the same on both grids
        worlds = (preywatch.load(awash_at_rest(200, mixing, side), step) for side in (40, 4096))
        snug, vast = per_agent_step(*((world, 20_000, 1) for world in worlds))
        print(f"200 animals, {mixing}: a step on 4096² cells takes {vast / snug:.2f} times 40²")


def threads() -> None:
    for mixing in MIXINGS:
        scenario = awash_at_rest(10**6, mixing)
        one, two = per_agent_step((scenario, 24, 1), (scenario, 24, 2))
        print(f"A million animals, {mixing}: two threads do {one / two:.2f} times one")


def monitor() -> None:
    for preset in ("awash", "stable-focus", "web", "prey-only", "wolf-sheep-grass"):
        scenario = preywatch.load(preset)
        off, on = (
            median(
                timed(partial(preywatch.run, scenario, seed=s, on_alert=mode))[0] for s in range(9)
            )
            for mode in ("off", "halt")
        )
        print(f"{preset}: {off * 1e3:.0f} ms unwatched, {on / off:.2f} times that watched")
    waits = []
    for seed in range(20):
        watcher, seconds, alert = Monitor(Simulation("surveillance", seed)), 0.0, None
        while not alert and watcher.simulation.time < 40:
            seconds, alert = timed(watcher.step)
        waits.append(seconds)
    print(f"An alert with its advice: median {median(waits):.2f} s, longest {max(waits):.2f} s")


def command(clone: Path, cache: str, *arguments: str) -> float:
    """Seconds of CPU, or on Windows of the clock."""
    line = [sys.executable, "main.py", *arguments]
    environment = os.environ | {"NUMBA_CACHE_DIR": cache, "PYTHONPATH": str(clone)}
    before = sum(os.times()[2:4])
    run = partial(subprocess.run, line, cwd=clone, env=environment, capture_output=True, check=True)
    by_the_clock = timed(run)[0]
    return sum(os.times()[2:4]) - before or by_the_clock


def startup() -> None:
    clones = [Path(__file__).resolve().parents[1]]
    if baseline := os.environ.get("PREYWATCH_BASELINE"):
        clones.append(Path(baseline).resolve())
    commands = {
        "The first run, which compiles": ("run", "surveillance", "--seed", "1"),
        "The same run again": ("run", "surveillance", "--seed", "1"),
        "assess": ("assess", "surveillance", "--seed", "1"),
        "A short run": ("run", "surveillance", "--until", "0.1", "--on-alert", "off"),
        "--help": ("--help",),
    }
    seconds = np.zeros((3, len(commands), len(clones)))
    for one_round in seconds:
        with tempfile.TemporaryDirectory() as cache:
            for row, arguments in zip(one_round, commands.values(), strict=True):
                row[:] = [command(clone, cache, *arguments) for clone in clones]
    for name, rounds in zip(commands, seconds.swapaxes(0, 1), strict=True):
        ratio = np.median(rounds[:, 0] / rounds[:, -1])
        against = f", {ratio:.2f} of the baseline's {np.median(rounds[:, -1]):.1f} s"
        print(f"{name}: {np.median(rounds[:, 0]):.1f} s{against if baseline else ''}")


if __name__ == "__main__":
    parts = {p.__name__: p for p in (mesa, bare, rates, scaling, small, threads, monitor, startup)}
    preywatch.run("awash", seed=1, until=1)  # so that no timing includes the compiler
    for name in sys.argv[1:] or parts:
        parts[name]()
