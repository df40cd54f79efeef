"""Populations against time, and against each other."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from basics.arrays import Floats
from preywatch.output import style
from world.equations.blind_spots import blind_spot
from world.equations.capacity import capacity_notes
from world.equations.expectation import Expected
from world.scenario import Scenario

COUNTED: dict[str, Any] = {"linestyle": "none", "marker": "o", "markersize": 4}
START: dict[str, Any] = {"linestyle": "none", "marker": "D", "markersize": 5, "zorder": 6}
HEADROOM = 3
MOST_NOTES = 3
Entries = list[tuple[str, Artist]]


def draw_curves(
    axes: Axes, colours: Mapping[str, str], times: Floats, sizes: Mapping[str, Floats], **look: Any
) -> None:
    """One line for each species, in its colour."""
    for name, curve in sizes.items():
        axes.plot(times, curve, color=colours[name], **look)
    axes.margins(x=0)


def draw_expected(
    axes: Axes,
    scenario: Scenario,
    times: Floats,
    classic: Mapping[str, Floats],
    expected: Expected,
    corrected: bool,
) -> Entries:
    """The best equations in their band, and the classic ones too if those are others."""
    for name, best, low, high in zip(scenario.names, *(part.T for part in expected), strict=True):
        colour = scenario.colours[name]
        darker = tuple(0.5 * part for part in to_rgb(colour))  # so that it shows over the agents
        axes.fill_between(times, low, high, color=colour, **style.BAND)
        curve = best if corrected else classic[name]
        axes.plot(times, curve, color=darker, zorder=2.1, **style.EQUATIONS)
        if corrected:
            axes.plot(times, classic[name], color=colour, **style.CLASSIC)
    label = "corrected equations" if corrected else "equations"
    entries: Entries = [(label, style.sample(**style.EQUATIONS))]
    if np.isfinite(expected.low).any():
        entries.append(("9 runs in 10", Patch(color=style.INK, **style.BAND)))
    if corrected:
        entries.append(("classic", style.sample(**style.CLASSIC)))
    return entries


def cap_height(axes: Axes, peak: float) -> None:
    """Runaway equations, or a wide band, must not flatten curves that rise to `peak`."""
    if axes.get_yscale() == "linear":
        axes.set_ylim(top=min(axes.get_ylim()[1] * 1.04, HEADROOM * peak + 1))


def draw_observed(axes: Axes, scenario: Scenario, scale: float) -> Entries:
    """The scenario's field counts times `scale`, if it has any. Returns their legend entry."""
    if (observed := scenario.observed) is None:
        return []
    times = np.array(observed.times)
    shown = (times >= 0) & (times <= scenario.run.until)
    sizes = {name: scale * np.array(counts)[shown] for name, counts in observed.counts.items()}
    draw_curves(axes, scenario.colours, times[shown], sizes, clip_on=False, **COUNTED)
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
        for name, colour in scenario.colours.items()
    ]


def mark_limits(
    figure: Figure, scenario: Scenario, caveats: Mapping[str, str], notes: Sequence[str] = ()
) -> None:
    """Say where the equations do not apply or are not exact, and what else would surprise."""
    unseen = blind_spot(scenario)
    if caveats and not unseen:
        words = style.shorten(f"approximate: {', '.join(caveats)}", 48)
        figure.axes[0].set_title(words, loc="right", size=8.5, color=style.MUTED)
    blind = [f"{unseen} Dashed curves are for even, open land."] if unseen else []
    style.remark(figure, [*blind, *capacity_notes(scenario)[:MOST_NOTES], *notes])


def linked_pairs(scenario: Scenario) -> list[tuple[int, int]]:
    """Pairs of species worth a phase plane: prey and predator, then competitors, then the rest."""
    names = scenario.names
    pairs = [(link.prey, link.predator) for link in scenario.predation]
    pairs += [(rivalry.species, rivalry.rival) for rivalry in scenario.competition]
    pairs += [(first, second) for first in names for second in names]
    distinct: dict[frozenset[str], tuple[int, int]] = {}
    for x, y in pairs:
        if x != y:
            distinct.setdefault(frozenset((x, y)), (names.index(x), names.index(y)))
    return list(distinct.values())


def time_and_phase(
    scenario: Scenario, title: str, *, always_beside: bool = False
) -> tuple[Figure, Axes, Any]:
    """A figure, its panel against time, and a place beside that unless the species is alone."""
    figure, alone = style.new_figure(scenario.name), len(scenario.names) == 1 and not always_beside
    grid = figure.add_gridspec(1, 1) if alone else figure.add_gridspec(1, 2, width_ratios=(3, 2))
    axes = style.panel(figure, grid[0], title=title, x=style.time_label(scenario), y="Animals")
    return figure, axes, None if alone else grid[1]


def draw_phase_plane(
    figure: Figure,
    place: Any,
    scenario: Scenario,
    orbits: Sequence[tuple[Mapping[str, Floats], dict[str, Any]]],
) -> Axes:
    """Each orbit of the first linked pair with its look, and the start of the last."""
    x, y = (scenario.names[species] for species in linked_pairs(scenario)[0])
    axes = style.panel(
        figure, place, title="Phase plane", x=scenario.plural(x), y=scenario.plural(y)
    )
    for sizes, look in orbits:
        axes.plot(sizes[x], sizes[y], **look)
    axes.plot(sizes[x][0], sizes[y][0], color=style.INK, **START)
    axes.set(xlim=(0, None), ylim=(0, None))
    axes.locator_params(axis="x", nbins=5)
    return axes
