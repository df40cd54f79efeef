"""The figure of `compare`."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from ode_reference.food_web import Floats
from preywatch.gaps import percent
from preywatch.plots import curves, style
from preywatch.plots.portrait import START, linked_pairs
from world.colours import species_colours

if TYPE_CHECKING:
    from preywatch.comparison import Comparison

ONE_RUN: dict[str, Any] = {"linewidth": 0.7, "alpha": 0.55}
EVENT: dict[str, Any] = {"linestyle": ":", "linewidth": 1}
MEAN_ORBIT = "#4d9de0"


def draw_comparison(
    comparison: Comparison, one_run: Mapping[str, Floats], event_times: Sequence[float]
) -> Figure:
    """The replicates' mean and band under the equations' curves, beside the phase plane."""
    scenario, several = comparison.scenario, comparison.replicates > 1
    figure = style.new_figure(scenario.name)
    alone = len(scenario.names) == 1
    grid = figure.add_gridspec(1, 1) if alone else figure.add_gridspec(1, 2, width_ratios=(3, 2))
    title = f"Agents and equations: nrmse up to {percent(max(comparison.nrmse.values()))}"
    axes = style.panel(figure, grid[0], title=title, x=style.time_label(scenario), y="Animals")
    _draw_time_series(axes, comparison)
    agents = f"mean of {comparison.replicates:,} runs" if several else "agents"
    entries = [*curves.species_entries(scenario), (agents, style.sample(**style.AGENTS))]
    if several:
        entries.append(("± 1 sd", Patch(color=style.INK, **style.BAND)))
    entries.append(("equations", style.sample(**style.EQUATIONS)))
    for time in event_times:
        axes.axvline(time, color=style.MUTED, **EVENT)
    if event_times:
        entries.append(("intervention", style.sample(style.MUTED, **EVENT)))
    if not alone:
        entries += _draw_phase_plane(figure, grid[1], comparison, one_run)
    curves.mark_approximate(figure, comparison.caveats)
    style.legend(figure, entries)
    return figure


def _draw_time_series(axes: Axes, comparison: Comparison) -> None:
    scenario, times = comparison.scenario, comparison.times
    curves.draw_curves(axes, scenario, times, comparison.mean, **style.AGENTS)
    highest = {}
    for name, colour in species_colours(scenario).items():
        mean, sd = comparison.mean[name], np.nan_to_num(comparison.sd[name])
        axes.fill_between(times, np.maximum(mean - sd, 0), mean + sd, color=colour, **style.BAND)
        darker = tuple(0.5 * part for part in to_rgb(colour))  # so that it shows on top of the mean
        axes.plot(times, comparison.equations[name], color=darker, **style.EQUATIONS)
        highest[name] = np.maximum(mean + sd, comparison.equations[name])
    curves.fit_height(axes, highest)


def _draw_phase_plane(
    figure: Figure, place: Any, comparison: Comparison, one_run: Mapping[str, Floats]
) -> curves.Entries:
    scenario = comparison.scenario
    x, y = (scenario.names[species] for species in linked_pairs(scenario)[0])
    axes = style.panel(
        figure, place, title="Phase plane", x=scenario.plural(x), y=scenario.plural(y)
    )
    entries: curves.Entries = []
    if comparison.replicates > 1:
        axes.plot(one_run[x], one_run[y], color=style.MUTED, **ONE_RUN)
        entries.append(("one run", style.sample(style.MUTED, **ONE_RUN)))
    mean, equations = comparison.mean, comparison.equations
    axes.plot(mean[x], mean[y], color=MEAN_ORBIT, **style.AGENTS)
    axes.plot(equations[x], equations[y], color=style.INK, **style.EQUATIONS)
    axes.plot(mean[x][0], mean[y][0], color=style.INK, **START)
    axes.set(xlim=(0, None), ylim=(0, None))
    axes.locator_params(axis="x", nbins=5)
    return [*entries, ("start", style.sample(**START))]
