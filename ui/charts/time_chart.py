"""Numbers against time: agents solid, equations dashed, and the forecast ahead of both."""

import math
from functools import partial

import numpy as np

from basics.arrays import Floats
from ui import wording
from ui.charts import comparison
from ui.commands import command_button, command_switch
from ui.kit import theme
from ui.kit.axes import Axes, Scale, line_key, round_up
from ui.kit.box import Box, Point, around
from ui.model.messages import Curves, Fan, ForecastSummary
from ui.scene import Scene
from world.scenario import Scenario

AHEAD = 0.5  # of the horizon, or of a shorter run, is kept in view for the forecast
# Equations and forecasts may stretch the scale to this many times the agents' peak.
HEADROOM, LOG_HEADROOM = 4, 100
MOST_FANS, MOST_ERRORS = 4, 4
SHORTEST_WITH_HEADING = 215
ROOMY = 310  # for the heading and the whole label of its button


def live_error(curves: Curves) -> Floats:
    """As `compare` has it: the root mean square gap over the equations' mean, since they began."""
    recent = curves.times > curves.since
    agents, equations = curves.agents[recent], curves.equations[recent]
    if not len(agents):
        return np.full(agents.shape[1], np.nan)
    with np.errstate(all="ignore"):
        gap = np.sqrt(np.mean((agents - equations) ** 2, axis=0))
        return np.where(gap == 0, 0, gap / equations.mean(axis=0))


def time_chart(scene: Scene, box: Box) -> None:
    canvas, snapshot, scenario = scene.canvas, scene.snapshot, scene.scenario
    room = canvas.card(box)
    forecast, label = _forecast(scene)
    if box.height - comparison.HEIGHT * bool(snapshot.comparison) >= SHORTEST_WITH_HEADING:
        _heading(scene, room.take_top(26, 2))
    _legend(scene, room.take_top(18, 4), label)
    if snapshot.comparison:
        comparison.comparison_strip(scene, room.take_top(comparison.HEIGHT, 4), snapshot.comparison)
    times, origin = _time_scale(scene), wording.origin(scenario)
    unit = wording.time_units(scenario)
    titles = ("Time" if unit == "time units" else f"Time ({unit})", "Animals")
    animals = _animal_scale(scene, forecast, times)
    axes = Axes(canvas, room, times, animals, titles, lambda tick: f"{origin + tick:.8g}")
    with canvas.within(axes.plot.inset(-4)):
        with canvas.within(axes.plot):
            _band(scene, axes)
            _other_lines(scene, axes)
            if forecast:
                _fans(scene, axes, forecast)
        _marks(scene, axes)
        _curves(scene, axes)
    _verdict(scene, axes.plot)
    if scene.widgets.pointer.is_over("time chart"):
        _read_out(scene, axes)


def _forecast(scene: Scene) -> tuple[ForecastSummary | None, str]:
    """With its label. There is none for the rates under a dragged slider."""
    if scene.snapshot.preview or not scene.snapshot.forecast:
        return None, ""
    if scene.trial:
        return scene.trial.forecast, "With your choice"
    return scene.snapshot.forecast, "If nothing is done" if scene.snapshot.halt else "Forecast"


def _heading(scene: Scene, row: Box) -> None:
    command_switch(scene, "log scale", row.take_right(64, 8), "Log", scene.choices.log_scale)
    if (chance := scene.snapshot.curves.chance) and chance.corrected:
        command_switch(scene, "classic", row.take_right(84, 8), "Classic", scene.choices.classic)
    label = "Restart equations" if row.width > ROOMY else "Restart"
    place = row.take_right(scene.widgets.button_width(label, "reset", False))
    command_button(scene, "restart equations", place, label, icon="reset", style="quiet")
    scene.canvas.text("Agents and equations", row, size=theme.HEADING, bold=True)


