"""Climbing all the ladders at once, so that controls are tried in order of their harm.

Each rung is first sketched on a few rough futures. That gives its harm, and spares the real futures
most of the rungs that would fail.
"""

import heapq
from collections.abc import Callable, Iterator, Sequence
from itertools import count
from typing import NamedTuple

import numpy as np

from basics.errors import InputError
from surveillance.advice.case import SKETCHES, Case
from surveillance.advice.controls import Ladder
from surveillance.advice.harm import harm, repeats_needed
from surveillance.advice.judge import Trial, failed, judge_for
from surveillance.advice.plans import fences, is_standing
from surveillance.forecast.futures import Paths, Plan

HOPEFUL = 0.25  # the share of its sketches that a control may fail, and still be tried
FEW_LEFT = 5
LAST_RESORT = 1e12  # more than any real harm


class Rung(NamedTuple):
    ladder: Ladder
    height: int
    sketch: Paths | None = None  # None until it is the next to be looked at

    @property
    def plan(self) -> Plan:
        return self.ladder.plans[self.height]


class Race:
    """With `cure`, a control must hold for good. Without, it need only hold past the horizon."""

    def __init__(self, case: Case, *, cure: bool = True) -> None:
        self.case, self.cure = case, cure
        self.trials: dict[Plan, Trial] = {}  # sketched or tried, for when nothing passes
        self._tried: dict[Plan, bool] = {}
        self._sketches: dict[tuple[Plan, float], Paths | None] = {}

    def winners(
        self, ladders: Sequence[Ladder], progress: Callable[[], None], *, last_resorts: bool
    ) -> Iterator[Rung]:
        """The rungs that pass their trials, the least harmful first."""
        order = count()
        queue = [(0.0, next(order), Rung(ladder, 0)) for ladder in ladders]
        while queue:
            least, _, rung = heapq.heappop(queue)
            progress()
            if rung.sketch is None:
                for key, follower in self._look_at(rung, least):
                    heapq.heappush(queue, (key, next(order), follower))
            elif (last_resorts or least < LAST_RESORT) and self._passes(rung):
                yield self._lowest_that_passes(rung)

    def span(self, plan: Plan) -> float:
        """A one-off is tried over less if nothing steadies the cycle, or if it can be repeated."""
        case = self.case
        if self.cure and (is_standing(plan) or case.outlook == "doomed"):
            return case.far
        if self.cure and case.outlook == "persists":
            return case.futures.horizon if case.watched else case.far
        return case.near

    def _look_at(self, rung: Rung, least: float) -> Iterator[tuple[float, Rung]]:
        """The rung with its harm, if it is worth a trial, and the next with the least it can do."""
        ladder, plan, last = rung.ladder, rung.plan, rung.height + 1 == len(rung.ladder.plans)
        if (sketch := self._sketch(plan)) is not None:
            least = max(least, self._least_above(rung, sketch))
            if self._is_hopeful(plan):
                yield self._whole_harm(rung, sketch), rung._replace(sketch=sketch)
        if not last:
            yield least, Rung(ladder, rung.height + 1)
        elif not self.case.sketches_are_true(plan) and not (
            plan[0].every or any(map(self._is_hopeful, ladder.plans))
        ):
            yield from self._best_of_a_bad_ladder(ladder)

    def _best_of_a_bad_ladder(self, ladder: Ladder) -> Iterator[tuple[float, Rung]]:
        """Numbers may be gloomier than the agents, so the agents get to try one rung."""
        kept, far = self.case.deadlines > 0, self.case.far
        sketches = {n: seen for n, plan in enumerate(ladder.plans) if (seen := self._sketch(plan))}
        lasted = {n: s.lost[:, kept].min(axis=1, initial=far).mean() for n, s in sketches.items()}
        if lasted:
            best = max(lasted, key=lasted.__getitem__)
            rung = Rung(ladder, best, sketches[best])
            yield self._whole_harm(rung, sketches[best]), rung

    def _sketch(self, plan: Plan, span: float = 0, replicates: int = SKETCHES) -> Paths | None:
        key = (plan, span or self.span(plan))
        if key not in self._sketches:
            try:
                self._sketches[key] = paths = self.case.sketch(*key, replicates)
                failures = float(failed(self.case, paths).sum())
                self.trials.setdefault(plan, Trial(plan, failures, len(paths), passed=False))
            except InputError:  # these futures cannot tell what it would do
                self._sketches[key] = None
        return self._sketches[key]

    def _is_hopeful(self, plan: Plan) -> bool:
        sketch = self._sketch(plan)
        blind = fences(plan) or not self.case.trusts_numbers
        return sketch is not None and (blind or failed(self.case, sketch).mean() <= HOPEFUL)

    def _least_above(self, rung: Rung, sketch: Paths) -> float:
        """Heavier hunting may take fewer animals in the end, but not fewer than there are now."""
        case, plan, species = self.case, rung.plan, self.case.scenario.species
        own = harm(case, plan, sketch)
        if not rung.ladder.is_lethal or not (is_standing(plan) or plan[0].every):
            return own + rung.height / len(rung.ladder.plans)
        return min(own, sum(case.present[n] * species[n].removal_cost for n in rung.ladder.species))

    def _whole_harm(self, rung: Rung, sketch: Paths) -> float:
        """Cuts and refuges do none, so they go by their size."""
        case, plan = self.case, rung.plan
        if self.span(plan) == case.far or is_standing(plan) or not case.trusts_numbers:
            whole = harm(case, plan, sketch) + rung.height / len(rung.ladder.plans)
        else:
            far = self._sketch(plan, case.far, 2 * SKETCHES) or sketch
            whole = harm(case, plan, far) * (1 + repeats_needed(case, plan, far))
        if not rung.ladder.is_lethal:
            return whole
        return whole + LAST_RESORT * any(self._wrongs(n, sketch) for n in rung.ladder.species)

    def _wrongs(self, name: str, sketch: Paths) -> bool:
        """Whether it takes a watched species, or clears out one that only arrivals then keep up."""
        scenario = self.case.scenario
        if scenario.species[name].pest:
            return False
        left = np.median(sketch.counts[:, len(sketch.times) // 2 :, scenario.index(name)])
        cleared = left < min(FEW_LEFT, self.case.present[name] / 4)
        is_watched = name in scenario.protected and name not in scenario.predators
        return is_watched or bool(cleared and scenario.species[name].immigration)

    def _passes(self, rung: Rung) -> bool:
        plan, sketch = rung.plan, self._sketch(rung.plan)
        if plan not in self._tried:
            self._tried[plan] = False
            if sketch and not (self.cure and self.case.outlook_after(plan, sketch) == "doomed"):
                self.trials[plan] = trial = judge_for(self.case, plan).race(self.span(plan))
                self._tried[plan] = trial.passed
        return self._tried[plan]

    def _lowest_that_passes(self, rung: Rung) -> Rung:
        """The agents may need less than the numbers do."""
        while rung.height and not self.case.sketches_are_true(rung.plan):
            lower = rung._replace(height=rung.height - 1)
            if self._is_hopeful(lower.plan) or not self._passes(lower):
                break
            rung = lower
        return rung
