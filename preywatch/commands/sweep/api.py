"""`sweep`: every setting of a grid, several times, with the chance of extinction at each."""

import logging
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing
from dataclasses import dataclass, field
from functools import cached_property
from itertools import product
from pathlib import Path
from typing import Any

from basics import limits
from basics.arrays import Floats
from basics.cores import usable_cores
from basics.files import user_path
from basics.progress import Progress
from preywatch.commands.checks import check_count, check_workers
from preywatch.commands.sweep import folder as folders
from preywatch.commands.sweep import rows
from preywatch.commands.sweep.design import Design, make_grid
from preywatch.commands.sweep.runs_table import RunsTable
from preywatch.commands.sweep.stability import StabilityMap, axes_of
from preywatch.commands.sweep.tally import SweepTally
from preywatch.commands.sweep.values import shown
from preywatch.output.results import SCENARIO, SUMMARY, Folder, plain, save_results, to_csv
from preywatch.parallel.cluster import Cluster
from preywatch.parallel.ordering import map_in_order
from preywatch.parallel.pool import Pool
from preywatch.parallel.processes import Processes
from surveillance.monitor import OnAlert, check_mode
from world.engine.seeds import choose_seed
from world.equations import equations
from world.scenario import Scenario
from world.storage.scenario_file import Source, ending_at, load

log = logging.getLogger("preywatch")


@dataclass(frozen=True, eq=False)
class Sweep:
    """A finished sweep. Its arrays, by species, have one axis for each key of `vary`."""

    folder: Path
    _design: Design = field(repr=False)
    _tally: SweepTally = field(repr=False)
    _cautions: list[str] = field(repr=False, default_factory=list)

    @property
    def scenario(self) -> Scenario:
        return self._design.scenario

    @property
    def seed(self) -> int:
        return self._design.seed

    @property
    def replicates(self) -> int:
        return self._design.replicates

    @property
    def vary(self) -> dict[str, list[Any]]:
        return self._design.grid

    @property
    def statuses(self) -> dict[str, int]:
        """How many runs ended in each way."""
        return dict(self._tally.statuses)

    @property
    def probability(self) -> dict[str, Floats]:
        """The chance of extinction; NaN where a run ended early with the species alive."""
        return self._by_species(self._tally.probability)

    @property
    def interval(self) -> dict[str, tuple[Floats, Floats]]:
        """The low and high ends of its 95% interval, which allows for such runs."""
        low, high = map(self._by_species, self._tally.interval)
        return {name: (low[name], high[name]) for name in low}

    @cached_property
    def boundaries(self) -> list[dict[str, Any]]:
        """If one key varies, the values at which the equations' coexistence changes its nature."""
        if len(axes := axes_of(self._design)) != 1:
            return []
        return [
            {"key": axes[0].key, "value": value, "below": point.below, "above": point.above}
            for point in StabilityMap(self.scenario, axes, next(self._design.settings())).points()
            if isinstance(exact := axes[0].at(point.place[0]), float)
            for value in [float(f"{exact:.6g}")]
        ]

    def scenario_of(self, row: int) -> Scenario:
        """The scenario of one row of runs.csv, with its seed, to give to `run`."""
        return self._design.scenario_of(row)

    def summary(self) -> dict[str, Any]:
        """What `--json` prints."""
        return plain(
            {
                "seed": self.seed,
                "replicates": self.replicates,
                "on_alert": self._design.on_alert,
                "runs": self._design.size,
                "statuses": self.statuses,
                "first_failure": self._tally.first_failure,
                "boundaries": self.boundaries,
                "notes": [*self._design.notes, *self._cautions],
                "settings": list(self._findings()),
            }
        )

    def _by_species(self, values: Floats) -> dict[str, Floats]:
        columns = zip(self.scenario.names, values.T, strict=True)
        return {name: column.reshape(self._design.shape) for name, column in columns}

    def _findings(self) -> Iterator[dict[str, Any]]:
        tally = self._tally
        low, high = tally.interval
        measures = {
            "probability": tally.probability, "low": low, "high": high,
            "extinct": tally.extinct, "undecided": tally.undecided, "mean_time": tally.mean_time,
        }  # fmt: skip
        for place, setting in enumerate(self._design.settings()):
            extinction: dict[str, dict[str, Any]] = {name: {} for name in self.scenario.names}
            for (column, name), measure in product(enumerate(extinction), measures):
                extinction[name][measure] = measures[measure][place, column]
            first_row = place * self.replicates + 1
            yield {"values": setting, "first_row": first_row, "extinction": extinction}

    def _save(self) -> None:
        from preywatch.commands.sweep.plot import draw_extinction
        from preywatch.output.style import own_settings, to_png

        summary = self.summary()
        measures = summary["settings"][0]["extinction"][self.scenario.names[0]]
        table = (
            [*map(shown, setting["values"].values()), name, self.replicates, *found.values()]
            for setting in summary["settings"]
            for name, found in setting["extinction"].items()
        )
        with own_settings():
            figure = to_png(draw_extinction(self._design, self._tally, self.boundaries))
        files = {
            folders.TABLE: to_csv([*self.vary, "species", "runs", *measures], table),
            folders.FIGURE: figure,
        }
        save_results(self.folder, files, summary=summary, scenario=self.scenario, overwrite=True)


