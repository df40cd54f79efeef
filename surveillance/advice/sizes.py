"""The interventions that controls are made of, each in its range of sizes, the smallest first."""

import math
from collections.abc import Iterator, Sequence
from decimal import ROUND_FLOOR, Context, Decimal
from typing import Any

import numpy as np

from surveillance.advice.case import Case
from surveillance.forecast.futures import SAMPLES_PER_HORIZON, Plan
from world.equations import equations
from world.management.plans import hunting_of
from world.scenario import Scenario
from world.scenario.landscape import landscape
from world.scenario.tables import Area, Intervention

TENTHS = tuple(tenths / 10 for tenths in range(1, 10))
CULL_SHARES = (*TENTHS, 0.97)
RELEASES = (4, 10, 25, 60, 150, 400)  # animals, for a small population
REFUGE_SHARES = (0.05, 0.12, 0.25, 0.5)  # of the land
HEAVIEST_HARVEST = 64  # per head in a horizon, unless the species lives faster than that
HARVEST_SIZES = 13
FEWEST_YEARS, MOST_YEARS = 3, 10  # of a yearly plan that ends
NINE_TENTHS = Decimal("0.9")
MOST_CUTS = 20  # of a tenth, since a rate could be cut for ever


class Sizes:
    def __init__(self, case: Case) -> None:
        self.case, self.scenario, self.now = case, case.scenario, case.futures.time
        horizon = case.futures.horizon
        # The time unit, unless the horizon holds too few or too many of those to plan by.
        in_range = FEWEST_YEARS <= horizon <= SAMPLES_PER_HORIZON
        self.year = 1.0 if in_range else 10.0 ** math.floor(math.log10(horizon / FEWEST_YEARS))
        longest = max(FEWEST_YEARS, min(round(horizon / self.year), MOST_YEARS))
        self.terms = sorted({FEWEST_YEARS, longest})

    def for_years(self, years: int) -> dict[str, float]:
        return {"every": self.year, "until": self.now + (years - 0.5) * self.year}

    def culls(self, group: Sequence[str]) -> tuple[Plan, ...]:
        pests = group and all(self.scenario.species[name].pest for name in group)
        return tuple(
            tuple(filter(None, (self._cull(name, share) for name in group)))
            for share in ((*CULL_SHARES, 1.0) if pests else CULL_SHARES)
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
            for share in TENTHS
        )

    def yearly_culls(self, name: str, **repeats: float) -> tuple[Plan, ...]:
        counts = self.case.forecast.paths.counts[:, :, self.scenario.index(name)]
        usual = max(self.case.present[name], float(np.median(counts.mean(axis=1))))
        sizes = (min(_round(share * usual), self.scenario.world.max_animals) for share in TENTHS)
        return tuple((self._step("cull", species=name, count=n, **repeats),) for n in sizes if n)

    def harvests(self, group: Sequence[str]) -> tuple[Plan, ...]:
        horizon, turnover = self.case.futures.horizon, equations(self.scenario).web.turnover
        fastest = max((turnover[self.scenario.index(name)] for name in group), default=0)
        top = max(HEAVIEST_HARVEST, 2 * fastest * horizon)
        return tuple(
            tuple(self._harvest(name, extra) for name in group)
            for extra in np.geomspace(1, top, HARVEST_SIZES) / horizon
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
        cuts = [tuple(_cut(step, share) for step in rates) for share in (*TENTHS, 1)]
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


def ever_smaller(scenario: Scenario, plan: Plan) -> Iterator[Plan]:
    """The plan with each cull and each rise in hunting cut by a tenth, again and again."""
    for _ in range(MOST_CUTS):
        smaller = tuple(filter(None, (_smaller(scenario, step) for step in plan)))
        if len(smaller) < len(plan) or smaller == plan:
            return
        yield (plan := smaller)


def _smaller(scenario: Scenario, step: Intervention) -> Intervention | None:
    if step.action == "cull" and step.count is not None:
        count = int(step.count * NINE_TENTHS)
        return step.replace(count=count) if count else None
    if step.action == "cull":
        fraction = int(100 * Decimal(str(step.fraction)) * NINE_TENTHS) / 100
        return step.replace(fraction=fraction) if fraction else None
    if step.action == "harvest":
        rate, was = step.rate or 0, scenario.species[str(step.species)].harvest_rate
        if rate > was:
            # Rounded down to three figures, so that it always falls and stays easy to read.
            lower = Decimal(str(was)) + (Decimal(str(rate)) - Decimal(str(was))) * NINE_TENTHS
            rate = float(Context(prec=3, rounding=ROUND_FLOOR).plus(lower))
            return step.replace(rate=rate) if rate > was else None
    return step
