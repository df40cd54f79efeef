"""A run on disk: a ZIP of plain NumPy arrays and one JSON header, with no pickle."""

import io
import json
import zipfile
import zlib
from dataclasses import replace
from pathlib import Path
from tokenize import TokenError
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from pydantic import BaseModel, NonNegativeInt, PositiveFloat, PositiveInt

from agents.arrays import ALIVE
from agents.climate import NOT_DRAWN, PROGRESS
from basics import limits
from basics.errors import InputError
from basics.files import atomic, read_bytes
from ode_reference.events import Cause
from world.engine.ecosystem import Ecosystem
from world.engine.grid import with_refuges
from world.engine.history import History
from world.engine.memory import members
from world.management.interventions import LogEntry, checked_plan
from world.management.plans import rates_after
from world.maps.files import unpack_map
from world.scenario import Scenario
from world.scenario.landscape import landscape
from world.scenario.tables import Intervention
from world.storage.scenario_file import from_stored, to_stored

FORMAT = 1
ANIMAL_FIELDS = ("x", "y", "identity", "born", "energy", "kills")
HERD_FIELDS = {
    name: name for name in ("count", "next_identity", "books", "eaten", "kill_sites", "shortfall")
}
HERD_FIELDS["dice"] = "random_state"  # the keys are the names in the file
CLOCK_FIELDS = {"ticks": "ticks", "agent_steps": "agent_steps", "dice": "random_state"}
DAMAGE = (
    zipfile.BadZipFile, zlib.error, TokenError, EOFError, KeyError, ValueError, TypeError,
    OverflowError, MemoryError, RuntimeError, OSError,
)  # fmt: skip

Arrays = dict[str, NDArray[Any]]


class Saved(NamedTuple):
    """All there is to a run."""

    starting_scenario: Scenario
    seed: int
    climate_seed: int
    ecosystem: Ecosystem
    history: History
    events: list[LogEntry]
    planned: list[Intervention]
    notes: dict[str, Any]


class SavedEvent(BaseModel):
    time: float
    text: str
    counts: tuple[NonNegativeInt, ...]
    intervention: Intervention | None


class Header(BaseModel):
    format: int
    scenario: str
    seed: NonNegativeInt
    climate_seed: NonNegativeInt | None = None
    tick: PositiveFloat
    ticks: NonNegativeInt
    dice: NonNegativeInt
    agent_steps: NonNegativeInt
    stride: PositiveInt
    events: list[SavedEvent]
    planned: list[Intervention]
    notes: dict[str, Any]
    # Of the map's cells. They decide the grid, and another GDAL might measure them otherwise.
    cell_metres: tuple[PositiveFloat, PositiveFloat] | None = None


def save_run(run: Saved, path: Path, overwrite: bool) -> None:
    world, start = run.ecosystem.state, run.starting_scenario
    held = start.habitat.held
    header = Header(
        format=FORMAT,
        scenario=to_stored(start),
        seed=run.seed,
        climate_seed=run.climate_seed,
        stride=run.history.stride,
        events=[SavedEvent.model_validate(e, from_attributes=True) for e in run.events],
        planned=run.planned,
        notes=run.notes,
        cell_metres=held.packed.place.metres if held and held.packed.place else None,
        tick=world.clock["tick"].item(),
        **{stored: world.clock[name].item() for stored, name in CLOCK_FIELDS.items()},
    )
    arrays: dict[str, Any] = {
        "header": np.frombuffer(header.model_dump_json().encode(), np.uint8),
        "history": run.history.rows,
        "order": world.order,
        "refuge": world.land.refuge,
        "grass": world.land.grass,
    }
    if held:
        arrays["map"] = np.frombuffer(held.as_geotiff(), np.uint8)
    for name in ANIMAL_FIELDS:
        arrays[name] = np.concatenate(
            [getattr(world.animals, name)[members(h)] for h in world.herds]
        )
    for stored, name in HERD_FIELDS.items():
        arrays[f"herd_{stored}"] = world.herds[name]
    arrays |= {f"climate_{name}": world.forcings[name] for name in PROGRESS if len(world.forcings)}
    with atomic(path, overwrite=overwrite) as file:
        np.savez(file, **arrays)


def load_run(path: Path) -> Saved:
    """The rules check no index, so every value is checked here."""
    content = read_bytes(path, limits.SAVED_RUN_BYTES)
    try:
        arrays = _unpack(content)
        fields = json.loads(arrays["header"].tobytes())
        if (version := fields["format"]) <= FORMAT:
            return _restore(Header.model_validate(fields), arrays)
    except DAMAGE:
        raise InputError(
            f"{path}: not a saved Preywatch run, or damaged. Use another copy, or run it again."
        ) from None
    raise InputError(f"{path}: saved in format {version}, which is newer. Upgrade Preywatch.")


