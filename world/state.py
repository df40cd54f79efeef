"""Everything that a step reads and writes, as one bundle."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from agents.arrays import Animals, CellIndex, Community, Land
from basics.arrays import Floats

MORNING, INDEXING, HUNT, MEAL, EVENING = range(5)

MOST_ENCOUNTERS = 0.15  # per head in one step
SMALLEST_SHARE = 2.0**-20  # of a tick
ROUNDING = 1e-6  # of a step

# Time passes in ticks of one length. A tick is one step, or several when encounters come fast.
Clock = Any
CLOCK = np.dtype(
    [
        ("tick", "f8"),
        ("ticks", "i8"),
        ("into_tick", "f8"),  # this and the next two are shares of a tick
        ("share", "f8"),
        ("largest_share", "f8"),
        ("forced", "?"),  # the scenario fixed the step, so it is never divided
        ("meal_interval", "f8"),  # grazing and seizing have their turn this often
        ("mealtime", "?"),  # in this step
        ("has_forcings", "?"),  # there are seasons, weather or catastrophes
        ("stage", "i8"),
        ("handed_out", "?"),  # threads are taking this stage's turns
        ("random_state", "u8"),
        ("agent_steps", "i8"),
        ("max_animals", "i8"),
    ],
    align=True,
)


class FlatRates(NamedTuple):
    """The memory of these parts of the state as floats, for seasons and weather to scale."""

    herds: Floats
    community: Floats
    encounters: Floats


class State(NamedTuple):
    animals: Animals
    herds: NDArray[Any]
    order: NDArray[np.int64]  # in which the species take their turns in this step
    land: Land
    community: Community
    encounters: NDArray[Any]  # as events of the equations, to look ahead by
    cell_index: CellIndex
    clock: Clock
    forcings: NDArray[Any]
    forced_rates: NDArray[Any]
    tables: FlatRates
