"""How well forecasts from counts do: the tables of docs/field-methods.md.

    python -m benchmarks.surveys [--gpdd CSV] [--steady CSV] [--microcosms CSV] [--extinctions CSV]
        [--caribou CSV] [--wild-dogs CSV] [--grizzly CSV] [--isle-royale CSV] [--hare-lynx CSV]
        [--herds] [--simulated]

The data is other people's, and docs/field-methods.md says where it is published.
"""

import argparse
import csv
import tempfile
import time
from collections import defaultdict
from pathlib import Path

import numpy as np
from scipy.stats import linregress

import preywatch
from benchmarks import textbook_trends
from surveillance.surveys import trends
from surveillance.surveys.trends import Control, Survey
from surveillance.surveys.trends.dennis import dennis
from surveillance.surveys.trends.prospects import LEVELS

HORIZON, FAR_HORIZON, ALARM, TRIALS = 5, 20, 0.1, 200
WHOLE_ANIMALS = ("individuals", "pairs", "nests")


def row(*cells: object) -> None:
    words = (f"{cell:.3f}" if isinstance(cell, float) else str(cell) for cell in cells)
    print("|", " | ".join(words), "|", flush=True)


def heading(*cells: str) -> None:
    print()
    row(*cells)
    row(*["---"] * len(cells))


def read(path: Path, first: str) -> list[dict[str, str]]:
    """From the line that starts with the first column's name."""
    lines = path.read_text(encoding="utf-8-sig").splitlines()
    top = next(i for i, line in enumerate(lines) if line.startswith(first))
    return [r for r in csv.DictReader(lines[top:], skipinitialspace=True) if r[first]]


def columns(rows: list[dict[str, str]], *names: str) -> np.ndarray:
    words = {"": "nan", "yes": "1", "no": "0"}
    return np.array([[float(words.get(r[name], r[name])) for r in rows] for name in names])


def grouped(path: Path, by: str) -> list[list[dict[str, str]]]:
    groups = defaultdict(list)
    for r in read(path, by):
        groups[r[by]].append(r)
    return list(groups.values())


def watched(years: np.ndarray, counts: np.ndarray, **options: object) -> preywatch.Watch:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "counts.csv")
        rows = (f"{year:g},{count:g}\n" for year, count in zip(years, counts, strict=True))
        path.write_text("year,count\n" + "".join(rows))
        return preywatch.watch(path, **options)


def yearly_series(path: Path):
    for rows in grouped(path, "series"):
        yield columns(sorted(rows, key=lambda r: float(r["year"])), "year", "count")