def _unpack(content: bytes) -> Arrays:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        _require(sum(entry.file_size for entry in archive.infolist()) <= limits.SAVED_RUN_BYTES)
    with np.load(io.BytesIO(content), allow_pickle=False) as arrays:
        return dict(arrays)


def _require(condition: Any) -> None:
    if not condition:
        raise ValueError


def _restore(header: Header, arrays: Arrays) -> Saved:
    raster = unpack_map(arrays["map"].tobytes()) if "map" in arrays else None
    if raster and raster.place and "cell_metres" in header.model_fields_set:
        raster = replace(raster, place=replace(raster.place, metres=header.cell_metres))
    start = scenario = from_stored(header.scenario, raster)
    ecosystem, events = Ecosystem(start, np.random.SeedSequence(0)), []
    ecosystem.clock["tick"] = header.tick
    for event in header.events:
        _require(len(event.counts) == len(start.species))
        scenario = rates_after(scenario, event.intervention)
        events.append(LogEntry(scenario=scenario, **dict(event)))
    planned = checked_plan(scenario, header.planned, header.tick)
    rows = arrays["history"].astype(np.int64, casting="equiv")
    _require(rows.shape == (header.ticks // header.stride + 1, len(start.species)))
    history = History(rows, header.stride, thins=start.run.sample_every is None)
    _restore_land(ecosystem, arrays)
    ecosystem.adopt(scenario)
    _restore_animals(ecosystem, arrays)
    _restore_climate(ecosystem.state.forcings, arrays, header.ticks * header.tick)
    for stored, name in CLOCK_FIELDS.items():
        ecosystem.clock[name] = getattr(header, stored)
    seeds = header.seed, header.seed if header.climate_seed is None else header.climate_seed
    return Saved(start, *seeds, ecosystem, history, events, planned, header.notes)


def _restore_climate(forcings: NDArray[Any], arrays: Arrays, now: float) -> None:
    for name in PROGRESS if len(forcings) else ():
        np.copyto(forcings[name], arrays[f"climate_{name}"], casting="equiv")
    _require(np.isfinite(forcings["z"]).all() and (forcings["spells"] >= 0).all())
    _require(((forcings["next"] == NOT_DRAWN) | (forcings["next"] >= now * (1 - 1e-9))).all())


def _restore_land(ecosystem: Ecosystem, arrays: Arrays) -> None:
    land = ecosystem.state.land
    refuge = arrays["refuge"].astype(np.uint8, casting="equiv")
    grass = arrays["grass"].astype(np.float32, casting="equiv")
    _require({refuge.shape, grass.shape} <= {(0,), (land.width * land.height,)})
    ecosystem.state = ecosystem.state._replace(
        land=with_refuges(land._replace(grass=grass), ecosystem.scenario, refuge)
    )


def _restore_animals(ecosystem: Ecosystem, arrays: Arrays) -> None:
    herds, land, counts = ecosystem.state.herds, ecosystem.state.land, arrays["herd_count"]
    _require(sorted(arrays["order"]) == list(range(len(ecosystem.state.order))))
    _require(counts.shape == herds.shape and counts.min() >= 0 and arrays["herd_books"].min() >= 0)
    _require(all(arrays[name].shape == (counts.sum(),) for name in ANIMAL_FIELDS))
    _require((arrays["x"] < land.width).all() and (arrays["y"] < land.height).all())
    _require(
        not land.has_map or landscape(ecosystem.scenario).passable[arrays["y"], arrays["x"]].all()
    )
    _require(np.isfinite(arrays["born"]).all() and np.isfinite(arrays["energy"]).all())
    arrays.setdefault("herd_shortfall", np.zeros(1))  # version 0.1.0 kept none
    _require(np.isfinite(arrays["herd_shortfall"]).all())
    ecosystem.state.order[:] = arrays["order"]
    herds["room_needed"] = counts
    ecosystem.make_room()
    newer_causes = len(Cause) - arrays["herd_books"].shape[-1]
    arrays["herd_books"] = np.pad(arrays["herd_books"], [(0, 0), (0, newer_causes)])
    for stored, name in HERD_FIELDS.items():
        np.copyto(herds[name], arrays[f"herd_{stored}"], casting="equiv")
    animals = ecosystem.state.animals
    for herd, end in zip(herds, np.cumsum(counts), strict=True):
        animals.fate[members(herd)] = ALIVE
        for name in ANIMAL_FIELDS:
            saved = arrays[name][end - herd["count"] : end]
            np.copyto(getattr(animals, name)[members(herd)], saved, casting="equiv")
