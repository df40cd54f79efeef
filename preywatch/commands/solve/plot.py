"""The figure of `solve`."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from basics.arrays import Floats
from preywatch.output import curves, style
from world.scenario import Scenario

APPROXIMATION: dict[str, Any] = {
    "linestyle": (0, (0.1, 2)),
    "linewidth": 2.2,
    "dash_capstyle": "round",
}


def draw_solution(
    scenario: Scenario,
    times: Floats,
    true: dict[str, Floats],
    method: str,
    counts: dict[str, Floats],
    caveats: dict[str, str],
    equations: str,
) -> Figure:
    """The curves, beside the phase plane or, for a closed form, beside its error."""
    accurate = method == "accurate"
    title = f"The {equations} equations" if accurate else f"Method '{method}' and the true solution"
    figure, axes, beside = curves.time_and_phase(scenario, title, always_beside=not accurate)
    curves.draw_curves(axes, scenario.colours, times, true, **style.EQUATIONS)
    entries = curves.species_entries(scenario)
    entries += curves.draw_observed(axes, scenario, scenario.world.scale)
    if accurate:
        curves.fit_height(axes, true)
        if beside:
            orbit = true, {"color": style.INK, "linewidth": 1.2}
            curves.draw_phase_plane(figure, beside, scenario, [orbit])
            entries.append(("start", style.sample(**curves.START)))
    else:
        curves.draw_curves(axes, scenario.colours, times, counts, **APPROXIMATION)
        # A runaway approximation must not flatten the true solution.
        peak = np.max(list(true.values())) or 1
        low, high = axes.get_ylim()
        axes.set_ylim(np.clip(low, -peak, 0), min(high, 2.5 * peak))
        entries += [
            ("true solution", style.sample(**style.EQUATIONS)),
            (method, style.sample(**APPROXIMATION)),
        ]
        errors = {name: np.abs(counts[name] - true[name]) for name in true}
        panel = style.panel(figure, beside, title="Its error", x=axes.get_xlabel(), y="Animals")
        _draw_error(panel, scenario.colours, times, errors, peak)
    curves.mark_limits(figure, scenario, caveats)
    style.legend(figure, entries)
    return figure


def _draw_error(
    axes: Axes, colours: dict[str, str], times: Floats, errors: dict[str, Floats], peak: float
) -> None:
    curves.draw_curves(axes, colours, times, errors, linewidth=1.5)
    worst = np.nan_to_num(list(errors.values())).max()
    if worst > 10 * peak > 0:
        axes.set_ylim(peak / 1000, 2 * worst)
        style.log_scale(axes)
    else:
        axes.set_ylim(bottom=0)
