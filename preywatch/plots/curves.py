"""Populations against time."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ode_reference.food_web import Floats
from preywatch.plots import style
from world.colours import species_colours
from world.scenario import Scenario

COUNTED: dict[str, Any] = {"linestyle": "none", "marker": "o", "markersize": 4}
Entries = list[tuple[str, Artist]]


def draw_curves(
    axes: Axes, scenario: Scenario, times: Floats, sizes: Mapping[str, Floats], **look: Any
) -> None:
    """One line for each species, in its colour."""
    colours = species_colours(scenario)
    for name, curve in sizes.items():
        axes.plot(times, curve, color=colours[name], **look)
    axes.margins(x=0)


def draw_observed(axes: Axes, scenario: Scenario, scale: float) -> Entries:
    """The scenario's field counts times `scale`, if it has any. Returns their legend entry."""
    if (observed := scenario.observed) is None:
        return []
    times = np.array(observed.times)
    shown = (times >= 0) & (times <= scenario.run.until)
    sizes = {name: scale * np.array(counts)[shown] for name, counts in observed.counts.items()}
    draw_curves(axes, scenario, times[shown], sizes, clip_on=False, **COUNTED)
    return [("field counts", style.sample(style.MUTED, **COUNTED))]


def fit_height(axes: Axes, sizes: Mapping[str, Floats]) -> None:
    """Start the axis at zero, or make it logarithmic if that would flatten a species."""
    peaks = [peak for curve in sizes.values() if (peak := np.nanmax(curve)) > 0]
    starts = [curve[0] for curve in sizes.values() if curve[0] > 0]
    if peaks and max(peaks) > min(200 * min(peaks), 1e4 * max(starts, default=np.inf)):
        lowest = np.nanmin(list(sizes.values()))
        axes.set_ylim(max(lowest / 2, min([*peaks, *starts]) / 1e4, 1e-100), 2 * max(peaks))
        style.log_scale(axes)
    else:
        axes.set_ylim(bottom=0)


def species_entries(scenario: Scenario) -> Entries:
    return [
        (scenario.plural(name), style.sample(colour, linewidth=4))
        for name, colour in species_colours(scenario).items()
    ]


def mark_approximate(figure: Figure, caveats: Mapping[str, str]) -> None:
    """Say above the first panel that the equations are not exact, if they are not."""
    if caveats:
        words = style.shorten(f"approximate: {', '.join(caveats)}", 48)
        figure.axes[0].set_title(words, loc="right", size=8.5, color=style.MUTED)
