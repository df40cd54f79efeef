"""The figure of `analyze`: a time plot, and phase portraits of pairs of species."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from basics.arrays import Floats
from ode_reference.solving.integrate import integrate
from ode_reference.solving.phase_plane import nullclines, plane
from ode_reference.stability.equilibria import FixedPoint
from ode_reference.stability.fate import Fate
from ode_reference.stability.long_run import LongRun
from preywatch.commands.solve.shared import sample_times
from preywatch.output import curves, style
from world.scenario import Scenario

MOST_PAIRS = 6
MOST_MARKS = 16
ARROWS = 15
OTHER_ORBITS, CYCLE, TIPPING = "#a9b4c2", "#2f6fd0", "#c2255c"
ATTRACTING = ("limit cycle", "yearly cycle", "multi-year cycle")
UNREACHED: dict[str, Any] = {"linewidth": 1.5, "linestyle": (0, (2, 1.2)), "zorder": 6}
THRESHOLD: dict[str, Any] = {"linewidth": 1.2, "linestyle": ":"}
POINT: dict[str, Any] = {
    "linestyle": "none",
    "marker": "o",
    "markersize": 8,
    "markeredgewidth": 1.3,
    "markerfacecoloralt": style.PAPER,
    "zorder": 7,
}
TIP: dict[str, Any] = POINT | {"marker": "D", "markersize": 7, "zorder": 8}
MARKS = {
    "stable": POINT,
    "centre": POINT | {"fillstyle": "left"},
    "saddle or unstable": POINT | {"markerfacecolor": style.PAPER},
    "degenerate": POINT | {"marker": "s", "markersize": 7, "markerfacecolor": style.PAPER},
}


@dataclass(frozen=True)
class _PortraitData:
    """What every portrait shows, in all the species at once."""

    scenario: Scenario
    found: LongRun
    orbit: Floats
    others: list[Floats]
    points: list[FixedPoint]
    middle: Floats  # the species that a panel leaves out are held here
    corner: Floats

    @property
    def fate(self) -> Fate:
        return self.found.fate

    @property
    def unreached(self) -> list[Floats]:
        """The yearly cycles in view that the start does not lead to."""
        reached = self.fate.cycle
        return [
            cycle.orbit
            for cycle in self.found.yearly_cycles
            if not (cycle.is_flat or (reached and cycle.is_like(reached)))
            and (cycle.low < self.corner).all()
        ]


def draw_analysis(scenario: Scenario, found: LongRun, caveats: dict[str, str]) -> Figure:
    fate = found.fate
    times = sample_times(scenario, fate.web)
    portrait = _portrait_data(scenario, found, times)
    pairs = curves.linked_pairs(scenario)
    if len(pairs) > MOST_PAIRS:  # prefer the species that last
        pairs = sorted(pairs, key=lambda pair: not fate.state[list(pair)].all())[:MOST_PAIRS]
    if len(pairs) <= 1:
        figure = style.new_figure(scenario.name, size=(11.5, 5.4))
        grid = figure.add_gridspec(1, 2, width_ratios=(1.15, 1))
        first, places = grid[0], [grid[1]]
    else:
        rows = math.ceil(len(pairs) / 3)
        figure = style.new_figure(scenario.name, size=(12, 4.2 + 3.8 * rows))
        grid = figure.add_gridspec(1 + rows, 3, height_ratios=(0.8, *[1] * rows))
        first, places = grid[0, :], [grid[3 + number] for number in range(len(pairs))]

    label = _in_units("Population", scenario)
    axes = style.panel(figure, first, title="From the start", x=style.time_label(scenario), y=label)
    sizes = dict(zip(scenario.names, portrait.orbit.T, strict=True))
    curves.draw_curves(axes, scenario.colours, times, sizes, **style.EQUATIONS)
    entries = curves.species_entries(scenario) + curves.draw_observed(axes, scenario, 1)
    curves.fit_height(axes, sizes)
    if not pairs:
        _draw_thresholds(axes, portrait, times)
        (_draw_year if found.yearly_cycles else _draw_growth)(figure, places[0], portrait)
    for pair, place in zip(pairs, places, strict=False):
        _draw_portrait(figure, place, portrait, pair)
    curves.mark_limits(figure, scenario, caveats)
    style.legend(figure, entries + _entries(portrait))
    return figure


def _portrait_data(scenario: Scenario, found: LongRun, times: Floats) -> _PortraitData:
    fate, events_at = found.fate, found.year.events_at if found.year else None

    def orbit_from(start: Floats, most_steps: int = 1500) -> Floats:
        limits: dict[str, Any] = {"tolerance": 1e-8, "partial": True, "most_steps": most_steps}
        return integrate(fate.web, start, times, events_at=events_at, **limits)

    orbit = orbit_from(fate.start, most_steps=20_000)
    middle = np.nanmedian(orbit, axis=0)
    if fate.cycle:
        middle = fate.cycle.mean
    elif fate.outcome == "equilibrium":
        middle = fate.state
    reach = np.maximum(np.nanmax(orbit, axis=0), fate.cycle.peak if fate.cycle else middle)
    for tip in found.tipping_points:  # with both of the states that it parts
        ends = (end.state for end in (tip.below, tip.above) if end.outcome != "unbounded")
        reach = np.max([reach, 1.5 * tip.state, *ends], axis=0)
    reach[reach == 0] = reach.max() or 1

    # A far-off equilibrium would squeeze the orbit into a corner.
    near = [point for point in found.equilibria if (point.state <= 2.5 * reach).all()]
    tips = [tip.state.tolist() for tip in found.tipping_points]  # which have their own mark
    feasible = (point for point in near if point.feasible and point.state.tolist() not in tips)
    points = sorted(feasible, key=lambda point: point.eigenvalues[0].real)[:MOST_MARKS]
    # Two species' nullclines show why they cannot coexist, so leave room for both.
    corner = 1.15 * np.max(
        [reach, *(p.state for p in (near if len(reach) == 2 else points))], axis=0
    )
    starts = [middle + share * (fate.start - middle) for share in (0.3, 0.65)]
    starts += [corner * np.resize(shares, len(corner)) for shares in ((0.8, 0.7), (0.85, 0.15))]
    # With seasons orbits cross, and more of them would be a tangle.
    others = [orbit_from(start) for start in starts] if len(corner) > 1 and not found.year else []
    return _PortraitData(scenario, found, orbit, others, points, middle, corner)


def _draw_portrait(
    figure: Figure, place: Any, portrait: _PortraitData, pair: tuple[int, int]
) -> None:
    scenario, both = portrait.scenario, list(pair)
    x, y = (_in_units(scenario.plural(scenario.names[i]), scenario) for i in pair)
    title = (
        "Orbits and nullclines" if len(scenario.names) == 2 else "Orbits, and nullclines in a slice"
    )
    if portrait.found.year:
        title = "Orbit, and nullclines at mean rates"
    axes = style.panel(figure, place, title=title, x=x, y=y)
    axes.grid(False)
    width, height = portrait.corner[both]
    _draw_flow(axes, portrait, pair)
    colours = list(scenario.colours.values())
    for species, lines in nullclines(
        portrait.fate.web, pair, (width, height), portrait.middle
    ).items():
        for line in lines:
            axes.plot(*line.T, color=colours[species], linewidth=1.5, zorder=3)
    for orbit in portrait.others:
        axes.plot(*orbit[:, both].T, color=OTHER_ORBITS, linewidth=0.7)
    thickness = 0.6 if portrait.found.year else 1.2
    axes.plot(*portrait.orbit[:, both].T, color=style.INK, linewidth=thickness, zorder=4)
    for orbit in portrait.unreached:
        axes.plot(*orbit[:, both].T, color=CYCLE, **UNREACHED)
    for tip in portrait.found.tipping_points:
        axes.plot(*tip.state[both], color=TIPPING, clip_on=False, **TIP)
    if portrait.fate.cycle and portrait.fate.outcome in ATTRACTING:
        axes.plot(*portrait.fate.cycle.orbit[:, both].T, color=CYCLE, linewidth=2.4, zorder=5)
    axes.plot(*portrait.fate.start[both], color=style.INK, **curves.START)
    for point in reversed(portrait.points):  # where two overlap, the more stable is on top
        _mark(axes, point, *point.state[both])
    axes.set(xlim=(0, width), ylim=(0, height))
    axes.locator_params(nbins=6)


def _draw_flow(axes: Axes, portrait: _PortraitData, pair: tuple[int, int]) -> None:
    """Arrows of one length, which show only the direction."""
    corner = portrait.corner[list(pair)]
    xs, ys = np.outer(corner, (np.arange(ARROWS) + 0.5) / ARROWS)
    flow = portrait.fate.web.slope(plane(pair, xs, ys, portrait.middle))[..., list(pair)] / corner
    speed = np.hypot(flow[..., :1], flow[..., 1:])
    arrows = flow / np.where(speed > 0, speed, np.nan) * corner * 0.5 / ARROWS
    look: dict[str, Any] = {"color": "#c9d0d9", "width": 0.003, "headwidth": 4.5, "pivot": "middle"}
    axes.quiver(xs, ys, *np.moveaxis(arrows, -1, 0), angles="xy", scale_units="xy", scale=1, **look)


def _draw_growth(figure: Figure, place: Any, portrait: _PortraitData) -> None:
    """The portrait of a lone species: its growth against its size."""
    scenario = portrait.scenario
    (name,) = scenario.names
    x, y = _in_units(scenario.plural(name), scenario), f"Change per {scenario.run.time_unit}"
    title = "Growth against size" + (", at mean rates" if portrait.found.year else "")
    axes = style.panel(figure, place, title=title, x=x, y=y)
    sizes = np.linspace([0], portrait.corner, 200)
    axes.axhline(0, color=style.MUTED, linewidth=0.8)
    axes.plot(sizes, portrait.fate.web.slope(sizes), color=scenario.colours[name])
    axes.plot(
        portrait.fate.start,
        portrait.fate.web.slope(portrait.fate.start),
        color=style.INK,
        **curves.START,
    )
    for point in portrait.points:
        _mark(axes, point, point.state[0], 0)
    for tip in portrait.found.tipping_points:
        axes.plot(tip.state[0], 0, color=TIPPING, **TIP)


def _draw_year(figure: Figure, place: Any, portrait: _PortraitData) -> None:
    """The portrait of a lone species with seasons: its cycles through one year."""
    scenario, reached = portrait.scenario, portrait.fate.cycle
    y = _in_units(scenario.plural(scenario.names[0]), scenario)
    axes = style.panel(figure, place, title="Through one year", x=style.time_label(scenario), y=y)
    year = portrait.found.yearly_cycles[0]
    times = np.linspace(0, year.period, len(year.orbit))
    for orbit in portrait.unreached:
        axes.plot(times, orbit, color=CYCLE, **UNREACHED)
    if reached:
        axes.plot(times, reached.orbit, color=CYCLE, linewidth=2.4, clip_on=False)
    for tip in portrait.found.tipping_points:
        axes.plot(0, tip.state[0], color=TIPPING, clip_on=False, **TIP)
    axes.set(xlim=(0, year.period), ylim=(0, None))


def _draw_thresholds(axes: Axes, portrait: _PortraitData, times: Floats) -> None:
    """A lone species' tipping points, across its time plot."""
    for tip in portrait.found.tipping_points:
        sizes = np.full_like(times, tip.state[0])
        if cycle := tip.cycle:
            lap = np.linspace(0, cycle.period, len(cycle.orbit))
            sizes = np.interp(times % cycle.period, lap, cycle.orbit[:, 0])
        axes.plot(times, sizes, color=TIPPING, **THRESHOLD)
        axes.set_ylim(top=max(axes.get_ylim()[1], 1.1 * sizes.max()))


