"""A fit as a scenario that agents can run, with the counts to draw over it."""

import math
from pathlib import PurePath
from typing import Any

import numpy as np

from basics import limits
from basics.arrays import Floats
from basics.errors import InputError
from basics.wording import capital
from surveillance.spreadsheets.counts import FieldCounts
from surveillance.surveys.pair.fitting import PairFit
from surveillance.surveys.pair.model import PREDATOR, PREY, in_own_units
from world.scenario import Scenario
from world.scenario.validation import validate

MOST_AGENTS = 200_000  # at the peak, for a scenario that plays smoothly
SMALLEST_SIDE, LARGEST_SIDE = 30, 100
MOST_YOUNG = 1000


def playable_scale(counts: FieldCounts, start: Floats) -> float:
    """1 unless that starts a species with no animals, or has too many: then a power of ten."""
    peak = float(sum(np.nanmax(series) for series in counts.counts.values()))
    most = math.floor(math.log10(MOST_AGENTS / peak))
    enough = math.ceil(-math.log10(max(start.min(), 1e-30)))
    power = min(most, enough + 1 if enough > 0 else 0)
    return 10.0 ** min(max(power, -6), 9)


def as_scenario(
    counts: FieldCounts,
    fit: PairFit,
    rates: Floats,
    start: Floats,
    *,
    origin: float,
    until: float,
    scale: float,
    description: str,
) -> Scenario:
    """With `start` in the units of the counts, at the survey's time `origin`."""
    prey, predator = counts.pair
    own = in_own_units(rates, fit.survey.typical, fit.survey.gap)
    rate = {name: _rounded(value) for name, value in own.items()}
    # Where the counts show no kills at all, the young of a kill would be past any limit.
    attack_rate = max(rate["attack_rate"], rate["predator_gain"] / MOST_YOUNG * 1.001)
    link = {
        "predator": predator,
        "prey": prey,
        "attack_rate": attack_rate,
        "conversion": _rounded(rate["predator_gain"] / attack_rate),
        "handling_time": _rounded(rate["handling_time"] * rate["attack_rate"] / attack_rate),
    }
    peak = scale * float(sum(np.nanmax(series) for series in counts.counts.values()))
    side = min(max(round(math.sqrt(peak) / 5) * 10, SMALLEST_SIDE), LARGEST_SIDE)
    most_animals = int(min(max(20_000_000, 4 * peak), limits.ANIMALS))
    tables: dict[str, Any] = {
        "name": capital(f"{counts.label(prey)} and {counts.label(predator)}"),
        "description": description,
        "source": f"Fitted to {PurePath(counts.source).name.encode(errors='replace').decode()}",
        "world": {
            "width": side, "height": side, "scale": scale, "mixing": "global",
            "max_animals": most_animals,
        },
        "run": {"until": until, "time_unit": counts.time_unit},
        "species": {
            prey: {
                "plural": counts.label(prey),  # a heading may be in any language
                "initial": _rounded(start[PREY]),
                "birth_rate": rate["prey_growth"],
                "crowding": rate["crowding"],
            },
            predator: {
                "plural": counts.label(predator),
                "initial": _rounded(start[PREDATOR]),
                "death_rate": rate["predator_death"],
            },
        },
        "predation": [link],
        "observed": {
            "origin": origin,
            "times": (counts.times - origin).tolist(),
            "counts": {name: series.tolist() for name, series in counts.counts.items()},
        },
    }  # fmt: skip
    try:
        return validate(Scenario, tables)
    except InputError as error:
        raise InputError(
            f"{counts.source}: in these units the fit is past a scenario's limits ({error}) "
            "Give the times or the counts in other units."
        ) from None


def _rounded(value: Floats | float) -> float:
    return float(f"{value:.6g}")
