"""From a forecast to a level and advice. A cull needs evidence that it would help."""

from dataclasses import dataclass, replace
from typing import Literal, Self

import numpy as np

from basics import limits
from basics.estimate import Estimate
from basics.progress import Progress
from basics.wording import capital, percent
from surveillance.advice.result import Advice
from surveillance.forecast.timing import time_to_act
from surveillance.spreadsheets.cells.vocabulary import identifying_words
from surveillance.surveys import signs, wording
from surveillance.surveys.field_forecast import FieldForecast, Pair, PairForecast, forecast_counts
from surveillance.surveys.history import SiteHistory
from surveillance.surveys.question import Question
from surveillance.surveys.trends import Control, Survey
from world.scenario.tables import Surveillance

FieldLevel = Literal["ok", "warning", "critical", "unknown"]
Reason = Literal["risk", "decline", "few"]

RISKS = Surveillance()  # the same thresholds as in a simulation
NEARLY_ALL = 0.95  # of the weight
NO_FORECAST = "No forecast is made and no control is advised. This does not mean that all is well."


@dataclass(frozen=True, eq=False)
class Verdict:
    level: FieldLevel
    findings: tuple[str, ...]  # the gravest first
    risk: float | None = None
    forecast: FieldForecast | None = None
    advice: Advice | None = None
    act_in: float | None = None
    is_lost: bool = False  # by its latest count
    reasons: tuple[Reason, ...] = ()  # why the level is not 'ok'
    counsel: str = ""  # the one of the findings that says what to do

    def compact(self) -> Self:
        """The same answer without its thousands of models and futures, for keeping many sites."""
        if (forecast := self.forecast) is None:
            return self
        small = replace(
            forecast,
            fit=forecast.fit.compact(),
            prospects=forecast.prospects.compact(),
            controlled=forecast.controlled and forecast.controlled.compact(),
        )
        return replace(self, forecast=small)


@dataclass(frozen=True, eq=False)
class ControlRecord:
    """What control has done at one site, and at all together."""

    control: Control
    own: Estimate | None
    pooled: Estimate | None

    @property
    def has_worked(self) -> bool:
        """Unless this site's own counts speak against it."""
        return bool(self.pooled and self.pooled.low > 0 and not (self.own and self.own.high < 0))


def no_verdict(reason: str) -> Verdict:
    return Verdict("unknown", (reason, NO_FORECAST))


def reach_verdict(
    history: SiteHistory,
    asked: Question,
    pair: Pair | None = None,
    record: ControlRecord | None = None,
    progress: Progress | None = None,
) -> Verdict:
    lost = _already_lost(history, asked)
    if history.survey is None:
        return lost or _without_forecast(history)
    control = record.control if record and record.pooled else None
    forecast = forecast_counts(history, history.survey, asked, None if lost else pair, control)
    if lost:
        return replace(lost, forecast=forecast)
    risk, chance = forecast.prospects.risk, wording.describe_risk(forecast, asked)
    predators = _predators_at_risk(history, forecast.leading_pair)
    background = (*wording.describe_background(forecast), *predators)
    decline, excuse = _decline(forecast), _why_risk_is_no_alarm(forecast, asked)
    at_risk = risk >= RISKS.warning_risk and not excuse
    alarms: dict[Reason, str] = {"risk": chance} if at_risk else _extinction(forecast, asked)
    alarms |= _signs(history, decline)
    if not alarms:
        doubts = [*wording.describe_doubts(forecast), *_low_counts(forecast, asked)]
        whom = " for the prey" if predators else ""
        counsel = "No control is advised for now." if doubts else f"No control is needed{whom}."
        findings = (chance, *excuse, *doubts, counsel, *background)
        return Verdict("ok", findings, risk, forecast, counsel=counsel)

    advice, counsel = _advice(forecast, asked, record, progress)
    if advice:
        advice = advice.model_copy(update={"interval": forecast.interval_with(advice)})
    elif not at_risk:
        counsel += " Look for the cause, and count again soon."
    # The monitor can wait for the best moment. A manager will not look again until the next count.
    wait = _time_to_act(forecast) if at_risk else 0.0
    urgent = at_risk and _is_grave(risk, asked) and wait <= history.survey.interval
    said = [*alarms.values()] if at_risk else [*alarms.values(), chance]
    if "few" in alarms:
        said += wording.describe_low_risk_of_few(forecast)
    return Verdict(
        "critical" if urgent or signs.is_collapse(decline, forecast.fit) else "warning",
        (*said, counsel, *background),
        risk,
        forecast,
        advice,
        act_in=advice.actions[0].time if advice and advice.actions else wait,
        reasons=tuple(alarms),
        counsel=counsel,
    )


