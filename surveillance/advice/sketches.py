"""A few rough futures of each plan, which spare the real futures most of those that would fail."""

import numpy as np

from basics.arrays import Floats
from basics.errors import InputError
from surveillance.advice.case import SKETCHES, Case
from surveillance.advice.judge import failed
from surveillance.advice.plans import fences
from surveillance.forecast.futures import Paths, Plan

GLIMPSES = 3
HOPEFUL = 0.25  # the share of its sketches that a control may fail, and still be tried


class Sketchbook:
    """Each sketch is made once. It is None if these futures cannot tell what the plan would do."""

    def __init__(self, case: Case) -> None:
        self.case = case
        self._made: dict[tuple[Plan, float, int], Paths | None] = {}

    def sketch(self, plan: Plan, span: float, replicates: int = SKETCHES) -> Paths | None:
        if (key := (plan, span, replicates)) not in self._made:
            try:
                self._made[key] = self.case.sketch(*key)
            except InputError:
                self._made[key] = None
        return self._made[key]

    def glimpse(self, plan: Plan) -> Paths | None:
        """The least that shows a plan to be hopeless, as most are."""
        return self.sketch(plan, self.case.near, GLIMPSES)

    def hopeful(self, plan: Plan, span: float) -> Paths | None:
        """Its sketch, if it is worth a trial."""
        if fences(plan) or not self.case.trusts_numbers:
            return self.sketch(plan, span)
        glimpse = self.glimpse(plan)
        if glimpse is None or (self._first_loss(glimpse) <= span).all():
            return None
        sketch = self.sketch(plan, span)
        return sketch if sketch and failed(self.case, sketch).mean() <= HOPEFUL else None

    def is_too_weak(self, plan: Plan) -> bool:
        """Whether it loses the threatened species itself, whatever it does to others."""
        glimpse = self.glimpse(plan) if self.case.sketches_are_true(plan) else None
        lost = glimpse.lost[:, self.case.index] if glimpse else np.inf
        return bool(np.all(lost <= self.case.futures.horizon))

    def is_too_strong(self, plan: Plan) -> bool:
        """Whether it mostly saves the threatened species, but only at the price of another."""
        if (sketch := self.sketch(plan, self.case.far)) is None:
            return False
        saved = ~np.isfinite(sketch.lost[:, self.case.index])
        return bool(saved.mean() > 0.5 and failed(self.case, sketch)[saved].any())

    def time_kept(self, plan: Plan) -> float:
        """For how long, on average, it keeps all that it must."""
        glimpse = self.glimpse(plan)
        return float(self._first_loss(glimpse).clip(max=self.case.near).mean()) if glimpse else 0.0

    def seen(self) -> list[Plan]:
        """The plans that were looked at, those that hold longest and lose least first."""
        made = {key[0]: paths for key, paths in self._made.items() if paths and not fences(key[0])}
        return sorted(made, key=lambda p: (-self.time_kept(p), failed(self.case, made[p]).mean()))

    def _first_loss(self, paths: Paths) -> Floats:
        lost = np.where(paths.lost <= self.case.deadlines, paths.lost, np.inf)
        return np.asarray(lost.min(axis=1))
