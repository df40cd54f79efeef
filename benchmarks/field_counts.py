"""How far `fit` and `watch` can be trusted: the tables of docs/field-counts.md.

    python -m benchmarks.field_counts [coverage] [unrelated] [warnings] [speed] [sites]

With no argument it makes them all, in about fifteen minutes of one core.
"""

import os
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

import numpy as np

import preywatch
from basics.arrays import Floats
from tests.gillespie import gillespie, under_plan
from tests.surveillance.surveys.simulated import NAMES, RATES, buffeted, miscounted, orbit

SURVEYS, WATCHED = 200, 80
# Years, counting error, process noise, and the share of counts that are missing.
DESIGNS = {
    "21 years, error 0.25": (21, 0.25, 0, 0),
    "12 years, error 0.1": (12, 0.1, 0, 0),
    "30 years, error 0.2, a quarter missing": (30, 0.2, 0, 0.25),
    "30 years, error 0.15, process noise 0.1": (30, 0.15, 0.1, 0),
}


def as_counts(sizes: Floats) -> preywatch.FieldCounts:
    by_species = {"prey": sizes[:, 0], "predator": sizes[:, 1]}
    return preywatch.FieldCounts("", "prey", "predator", np.arange(len(sizes)) * 1.0, by_species)


def row(*cells: object) -> None:
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def coverage() -> None:
    row("Survey", *NAMES, "Classic kept")
    for number, (name, (years, error, noise, missing)) in enumerate(DESIGNS.items()):
        covered, classic = np.zeros(4), 0
        for seed in range(SURVEYS):
            rng = np.random.default_rng([number, seed])
            rates = np.array(RATES) * rng.lognormal(0, 0.15, 4)
            sizes = buffeted(years, rng, noise, rates) if noise else orbit(range(years), rates)
            counts = miscounted(sizes, rng, error)
            counts[rng.random(counts.shape) < missing] = np.nan
            fit = preywatch.fit(as_counts(counts))
            _, low, high = np.array([fit.parameters[key] for key in NAMES]).T
            covered += (low <= rates) & (rates <= high)
            classic += fit.model == "classic"
        row(name, *(f"{n / SURVEYS:.0%}" for n in (*covered, classic)))


