"""A scenario's seasons, weather and catastrophes as the compiled code needs them."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agents.climate import CATASTROPHE, FORCED_RATE, FORCING, NOT_DRAWN, PROGRESS, SEASON, WEATHER
from basics.arrays import Floats
from ode_reference.forcing import powers_of
from world.scenario import Scenario

Records = NDArray[Any]


def forcings_of(scenario: Scenario, so_far: Records | None = None) -> Records:
    """Seasons, then weather, then catastrophes. They go on from where those `so_far` stand."""
    rows: list[dict[str, float]] = [
        {"kind": SEASON, "amplitude": s.amplitude, "period": s.period, "peak": s.peak}
        for s in scenario.season
    ]
    rows += [
        {"kind": WEATHER, "sd": w.sd, "period": w.every, "persistence": w.persistence}
        for w in scenario.weather
    ]
    for c in scenario.catastrophe:
        struck = sum(1 << n for n, name in enumerate(scenario.names) if c.strikes(name))
        hazard = -math.log(c.survival) if c.survival else math.inf
        rows.append({"kind": CATASTROPHE, "rate": c.rate, "hazard": hazard, "species": struck})
    forcings = np.zeros(len(rows), FORCING)
    forcings["next"] = NOT_DRAWN
    for forcing, row in zip(forcings, rows, strict=True):
        for name, value in row.items():
            forcing[name] = value
    return forcings if so_far is None else continued(forcings, so_far)


def continued(forcings: Records, so_far: Records) -> Records:
    """A copy that goes on from where those `so_far` stand."""
    going_on = np.empty(so_far.shape, FORCING)
    if so_far.size:
        going_on.view(np.uint8)[...] = forcings.view(np.uint8)
        for name in PROGRESS:
            going_on[name] = so_far[name]
    return going_on


def reseed(forcings: Records, seeds: np.random.SeedSequence) -> None:
    """Keep the present weather, and forget all that is to come."""
    if forcings.size:
        own = np.random.SeedSequence(seeds.entropy, spawn_key=(*seeds.spawn_key, 0))
        keys = own.generate_state(forcings.size, np.uint64)
        forcings["random_state"], forcings["next"] = keys.reshape(forcings.shape), NOT_DRAWN


def as_numbers(table: Records) -> Floats:
    """The same memory as a row of floats, in which forced rates have their places."""
    return table.reshape(-1).view(np.float64)


def forced_rates_of(plain: Sequence[Records], doubled: Sequence[Sequence[Records]]) -> Records:
    """One for each number of the `plain` tables that differs when some factor is `doubled`."""
    forced_rates = [np.zeros(0, FORCED_RATE)]
    for number, table in enumerate(plain if doubled else ()):
        others = np.array([as_numbers(tables[number]) for tables in doubled])
        # A rate is in proportion to a setting or to its inverse, so other powers are clipped.
        powers = powers_of(as_numbers(table), others).clip(-1, 1) * _is_float(table)
        places = np.flatnonzero(powers.any(axis=0))
        forced_rates.append(found := np.zeros(len(places), FORCED_RATE))
        found["table"], found["place"], found["plain"] = number, places, as_numbers(table)[places]
        found["powers"][:, : len(doubled)] = powers[:, places].T
    return np.concatenate(forced_rates)


def _is_float(table: Records) -> NDArray[np.bool_]:
    marked = np.zeros(table.shape, table.dtype)  # `zeros_like` leaves a record's padding unset
    for name in table.dtype.names or ():
        marked[name] = marked[name].dtype == np.float64
    return np.asarray(as_numbers(marked) == 1)
