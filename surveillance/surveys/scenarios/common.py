"""What every scenario made from a forecast has: its start, floor, horizon and uncertain ranges."""

import math
from collections.abc import Callable
from pathlib import PurePath
from typing import Any

import numpy as np

from basics.arrays import Floats
from surveillance.surveys.field_forecast import FieldForecast, animals_to_a_unit
from surveillance.surveys.wording import subject
from world.scenario import Scenario

Table = dict[str, Any]
# Takes a factor on the variation and on what is uncertain, and an addition to the prey's growth.
Draft = Callable[[float, float], Scenario]

MOST_AT_THE_START = 2_000_000  # animals, so that the scenario can be run
SIDE = 50  # cells; the animals mix fully, so it changes nothing but the picture
EVEN_REACH = math.sqrt(3)  # of an even range from its middle, in standard deviations


def scale_of(forecast: FieldForecast) -> float:
    """The animals to a unit of the counts, but fewer if there would be too many to run."""
    history = forecast.history
    scale = animals_to_a_unit(history)
    most = max(np.nanmax(own, initial=0) for own in history.counts.counts.values())
    animals = max(float(most), forecast.prospects.floor) * scale
    return scale / 10 ** max(math.ceil(math.log10(animals / MOST_AT_THE_START)), 0)


def floor_of(forecast: FieldForecast) -> float:
    """In the units of the counts."""
    floor = forecast.prospects.floor
    return forecast.fit.survey.vanishing if forecast.history.is_index and not floor else floor


def common_tables(forecast: FieldForecast, names: list[str], seed: int) -> Table:
    """For a scenario of these species, with time 0 at the prey's latest count."""
    history, scale = forecast.history, scale_of(forecast)
    counts, origin = history.counts, float(history.times[-1])
    return {
        "name": subject(history.listed(names)),
        "source": f"Fitted to {PurePath(counts.source).name.encode(errors='replace').decode()}",
        "world": {"width": SIDE, "height": SIDE, "scale": scale, "mixing": "global"},
        "run": {"until": forecast.horizon, "time_unit": counts.time_unit, "seed": seed},
        "monitor": {
            "floor": float(f"{floor_of(forecast) * scale:.12g}"),
            "horizon": forecast.horizon,
        },
        "observed": {
            "origin": origin,
            "times": (counts.times - origin).tolist(),
            "counts": {name: counts.counts[name].tolist() for name in names},
        },
    }


def weather_on(setting: str, rate: float, spread: float, every: float) -> Table:
    """Weather that gives the rate this standard deviation from one spell to the next."""
    sd = math.sqrt(math.log1p((spread / rate) ** 2))
    return {"setting": setting, "sd": rounded(sd), "every": float(f"{every:.6g}")}


def range_around(setting: str, middle: float, spread: float) -> Table:
    """An even range with this standard deviation, or as near as stays at 0 or above."""
    reach = min(EVEN_REACH * spread, middle)
    return {"setting": setting, "low": rounded(middle - reach), "high": rounded(middle + reach)}


def start_range(name: str, draws: Floats, scale: float) -> Table:
    """The middle nine tenths of the present numbers, but at least one animal."""
    low, high = np.quantile(draws, (0.05, 0.95)).clip(min=1 / scale)
    return {"setting": f"species.{name}.initial", "low": rounded(low), "high": rounded(high)}


def latest_within(series: Floats, plausible: Table) -> float:
    """The latest count, unless the true number cannot be so."""
    latest = series[np.isfinite(series)][-1]
    return float(np.clip(latest, plausible["low"], plausible["high"]))


def rounded(value: float) -> float:
    return float(f"{value:.4g}")
