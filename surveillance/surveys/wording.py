"""A forecast from field counts in plain words."""

import calendar
import math
from collections.abc import Iterator

import numpy as np

from basics.estimate import Estimate
from basics.wording import amount, capital, duration, percent, so_many
from surveillance.forecast.wording import CAUSES
from surveillance.spreadsheets.cells.vocabulary import LOGARITHM, identifying_words
from surveillance.spreadsheets.counts import FieldCounts
from surveillance.spreadsheets.names import unit_in
from surveillance.surveys import signs
from surveillance.surveys.field_forecast import USUAL_HORIZON, FieldForecast
from surveillance.surveys.history import RECENT, SiteHistory
from surveillance.surveys.question import Question
from surveillance.surveys.trends import FEWEST_COUNTS, Prospects

NO_EXPERIMENT = (
    "This is no experiment: control tends to start when numbers are low, and often comes with "
    "other measures, so the change may have other causes."
)


def subject(name: str) -> str:
    """A heading such as 'count' or 'log index' names no animal."""
    return capital(name) if identifying_words(name) - LOGARITHM - {"index"} else "The population"


def axis_title(counts: FieldCounts, name: str | None = None) -> str:
    """For a species, or else the prey, with any unit that its heading gives."""
    name = name or counts.prey
    label, unit = capital(counts.label(name)), unit_in(name)
    return f"{label} ({unit})" if unit and unit not in label else label


def moment(time: float, unit: str) -> str:
    before = {"year": "in", "day": "on day", "time unit": "at time"}.get(unit, f"in {unit}")
    return f"{before} {time:.6g}"


def change(growth: float) -> str:
    """Growth on logs as a percentage, such as '-4.1%'."""
    gain = round(100 * math.expm1(min(growth, 20)), 4)
    if gain == 0:
        return "0%"
    return f"{gain:+,.0f}%" if abs(gain) >= 9.95 else f"{float(f'{gain:.2g}'):+g}%"


def change_within(estimate: Estimate, unit: str) -> str:
    value, low, high = map(change, estimate)
    return f"{value} per {unit} (80% interval: {low} to {high})"


def describe_risk(forecast: FieldForecast, asked: Question) -> str:
    history, floor = forecast.history, forecast.prospects.floor
    prey, unit = history.counts.prey, history.counts.time_unit
    if asked.relative and floor:
        fate = (
            f"falling to {amount(floor)} ({asked.written_floor} of the last {RECENT} counts' mean)"
        )
    elif floor:
        fate = f"falling to {asked.floor:,g}"
    elif history.is_index:
        fate = f"all but vanishing (to {amount(forecast.fit.survey.vanishing)})"
    else:
        fate = "extinction"
    risk, likely, cause = forecast.risk[prey], forecast.likely_time[prey], forecast.cause[prey]
    within = duration(forecast.horizon, unit)
    text = f"{subject(history.label)}: {percent(risk)} chance of {fate} within {within}"
    if likely is None or risk < 0.01:
        return f"{text}."
    when = f"in about {duration(float(f'{likely:.2g}'), unit)}" if likely else "already"
    if cause is None or (cause == "predation" and not forecast.drivers):
        return f"{text}, most likely {when}."
    why = CAUSES[cause].format(predators=history.counts.label(history.counts.predator or ""))
    return f"{text}, most likely {when}. {capital(why)}"


def describe_background(forecast: FieldForecast) -> Iterator[str]:
    history, fit, horizon = forecast.history, forecast.fit, forecast.horizon
    unit = history.counts.time_unit
    if horizon > max(fit.survey.span, USUAL_HORIZON * fit.survey.interval * 1.01):
        ahead, counted = duration(horizon, unit), duration(fit.survey.span, unit)
        yield (
            f"A horizon of {ahead} is far beyond what {counted} of counts can support, so take "
            "the risk as a rough guide."
        )
    yield f"The trend over the survey is {change_within(fit.trend, unit)}."
    if fit.recent_span < fit.survey.span:
        recently = duration(fit.recent_span, unit)
        yield f"Over the last {recently} it is {change_within(fit.recent_trend, unit)}."
    if fit.survey.seasons:
        swing = amount(math.exp(np.ptp(fit.survey.season)))
        yield f"The forecast has the seasons in it: counts swing {swing}-fold within a year."
    expect = "With no control, expect" if forecast.controlled else "Expect"
    yield f"{expect} {_last_count(forecast.prospects, _last_moment(forecast))}."
    if controlled := forecast.controlled:
        yield (
            f"With control at its usual strength, expect {_last_count(controlled, 'then')}, and a "
            f"risk of {percent(controlled.risk)}."
        )
    standard = fit.dennis(horizon, forecast.prospects.floor)
    yield (
        "Dennis's standard method, which takes every count as exact, gives "
        f"{percent(standard.risk)} for falling to {amount(standard.floor)}."
    )
    if forecast.drivers:
        yield f"The counts show that the prey is driven by {history.listed(forecast.drivers)}."
    elif history.predators:
        predators = history.listed(history.predators)
        yield f"The counts do not show that the prey is driven by {predators}."


def _last_moment(forecast: FieldForecast) -> str:
    """Of the forecast. Counts made within calendar years get 'in May 2030', not 'in 2030.37'."""
    time, unit = forecast.times[-1], forecast.history.counts.time_unit
    if unit == "year" and time >= 1000 and forecast.fit.survey.interval < 0.75:
        year, month = divmod(math.floor(12 * time + 0.1), 12)  # a month's first day may fall short
        return f"in {calendar.month_name[month + 1]} {year}"
    return moment(time, unit)


