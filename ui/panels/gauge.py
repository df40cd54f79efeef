"""The monitor's status and the risk that it sees, always in view."""

from basics.wording import capital
from ui import wording
from ui.commands import command_switch
from ui.kit import theme
from ui.kit.box import Box
from ui.model.messages import ForecastSummary
from ui.scene import Scene
from world.scenario import Scenario

HEADINGS = {"ok": "All is well", "warning": "Warning", "critical": "Critical"}
TIP = (
    "The monitor runs many futures from the present, and counts those in which a species is lost. "
    "It warns at the first tick. Past the second it halts, but only when it is time to act: "
    "a cull made too early can do harm. The pale band is the 95% interval."
)


def gauge(scene: Scene, box: Box) -> None:
    canvas, snapshot, forecast = scene.canvas, scene.snapshot, scene.snapshot.forecast
    heading, icon, colour = _status(scene)
    room = canvas.card(box, border=colour if icon == "critical" else theme.LINE)
    caveat = forecast.caveat if forecast else ""
    scene.widgets.region("gauge", room.inset(), tip=f"{caveat}\n{TIP}".strip())
    badge = room.take_left(44, 12).centre
    canvas.dot(badge, 44, theme.tint(colour, 0.13))
    canvas.icon(icon, badge, colour, 22)
    top = room.take_top(22)
    command_switch(scene, "monitor", top.take_right(88, 8), "Monitor", snapshot.watching)
    canvas.text(
        heading, top.take_left(canvas.measure(heading, 16, True), 10), colour, 16, bold=True
    )
    canvas.text(_aside(scene), top, theme.WARNING if caveat else theme.MUTED, 12)
    canvas.text(_outlook(scene), room.take_top(18, 4), theme.MUTED, 12)
    _meter(scene, room.take_top(6), forecast, colour)


def _status(scene: Scene) -> tuple[str, str, str]:
    """A heading, an icon and a colour."""
    snapshot, scenario = scene.snapshot, scene.scenario
    present = dict(zip(scenario.names, snapshot.counts, strict=True))
    began = dict(zip(scenario.names, scenario.starting_counts, strict=True))
    lost = [name for name in scenario.names if began[name] and not present[name]]
    low = [name for name in scenario.protected if 0 < present[name] <= scenario.floor_of(name)]
    if scene.compiling:
        return "Compiling…", "clock", theme.MUTED
    if snapshot.at_capacity:
        return "The world is full", "warning", theme.WARNING
    if snapshot.halt:
        return "Halted", "critical", theme.CRITICAL
    calm = snapshot.level == "ok" or not snapshot.watching
    if lost and calm:
        level = "critical" if set(lost) & set(scenario.protected) else "warning"
        return f"{_who(scenario, lost)} died out", level, theme.TONES[level]
    if not snapshot.watching:
        return "Not watching", "off", theme.MUTED
    if low and calm:  # the monitor has ceased to watch them
        return f"{_who(scenario, low)} at the floor", "critical", theme.CRITICAL
    if snapshot.forecast is None:
        return "Looking ahead…", "clock", theme.MUTED
    if snapshot.forecast.species is None and scenario.protected:
        return "Below the floor", "critical", theme.CRITICAL
    return HEADINGS[snapshot.level], snapshot.level, theme.TONES[snapshot.level]


def _who(scenario: Scenario, names: list[str]) -> str:
    return capital(scenario.plural(names[0]))[:24] if len(names) == 1 else f"{len(names)} species"


def _aside(scene: Scene) -> str:
    """Beside the heading. A risk past the second tick with no halt needs explaining."""
    snapshot, forecast = scene.snapshot, scene.snapshot.forecast
    if forecast is None:
        return ""
    if snapshot.forecasting:
        return "forecasting…"
    if forecast.caveat:
        return "This forecast is rough"
    grave = forecast.risk >= scene.scenario.monitor.critical_risk
    waiting = grave and snapshot.level == "warning" and not snapshot.at_capacity
    return "It will halt when it is time to act" if waiting else ""


def _outlook(scene: Scene) -> str:
    forecast, scenario = scene.snapshot.forecast, scene.scenario
    if not scene.snapshot.watching:
        return "Nothing will halt the run."
    if forecast is None and scene.running:
        return "The run waits for its first forecast. With the monitor off, it starts at once."
    if forecast is None:
        return "The first forecast is on its way."
    if forecast.species is None:
        return "No protected species is left to watch."
    animals, horizon = scenario.plural(forecast.species), scenario.duration(forecast.horizon)
    risk = wording.chance(forecast.risk, forecast.futures)
    chance = "No sign" if forecast.screened else f"{risk} risk"
    return f"{chance} of losing the {animals} within {horizon}"


def _meter(scene: Scene, bar: Box, forecast: ForecastSummary | None, colour: str) -> None:
    canvas, monitor = scene.canvas, scene.scenario.monitor
    canvas.fill(bar, theme.GRID, 3)
    if forecast and forecast.species:
        high = 0 if forecast.screened else forecast.interval[1]
        canvas.fill(bar.part(high), theme.tint(colour, 0.25), 3)
        canvas.fill(bar.part(forecast.risk, 6), colour, 3)
    for risk in (monitor.warning_risk, monitor.critical_risk):
        x = bar.x + bar.width * risk
        canvas.rule((x, bar.y - 2), (x, bar.bottom + 2), theme.FAINT)
