"""`sensitivity`: which `[[uncertain]]` setting matters most, and so what to measure next."""

from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import dataclass, field
from functools import partial
from numbers import Integral
from typing import Any

import numpy as np

from basics import limits
from basics.arrays import Floats
from basics.cores import usable_cores
from basics.errors import InputError
from basics.progress import Progress
from preywatch.commands.checks import check_count, check_workers
from preywatch.commands.sensitivity import sobol
from preywatch.commands.sensitivity.outcomes import Kind, MeasuredOutcome, measure
from preywatch.commands.sensitivity.wording import describe_ranking, share
from preywatch.output.report import REPORT, ReportTable, describe_world, html_report
from preywatch.output.results import SCENARIO, Result, plain, to_csv
from preywatch.parallel.cluster import Cluster
from preywatch.parallel.ordering import map_in_order
from preywatch.parallel.pool import Pool
from preywatch.parallel.processes import Processes
from surveillance.forecast.forecaster import Forecaster
from surveillance.forecast.uncertain_futures import UncertainFutures
from world.engine.seeds import Stream, choose_seed, stream
from world.equations import equations
from world.scenario import Scenario
from world.scenario.uncertainty import at_the_middle, ranges_of
from world.storage.scenario_file import Source, load

FILES = TABLE, FIGURE, _ = "indices.csv", "sensitivity.png", REPORT
ON_NUMBERS, ON_AGENTS = (512, 20), (128, 4)  # samples and replicates, unless they are given
SAMPLE_SIZES = [2**power for power in range(5, 15)]  # Sobol's points are even only at these
HEADINGS = ("Setting", "Range", "Alone", "With others")
HOW_TO_READ = (
    "Shares of the variance, with 95% intervals. Alone (first order) is what knowing the setting "
    "would remove. With others (total) is what would be left if all the rest were known."
)


@dataclass(frozen=True, eq=False)
class Sensitivity(Result):
    """`indices` is by setting, the one most worth measuring first. Empty if none has an effect."""

    scenario: Scenario = field(repr=False)
    seed: int
    outcome: MeasuredOutcome
    horizon: float
    method: str
    replicates: int
    indices: dict[str, sobol.Indices]
    sd: float  # of the outcome over the ranges, without the noise
    _shares: Floats = field(repr=False)  # [point, setting], of the independent points
    _measured: Floats = field(repr=False)  # the outcome at each of those
    _exact: bool = field(repr=False)  # whether the futures had the odds of real runs

    @property
    def samples(self) -> int:
        return len(self._measured) // 2

    @property
    def mean(self) -> float:
        """Of the outcome over the ranges."""
        return float(self._measured.mean())

    @property
    def findings(self) -> list[str]:
        within = "after" if self.outcome.kind == "final" else "within"
        subject = f"The {self.outcome.name(self.scenario)} {within} "
        subject, shown = subject + self.scenario.duration(self.horizon), self.outcome.shown
        if self.indices:
            spread = (
                f"{subject} averages {shown(self.mean)} over the ranges, "
                f"with a standard deviation of {shown(self.sd)}."
            )
            lead, *rest = describe_ranking(self.indices)
            return [lead, spread, *rest]
        if not np.ptp(self._measured):
            return [
                f"{subject} was {shown(self.mean)} at every value tried, so there is nothing to "
                "rank. Another --outcome or --horizon may vary."
            ]
        return [
            f"{subject} averages {shown(self.mean)}, and was not shown to vary over the ranges by "
            "more than chance, so there is nothing to rank. More --replicates may show an effect."
        ]

    def rows(self) -> list[tuple[str, ...]]:
        """The ranking as text, under HEADINGS."""
        ranges = {each.key: str(each) for each in ranges_of(self.scenario)}
        return [(key, ranges[key], *map(share, each)) for key, each in self.indices.items()]

    def caveats(self) -> dict[str, str]:
        """Why futures on numbers alone only approximate a world too large to copy."""
        return {} if self._exact else equations(at_the_middle(self.scenario)).caveats

    def summary(self) -> dict[str, Any]:
        return plain(
            {
                "indices": {
                    key: {"first": first._asdict(), "total": total._asdict()}
                    for key, (first, total) in self.indices.items()
                },
                "findings": self.findings,
                "outcome": self.outcome.kind,
                "species": self.outcome.species,
                "mean": self.mean,
                "sd": self.sd,
                "horizon": self.horizon,
                "samples": self.samples,
                "replicates": self.replicates,
                "method": self.method,
                "seed": self.seed,
            }
        )

    def _files(self) -> dict[str, bytes]:
        from preywatch.commands.sensitivity.plot import draw_sensitivity
        from preywatch.output.style import to_png

        columns = [order + end for order in ("first", "total") for end in ("", "_low", "_high")]
        rows = ((key, *first, *total) for key, (first, total) in self.indices.items())
        points = self._shares, self._measured
        figure = to_png(draw_sensitivity(self.scenario, self.outcome, self.indices, *points))
        table = to_csv(["setting", *columns], rows)
        return {TABLE: table, FIGURE: figure, REPORT: self._report(figure)}

    def _report(self, figure: bytes) -> bytes:
        kind, species = self.outcome
        sampling = (
            "Each uncertain value is equally likely anywhere in its range, whatever the others "
            f"are. There were {self.samples:,} samples, and {self.replicates:,} futures on "
            f"{self.method} at each point. The noise of those futures is taken out of the indices."
        )
        world = describe_world(self.scenario, uncertain=True)
        return html_report(
            self.scenario,
            self.findings,
            figures={f"What the {self.outcome.name(self.scenario)} depends on": figure},
            tables=[ReportTable("Sobol indices", HEADINGS, self.rows(), HOW_TO_READ)],
            assumptions=[sampling, *self.caveats().values(), *world],
            command=[
                *("sensitivity", SCENARIO, "--outcome", kind),
                *(("--species", *species) if len(species) == 1 else ()),
                *("--samples", self.samples, "--replicates", self.replicates, "--seed", self.seed),
            ],
        )


