"""The tables in a report of `watch`: what a reviewer needs in order to check its answer."""

import math
from collections.abc import Mapping

import numpy as np

from basics.arrays import Floats
from basics.estimate import Estimate
from basics.wording import amount, capital, duration, percent
from preywatch.output.report import ReportTable
from surveillance.surveys.field_forecast import PAIR, FieldForecast
from surveillance.surveys.history import SiteHistory
from surveillance.surveys.wording import axis_title, change

MOST_AHEAD = 10  # rows
RANGE_NOTE = (
    "The counts leave open which model is true, its rates and the present number. The range is "
    "that of the risk over those, and more counts would narrow it."
)
DENNIS_NOTE = (
    "The standard method of Dennis, Munholland and Scott (1991) takes every change in the counts "
    "as real, the trend as exact, and density as having no effect."
)
NOISE_NOTE = (
    "Real variation (process noise) and counting error are standard deviations on logs: 0.1 is "
    "about 10%. Sudden falls and shifts in the trend are allowed for besides."
)
WEIGHTS_NOTE = (
    "Each kind of model has that share of the futures, by how well it predicted the counts."
)


def risks(forecast: FieldForecast) -> ReportTable:
    history, prospects, dennis = forecast.history, forecast.prospects, forecast.dennis
    unit = history.counts.time_unit
    rows = [("This forecast", percent(prospects.risk), _risk_range(forecast))]
    if controlled := forecast.controlled:
        within = _chances(*controlled.risk_interval)
        rows.append(("With control as usual", percent(controlled.risk), within))
    walk = f"trend {dennis.trend:+.3g} and variance {dennis.variance:.3g} per {unit}"
    rows.append((f"Dennis's method, to {amount(dennis.floor)} ({walk})", percent(dennis.risk), ""))
    title = f"The risk within {duration(forecast.horizon, unit)}"
    return ReportTable(title, ("By", "Risk", "80% range"), rows, f"{RANGE_NOTE} {DENNIS_NOTE}")


def changes(forecast: FieldForecast) -> ReportTable:
    fit, unit = forecast.fit, forecast.history.counts.time_unit
    trends = {f"Trend per {unit}, over all {duration(fit.survey.span, unit)}": fit.trend}
    if fit.recent_span < fit.survey.span:
        trends[f"Trend per {unit}, over the last {duration(fit.recent_span, unit)}"] = (
            fit.recent_trend
        )
    noises = {
        f"Real variation over {duration(fit.survey.interval, unit)}": fit.real_variation,
        "Counting error": fit.counting_error,
    }
    rows = [(name, change(v), f"{change(a)} to {change(b)}") for name, (v, a, b) in trends.items()]
    rows += [(name, f"{v:.2g}", f"{a:.2g} to {b:.2g}") for name, (v, a, b) in noises.items()]
    return ReportTable("What the counts show", ("", "Estimate", "80% interval"), rows, NOISE_NOTE)


def weights(forecast: FieldForecast) -> ReportTable:
    heaviest_first = sorted(forecast.weights.items(), key=lambda model: -model[1])
    rows = [(name, percent(weight) if weight else "none") for name, weight in heaviest_first]
    note = WEIGHTS_NOTE
    if PAIR in forecast.weights:
        note += " The predator-prey model must do so as far ahead as it is played."
    return ReportTable("The models", ("Model", "Weight"), rows, note)


def ahead(forecast: FieldForecast) -> ReportTable:
    futures = {"Count": forecast.prospects}
    if forecast.controlled:
        futures = {"No control": forecast.prospects, "Control as usual": forecast.controlled}
    shown = np.unique(np.linspace(0, len(forecast.times) - 1, MOST_AHEAD).round().astype(int))
    columns = [[f"{time:.6g}" for time in forecast.times[shown]]]
    for future in futures.values():
        bands = (future.quantiles[level][shown] for level in (0.5, 0.1, 0.9))
        columns.append([_amounts(Estimate(*band)) for band in zip(*bands, strict=True)])
    headings = capital(forecast.history.counts.time_unit), *futures
    note = "The middle future, and the range that holds four in five."
    return ReportTable("Counts to expect", headings, list(zip(*columns, strict=True)), note)


def counts_as_read(history: SiteHistory, forecast: FieldForecast | None) -> ReportTable:
    counts = history.counts
    columns = [(axis_title(counts), _by_time(counts.times, counts.counts[counts.prey]))]
    if counts.lower is not None and counts.upper is not None:
        columns.append(("Lower limit", _by_time(counts.times, counts.lower)))
        columns.append(("Upper limit", _by_time(counts.times, counts.upper)))
    if forecast:
        levels = {
            time: _amounts(Estimate(*band)) for time, *band in zip(*forecast.fit.level, strict=True)
        }
        columns.append(("Estimated level (80% interval)", levels))
    beside = {name: (counts.times, own) for name, own in counts.counts.items()} | counts.others
    del beside[counts.prey]
    columns += [(axis_title(counts, name), _by_time(*series)) for name, series in beside.items()]
    if counts.control is not None:
        said = _by_time(counts.times, counts.control)
        columns.append(("Control", {t: "no" if cell == "0" else "yes" for t, cell in said.items()}))
    if counts.removed is not None:
        columns.append(("Removed", _by_time(counts.times, counts.removed)))
    times = sorted({*counts.times, *(time for own, _ in beside.values() for time in own)})
    rows = [(f"{time:.7g}", *(cells.get(time, "") for _, cells in columns)) for time in times]
    headings = capital(counts.time_unit), *(heading for heading, _ in columns)
    return ReportTable("The counts as read", headings, rows, "An empty cell was not counted.")


def evidence_by_site(forecasts: Mapping[str, FieldForecast]) -> ReportTable:
    rows = []
    for site, forecast in forecasts.items():
        fit, (model, weight) = forecast.fit, max(forecast.weights.items(), key=lambda m: m[1])
        recent = duration(fit.recent_span, forecast.history.counts.time_unit)
        rows.append(
            (
                site,
                _risk_range(forecast),
                percent(forecast.dennis.risk),
                change(fit.trend.value),
                f"{change(fit.recent_trend.value)} ({recent})",
                f"{fit.real_variation.value:.2g}",
                f"{fit.counting_error.value:.2g}",
                f"{model}, {percent(weight)}",
            )
        )
    headings = (
        "Site", "Risk, 80% range", "Dennis's risk", "Trend", "Recent trend",
        "Real variation", "Counting error", "Model with most weight",
    )  # fmt: skip
    return ReportTable(
        "What the counts show", headings, rows, f"{RANGE_NOTE} {DENNIS_NOTE} {NOISE_NOTE}"
    )


def counts_by_site(histories: Mapping[str, SiteHistory]) -> ReportTable:
    rows = [
        (site, "; ".join(f"{t:.7g}: {n}" for t, n in _by_time(own.times, own.prey).items()))
        for site, own in histories.items()
    ]
    return ReportTable("The counts as read", ("Site", "Each time, and its count of the prey"), rows)


def _by_time(times: Floats, values: Floats) -> dict[float, str]:
    pairs = zip(times.tolist(), values.tolist(), strict=True)
    return {time: f"{value:,.10g}" for time, value in pairs if not math.isnan(value)}


def _amounts(estimate: Estimate) -> str:
    value, low, high = map(amount, estimate)
    return f"{value} ({low} to {high})"


def _risk_range(forecast: FieldForecast) -> str:
    return _chances(*forecast.interval[forecast.history.counts.prey])


def _chances(low: float, high: float) -> str:
    return " to ".join(dict.fromkeys(map(percent, (low, high))))