def _last_count(prospects: Prospects, when: str) -> str:
    low, middle, high = (amount(prospects.quantiles[level][-1]) for level in (0.1, 0.5, 0.9))
    count = "none to be counted" if middle == "0" else f"a count of about {middle}"
    interval = "" if low == high else f" (80% interval: {low} to {high})"
    return f"{count} {when}{interval}"


def no_grounds(history: SiteHistory, *, tried: bool) -> str:
    lacking = (
        "nothing shows that predators are the cause"
        if history.predators
        else "no predator was counted"
    )
    record = "seen to work" if tried else "tested"
    return f"No cull is advised: {lacking}, and control has not been {record}."


def cull_of_unknown_size(predators: str) -> str:
    return (
        f"Control of {predators} should help, but no model follows both species well "
        "enough to say how many to remove. If you try it, keep a record for --control."
    )


def describe_effect(effect: Estimate | None, unit: str, sites: int = 1) -> list[str]:
    """`sites` is the number that had more control at some times than at others."""
    if effect is None:
        return [
            "The effect of control cannot be told. That takes a site with "
            f"{FEWEST_COUNTS} counts or more, some with control between them and some without."
        ]
    outcome = (
        "The prey grew faster under control"
        if effect.low > 0
        else "The prey did worse under control"
        if effect.high < 0
        else "Control has no clear effect"
    )
    where = f", over the {sites} sites with times to compare" if sites > 1 else ""
    return [f"{outcome}: the difference is {change_within(effect, unit)}{where}.", NO_EXPERIMENT]


def too_few(history: SiteHistory) -> str:
    return f"There are too few counts: {len(history.prey)}, and a forecast takes {FEWEST_COUNTS}."


def describe_decline(history: SiteHistory, decline: signs.Decline) -> str:
    who, within = subject(history.label), duration(decline.span, history.counts.time_unit)
    if decline.start is None:
        return f"{who}: a sustained decline, of about {percent(decline.share)} in {within}."
    seasonal = history.survey and history.survey.seasons
    counts = f"from {amount(decline.start)} to {amount(history.prey[-1])}"
    return (
        f"{who}: a steep decline, {'allowing for the seasons ' if seasonal else ''}{counts} in "
        f"{within}. Its usual swings do not explain that."
    )


def describe_few(history: SiteHistory) -> str:
    latest = amount(history.prey[-1] * history.scale)
    return f"{subject(history.label)}: very few animals, {latest} at the latest count."


def describe_low_risk_of_few(forecast: FieldForecast) -> list[str]:
    """The last one or two cannot be so safe, if they are all there is."""
    history = forecast.history
    if history.prey[-1] * history.scale > signs.LAST_PAIR or forecast.prospects.risk >= 0.5:
        return []
    return [
        "The risk allows for animals that the counts miss, or that arrive from elsewhere. If "
        "there are none, it is far higher."
    ]


def describe_extinction(forecast: FieldForecast, risk: float) -> str:
    history = forecast.history
    fate = "all but vanishing" if history.is_index else "extinction"
    within = duration(forecast.horizon, history.counts.time_unit)
    return f"{subject(history.label)}: {percent(risk)} chance of {fate} within {within}."


def describe_doubts(forecast: FieldForecast) -> Iterator[str]:
    """What falls short of an alarm, and yet is no all-clear."""
    history, fit = forecast.history, forecast.fit
    prey, logs = history.prey, fit.survey.adjusted_logs
    fall, usual = logs.max() - logs[-1], signs.usual_fall(logs)
    if fall >= signs.COLLAPSE and prey[-1] < prey.max():
        back = " It has come back from as deep a fall before." if usual >= fall else ""
        yield (
            f"Note that the latest count, {prey[-1]:,g}, is down "
            f"{percent(1 - prey[-1] / prey.max())} from the highest, {prey.max():,g}.{back}"
        )
    elif -fit.recent_trend.value * fit.recent_span >= max(signs.NOTABLE, usual):
        yield "Note that it may be declining, though the counts are not yet clear on that."
    numbers = signs.animals(history)
    if numbers is not None and numbers[-RECENT:].max() < signs.SMALL:
        yield (
            f"Note that the counts are under {signs.SMALL}. If those are all the animals there "
            "are, the population is too small to be safe for long."
        )


def describe_unit(history: SiteHistory) -> str:
    if (scale := history.counts.scale) is not None:
        return f"One unit of the counts is {so_many(scale, 'animal')}."
    if history.is_index:
        return (
            "The counts do not look like single animals, and are taken as an index. If they stand "
            "for few animals the risk is higher: give --scale with the number to a unit."
        )
    return "The counts are taken as single animals. If they are not, give --scale."


def describe_models(forecast: FieldForecast) -> Iterator[str]:
    if (pair_forecast := forecast.pair_forecast) is None:
        yield "The forecast is by trend models, which tell real change from counting error."
    else:
        yield (
            f"By how well they predict the counts, the predator-prey models have "
            f"{percent(pair_forecast.share)} of the weight, and trend models the rest."
        )
    if helping := forecast.history.listed(forecast.fit.others):
        yield f"The trend models predict better with the counts of {helping}, and use them."
