"""Climbing all the ladders at once, so that controls are tried in order of their harm."""

import heapq
from collections.abc import Callable, Iterator, Sequence
from itertools import count
from typing import NamedTuple

from surveillance.advice.case import SKETCHES
from surveillance.advice.controls import Ladder
from surveillance.advice.harm import harm, repeats_needed, wrongs
from surveillance.advice.judge import Trial, judge_for
from surveillance.advice.plans import fences, is_standing
from surveillance.advice.refining import a_tenth_smaller
from surveillance.advice.sketches import Sketchbook
from surveillance.forecast.futures import Paths, Plan

LAST_RESORT = 1e12  # more than any real harm


class Rung(NamedTuple):
    ladder: Ladder
    height: int
    sketch: Paths | None = None  # None until it has been found worth a trial

    @property
    def plan(self) -> Plan:
        return self.ladder.plans[self.height]

    @property
    def size(self) -> float:
        """From 0 to 1. It orders controls that do no harm, such as cuts in hunting."""
        return self.height / len(self.ladder.plans)


class Race:
    """With `cure`, a control must hold for good. Without, it need only hold past the horizon."""

    def __init__(self, sketches: Sketchbook, *, cure: bool) -> None:
        self.case, self.sketches, self.cure = sketches.case, sketches, cure
        self.trials: dict[Plan, Trial | None] = {}  # None if the equations rule it out

    def winners(
        self, ladders: Sequence[Ladder], progress: Callable[[], None], *, last_resorts: bool
    ) -> Iterator[tuple[Ladder, Trial]]:
        """The controls that pass their trials, the least harmful first."""
        order = count()
        queue = [(0.0, next(order), Rung(ladder, 0)) for ladder in ladders]
        while queue:
            least, _, rung = heapq.heappop(queue)
            progress()
            if rung.sketch is None:
                for key, follower in self._look_at(rung, least):
                    heapq.heappush(queue, (key, next(order), follower))
            elif (last_resorts or least < LAST_RESORT) and (trial := self._tried(rung)):
                yield rung.ladder, self._step_down(rung, trial)

    def refined(self, trial: Trial) -> list[Trial]:
        """A trial that passed, and then each of a tenth less, for as long as they pass too."""
        passed = [trial]
        while smaller := a_tenth_smaller(self.case.scenario, passed[-1].plan):
            if self.takes_more(smaller, passed[-1].plan) or not (lower := self._passed(smaller)):
                break
            passed.append(lower)
        return passed

    def takes_more(self, lighter: Plan, plan: Plan) -> bool:
        """A lighter harvest leaves more to breed, and so may take more in the end."""
        if not any(step.action == "harvest" for step in plan):
            return False
        less, more = (self.sketches.sketch(each, self.case.far) for each in (lighter, plan))
        return bool(less and more and harm(self.case, lighter, less) > harm(self.case, plan, more))

    def closest(self) -> list[Plan]:
        """The plans tried, those that failed least first. A fence costs too much to try again."""
        tried = sorted(filter(None, self.trials.values()), key=lambda trial: trial.score)
        return [trial.plan for trial in tried if not fences(trial.plan)]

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
        ladder, plan, plans = rung.ladder, rung.plan, rung.ladder.plans
        if sketch := self._hopeful(plan):
            yield self._whole_harm(rung, sketch), rung._replace(sketch=sketch)
        elif ladder.is_lethal and _goes_on(plan) and self.sketches.is_too_weak(plans[-1]):
            return
        if plan is not plans[-1]:
            yield max(least, self._least_above(rung)), Rung(ladder, rung.height + 1)
        elif not (self.case.sketches_are_true(plan) or plan[0].every):
            yield from self._benefit_of_the_doubt(ladder)

    def _benefit_of_the_doubt(self, ladder: Ladder) -> Iterator[tuple[float, Rung]]:
        """Numbers may be gloomier than the agents, so the agents get to try one rung."""
        best = max(ladder.plans, key=self.sketches.time_kept)
        if not any(map(self._hopeful, ladder.plans)):
            rung = Rung(
                ladder, ladder.plans.index(best), self.sketches.sketch(best, self.span(best))
            )
            if rung.sketch:
                yield self._whole_harm(rung, rung.sketch), rung

    def _hopeful(self, plan: Plan) -> Paths | None:
        return self.sketches.hopeful(plan, self.span(plan))

    def _least_above(self, rung: Rung) -> float:
        """Heavier hunting may take fewer animals in the end, but not fewer than there are now."""
        case, species, glimpse = (
            self.case,
            self.case.scenario.species,
            self.sketches.glimpse(rung.plan),
        )
        own = harm(case, rung.plan, glimpse) if glimpse else 0
        if not (rung.ladder.is_lethal and _goes_on(rung.plan)):
            return own + rung.size
        return min(own, sum(case.present[n] * species[n].removal_cost for n in rung.ladder.species))

    def _whole_harm(self, rung: Rung, sketch: Paths) -> float:
        case, plan = self.case, rung.plan
        if self.span(plan) == case.far or is_standing(plan) or not case.trusts_numbers:
            whole = harm(case, plan, sketch) + rung.size
        else:
            far = self.sketches.sketch(plan, case.far, 2 * SKETCHES) or sketch
            whole = harm(case, plan, far) * (1 + repeats_needed(case, plan, far))
        taken = rung.ladder.species if rung.ladder.is_lethal else ()
        return whole + LAST_RESORT * any(wrongs(case, name, sketch) for name in taken)

    def _tried(self, rung: Rung) -> Trial | None:
        """Where sketches cannot thin a ladder out, a failure halves it until a rung passes."""
        ladder = rung.ladder
        in_order = ladder.kind == "combined" or (ladder.is_lethal and _goes_on(rung.plan))
        if self.case.trusts_numbers or not in_order:  # one cull can be too large for the prey too
            return self._passed(rung.plan)
        if rung.height not in self._still_open(ladder):
            return None
        if trial := self._passed(rung.plan):
            return trial
        while (heights := self._still_open(ladder)) and (
            middle := ladder.plans[heights[len(heights) // 2]]
        ) not in self.trials:
            self._passed(middle)
        return None

    def _still_open(self, ladder: Ladder) -> range:
        """The heights above all that were too weak, and below all that were too strong."""
        trials = map(self.trials.get, ladder.plans)
        faults = {height: trial.too_weak for height, trial in enumerate(trials) if trial}
        low = max((height for height, weak in faults.items() if weak), default=-1)
        high = min((h for h, weak in faults.items() if weak is False), default=len(ladder.plans))
        return range(low + 1, high)

    def _passed(self, plan: Plan) -> Trial | None:
        if plan not in self.trials:
            case, sketch = self.case, self.sketches.sketch(plan, self.span(plan))
            ruled_out = not sketch or (self.cure and case.outlook_after(plan, sketch) == "doomed")
            self.trials[plan] = None if ruled_out else judge_for(case, plan).race(self.span(plan))
        trial = self.trials[plan]
        return trial if trial and trial.passed else None

    def _step_down(self, rung: Rung, trial: Trial) -> Trial:
        """The agents may need less than the numbers do."""
        below = () if self.case.sketches_are_true(rung.plan) else rung.ladder.plans[: rung.height]
        for plan in reversed(below):
            if self._hopeful(plan) or not (lower := self._passed(plan)):
                break
            trial = lower
        return trial


def _goes_on(plan: Plan) -> bool:
    return is_standing(plan) or bool(plan[0].every)
