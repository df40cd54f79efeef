"""`compare`: the agents' counts, over several replicates, against the equations."""

import math
from contextlib import closing
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from basics import limits
from basics.arrays import Floats
from basics.cores import usual_threads
from basics.errors import SolverError
from basics.progress import Progress
from preywatch.commands.checks import check_count, check_workers
from preywatch.commands.compare.gaps import explain_gap, percent, relative
from preywatch.commands.compare.parts import PARTS, Split, split_gap
from preywatch.commands.compare.replicates import Ensemble, run_in_order, run_on_cluster
from preywatch.commands.compare.swings import measure_swings
from preywatch.output.report import REPORT, ReportTable, describe_world, html_report
from preywatch.output.results import SCENARIO, Result, plain, to_csv
from world.engine.climate import Climate, climate_seed_of
from world.engine.seeds import choose_seed, replicate_seed
from world.engine.step_size import choose_tick, count_ticks
from world.engine.timetable import moved_times
from world.equations import equations
from world.equations.blind_spots import blind_spot
from world.equations.capacity import capacity_notes
from world.equations.curves import reference
from world.management.interventions import LogEntry
from world.scenario import Scenario
from world.storage.scenario_file import Source, ending_at, load

FILES = TABLE, FIGURE, _ = "comparison.csv", "comparison.png", REPORT
MOST_SAMPLES = 4000

Sides = dict[str, dict[str, float]]  # such as 'agents' and 'equations', then species


@dataclass(frozen=True, eq=False)
class Comparison(Result):
    """Agents against equations. All populations are in animals, by species.

    `mean` and `sd` are over the replicates. `sampling_noise` is the `nrmse` that chance alone
    would give. `causes` holds 'chance', or some of 'small numbers', 'space', 'age structure',
    'energy', 'habitat', 'refuge' and 'step'. `equations` and `nrmse` are the classic ones, and
    `gap` splits that by cause. Nine runs in ten should lie from `low` to `high`. A figure that
    cannot be measured is NaN, as are `corrected` and `nrmse_corrected` where there are none.
    """

    scenario: Scenario = field(repr=False)
    seed: int
    replicates: int
    status: Literal["completed", "capacity"]
    times: Floats = field(repr=False)
    mean: dict[str, Floats] = field(repr=False)
    sd: dict[str, Floats] = field(repr=False)
    equations: dict[str, Floats] = field(repr=False)
    nrmse: dict[str, float]
    sampling_noise: dict[str, float]
    period: Sides = field(repr=False)
    amplitude: Sides = field(repr=False)
    time_average: Sides = field(repr=False)
    causes: tuple[str, ...]
    verdict: str = field(repr=False)
    caveats: dict[str, str] = field(repr=False)
    corrected: dict[str, Floats] = field(repr=False)
    low: dict[str, Floats] = field(repr=False)
    high: dict[str, Floats] = field(repr=False)
    nrmse_corrected: dict[str, float]
    within_band: dict[str, float]
    gap: Sides = field(repr=False)
    _runs: Ensemble = field(repr=False)
    _split: Split = field(repr=False)

    @property
    def notes(self) -> list[str]:
        """Each carrying capacity that will not be met, and each time that had to be moved."""
        scenario = self.scenario
        return [*capacity_notes(scenario), *moved_times(scenario, choose_tick(scenario))]

    @property
    def blind_spot(self) -> str | None:
        """Why the equations do not apply, if they do not. There is then no band."""
        return blind_spot(self.scenario)

    def summary(self) -> dict[str, Any]:
        keys = (
            "status", "seed", "replicates", "nrmse", "sampling_noise", "period", "amplitude",
            "time_average", "causes", "verdict", "caveats", "notes", "nrmse_corrected",
            "within_band", "gap", "blind_spot",
        )  # fmt: skip
        return plain({"time": self.times[-1]} | {key: getattr(self, key) for key in keys})

    def _files(self) -> dict[str, bytes]:
        from preywatch.commands.compare.plot import draw_comparison
        from preywatch.output.style import to_png

        columns = {"time": self.times} | {
            f"{name} ({kind})": getattr(self, kind)[name]
            for kinds in (("mean", "sd", "equations"), ("corrected", "low", "high"))
            for name in self.scenario.names
            for kind in kinds
        }
        worst = max(self.nrmse.values())
        figure = draw_comparison(
            self.scenario, self._runs, self.equations, self._split, worst, self.caveats
        )
        files = {
            TABLE: to_csv(list(columns), np.column_stack(list(columns.values())).tolist()),
            FIGURE: to_png(figure),
        }
        files[REPORT] = self._report(files[FIGURE])
        return files

    def _report(self, figure: bytes) -> bytes:
        columns = {
            "Gap": self.nrmse,
            "By chance": self.sampling_noise,
            "Gap, corrected": self.nrmse_corrected,
            "In the band": self.within_band,
        }
        gaps = [(name, *(percent(c[name]) for c in columns.values())) for name in self.nrmse]
        method = (
            f"The gap (nrmse) is the root mean square of the mean of {self.replicates:,} runs less "
            "the equations, over the equations' mean. The monitor was off."
        )
        full = self.status == "capacity"
        cut_short = ["It ends where a run passed world.max_animals."] if full else []
        return html_report(
            self.scenario,
            [*self.verdict.splitlines(), *cut_short, *self.notes],
            figures={"The agents' counts against the equations": figure},
            tables=[ReportTable("Agents against equations", ("Species", *columns), gaps)],
            assumptions=[method, *describe_world(self.scenario), *self.caveats.values()],
            command=["compare", SCENARIO, "--replicates", self.replicates, "--seed", self.seed],
        )


