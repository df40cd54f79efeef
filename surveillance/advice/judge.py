"""Trying controls on the same futures, and dropping a poor one as early as may be."""

from typing import NamedTuple

import numpy as np

from basics.arrays import Floats
from basics.errors import InputError
from surveillance.advice.case import Case
from surveillance.advice.plans import fences
from surveillance.forecast.certainty import close_calls
from surveillance.forecast.futures import Futures, Paths, Plan
from surveillance.forecast.large_futures import TRIAL_WORK, VERY_LARGE, LargeFutures
from world.engine.seeds import Stream

FIRST_BATCH, LARGEST_BATCH, FEWEST, MOST_IF_LARGE = 4, 36, 20, 32
PLAIN_LOSS = 0.3  # a risk that more futures would not bring near the target
# Shares of the target: so that what passes is likely to be confirmed, and so that the risks of one
# alert after another do not add up to more.
ROOM_FOR_CHANCE, ROOM_IF_WATCHED = 0.75, 0.5
# Failures expected at the target. A control that has had none by then passes.
CLEAN, CLEAN_ON_AGENTS = 5, 1.5
GLANCE = 1.5  # times the likely time to the loss; most controls that fail have done so by then


class Trial(NamedTuple):
    plan: Plan
    failures: float
    replicates: int
    passed: bool
    paths: Paths | None = None  # if it passed
    too_weak: bool | None = None  # if it failed: false when others were lost more often

    @property
    def score(self) -> float:
        """The share of failures, pulled towards a half when there were few replicates."""
        return (self.failures + 1) / (self.replicates + 2)


def failed(case: Case, paths: Paths) -> Floats:
    """By replicate: 1 if it loses a watched species that had to be kept, and less for another."""
    scenario, others = case.scenario, case.scenario.monitor.unwatched_weight
    weights = [1 if name in scenario.protected else others for name in scenario.names]
    lost = np.isfinite(paths.lost) & (paths.lost <= case.deadlines)
    return np.asarray((lost * weights).max(axis=1))


def allowed_risk(case: Case) -> float:
    """The share of a trial's futures that may fail."""
    room = ROOM_IF_WATCHED if case.watched else ROOM_FOR_CHANCE
    return case.scenario.monitor.target_risk * room


def judge_for(case: Case, plan: Plan) -> "Judge":
    futures = case.futures_for(plan)
    if isinstance(futures, LargeFutures):
        return ThriftyJudge(case, futures, plan)
    return Judge(case, futures, plan)


class Judge:
    """Of one plan."""

    def __init__(self, case: Case, futures: Futures, plan: Plan) -> None:
        monitor = case.scenario.monitor
        self.case, self.futures, self.plan, self.target = case, futures, plan, monitor.target_risk
        self.on_agents = futures.method == "agents"
        self.most = max(monitor.replicates // (3 if self.on_agents else 1), FEWEST)

    def race(self, span: float) -> Trial:
        failures, done, first, parts = 0.0, 0, FIRST_BATCH if self.most >= FEWEST else 1, []
        for ahead in self._glances(span) if self.on_agents else ():
            glance = self._run(range(first), ahead)
            if glance and self._is_beaten(failed(self.case, glance).sum(), first):
                return self._failure(glance)
        while done < self.most and (failures or done < self._enough_if_clean):
            batch = range(done, min(done + min(max(done, first), LARGEST_BATCH), self.most))
            if (paths := self._run(batch, span)) is None:
                return Trial(self.plan, len(batch), len(batch), passed=False)
            parts.append(paths)
            failures, done = failures + float(failed(self.case, paths).sum()), batch.stop
            if self._is_beaten(failures, done):
                return self._failure(Paths.joined(parts))
        return Trial(self.plan, failures, done, True, Paths.joined(parts))

    def _is_beaten(self, failures: float, replicates: int) -> bool:
        allowed = self.target * replicates
        return failures > min(allowed + 2 * allowed**0.5, self._allowed(self.most))

    def _failure(self, paths: Paths) -> Trial:
        losses, own = failed(self.case, paths), np.isfinite(paths.lost[:, self.case.index])
        too_weak = bool(2 * own.sum() >= np.count_nonzero(losses))
        return Trial(self.plan, float(losses.sum()), len(paths), False, too_weak=too_weak)

    def in_full(self, span: float) -> Trial:
        return Trial(self.plan, self._failures(range(self.most), span), self.most, passed=False)

    def long_run(self) -> Paths:
        """For a plan that was tried over less than four horizons."""
        futures, first = self.futures, min(self._enough_if_clean, self.most)
        paths = futures.run(self.plan, Stream.TRIAL, range(first), self.case.far)
        losses = np.isfinite(paths.lost[:, self.case.index]).mean()
        if first < self.most and 0 < losses < PLAIN_LOSS:
            more = futures.run(self.plan, Stream.TRIAL, range(first, self.most), self.case.far)
            return Paths.joined([paths, more])
        return paths

    @property
    def _enough_if_clean(self) -> int:
        return round((CLEAN_ON_AGENTS if self.on_agents else CLEAN) / self.target)

    def _allowed(self, replicates: int) -> float:
        return allowed_risk(self.case) * replicates

    def _glances(self, span: float) -> list[float]:
        """A short span to try first, if that would save much."""
        glance = GLANCE * (self.case.forecast.likely_time[self.case.name] or 0)
        return [glance] if 0 < glance < span / 2 else []

    def _run(self, replicates: range, span: float) -> Paths | None:
        try:
            return self.futures.run(self.plan, Stream.TRIAL, replicates, span)
        except InputError:  # such as a harvest too fast for a step that the scenario fixes
            return None

    def _failures(self, replicates: range, span: float) -> float:
        paths = self._run(replicates, span)
        return float(len(replicates) if paths is None else failed(self.case, paths).sum())


class ThriftyJudge(Judge):
    """For a large world. The corrected equations decide what is plain, and agents the rest."""

    def __init__(self, case: Case, futures: LargeFutures, plan: Plan) -> None:
        super().__init__(case, futures, plan)
        self.large, self.many = futures, max(case.scenario.monitor.replicates, FEWEST)
        if futures.size.can_be_copied:
            self.most = min(self.most, futures.afforded(TRIAL_WORK), MOST_IF_LARGE)

    def race(self, span: float) -> Trial:
        try:
            trial = self._by_equations(span)
        except InputError:
            trial = None
        if trial and trial.passed and self._failures(range(1), span):
            trial = None  # one future of the agents disagrees, or they cannot carry it out
        return trial or super().race(span)

    def _by_equations(self, span: float) -> Trial | None:
        corrected, plan = self.large.corrected, self.plan
        if corrected is None or self.large.size.animals <= VERY_LARGE or fences(plan):
            return None
        for ahead in [*self._glances(span), span]:
            paths = corrected.run(plan, Stream.TRIAL, range(self.many), ahead)
            if not corrected.is_sound(plan, paths):
                return None
            losses, close = failed(self.case, paths), close_calls(corrected.scenario, paths)
            if losses[~close].sum() > self._allowed(self.many):
                return Trial(plan, float(losses.sum()), self.many, passed=False)
        if np.maximum(losses, close).sum() > self._allowed(self.many):
            return None
        return Trial(plan, float(losses.sum()), self.many, True, paths)
