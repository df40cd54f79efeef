"""Numbers against time: the animals solid, the equations dashed, and the forecast ahead."""

import math
from functools import partial

import numpy as np

from basics.arrays import Floats
from basics.wording import listed
from ui import wording
from ui.charts import comparison
from ui.charts.markers import symbol
from ui.charts.time_curves import TimeCurves, observed
from ui.commands import command_button, command_switch
from ui.kit import theme
from ui.kit.axes import Axes, Scale, line_key, round_up
from ui.kit.box import Box, Point
from ui.kit.canvas import Canvas
from ui.model.messages import Curves, ForecastSummary
from ui.scene import Scene

AHEAD = 0.5  # of the horizon, or of a shorter run, is kept in view for the forecast
# Equations and forecasts may stretch the scale to this many times the animals' peak.
HEADROOM, LOG_HEADROOM = 4, 100
LESSON_MARGIN = 1.14  # leaves room for the labels when its run is over
MOST_GAPS = 4
SHORTEST_WITH_HEADING = 200
ROOMY = 310  # for the heading and the whole label of its button
LEGEND_ROW, SAMPLE = 18, 36  # the second is what a key takes beside its words
GAP_TIP = (
    "How far the animals lie from the dashed line, as a share of its mean (a root mean square). "
    "It is no fault: chance alone leaves a gap."
)
CHANCE_TIP = (
    "Nine runs in ten of this size lie in the band around the equations. A run is beyond "
    "chance when it has strayed further from them than 99 in 100 would."
)
Key = tuple[str, str, float, float]  # of the legend: its words, colour, width and dash


def live_gap(curves: Curves) -> Floats:
    """The gap as `compare` measures it: root mean square over the equations' mean, so far."""
    recent = curves.times > curves.since
    agents, equations = curves.agents[recent], curves.equations[recent]
    if not len(agents):
        return np.full(agents.shape[1], np.nan)
    with np.errstate(all="ignore"):
        gap = np.sqrt(np.mean((agents - equations) ** 2, axis=0))
        return np.where(gap == 0, 0, gap / equations.mean(axis=0))


def time_chart(scene: Scene, box: Box) -> None:
    snapshot, scenario, choices = scene.snapshot, scene.scenario, scene.choices
    room = scene.canvas.card(box)
    forecast, label = _forecast(scene)
    spare = box.height - (comparison.HEIGHT if snapshot.comparison else 0)
    if choices.detailed and spare >= SHORTEST_WITH_HEADING and not scene.is_deciding:
        _heading(scene, room.take_top(26, 2))
    _legend(scene, room, _keys(scene, label))
    if snapshot.comparison:
        comparison.comparison_strip(scene, room.take_top(comparison.HEIGHT, 4), snapshot.comparison)
    times, origin = _time_scale(scene), wording.origin(scenario)
    unit = wording.time_units(scenario)
    up = "Animals (log scale)" if choices.log_scale else "Animals"
    titles = ("Time" if unit == "time units" else f"Time ({unit})", up)
    animals = _animal_scale(scene, forecast, times)
    axes = Axes(scene.canvas, room, times, animals, titles, lambda tick: f"{origin + tick:.8g}")
    scene.widgets.region("time chart", axes.plot, press=partial(_rewind, scene, axes), steer=True)
    TimeCurves(scene, axes).draw(forecast)
    _foot(scene, Box(room.x, room.bottom - 12, room.width, 18))
    if scene.widgets.pointer.is_over("time chart"):
        _read_out(scene, axes)


def _forecast(scene: Scene) -> tuple[ForecastSummary | None, str]:
    """With its label. There is none for the rates under a dragged slider."""
    if scene.snapshot.preview or not (scene.snapshot.forecast and scene.looks_ahead):
        return None, ""
    if scene.trial:
        return scene.trial.forecast, "With your choice"
    return (
        scene.snapshot.forecast,
        "If nothing is done" if scene.snapshot.halt else "Forecast: likely range",
    )


