"""Naming what drives a species down, from the counts of its deaths."""

from typing import Literal

import numpy as np

from basics.arrays import Floats
from ode_reference.events import LOSSES, Cause
from surveillance.forecast.futures import FEW, Paths

LossCause = Literal[
    "predation",
    "harvest",
    "starvation",
    "competition",
    "culling",
    "emigration",
    "catastrophe",
    "too few",
    "too few mates",
    "bad weather",
    "natural deaths",
]

PRESSURES: dict[Cause, LossCause] = {
    Cause.PREDATION: "predation",
    Cause.HARVEST: "harvest",
    Cause.STARVATION: "starvation",
    Cause.COMPETITION: "competition",
    Cause.CULL: "culling",
    Cause.EMIGRATION: "emigration",
    Cause.CATASTROPHE: "catastrophe",
}


def main_cause(
    paths: Paths, species: int, floor: Floats, horizon: float, *, hunts: bool, since: float = 0
) -> LossCause:
    """Judged from the futures that lose the species. `since` is the time of its release, if any."""
    losing = paths.lost[:, species] <= horizon
    spare = paths.counts[:, :, species] - floor
    first = min(int(np.searchsorted(paths.times, since)), len(paths.times) - 1)
    last = np.searchsorted(paths.times, 2 * np.median(paths.lost[losing, species]) - since, "right")
    on_average = spare[:, first : max(last, first + 1)].mean(axis=0)
    if on_average.max() <= FEW and on_average.min() >= on_average[0] / 2:
        return "too few"  # on average it holds its own, and only chance finishes it
    deaths = paths.books[losing, species].sum(axis=0)
    total = deaths[list(LOSSES)].sum()
    shortfall = total - deaths[Cause.BIRTH] - deaths[Cause.IMMIGRATION]
    worst = max(PRESSURES, key=lambda cause: deaths[cause])
    # Some sickness is always there; a pressure is to blame if it makes up much of the shortfall.
    if deaths[worst] >= max(shortfall / 2, total / 20):
        return PRESSURES[worst]
    return "starvation" if hunts else "natural deaths"
