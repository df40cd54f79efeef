"""The trial of one plan on the real futures. It stops as soon as its outcome is clear."""

import math
from typing import NamedTuple

from basics.errors import InputError
from surveillance.advice.case import Case
from surveillance.forecast.futures import Futures, Paths, Plan
from surveillance.forecast.risk import Forecast
from surveillance.forecast.sampling import affordable, sample
from world.engine.seeds import Stream

# The share of the target risk that a trial allows. The rest is a margin, so that a control that
# passes is likely to be confirmed on fresh futures.
ALLOWED_SHARE = 0.8
USUAL_REPLICATES = 64
# In agent steps. Cheap futures get more than the usual replicates, up to the first amount of work.
# Costly ones get fewer, to stay within the second.
LEAST_WORK, MOST_WORK = 4e6, 1e8
FIRST_BATCH = 1 / 16  # of the replicates


class Trial(NamedTuple):
    paths: Paths
    failures: float
    passed: bool

    @property
    def failure_rate(self) -> float:
        """Pulled towards a half where there were few replicates."""
        return (self.failures + 1) / (len(self.paths) + 2)


def allowed_risk(case: Case, repeats: int) -> float:
    """The share of a trial's futures that may fail. The repeats of a plan share it."""
    return ALLOWED_SHARE * case.scenario.monitor.target_risk / repeats


def run_trial(
    case: Case, plan: Plan, span: float, repeats: int = 1, *, at_least: float = FIRST_BATCH
) -> Trial | None:
    """Wald's sequential test: it ends once the failures are far enough from the number allowed.

    That distance is set so that a plan with no failure passes after half of the replicates. One
    failure alone never ends it.

    `at_least` is the share of them that is run in any case. None if the plan cannot be carried
    out, such as a harvest too fast for the scenario's step.
    """
    futures, allowed = case.futures_for(plan), allowed_risk(case, repeats)
    most = most_replicates(futures)
    half = math.ceil(most / 2)

    def excess(paths: Paths) -> float:
        return float(case.failures(paths).sum()) - allowed * len(paths)

    def is_clear(so_far: Forecast) -> bool:
        return not -allowed * half < excess(so_far.paths) < max(allowed * half, 1)

    first = math.ceil(at_least * most)
    try:
        ran = sample(futures, plan, Stream.TRIAL, most, until=is_clear, first=first, span=span)
    except InputError:
        return None
    return Trial(ran.paths, float(case.failures(ran.paths).sum()), excess(ran.paths) <= 0)


def most_replicates(futures: Futures) -> int:
    most = futures.scenario.monitor.replicates
    usual = affordable(futures, MOST_WORK, min(USUAL_REPLICATES, most))
    return max(usual, affordable(futures, LEAST_WORK, most))
