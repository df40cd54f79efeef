"""The figure of `watch`: the counts, the fitted level and the fan, for one site or for many."""

import math
from collections.abc import Sequence
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter, MaxNLocator

from basics.arrays import Floats
from basics.wording import capital, duration, percent
from preywatch.output import style
from preywatch.output.report import TONES
from surveillance.surveys.field_forecast import FieldForecast
from surveillance.surveys.history import SiteHistory
from surveillance.surveys.verdict import Verdict
from surveillance.surveys.wording import axis_title

LEVEL, LEFT_ALONE, CONTROLLED = "#566070", "#d9822b", "#2f6fbf"
COUNTED: dict[str, Any] = {"linestyle": "none", "marker": "o", "color": style.INK}
FLOOR: dict[str, Any] = {"linestyle": (0, (1, 2)), "linewidth": 1.2, "color": TONES["critical"]}
SPELL: dict[str, Any] = {"color": CONTROLLED, "alpha": 0.08, "linewidth": 0}
COLUMNS = 4

Key = dict[str, Artist]  # for the legend, by label


def draw_site(title: str, forecast: FieldForecast, risk: float | None) -> Figure:
    history, unit = forecast.history, forecast.history.counts.time_unit
    about = f"Risk within {duration(forecast.horizon, unit)}: {percent(risk or 0)}"
    if forecast.controlled:
        about += f" with no control, {percent(forecast.controlled.risk)} with control as usual"
    figure = style.new_figure(title, size=(10, 4.9))
    axes = style.panel(figure, 111, title=about, x=capital(unit), y=axis_title(history.counts))
    style.legend(figure, _draw(axes, history, forecast, dots=4).items())
    return figure


def draw_sites(title: str, sites: Sequence[tuple[str, SiteHistory, Verdict]]) -> Figure:
    columns = min(len(sites), COLUMNS) if len(sites) != COLUMNS else 2
    rows, key = math.ceil(len(sites) / columns), Key()
    figure = style.new_figure(title, size=(12, 1.1 + rows * (2.1 if rows > 2 else 3)))
    for place, (name, history, verdict) in enumerate(sites, 1):
        axes = style.panel(figure, rows, columns, place, title=style.shorten(name, 72 // columns))
        risk = "" if verdict.risk is None else f", {percent(verdict.risk)}"
        level = "lost" if verdict.is_lost else verdict.level + risk
        axes.set_title(level, loc="right", size=8.5, color=TONES[verdict.level])
        axes.yaxis.set_major_locator(MaxNLocator(4))
        key |= _draw(axes, history, verdict.forecast, dots=2.5, ticks=4)
    style.legend(figure, key.items())
    return figure


def _draw(
    axes: Axes, history: SiteHistory, forecast: FieldForecast | None, *, dots: float, ticks: int = 9
) -> Key:
    counts, top = history.counts, history.prey.max()
    axes.plot(history.times, history.prey, markersize=dots, clip_on=False, zorder=5, **COUNTED)
    key: Key = {"counted": style.sample(markersize=4, **COUNTED)}
    if counts.lower is not None and counts.upper is not None:
        axes.vlines(counts.times, counts.lower, counts.upper, color=style.INK, linewidth=0.6)
    if history.spells:
        bars = [(start, end - start) for start, end in history.spells]
        axes.broken_barh(bars, (0, 1), transform=axes.get_xaxis_transform(), **SPELL)
        key["predators controlled"] = Patch(color=CONTROLLED, alpha=0.15, linewidth=0)
    if forecast is not None:
        times, level, low, high = forecast.fit.level
        axes.fill_between(times, low, high, color=LEVEL, **style.BAND)
        axes.plot(times, level, color=LEVEL, linewidth=1.3)
        key["estimated level"] = style.sample(LEVEL, linewidth=1.3)
        fans = forecast.fans_of_counts.items()
        for (label, (ahead, bands)), colour in zip(fans, (LEFT_ALONE, CONTROLLED), strict=False):
            key[label] = _draw_fan(axes, ahead, bands, colour)
            # A rare boom must not flatten the rest.
            top = max(top, min(bands[0.95].max(), 1.6 * max(history.prey.max(), *bands[0.5])))
        if floor := forecast.prospects.floor:
            axes.axhline(floor, **FLOOR)
            key["floor"], top = style.sample(**FLOOR), max(top, floor)
    axes.set_ylim(0, 1.08 * top or 1)
    axes.margins(x=0.02)
    whole = bool((history.times % 1 == 0).all())
    if len(history.times) == 1:
        axes.set_xlim(history.times[0] - 2, history.times[0] + 2)
    axes.xaxis.set_major_locator(MaxNLocator(ticks, steps=(1, 2, 5, 10), integer=whole))
    axes.xaxis.set_major_formatter(FuncFormatter(lambda time, _: f"{time:.10g}"))
    return key


def _draw_fan(axes: Axes, times: Floats, bands: dict[float, Floats], colour: str) -> Artist:
    for low, high in ((0.05, 0.95), (0.25, 0.75)):
        axes.fill_between(times, bands[low], bands[high], color=colour, **style.BAND)
    axes.plot(times, bands[0.5], color=colour, **style.AGENTS)
    return style.sample(colour, **style.AGENTS)