def _mark(axes: Axes, point: FixedPoint, x: float, y: float) -> None:
    axes.plot(x, y, color=style.INK, clip_on=False, **MARKS[_stability(point)])


def _entries(portrait: _PortraitData) -> curves.Entries:
    entries: curves.Entries = [("start", style.sample(**curves.START))]
    if portrait.others:
        entries += [("other starts", style.sample(OTHER_ORBITS, linewidth=1))]
    if portrait.fate.outcome in ATTRACTING:
        entries += [(portrait.fate.outcome, style.sample(CYCLE, linewidth=2.4))]
    if portrait.unreached:
        entries += [("yearly cycle not reached", style.sample(CYCLE, **UNREACHED))]
    for kind in dict.fromkeys(tip.kind for tip in portrait.found.tipping_points):
        label = "tipping point" if kind == "other" else f"tipping point: {kind}"
        entries += [(label, style.sample(TIPPING, **TIP))]
    shown = {_stability(point) for point in portrait.points}
    return entries + [(key, style.sample(**look)) for key, look in MARKS.items() if key in shown]


def _stability(point: FixedPoint) -> str:
    word = point.kind.split()[0]
    return word if word in MARKS else "saddle or unstable"


def _in_units(label: str, scenario: Scenario) -> str:
    scale = scenario.world.scale
    return label if scale == 1 else f"{style.shorten(label, 30)} (× {scale:,.10g})"