def _legend(scene: Scene, row: Box, fan_label: str) -> None:
    canvas = scene.canvas
    line_key(canvas, row, "Agents", theme.MUTED, 2)
    chance = scene.snapshot.curves.chance
    name = "Approximate equations" if scene.scenario.habitat.is_set else "Equations"
    if chance and chance.corrected:
        name = "Classic" if scene.choices.classic else "Corrected"
    if scene.curves.chance:
        line_key(canvas, row.inset(), "", theme.tint(theme.MUTED, 0.15), 10)
    line_key(canvas, row, name, theme.MUTED, 1.3, 4)
    if scene.snapshot.preview:
        line_key(canvas, row, "Classic, as dragged", theme.MUTED, 2, 4)
    if scene.left and not scene.snapshot.comparison:
        line_key(canvas, row, "Last run", theme.tint(theme.MUTED, comparison.FAINT), 2)
    if fan_label:
        line_key(canvas, row, fan_label, theme.tint(theme.MUTED, 0.25), 8)
    if scene.scenario.observed:
        canvas.dot(row.take_left(8, 5).centre, 8, theme.MUTED, ring=2)
        canvas.caption("Counted", row.take_left(56))
    errors = live_error(scene.curves)
    fitting = max(1, min(MOST_ERRORS, int(row.width - 40) // 58))
    worst = np.argsort(-np.nan_to_num(errors, nan=math.inf))[:fitting]
    tip = "The root mean square of agents minus equations, as a share of the equations' mean."
    scene.widgets.region("error", row.inset(), tip=tip)
    for species in sorted(worst.tolist(), reverse=True):
        text = wording.percent(errors[species]) if np.isfinite(errors[species]) else "–"
        place = row.take_right(max(32, canvas.measure(text, theme.SMALL, True)), 4)
        canvas.text(text, place, size=theme.SMALL, bold=True)
        canvas.dot(row.take_right(7, 8).centre, 7, scene.colours[species])
    canvas.caption("Error", row, "right")


def _time_scale(scene: Scene) -> Scale:
    snapshot = scene.snapshot
    first = float(snapshot.curves.times[0])
    ahead = AHEAD * min(snapshot.horizon, snapshot.scenario.run.until or math.inf)
    others = (float(lines.times[-1]) for lines in (scene.left, snapshot.preview) if lines)
    end = max([snapshot.time + ahead, *others])
    if scene.lesson and snapshot.time <= snapshot.scenario.run.until * (1 + 1e-9):
        return Scale(first, max(snapshot.scenario.run.until, snapshot.time))
    if snapshot.scenario.observed and not first:
        end = max(end, min(max(snapshot.scenario.observed.times, default=0), 12 * snapshot.horizon))
    notch = round_up((end - first) / 8)
    return Scale(first, end if first else notch * math.ceil(end / notch))


def _animal_scale(scene: Scene, forecast: ForecastSummary | None, times: Scale) -> Scale:
    curves = scene.curves
    certain = np.concatenate([curves.agents.ravel(), *(c for _, _, c in _observed(scene.scenario))])
    if scene.left:
        certain = np.append(certain, scene.left.animals)
    expected = np.append(curves.equations, curves.chance.high if curves.chance else ())
    if preview := scene.snapshot.preview:
        expected = np.append(expected, preview.animals)
    if forecast:
        likely = np.array([(fan.median, fan.highest) for fan in forecast.fans])
        expected = np.append(expected, likely[..., forecast.times <= times.high])
    expected, peak = expected[np.isfinite(expected)], float(certain.max())
    log = scene.choices.log_scale
    headroom = LOG_HEADROOM if log or preview else HEADROOM
    most = max(peak, min(expected.max(initial=0), headroom * peak))
    return Scale.for_animals(min(certain.min(), expected.min(initial=peak)), most, log)


def _observed(scenario: Scenario) -> list[tuple[int, Floats, Floats]]:
    """For each species counted in the field: its number, and the times and animals."""
    found = []
    if survey := scenario.observed:
        for name, units in survey.counts.items():
            times, counts = np.array(survey.times), np.array(units) * scenario.world.scale
            known = np.isfinite(counts) & np.isfinite(times)
            found.append((scenario.index(name), times[known], counts[known]))
    return found


def _band(scene: Scene, axes: Axes) -> None:
    """Where nine runs in ten should lie."""
    if not (chance := scene.curves.chance):
        return
    rows = np.flatnonzero(np.isfinite(chance.low).all(axis=1))
    if len(rows) < 2:
        return
    times = scene.curves.times[rows]
    for colour, low, high in zip(scene.colours, chance.low.T, chance.high.T, strict=True):
        outline = [axes.points(times, low[rows]), axes.points(times, high[rows])[::-1]]
        scene.canvas.area(np.vstack(outline), colour, 0.12)


def _other_lines(scene: Scene, axes: Axes) -> None:
    """The future that was left, faint, and the equations ahead under a dragged slider."""
    if left := scene.left:
        for colour, animals in zip(scene.colours, left.animals.T, strict=True):
            faint = theme.tint(colour, comparison.FAINT)
            scene.canvas.line(axes.points(left.times, animals), faint, 2)
    if ahead := scene.snapshot.preview:
        for colour, animals in zip(scene.colours, ahead.animals.T, strict=True):
            scene.canvas.line(axes.points(ahead.times, animals), colour, 2, 5)


def _verdict(scene: Scene, plot: Box) -> None:
    chance, canvas = scene.curves.chance, scene.canvas
    if not chance or chance.within is None:
        return
    words = "This run is within chance" if chance.within else "This run is beyond chance"
    tip = (
        "Nine runs in ten of this size lie in the band around the equations. A run is beyond "
        "chance when it has strayed further from them than 99 in 100 would."
    )
    width = canvas.measure(words, theme.SMALL) + 24
    place = Box(plot.right - width, plot.y + 7, width, 18)
    scene.widgets.region("chance", place.inset(), tip=f"{tip}\n{chance.caveat or ''}".strip())
    canvas.fill(place, theme.CARD, 9)
    colour = theme.TONES["ok" if chance.within else "warning"]
    canvas.dot(place.take_left(18).centre, 7, colour)
    canvas.caption(words, place)


def _fans(scene: Scene, axes: Axes, forecast: ForecastSummary) -> None:
    """Nine in ten futures lie within the pale band, and half within the darker.

    A fan begins where it was forecast, so that one can see how the agents have kept to it.
    """
    began, scenario = forecast.times[0], scene.scenario
    end = min(axes.across.high, forecast.times[-1])
    if end <= began:
        return
    times = np.r_[forecast.times[forecast.times < end], end]
    at_risk = [scenario.index(forecast.species)] if forecast.species else []
    for species in range(len(scene.colours)) if len(scene.colours) <= MOST_FANS else at_risk:
        quantiles = (np.interp(times, forecast.times, counts) for counts in forecast.fans[species])
        fan = Fan(*(axes.points(times, counts) for counts in quantiles))
        canvas, colour = scene.canvas, scene.colours[species]
        canvas.area(np.vstack([fan.lowest, fan.highest[::-1]]), colour, 0.11)
        canvas.area(np.vstack([fan.lower_quartile, fan.upper_quartile[::-1]]), colour, 0.13)
        if not scene.left:  # which it would be mistaken for
            canvas.line(fan.median, theme.tint(colour, 0.5), 1)


def _marks(scene: Scene, axes: Axes) -> None:
    canvas, plot, scenario = scene.canvas, axes.plot, scene.scenario
    scene.widgets.region("time chart", plot, press=partial(_rewind, scene, axes))
    for floor in set(scenario.floors) - {0} if scene.snapshot.watching else ():
        y = float(axes.y(floor))
        canvas.line([(plot.x, y), (plot.right, y)], theme.WARNING, 1, 2)
        canvas.text(
            "floor", Box(plot.right - 40, y - 15, 40, 14), theme.WARNING, theme.SMALL, align="right"
        )
    shown = [mark for mark in scene.snapshot.marks if mark.time >= axes.across.low]
    by_place = {round(float(axes.x(mark.time)) / 4): mark for mark in shown}
    for place, mark in by_place.items():
        x, colour = float(axes.x(mark.time)), theme.TONES[mark.tone]
        canvas.rule((x, plot.y), (x, plot.bottom), theme.tint(colour, 0.35))
        canvas.dot((x + 0.5, plot.y + 1), 9, colour)
        when = wording.moment(scenario, mark.time, scene.snapshot.horizon)
        scene.widgets.region(
            f"mark {place}", around((x, plot.y + 4), 14, 20), tip=f"{when}: {mark.text}"
        )


def _rewind(scene: Scene, axes: Axes, point: Point) -> None:
    """The chart is a finer timeline than the slider, which spans the whole run."""
    share = (point[0] - axes.plot.x) / axes.plot.width
    time = axes.across.low + share * (axes.across.high - axes.across.low)
    if time < scene.snapshot.latest:
        scene.driver.rewind(time)


def _curves(scene: Scene, axes: Axes) -> None:
    canvas, curves = scene.canvas, scene.curves
    for species, times, counts in _observed(scene.scenario):
        for point in axes.points(times, counts)[:: len(times) // 400 + 1].tolist():
            canvas.dot(point, 8, scene.colours[species], ring=2)
    for colour, agents in zip(scene.colours, curves.agents.T, strict=True):
        canvas.line(axes.points(curves.times, agents), colour, 2.2)
        canvas.dot(axes.point(curves.times[-1], agents[-1]), 8, colour)
    # Darker and on top, so that they show where the agents follow them exactly.
    for colour, equations in zip(scene.colours, curves.equations.T, strict=True):
        canvas.line(
            axes.points(curves.times, equations), theme.tint(theme.INK, 0.55, colour), 1.3, 5
        )


def _read_out(scene: Scene, axes: Axes) -> None:
    canvas, curves, plot = scene.canvas, scene.curves, axes.plot
    row = int(np.abs(axes.x(curves.times) - scene.widgets.pointer.position[0]).argmin())
    time, fitting = float(curves.times[row]), max(2, int((plot.height - 14) // 18))
    shown = range(min(len(scene.colours), fitting))
    x = float(axes.x(time))
    canvas.rule((x, plot.y), (x, plot.bottom), theme.FAINT)
    for species in shown:
        canvas.dot(axes.point(time, curves.agents[row, species]), 9, scene.colours[species])
    left = x + 12 if x < plot.centre[0] else x - 262
    room = canvas.card(Box(left, plot.y + 8, 250, 42 + 18 * len(shown)), raised=True)
    table = [(wording.moment(scene.scenario, time, scene.snapshot.horizon), "Agents", "Equations")]
    for species in shown:
        agents, equations = curves.agents[row, species], curves.equations[row, species]
        table.append((scene.title_of(species), f"{agents:,.0f}", wording.animals(equations)))
    for colour, (name, counted, solved) in zip([None, *scene.colours], table, strict=False):
        line, ink = room.take_top(18), theme.INK if colour else theme.MUTED
        canvas.text(solved, line.take_right(68), ink, 12, align="right")
        canvas.text(counted, line.take_right(66), ink, 12, align="right")
        if colour:
            canvas.dot(line.take_left(8, 5).centre, 8, colour)
        canvas.text(name, line, size=12, bold=not colour)
