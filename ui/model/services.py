"""Work that the window offers, but that belongs to a layer above it."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from basics.progress import Progress

if TYPE_CHECKING:
    from ui.model.survey_messages import Findings, Query
    from world.simulation import Simulation

Save = Callable[[Path, bool], object]  # into a folder; True allows overwriting


class Services(NamedTuple):
    """Each must be a function at the top of a module, since it is called in another process."""

    export: Callable[[Simulation, Path, bool], None]  # into a folder; True allows overwriting
    watch: Callable[[Query, Progress], tuple[Findings, Save]]