def _heading(scene: Scene, row: Box) -> None:
    command_switch(scene, "log scale", row.take_right(64, 8), "Log", scene.choices.log_scale)
    if (chance := scene.snapshot.curves.chance) and chance.corrected:
        command_switch(scene, "classic", row.take_right(84, 8), "Classic", scene.choices.classic)
    label = "Restart equations" if row.width > ROOMY else "Restart"
    place = row.take_right(scene.widgets.button_width(label, "reset", False))
    command_button(scene, "restart equations", place, label, icon="reset", style="quiet")
    scene.canvas.text("Animals and equations", row, size=theme.HEADING, bold=True)


def _keys(scene: Scene, fan_label: str) -> list[Key]:
    keys: list[Key] = [("Simulation", theme.MUTED, 2, 0)]
    keys.append((_dashed_name(scene), theme.MUTED, 1.3, 4))
    if scene.snapshot.preview:
        keys.append(("Ahead, as dragged", theme.MUTED, 2, 4))
    if scene.left and not scene.snapshot.comparison:
        keys.append(("Last run", theme.tint(theme.MUTED, comparison.FAINT), 2, 0))
    if fan_label:
        keys.append((fan_label, theme.tint(theme.MUTED, 0.25), 8, 0))
    if scene.scenario.observed:
        keys.append(("Field counts", theme.MUTED, 0, 0))
    return keys


def _dashed_name(scene: Scene) -> str:
    owner = "Lotka-Volterra's" if wording.is_lotka_volterra(scene.scenario) else "The equations'"
    name, chance = f"{owner} prediction", scene.snapshot.curves.chance
    if chance and chance.unseen:
        return f"{name}, blind to the {listed(chance.unseen)}"
    if chance and chance.corrected and scene.curves.chance:
        return f"{name}, with {listed(chance.corrected)}"
    if chance and chance.corrected:
        return f"{name}, classic"
    return f"{name}, roughly" if scene.scenario.habitat.is_set else name


def _legend(scene: Scene, room: Box, keys: list[Key]) -> None:
    """It takes as many rows as it needs from the top of the room."""
    canvas, row = scene.canvas, room.take_top(LEGEND_ROW)
    for words, colour, width, dash in keys:
        if _key_width(canvas, words) - 12 > row.width:
            row = room.take_top(LEGEND_ROW)
        if width:
            line_key(canvas, row, words, colour, width, dash)
        else:
            canvas.dot(row.take_left(19, 5).centre, 9, colour, ring=2)
            canvas.caption(words, row.take_left(canvas.measure(words, theme.SMALL), 12))
    room.take_top(6)


def _key_width(canvas: Canvas, words: str) -> float:
    return SAMPLE + canvas.measure(words, theme.SMALL)


def _foot(scene: Scene, row: Box) -> None:
    """On either side of the axis' title."""
    left, right = row.columns(2, 110)
    left.width += 24  # the title is centred on the plot, not on the card
    right.take_left(24)
    chance = scene.snapshot.curves.chance
    if not scene.choices.detailed:
        if scene.snapshot.has_rare or scene.choices.log_scale:
            place, on = right.take_right(96), scene.choices.log_scale
            command_switch(scene, "log scale", place, "Log scale", on)
    elif not (chance and chance.unseen):
        _chance(scene, left)
        _gaps(scene, right)


def _chance(scene: Scene, row: Box) -> None:
    chance, canvas = scene.curves.chance, scene.canvas
    if not chance or chance.within is None:
        return
    tip = f"{CHANCE_TIP}\n{chance.caveat or ''}".strip()
    scene.widgets.region("chance", row.inset(), tip=tip)
    tone = "ok" if chance.within else "warning"
    canvas.icon(tone, row.take_left(12, 5).centre, theme.TONES[tone], 12)
    canvas.caption(f"This run is {'within' if chance.within else 'beyond'} chance", row)


