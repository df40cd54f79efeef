"""The figure of `sweep`: the chance of extinction, as a curve for one key or as maps for more."""

import math
from itertools import islice, product
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis as Ruler
from matplotlib.collections import LineCollection, PatchCollection
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Patch, Rectangle
from matplotlib.ticker import PercentFormatter

from basics.arrays import Floats
from basics.wording import so_many
from preywatch.commands.sweep.design import Design, describe
from preywatch.commands.sweep.stability import Axis, StabilityMap, axes_of
from preywatch.commands.sweep.tally import SweepTally
from preywatch.commands.sweep.values import shown
from preywatch.output import curves, style

DANGER = LinearSegmentedColormap.from_list("danger", ["#fbf8f0", "#f6c977", "#e8825a", "#c23b3b"])
BOUNDARY = "#1f4fa0"
# By whether coexistence ends there, or only loses its stability.
BOUNDARIES: dict[bool, tuple[str, Any]] = {
    False: ("equations: stability boundary", "-"),
    True: ("equations: coexistence ends", (0, (1, 1.5))),
}
UNDECIDED = "some runs ended early: at least this"
MOST_MAP_ROWS, MOST_MAP_COLUMNS = 4, 3
MOST_TICKS, MOST_LABELLED_CELLS, MOST_MARKERS = 9, 10, 40


def draw_extinction(design: Design, tally: SweepTally, boundaries: list[dict[str, Any]]) -> Figure:
    axes = axes_of(design)
    runs = so_many(design.replicates, "run")
    title = f"{design.scenario.name}: extinction {design.span} ({runs} each)"
    if len(axes) > 1:
        return _draw_maps(title, design, tally, axes)
    return _draw_curve(title, design, tally, axes[0] if axes else Axis("", [""], [0]), boundaries)


def _draw_curve(
    title: str, design: Design, tally: SweepTally, axis: Axis, boundaries: list[dict[str, Any]]
) -> Figure:
    figure = style.new_figure(title, size=(10, 5.2))
    panel = style.panel(figure, x=axis.key, y="Chance of extinction, with its 95% interval")
    x = np.array(axis.values if axis.numeric else range(len(axis.values)), float)
    seen, unsure = tally.extinct[axis.order] / design.replicates, tally.undecided[axis.order] > 0
    low, high = (end[axis.order] for end in tally.interval)
    colours = design.scenario.colours
    for i, colour in enumerate(colours.values()):
        at = x
        if axis.numeric:
            panel.fill_between(x, low[:, i], high[:, i], color=colour, **style.BAND)
            panel.plot(x, seen[:, i], color=colour, clip_on=False, **style.AGENTS)
        else:
            at = x + 0.3 * ((i + 0.5) / len(colours) - 0.5)
            panel.vlines(at, low[:, i], high[:, i], color=colour, alpha=0.35, linewidth=5)
        sure = ~unsure[:, i] & (len(x) <= MOST_MARKERS or not axis.numeric)
        for which, face in ((sure, colour), (unsure[:, i], style.PAPER)):
            dots = at[which], seen[which, i]
            panel.scatter(*dots, s=22, color=face, edgecolors=colour, clip_on=False, zorder=3)
    _scale(panel, axis, x)
    entries = curves.species_entries(design.scenario)
    if unsure.any():
        ring = style.sample(style.MUTED, marker="o", markerfacecolor=style.PAPER, linestyle="none")
        entries.append((UNDECIDED, ring))
    style.legend(figure, entries + _mark_boundaries(panel, boundaries))
    return figure


def _scale(panel: Axes, axis: Axis, x: Floats) -> None:
    if not axis.numeric:
        _label_cells(panel.xaxis, axis)
        panel.set_xlim(-0.5, len(x) - 0.5)
    elif x[0] > 0 and x[-1] > 20 * x[0] and np.median(x) < x[-1] / 4:
        labels = panel.xaxis.get_major_formatter(), panel.xaxis.get_minor_formatter()
        panel.set_xscale("log")
        panel.xaxis.set(major_formatter=labels[0], minor_formatter=labels[1])
    if axis.numeric:
        panel.set_xlim(x[0], x[-1])
    panel.set_ylim(0, 1)
    panel.yaxis.set_major_formatter(PercentFormatter(1))


