"""The one verdict: the monitor's status and the risk that it sees."""

from basics.wording import listed
from surveillance.levels import status
from ui.commands import command_switch
from ui.kit import theme
from ui.kit.box import Box
from ui.model.messages import ForecastSummary
from ui.scene import Scene

LATELY = 1 / 16  # of the horizon
TIP = (
    "The monitor runs many futures from the present, and counts those in which a species is lost. "
    "It halts the run only when it is time to act, since a cull made too early can do harm."
)
METER_TIP = "It warns at the first tick, and may halt past the second. Pale is the 95% interval."


def gauge(scene: Scene, box: Box) -> None:
    if not (scene.looks_ahead or scene.compiling):
        return _start_prompt(scene, scene.canvas.card(box))
    canvas, snapshot, forecast = scene.canvas, scene.snapshot, scene.snapshot.forecast
    heading, icon, colour = _status(scene)
    room = canvas.card(box, border=colour if icon == "critical" else theme.LINE)
    caveat, findings = (forecast.caveat, forecast.conclusion.findings) if forecast else ("", ())
    tip = "\n".join(
        filter(None, [*findings, caveat, TIP, METER_TIP if scene.choices.detailed else ""])
    )
    scene.widgets.region("gauge", room.inset(), tip=tip)
    _badge(scene, room, icon, colour)
    top = room.take_top(22)
    if scene.choices.detailed or not snapshot.watching:
        command_switch(scene, "monitor", top.take_right(88, 8), "Monitor", snapshot.watching)
    elif snapshot.halt:
        back = top.take_right(68, 8)
        scene.widgets.button("decide", back, "Decide", scene.show_halt, style="primary")
    place = top.take_left(min(canvas.measure(heading, 16, True), top.width), 10)
    canvas.text(heading, place, colour, 16, bold=True)
    if snapshot.progress:
        _progress(scene, top, *snapshot.progress)
    else:
        canvas.text(_aside(scene), top, theme.WARNING if caveat else theme.MUTED, 12)
    canvas.text(_forecast_line(scene), room.take_top(18, 4), size=theme.BODY)
    _meter(scene, room.take_top(6), forecast, colour)


def _start_prompt(scene: Scene, room: Box) -> None:
    canvas, scenario = scene.canvas, scene.scenario
    _badge(scene, room, "help", theme.ACCENT)
    present = [
        (n, name) for n, name in zip(scene.snapshot.counts, scenario.names, strict=True) if n
    ]
    who = listed(scenario.animals(count, name) for count, name in present)
    question = f"What will become of {who}?"
    if not 0 < len(present) <= 3 or canvas.measure(question, 16, True) > room.width:
        question = "What will become of these animals?"
    room.take_top(3)
    canvas.text(question, room.take_top(24), size=16, bold=True)
    words = "Press Start. Preywatch will warn you if a species is in danger."
    if not scene.snapshot.watching:
        words = "Press Start to see."
    canvas.text(words, room.take_top(20), theme.MUTED)


def _badge(scene: Scene, room: Box, icon: str, colour: str) -> None:
    centre = room.take_left(44, 12).centre
    scene.canvas.dot(centre, 44, theme.tint(colour, 0.13))
    scene.canvas.icon(icon, centre, colour, 22)


def _status(scene: Scene) -> tuple[str, str, str]:
    """A heading, an icon and a colour."""
    snapshot, scenario, forecast = scene.snapshot, scene.scenario, scene.snapshot.forecast
    if scene.compiling:
        return "Compiling…", "clock", theme.MUTED
    if snapshot.at_capacity:
        return "The world is full", "warning", theme.WARNING
    if snapshot.halt:
        return "Halted", "critical", theme.CRITICAL
    awaited = forecast.conclusion.awaited if forecast else ()
    heading, level = status(
        scenario, snapshot.counts, snapshot.level if snapshot.watching else "ok", awaited
    )
    if level == "ok" and not snapshot.watching:
        return "Not watching", "off", theme.MUTED
    if level == "ok" and forecast is None:
        return "Looking ahead…", "clock", theme.MUTED
    return heading, level, theme.TONES[level]


def _aside(scene: Scene) -> str:
    """Beside the heading. A risk past the second tick with no halt needs explaining."""
    snapshot, forecast = scene.snapshot, scene.snapshot.forecast
    if forecast is None:
        return ""
    if forecast.caveat:
        return "This forecast is rough"
    grave = forecast.conclusion.risk >= scene.scenario.monitor.critical_risk
    waiting = grave and snapshot.level == "warning" and not snapshot.at_capacity
    trend = 0 if scene.choices.detailed else _trend(scene, forecast.conclusion.species)
    if trend > 0 and snapshot.level != "ok":
        return "Rising now, but the forecast sees danger ahead"
    if trend < 0 and _status(scene)[1] == "ok":
        return "Falling now, but likely to survive"
    return "The run will halt when it is time to act" if waiting else ""


def _trend(scene: Scene, name: str | None) -> int:
    """Whether its number has clearly risen (1) or fallen (−1) of late."""
    snapshot, curves = scene.snapshot, scene.snapshot.curves
    if name is None:
        return 0
    row = int(curves.times.searchsorted(snapshot.time - LATELY * snapshot.horizon))
    before, now = curves.agents[[min(row, len(curves.times) - 1), -1], scene.scenario.index(name)]
    is_clear = abs(now - before) > max(0.1 * before, before**0.5)
    return 0 if not is_clear else 1 if now > before else -1


def _progress(scene: Scene, row: Box, batch: int, share: float) -> None:
    """Shown by rounds, since nobody knows beforehand how many a forecast or advice will take."""
    canvas = scene.canvas
    words = f"Forecasting, round {batch}" if batch > 1 else "Forecasting"
    canvas.text(words, row.take_left(canvas.measure(words, 12), 8), theme.MUTED, 12)
    if row.width > 20:
        track = row.take_left(min(row.width, 110)).middle(height=4)
        canvas.fill(track, theme.LINE, 2)
        canvas.fill(track.part(share, 4), theme.ACCENT, 2)


def _forecast_line(scene: Scene) -> str:
    if not scene.snapshot.watching:
        return "Nothing will halt the run."
    if forecast := scene.snapshot.forecast:
        return forecast.conclusion.outlook
    return "The run waits for its first forecast." if scene.running else "A forecast is on its way."


def _meter(scene: Scene, bar: Box, forecast: ForecastSummary | None, colour: str) -> None:
    canvas, monitor, detailed = scene.canvas, scene.scenario.monitor, scene.choices.detailed
    canvas.fill(bar, theme.GRID, 3)
    if forecast and (conclusion := forecast.conclusion).species:
        high = conclusion.interval[1] if detailed and not forecast.screened else 0
        canvas.fill(bar.part(high), theme.tint(colour, 0.25), 3)
        canvas.fill(bar.part(conclusion.risk, 6), colour, 3)
    for risk in (monitor.warning_risk, monitor.critical_risk) if detailed else ():
        x = bar.x + bar.width * risk
        canvas.rule((x, bar.y - 2), (x, bar.bottom + 2), theme.FAINT)
