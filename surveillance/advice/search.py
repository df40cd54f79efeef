"""The search for the cheapest control that works. `ControlSearch.best` is the whole of it.

1. Candidates come up in order of cost. Those that fail a rough screening run are passed over.
2. Each of the rest has a trial, which stops as soon as its outcome is clear.
3. One that passes is cut by a tenth, again and again, for as long as it still passes.
4. It is measured on fresh futures. If it falls short, a larger size or the next candidate is.
"""

import heapq
from collections.abc import Callable, Iterator, Sequence
from itertools import islice

from surveillance.advice.case import Case
from surveillance.advice.controls import ControlSeries
from surveillance.advice.cost import Cost, cost_of, least_cost_of_larger, takes_more, times_needed
from surveillance.advice.measure import measure, meets_target
from surveillance.advice.plans import is_standing
from surveillance.advice.result import Advice, ControlKind
from surveillance.advice.screening import is_promising, sizes_to_screen
from surveillance.advice.sizes import ever_smaller
from surveillance.advice.trial import Trial, run_trial
from surveillance.forecast.futures import Plan

MOST_MEASURED = 3  # candidates; with more, one would be confirmed by luck in the end


class ControlSearch:
    """With `cure`, a control must hold for good. Without, it need only hold past the horizon."""

    def __init__(self, case: Case, on_step: Callable[[], None], *, cure: bool) -> None:
        self.case, self.cure, self._on_step = case, cure, on_step
        self.trials: dict[Plan, Trial] = {}
        self.kinds: dict[Plan, ControlKind] = {}  # of every plan that it has come to

    def best(
        self, controls: Sequence[ControlSeries], replicates: int, *, alternative: bool = False
    ) -> Advice | None:
        """An alternative keeps the size at which it was found, and is never a last resort."""
        passed = (
            plan
            for cost, plan in self._cheapest_first(controls)
            if not (alternative and cost.last_resort) and self._passes(plan)
        )
        for plan in islice(passed, MOST_MEASURED):
            sizes = [plan] if alternative else self._sizes_that_pass(plan)
            if advice := self._least_confirmed(sizes, replicates):
                return advice
        return None

    def span(self, plan: Plan) -> float:
        """How long a plan must hold. A one-off gets less if it can be repeated, or cannot cure."""
        case = self.case
        if not self.cure:
            return case.near
        if is_standing(plan) or case.tendency == "doomed":
            return case.far
        return case.next_look or (case.near if case.tendency == "neutral" else case.far)

    def repeats(self, plan: Plan) -> int:
        """How many alerts share the allowed risk. A one-off is taken to need one more at least."""
        if self.case.next_look is None or self.span(plan) == self.case.far:
            return 1
        return max(2, round(times_needed(self.case, plan)))

    def _cheapest_first(self, controls: Sequence[ControlSeries]) -> Iterator[tuple[Cost, Plan]]:
        """The promising candidates. A size is screened only once it could be the cheapest left."""
        case, sizes = self.case, [sizes_to_screen(self.case, each) for each in controls]
        queue: list[tuple[Cost, int, int, Plan]] = [
            (Cost(), number, 0, ()) for number in range(len(controls))
        ]
        while queue:
            cost, number, size, promising = heapq.heappop(queue)
            control = controls[number]
            self._on_step()
            if promising:
                yield cost, promising
            elif plan := next(sizes[number], None):
                self.kinds[plan] = control.kind
                rank, span = size / len(control.plans), self.span(plan)
                if is_promising(case, plan, span):
                    cost = cost_of(case, control, plan, span)._replace(size=rank)
                    heapq.heappush(queue, (cost, number, size, plan))
                least = least_cost_of_larger(case, control, plan)._replace(size=rank)
                heapq.heappush(queue, (least, number, size + 1, ()))

    def _passes(self, plan: Plan) -> bool:
        if self.cure and self.case.tendency_after(plan) == "doomed":
            return False
        if plan not in self.trials:
            if not (trial := run_trial(self.case, plan, self.span(plan), self.repeats(plan))):
                return False
            self.trials[plan] = trial
        return self.trials[plan].passed

    def _sizes_that_pass(self, plan: Plan) -> list[Plan]:
        """From the smallest up to this one."""
        sizes = [plan]
        if self.kinds[plan] == "less hunting":  # a lower rate would be a larger control
            return sizes
        for smaller in ever_smaller(self.case.scenario, plan):
            self.kinds[smaller] = self.kinds[plan]
            if takes_more(self.case, smaller, sizes[0]) or not self._passes(smaller):
                break
            sizes.insert(0, smaller)
        return sizes

    def _least_confirmed(self, sizes: list[Plan], replicates: int) -> Advice | None:
        """The smallest that works, or else the smallest that does what its trial asked."""
        case, least = self.case, None
        for plan in sizes:
            advice = measure(case, plan, self.kinds[plan], replicates, self.trials[plan])
            if advice.works:
                return advice
            if meets_target(case, advice) and (advice.lasting or self.span(plan) < case.far):
                least = least or advice
        return least
