"""The figure of `run`."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from basics.arrays import Counts, Floats
from preywatch.output import curves, style
from world.engine.climate import Climate
from world.equations import equations
from world.equations.expectation import MOST_RESTARTS, Expectation, Expected
from world.management.interventions import LogEntry

MARKS: dict[str, dict[str, Any]] = {
    "warning": {"marker": "v", "color": "#e0a21e"},
    "critical": {"marker": "v", "color": "#b3202c"},
    "catastrophe": {"marker": "X", "color": style.MUTED},
    "intervention": {"marker": "d", "color": "#2f6fbf"},
}
RULE: dict[str, Any] = {"linewidth": 0.7, "alpha": 0.5}
MOST_RULES = 100  # more would hide the curves


def draw_run(
    climate: Climate,
    title: str,
    times: Floats,
    agents: dict[str, Counts],
    reference: dict[str, Floats],
    events: list[LogEntry],
    moments: dict[str, list[float]],
) -> Figure:
    """The agents over their equations. `moments` are the times of each kind in MARKS."""
    scenario = climate.scenario
    counts = {name: np.asarray(numbers, float) for name, numbers in agents.items()}
    figure, axes, beside = curves.time_and_phase(scenario, title)
    expectation, notes = Expectation(scenario, climate=climate), []
    if len(events) <= MOST_RESTARTS:
        expected = expectation.through(events, times)
        corrected = bool(expectation.corrections_made) and "corrections" not in expectation.caveats
    else:
        expected, corrected = Expected.unknown(len(times), len(counts)), False
        notes = [
            f"The equations start afresh at each of {len(events):,} interventions, so they stay "
            "close to the run, and no band of chance is drawn."
        ]
    curves.draw_curves(axes, scenario.colours, times, counts, **style.AGENTS)
    entries = [*curves.species_entries(scenario), ("agents", style.sample(**style.AGENTS))]
    entries += curves.draw_expected(axes, scenario, times, reference, expected, corrected)
    if corrected:
        reference = dict(zip(scenario.names, expected.curves.T, strict=True))
    entries += curves.draw_observed(axes, scenario, scenario.world.scale)
    curves.fit_height(axes, counts)
    curves.cap_height(axes, max(map(np.max, counts.values())))
    entries += _draw_marks(axes, moments)
    if beside:
        theory, run = style.EQUATIONS | {"color": style.MUTED}, {"color": style.INK, "lw": 1.1}
        plane = curves.draw_phase_plane(
            figure, beside, scenario, [(reference, theory), (counts, run)]
        )
        x, y = (3 * counts[scenario.names[i]].max() + 1 for i in curves.linked_pairs(scenario)[0])
        plane.set(xlim=(0, min(plane.get_xlim()[1], x)), ylim=(0, min(plane.get_ylim()[1], y)))
    caveats = expectation.caveats if corrected else equations(scenario).caveats
    curves.mark_limits(figure, scenario, caveats, notes)
    style.legend(figure, entries)
    return figure


def _draw_marks(axes: Axes, moments: dict[str, list[float]]) -> curves.Entries:
    entries: curves.Entries = []
    for kind, times in moments.items():
        if times:
            look = {"linestyle": "none", "markersize": 6, **MARKS[kind]}
            across, height = axes.get_xaxis_transform(), 0.93 if kind == "intervention" else 0.98
            if len(times) <= MOST_RULES:
                axes.vlines(times, 0, height, transform=across, color=look["color"], **RULE)
            axes.plot(times, [height] * len(times), transform=across, clip_on=False, **look)
            entries.append((kind, style.sample(look.pop("color"), **look)))
    return entries
