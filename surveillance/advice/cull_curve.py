"""Risk against the size of a cull, which shows why its timing matters."""

from typing import NamedTuple

import numpy as np

from basics.arrays import Floats
from surveillance.advice.result import Advice
from surveillance.advice.sizes import CULL_SHARES
from surveillance.advice.trial import MOST_WORK
from surveillance.forecast.futures import Futures
from surveillance.forecast.risk import Forecast
from surveillance.forecast.sampling import affordable, sample
from surveillance.forecast.timing import peak_times, predators_of
from world.engine.seeds import Stream
from world.scenario.tables import Intervention

SHARES = np.array([0, *CULL_SHARES])


class CullCurve(NamedTuple):
    species: str
    delay: float
    shares: Floats  # of each of its predators
    risk: Floats
    interval: Floats  # [low or high, share]
    predator_risk: Floats  # of the predator likeliest to die out


def cull_curves(
    futures: Futures, forecast: Forecast, name: str, advice: Advice | None
) -> list[CullCurve]:
    """For a cull now, and for a later one: when the advice says, or at the predators' peak."""
    hunters = predators_of(forecast, name)
    if not hunters:
        return []
    later = advice.actions[0].time - futures.time if advice and advice.actions else 0.0
    if not later and forecast.risk[name]:
        later = float(f"{np.median(peak_times(forecast, name)):.2g}")
    return [_curve(futures, name, hunters, delay) for delay in sorted({0.0, later})]


def _curve(futures: Futures, name: str, hunters: list[str], delay: float) -> CullCurve:
    outcomes, replicates = [], affordable(futures, MOST_WORK, futures.scenario.monitor.replicates)
    for share in SHARES.tolist():
        plan = tuple(
            Intervention(time=futures.time + delay, action="cull", species=hunter, fraction=share)
            for hunter in hunters
            if share
        )
        outcomes.append(sample(futures, plan, Stream.CONFIRMATION, replicates))
    return CullCurve(
        name,
        delay,
        SHARES,
        np.array([outcome.risk[name] for outcome in outcomes]),
        np.array([outcome.interval[name] for outcome in outcomes]).T,
        np.array([max(outcome.predator_risk.values(), default=0) for outcome in outcomes]),
    )
