"""One species against another, with the equations' verdict beside them."""

import numpy as np

from basics.arrays import Floats
from basics.wording import capital, listed
from ui import wording
from ui.charts.markers import symbol
from ui.kit import theme
from ui.kit.axes import Axes, Scale, line_key
from ui.kit.box import Box, around
from ui.model.messages import EquationSummary
from ui.scene import Scene

HEADROOM = 2.5


def phase_plane(scene: Scene, room: Box) -> None:
    analysis, pair = scene.snapshot.analysis, scene.pair
    chart = room.take_left(round(room.width * 0.56), 14)
    if pair is None:
        scene.canvas.fill(chart, theme.WELL, 8)
        scene.canvas.label("A phase plane needs two species.", chart.centre)
    else:
        _plane(scene, chart, pair)
        _legend(scene, room.take_bottom(18))
    if analysis and not (scene.lesson and scene.lesson.found is None):  # it would tell the answer
        _verdict(scene, room, analysis)


def _plane(scene: Scene, box: Box, pair: tuple[int, int]) -> None:
    canvas, curves, analysis = scene.canvas, scene.curves, scene.snapshot.analysis
    analysis = analysis if analysis and analysis.pair == pair else None
    point = analysis.equilibrium if analysis else None
    log, titles = scene.choices.log_scale, (scene.title_of(pair[0]), scene.title_of(pair[1]))
    across, up = (_scale(scene, i, None if point is None else point[i], log) for i in pair)
    axes = Axes(canvas, box, across, up, titles)
    scene.widgets.region("phase plane", box)
    with canvas.within(axes.plot.inset(-1)):
        for species, line in analysis.nullclines if analysis else ():
            points = axes.points(*line.T)
            canvas.line(points, theme.tint(scene.colours[species], 0.6), 1.2)
            _mark_nullcline(scene, species, points, axes.plot.inset(10))
        orbit = axes.points(*curves.agents.T[list(pair)])
        if left := scene.left:
            canvas.line(
                axes.points(*left.animals.T[list(pair)]), theme.tint(theme.ACCENT, 0.3), 1.5
            )
        if preview := scene.snapshot.preview:
            canvas.line(axes.points(*preview.animals.T[list(pair)]), theme.INK, 1.2, 5)
        canvas.line(orbit, theme.ACCENT, 2)
        canvas.line(axes.points(*curves.equations.T[list(pair)]), theme.INK, 1.2, 5)
    with canvas.within(axes.plot.inset(-6)):
        if point is not None:
            centre = axes.point(*point[list(pair)])
            canvas.dot(centre, 10, theme.INK)
            canvas.dot(centre, 6, theme.CARD)
            levels = (f"{wording.animals(point[i])} {scene.title_of(i).lower()}" for i in pair)
            tip = f"Equilibrium: {', '.join(levels)}"
            scene.widgets.region("equilibrium", around(centre, 18), tip=tip)
        canvas.dot(orbit[-1].tolist(), 9, theme.ACCENT)


def _mark_nullcline(scene: Scene, species: int, line: Floats, plot: Box) -> None:
    x, y = line.T
    seen = line[(plot.x < x) & (x < plot.right) & (plot.y < y) & (y < plot.bottom)]
    if len(seen):
        symbol(scene, species, seen[np.argmax(seen[:, 0] - seen[:, 1])].tolist(), 10, hollow=True)


def _scale(scene: Scene, species: int, equilibrium: float | None, log: bool) -> Scale:
    agents, equations = scene.curves.agents[:, species], scene.curves.equations[:, species]
    if left := scene.left:
        agents = np.r_[agents, left.animals[:, species]]
    peak = agents.max()
    most = max(peak, min(np.nanmax(np.r_[0, equations]), HEADROOM * peak))
    if preview := scene.snapshot.preview:
        most = max(most, np.nanmax(np.r_[0, preview.animals[:, species]]))
    if equilibrium is not None and equilibrium < 30 * max(peak, 1):
        most = max(most, 1.3 * equilibrium)
    return Scale.for_animals(min(agents.min(), equilibrium or peak), most, log)


def _legend(scene: Scene, row: Box) -> None:
    canvas = scene.canvas
    tip = (
        "The animals' orbit is solid and the equations' dashed. On a nullcline, the species that "
        "marks it neither grows nor shrinks. Where two cross is the equilibrium."
    )
    scene.widgets.region("phase legend", row.inset(), tip=tip)
    if row.width > 260:
        line_key(canvas, row, "Animals", theme.ACCENT, 2)
    if (analysis := scene.snapshot.analysis) and not analysis.kind:
        return
    line_key(canvas, row, "Nullcline", theme.tint(scene.colours[0], 0.6), 1.2)
    canvas.dot(row.take_left(10, 5).centre, 10, theme.INK, ring=2)
    canvas.caption("Equilibrium", row)


def _verdict(scene: Scene, room: Box, analysis: EquationSummary) -> None:
    canvas, roomy = scene.canvas, room.height > 170
    title, text = capital(analysis.kind) or "No verdict", analysis.verdict
    if doubt := disagreement(scene, analysis):
        title, text = "Go by the forecast", doubt
    asides = [*analysis.notes, *analysis.caveats]
    scene.widgets.region("verdict", room.inset(), tip="\n".join([text, *asides]))
    canvas.caption("By the classic equations", room.take_top(18 if roomy else 14))
    heading = room.take_top(22, 2) if roomy else room.take_top(18)
    canvas.text(title, heading, size=theme.HEADING if roomy else 13, bold=True)
    canvas.paragraph(text, room, size=theme.BODY if roomy else 12)
    for aside in asides:
        room.take_top(6)
        if canvas.height_of(aside, room.width, theme.SMALL) <= room.height - 4:
            canvas.paragraph(aside, room, theme.MUTED, theme.SMALL)


def disagreement(scene: Scene, analysis: EquationSummary) -> str:
    """What to say in place of a verdict that would contradict the forecast beside it."""
    snapshot, scenario = scene.snapshot, scene.scenario
    if not (forecast := snapshot.forecast) or snapshot.preview or not analysis.kind:
        return ""
    counts = dict(zip(scenario.names, snapshot.counts, strict=True))
    in_danger = {name for name, risk in forecast.risks if risk >= scenario.monitor.warning_risk}
    safe = {name for name, _ in forecast.risks if counts[name]} - in_danger
    if missed := sorted(in_danger - set(analysis.lost)):
        return (
            f"They miss the danger to the {listed(map(scenario.plural, missed))}. They know no "
            "bad luck or floor, and let numbers recover from a fraction of an animal."
        )
    if doomed := sorted(safe & set(analysis.lost)):
        return (
            f"The forecast sees little danger within {scenario.duration(forecast.horizon)}. "
            f"The equations look further, and leave out what is planned: for the "
            f"{listed(map(scenario.plural, doomed))}, a longer horizon may find more."
        )
    return ""