def unrelated() -> None:
    """A predator that does nothing to the prey should give no grounds for a cull."""
    row(
        "No effect on the prey, 25 years",
        "Surveys",
        "Fit good or fair",
        "Role shown",
        "Pair's weight",
    )
    kinds = {
        "random walks": (1.0, 0.0, 0.0),
        "scatter around a level": (0.0, 0.0, 0.0),
        "a predator that follows a prey with a cycle of its own": (1.3, -0.6, 0.6),
    }
    for name, (last, before, food) in kinds.items():
        found = []
        for seed in range(SURVEYS // 4):
            logs = np.random.default_rng(seed).normal(0, 0.25, (25, 2))
            for t in range(2, len(logs)):
                logs[t, 0] += last * logs[t - 1, 0] + before * logs[t - 2, 0]
                logs[t, 1] += (food or last) * logs[t - 1, 1] + food * logs[t - 1, 0]
            sizes = miscounted([500, 40] * np.exp(logs), np.random.default_rng(seed + 1), 0.05)
            watch = preywatch.watch(as_counts(sizes)).summary()
            trusted, shown = watch["fit"]["quality"] in ("good", "fair"), watch["predator_role"]
            found.append((trusted, shown == "shown", watch["pair_weight"]))
        row(name, len(found), *(f"{share:.0%}" for share in np.mean(found, axis=0)))


def warnings(horizon: int = 10) -> None:
    """Whole animals, one event at a time, counted with error and then left to their fate."""
    outcomes: dict[str, list[tuple[float, float]]] = {}
    advised, levels = [], Counter[str]()
    for seed in range(1000, 3000):  # the weighing of the models was chosen on earlier seeds
        rng = np.random.default_rng(seed)
        start = {"species.hare.initial": 34, "species.lynx.initial": rng.uniform(0.5, 2)}
        truth = preywatch.load("hare-lynx", start | {"world.scale": 2})
        sizes = gillespie(truth, range(rng.integers(15, 25)), 1, seed).counts[0]
        counts = miscounted(sizes, rng, 0.15).round()
        if not counts[-1].all():  # one of the two is gone already
            continue
        watch = preywatch.watch(as_counts(counts), horizon=horizon, replicates=400)
        lost = (gillespie(truth, [horizon], 200, seed, sizes[-1]).lowest[:, 0] == 0).mean()
        outcomes.setdefault(watch.level, []).append((watch.risk or 0, lost))
        if watch.advice:
            advised.append((lost, watch.advice.risk, true_risk(truth, sizes[-1], watch, horizon)))
        levels[watch.level] += 1
        if levels.total() == WATCHED:
            break
    row("Level", "Surveys", "Mean risk given", "Mean true risk")
    for level, risks in sorted(outcomes.items()):
        row(
            level,
            len(risks),
            *(f"{risk:.0%}" for risk in np.mean(risks, axis=0)),
        )
    without, promised, achieved = np.array(advised).T
    print(
        f"Advice in {len(advised)}: true risk {without.mean():.0%} without it and "
        f"{achieved.mean():.0%} with it, against {promised.mean():.0%} promised; "
        f"it rose by over 5 points in {(achieved > without + 0.05).sum()}."
    )


def true_risk(truth: preywatch.Scenario, now: Floats, watch: preywatch.Watch, end: int) -> float:
    """If the advice is taken."""
    names = dict(zip(("prey", "predator"), truth.names, strict=True))
    actions = watch.advice.actions if watch.advice else ()
    plan = [step.replace(species=names[str(step.species)]) for step in actions]
    units = zip(truth.names, now / truth.world.scale, strict=True)
    start = preywatch.load(truth, {f"species.{name}.initial": float(x) for name, x in units})
    return float(under_plan(start, plan, end, 200)[truth.names[0]])


def speed() -> None:
    """Whole commands, start-up included, each against importing NumPy in the same minute."""

    def seconds(*arguments: str) -> tuple[float, float]:
        before, started = sum(os.times()[2:4]), time.perf_counter()
        subprocess.run([sys.executable, *arguments], check=True, capture_output=True)
        return time.perf_counter() - started, sum(os.times()[2:4]) - before

    row("Command", "Seconds", "CPU seconds", "Times `import numpy`")
    for command in ("fit hare-lynx", "fit hare-lynx --out", "watch hare-lynx"):
        with tempfile.TemporaryDirectory() as folder:
            out = [folder] * command.endswith("--out")
            wall, cpu = seconds("main.py", *command.split(), *out)
        row(command, f"{wall:.1f}", f"{cpu:.1f}", f"{wall / seconds('-c', 'import numpy')[0]:.0f}")


def sites() -> None:
    """One species, after start-up. Time should be in proportion to the number of sites."""
    row("Sites of 25 counts", "CPU seconds a site")
    for number in (1, 1, 20, 200):  # the first pays for the imports
        logs = np.random.default_rng(number).normal(0, 0.2, (number, 25)).cumsum(axis=1)
        rows = (f"s{i},{year},{300 * np.exp(x):.0f}\n" for (i, year), x in np.ndenumerate(logs))
        with tempfile.TemporaryDirectory() as folder:
            (path := Path(folder, "sites.csv")).write_text("site,year,count\n" + "".join(rows))
            started = time.process_time()
            preywatch.watch(path, by="site").summary()
        row(number, f"{(time.process_time() - started) / number:.3f}")


if __name__ == "__main__":
    tables = {table.__name__: table for table in (coverage, unrelated, warnings, speed, sites)}
    for name in sys.argv[1:] or tables:
        tables[name]()
        print()
