"""What a plan's screening run shows. Most plans are hopeless, and so never need a trial."""

from collections.abc import Iterator
from itertools import takewhile

import numpy as np

from surveillance.advice.case import Case
from surveillance.advice.controls import ControlSeries
from surveillance.advice.sizes import ever_smaller
from surveillance.forecast.futures import Plan

MOST_FAILURES = 0.25  # the share of a screening run that may fail


def is_promising(case: Case, plan: Plan, span: float) -> bool:
    paths = case.screening(plan)
    return paths is not None and case.failures(paths, span).mean() <= MOST_FAILURES


def sizes_to_screen(case: Case, control: ControlSeries) -> Iterator[Plan]:
    """The smallest first. There are none if even the heaviest hunting would be too light.

    One harvest may be too light, and the next wipe the hunted out. The rates between are added.
    """
    if control.keeps_taking and _is_too_weak(case, control.plans[-1]):
        return
    lighter: Plan = ()
    for plan in control.plans:
        if control.kind == "harvest" and lighter and _is_first_too_strong(case, lighter, plan):
            yield from _rates_between(case, lighter, plan)
        yield (lighter := plan)


def is_too_strong(case: Case, plan: Plan) -> bool:
    """Whether it mostly saves the threatened species, but only at the price of another."""
    if (paths := case.screening(plan)) is None:
        return False
    saved = np.isinf(paths.lost[:, case.index])
    return bool(saved.sum() > (~saved).sum() and case.failures(paths)[saved].any())


def time_kept(case: Case, plan: Plan) -> float:
    """For how long, on average, it keeps all the species that it must."""
    if (paths := case.screening(plan)) is None:
        return 0.0
    lost = np.where(paths.lost <= case.deadlines, paths.lost, np.inf)
    return float(lost.min(axis=1).clip(max=case.near).mean())


def _is_too_weak(case: Case, plan: Plan) -> bool:
    paths = case.screening(plan)
    return paths is not None and bool((paths.lost[:, case.index] <= case.futures.horizon).all())


def _is_first_too_strong(case: Case, lighter: Plan, plan: Plan) -> bool:
    return is_too_strong(case, plan) and not is_too_strong(case, lighter)


def _rates_between(case: Case, lighter: Plan, heavier: Plan) -> list[Plan]:
    def is_between(plan: Plan) -> bool:
        return (plan[0].rate or 0) > (lighter[0].rate or 0)

    return [*takewhile(is_between, ever_smaller(case.scenario, heavier))][::-1]
