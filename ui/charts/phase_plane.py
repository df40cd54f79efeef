"""One species against another, with the equations' verdict beside them."""

import numpy as np

from basics.wording import capital
from ui import wording
from ui.kit import theme
from ui.kit.axes import Axes, Scale, line_key
from ui.kit.box import Box, around
from ui.model.messages import Analysis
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
    with canvas.within(axes.plot.inset(-1)):
        for species, line in analysis.nullclines if analysis else ():
            canvas.line(axes.points(*line.T), theme.tint(scene.colours[species], 0.6), 1.2)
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
        "The agents' orbit is solid and the equations' dashed. On a nullcline, the species of that "
        "colour neither grows nor shrinks. Where two cross is the equilibrium."
    )
    scene.widgets.region("phase legend", row.inset(), tip=tip)
    if row.width > 260:
        line_key(canvas, row, "Agents", theme.ACCENT, 2)
    line_key(canvas, row, "Nullcline", theme.tint(scene.colours[0], 0.6), 1.2)
    canvas.dot(row.take_left(10, 5).centre, 10, theme.INK, ring=2)
    canvas.caption("Equilibrium", row)


def _verdict(scene: Scene, room: Box, analysis: Analysis) -> None:
    canvas, roomy = scene.canvas, room.height > 170
    scene.widgets.region(
        "verdict", room.inset(), tip="\n".join([analysis.verdict, *analysis.caveats])
    )
    canvas.caption("By the classic equations", room.take_top(18 if roomy else 14))
    heading = room.take_top(22, 2) if roomy else room.take_top(18)
    canvas.text(capital(analysis.kind), heading, size=theme.HEADING if roomy else 13, bold=True)
    canvas.paragraph(analysis.verdict, room, size=theme.BODY if roomy else 12)
    for caveat in analysis.caveats:
        room.take_top(6)
        if canvas.height_of(caveat, room.width, theme.SMALL) <= room.height - 4:
            canvas.paragraph(caveat, room, theme.MUTED, theme.SMALL)
