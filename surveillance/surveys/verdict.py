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
from surveillance.spreadsheets.cells.vocabulary import telling_words
from surveillance.surveys import wording
from surveillance.surveys.history import History
from surveillance.surveys.outlook import FieldForecast, Pair, Rival, look_ahead
from surveillance.surveys.question import Question
from surveillance.surveys.trends import Control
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
    history: History,
    asked: Question,
    pair: Pair | None = None,
    record: ControlRecord | None = None,
    progress: Progress | None = None,
) -> Verdict:
    lost = _already_lost(history, asked)
    if history.survey is None:
        return lost or Verdict(
            "unknown", (wording.too_few(history), *wording.steep_fall(history), NO_FORECAST)
        )
    control = record.control if record and record.pooled else None
    forecast = look_ahead(history, history.survey, asked, None if lost else pair, control)
    if lost:
        return replace(lost, forecast=forecast)
    risk, rival = forecast.prospects.risk, forecast.leading_rival
    finding, predators = wording.describe_risk(forecast, asked), _predators_at_risk(history, rival)
    background = (*wording.describe_background(forecast), *predators)
    if risk < RISKS.warning_risk:
        words = f"No control is needed{' for the prey' * bool(predators)}."
        notes = [*wording.steep_fall(history), *_low_counts(forecast)]
        findings = (finding, *notes, words, *background)
        return Verdict("ok", findings, risk, forecast)
    # The monitor can wait for the best moment. A manager will not look again until the next count.
    losing = rival and rival.forecast.risk[history.counts.prey]
    wait = time_to_act(rival.forecast, history.counts.prey) if rival and losing else 0.0
    urgent = risk >= RISKS.critical_risk and wait <= history.survey.interval
    advice, words = _advice(forecast, record, progress)
    wait = advice.actions[0].time if advice and advice.actions else wait
    level: FieldLevel = "critical" if urgent else "warning"
    findings = (finding, words, *background)
    return Verdict(level, findings, risk, forecast, advice, wait, reasons=("risk",), counsel=words)


def _advice(
    forecast: FieldForecast, record: ControlRecord | None, progress: Progress | None
) -> tuple[Advice | None, str]:
    history = forecast.history
    if record and record.has_worked:
        return _control_as_before(forecast, here=record.own is not None)
    if not forecast.drivers:
        return None, wording.no_grounds(history, tried=bool(record and record.pooled))
    rival = forecast.leading_rival
    if rival is None or history.counts.predator not in forecast.drivers:
        return None, wording.cull_of_unknown_size(history.listed(forecast.drivers))
    if history.is_index:
        return None, "Fewer predators should help. To learn how many to remove, give --scale."
    return _tested_advice(rival, progress)


def _control_as_before(forecast: FieldForecast, *, here: bool) -> tuple[Advice | None, str]:
    before, after = forecast.prospects.risk, (forecast.controlled or forecast.prospects).risk
    seen = f"Control has been seen to work{'' if here else ' at other sites'}"
    if forecast.interval_of(after)[1] >= before:
        return None, f"{seen}, but it would barely lower the risk here."
    works = after <= RISKS.target_risk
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


def _tested_advice(rival: Rival, progress: Progress | None) -> tuple[Advice | None, str]:
    (_, support), futures, forecast, share = rival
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
    from surveillance.advice.search import advise  # this loads the compiler

    advice = advise(futures, forecast, prey, later=True, progress=progress)
    if not advice.actions or not (advice.works or advice.risk <= advice.risk_without / 2):
        return None, "No control that was tried even halves the risk, so none is advised."
    alone = f"The predator-prey model alone puts the risk at {percent(advice.risk_without)}. "
    return advice, alone * (share < NEARLY_ALL) + advice.text


def _low_counts(forecast: FieldForecast) -> list[str]:
    """Where animals are often missed, or come and go, 'ok' rests on those that nobody sees."""
    if (risk := forecast.prospects.count_risk) < RISKS.critical_risk:
        return []
    return [
        f"Note that a count that low has a chance of {percent(risk)}. The risk is less only "
        "because such counts seem to miss animals."
    ]


def _predators_at_risk(history: History, rival: Rival | None) -> list[str]:
    """Without this, their survival under the advice would read as its cost."""
    risks = rival.forecast.predator_risk if rival else {}
    return [
        f"{wording.subject(history.counts.label(name))}: {percent(risk)} chance of dying out "
        "without control."
        for name, risk in risks.items()
        if risk >= RISKS.warning_risk
    ]


def _already_lost(history: History, asked: Question) -> Verdict | None:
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
    whose = f"{capital(name)}: the" if telling_words(name) else "The"
    finding = f"{whose} latest count is {state}, so it counts as lost already."
    findings = (finding, "Count again. No control is advised.")
    return Verdict("critical", findings, risk=1.0, is_lost=True, reasons=("risk",))
