"""Work that the window offers, but that belongs to a layer above it."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from world.scenario import Scenario

if TYPE_CHECKING:
    from world.simulation import Simulation


class Services(NamedTuple):
    """Each must be a function at the top of a module, since it is called in another process."""

    export: Callable[[Simulation, Path, bool], None]  # into a folder; True allows overwriting
    fit: Callable[[Path], Scenario]  # from a file of field counts
