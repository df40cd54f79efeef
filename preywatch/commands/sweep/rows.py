"""One run of a sweep, and the row of runs.csv that it becomes."""

from typing import Any, NamedTuple

import numpy as np

from basics.arrays import Counts, Floats
from basics.errors import InputError
from preywatch.commands.run import api as running
from preywatch.commands.sweep.design import Design, Setting, SweepRun
from preywatch.commands.sweep.values import shown
from surveillance.monitor import OnAlert
from world.scenario import Scenario
from world.scenario.settings import changed
from world.simulation import Simulation

STATUSES = ("completed", "halted", "capacity", "failed")
LONGEST_ERROR = 300


class RunOutcome(NamedTuple):
    """Times are None for what never happened. Species are in the scenario's order."""

    status: str
    time: float | None = None
    warning_time: float | None = None
    critical_time: float | None = None
    extinction_times: tuple[float | None, ...] = ()
    final: tuple[int, ...] = ()
    error: str = ""


def headings(design: Design) -> list[str]:
    names = design.scenario.names
    return [
        "row", *design.grid, "replicate", "seed",
        "status", "time", "warning_time", "critical_time",
        *(f"extinction_time_{name}" for name in names), *(f"final_{name}" for name in names),
        "error",
    ]  # fmt: skip


def leading_cells(run: SweepRun) -> list[Any]:
    """The part of a row that is known before the run."""
    values = (v if type(v) in (int, float) else shown(v) for v in run.setting.values())
    return [run.row, *values, run.replicate, run.seed]


def outcome_cells(outcome: RunOutcome, species: int) -> list[Any]:
    by_species = [*outcome.extinction_times, *outcome.final] or [None] * 2 * species
    return [*outcome[:4], *by_species, outcome.error]


def read_outcome(cells: list[str], species: int) -> RunOutcome:
    """The reverse of `outcome_cells`. Raises ValueError for what that cannot have written."""
    status, *numbers, error = cells
    if status not in STATUSES or len(numbers) != 3 + 2 * species:
        raise ValueError(cells)
    if status == "failed":
        return RunOutcome(status, error=error)
    time, warning, critical, *lost = (float(cell) if cell else None for cell in numbers[:-species])
    return RunOutcome(
        status, time, warning, critical, tuple(lost), (*map(int, numbers[-species:]),)
    )


class Runner:
    """Carries out runs in a worker."""

    def __init__(self, scenario: Scenario, on_alert: OnAlert) -> None:
        self.base, self.on_alert = scenario, on_alert
        self._latest: tuple[Setting, Scenario] = ({}, scenario)

    def __call__(self, run: SweepRun) -> RunOutcome:
        try:
            if run.setting != self._latest[0]:
                self._latest = run.setting, changed(self.base, run.setting)
            return simulate(self._latest[1], run.seed, self.on_alert)
        except (MemoryError, OSError, ImportError):
            raise  # the computer's fault: recording it would spoil a row that can be run later
        except Exception as error:
            kind = "" if isinstance(error, InputError) else f"{type(error).__name__}: "
            return RunOutcome("failed", error=shown(f"{kind}{error}")[:LONGEST_ERROR])


def killed_its_worker(_: SweepRun) -> RunOutcome:
    return RunOutcome("failed", error="Its worker died or ran out of memory at every try.")


def simulate(scenario: Scenario, seed: int, on_alert: OnAlert) -> RunOutcome:
    simulation = Simulation(scenario, seed)
    # A row holds only the first alerts, so after a critical one the costly forecasts can stop.
    recording = on_alert == "record"
    result = running.run(simulation, on_alert="halt" if recording else on_alert, workers=1)
    if recording and result.status == "halted":
        result = running.run(simulation, on_alert="off")
    by_species = zip(result.counts.values(), scenario.floors, strict=True)
    return RunOutcome(
        result.status,
        result.time,
        next((alert.time for alert in result.alerts), None),
        next((alert.time for alert in result.alerts if alert.level == "critical"), None),
        tuple(_extinction_time(result.times, counts, floor) for counts, floor in by_species),
        tuple(result.final.values()),
    )


def _extinction_time(times: Floats, counts: Counts, floor: float) -> float | None:
    """When the species first fell to its floor, or 0 if it was never above it."""
    above = counts > floor
    falls = np.flatnonzero(above[:-1] & ~above[1:])
    if len(falls):
        return float(times[falls[0] + 1])
    return None if above.any() else 0.0


def compile_engine(on_alert: OnAlert) -> None:
    """Workers then find the machine code on disk, and need not each make their own."""
    running.run("prey-only", seed=0, until=0.1, on_alert=on_alert, workers=1)
