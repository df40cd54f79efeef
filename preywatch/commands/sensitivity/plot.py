"""The figure of `sensitivity`: the indices, and the outcome along the leading settings."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator, PercentFormatter

from basics.arrays import Floats
from basics.wording import capital
from preywatch.commands.sensitivity.outcomes import MeasuredOutcome
from preywatch.commands.sensitivity.sobol import Indices
from preywatch.output import curves, style
from world.scenario import Scenario
from world.scenario.uncertainty import ranges_of

ALONE, WITH_OTHERS = "#2f6fbf", "#a9c4e8"
DOTS: dict[str, Any] = {"linestyle": "", "marker": "o", "markersize": 2.5, "markeredgewidth": 0}
MOST_PANELS, MOST_DOTS, BINS, BAR = 3, 1024, 8, 0.36


def draw_sensitivity(
    scenario: Scenario,
    outcome: MeasuredOutcome,
    indices: Mapping[str, Indices],
    shares: Floats,
    measured: Floats,
) -> Figure:
    """`shares` is [point, setting], and `measured` the outcome at each point."""
    ranges = {each.key: (each, shares[:, n]) for n, each in enumerate(ranges_of(scenario))}
    leading = list(indices or ranges)[:MOST_PANELS]
    heights = [0.7 + 0.45 * len(indices), 3.4] if indices else [3.4]
    title = f"{scenario.name}: the {outcome.name(scenario)}"
    figure = style.new_figure(title, size=(11, sum(heights) + 1.2))
    rows = figure.subfigures(len(heights), squeeze=False, height_ratios=heights)[:, 0]
    entries = _draw_indices(rows[0], indices) if indices else []
    top = 1.0 if outcome.kind == "risk" else measured.max() or 1.0
    label = "Risk" if outcome.kind == "risk" else capital(f"{outcome.kind} number")
    for place, key in enumerate(leading, 1):
        each, along = ranges[key]
        axes = style.panel(rows[-1], 1, len(leading), place, x=key, y=label if place == 1 else "")
        values = np.array([each.at(share) for share in along])
        dots = values[:MOST_DOTS], measured[:MOST_DOTS]
        axes.plot(*dots, color=style.MUTED, alpha=0.3, clip_on=False, **DOTS)
        few = each.whole and np.ptp(values) < BINS
        _, bins = np.unique(values if few else np.floor(along * BINS), return_inverse=True)
        means = (np.bincount(bins, weights) / np.bincount(bins) for weights in (values, measured))
        axes.plot(*means, color=style.INK, clip_on=False, **style.AGENTS)
        axes.set_ylim(0, top)
        axes.xaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10], integer=each.whole))
        if outcome.kind == "risk":
            axes.yaxis.set_major_formatter(PercentFormatter(1))
    entries.append(("one set of values", style.sample(style.MUTED, **DOTS)))
    style.legend(figure, [*entries, ("mean", style.sample(**style.AGENTS))])
    return figure


def _draw_indices(row: Any, indices: Mapping[str, Indices]) -> curves.Entries:
    axes = style.panel(row, x="Share of the variance, with 95% intervals")
    places = np.arange(len(indices))
    estimates = np.array(list(indices.values())).transpose(1, 2, 0)
    for (value, low, high), colour, shift in zip(
        estimates, (ALONE, WITH_OTHERS), (-BAR / 2, BAR / 2), strict=True
    ):
        axes.barh(places + shift, value, BAR, color=colour)
        axes.hlines(places + shift, low, high, color=style.INK, linewidth=1)
    axes.yaxis.set_major_formatter(lambda place, _: style.shorten(list(indices)[int(place)], 48))
    axes.set(xlim=(0, 1), ylim=(len(indices) - 0.5, -0.5), yticks=places)
    axes.xaxis.set_major_formatter(PercentFormatter(1))
    axes.tick_params(axis="y", length=0, labelcolor=style.INK, labelsize=9.5)
    axes.grid(axis="y", visible=False)
    return [
        ("alone (first order)", Patch(color=ALONE)),
        ("with others (total)", Patch(color=WITH_OTHERS)),
    ]