def _decline(forecast: FieldForecast) -> signs.Decline | None:
    """Unless the predator-prey models lead, and foresee its cycle making up half of the fall."""
    decline, middle = signs.find_decline(forecast.fit), forecast.quantiles[0.5]
    if decline and forecast.leading_pair:
        regained = np.exp(forecast.fit.survey.logs[-1] + decline.fall / 2)
        return None if middle.max() >= regained else decline
    return decline


def _time_to_act(forecast: FieldForecast) -> float:
    pair_forecast, prey = forecast.leading_pair, forecast.history.counts.prey
    return (
        time_to_act(pair_forecast.forecast, prey)
        if pair_forecast and pair_forecast.forecast.risk[prey]
        else 0.0
    )


def _without_forecast(history: SiteHistory) -> Verdict:
    """What even a few counts show is still said."""
    decline = None
    if len(np.unique(history.times)) > 1 and history.prey.any():
        decline = signs.steep_decline(Survey.of(history.times, history.prey), np.inf)
    alarms = _signs(history, decline)
    findings = (wording.too_few(history), *alarms.values(), NO_FORECAST)
    return Verdict("unknown", findings, reasons=tuple(alarms))


def _signs(history: SiteHistory, decline: signs.Decline | None) -> dict[Reason, str]:
    found: dict[Reason, str] = {}
    if decline:
        found["decline"] = wording.describe_decline(history, decline)
    if signs.are_few(history):
        found["few"] = wording.describe_few(history)
    return found


def _threshold(chance: float, asked: Question) -> float:
    """Halving is not extinction: the larger the share that is left, the surer the fall must be."""
    return chance + (1 - chance) * asked.floor if asked.relative else chance


def _is_grave(risk: float, asked: Question) -> bool:
    deep = not asked.relative or asked.floor <= np.exp(-signs.COLLAPSE) + 1e-9
    return bool(deep and risk >= _threshold(RISKS.critical_risk, asked))


def _why_risk_is_no_alarm(forecast: FieldForecast, asked: Question) -> list[str]:
    """For a floor that is a share, at a risk that would be an alarm for any other floor."""
    risk, floor = forecast.prospects.risk, forecast.prospects.floor
    if not (asked.relative and floor) or risk < RISKS.warning_risk:
        return []
    if risk < (needed := _threshold(RISKS.warning_risk, asked)):
        return [f"Such a fall is not extinction, so it is an alarm only from {percent(needed)}."]
    if signs.is_usual(forecast.fit.survey, floor, asked.floor):
        as_low = np.sum(forecast.history.prey <= floor)
        return [f"That is within its usual swings: {as_low} of its counts have been as low."]
    return []


def _extinction(forecast: FieldForecast, asked: Question) -> dict[Reason, str]:
    """A floor that is a share has laxer thresholds, which must not hide this risk."""
    survey, lowest = forecast.fit.survey, forecast.prospects.numbers.min(axis=1)
    risk = float(np.mean(lowest <= (survey.vanishing if survey.scale is None else 0)))
    if not asked.relative or risk < RISKS.warning_risk:
        return {}
    return {"risk": wording.describe_extinction(forecast, risk)}


def _advice(
    forecast: FieldForecast,
    asked: Question,
    record: ControlRecord | None,
    progress: Progress | None,
) -> tuple[Advice | None, str]:
    history = forecast.history
    if record and record.has_worked:
        return _control_as_before(forecast, asked, here=record.own is not None)
    if not forecast.drivers:
        return None, wording.no_grounds(history, tried=bool(record and record.pooled))
    if forecast.prospects.risk < RISKS.warning_risk:  # a cull is sized by the risk that it removes
        predators = history.listed(forecast.drivers)
        return None, f"Control of {predators} should help, but no cull is advised at so low a risk."
    pair_forecast = forecast.leading_pair
    if pair_forecast is None or history.counts.predator not in forecast.drivers:
        return None, wording.cull_of_unknown_size(history.listed(forecast.drivers))
    if history.is_index:
        return None, "Fewer predators should help. To learn how many to remove, give --scale."
    return _tested_advice(pair_forecast, progress)


