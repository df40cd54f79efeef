"""How often `watch` writes a scenario, and how near `assess` then comes to its risk.

    python -m benchmarks.watch_scenarios [--each N] [FILE ...]

Each FILE has a row for each series and time, with the series' name first. Up to N of its series are
cut at random, and N more are generated of a prey alone, and N of a prey and its predator. They are
asked in turn about extinction, halving, and a fall to a fifth within 15 counts.
"""

import argparse
import csv
import tempfile
from collections.abc import Iterator
from itertools import cycle, islice, zip_longest
from pathlib import Path
from typing import Any

import numpy as np

import preywatch
from basics.arrays import Floats
from benchmarks.field_counts import as_counts, row
from tests.surveillance.surveys.simulated import buffeted, miscounted
from world.storage.scenario_file import to_toml

FEWEST = 6  # counts
TIMES, COUNTS = {"year", "day"}, {"count", "estimate"}  # headings


def prey_alone(times: Floats, counts: Floats) -> preywatch.FieldCounts:
    return preywatch.FieldCounts("counts", "prey", None, times, {"prey": counts})


def series_in(path: Path) -> Iterator[preywatch.FieldCounts]:
    rng, found = np.random.default_rng(0), dict[str, list[tuple[float, float]]]()
    with path.open(encoding="utf-8") as file:
        for cells in csv.DictReader(file):
            (time,), (count,) = TIMES & set(cells), COUNTS & set(cells)
            if cells[count]:
                name = next(iter(cells.values()))
                found.setdefault(name, []).append((float(cells[time]), float(cells[count])))
    for name in rng.permutation(list(found)):
        times, counts = np.array(sorted(found[name])).T
        if len(ends := np.flatnonzero(counts[FEWEST - 1 :]) + FEWEST):
            end = rng.choice(ends)
            yield prey_alone(times[:end], counts[:end])


def generated_alone() -> Iterator[preywatch.FieldCounts]:
    """From 10 to 100,000 animals at the end, falling or rising, quiet or wild."""
    rng = np.random.default_rng(1)
    while True:
        years, noise = rng.integers(FEWEST, 30), 10 ** rng.uniform(-1.5, -0.3)
        logs = rng.normal(rng.uniform(-0.25, 0.1), noise, years).cumsum()
        sizes = 10 ** rng.uniform(1, 5) * np.exp(logs - logs[-1])
        yield prey_alone(np.arange(float(years)), miscounted(sizes, rng, 0.15).round())


def generated_pairs() -> Iterator[preywatch.FieldCounts]:
    rng = np.random.default_rng(2)
    while True:
        sizes = buffeted(rng.integers(15, 25), rng, 0.08, start=(34, rng.uniform(1, 6)))
        yield as_counts(miscounted(sizes * rng.choice([2, 5, 100]), rng, 0.1).round())


def miss(counts: preywatch.FieldCounts, question: dict[str, Any]) -> float:
    """NaN if no scenario is written. The seed is not that which the scenario was checked with."""
    watch = preywatch.watch(counts, **question)
    if watch.scenario is None:
        print(f"    {counts.counts['prey'][-4:]} {question} {watch.scenario_note}", flush=True)
        return np.nan
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "scenario.toml")).write_text(to_toml(watch.scenario), "utf-8")
        no_advice = preywatch.load(path, {"monitor.target_risk": 1})
    risk = preywatch.assess(no_advice, seed=1).risk["prey"]
    print(f"    watch {watch.risk:.3f}, assess {risk:.3f}, {watch.scenario.names}", flush=True)
    return abs(risk - (watch.risk or 0))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path)
    parser.add_argument("--each", type=int, default=12)
    arguments = parser.parse_args()
    sources = {path.name: series_in(path) for path in arguments.files}
    sources |= {"generated, prey alone": generated_alone(), "generated pairs": generated_pairs()}
    misses: dict[str, list[float]] = {name: [] for name in sources}
    rounds = islice(zip_longest(*sources.values()), arguments.each)
    for one_of_each, floor in zip(rounds, cycle(("50%", 0, "20%"))):
        for name, counts in zip(sources, one_of_each, strict=True):
            if counts is not None:
                gap, span = np.median(np.diff(counts.times)), np.ptp(counts.times)
                horizon = min(15 * gap, 3 * span) if floor == "20%" else None
                misses[name].append(miss(counts, {"floor": floor, "horizon": horizon}))
    row("Series", "Tried", "Written", "Mean miss", "Largest")
    for name, found in misses.items():
        written = int(np.isfinite(found).sum())
        row(name, len(found), written, f"{np.nanmean(found):.3f}", f"{np.nanmax(found):.3f}")


if __name__ == "__main__":
    main()
