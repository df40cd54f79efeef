"""What a sweep consists of: its settings, and the number and seed of each run."""

import logging
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice, product
from pathlib import Path
from typing import Any, NamedTuple

from basics.errors import InputError
from preywatch.commands.sweep.values import MOST_SETTINGS, listed, shown
from surveillance.monitor import OnAlert
from world.engine.seeds import replicate_seed
from world.engine.step_size import checked_tick, choose_tick, count_ticks
from world.engine.timetable import moved_times
from world.management.interventions import checked_plan
from world.maps.files import MapPath
from world.scenario import Scenario
from world.scenario.lookup import find_setting
from world.scenario.settings import changed

MOST_RUNS = 100_000_000
QUICK_TO_CHECK = 3000  # settings
MOST_NOTES = 20
Setting = dict[str, Any]  # one value for each varied key
Grid = dict[str, list[Any]]  # all the values of each


class SweepRun(NamedTuple):
    row: int  # this and the replicate count from 1
    setting: Setting
    replicate: int
    seed: int


@dataclass(frozen=True)
class Design:
    """Everything that decides the content of runs.csv."""

    scenario: Scenario
    grid: Grid
    replicates: int
    seed: int
    on_alert: OnAlert

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(map(len, self.grid.values()))

    @property
    def size(self) -> int:
        """The number of runs."""
        return math.prod(self.shape) * self.replicates

    @property
    def span(self) -> str:
        """Such as 'within 30 years'."""
        if any(find_setting(self.scenario, key).key == "run.until" for key in self.grid):
            return "by the end of the run"
        return f"within {self.scenario.duration(self.scenario.run.until)}"

    @cached_property
    def notes(self) -> list[str]:
        """Each time that has to be moved, and why, in the first settings that move any."""
        scenarios = (changed(self.scenario, s) for s in islice(self.settings(), QUICK_TO_CHECK))
        moved = (note for each in scenarios for note in moved_times(each, choose_tick(each)))
        return list(dict.fromkeys(islice(moved, MOST_NOTES)))

    def settings(self) -> Iterator[Setting]:
        """In the order of the rows: the last key changes fastest."""
        for values in product(*self.grid.values()):
            yield dict(zip(self.grid, values, strict=True))

    def run(self, row: int) -> SweepRun:
        if not 1 <= row <= self.size:
            raise InputError(f"row: there is no row {row}. Give one from 1 to {self.size}.")
        rest, replicate = divmod(row - 1, self.replicates)
        places = {}
        for key in reversed(self.grid):
            rest, places[key] = divmod(rest, len(self.grid[key]))
        setting = {key: values[places[key]] for key, values in self.grid.items()}
        return SweepRun(row, setting, replicate + 1, replicate_seed(self.seed, row - 1))

    def scenario_of(self, row: int) -> Scenario:
        run = self.run(row)
        return changed(self.scenario, run.setting | {"run.seed": run.seed})


def make_grid(scenario: Scenario, vary: Mapping[str, str | Iterable[Any]], replicates: int) -> Grid:
    """The values as the scenario reads them, once every setting is known to be one that can run."""
    _check_keys(scenario, list(vary))
    typed = {key.strip(): listed(key, values) for key, values in vary.items()}
    count = math.prod(map(len, typed.values()))
    if count > MOST_SETTINGS or count * replicates > MOST_RUNS:
        raise InputError(
            f"vary: that is {count:,} settings and {count * replicates:,} runs, and the limits are "
            f"{MOST_SETTINGS:,} and {MOST_RUNS:,}. Give fewer values or replicates."
        )
    if count > QUICK_TO_CHECK:
        logging.getLogger("preywatch").warning("Checking %s settings.", f"{count:,}")
    paths = {key: find_setting(scenario, key).path for key in typed}
    for key in (key for key, path in paths.items() if path == ("habitat", "map")):
        typed[key] = [*map(_with_its_map, typed[key])]
    grid: Grid = {key: list(values) for key, values in typed.items()}
    # From the end, since a range that goes too far is the likeliest fault.
    for places in product(*(range(len(values))[::-1] for values in typed.values())):
        chosen = dict(zip(typed, places, strict=True))
        tables = _checked(scenario, {key: typed[key][at] for key, at in chosen.items()})
        for key, place in chosen.items():
            grid[key][place] = _value_at(tables, paths[key])
    for key, values in grid.items():
        _check_distinct(key, values)
    return grid


def _with_its_map(path: Any) -> MapPath | None:
    """Each map is read once, here, and goes to the workers with its runs."""
    if path is None or str(path).lower() == "none":
        return None
    return MapPath.of(str(path), MapPath.read(str(path), Path()).packed)


def describe(setting: Setting) -> str:
    return ", ".join(f"{key}={shown(value)}" for key, value in setting.items())


def _check_keys(scenario: Scenario, keys: list[str]) -> None:
    names = [find_setting(scenario, key).key for key in keys]
    if "run.seed" in names:
        raise InputError("run.seed: each run gets a seed of its own. Use --replicates for more.")
    for key, name in zip(keys, names, strict=True):
        if names.count(name) > 1:
            raise InputError(f"{key}: is varied twice. Give all its values in one list.")
        if name in ("format", "observed.times", "observed.counts"):
            raise InputError(f"{key}: cannot be varied. Choose a key that bears on the run.")


def _checked(base: Scenario, setting: Setting) -> Scenario:
    """Refuse what `Simulation` would, without the cost of stocking a world."""
    try:
        scenario = changed(base, setting)
        tick = checked_tick(scenario)
        count_ticks(scenario, tick, scenario.run.until)
        checked_plan(scenario, scenario.intervention, tick)
    except InputError as error:
        raise InputError(f"With {describe(setting)}: {error}" if setting else error) from None
    return scenario


def _value_at(table: Any, path: Sequence[Any]) -> Any:
    for part in path:
        table = table[part] if isinstance(table, dict | tuple) else getattr(table, part)
    return table


def _check_distinct(key: str, values: list[Any]) -> None:
    seen = set()
    for value in values:
        if value in seen:
            raise InputError(
                f"{key}: {shown(value)} is given twice. Give each value once, with commas between "
                "values and a point for decimals."
            )
        seen.add(value)
