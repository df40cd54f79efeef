"""A sweep's folder: which sweep it belongs to, and who may write in it."""

import errno
import json
import sys
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO

from pydantic import BaseModel, Field

import preywatch
from basics import limits
from basics.errors import InputError
from basics.files import atomic, read_bytes, write_text
from preywatch.commands.sweep.design import Design
from preywatch.output.results import MAP, SCENARIO, SUMMARY, check_folder, map_file, plain, to_json
from preywatch.output.unfinished import SWEEP_DESIGN, SWEEP_FILES
from surveillance.monitor import OnAlert
from world.maps.files import MapPath, read_map
from world.scenario import Scenario
from world.scenario.lookup import find_setting, settings
from world.storage.scenario_file import from_stored, load, to_stored, would_be_resampled

FORMAT = 1
DESIGN, LOCK = SWEEP_DESIGN, ".lock"
FILES = RUNS, TABLE, FIGURE = SWEEP_FILES
VARIED_MAP = "habitat-{}.tif"
DESIGN_BYTES = 20_000_000


class _Stored(BaseModel):
    format: int
    version: str
    seed: int = Field(ge=0, le=limits.SEED)
    replicates: int = Field(ge=1)
    on_alert: OnAlert
    vary: dict[str, list[Any]]
    scenario: str  # as TOML
    has_map: bool = False


def read_design(folder: Path) -> Design:
    """The sweep that a folder holds, finished or not."""
    stored = _read(folder)
    raster = read_map(folder / MAP) if stored.has_map else None
    try:
        scenario, grid = from_stored(stored.scenario, raster), dict(stored.vary)
        keys = [key for key in grid if find_setting(scenario, key).key == "habitat.map"]
    except (ValueError, LookupError, TypeError, RecursionError):
        raise _damaged(folder / DESIGN) from None
    for key in keys:
        grid[key] = [
            path and MapPath.of(path, read_map(folder / VARIED_MAP.format(number)))
            for number, path in enumerate(grid[key], 1)
        ]
        predates_resampling = "resample" not in tomllib.loads(stored.scenario).get("habitat", {})
        if predates_resampling and any(would_be_resampled(held or None) for held in grid[key]):
            scenario = scenario.replace(habitat=scenario.habitat.replace(resample=False))
    return Design(scenario, grid, stored.replicates, stored.seed, stored.on_alert)


def other_release(folder: Path) -> str | None:
    """A caution, if another release began the folder's sweep. Its results can still be read."""
    theirs, ours = _read(folder).version, preywatch.__version__
    if theirs == ours:
        return None
    return f"{folder} holds a sweep by Preywatch {theirs}, whose runs may differ from {ours}'s."


def _read(folder: Path) -> _Stored:
    path = folder / DESIGN
    if not path.is_file():
        raise InputError(f"{folder} holds no sweep. Give the folder that was the sweep's --out.")
    content = read_bytes(path, DESIGN_BYTES)
    try:
        document = json.loads(content)
        if document["format"] <= FORMAT:
            return _Stored.model_validate(document)
    except (ValueError, LookupError, TypeError, RecursionError):
        raise _damaged(path) from None
    raise InputError(f"{path} is from a newer Preywatch. Upgrade to open it.")


def _damaged(path: Path) -> InputError:
    return InputError(f"{path} is damaged. Put a copy back, or use another folder.")


def earlier_design(folder: Path) -> Design | None:
    """The sweep to resume, or None if the folder is free for a new one. Changes nothing."""
    check_folder(folder, (*FILES, DESIGN), overwrite=True)
    if (folder / DESIGN).exists():
        return read_design(folder)
    for name in (*FILES, SCENARIO, SUMMARY):
        if (folder / name).exists():
            raise InputError(f"{folder / name} is not from a sweep. Choose another folder.")
    return None


def on_the_same_grid(scenario: Scenario, earlier: Design | None) -> Scenario:
    """A sweep that began on a map's own rows and columns goes on with them."""
    if earlier is None or earlier.scenario.habitat.resample or not scenario.habitat.resample:
        return scenario
    return load(scenario, {"habitat.resample": False})


def check_same(folder: Path, earlier: Design, design: Design) -> None:
    theirs, ours = _facts(earlier), _facts(design)
    for name in theirs | ours:
        if theirs.get(name) != ours.get(name):
            there, here = (str(facts.get(name, "absent"))[:80] for facts in (theirs, ours))
            raise InputError(
                f"{folder} holds a different sweep ({name}: {there} there, {here} here). "
                "Give the same options to resume it, or choose another folder."
            )


def _facts(design: Design) -> dict[str, Any]:
    return plain(
        {
            "scenario": design.scenario.name,
            "species": design.scenario.names,
            "varied keys": list(design.grid),
            **{f"values of {key}": [*map(_fact, values)] for key, values in design.grid.items()},
            "replicates": design.replicates,
            "seed": design.seed,
            "on-alert": design.on_alert,
            **{setting.key: _fact(setting.value) for setting in settings(design.scenario)},
        }
    )


def _fact(value: Any) -> Any:
    """A map is known by its cells, wherever its file is."""
    return f"the map {value.packed.digest}" if isinstance(value, MapPath) else value


@contextmanager
def claimed(folder: Path, design: Design) -> Iterator[None]:
    """Hold the folder for this sweep alone. The system lets go of it however the process ends."""
    folder.mkdir(parents=True, exist_ok=True)
    with (folder / LOCK).open("ab") as lock:
        if not _take(lock):
            raise InputError(
                f"Another sweep is running in {folder}. Wait for it, or choose another folder."
            )
        if earlier := earlier_design(folder):  # it may have begun since the first look
            check_same(folder, earlier, design)
        else:
            _write_design(folder, design)
        yield


def _write_maps(folder: Path, design: Design) -> None:
    maps = {MAP: design.scenario.habitat.held}
    for values in design.grid.values():
        varied = ((n, value) for n, value in enumerate(values, 1) if isinstance(value, MapPath))
        maps |= {VARIED_MAP.format(number): held for number, held in varied}
    for name, held in maps.items():
        for content in map_file(folder, held, name).values() if held else ():
            if (folder / name).exists():
                raise InputError(f"{folder / name} is another map. Choose another folder.")
            with atomic(folder / name) as file:
                file.write(content)


def _write_design(folder: Path, design: Design) -> None:
    _write_maps(folder, design)
    stored = _Stored(
        format=FORMAT,
        version=preywatch.__version__,
        seed=design.seed,
        replicates=design.replicates,
        on_alert=design.on_alert,
        vary=design.grid,
        scenario=to_stored(design.scenario),
        has_map=bool(design.scenario.habitat.held),
    )
    write_text(folder / DESIGN, to_json(stored.model_dump(exclude_defaults=True)))


def _take(lock: BinaryIO) -> bool:
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(lock.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:  # any other error is a network drive that has no locks at all
        return error.errno not in (errno.EAGAIN, errno.EACCES)
    return True
