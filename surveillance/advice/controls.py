"""The controls worth trying. Each kind comes as a ladder of sizes, the smallest first."""

import math
from collections.abc import Iterator, Sequence
from enum import IntEnum
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np

from surveillance.advice.case import Case
from surveillance.advice.levers import Levers, levers_of
from surveillance.advice.result import Kind
from surveillance.forecast.futures import Plan
from surveillance.forecast.timing import peak_times
from world.equations import equations
from world.management.plans import hunting_of
from world.scenario.landscape import landscape
from world.scenario.tables import Area, Intervention

CULL_SHARES = (0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.87, 0.93, 0.97)
LATER_SHARES = (0.3, 0.45, 0.6, 0.7, 0.8, 0.9)
YEARLY_SHARES = (0.1, 0.17, 0.25, 0.35, 0.5, 0.7)
RELEASES = (4, 10, 25, 60, 150, 400)
HUNTING_CUTS = (0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.75, 0.9, 1.0)
REFUGE_SHARES = (0.05, 0.12, 0.25, 0.5)
MOST_HARVESTS_PER_HORIZON, HARVEST_RATIO = 64, 2**0.5
HALF_STEPS = (0.5, 0.25, 0.75)  # the middle first, since it is furthest from both dangers
FEWEST_YEARS = 3


class Tier(IntEnum):
    """The advice is the least harmful control of the first tier that has one that works."""

    SPARING = 0  # it kills nothing, and leaves a population that keeps itself
    TAKING = 1
    COMBINED = 2
    PROPPING = 3  # a fence, or releases without end: their cost is not in animals


class Ladder(NamedTuple):
    kind: Kind
    species: tuple[str, ...]  # those that it acts on
    tier: Tier
    plans: tuple[Plan, ...]

    @property
    def is_lethal(self) -> bool:
        return self.kind in ("cull", "harvest", "combined")


def ladders_for(case: Case, *, later: bool) -> list[Ladder]:
    """`later` allows a cull to wait for the predators' peak."""
    levers, sizes = levers_of(case), _Sizes(case)
    found = [*_sparing(sizes, levers), *_taking(sizes, levers, later), *_combined(sizes, levers)]
    found = [
        ladder._replace(plans=tuple(filter(None, dict.fromkeys(ladder.plans)))) for ladder in found
    ]
    return [ladder for ladder in found if ladder.plans]


def half_steps(ladder: Ladder, height: int) -> Iterator[Ladder]:
    """Harvests between that rung and the one below, each as a ladder of one rung."""
    pairs = [*zip(ladder.plans[height - 1], ladder.plans[height], strict=True)]
    for share in HALF_STEPS:
        rates = ((1 - share) * (low.rate or 0) + share * (high.rate or 0) for low, high in pairs)
        steps = zip(ladder.plans[height], rates, strict=True)
        plan = tuple(step.replace(rate=float(f"{rate:.2g}")) for step, rate in steps)
        yield ladder._replace(plans=(plan,))


def _sparing(sizes: "_Sizes", levers: Levers) -> Iterator[Ladder]:
    case, own, web = sizes.case, (sizes.case.name,), equations(sizes.scenario).web
    # Stocking, year after year, a species that could never keep itself saves nothing.
    breeds = bool(web.best_birth[case.index] > 0 or web.benefit[case.index].any())
    for group in _alone_and_together(levers.hunted):
        yield Ladder("less hunting", group, Tier.SPARING, sizes.less_hunting(group))
    # Where a predator alone is the trouble, stocking its prey only feeds it. There a release must
    # move fewer animals than a cull would take.
    once, yearly = (Tier.TAKING, Tier.PROPPING) if levers.plain else (Tier.SPARING, Tier.SPARING)
    yield Ladder("release", own, once, sizes.releases(case.name))
    for years in sizes.terms * breeds:
        yield Ladder("release", own, yearly, sizes.releases(case.name, **sizes.for_years(years)))
    for name in levers.friends:
        yield Ladder("release", (name,), once, sizes.releases(name))
    for name in (*own * breeds, *levers.friends[:1]):
        yield Ladder("release", (name,), Tier.PROPPING, sizes.releases(name, every=sizes.year))
    if levers.predators and case.for_plan and case.name not in case.scenario.predators:
        yield Ladder("refuge", own, Tier.PROPPING, sizes.refuges())


