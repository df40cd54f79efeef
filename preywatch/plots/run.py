"""The figure of `run`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ode_reference.food_web import Floats
from preywatch.plots import curves, style
from preywatch.plots.portrait import START, linked_pairs
from world.equations import equations

if TYPE_CHECKING:
    from preywatch.running import RunResult

MARKS: dict[str, dict[str, Any]] = {
    "warning": {"marker": "v", "color": "#e0a21e"},
    "critical": {"marker": "v", "color": "#b3202c"},
    "intervention": {"marker": "d", "color": "#2f6fbf"},
}


def draw_run(result: RunResult, reference: dict[str, Floats]) -> Figure:
    """The agents over their equations, against time and in the phase plane."""
    scenario, alone = result.scenario, len(result.counts) == 1
    counts = {name: np.asarray(numbers, float) for name, numbers in result.counts.items()}
    figure = style.new_figure(scenario.name)
    grid = figure.add_gridspec(1, 1) if alone else figure.add_gridspec(1, 2, width_ratios=(3, 2))
    ended = {"completed": "ran for", "halted": "halted after", "capacity": "reached capacity after"}
    title = f"Seed {result.seed}: {ended[result.status]} {scenario.duration(result.time)}"
    axes = style.panel(figure, grid[0], title=title, x=style.time_label(scenario), y="Animals")
    curves.draw_curves(axes, scenario, result.times, reference, **style.EQUATIONS)
    curves.draw_curves(axes, scenario, result.times, counts, **style.AGENTS)
    entries = curves.species_entries(scenario)
    entries += [
        ("agents", style.sample(**style.AGENTS)),
        ("equations", style.sample(**style.EQUATIONS)),
    ]
    entries += curves.draw_observed(axes, scenario, scenario.world.scale)
    curves.fit_height(axes, counts)
    if axes.get_yscale() == "linear":  # runaway equations must not flatten the agents
        axes.set_ylim(top=min(axes.get_ylim()[1] * 1.04, 3 * max(map(np.max, counts.values())) + 1))
    entries += _draw_marks(axes, result)
    if not alone:
        _draw_phase_plane(figure, grid[1], result, reference)
    curves.mark_approximate(figure, equations(scenario).caveats)
    style.legend(figure, entries)
    return figure


def _draw_marks(axes: Axes, result: RunResult) -> curves.Entries:
    moments = {kind: [a.time for a in result.alerts if a.level == kind] for kind in MARKS}
    moments["intervention"] = [event.time for event in result.events if event.intervention]
    entries: curves.Entries = []
    for kind, times in moments.items():
        if times:
            look = {"linestyle": "none", "markersize": 6, **MARKS[kind]}
            across, height = axes.get_xaxis_transform(), 0.93 if kind == "intervention" else 0.98
            axes.vlines(times, 0, height, transform=across, color=look["color"], lw=0.7, alpha=0.5)
            axes.plot(times, [height] * len(times), transform=across, clip_on=False, **look)
            entries.append((kind, style.sample(look.pop("color"), **look)))
    return entries


def _draw_phase_plane(
    figure: Figure, place: Any, result: RunResult, reference: dict[str, Floats]
) -> None:
    scenario = result.scenario
    x, y = (scenario.names[species] for species in linked_pairs(scenario)[0])
    axes = style.panel(
        figure, place, title="Phase plane", x=scenario.plural(x), y=scenario.plural(y)
    )
    axes.plot(reference[x], reference[y], color=style.MUTED, **style.EQUATIONS)
    axes.plot(result.counts[x], result.counts[y], color=style.INK, linewidth=1.1)
    axes.plot(result.counts[x][0], result.counts[y][0], color=style.INK, **START)
    axes.set_xlim(0, min(axes.get_xlim()[1], 3 * result.counts[x].max() + 1))
    axes.set_ylim(0, min(axes.get_ylim()[1], 3 * result.counts[y].max() + 1))
    axes.locator_params(axis="x", nbins=5)
