"""Choosing the advice, and alternatives to it, among the controls that pass their trials."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, count, islice

import numpy as np

from basics.progress import Progress
from basics.wording import listed
from surveillance.advice.bystanders import above_target, other_risks
from surveillance.advice.case import Case
from surveillance.advice.controls import Ladder, Tier, half_steps, ladders_for
from surveillance.advice.judge import Trial, allowed_risk, judge_for
from surveillance.advice.measure import OTHERS_RISK, by_species, measure, meets_target
from surveillance.advice.plans import is_standing
from surveillance.advice.race import Race
from surveillance.advice.refining import a_tenth_smaller
from surveillance.advice.result import Advice, Kind
from surveillance.advice.sketches import Sketchbook
from surveillance.advice.wording import (
    describe_margin,
    describe_other_watched,
    describe_too_strong,
    whose_risk,
)
from surveillance.forecast.futures import Futures
from surveillance.forecast.risk import Forecast

FINALISTS, MOST_TRIES, MOST_ALTERNATIVES = 4, 3, 3
USUAL_STEPS = 60  # of a search, for its progress bar


class Adviser:
    """`later` allows waiting. Advice is confirmed on as many futures as the forecast had."""

    def __init__(self, case: Case, *, later: bool = False) -> None:
        self.case, self._ladders = case, ladders_for(case, later=later)
        self._sketches = sketches = Sketchbook(case)
        self._cures, self._delays = Race(sketches, cure=True), Race(sketches, cure=False)
        self._progress: Progress | None = None
        self._steps = count()

    def advise(self, progress: Progress | None = None) -> Advice:
        """The least harmful cure. Failing that a delay, and failing that the best there is."""
        case, self._progress = self.case, progress
        least = case.scenario.monitor.replicates // (2 if case.watched else 1)
        replicates = max(case.forecast.replicates, least)
        for race, tiers in ((self._cures, Tier), (self._delays, (Tier.SPARING, Tier.TAKING))):
            for tier in tiers:
                ladders = [ladder for ladder in self._ladders if ladder.tier == tier]
                if advice := self._best(race, ladders, replicates, advising=True):
                    return self._with_why_not(advice) if tier == Tier.PROPPING else advice
        return _falling_short(case, self._nearest_miss(replicates))

    def alternatives(self, advice: Advice) -> Iterator[Advice]:
        """Other sorts of control: one that kills nothing, one on another species, and the rest."""
        chosen, self._progress, case = [advice], None, self.case
        replicates = case.scenario.monitor.replicates // (1 if case.futures is case.numbers else 2)

        def offer(ladders: Sequence[Ladder], race: Race = self._cures) -> Iterator[Advice]:
            for tier in Tier if len(chosen) <= MOST_ALTERNATIVES else ():
                new = [each for each in ladders if each.tier == tier and _is_new(each, chosen)]
                if found := self._best(race, new, replicates):
                    chosen.append(found)
                    yield found
                    return

        singles = [each for each in self._ladders if each.kind != "combined"]
        singles = [each for each in singles if each.tier != Tier.COMBINED]
        lethal = [each for each in singles if each.is_lethal]
        refuges = [each for each in singles if each.kind == "refuge"]
        sparing = [each for each in singles if not each.is_lethal and each.kind != "refuge"]
        for ladders in (sparing, refuges):
            if not any(map(_spares, chosen)):
                yield from offer(ladders)
        for _ in range(1 + _spares(advice)):
            taken = {name for each in chosen for name, n in (each.removed or {}).items() if n}
            yield from offer([each for each in lethal if taken.isdisjoint(each.species)])
        for ladders in (refuges * case.fences_are_cheap, lethal, sparing):
            yield from offer(ladders)
        one_offs = [each for each in singles if not is_standing(each.plans[0])]
        # One that lasts has only just missed as a cure, and so is no delay either.
        yield from (delay for delay in offer(one_offs, self._delays) if not delay.lasting)

    def _best(
        self, race: Race, ladders: Sequence[Ladder], replicates: int, *, advising: bool = False
    ) -> Advice | None:
        """Only the advice, and no alternative, may be a last resort or has its size refined."""
        confirm = self._least_confirmed if advising else self._confirmed
        for runners in chain([ladders], ([each] for each in self._between_rungs(ladders))):
            winners = race.winners(runners, self._step, last_resorts=advising)
            for ladder, trial in islice(winners, MOST_TRIES):
                if advice := confirm(race, trial, ladder.kind, replicates):
                    return advice
        return None

    def _confirmed(self, race: Race, trial: Trial, kind: Kind, replicates: int) -> Advice | None:
        advice = measure(self.case, trial, kind, replicates)
        must_last = race.span(trial.plan) == self.case.far
        holds = meets_target(self.case, advice) and (advice.lasting or not must_last)
        return advice if holds else None

    def _least_confirmed(
        self, race: Race, trial: Trial, kind: Kind, replicates: int
    ) -> Advice | None:
        """The smallest size that works, or else the smallest that meets the target."""
        least = None
        for smaller in reversed(race.refined(trial)):
            advice = self._confirmed(race, smaller, kind, replicates)
            if advice and advice.works:
                return self._with_margin(race, advice)
            least = least or advice
        return least and self._with_margin(race, least)

    def _with_margin(self, race: Race, advice: Advice) -> Advice:
        """Say why it takes no fewer."""
        case, plan = self.case, advice.actions
        if (smaller := a_tenth_smaller(case.scenario, plan)) is None:
            return advice
        if race.takes_more(smaller, plan):
            return advice.with_remark("Hunting a tenth less would take more animals in the end.")
        allowed, span = allowed_risk(case), race.span(plan)
        return advice.with_remark(
            describe_margin(case.scenario, allowed, span, repeated=case.watched)
        )

    def _between_rungs(self, ladders: Sequence[Ladder]) -> Iterator[Ladder]:
        """One harvest may be too light to help, and the next so heavy that it wipes a rival out."""
        for ladder in ladders:
            if ladder.kind == "harvest" and self.case.sketches_are_true(ladder.plans[0]):
                strong = (h for h, p in enumerate(ladder.plans) if self._sketches.is_too_strong(p))
                if height := next(strong, 0):
                    yield from half_steps(ladder, height)

    def _with_why_not(self, advice: Advice) -> Advice:
        """People will wonder why a species is propped up, and its foe not hunted."""
        ladder = next(self._between_rungs(self._ladders), None)
        if ladder is None:
            return advice
        return advice.with_remark(describe_too_strong(self.case.scenario, ladder.species))

    def _nearest_miss(self, replicates: int) -> Advice | None:
        ladders = [*self._ladders, *self._between_rungs(self._ladders)]
        kinds = {plan: ladder.kind for ladder in ladders for plan in ladder.plans}
        # Cures had longer in which to fail, so the two races are ranked apart.
        ranked = [*self._cures.closest()[:1], *self._delays.closest()[:2], *self._sketches.seen()]
        finalists = islice(dict.fromkeys(ranked), FINALISTS)
        finals = [judge_for(self.case, plan).in_full(self.case.near) for plan in finalists]
        best = min(finals, key=lambda trial: trial.score, default=None)
        return best and measure(self.case, best, kinds[best.plan], replicates)

    def _step(self) -> None:
        if self._progress:
            self._progress(1 - USUAL_STEPS / (USUAL_STEPS + next(self._steps)))


def advise(
    futures: Futures, forecast: Forecast, name: str, *, later: bool, progress: Progress | None
) -> Advice:
    """For futures from field counts, which will be made again."""
    return Adviser(Case(futures, forecast, name, watched=True), later=later).advise(progress)


def _spares(advice: Advice) -> bool:
    return bool(advice.actions) and not any((advice.removed or {}).values())


def _is_new(ladder: Ladder, chosen: Iterable[Advice]) -> bool:
    """Whether it does something, to some species, that none of the chosen does."""
    done = {(step.action, step.species) for advice in chosen for step in advice.actions}
    return done.isdisjoint((step.action, step.species) for step in ladder.plans[-1])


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
    return f"{saves} and gives the other species a {1 - OTHERS_RISK * target:.0%} chance"