def _taking(sizes: "_Sizes", levers: Levers, later: bool) -> Iterator[Ladder]:
    groups = [*_alone_and_together(levers.foes), tuple(levers.predators)]
    for group in filter(None, dict.fromkeys(groups)):
        alike = len(group) == 1 or group == tuple(levers.predators)
        tier = Tier.TAKING if alike else Tier.COMBINED
        yield Ladder("cull", group, tier, sizes.culls(group, CULL_SHARES))
        yield Ladder("harvest", group, tier, sizes.harvests(group))
        for repeats in [*map(sizes.for_years, sizes.terms), {"every": sizes.year}]:
            if len(group) == 1:
                yield Ladder("cull", group, Tier.TAKING, sizes.yearly_culls(group[0], **repeats))
        if later and set(group) <= set(levers.predators):
            peak = float(np.median(peak_times(sizes.case.forecast, sizes.case.name)))
            for delay in {float(f"{peak * share:.2g}") for share in (0.9, 1.0)} - {0}:
                yield Ladder("cull", group, Tier.TAKING, sizes.later_culls(group, delay))


def _combined(sizes: "_Sizes", levers: Levers) -> Iterator[Ladder]:
    """For when no one thing is enough."""
    name, foes = sizes.case.name, tuple(levers.predators or levers.foes[:1])
    releases, harvests = sizes.releases(name), sizes.harvests(foes)[:8:2]
    culls = sizes.culls(foes, CULL_SHARES[4::2])
    for extra in (*releases[2:5], *harvests):
        yield Ladder("combined", foes, Tier.COMBINED, tuple(cull + extra for cull in culls if cull))
    # A few released through a dip can spare many from a cull.
    tier, culls = Tier.COMBINED if levers.plain else Tier.TAKING, sizes.culls(foes, CULL_SHARES[:7])
    for extra in sizes.releases(name, **sizes.for_years(sizes.terms[0]))[:3]:
        yield Ladder("combined", foes, tier, tuple(cull + extra for cull in culls if cull))
    for release in releases[2:5:2]:
        plans = tuple(harvest + release for harvest in sizes.harvests(foes)[::2] if harvest)
        yield Ladder("combined", foes, Tier.COMBINED, plans)
    if levers.hunted:
        spared = sizes.less_hunting(levers.hunted)[-1]
        plans = tuple(spared + release for release in releases)
        yield Ladder("less hunting", tuple(levers.hunted), Tier.SPARING, plans)
        if set(foes).isdisjoint(levers.hunted):
            plans = tuple(spared + harvest for harvest in sizes.harvests(foes) if harvest)
            yield Ladder("combined", foes, Tier.COMBINED, plans)


def _alone_and_together(names: Sequence[str]) -> list[tuple[str, ...]]:
    return [*combinations(names, 1), *[tuple(names)] * (len(names) > 1)]


