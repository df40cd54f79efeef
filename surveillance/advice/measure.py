"""What one plan does. Its risk is measured on futures that had no part in choosing it."""

import numpy as np

from basics.arrays import Floats
from basics.wording import capital
from surveillance.advice import cost
from surveillance.advice.bystanders import above_target, endangered, harmed, lost_later, other_risks
from surveillance.advice.case import Case
from surveillance.advice.plans import is_standing, never_ends
from surveillance.advice.result import Advice, ControlKind
from surveillance.advice.trial import Trial, run_trial
from surveillance.advice.wording import (
    describe_delay,
    describe_effect,
    describe_later_harm,
    describe_need,
    describe_other_watched,
    describe_outcome,
    describe_plan,
    describe_survival,
    describe_toll,
)
from surveillance.forecast.futures import FAR_HORIZONS, Paths, Plan
from surveillance.forecast.risk import Forecast
from surveillance.forecast.sampling import forecast_with

LONG_RISK = 1.5  # times the target; measured at this, the true risk is hardly over twice the target


def measure(
    case: Case, plan: Plan, kind: ControlKind, replicates: int, trial: Trial | None = None
) -> Advice:
    """A `trial` of four horizons saves running those again."""
    scenario, name, futures = case.scenario, case.name, case.futures_for(plan)
    after, before = forecast_with(futures, plan, replicates), case.forecast.risk[name]
    far, long_risk, lasting = _long_run(case, plan, trial, after)
    others = [n for n in scenario.names if n != name and (n in _kept(case) or _would_last(case, n))]
    survival = {n: 1 - len(after.loss_times(n)) / after.replicates for n in others}
    predators = {n: survival[n] for n in _kept(case) if n in after.predator_risk}
    long_survival = None if long_risk is None else _long_survival(case, far)
    removed, released = cost.removed(case, plan, far), cost.released(case, plan)
    buys = None if lasting else _time_bought(case, plan, far)
    action = describe_plan(scenario, plan, futures.time, futures.counts)
    instruction = describe_plan(scenario, plan, futures.time, futures.counts, imperative=True)
    at_risk, hurt = above_target(after, name), harmed(case.forecast, after, name)
    fates = {n: survival[n] for n in endangered(scenario, survival) if n not in at_risk} | predators
    remarks = describe_other_watched(case.forecast, after, at_risk, hurt)
    remarks += describe_survival(scenario, fates, after.replicates)
    later = lost_later(scenario, survival, long_survival)
    remarks += describe_later_harm(scenario, later, case.far)
    if is_standing(plan):
        remarks += describe_toll(scenario, removed, case.far)
    if lasting and any(never_ends(step) and step.action == "restock" for step in plan):
        remarks.append("It works only while the releases go on.")
    if not lasting and after.risk[name] < before:
        remarks.append(describe_delay(scenario, name, buys, long_risk, case.far))
    if after.caveat:
        remarks.append(after.caveat)
    elif after.replicates < min(replicates, scenario.monitor.replicates):
        remarks.append(f"That rests on {after.replicates:,} futures of the agents.")
    effect = f"{capital(action)} {describe_effect(case.forecast, after, name)}."
    advice = Advice(
        species=name,
        actions=plan,
        works=False,
        confirmed=not after.caveat,
        risk_without=before,
        risk=after.risk[name],
        interval=after.interval[name],
        predator_survival=predators,
        replicates=after.replicates,
        text=" ".join([effect, *remarks]),
        kind=kind,
        plan=action,
        lasting=lasting,
        buys=buys,
        long_risk=long_risk,
        removed=by_species(case, removed),
        released=by_species(case, released),
        survival=survival,
        long_survival=long_survival,
        change=_change(case, after),
        horizon=futures.horizon,
        other_risks=other_risks(after, name),
        harmed=hurt,
        instruction=instruction,
        headline=describe_need(scenario, kind, plan, instruction),
        outcome=describe_outcome(case.forecast, after, name),
        remarks=tuple(remarks),
    )
    least = 1 - LONG_RISK * others_target(case)
    all_last = lasting and min((long_survival or {}).values(), default=1) >= least
    works = advice.confirmed and all_last and meets_target(case, advice)
    return advice.model_copy(update={"works": works})


def meets_target(case: Case, advice: Advice) -> bool:
    """Within the horizon."""
    target, survival = case.scenario.monitor.target_risk, advice.survival or {}
    worst = min((survival[name] for name in _kept(case)), default=1)
    return advice.risk <= target and worst >= 1 - others_target(case) and not advice.harmed


def others_target(case: Case) -> float:
    """The risk that another species may run within the horizon."""
    monitor = case.scenario.monitor
    return min(monitor.target_risk / monitor.unwatched_weight, 1)


def by_species(case: Case, animals: Floats) -> dict[str, int]:
    return dict(zip(case.scenario.names, map(round, animals.tolist()), strict=True))


def _kept(case: Case) -> list[str]:
    names = zip(case.scenario.names, case.deadlines, strict=True)
    return [name for name, deadline in names if deadline > 0 and name != case.name]


def _would_last(case: Case, name: str) -> bool:
    return len(case.forecast.loss_times(name)) < case.forecast.replicates / 2


def _long_run(
    case: Case, plan: Plan, trial: Trial | None, after: Forecast
) -> tuple[Paths, float | None, bool]:
    """Futures of four horizons, their risk if it is measured, and whether the plan lasts."""
    limit, tendency = LONG_RISK * case.scenario.monitor.target_risk, case.tendency_after(plan)
    if tendency == "neutral" and not is_standing(plan):  # only chance widens such a cycle
        return case.screening(plan) or after.paths, None, after.risk[case.name] <= limit
    if trial is None or trial.paths.times[-1] < case.far:
        trial = run_trial(case, plan, case.far, at_least=0.5)
    if trial is None:
        return after.paths, None, False
    risk = float(np.isfinite(trial.paths.lost[:, case.index]).mean())
    return trial.paths, risk, tendency != "doomed" and risk <= limit


def _long_survival(case: Case, far: Paths) -> dict[str, float]:
    """Of those that must last for good. One lost with the threatened species is not counted."""
    kept = ~np.isfinite(far.lost)
    fallen = (~kept & kept[:, [case.index]]).mean(axis=0)
    rows = zip(case.scenario.names, case.deadlines, fallen.tolist(), strict=True)
    return {n: 1 - share for n, deadline, share in rows if deadline == np.inf and n != case.name}


def _time_bought(case: Case, plan: Plan, far: Paths) -> float | None:
    """By how much the typical loss is put off, or None if no loss is typical in a long look."""
    if (lost := case.typical_loss(far)) == np.inf:
        lost = case.typical_loss(case.on_numbers(plan, FAR_HORIZONS * case.far))
    if (without := case.typical_loss(case.forecast.paths)) == np.inf:
        without = case.typical_loss(case.left_alone)
    return float(f"{lost - without:.2g}") if without < lost < np.inf else None


def _change(case: Case, after: Forecast) -> dict[str, float]:
    then, now = (np.median(f.paths.counts.mean(axis=1), axis=0) for f in (case.forecast, after))
    pairs = zip(case.scenario.names, then.tolist(), now.tolist(), strict=True)
    return {name: round(b / a - 1, 3) for name, a, b in pairs if name != case.name and a}
