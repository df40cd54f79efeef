"""The figure of `compare`."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from basics.arrays import Floats
from preywatch.commands.compare.gaps import percent
from preywatch.commands.compare.parts import Split
from preywatch.commands.compare.replicates import Ensemble
from preywatch.output import curves, style
from world.scenario import Scenario

ONE_RUN: dict[str, Any] = {"color": style.MUTED, "linewidth": 0.7, "alpha": 0.55}
EVENT: dict[str, Any] = {"linestyle": ":", "linewidth": 1}
MEAN_ORBIT, ORBIT = style.AGENTS | {"color": "#4d9de0"}, style.EQUATIONS | {"color": style.INK}
PART_LABELS = ("Space", "Age", "Chance", "Left after\ncorrecting")
MOST_LABELLED = 2  # species whose bars have room for figures


def draw_comparison(
    scenario: Scenario,
    runs: Ensemble,
    equations: Mapping[str, Floats],
    split: Split,
    worst_gap: float,
    caveats: Mapping[str, str],
) -> Figure:
    """The replicates' mean with the equations and their band, the phase plane, and the split."""
    title, several = f"Agents and equations: nrmse up to {percent(worst_gap)}", runs.replicates > 1
    figure, axes, beside = curves.time_and_phase(scenario, title, always_beside=split.corrects)
    mean, one_run, best = (
        dict(zip(scenario.names, counts.T, strict=True))
        for counts in (runs.mean, runs.kept[0], split.expected.curves)
    )
    agents = f"mean of {runs.replicates:,} runs" if several else "agents"
    entries = [*curves.species_entries(scenario), (agents, style.sample(**style.AGENTS))]
    curves.draw_curves(axes, scenario.colours, runs.times, mean, **style.AGENTS)
    entries += curves.draw_expected(
        axes, scenario, runs.times, equations, split.expected, split.corrects
    )
    curves.fit_height(axes, {name: np.fmax(mean[name], best[name]) for name in mean})
    curves.cap_height(axes, max(runs.mean.max(), np.nanmax(split.expected.curves)))
    if event_times := sorted({event.time for event in runs.events}):
        for time in event_times:
            axes.axvline(time, color=style.MUTED, **EVENT)
        entries.append(("intervention", style.sample(style.MUTED, **EVENT)))
    if split.corrects:
        below = beside
        if len(mean) > 1:
            figure.set_figheight(6.2)
            beside, below = beside.subgridspec(2, 1, height_ratios=(5, 4))
        _draw_parts(style.panel(figure, below, title="The gap from the classic"), scenario, split)
    if len(mean) > 1:
        reference = best if split.corrects else equations
        orbits = [(mean, MEAN_ORBIT), (reference, ORBIT)]
        if several:
            orbits.insert(0, (one_run, ONE_RUN))
            entries.append(("one run", style.sample(**ONE_RUN)))
        curves.draw_phase_plane(figure, beside, scenario, orbits)
        entries.append(("start", style.sample(**curves.START)))
    curves.mark_limits(figure, scenario, split.caveats if split.corrects else caveats)
    style.legend(figure, entries)
    return figure


def _draw_parts(axes: Axes, scenario: Scenario, split: Split) -> None:
    rows, thickness = np.arange(len(PART_LABELS)), 0.8 / len(scenario.names)
    for number, colour in enumerate(scenario.colours.values()):
        shares = split.parts[:, number]
        places = rows - 0.4 + (number + 0.5) * thickness
        bars = axes.barh(places, 100 * np.nan_to_num(shares), thickness, color=colour)
        if len(scenario.names) <= MOST_LABELLED:
            labels = [percent(share) if np.isfinite(share) else "" for share in shares]
            axes.bar_label(bars, labels, padding=3, size=8, color=style.INK)
    axes.set_yticks(rows, PART_LABELS)
    axes.set_xlabel("Percent of the classic equations' mean")
    axes.invert_yaxis()
    axes.grid(axis="y", visible=False)
    axes.margins(x=0.14)