class _Sizes:
    """Makes each kind of control in its range of sizes."""

    def __init__(self, case: Case) -> None:
        self.case, self.scenario, self.now = case, case.scenario, case.futures.time
        horizon = case.futures.horizon
        # The time unit, unless the horizon holds too few or too many of those to plan by.
        self.year = 1.0 if 3 <= horizon <= 60 else 10.0 ** math.floor(math.log10(horizon / 3))
        self.terms = sorted({FEWEST_YEARS, max(FEWEST_YEARS, min(round(horizon / self.year), 10))})

    def for_years(self, years: int) -> dict[str, float]:
        return {"every": self.year, "until": self.now + (years - 0.5) * self.year}

    def culls(self, group: Sequence[str], shares: Sequence[float]) -> tuple[Plan, ...]:
        pests = group and all(self.scenario.species[name].pest for name in group)
        return tuple(
            tuple(filter(None, (self._cull(name, share) for name in group)))
            for share in (*shares, *[1.0] * bool(pests))
        )

    def _cull(self, name: str, share: float) -> Intervention | None:
        if not (count := round(share * self.case.present[name])):
            return None
        uncertain = np.ptp(self.case.forecast.paths.counts[:, 0, self.scenario.index(name)])
        if uncertain or share == 1:
            return self._step("cull", species=name, fraction=share)
        return self._step("cull", species=name, count=count)

    def later_culls(self, group: Sequence[str], delay: float) -> tuple[Plan, ...]:
        return tuple(
            tuple(self._step("cull", delay, species=name, fraction=share) for name in group)
            for share in LATER_SHARES
        )

    def yearly_culls(self, name: str, **repeats: float) -> tuple[Plan, ...]:
        counts = self.case.forecast.paths.counts[:, :, self.scenario.index(name)]
        usual = max(self.case.present[name], float(np.median(counts.mean(axis=1))))
        sizes = (
            min(_round(share * usual), self.scenario.world.max_animals) for share in YEARLY_SHARES
        )
        return tuple((self._step("cull", species=name, count=n, **repeats),) for n in sizes if n)

    def harvests(self, group: Sequence[str]) -> tuple[Plan, ...]:
        horizon, turnover = self.case.futures.horizon, equations(self.scenario).web.turnover
        fastest = max((turnover[self.scenario.index(name)] for name in group), default=0)
        top = max(MOST_HARVESTS_PER_HORIZON, 2 * fastest * horizon)
        steps = round(math.log(top, HARVEST_RATIO)) + 1
        return tuple(
            tuple(self._harvest(name, extra) for name in group)
            for extra in np.geomspace(1, top, min(steps, 16)) / horizon
        )

    def _harvest(self, name: str, extra: float) -> Intervention:
        was = self.scenario.species[name].harvest_rate
        rate = float(f"{was + extra:.{3 if was else 2}g}")
        return self._step("harvest", species=name, rate=rate)

    def less_hunting(self, group: Sequence[str]) -> tuple[Plan, ...]:
        """Hunting that is planned is cut when it comes. Planned culls are called off whole."""
        now = [step for name in group for step in self._hunting_now(name)]
        planned = [step for step in self.case.planned if hunting_of(self.scenario, step) in group]
        culled = {step.species for step in planned if step.action == "cull"}
        rates = [step for step in (*now, *planned) if step.action != "cull"]
        cuts = [tuple(_cut(step, share) for step in rates) for share in HUNTING_CUTS]
        cancel = tuple(self._step("cancel", species=name) for name in group if name in culled)
        return (*cuts, cancel, cancel + cuts[-1])

    def _hunting_now(self, name: str) -> Iterator[Intervention]:
        species = self.scenario.species[name]
        if species.harvest_rate:
            yield self._step("harvest", species=name, rate=species.harvest_rate)
        if species.harvest_quota:
            key = f"species.{name}.harvest_quota"
            yield self._step("set", setting=key, value=species.harvest_quota)

    def releases(self, name: str, **repeats: float) -> tuple[Plan, ...]:
        """In step with the floor, and with the population where that is large.

        A species that is at or below its floor also gets what it lacks, in a release made once.
        """
        below = self.case.forecast.state(name) == "below floor" and not repeats
        lacking = int(self.scenario.floor_of(name)) - self.case.present[name] if below else 0
        base = max(1.0, self.scenario.floor_of(name) / 20, self.case.present[name] / 100)
        room = self.scenario.world.max_animals - sum(self.case.present.values())
        counts = [count for size in RELEASES if (count := lacking + _round(size * base)) <= room]
        return tuple((self._step("restock", species=name, count=n, **repeats),) for n in counts)

    def refuges(self) -> tuple[Plan, ...]:
        """Rectangles of the grid's shape, each where it holds the best land, or else central."""
        quality = landscape(self.scenario).quality(self.case.index)
        rows, columns = quality.shape
        sums = np.pad(quality.cumsum(axis=0, dtype=float).cumsum(axis=1), ((1, 0), (1, 0)))
        areas = []
        for share in REFUGE_SHARES:
            side = (share * np.count_nonzero(quality) / quality.size) ** 0.5
            high, wide = max(1, round(rows * side)), max(1, round(columns * side))
            held = sums[high:, wide:] - sums[:-high, wide:] - sums[high:, :-wide]
            held += sums[:-high, :-wide]
            best = np.argwhere(held >= held.max() * (1 - 1e-6))
            y, x = best[np.abs(best - best.mean(axis=0)).sum(axis=1).argmin()].tolist()
            if high * wide < quality.size:
                areas.append(Area(x=x, y=y, width=wide, height=high))
        return tuple((self._step("protect", area=area),) for area in areas)

    def _step(self, action: Any, delay: float = 0, **keys: Any) -> Intervention:
        return Intervention(time=self.now + delay, action=action, **keys)


def _cut(step: Intervention, share: float) -> Intervention:
    key = "rate" if step.action == "harvest" else "value"
    return step.replace(**{key: float(f"{float(getattr(step, key)) * (1 - share):.3g}")})


def _round(count: float) -> int:
    return round(float(f"{count:.2g}"))
