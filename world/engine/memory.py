"""Room in the arrays for each herd. How much there is never changes what happens."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agents.arrays import ANIMAL_TYPES, CAUGHT, MEET, SLACK, Animals, CellIndex, Community, Land
from agents.cell_index import BUCKETS_EACH, SPARE_BUCKETS

# Small herds get room to grow many times over; large ones must spare memory.
HEADROOM, SPARE_PLACES = 1.12, 3000

NO_ANIMALS = Animals(*(np.empty(0, kind) for kind in ANIMAL_TYPES))
NO_INDEX = CellIndex(*(np.empty(0, kind) for kind in ("i4", "i4", "i8", "i8")))


def members(herd: Any) -> slice:
    return slice(herd["start"], herd["start"] + herd["count"])


def places_of(herds: Iterable[Any]) -> NDArray[np.intp]:
    """Those of all their animals in the arrays."""
    return np.concatenate([np.arange(h["start"], h["start"] + h["count"]) for h in herds])


def copy_of(records: NDArray[Any]) -> NDArray[Any]:
    """NumPy's own copy goes field by field, which is many times slower."""
    return records.view(np.uint8).copy().view(records.dtype)


def reallocate(arrays: list[NDArray[Any]], herds: NDArray[Any]) -> Animals:
    """Move the herds into arrays with the room that they need.

    `arrays` is changed in place, so that each old array is freed before the next new one is made.
    """
    old = herds.copy()
    herds["room"] = np.maximum(herds["count"], herds["room_needed"]) * HEADROOM + SPARE_PLACES
    stretches = herds["room"] + SLACK
    herds["start"] = np.cumsum(stretches) - stretches
    moves = [(members(herd), members(was)) for herd, was in zip(herds, old, strict=True)]
    places = int(stretches.sum())
    for number, kind in enumerate(ANIMAL_TYPES):
        new = np.empty(places, kind)
        for here, there in moves:
            new[here] = arrays[number][there]
        arrays[number] = new
    animals = Animals(*arrays)
    _follow_captors(animals, herds, old)
    return animals


def _follow_captors(animals: Animals, herds: NDArray[Any], old: NDArray[Any]) -> None:
    moved_by = (herds["start"] - old["start"]).astype(np.int32)
    for herd in herds[(herds["caught"] > 0) & (herds["unburied"] > 0)]:
        captors = animals.captor[members(herd)]
        caught = np.flatnonzero(animals.fate[members(herd)] >= CAUGHT)
        captors[caught] += moved_by[np.searchsorted(old["start"], captors[caught], "right") - 1]


def cell_index_for(herds: NDArray[Any], land: Land, community: Community) -> CellIndex:
    species = community["species"]
    by_cell = (community["tactic"][:species] > MEET).any(axis=1)
    places = herds["room"].reshape(species, -1).sum(axis=1)[by_cell]
    buckets = np.minimum(BUCKETS_EACH * places + SPARE_BUCKETS, land.width * land.height) + 1
    return CellIndex(
        hunters=np.empty(places.sum(), np.int32),
        buckets=np.empty(buckets.sum(), np.int32),
        first_bucket=np.empty(species, np.int64),
        bucket_scale=np.empty(species, np.int64),
    )
