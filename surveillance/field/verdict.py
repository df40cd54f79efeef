"""From a fit to a level and advice. Counts that cannot support a forecast get neither."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from ode_reference.fitting import PairFit
from ode_reference.pair_model import time_round
from surveillance.advice import Advice, advise
from surveillance.field.as_scenario import as_scenario
from surveillance.field.counts import FieldCounts
from surveillance.field.futures import MOST_ANIMALS, FieldFutures
from surveillance.field.support import Support
from surveillance.forecast import Forecast
from surveillance.horizon import horizon_of
from surveillance.timing import time_to_act
from surveillance.wording import describe_risk, percent, sentence
from world import limits
from world.errors import InputError
from world.scenario import Scenario
from world.seeds import Stream
from world.settings import changed

FieldLevel = Literal["ok", "warning", "critical", "unknown"]

FARTHEST = 5  # survey lengths ahead
STEEP_FALL = 0.1  # of the highest count
LIKELY_SCALE = 1000
NO_FORECAST = "No forecast is made and no control is advised. This does not mean that all is well."


@dataclass(frozen=True)
class Question:
    """What `watch` is asked."""

    horizon: float | None
    floor: float
    replicates: int
    seed: int


@dataclass(frozen=True, eq=False)
class Verdict:
    level: FieldLevel
    findings: tuple[str, ...]  # the gravest first
    risk: float | None = None
    forecast: Forecast | None = None
    futures: FieldFutures | None = None
    advice: Advice | None = None
    act_in: float | None = None


def reach_verdict(
    counts: FieldCounts, fits: list[PairFit], support: Support, asked: Question
) -> Verdict:
    if lost := _already_lost(counts, asked.floor):
        return lost
    if not support.can_forecast:
        return Verdict("unknown", (support.text, *_steep_fall(counts), NO_FORECAST))
    futures, forecast = _look_ahead(counts, fits, asked, counts.scale or 1.0)
    prey, monitor = counts.prey, futures.scenario.monitor
    risk, thresholds = forecast.risk[prey], (monitor.warning_risk, monitor.critical_risk)
    if risk >= monitor.warning_risk and _unit_in_doubt(counts):
        otherwise = _look_ahead(counts, fits, asked, LIKELY_SCALE)[1].risk[prey]
        if any(otherwise < threshold <= risk for threshold in thresholds):
            reason = (
                "The counts do not look like single animals, and the risk depends on their unit: "
                f"{percent(risk)} if they are animals, {percent(otherwise)} if they are thousands. "
                "Give --scale with the number of animals to a unit."
            )
            return Verdict("unknown", (reason, *_steep_fall(counts)))
    finding = describe_risk(forecast, prey)
    if risk < monitor.warning_risk:
        findings = (finding, *_steep_fall(counts), "No control is needed.")
        return Verdict("ok", findings, risk, forecast, futures)
    # The monitor can wait for the best moment. A manager will not look again until the next count.
    wait = time_to_act(forecast, prey)
    urgent = risk >= monitor.critical_risk and wait <= fits[0].survey.gap
    advice, words = _tested_advice(futures, forecast, support)
    wait = advice.actions[0].time if advice else wait
    level: FieldLevel = "critical" if urgent else "warning"
    return Verdict(level, (finding, words), risk, forecast, futures, advice, wait)


def _tested_advice(
    futures: FieldFutures, forecast: Forecast, support: Support
) -> tuple[Advice | None, str]:
    if not support.can_advise:
        return None, "The fit is too rough to base a control on. Count again soon."
    if futures.counts.max() > limits.ANIMALS:
        return None, f"Controls cannot be tried on more than {limits.ANIMALS:,} animals."
    advice = advise(futures, forecast, futures.scenario.names[0], later=True)
    if advice.actions and (advice.works or advice.risk <= advice.risk_without / 2):
        return advice, advice.text
    return None, "No control that was tried even halves the risk, so none is advised."


def describe_unit(counts: FieldCounts) -> str:
    if counts.scale is not None:
        return f"One unit of the counts is {counts.scale:,g} animal{'s' * (counts.scale != 1)}."
    doubt = ", though they do not look it" if _unit_in_doubt(counts) else ""
    return f"The counts are taken as single animals{doubt}. If they are not, give --scale."


def _unit_in_doubt(counts: FieldCounts) -> bool:
    """Small counts with fractions, or a heading that says 'thousands'."""
    prey = counts.counts[counts.prey]
    fractional = np.mean(prey[prey > 0] % 1 != 0) > 0.5 and np.median(prey[prey > 0]) < 100
    return counts.scale is None and bool(fractional or counts._in_multiples)


def _look_ahead(
    counts: FieldCounts, fits: list[PairFit], asked: Question, scale: float
) -> tuple[FieldFutures, Forecast]:
    scenario = _from_latest_count(counts, fits[0], asked, scale)
    futures = FieldFutures(fits, scenario, scenario.run.until, asked.seed)
    paths = futures.run((), Stream.FORECAST, range(asked.replicates), futures.horizon)
    return futures, Forecast.of(futures, paths)


def _from_latest_count(
    counts: FieldCounts, fit: PairFit, asked: Question, scale: float
) -> Scenario:
    survey, track = fit.survey, fit.likeliest
    span = float(survey.times[-1] * survey.gap)
    latest = float(counts.times[np.abs(counts.times - survey.start - span).argmin()])
    # The prey was not lost at its last count, whatever the fit makes of so few.
    now = np.maximum(np.exp(track.logs[-1]) * survey.typical, [(asked.floor + 1) / scale, 0])
    if max(now.max(), survey.typical.max()) * scale > MOST_ANIMALS / 10:
        raise InputError(f"--scale: {scale:g} makes over {MOST_ANIMALS / 10:g} animals. Lower it.")
    description = f"The {fit.model} model, from the latest field count."
    scenario = as_scenario(
        counts, fit, track.rates, now, origin=latest, until=span, scale=scale,
        description=description,
    )  # fmt: skip
    # A wide swing is slower than a small one, and its next trough must not fall out of sight.
    small = horizon_of(scenario)
    wide = survey.gap * (time_round(track.rates, track.logs[-1], 3 * small / survey.gap) or 0)
    horizon = asked.horizon or float(f"{min(max(small, wide), 2 * span):.2g}")
    if horizon > FARTHEST * span:
        raise InputError(
            f"--horizon: counts over {scenario.duration(span)} say nothing about {horizon:g} "
            f"ahead. Give at most {FARTHEST * span:g}."
        )
    changes = {"monitor.horizon": horizon, "monitor.floor": asked.floor}
    return changed(scenario, changes | {"run.until": horizon, "run.seed": asked.seed})


def _prey_counts(counts: FieldCounts) -> np.ndarray:
    prey = counts.counts[counts.prey]
    return prey[np.isfinite(prey)]


def _already_lost(counts: FieldCounts, floor: float) -> Verdict | None:
    """A zero may be animals overlooked, if the prey has come back from one before."""
    prey = _prey_counts(counts) * (counts.scale or 1)
    if not prey.any() or prey[-1] > floor:
        return None
    if not floor and np.trim_zeros(prey).min() == 0:
        return None
    state = f"at or below the floor of {floor:,g}" if floor else "0"
    finding = f"{sentence(counts.prey)}: the latest count is {state}, so it counts as lost already."
    return Verdict("critical", (finding, "Count again. No control is advised."), risk=1.0)


def _steep_fall(counts: FieldCounts) -> list[str]:
    prey = _prey_counts(counts)
    if not prey.any() or prey[-1] > STEEP_FALL * prey.max():
        return []
    return [
        f"Note that the latest count of {counts.prey}, {prey[-1]:,g}, is down "
        f"{percent(1 - prey[-1] / prey.max())} from the highest, {prey.max():,g}."
    ]
