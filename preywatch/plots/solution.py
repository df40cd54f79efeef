"""The figure of `solve`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.figure import Figure

from preywatch.plots import curves, style
from preywatch.plots.portrait import START, linked_pairs

if TYPE_CHECKING:
    from preywatch.solution import Solution

APPROXIMATION: dict[str, Any] = {
    "linestyle": (0, (0.1, 2)),
    "linewidth": 2.2,
    "dash_capstyle": "round",
}


def draw_solution(solution: Solution) -> Figure:
    """The curves, beside the phase plane or, for a closed form, beside its error."""
    scenario, accurate = solution.scenario, solution.method == "accurate"
    figure = style.new_figure(scenario.name)
    alone = accurate and len(scenario.names) == 1
    grid = figure.add_gridspec(1, 1) if alone else figure.add_gridspec(1, 2, width_ratios=(3, 2))
    title = "The equations" if accurate else f"Method '{solution.method}' and the true solution"
    axes = style.panel(figure, grid[0], title=title, x=style.time_label(scenario), y="Animals")
    curves.draw_curves(axes, scenario, solution.times, solution.accurate, **style.EQUATIONS)
    entries = curves.species_entries(scenario)
    entries += curves.draw_observed(axes, scenario, scenario.world.scale)
    if accurate:
        curves.fit_height(axes, solution.accurate)
        if not alone:
            entries += _draw_phase_plane(figure, grid[1], solution)
    else:
        curves.draw_curves(axes, scenario, solution.times, solution.counts, **APPROXIMATION)
        # A runaway approximation must not flatten the true solution.
        peak = np.max(list(solution.accurate.values())) or 1
        low, high = axes.get_ylim()
        axes.set_ylim(np.clip(low, -peak, 0), min(high, 2.5 * peak))
        entries += [
            ("true solution", style.sample(**style.EQUATIONS)),
            (solution.method, style.sample(**APPROXIMATION)),
        ]
        _draw_error(figure, grid[1], solution)
    curves.mark_approximate(figure, solution.caveats)
    style.legend(figure, entries)
    return figure


def _draw_phase_plane(figure: Figure, place: Any, solution: Solution) -> curves.Entries:
    scenario = solution.scenario
    x, y = (scenario.names[species] for species in linked_pairs(scenario)[0])
    axes = style.panel(
        figure, place, title="Phase plane", x=scenario.plural(x), y=scenario.plural(y)
    )
    xs, ys = solution.counts[x], solution.counts[y]
    axes.plot(xs, ys, color=style.INK, linewidth=1.2)
    axes.plot(xs[0], ys[0], color=style.INK, **START)
    axes.set(xlim=(0, None), ylim=(0, None))
    axes.locator_params(axis="x", nbins=5)
    return [("start", style.sample(**START))]


def _draw_error(figure: Figure, place: Any, solution: Solution) -> None:
    scenario = solution.scenario
    axes = style.panel(figure, place, title="Its error", x=style.time_label(scenario), y="Animals")
    errors = {
        name: np.abs(solution.counts[name] - true) for name, true in solution.accurate.items()
    }
    curves.draw_curves(axes, scenario, solution.times, errors, linewidth=1.5)
    worst, peak = (
        np.nan_to_num(list(errors.values())).max(),
        np.max(list(solution.accurate.values())),
    )
    if worst > 10 * peak > 0:
        axes.set_ylim(peak / 1000, 2 * worst)
        style.log_scale(axes)
    else:
        axes.set_ylim(bottom=0)
