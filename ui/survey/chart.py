"""One site's counts, its estimated level, and the fan of the counts to come."""

from functools import partial

import numpy as np

from basics.arrays import Floats
from basics.colours import PREDATORS
from basics.wording import capital
from surveillance.spreadsheets.names import spaced
from ui.kit import theme
from ui.kit.axes import Axes, Scale, line_key
from ui.kit.box import Box
from ui.kit.cached_picture import CachedPicture
from ui.kit.canvas import Canvas
from ui.model.survey_messages import Counted, Future, SiteFindings
from ui.scene import Scene

FUTURES = ("#d9822b", theme.ACCENT)  # left alone and controlled, as in the report
BANDS = ((0.05, 0.95), (0.25, 0.75))
ROOM_FOR_PREDATORS, MOST_DOTS = 300, 400
BOOM = 1.6  # times the highest count or middle future; a rare one must not flatten the rest
TIP = (
    "Dots are the counts, and the line through them the estimated level, with its 80% band. "
    "The fan holds half and nine tenths of the counts to come."
)


def site_chart(scene: Scene, box: Box, site: SiteFindings, still: CachedPicture) -> None:
    room = scene.canvas.card(box)
    scene.widgets.region("survey chart", room.inset())  # so that messages keep clear of it
    scene.widgets.region("key", room.inset().take_top(44), tip=TIP)
    still.show(scene.canvas, room.inset(-4, 0), site, lambda _: _paint(scene.canvas, room, site))


def _paint(canvas: Canvas, room: Box, site: SiteFindings) -> None:
    prey, *predators = site.species
    title = ": ".join(filter(None, [spaced(site.name), site.title]))
    canvas.text(title, room.take_top(24), size=theme.HEADING, bold=True)
    if not len(prey.times):
        return canvas.text("No counts could be read.", room, theme.MUTED, align="centre")
    _key(canvas, room.take_top(20, 4), site)
    across, unit = _times(site), capital(site.time_unit)
    if predators and room.height > ROOM_FOR_PREDATORS:
        _predator(canvas, room.take_bottom(round(0.32 * room.height)), predators[0], across, unit)
        unit = ""
    axes = _axes(canvas, room, across, _top(site), (unit, prey.title))
    with canvas.within(axes.plot):
        _behind(canvas, axes, site)
        for future, colour in zip(site.futures, FUTURES, strict=False):
            _fan(canvas, axes, future, colour)
        if site.floor:
            canvas.line(
                axes.points([across.low, across.high], [site.floor] * 2), theme.CRITICAL, 1.2, 3
            )
    _dots(canvas, axes, prey, theme.INK)


def _axes(canvas: Canvas, box: Box, across: Scale, top: float, titles: tuple[str, str]) -> Axes:
    up = Scale(0, 1.08 * top or 1)
    return Axes(canvas, box, across, up, titles, lambda time: f"{time + 0.0:.10g}")


def _times(site: SiteFindings) -> Scale:
    times = np.concatenate([times for _, times, _ in (*site.species, *site.futures)])
    margin = 0.02 * np.ptp(times) or 2
    return Scale(times.min() - margin, times.max() + margin)


def _top(site: SiteFindings) -> float:
    highest = site.species[0].counts.max()
    fans = (future.quantiles for future in site.futures)
    reaches = (min(fan[0.95].max(), BOOM * max(highest, fan[0.5].max())) for fan in fans)
    estimated = min(site.estimate.high.max(), BOOM * highest) if site.estimate else 0
    return max(highest, estimated, site.floor, *reaches)


def _key(canvas: Canvas, row: Box, site: SiteFindings) -> None:
    canvas.dot(row.take_left(8, 5).centre, 6, theme.INK)
    canvas.caption("Counted", row.take_left(canvas.measure("Counted", theme.SMALL), 12))
    entry = partial(line_key, canvas, row)
    if site.estimate:
        entry("Estimated level", theme.MUTED, 1.5)
    for future, colour in zip(site.futures, FUTURES, strict=False):
        entry(capital(future.label), colour, 2)
    if site.floor:
        entry("Floor", theme.CRITICAL, 1.2, 3)
    if site.spells:
        canvas.fill(row.take_left(14, 5).middle(height=10), theme.ACCENT_WASH)
        canvas.caption("Control", row)


def _behind(canvas: Canvas, axes: Axes, site: SiteFindings) -> None:
    plot = axes.plot
    for start, end in site.spells:
        left, right = axes.x([start, end])
        canvas.wash(Box(left, plot.y, right - left, plot.height), theme.ACCENT, 0.08)
    if site.estimate:
        times, level, low, high = site.estimate
        _band(canvas, axes, times, low, high, theme.MUTED)
        canvas.line(axes.points(times, level), theme.MUTED, 1.5)
    if site.limits and len(site.limits.times) <= MOST_DOTS:
        for time, _, low, high in zip(*site.limits, strict=True):
            if low < high:
                canvas.rule(axes.point(time, high), axes.point(time, low), theme.FAINT)


def _band(
    canvas: Canvas, axes: Axes, times: Floats, low: Floats, high: Floats, colour: str
) -> None:
    canvas.area(axes.points(np.r_[times, times[::-1]], np.r_[low, high[::-1]]), colour, 0.16)


def _fan(canvas: Canvas, axes: Axes, future: Future, colour: str) -> None:
    _, times, quantiles = future
    for low, high in BANDS:
        _band(canvas, axes, times, quantiles[low], quantiles[high], colour)
    canvas.line(axes.points(times, quantiles[0.5]), colour)


def _predator(canvas: Canvas, box: Box, counted: Counted, across: Scale, unit: str) -> None:
    """On a scale of its own, since it may be a hundredth of its prey."""
    axes = _axes(canvas, box, across, counted.counts.max(), (unit, counted.title))
    canvas.line(axes.points(counted.times, counted.counts), theme.tint(PREDATORS[0], 0.4), 1)
    _dots(canvas, axes, counted, PREDATORS[0])


def _dots(canvas: Canvas, axes: Axes, counted: Counted, colour: str) -> None:
    size = 6 if len(counted.times) < axes.plot.width / 8 else 4
    for x, y in axes.points(counted.times, counted.counts).tolist():
        canvas.dot((x, y), size, colour)