def cuts(path: Path, horizon: int):
    """Each series after its 10th count, a horizon before its end, and halfway between."""
    for years, counts in yearly_series(path):
        last = len(years) - horizon
        for n in sorted({10, (10 + last) // 2, last}) if last >= 10 else ():
            unbroken = years[n + horizon - 1] == years[n - 1] + horizon
            if unbroken and counts[n - 1] > 0 and (counts[:n] > 0).sum() >= 5:
                yield Survey.of(years[:n], counts[:n]), counts[n : n + horizon]


def gpdd(path: Path) -> None:
    titles = "Years", "Cuts", "Pinball", "80% band", "Brier", "Gap", "Halving said", "Happened"
    heading(*titles, "False alarms", "Mean s")
    for horizon in (HORIZON, FAR_HORIZON):
        row(horizon, *scores(path, horizon))


def scores(path: Path, horizon: int) -> tuple[object, ...]:
    levels, found, alarms, start = np.array(LEVELS)[:, None], [], [], time.process_time()
    for survey, later in cuts(path, horizon):
        floor = survey.counts[-3:].mean() / 2
        forecast = trends.fit(survey).forecast(horizon, floor)
        years = survey.times[-1] + np.arange(1, horizon + 1)
        bands = {q: np.interp(years, forecast.times, own) for q, own in forecast.quantiles.items()}
        miss = np.log((later + survey.limit) / (np.array(list(bands.values())) + survey.limit))
        loss = np.maximum(levels * miss, (levels - 1) * miss).mean()
        inside = np.mean((bands[0.1] <= later) & (later <= bands[0.9]))
        found.append((loss, inside, forecast.count_risk, later.min() <= floor))
        if survey.whole and later.all():
            alarms.append(np.mean(forecast.numbers[:, -1] == 0) >= ALARM)
    loss, inside, said, happened = np.transpose(found)
    fifths = np.array_split(np.argsort(said, kind="stable"), 5)
    gap = max(abs(np.mean((said - happened)[fifth])) for fifth in fifths)
    brier, seconds = np.mean((said - happened) ** 2), (time.process_time() - start) / len(loss)
    skill = loss.mean(), inside.mean(), brier, gap, said.mean(), happened.mean()
    return len(loss), *skill, np.mean(alarms), seconds


def steady(path: Path) -> None:
    """The same series, whole. What is steady can be told in two ways."""
    found = []
    for years, counts in yearly_series(path):
        line = linregress(years, Survey.of(years, counts).logs)
        summary = watched(years, counts, floor="50%").summary()
        reasons = [reason in summary["reasons"] for reason in ("risk", "decline", "few")]
        found.append(
            (abs(line.slope) < 0.02, line.pvalue > 0.05, summary["level"] != "ok", *reasons)
        )
    level, unclear, *alarms = np.transpose(found)
    heading("Steady", "Series", "Alarms", "Risk", "Decline", "Few")
    for name, chosen in (("Under 2% a year", level), ("No significant slope", unclear)):
        row(name, chosen.sum(), *np.mean(alarms, axis=1, where=chosen))


def microcosms(path: Path) -> None:
    """At the last positive count before each loss, and at every 15th count well before any."""
    losses, others = [], []
    for place, rows in enumerate(grouped(path, "series")):
        days, counts = columns(rows, "day", "count")
        last = np.flatnonzero(counts)[-1] + 1
        ends = [(n, others) for n in range(5 + place % 15, last - HORIZON + 1, 15) if counts[n - 1]]
        if trends.FEWEST_COUNTS <= last < len(counts):
            ends.append((last, losses))
        for n, group in ends:
            survey = Survey.of(days[:n], counts[:n], scale=1)
            risk = trends.fit(survey).forecast(HORIZON * survey.interval).risk
            group.append((risk >= ALARM, counts[n - 1] <= 5))
    heading("Cuts", "Number", "Risk of 10%", "Five or fewer")
    row("Before a loss", len(losses), *np.mean(losses, axis=0))
    row("With no loss", len(others), *np.mean(others, axis=0))


def herds() -> None:
    """Of 300 animals, with 11 counts that have an error of 0.2."""
    dice, years = np.random.default_rng(1), np.arange(11)
    heading("Real variation", "Alarms if steady", "If falling 10% a year")
    for variation in (0.0, 0.1):
        alarms = []
        for growth in (1, 0.9):
            logs = dice.normal(np.log(growth), variation, (TRIALS // 2, 11)).cumsum(axis=1)
            counted = (300 * dice.lognormal(logs, 0.2)).round()
            alarms.append(np.mean([watched(years, c, floor="50%").level != "ok" for c in counted]))
        row(variation, *alarms)


def extinctions(path: Path) -> None:
    groups = [rows for rows in grouped(path, "series") if rows[0]["unit"] in WHOLE_ANIMALS]
    heading("Counts before the last positive one", "Extinctions", "Risk of 10%", "Any alarm")
    for earlier in (0, 2):
        answers = []
        for years, counts in (columns(rows, "year", "count") for rows in groups):
            n = np.flatnonzero(counts)[-1] + 1 - earlier
            if n >= trends.FEWEST_COUNTS:
                answers.append(watched(years[:n], counts[:n], horizon=HORIZON))
        at_risk = sum(answer.risk >= ALARM for answer in answers)
        row(earlier, len(answers), at_risk, sum(answer.level != "ok" for answer in answers))


def caribou(path: Path) -> None:
    surveys, controls = [], []
    for rows in grouped(path, "herd"):
        names = "year", "estimate", "lower", "upper", "wolves_reduced"
        years, counts, lower, upper, reduced = columns(rows, *names)
        if np.isfinite(counts).sum() >= trends.FEWEST_COUNTS:
            surveys.append(Survey.of(years, counts, lower=lower, upper=upper))
            controls.append(Control.of(years, reduced))
    effect = trends.control_effect(surveys, controls)
    heading("Herds with and without control", "Effect", "Low", "High")
    row(sum(site is not None for site in effect.sites), *effect.pooled)


def wild_dogs(path: Path) -> None:
    survey = Survey.of(*columns(read(path, "year"), "year", "dogs"))
    heading("Wild dogs", "Trend", "Process variance", "Counting variance")
    row("Published", -0.054, 0.052, 0.05)
    row("Here", *textbook_trends.walk_with_error(survey))


def grizzly(path: Path) -> None:
    survey = Survey.of(*columns(read(path, "year"), "year", "females"))
    walk = dennis(survey, 100, 10)
    heading("Grizzlies", "Trend", "Variance", "10 or fewer in 100 years")
    row("Published", "0.002356", "0.01087", "0.0969")
    row("Here", *(f"{value:.4g}" for value in (walk.trend, walk.variance, walk.risk)))


def isle_royale(path: Path) -> None:
    years, wolves, moose = columns(read(path, "year"), "year", "wolves", "moose")
    studied = np.column_stack([wolves, moose])[(years >= 1960) & (years <= 2011)]
    heading("Isle Royale", "Wolf on wolf", "Moose on wolf", "Wolf on moose", "Moose on moose")
    row("Published", 0.767, 0.078, -0.179, 0.828)
    row("Here", *textbook_trends.interactions(studied).ravel())
    print(
        "\nWolves' role:", trends.predator_role(Survey.of(years, moose), Survey.of(years, wolves))
    )


def hare_lynx(path: Path) -> None:
    years, hare, lynx = columns(read(path, "Year"), "Year", "Hare", "Lynx")
    print("\nLynx's role:", trends.predator_role(Survey.of(years, hare), Survey.of(years, lynx)))


def pair(dice, years: int, harm: float, food: float, own_cycle: float = 0) -> list[Survey]:
    """A linear pair on logs. The prey may cycle of itself, by delayed density dependence."""
    prey, predator = np.zeros((2, years + 20))
    for t in range(2, len(prey)):
        prey[t] = (0.7 + own_cycle) * prey[t - 1] - own_cycle * prey[t - 2] - harm * predator[t - 1]
        predator[t] = 0.6 * predator[t - 1] + food * prey[t - 1]
        prey[t], predator[t] = dice.normal([prey[t], predator[t]], 0.2)
    counted = 500 * np.exp(dice.normal([prey[20:], predator[20:]], 0.1))
    return [Survey.of(np.arange(years), counts.round()) for counts in counted]


def site(dice, effect: float, pull: float, error: float, drift: float) -> tuple[Survey, Control]:
    """25 years. Control starts when a count is a fifth under the mean of the three before it."""
    level, logs, controlled = 0.0, [], []
    for year in range(25):
        logs.append(dice.normal(level, error))
        fell = year >= 5 and logs[-1] < np.mean(logs[-4:-1]) + np.log(0.8)
        controlled.append(fell or any(controlled))
        level += dice.normal(drift - pull * level + effect * controlled[-1], 0.1)
    years = np.arange(25)
    return Survey.of(years, (500 * np.exp(logs)).round()), Control.of(years, controlled)


def simulated() -> None:
    dice = np.random.default_rng(1)
    pairs = {
        "Independent": (0, 0),
        "Predator follows": (0, 0.6),
        "Predator follows a prey that cycles": (0, 0.6, 0.6),
        "Predator drives": (0.4, 0.6),
    }
    heading("Pair", "Role shown in 20 years", "In 50")
    for name, rates in pairs.items():
        roles = [
            [trends.predator_role(*pair(dice, years, *rates)) for _ in range(TRIALS)]
            for years in (20, 50)
        ]
        row(name, *np.mean(np.array(roles) == "shown", axis=1))

    prey = {
        "Random walk": (0, 0.15, 0),
        "Declining": (0, 0.15, -0.05),
        "Regulated": (0.3, 0.15, 0),
        "Regulated, roughly counted": (0.3, 0.3, 0),
    }
    heading("Prey", "True effect", "Claimed at one site", "At ten", "Mean estimate at ten")
    for name, traits in prey.items():
        for effect in (0.0, 0.15):
            sites = [site(dice, effect, *traits) for _ in range(TRIALS)]
            tens = [
                trends.control_effect(*zip(*sites[i : i + 10], strict=True))
                for i in range(0, len(sites), 10)
            ]
            alone = np.mean([own.low > 0 for ten in tens for own in ten.sites if own])
            estimate = np.mean([ten.pooled.value for ten in tens])
            row(name, effect, alone, np.mean([ten.shown for ten in tens]), estimate)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    tables = [
        gpdd,
        steady,
        microcosms,
        extinctions,
        caribou,
        wild_dogs,
        grizzly,
        isle_royale,
        hare_lynx,
    ]
    for table in tables:
        parser.add_argument("--" + table.__name__.replace("_", "-"), type=Path, metavar="CSV")
    parser.add_argument("--simulated", action="store_true")
    parser.add_argument("--herds", action="store_true")
    asked = vars(parser.parse_args())
    for table in tables:
        if path := asked[table.__name__]:
            table(path)
    if asked["herds"]:
        herds()
    if asked["simulated"]:
        simulated()


if __name__ == "__main__":
    main()