def _control_as_before(
    forecast: FieldForecast, asked: Question, *, here: bool
) -> tuple[Advice | None, str]:
    before, after = forecast.prospects.risk, (forecast.controlled or forecast.prospects).risk
    seen = f"Control has been seen to work{'' if here else ' at other sites'}"
    works = after <= _threshold(RISKS.target_risk, asked)
    if before < RISKS.warning_risk:  # the alarm is for a decline, or for few animals
        text = f"{seen}, and at its usual strength it should help."
    elif forecast.interval_of(after)[1] >= before:
        return None, f"{seen}, but it would barely lower the risk here."
    else:
        text = (
            f"{seen}. At its usual strength it lowers the risk to "
            f"{percent(after)}{'' if works else ', which is not enough alone'}."
        )
    advice = Advice(
        species=forecast.history.counts.prey,
        actions=(),
        works=works,
        risk_without=before,
        risk=after,
        interval=forecast.interval_of(after),
        predator_survival={},
        replicates=forecast.replicates,
        text=text,
    )
    return advice, text


def _tested_advice(
    pair_forecast: PairForecast, progress: Progress | None
) -> tuple[Advice | None, str]:
    (_, support), futures, forecast, share = pair_forecast
    prey = futures.scenario.names[0]
    if not support.can_advise:
        return None, "The fit is too rough to base a control on. Count again soon."
    if forecast.risk[prey] <= RISKS.target_risk:
        return (
            None,
            "The predator-prey model does not account for this risk, so no cull is advised.",
        )
    if futures.counts.max() > limits.ANIMALS:
        return None, f"Controls cannot be tried on more than {limits.ANIMALS:,} animals."
    from surveillance.advice.adviser import advise  # this loads the compiler

    advice = advise(futures, forecast, prey, later=True, progress=progress)
    if not advice.actions or not (advice.works or advice.risk <= advice.risk_without / 2):
        return None, "No control that was tried even halves the risk, so none is advised."
    alone = f"The predator-prey model alone puts the risk at {percent(advice.risk_without)}. "
    return advice, alone + advice.text if share < NEARLY_ALL else advice.text


def _low_counts(forecast: FieldForecast, asked: Question) -> list[str]:
    """Where animals are often missed, or come and go, 'ok' rests on those that nobody sees."""
    risk = forecast.prospects.count_risk
    if risk < RISKS.critical_risk or (asked.relative and asked.floor):
        return []
    return [
        f"Note that a count that low has a chance of {percent(risk)}. The risk is less only "
        "because such counts seem to miss animals."
    ]


def _predators_at_risk(history: SiteHistory, pair_forecast: PairForecast | None) -> list[str]:
    """Without this, their survival under the advice would read as its cost."""
    risks = pair_forecast.forecast.predator_risk if pair_forecast else {}
    return [
        f"{wording.subject(history.counts.label(name))}: {percent(risk)} chance of dying out "
        "without control."
        for name, risk in risks.items()
        if risk >= RISKS.warning_risk
    ]


def _already_lost(history: SiteHistory, asked: Question) -> Verdict | None:
    """A zero may be animals overlooked, if the prey has come back from one before.

    A floor in percent moves with the counts, so one low count does not settle it.
    """
    prey, floor = history.prey, 0 if asked.relative else history.floor(asked)
    if not len(prey) or prey[-1] > floor:
        return None
    if not floor and (np.trim_zeros(prey) == 0).any():
        return None
    state = f"at or below the floor of {asked.floor:,g}" if floor else "0"
    name = history.label
    whose = f"{capital(name)}: the" if identifying_words(name) else "The"
    finding = f"{whose} latest count is {state}, so it counts as lost already."
    counsel = "Count again. No control is advised."
    return Verdict(
        "critical", (finding, counsel), risk=1.0, is_lost=True, reasons=("risk",), counsel=counsel
    )
