"""The controls worth trying. Each kind is one function, listed in `controls_for`."""

from collections.abc import Iterator, Sequence
from enum import IntEnum, auto
from typing import NamedTuple

import numpy as np

from surveillance.advice.case import Case
from surveillance.advice.plans import is_standing
from surveillance.advice.result import ControlKind
from surveillance.advice.sizes import Sizes
from surveillance.advice.targets import Targets, targets_of
from surveillance.forecast.futures import Plan
from surveillance.forecast.timing import peak_times
from world.equations import equations

Group = tuple[str, ...]  # of species


class Tier(IntEnum):
    """The advice is the cheapest control of the first tier that has one that works."""

    NON_LETHAL = auto()  # and it leaves a population that keeps itself
    LETHAL = auto()
    COMBINED = auto()
    ENDLESS_SUPPORT = auto()  # a fence, or releases without end: their cost is not in animals


class ControlSeries(NamedTuple):
    """One control in its range of sizes."""

    kind: ControlKind
    species: Group  # those that it acts on
    tier: Tier
    plans: tuple[Plan, ...]  # the smallest first

    @property
    def is_lethal(self) -> bool:
        return self.kind in ("cull", "harvest", "combined")

    @property
    def keeps_taking(self) -> bool:
        """Whether it takes animals year after year."""
        plan = self.plans[-1]
        return self.is_lethal and (is_standing(plan) or bool(plan[0].every))


def controls_for(case: Case, *, later: bool) -> list[ControlSeries]:
    """`later` allows a cull to wait for the predators' peak."""
    kinds = [less_hunting, releases, endless_releases, refuge, culls, harvests, yearly_culls]
    kinds += [culls_at_the_peak] if later else []
    kinds += [culls_with_help, harvests_with_releases, no_hunting_with_help]
    targets, sizes = targets_of(case), Sizes(case)
    found = (
        control._replace(plans=tuple(filter(None, dict.fromkeys(control.plans))))
        for kind in kinds
        for control in kind(targets, sizes)
    )
    return [control for control in found if control.plans]


def less_hunting(targets: Targets, sizes: Sizes) -> Iterator[ControlSeries]:
    for group in _alone_and_together(targets.hunted):
        yield ControlSeries("less hunting", group, Tier.NON_LETHAL, sizes.less_hunting(group))


def releases(targets: Targets, sizes: Sizes) -> Iterator[ControlSeries]:
    """Stocking a lone predator's prey only feeds it, so there it must cost less than a cull."""
    own = sizes.case.name
    for name in (own, *targets.helpful):
        tier = Tier.LETHAL if targets.lone_predator else Tier.NON_LETHAL
        yield ControlSeries("release", (name,), tier, sizes.releases(name))
    for years in sizes.terms if _can_breed(sizes.case) else ():
        tier = Tier.ENDLESS_SUPPORT if targets.lone_predator else Tier.NON_LETHAL
        yield ControlSeries("release", (own,), tier, sizes.releases(own, **sizes.for_years(years)))


def endless_releases(targets: Targets, sizes: Sizes) -> Iterator[ControlSeries]:
    own = [sizes.case.name] if _can_breed(sizes.case) else []
    for name in (*own, *targets.helpful[:1]):
        plans = sizes.releases(name, every=sizes.year)
        yield ControlSeries("release", (name,), Tier.ENDLESS_SUPPORT, plans)


def refuge(targets: Targets, sizes: Sizes) -> Iterator[ControlSeries]:
    case = sizes.case
    if targets.predators and case.for_plan and case.name not in case.scenario.predators:
        yield ControlSeries("refuge", (case.name,), Tier.ENDLESS_SUPPORT, sizes.refuges())


def culls(targets: Targets, sizes: Sizes) -> Iterator[ControlSeries]:
    for group, tier in _groups_to_take(targets):
        yield ControlSeries("cull", group, tier, sizes.culls(group))


def harvests(targets: Targets, sizes: Sizes) -> Iterator[ControlSeries]:
    for group, tier in _groups_to_take(targets):
        yield ControlSeries("harvest", group, tier, sizes.harvests(group))


def yearly_culls(targets: Targets, sizes: Sizes) -> Iterator[ControlSeries]:
    for name in targets.harmful:
        for repeats in [*map(sizes.for_years, sizes.terms), {"every": sizes.year}]:
            yield ControlSeries("cull", (name,), Tier.LETHAL, sizes.yearly_culls(name, **repeats))


def culls_at_the_peak(targets: Targets, sizes: Sizes) -> Iterator[ControlSeries]:
    for group, _ in _groups_to_take(targets):
        if set(group) <= set(targets.predators):
            peak = np.median(peak_times(sizes.case.forecast, sizes.case.name))
            if delay := float(f"{peak:.2g}"):
                yield ControlSeries("cull", group, Tier.LETHAL, sizes.later_culls(group, delay))


def culls_with_help(targets: Targets, sizes: Sizes) -> Iterator[ControlSeries]:
    """A few animals released through a dip can spare many from a cull."""
    own, taken = sizes.case.name, _main_threat(targets)
    plans = sizes.culls(taken)
    for extra in (*sizes.releases(own)[2::2], *sizes.harvests(taken)[::4]):
        yield ControlSeries("combined", taken, Tier.COMBINED, _each_with(plans[4::2], extra))
    tier = Tier.COMBINED if targets.lone_predator else Tier.LETHAL
    for extra in sizes.releases(own, **sizes.for_years(sizes.terms[0]))[:3]:
        yield ControlSeries("combined", taken, tier, _each_with(plans, extra))


def harvests_with_releases(targets: Targets, sizes: Sizes) -> Iterator[ControlSeries]:
    taken = _main_threat(targets)
    for release in sizes.releases(sizes.case.name)[2::2]:
        plans = _each_with(sizes.harvests(taken)[::2], release)
        yield ControlSeries("combined", taken, Tier.COMBINED, plans)


def no_hunting_with_help(targets: Targets, sizes: Sizes) -> Iterator[ControlSeries]:
    if not targets.hunted:
        return
    spared, taken = sizes.less_hunting(targets.hunted)[-1], _main_threat(targets)
    plans = tuple(spared + release for release in sizes.releases(sizes.case.name))
    yield ControlSeries("less hunting", tuple(targets.hunted), Tier.NON_LETHAL, plans)
    if set(taken).isdisjoint(targets.hunted):
        plans = tuple(spared + harvest for harvest in sizes.harvests(taken) if harvest)
        yield ControlSeries("combined", taken, Tier.COMBINED, plans)


def _can_breed(case: Case) -> bool:
    """Stocking, year after year, a species that could never keep itself saves nothing."""
    web = equations(case.scenario).web
    return bool(web.best_birth[case.index] > 0 or web.benefit[case.index].any())


def _groups_to_take(targets: Targets) -> Iterator[tuple[Group, Tier]]:
    """Taking all of its predators counts as one control, and any other mixture as several."""
    predators = tuple(targets.predators)
    for group in filter(None, dict.fromkeys([*_alone_and_together(targets.harmful), predators])):
        yield group, Tier.LETHAL if len(group) == 1 or group == predators else Tier.COMBINED


def _main_threat(targets: Targets) -> Group:
    return tuple(targets.predators or targets.harmful[:1])


def _each_with(plans: Sequence[Plan], extra: Plan) -> tuple[Plan, ...]:
    return tuple(plan + extra for plan in plans if plan)


def _alone_and_together(names: Sequence[str]) -> list[Group]:
    alone: list[Group] = [(name,) for name in names]
    return [*alone, tuple(names)] if len(names) > 1 else alone