def compare(
    scenario: Source,
    *,
    replicates: int = 8,
    seed: int | None = None,
    until: float | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Comparison:
    """Run the agents several times with no monitor, and measure their gap from the equations.

    Neither `workers` (threads) nor `scheduler` (a Dask scheduler's address) changes the result.
    If a replicate reaches world.max_animals, the comparison ends there.
    """
    scenario = ending_at(until, scenario)
    check_count("replicates", replicates, limits.REPLICATES)
    check_workers(workers)
    workers = workers or usual_threads()
    seed = choose_seed(scenario.run.seed, seed)
    scenario = load(scenario, {"run.seed": seed})
    climate = Climate(scenario, climate_seed_of(scenario, seed), choose_tick(scenario))
    in_one_climate = _evenly_sampled(scenario).with_run(climate_seed=climate.seed)
    agents = _run_agents(in_one_climate, seed, replicates, workers, scheduler, progress)
    curves = reference(climate, agents.events, agents.times)
    if not np.isfinite(curves).all():
        lost_at = agents.times[np.isfinite(curves).all(axis=1).argmin()]
        raise SolverError(f"The equations cannot be followed to time {lost_at:g}. End sooner.")
    caveats = _caveats(scenario, agents.events)
    gap = explain_gap(scenario, agents, curves, caveats)
    split = split_gap(climate, agents, curves)
    verdict = "\n".join([gap.verdict, *split.words, *split.caveats.values()])
    if unseen := blind_spot(scenario):
        verdict = f"{unseen}\n{gap.verdict if gap.causes else gap.size}"
    # Replicates that reach capacity end at different times, so only their mean is comparable.
    theirs = measure_swings(agents.times, agents.mean) if agents.at_capacity else agents.swings
    solved = {"equations": curves, "corrected": split.corrected}
    swings = {"agents": theirs} | {
        side: measure_swings(agents.times, c) for side, c in solved.items()
    }

    def by_species(values: Floats) -> dict[str, Any]:
        rows = values.T if values.ndim > 1 else values.tolist()
        return dict(zip(scenario.names, rows, strict=True))

    return Comparison(
        scenario=scenario,
        seed=seed,
        replicates=agents.replicates,
        status="capacity" if agents.at_capacity else "completed",
        times=agents.times,
        mean=by_species(agents.mean),
        sd=by_species(agents.sd),
        equations=by_species(curves),
        nrmse=by_species(gap.nrmse),
        sampling_noise=by_species(gap.noise),
        period={side: by_species(each.period) for side, each in swings.items()},
        amplitude={side: by_species(each.amplitude) for side, each in swings.items()},
        time_average={
            side: by_species(_time_average(agents.times, counts))
            for side, counts in ({"agents": agents.mean} | solved).items()
        },
        causes=gap.causes,
        verdict=verdict,
        caveats=caveats,
        corrected=by_species(split.corrected),
        low=by_species(split.expected.low),
        high=by_species(split.expected.high),
        nrmse_corrected=by_species(relative(agents.mean - split.corrected, split.corrected)),
        within_band=by_species(split.within_band),
        gap=dict(zip(PARTS, map(by_species, split.parts), strict=True)),
        _runs=agents,
        _split=split,
    )


def _evenly_sampled(scenario: Scenario) -> Scenario:
    """The same run, with counts taken at the same times however early a replicate ends.

    An intervention at the last moment has no effect to compare, so it is left out.
    """
    tick = choose_tick(scenario)
    ticks = count_ticks(scenario, tick, scenario.run.until)
    every = scenario.run.sample_every or tick * max(math.ceil(ticks / MOST_SAMPLES), 1)
    plans = tuple(plan for plan in scenario.intervention if plan.time / tick - 1e-6 <= ticks - 1)
    last = (ticks - 1) * tick
    plans = tuple(
        p.replace(until=max(min(p.until or last, last), p.time)) if p.every else p for p in plans
    )
    sampled = scenario.with_run(sample_every=every, longest_step=tick)
    return sampled.with_interventions(plans)


def _run_agents(
    scenario: Scenario,
    seed: int,
    replicates: int,
    workers: int,
    scheduler: str | None,
    progress: Progress | None,
) -> Ensemble:
    done = 0.0

    def report(share: float) -> None:
        nonlocal done
        done += share / replicates
        if progress:
            progress(min(done, 1.0))

    seeds = (replicate_seed(seed, number) for number in range(replicates))
    if scheduler is None:
        runs = run_in_order(scenario, seeds, workers, report)
    else:
        runs = run_on_cluster(scenario, seeds, scheduler, report)
    with closing(runs):
        ensemble = Ensemble(next(runs))
        for replicate in runs:
            ensemble.add(replicate)
    return ensemble


def _caveats(scenario: Scenario, events: list[LogEntry]) -> dict[str, str]:
    caveats = dict(equations(scenario).caveats)
    for event in events:
        caveats |= equations(event.scenario).caveats
        action = event.intervention and event.intervention.action
        if action in ("protect", "unprotect") and scenario.predation:
            caveats["refuge"] = "The equations leave out refuges made or opened during the run."
    return caveats


def _time_average(times: Floats, counts: Floats) -> Floats:
    return np.asarray(np.trapezoid(counts, times, axis=0)) / times[-1] if times[-1] else counts[0]
