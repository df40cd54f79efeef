"""Which searches give the advice and its alternatives, and what is said if they find nothing."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import count

import numpy as np

from basics.progress import Progress
from basics.wording import listed
from surveillance.advice.bystanders import above_target, other_risks
from surveillance.advice.case import NEAR_HORIZONS, Case
from surveillance.advice.controls import ControlSeries, Tier, controls_for
from surveillance.advice.cost import takes_more
from surveillance.advice.measure import by_species, measure, meets_target, others_target
from surveillance.advice.plans import is_standing
from surveillance.advice.result import Advice
from surveillance.advice.screening import is_too_strong, time_kept
from surveillance.advice.search import ControlSearch
from surveillance.advice.sizes import ever_smaller
from surveillance.advice.trial import allowed_risk, most_replicates, run_trial
from surveillance.advice.wording import (
    describe_margin,
    describe_other_watched,
    describe_too_strong,
    whose_risk,
)
from surveillance.forecast.futures import Futures, Plan
from surveillance.forecast.risk import Forecast
from surveillance.forecast.sampling import is_large

MOST_ALTERNATIVES = 3
USUAL_STEPS = 60  # of a search, for its progress bar


class Adviser:
    """`later` allows a cull to wait."""

    def __init__(self, case: Case, *, later: bool = False) -> None:
        self.case, self._controls = case, controls_for(case, later=later)
        self._cures = ControlSearch(case, self._step, cure=True)
        self._delays = ControlSearch(case, self._step, cure=False)
        self._progress: Progress | None = None
        self._steps = count()

    def advise(self, progress: Progress | None = None) -> Advice:
        """The cheapest cure. Failing that a delay, and failing that the best there is."""
        case, self._progress = self.case, progress
        replicates = max(case.forecast.replicates, self._fewest_replicates)
        for search, tiers in ((self._cures, Tier), (self._delays, (Tier.NON_LETHAL, Tier.LETHAL))):
            for tier in tiers:
                controls = [control for control in self._controls if control.tier == tier]
                if advice := search.best(controls, replicates):
                    advice = self._with_margin(search, advice)
                    return self._with_why_not(advice) if tier == Tier.ENDLESS_SUPPORT else advice
        return _falling_short(case, self._nearest_miss(replicates))

    def alternatives(self, advice: Advice) -> Iterator[Advice]:
        """Other sorts of control: one that kills nothing, one on another species, and the rest."""
        chosen, self._progress = [advice], None

        def offer(controls: Sequence[ControlSeries], search: ControlSearch) -> Iterator[Advice]:
            for tier in Tier if len(chosen) <= MOST_ALTERNATIVES else ():
                new = [each for each in controls if each.tier == tier and _is_new(each, chosen)]
                if found := search.best(new, self._fewest_replicates, alternative=True):
                    chosen.append(found)
                    yield found
                    return

        cures = self._cures
        singles = [c for c in self._controls if c.kind != "combined" and c.tier != Tier.COMBINED]
        lethal = [each for each in singles if each.is_lethal]
        refuges = [each for each in singles if each.kind == "refuge"]
        gentle = [each for each in singles if not each.is_lethal and each.kind != "refuge"]
        for controls in (gentle, refuges):
            if not any(map(_kills_nothing, chosen)):
                yield from offer(controls, cures)
        for _ in range(2 if _kills_nothing(advice) else 1):
            taken = {name for each in chosen for name, n in (each.removed or {}).items() if n}
            yield from offer([each for each in lethal if taken.isdisjoint(each.species)], cures)
        if refuges and _is_cheap_to_try(self.case, refuges[0].plans[0]):
            yield from offer(refuges, cures)
        yield from offer(lethal, cures)
        yield from offer(gentle, cures)
        one_offs = [each for each in singles if not is_standing(each.plans[0])]
        # One that lasts has only just missed as a cure, and so is no delay either.
        yield from (delay for delay in offer(one_offs, self._delays) if not delay.lasting)

    @property
    def _fewest_replicates(self) -> int:
        """On which a control is measured."""
        return max(self.case.scenario.monitor.replicates // 2, most_replicates(self.case.futures))

    def _with_margin(self, search: ControlSearch, advice: Advice) -> Advice:
        """Say why it takes no fewer."""
        case, plan = self.case, advice.actions
        smaller = next(ever_smaller(case.scenario, plan), ())
        if smaller not in search.kinds or advice.kind == "less hunting":
            return advice
        if takes_more(case, smaller, plan):
            return advice.with_remark("Hunting a tenth less would take more animals in the end.")
        repeats, span = search.repeats(smaller), search.span(plan)
        margin = describe_margin(case.scenario, allowed_risk(case, repeats), span, repeats)
        return advice.with_remark(margin)

    def _with_why_not(self, advice: Advice) -> Advice:
        """People will wonder why a species gets endless support, and its enemy is not hunted."""
        case = self.case
        for control in self._controls:
            screened = (plan for plan in control.plans if plan in case.screened)
            if control.kind == "harvest" and any(is_too_strong(case, plan) for plan in screened):
                return advice.with_remark(describe_too_strong(case.scenario, control.species))
        return advice

    def _nearest_miss(self, replicates: int) -> Advice | None:
        """The best of each search and of the screening runs, tried once more over the same span."""
        case, kinds = self.case, self._cures.kinds | self._delays.kinds
        screened = [plan for plan in reversed(case.screened) if plan in kinds]  # large ones first
        finalists = [max(screened, key=lambda plan: _screening_rank(case, plan), default=())]
        for trials in (self._cures.trials, self._delays.trials):
            finalists.append(min(trials, key=lambda plan: trials[plan].failure_rate, default=()))
        finals = {
            plan: trial.failure_rate
            for plan in dict.fromkeys(finalists)
            if plan and (trial := run_trial(case, plan, case.near, at_least=1))
        }
        best = min(finals, key=lambda plan: finals[plan], default=None)
        return measure(case, best, kinds[best], replicates) if best else None

    def _step(self) -> None:
        if self._progress:
            self._progress(1 - USUAL_STEPS / (USUAL_STEPS + next(self._steps)))


def advise(
    futures: Futures, forecast: Forecast, name: str, *, later: bool, progress: Progress | None
) -> Advice:
    """For futures from field counts, which will be made again."""
    case = Case(futures, forecast, name, numbers=futures, next_look=NEAR_HORIZONS * futures.horizon)
    return Adviser(case, later=later).advise(progress)


def _is_cheap_to_try(case: Case, refuge: Plan) -> bool:
    """Refuges need agents, which is no burden if the forecast has them too, and they are few."""
    return case.futures_for(refuge) is case.futures and not is_large(case.futures)


def _screening_rank(case: Case, plan: Plan) -> tuple[float, float]:
    """Higher if it holds for longer, and then if it fails less."""
    paths = case.screening(plan)
    return time_kept(case, plan), -float(case.failures(paths).mean()) if paths else 0.0


def _kills_nothing(advice: Advice) -> bool:
    return bool(advice.actions) and not any((advice.removed or {}).values())


def _is_new(control: ControlSeries, chosen: Iterable[Advice]) -> bool:
    """Whether it does something, to some species, that none of the chosen does."""
    done = {(step.action, step.species) for advice in chosen for step in advice.actions}
    return done.isdisjoint((step.action, step.species) for step in control.plans[-1])


def _falling_short(case: Case, best: Advice | None) -> Advice:
    forecast, name = case.forecast, case.name
    risk, none = forecast.risk[name], by_species(case, np.zeros(len(case.present)))
    if best is not None and meets_target(case, best):
        return best
    headline = f"No control that was tried lowers {whose_risk(case.scenario, name)}."
    remarks = describe_other_watched(forecast, forecast, above_target(forecast, name), ())
    if best is not None and best.interval[1] < risk:
        headline = f"No control that was tried {_shortfall(case, best)}."
        if all(other < risk for other in _risks_of_the_harmed(best)):
            words = {
                "text": f"{headline} {best.text}",
                "headline": f"{headline} The nearest is to {best.instruction}.",
            }
            return best.model_copy(update=words)
        # It would leave another worse off than this one is, so it is told of but not advised.
        remarks = [best.text]
    remarks += [forecast.caveat] if forecast.caveat else []
    return Advice(
        species=name,
        actions=(),
        works=False,
        confirmed=not forecast.caveat,
        risk_without=risk,
        risk=risk,
        interval=forecast.interval[name],
        predator_survival={},
        replicates=forecast.replicates,
        text=" ".join([headline, *remarks]),
        lasting=False,
        removed=none,
        released=none,
        horizon=forecast.horizon,
        other_risks=other_risks(forecast, name),
        harmed=(),
        headline=headline,
        remarks=tuple(remarks),
    )


def _risks_of_the_harmed(advice: Advice) -> list[float]:
    return [risk for n, risk in (advice.other_risks or {}).items() if n in (advice.harmed or ())]


def _shortfall(case: Case, best: Advice) -> str:
    scenario, target = case.scenario, case.scenario.monitor.target_risk
    if best.risk > target:
        return f"gets {whose_risk(scenario, case.name)} down to {100 * target:.3g}%"
    saves = f"saves the {scenario.plural(case.name)}"
    if best.harmed:
        return f"{saves} without harm to the {listed(map(scenario.plural, best.harmed))}"
    return f"{saves} and gives the other species a {1 - others_target(case):.0%} chance"
