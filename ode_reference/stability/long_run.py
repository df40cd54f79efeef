"""All that the verdict rests on, whether or not there are seasons."""

from collections.abc import Sequence
from dataclasses import dataclass

from basics.arrays import Floats
from basics.progress import Progress
from ode_reference.food_web import FoodWeb
from ode_reference.stability.equilibria import FixedPoint, equilibria
from ode_reference.stability.fate import MOST_STEPS, Fate, fate
from ode_reference.stability.seasonal.cycles import SeasonalCycle, yearly_cycles
from ode_reference.stability.seasonal.fate import MOST_SEASONAL_STEPS, seasonal_fate
from ode_reference.stability.seasonal.tipping import through_the_year
from ode_reference.stability.seasonal.year import Year
from ode_reference.stability.tipping import TippingPoint, tipping_points, with_shock

# For an answer at once. A step through the seasons costs several of the others.
QUICK_STEPS, QUICK_SEASONAL_STEPS, MOST_SPECIES_QUICKLY = 3000, 1200, 6


@dataclass(frozen=True, eq=False)
class LongRun:
    """With a `year`, there are yearly cycles and no equilibria."""

    fate: Fate
    equilibria: Sequence[FixedPoint] = ()
    tipping_points: Sequence[TippingPoint] = ()
    year: Year | None = None
    yearly_cycles: Sequence[SeasonalCycle] = ()


def long_run(
    web: FoodWeb,
    year: Year | None,
    start: Floats,
    *,
    quick: bool = False,
    progress: Progress | None = None,
) -> LongRun:
    """If `quick`, it gives up sooner, and leaves out the costly searches."""
    if year is None:
        ending = fate(web, start, most_steps=QUICK_STEPS if quick else MOST_STEPS)
    else:
        steps = QUICK_SEASONAL_STEPS if quick else MOST_SEASONAL_STEPS
        ending = seasonal_fate(year, start, most_steps=steps)
    if quick and len(start) > MOST_SPECIES_QUICKLY:
        return LongRun(ending, year=year)
    reached = ending.state if ending.outcome == "equilibrium" else None
    found = equilibria(web, start, including=reached, progress=progress)
    tips = tipping_points(ending, found)
    if year is None:
        return LongRun(ending, found, tips if quick else [with_shock(tip, ending) for tip in tips])
    cycles = yearly_cycles(year, found, ending.cycle)
    return LongRun(ending, (), list(through_the_year(year, tips)), year, cycles)
