"""The figure of `assess`: forecast fans, and risk against the size of a cull."""

from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import PercentFormatter

from basics.wording import percent
from preywatch.output import curves, style
from surveillance.advice.cull_curve import CullCurve
from surveillance.advice.result import Advice
from surveillance.conclusion import conclude
from surveillance.forecast.risk import Forecast

NOW, LATER = "#d9822b", "#2f6fbf"
TARGET: dict[str, Any] = {"linestyle": (0, (1, 2)), "linewidth": 1.2}
PREDATORS_LOST: dict[str, Any] = {"linestyle": (0, (4, 2)), "linewidth": 1.1}


def draw_assessment(
    forecast: Forecast,
    controlled: Forecast | None,
    advice: Advice | None,
    culls: list[CullCurve],
    *more_entries: tuple[str, Artist],
) -> Figure:
    scenario = forecast.scenario
    panels = 1 + (controlled is not None) + bool(culls)
    figure = style.new_figure(scenario.name, size=(max(9, 4.3 * panels), 4.9))
    grid = figure.add_gridspec(1, panels)
    name = advice.species if advice else conclude(forecast).species
    title = "Without control"
    if name:
        title += f": {_risk_to(forecast, name)}"
    fans = [draw_fan(figure, grid[0], forecast, title)]
    if controlled is not None and advice is not None:
        title = f"With the advice: {_risk_to(controlled, advice.species)}"
        fans += [draw_fan(figure, grid[1], controlled, title)]
        fans[1].axvline(advice.actions[0].time, color=style.MUTED, linewidth=0.8)
    top = max(axes.get_ylim()[1] for axes in fans)
    for axes in fans:
        axes.set_ylim(0, top)
    entries = [*curves.species_entries(scenario), *more_entries]
    entries.append(("middle 50% and 90%", Patch(color=style.MUTED, alpha=0.3, linewidth=0)))
    if culls:
        entries += _draw_culls(figure, grid[-1], forecast, culls)
    style.legend(figure, entries)
    return figure


def _risk_to(forecast: Forecast, name: str) -> str:
    animals = forecast.scenario.plural(name)
    if forecast.state(name) == "below floor":
        return f"{animals} at their floor"
    return f"{percent(forecast.risk[name], forecast.replicates)} risk to {animals}"


def draw_fan(figure: Figure, place: Any, forecast: Forecast, title: str) -> Axes:
    """Each species' median future, inside the bands that hold half and nine tenths of them."""
    scenario = forecast.scenario
    axes = style.panel(figure, place, title=title, x=style.time_label(scenario), y="Animals")
    typical = 1.0
    for name, colour in scenario.colours.items():
        times, (lowest, low, median, high, highest) = forecast.fan(name)
        axes.fill_between(times, lowest, highest, color=colour, **style.BAND)
        axes.fill_between(times, low, high, color=colour, **style.BAND)
        axes.plot(times, median, color=colour, **style.AGENTS)
        typical = max(typical, median.max())
    for floor in set(scenario.floors) - {0}:
        axes.axhline(floor, color=style.INK, **TARGET)
    axes.margins(x=0)
    axes.set_ylim(0, min(axes.get_ylim()[1], 2 * typical))  # a rare boom must not flatten the rest
    return axes


def _draw_culls(
    figure: Figure, place: Any, forecast: Forecast, culls: list[CullCurve]
) -> curves.Entries:
    scenario = forecast.scenario
    risk = f"Risk to the {scenario.plural(culls[0].species)} (dashed: predators)"
    axes = style.panel(figure, place, title="Risk against cull size", x="Predators removed", y=risk)
    entries: curves.Entries = []
    for curve in culls:
        colour = LATER if curve.delay else NOW
        axes.fill_between(curve.shares, *curve.interval, color=colour, **style.BAND)
        axes.plot(curve.shares, curve.risk, color=colour, clip_on=False, **style.AGENTS)
        axes.plot(curve.shares, curve.predator_risk, color=colour, **PREDATORS_LOST)
        when = f"in {scenario.duration(curve.delay)}" if curve.delay else "now"
        entries.append((f"cull {when}", style.sample(colour, **style.AGENTS)))
    axes.axhline(scenario.monitor.target_risk, color=style.INK, **TARGET)
    axes.set(xlim=(0, 1), ylim=(0, 1))
    axes.xaxis.set_major_formatter(PercentFormatter(1))
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    lost = style.sample(style.MUTED, **PREDATORS_LOST)
    return [*entries, ("predators lost", lost), ("target", style.sample(**TARGET))]
