"""How many futures to run: one loop, which samples until a rule is met."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

from basics.progress import Progress
from surveillance.forecast.certainty import is_clear_of, is_precise, is_settled
from surveillance.forecast.futures import Futures, Paths, Plan
from surveillance.forecast.risk import Forecast
from world.engine.seeds import Stream

StoppingRule = Callable[[Forecast], bool]

FEWEST = 4  # replicates, however costly
# In agent steps, of which a core does some 50 million a second.
LARGE = 1e6  # for one replicate; a world that costs more may get fewer than were asked for
BATCH_WORK = 3e7  # at most, between one test of the rule and the next
USUAL_WORK, MOST_WORK = 4e8, 3e9  # for a large world's risk, and for one that stays in doubt

TOO_LARGE = (
    "This world is too large to copy, so this rests on well-mixed numbers, and could not be "
    "confirmed on the agents."
)
TOO_FEW = (
    "This world is so slow to simulate that only {} futures were run, which is too few to "
    "confirm this."
)


def sample(
    futures: Futures,
    plan: Plan,
    use: Stream,
    most: int,
    *,
    until: StoppingRule | None = None,
    first: int = FEWEST,
    span: float | None = None,
    progress: Progress | None = None,
) -> Forecast:
    """Run `first` replicates, and go on adding half until the rule is met or there are `most`.

    With no rule, all are run. Each lasts for `span`, or else for the horizon.
    """
    if is_large(futures):
        most = affordable(futures, MOST_WORK, most)
    largest = affordable(futures, BATCH_WORK, most)
    batches: list[Paths] = []
    done = 0
    while True:
        size = min(math.ceil(done / 2 or first) if until else most, largest, most - done)
        batches.append(futures.run(plan, use, range(done, done + size), span or futures.horizon))
        done += size
        if progress:
            progress(done / most)
        if until or done == most:
            forecast = Forecast.of(futures, Paths.joined(batches))
            if done == most or (until and until(forecast)):
                return forecast


def is_large(futures: Futures) -> bool:
    return futures.cost > LARGE


def is_within_reach(futures: Futures) -> bool:
    return FEWEST * futures.cost <= MOST_WORK


def affordable(futures: Futures, work: float, most: int) -> int:
    """The replicates that so much work buys."""
    return min(most, max(FEWEST, int(work / futures.cost)))


def quotable(
    futures: Futures,
    plan: Plan,
    use: Stream,
    most: int,
    names: Sequence[str],
    *,
    until: StoppingRule | None = None,
    first: int = FEWEST,
    hurried: bool = False,
    progress: Progress | None = None,
) -> Forecast:
    """A forecast of these species' risks, with a caveat if they could not be confirmed.

    A large world also stops once the risks are settled, and, unless `hurried`, it has had the
    usual work.
    """

    def is_enough(forecast: Forecast) -> bool:
        had_its_share = hurried or forecast.replicates >= affordable(futures, USUAL_WORK, most)
        if is_large(futures) and had_its_share and is_settled(forecast, names):
            return True
        return bool(until and until(forecast))

    rule = is_enough if until or is_large(futures) else None
    forecast = sample(futures, plan, use, most, until=rule, first=first, progress=progress)
    if not futures.is_exact(plan):
        return replace(forecast, caveat=TOO_LARGE)
    if forecast.replicates < most and not is_enough(forecast):
        return replace(forecast, caveat=TOO_FEW.format(forecast.replicates))
    return forecast


def forecast_with(futures: Futures, plan: Plan, replicates: int) -> Forecast:
    """The forecast if a plan is carried out, on futures that had no part in choosing it.

    Past `monitor.replicates`, it stops once each risk is clear of the target and precise. A plan
    that plainly saves no species needs no precision.
    """
    scenario, target = futures.scenario, futures.scenario.monitor.target_risk
    quoted = [*scenario.protected, *scenario.predators]

    def is_enough(forecast: Forecast) -> bool:
        saves_none = all(risk > target for risk in forecast.risk.values())
        return (
            forecast.replicates >= scenario.monitor.replicates
            and is_clear_of(forecast, scenario.protected, target)
            and (saves_none or is_precise(forecast, quoted, replicates))
        )

    use, first = Stream.CONFIRMATION, scenario.monitor.replicates
    return quotable(futures, plan, use, replicates, quoted, until=is_enough, first=first)