def _gaps(scene: Scene, row: Box) -> None:
    canvas, gaps = scene.canvas, live_gap(scene.curves)
    fitting = max(1, min(MOST_GAPS, int(row.width - 30) // 56))
    widest = np.argsort(-np.nan_to_num(gaps, nan=math.inf))[:fitting]
    scene.widgets.region("gap", row.inset(), tip=GAP_TIP)
    for species in sorted(widest.tolist(), reverse=True):
        text = wording.percent(gaps[species]) if np.isfinite(gaps[species]) else "–"
        place = row.take_right(max(30, canvas.measure(text, theme.SMALL, True)), 3)
        canvas.text(text, place, size=theme.SMALL, bold=True)
        symbol(scene, species, row.take_right(10, 6).centre, 10)
    words = "Gap to the equations"
    canvas.caption(words if canvas.measure(words, theme.SMALL) < row.width else "Gap", row, "right")


def _time_scale(scene: Scene) -> Scale:
    snapshot = scene.snapshot
    first = float(snapshot.curves.times[0])
    ahead = AHEAD * min(snapshot.horizon, snapshot.scenario.run.until or math.inf)
    others = (float(lines.times[-1]) for lines in (scene.left, snapshot.preview) if lines)
    end = max([snapshot.time + ahead, *others])
    if scene.lesson and snapshot.time <= snapshot.scenario.run.until * (1 + 1e-9):
        return Scale(first, LESSON_MARGIN * max(snapshot.scenario.run.until, snapshot.time))
    if snapshot.scenario.observed and not first:
        end = max(end, min(max(snapshot.scenario.observed.times, default=0), 12 * snapshot.horizon))
    notch = round_up((end - first) / 8)
    return Scale(first, end if first else notch * math.ceil(end / notch))


def _animal_scale(scene: Scene, forecast: ForecastSummary | None, times: Scale) -> Scale:
    curves = scene.curves
    certain = np.concatenate([curves.agents.ravel(), *(c for _, _, c in observed(scene.scenario))])
    if scene.left:
        certain = np.append(certain, scene.left.animals)
    expected = curves.equations.ravel()
    if curves.chance and scene.choices.detailed:
        expected = np.append(expected, curves.chance.high)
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


def _rewind(scene: Scene, axes: Axes, point: Point) -> None:
    """The chart is a finer timeline than the slider, which spans the whole run."""
    share = (point[0] - axes.plot.x) / axes.plot.width
    time = axes.across.low + share * (axes.across.high - axes.across.low)
    if time < scene.snapshot.latest:
        scene.driver.rewind(time)


def _read_out(scene: Scene, axes: Axes) -> None:
    canvas, curves, plot = scene.canvas, scene.curves, axes.plot
    row = int(np.abs(axes.x(curves.times) - scene.widgets.pointer.position[0]).argmin())
    time, fitting = float(curves.times[row]), max(2, int((plot.height - 14) // 18))
    shown = range(min(len(scene.colours), fitting))
    x = float(axes.x(time))
    canvas.rule((x, plot.y), (x, plot.bottom), theme.FAINT)
    for species in shown:
        symbol(scene, species, axes.point(time, curves.agents[row, species]))
    left = x + 12 if x < plot.centre[0] else x - 262
    room = canvas.card(Box(left, plot.y + 8, 250, 42 + 18 * len(shown)), raised=True)
    table = [(wording.moment(scene.scenario, time, scene.snapshot.horizon), "Animals", "Equations")]
    for species in shown:
        agents, equations = curves.agents[row, species], curves.equations[row, species]
        table.append((scene.title_of(species), f"{agents:,.0f}", wording.animals(equations)))
    for place, (name, counted, solved) in enumerate(table):
        line, ink = room.take_top(18), theme.INK if place else theme.MUTED
        canvas.text(solved, line.take_right(68), ink, 12, align="right")
        canvas.text(counted, line.take_right(66), ink, 12, align="right")
        if place:
            symbol(scene, place - 1, line.take_left(10, 5).centre, 10)
        canvas.text(name, line, size=12, bold=not place)
