"""Seasons, weather and catastrophes, for agents and for futures in numbers alike."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agents.compiled import entry, inlined, rule
from agents.randomness import exponential, normal
from basics.arrays import Floats
from basics.limits import FORCINGS
from ode_reference import forcing as shapes

SEASON, WEATHER, CATASTROPHE = range(3)
NOT_DRAWN = -1.0
JUST_AFTER = 1e-9  # spells

# Each has random numbers of its own, so the equations can be given the same weather as the agents.
Forcing = Any
FORCING = np.dtype(
    [
        ("kind", "i8"),
        ("amplitude", "f8"),
        ("period", "f8"),  # of a season, or of a spell of weather
        ("peak", "f8"),
        ("sd", "f8"),
        ("persistence", "f8"),
        ("rate", "f8"),
        ("hazard", "f8"),  # of one catastrophe
        ("species", "i8"),  # one bit for each that it strikes
        ("log_factor", "f8"),
        ("random_state", "u8"),
        ("z", "f8"),
        ("spells", "i8"),  # so far
        ("next", "f8"),  # the time of the next catastrophe
        ("strikes", "i8"),  # in the step that ends at this time
        ("struck_by", "f8"),
    ],
    align=True,
)
PROGRESS = ("random_state", "z", "spells", "next")

# One number in a table of rates, and the power of each season's or weather's factor that it takes.
FORCED_RATE = np.dtype(
    [("table", "i8"), ("place", "i8"), ("plain", "f8"), ("powers", "f8", (FORCINGS,))], align=True
)

season, weather = inlined(shapes.season), inlined(shapes.weather)


@rule
def update_factors(forcings: NDArray[Any], began: float, midway: float) -> None:
    """Work out the factor of each season and weather for a step. Doing so again changes nothing."""
    for forcing in forcings:
        if forcing.kind == SEASON:
            forcing.log_factor = season(midway, forcing.amplitude, forcing.period, forcing.peak)
        elif forcing.kind == WEATHER:
            while forcing.spells <= began / forcing.period + JUST_AFTER:
                next_spell(forcing)
            forcing.log_factor = weather(forcing.z, forcing.sd)


@inlined
def next_spell(forcing: Forcing) -> None:
    kept = forcing.persistence if forcing.spells else 0.0
    forcing.z = kept * forcing.z + math.sqrt(1 - kept * kept) * normal(forcing)
    forcing.spells += 1


@rule
def scale_rates(
    forced_rates: NDArray[Any], forcings: NDArray[Any], table: int, numbers: Floats
) -> None:
    """Set one table's rates that follow a season or the weather."""
    for rate in forced_rates:
        if rate.table == table:
            log = 0.0
            for n in range(len(forcings)):
                log += rate.powers[n] * forcings[n].log_factor
            numbers[rate.place] = rate.plain * math.exp(log)


@rule
def catastrophe_hazard(forcings: NDArray[Any], species: int, began: float, end: float) -> float:
    """From those that come by `end`, and have not struck in an earlier step."""
    hazard = 0.0
    for forcing in forcings:
        if forcing.kind == CATASTROPHE:
            if forcing.next == NOT_DRAWN:
                forcing.next = began + exponential(forcing) / forcing.rate
            if forcing.struck_by != end:
                forcing.strikes, forcing.struck_by = 0, end
            while forcing.next <= end:
                forcing.strikes += 1
                forcing.next += exponential(forcing) / forcing.rate
            if forcing.strikes and forcing.species >> species & 1:
                hazard += forcing.strikes * forcing.hazard
    return hazard


@entry
def draw_ahead(forcing: Forcing, drawn: Floats) -> None:
    """What a run will meet next: each spell's z, or each wait for a catastrophe."""
    for n in range(len(drawn)):
        if forcing.kind == WEATHER:
            next_spell(forcing)
        drawn[n] = forcing.z if forcing.kind == WEATHER else exponential(forcing) / forcing.rate
