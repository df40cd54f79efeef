"""A run on disk: a ZIP of plain NumPy arrays and one JSON header, with no pickle."""

from __future__ import annotations

import io
import json
import zipfile
import zlib
from pathlib import Path
from tokenize import TokenError
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray
from pydantic import BaseModel, NonNegativeInt, PositiveFloat, PositiveInt

from agents.arrays import ALIVE
from world import limits
from world.ecosystem import Ecosystem
from world.errors import InputError
from world.files import atomic, read_bytes
from world.grid import lay_land
from world.history import History
from world.housing import members
from world.interventions import Event, checked_plan, rates_after
from world.scenario import Intervention
from world.scenario_file import from_toml, to_toml

if TYPE_CHECKING:
    from world.simulation import Simulation

FORMAT = 1
ANIMAL_FIELDS = ("x", "y", "identity", "born", "energy", "kills")
HERD_FIELDS = ("count", "dice", "next_identity", "books", "eaten", "kill_sites")
DAMAGE = (
    zipfile.BadZipFile, zlib.error, TokenError, EOFError, KeyError, ValueError, TypeError,
    OverflowError, MemoryError, RuntimeError, OSError,
)  # fmt: skip

Arrays = dict[str, NDArray[Any]]


class SavedEvent(BaseModel):
    time: float
    text: str
    counts: tuple[NonNegativeInt, ...]
    intervention: Intervention | None


class Header(BaseModel):
    format: int
    scenario: str
    seed: NonNegativeInt
    tick: PositiveFloat
    ticks: NonNegativeInt
    dice: NonNegativeInt
    agent_steps: NonNegativeInt
    stride: PositiveInt
    events: list[SavedEvent]
    planned: list[Intervention]
    notes: dict[str, Any]


def save_run(simulation: Simulation, path: Path, overwrite: bool) -> None:
    world = simulation.ecosystem.state
    header = Header(
        format=FORMAT,
        scenario=to_toml(simulation.starting_scenario, full=True),
        seed=simulation.seed,
        stride=simulation.history.stride,
        events=[SavedEvent.model_validate(e, from_attributes=True) for e in simulation.events],
        planned=simulation.planned,
        notes=simulation.notes,
        **{name: world.clock[name].item() for name in ("tick", "ticks", "dice", "agent_steps")},
    )
    arrays: dict[str, Any] = {
        "header": np.frombuffer(header.model_dump_json().encode(), np.uint8),
        "history": simulation.history.rows,
        "order": world.order,
        "refuge": world.land.refuge,
        "grass": world.land.grass,
    }
    for name in ANIMAL_FIELDS:
        arrays[name] = np.concatenate(
            [getattr(world.animals, name)[members(h)] for h in world.herds]
        )
    for name in HERD_FIELDS:
        arrays[f"herd_{name}"] = world.herds[name]
    with atomic(path, overwrite=overwrite) as file:
        np.savez(file, **arrays)


def load_run(simulation: Simulation, path: Path, threads: int) -> None:
    """Fill a blank simulation. The rules check no index, so every value is checked here."""
    content = read_bytes(path, limits.SAVED_RUN_BYTES)
    try:
        arrays = _unpack(content)
        fields = json.loads(arrays["header"].tobytes())
        if (version := fields["format"]) <= FORMAT:
            _restore(simulation, Header.model_validate(fields), arrays, threads)
            return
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


def _restore(simulation: Simulation, header: Header, arrays: Arrays, threads: int) -> None:
    start = scenario = from_toml(header.scenario)
    ecosystem = Ecosystem(start, np.random.SeedSequence(0))
    ecosystem.clock["tick"] = header.tick
    simulation.seed = header.seed
    simulation._begin(start, ecosystem, threads)
    for event in header.events:
        _require(len(event.counts) == len(start.species))
        scenario = rates_after(scenario, event.intervention)
        simulation.events.append(Event(scenario=scenario, **dict(event)))
    simulation.planned = checked_plan(scenario, header.planned, header.tick)
    simulation.notes = header.notes

    history = arrays["history"].astype(np.int64, casting="equiv")
    _require(history.shape == (header.ticks // header.stride + 1, len(start.species)))
    simulation.history = History(history, header.stride, simulation.history.thins)
    _restore_land(ecosystem, arrays)
    ecosystem.adopt(scenario)
    _restore_animals(ecosystem, arrays)
    for name in ("ticks", "dice", "agent_steps"):
        ecosystem.clock[name] = getattr(header, name)


def _restore_land(ecosystem: Ecosystem, arrays: Arrays) -> None:
    land = ecosystem.state.land
    refuge = arrays["refuge"].astype(np.uint8, casting="equiv")
    grass = arrays["grass"].astype(np.float32, casting="equiv")
    _require({refuge.shape, grass.shape} <= {(0,), (land.width * land.height,)})
    ecosystem.state = ecosystem.state._replace(land=lay_land(ecosystem.scenario, refuge, grass))


def _restore_animals(ecosystem: Ecosystem, arrays: Arrays) -> None:
    herds, land, counts = ecosystem.state.herds, ecosystem.state.land, arrays["herd_count"]
    _require(sorted(arrays["order"]) == list(range(len(ecosystem.state.order))))
    _require(counts.shape == herds.shape and counts.min() >= 0 and arrays["herd_books"].min() >= 0)
    _require(all(arrays[name].shape == (counts.sum(),) for name in ANIMAL_FIELDS))
    _require((arrays["x"] < land.width).all() and (arrays["y"] < land.height).all())
    _require(np.isfinite(arrays["born"]).all() and np.isfinite(arrays["energy"]).all())
    ecosystem.state.order[:] = arrays["order"]
    herds["room_needed"] = counts
    ecosystem.make_room()
    for name in HERD_FIELDS:
        np.copyto(herds[name], arrays[f"herd_{name}"], casting="equiv")
    animals = ecosystem.state.animals
    for herd, end in zip(herds, np.cumsum(counts), strict=True):
        animals.fate[members(herd)] = ALIVE
        for name in ANIMAL_FIELDS:
            saved = arrays[name][end - herd["count"] : end]
            np.copyto(getattr(animals, name)[members(herd)], saved, casting="equiv")
