"""Advice from field counts: the figure of `assess`, led into by the latest counts."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from preywatch.commands.assess.plot import draw_assessment
from preywatch.output import curves, style
from surveillance.advice.cull_curve import cull_curves
from surveillance.advice.result import Advice
from surveillance.forecast.risk import Forecast
from surveillance.surveys.field_forecast import PairForecast


def draw_advice(pair_forecast: PairForecast, controlled: Forecast, advice: Advice) -> Figure:
    forecast = pair_forecast.forecast
    culls = cull_curves(pair_forecast.futures, forecast, advice.species, advice)
    dots = "counted", style.sample(style.MUTED, **curves.COUNTED)
    figure = draw_assessment(forecast, controlled, advice, culls, dots)
    scenario, horizon = forecast.scenario, forecast.horizon
    if (observed := scenario.observed) is None:
        return figure
    times = np.array(observed.times)
    recent = (times >= -horizon) & (times <= 0)
    counted = {n: scenario.world.scale * np.array(c)[recent] for n, c in observed.counts.items()}
    tallest = np.nanmax(list(counted.values()))
    first, last = observed.origin + times[recent][0] - horizon / 40, observed.origin + horizon
    ticks = np.asarray(MaxNLocator(6, steps=(1, 2, 5, 10)).tick_values(first, last))
    for axes in figure.axes[:2]:
        curves.draw_curves(
            axes, scenario.colours, times[recent], counted, clip_on=False, **curves.COUNTED
        )
        axes.axvspan(
            first - observed.origin, 0, color=style.FAINT, alpha=0.4, linewidth=0, zorder=0
        )
        axes.set_xticks(ticks - observed.origin, [f"{tick:.10g}" for tick in ticks])
        axes.set_xlim(first - observed.origin, horizon)
        axes.set_ylim(0, max(axes.get_ylim()[1], 1.05 * tallest))
        axes.xaxis.label.set_text(f"{style.time_label(scenario)}: counts, then the forecast")
    figure.axes[1].annotate(
        "control starts",
        (advice.actions[0].time, 1),
        (-3, -3),
        xycoords=("data", "axes fraction"),
        textcoords="offset points",
        rotation=90,
        ha="right",
        va="top",
        size=8.5,
        color=style.MUTED,
    )
    return figure