def _mark_boundaries(panel: Axes, boundaries: list[dict[str, Any]]) -> curves.Entries:
    kinds, sides = set(), []
    for boundary in boundaries:
        kinds.add(kind := "absent" in (boundary["below"], boundary["above"]))
        panel.axvline(boundary["value"], color=BOUNDARY, linestyle=BOUNDARIES[kind][1])
        sides.append(f"{boundary['below']} below {boundary['value']:.4g}")
    if boundaries:
        words = f"By the equations, coexistence is {', '.join(sides)}, {boundary['above']} above"
        panel.set_title(style.shorten(words, 120), loc="left", size=9.5, color=BOUNDARY, pad=10)
    return _boundary_entries(kinds)


def _boundary_entries(kinds: set[bool]) -> curves.Entries:
    looks = (BOUNDARIES[kind] for kind in sorted(kinds))
    return [(label, style.sample(BOUNDARY, linestyle=dashes)) for label, dashes in looks]


def _draw_maps(title: str, design: Design, tally: SweepTally, axes: list[Axis]) -> Figure:
    """The first two keys span each map. Species run across, and any further keys down."""
    scenario, (x, y, *others) = design.scenario, axes
    names = sorted(scenario.names, key=lambda name: name not in scenario.protected)
    slices = list(islice(product(*(range(len(a.values)) for a in others)), MOST_MAP_ROWS))
    rows, columns = len(slices), min(len(names), MOST_MAP_COLUMNS)
    if rows * columns < (maps := len(names) * math.prod(len(a.values) for a in others)):
        title += f" ({rows * columns} of {maps:,} maps)"
    figure = style.new_figure(title, size=(max(8, 1 + 4.8 * columns), 1.2 + 3.9 * rows))
    shape = *(len(axis.values) for axis in axes), len(names)
    ordered = np.ix_(*(axis.order for axis in axes))
    seen = tally.extinct.reshape(shape)[ordered] / design.replicates
    unsure = tally.undecided.reshape(shape)[ordered] > 0
    kinds = set()
    for row, places in enumerate(slices):
        fixed = {axis.key: axis.values[at] for axis, at in zip(others, places, strict=True)}
        segments = StabilityMap(scenario, [x, y], next(design.settings()) | fixed).segments()
        kinds |= {start.of_existence for start, _ in segments}
        for column, name in enumerate(names[:columns]):
            heading = ", ".join(filter(None, [scenario.plural(name), describe(fixed)]))
            place = rows, columns, row * columns + column + 1
            panel = style.panel(figure, *place, title=style.shorten(heading, 56), x=x.key, y=y.key)
            cells: Any = (..., *places, scenario.index(name))
            _paint(panel, seen[cells], unsure[cells])
            _label_cells(panel.xaxis, x)
            _label_cells(panel.yaxis, y)
            lines = [(start.place, end) for start, end in segments]
            dashes = [BOUNDARIES[start.of_existence][1] for start, _ in segments] or "-"
            panel.add_collection(LineCollection(lines, colors=BOUNDARY, linestyles=dashes, lw=1.8))
    bar = figure.colorbar(panel.images[0], ax=figure.axes, format=PercentFormatter(1), pad=0.01)
    bar.ax.tick_params(colors=style.MUTED, labelsize=8.5)
    bar.ax.spines[:].set_visible(False)
    entries = _boundary_entries(kinds)
    if unsure.any():
        entries.append((UNDECIDED, Patch(fill=False, hatch="////", color=style.MUTED, lw=0)))
    if entries:
        style.legend(figure, entries)
    return figure


def _paint(panel: Axes, seen: Floats, unsure: Any) -> None:
    panel.grid(False)
    panel.imshow(
        seen.T, cmap=DANGER, vmin=0, vmax=1, origin="lower", aspect="auto", interpolation="nearest"
    )
    squares = [Rectangle((x - 0.5, y - 0.5), 1, 1) for x, y in np.argwhere(unsure)]
    hatching = PatchCollection(squares, facecolor="none", edgecolor="#b8bec8", hatch="///", lw=0)
    panel.add_collection(hatching)
    if max(seen.shape) <= MOST_LABELLED_CELLS:
        for (x, y), chance in np.ndenumerate(seen):
            colour = style.PAPER if chance > 0.75 else style.INK
            text = f"≥{chance:.0%}" if unsure[x, y] else f"{chance:.0%}"
            label = panel.text(x, y, text, ha="center", va="center", size=7.5, color=colour)
            label.set_bbox({"facecolor": DANGER(chance), "linewidth": 0, "pad": 1})


def _label_cells(ruler: Ruler, axis: Axis) -> None:
    places = range(0, len(axis.values), math.ceil(len(axis.values) / MOST_TICKS))
    values = [axis.values[place] for place in places]
    labels = [f"{v:.4g}" if type(v) is float else style.shorten(shown(v), 14) for v in values]
    ruler.set_ticks(places, labels)
