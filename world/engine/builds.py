"""The three builds of the engine. A world runs on the leanest that has all the rules it uses.

Every build gives the same counts. A lean one is just quicker to compile, and to run.
"""

from typing import Any

import numpy as np

from agents.compiled import WHOLE, Build, entry
from world.engine.loop import work
from world.state import State

BLANK_GRID = Build("blank_grid", frozenset({"has_map"}))
BASIC = Build(
    "basic",
    BLANK_GRID.zeros
    | {"energy_use", "grass_gain", "breed_chance", "seizing"}
    | {"well_mixed", "crowded", "hunts_use_density", "allee", "in_loop"}
    | {"immigration", "emigration", "harvest_quota"}
    | {"has_forcings", "catastrophe", "sight", "has_tracks", "is_vast"},
)
ENGINES = {build: entry(work, build) for build in (BASIC, BLANK_GRID, WHOLE)}


def leanest_build(world: State) -> Build:
    return next(b for b in ENGINES if not any(np.any(_field(world, name)) for name in b.zeros))


def _field(world: State, name: str) -> Any:
    for table in (world.herds, world.community, world.clock):
        if name in (table.dtype.names or ()):
            return table[name]
    return getattr(world.land, name)