def sensitivity(
    scenario: Source,
    *,
    outcome: Kind = "risk",
    species: str | None = None,
    horizon: float | None = None,
    samples: int | None = None,
    replicates: int | None = None,
    seed: int | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Sensitivity:
    """Rank the `[[uncertain]]` settings by their Sobol indices of an outcome.

    It runs `samples` × (settings + 2) × `replicates` futures. Neither `workers` (processes; unset,
    one a core) nor `scheduler` (a Dask scheduler's address) changes the result.
    """
    _check_effort(samples, replicates)
    check_workers(workers)
    scenario = load(scenario, {} if horizon is None else {"monitor.horizon": horizon})
    if not scenario.uncertain:
        raise InputError(
            "uncertain: the scenario has none, so there is nothing to rank. Add an [[uncertain]] "
            "table, with setting, low and high, for each value that is known only roughly."
        )
    wanted, seed = (
        MeasuredOutcome.chosen(scenario, outcome, species),
        choose_seed(scenario.run.seed, seed),
    )
    scenario = load(scenario, {"run.seed": seed})
    typical = Forecaster.from_start(scenario, seed, workers=1)
    agents = typical.agents if typical.takes_agents(()) else None
    futures = UncertainFutures(scenario, typical.numbers, seed, agents)
    usual_samples, usual_replicates = ON_AGENTS if agents else ON_NUMBERS
    samples, replicates = samples or usual_samples, replicates or usual_replicates

    chance = np.random.default_rng(stream(seed, Stream.UNCERTAIN))
    design = sobol.design(len(futures.ranges), samples, chance)
    points = [point for block in design for point in enumerate(block)]
    measuring = partial(measure, futures, wanted, seed, replicates // 2)
    measured = np.empty((len(points), 2))
    for done, pair in enumerate(_shared_out(measuring, points, workers, scheduler)):
        measured[done] = pair
        if progress:
            progress((done + 1) / len(points))

    sd, found = sobol.analyse(measured.reshape(-1, samples, 2), chance)
    by_key = zip((each.key for each in futures.ranges), found, strict=False)
    ranked = dict(sorted(by_key, key=lambda pair: (-pair[1].first.value, -pair[1].total.value)))
    independent = np.concatenate(design[:2]), measured[: 2 * samples].mean(axis=1)
    return Sensitivity(
        scenario, seed, wanted, futures.horizon, futures.method, replicates, ranked, sd,
        *independent, futures.is_exact(()),
    )  # fmt: skip


def _check_effort(samples: int | None, replicates: int | None) -> None:
    if samples is not None and not (isinstance(samples, Integral) and samples in SAMPLE_SIZES):
        raise InputError(
            f"samples: {samples!r} will not do. Give a power of 2 from {SAMPLE_SIZES[0]} to "
            f"{SAMPLE_SIZES[-1]}, such as 256 or 1024."
        )
    if replicates is not None:
        check_count("replicates", replicates, limits.FORECAST_REPLICATES)
        if replicates % 2:
            raise InputError("replicates: noise is judged from two halves. Give an even number.")


def _shared_out(
    function: Callable[[Any], Any], items: list[Any], workers: int | None, scheduler: str | None
) -> Iterator[Any]:
    workers = workers or usable_cores()
    if scheduler is None and workers == 1:
        yield from map(function, items)
        return
    pool: Pool = Processes(workers) if scheduler is None else Cluster(scheduler)
    with closing(pool):
        yield function(items[0])  # here, so that workers find the machine code on disk
        yield from map_in_order(pool, function, items[1:])
