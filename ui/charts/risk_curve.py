"""The experiment: each species' risk against one parameter."""

from functools import partial

import numpy as np

from ui import wording
from ui.charts.markers import symbol
from ui.kit import theme
from ui.kit.axes import Axes, Scale
from ui.kit.box import Box, Point
from ui.model.messages import Experiment
from ui.parameter_list import full_label
from ui.scene import Scene
from ui.units import animal_factor
from world.scenario.lookup import find_setting

MOST_LINES = 4


def risk_curve(scene: Scene, room: Box, found: Experiment) -> None:
    canvas, setting = scene.canvas, find_setting(scene.snapshot.draft, found.key)
    if setting.about.live:
        setting = find_setting(scene.scenario, found.key)
    factor = animal_factor(setting, scene.scenario.world.scale)
    side = room.take_right(min(0.36 * room.width, 220), 14)
    across = Scale(0, float(found.values[-1]) or 1)
    titles = (full_label(setting, scene.scenario), "Risk (%)")
    axes = Axes(canvas, room, across, Scale(0, 100), titles, lambda x: wording.brief(x * factor))
    worst = np.argsort(-np.nan_to_num(found.risk).max(axis=0), kind="stable")[:MOST_LINES]
    shown = sorted(worst.tolist())
    if setting.value is not None:
        x = float(axes.x(min(setting.value, across.high)))
        canvas.line([(x, axes.plot.y), (x, axes.plot.bottom)], theme.MUTED, 1, 3)
    for column in shown:
        _line(scene, axes, found, column)
    place = _nearest(axes, found, scene.widgets.pointer.position)
    scene.widgets.region(
        "risk curve", axes.plot.inset(-6), press=partial(_adopt, scene, axes, found), steer=True
    )
    pointed = scene.widgets.pointer.is_over("risk curve")
    if pointed:
        x = float(axes.x(found.values[place]))
        canvas.rule((x, axes.plot.y), (x, axes.plot.bottom), theme.FAINT)
    elif setting.value is not None:
        place = int(np.abs(found.values - setting.value).argmin())
    _read_out(scene, side, found, place, shown, factor)
    _explain(scene, side, found)


def _line(scene: Scene, axes: Axes, found: Experiment, column: int) -> None:
    species = scene.scenario.index(found.species[column])
    canvas, colour = scene.canvas, scene.colours[species]
    known = np.isfinite(found.risk[:, column])
    risk, low, high = (
        axes.points(found.values[known], 100 * part[known, column])
        for part in (found.risk, found.low, found.high)
    )
    if len(risk) > 1:
        canvas.area(np.vstack([low, high[::-1]]), colour, 0.12)
        canvas.line(risk, colour, 2)
    for point in risk.tolist():
        symbol(scene, species, point, 9)


def _nearest(axes: Axes, found: Experiment, point: Point) -> int:
    return int(np.abs(axes.x(found.values) - point[0]).argmin())


def _adopt(scene: Scene, axes: Axes, found: Experiment, point: Point) -> None:
    scene.set(found.key, f"{found.values[_nearest(axes, found, point)]:.10g}")


def _read_out(
    scene: Scene, room: Box, found: Experiment, place: int, shown: list[int], factor: float
) -> None:
    canvas, value = scene.canvas, wording.brief(found.values[place] * factor)
    canvas.text(f"Risk at {value}", room.take_top(20), bold=True)
    for column in shown:
        row, name, risk = room.take_top(17), found.species[column], found.risk[place, column]
        figure = wording.chance(risk, found.futures[place]) if np.isfinite(risk) else "–"
        canvas.text(figure, row.take_right(40), size=12, bold=True, align="right")
        species = scene.scenario.index(name)
        symbol(scene, species, row.take_left(12, 5).centre)
        canvas.caption(scene.title_of(species), row)


def _explain(scene: Scene, room: Box, found: Experiment) -> None:
    canvas, scenario = scene.canvas, scene.scenario
    room.take_top(4)
    if found.outdated:
        again = partial(scene.driver.experiment, found.key, tuple(found.values.tolist()))
        tip = "The world has changed since this was drawn"
        scene.widgets.button(
            "redo experiment",
            room.take_bottom(26, 2),
            "Out of date: redo",
            again,
            style="chosen",
            tip=tip,
        )
    elif found.progress < 1:
        track = room.take_bottom(4, 4)
        canvas.fill(track, theme.LINE, 2)
        canvas.fill(track.part(found.progress, 4), theme.ACCENT, 2)
    since = wording.moment(scenario, found.time, scene.snapshot.horizon).lower()
    text = f"Chance of loss within {scenario.duration(found.horizon)}, if it is changed at {since}."
    more = "The bands are 95% intervals. Click on a point to take its value."
    scene.widgets.region("experiment", room.inset(), tip=f"{text} {more} {found.caveat}".strip())
    canvas.paragraph(text, room, theme.MUTED, theme.SMALL)
    for words, colour in ((found.caveat, theme.WARNING), (more, theme.MUTED)):
        if words and (
            words != more or canvas.height_of(more, room.width, theme.SMALL) < room.height
        ):
            room.take_top(4)
            canvas.paragraph(words, room, colour, theme.SMALL)