def sweep(
    scenario: Source,
    *,
    vary: Mapping[str, str | Iterable[Any]],
    out: Folder,
    replicates: int = 20,
    seed: int | None = None,
    until: float | None = None,
    on_alert: OnAlert = "record",
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Sweep:
    """Run every combination of the values in `vary`, writing a row to `out` as each run ends.

    Values are a list, or text such as "0.1:0.5:0.1". The same call resumes a sweep that was cut
    short, and reads one that is finished. `workers` (processes; unset, one a core) and `scheduler`
    (the address of a Dask scheduler, to use in their place) never change the result.
    """
    check_mode(on_alert)
    check_count("replicates", replicates, limits.REPLICATES)
    check_workers(workers)
    workers = workers or usable_cores()
    scenario = ending_at(until, scenario)
    folder = user_path(out)
    earlier = folders.earlier_design(folder)
    scenario = folders.on_the_same_grid(scenario, earlier)
    if earlier and seed is None and scenario.run.seed is None:
        seed = earlier.seed
    seed = choose_seed(scenario.run.seed, seed)
    grid = make_grid(scenario, vary, replicates)
    seeds = {"run.seed": seed, "run.climate_seed": None}  # each run has weather of its own
    design = Design(load(scenario, seeds), grid, int(replicates), seed, on_alert)
    if earlier:
        folders.check_same(folder, earlier, design)
    pool: Pool = Processes(workers) if scheduler is None else Cluster(scheduler)
    with closing(pool), folders.claimed(folder, design):
        result = Sweep(folder, design, *_run_the_rest(design, folder, pool, progress))
        if not all((folder / name).exists() for name in (*folders.FILES, SCENARIO, SUMMARY)):
            result._save()
    return result


def _run_the_rest(
    design: Design, folder: Path, pool: Pool, progress: Progress | None
) -> tuple[SweepTally, list[str]]:
    table, tally = RunsTable(folder / folders.RUNS, design), SweepTally(design)
    for outcome in table.read():
        tally.add(outcome)
    if table.rows:
        log.warning("%s of %s runs are already done.", f"{table.rows:,}", f"{design.size:,}")
    if table.rows == design.size:
        return tally, []
    cautions = []
    if table.rows and (caution := folders.other_release(folder)):
        cautions.append(f"{caution} Its rows are kept. For one release's alone, use a new folder.")
        log.warning(cautions[0])
    (folder / SUMMARY).unlink(missing_ok=True)  # it marks a folder as complete
    rows.compile_engine(design.on_alert)
    if design.on_alert == "record" and not equations(design.scenario).exact:
        log.warning(
            "Alert times are slow to find in this scenario. --on-alert off gives the same "
            "extinctions without them, far sooner."
        )
    runs = map(design.run, range(table.rows + 1, design.size + 1))
    runner = rows.Runner(design.scenario, design.on_alert)
    outcomes = map_in_order(pool, runner, runs, if_fatal=rows.killed_its_worker)
    with closing(table.extend(outcomes)) as written:
        for outcome in written:
            tally.add(outcome)
            if progress:
                progress(tally.runs / design.size)
    return tally, cautions
