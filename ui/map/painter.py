"""Painting habitat and barriers with the mouse."""

import math
from functools import partial

import numpy as np

from basics.wording import capital
from ui.camera import Projection
from ui.kit import theme
from ui.kit.box import Box, Point
from ui.map.legend import swatch
from ui.scene import Scene
from world.scenario import scenery
from world.scenario.landscape import landscape
from world.scenario.places import Change
from world.scenario.scenery import LegendItem

WIDEST, LEAST_MOVE = 80, 4  # points


class Painter:
    def __init__(self) -> None:
        self._choice = 0
        self._widths = {True: 0.0, False: 32.0}  # in points, of a barrier and of other land
        self._stroke: list[tuple[int, int]] = []

    def _brush(self, scene: Scene) -> LegendItem:
        brushes = scenery.brushes(landscape(scene.scenario))
        return brushes[self._choice % len(brushes)]

    def _thickness(self, scene: Scene, projection: Projection) -> int:
        cells = round(self._widths[self._brush(scene).kind.barrier] / projection.cell)
        return min(max(cells, 1), max(scene.grid.width, scene.grid.height))

    def controls(self, scene: Scene, bar: Box) -> None:
        """What is painted, and how wide."""
        canvas, widgets, brush = scene.canvas, scene.widgets, self._brush(scene)
        title, kind = capital(brush.name), brush.kind
        place = bar.take_right(
            min(max(widgets.button_width(title, bold=False) + 22, 96), bar.width), 8
        )
        what = "No animal crosses it" if kind.barrier else f"Quality {np.mean(kind.quality):.2g}"
        turn = partial(setattr, self, "_choice", self._choice + 1)
        widgets.button("brush", place, "", turn, tip=f"{what}. Click for the next kind of land.")
        content = place.inset(9, 0)
        swatch(canvas, content.take_left(14, 6), brush.colour)
        canvas.text(title, content)

        def resize(share: float) -> None:
            self._widths[kind.barrier] = share * WIDEST

        if bar.width >= 50:
            slider, share = bar.take_right(min(bar.width, 90)), self._widths[kind.barrier] / WIDEST
            widgets.slider("brush width", slider, share, move=resize, tip="The brush's width")

    def extend(self, scene: Scene, projection: Projection, point: Point) -> None:
        x, y = map(math.floor, projection.to_cells(point))
        cell = min(max(x, 0), scene.grid.width - 1), min(max(y, 0), scene.grid.height - 1)
        at_edge = cell != (x, y)
        moved = math.dist(cell, self._stroke[-1]) * projection.cell if self._stroke else math.inf
        if moved >= LEAST_MOVE or (at_edge and moved):
            self._stroke.append(cell)

    def finish(self, scene: Scene, projection: Projection, point: Point) -> None:
        self.extend(scene, projection, point)
        line, self._stroke = tuple(self._stroke), []
        thickness = self._thickness(scene, projection)
        scene.driver.paint(Change(to=self._brush(scene).name, line=line, thickness=thickness))

    def preview(self, scene: Scene, projection: Projection) -> None:
        """The stroke so far, and the cells under the brush."""
        canvas, colour, pointer = scene.canvas, self._brush(scene).colour, scene.widgets.pointer
        thickness = self._thickness(scene, projection)
        side, back = max(thickness * projection.cell, 2), (thickness - 1) // 2
        if not pointer.held:
            self._stroke = []
        under = np.floor(projection.to_cells(pointer.position))
        corners = np.array([*self._stroke, under]) - back
        points = np.column_stack(projection.to_points(*corners.T))
        along = np.r_[0, np.cumsum(np.hypot(*np.diff(points, axis=0).T))]
        dabs = np.r_[np.arange(0, along[-1], max(side / 4, 1)), along[-1]]
        for x, y in zip(*(np.interp(dabs, along, axis).tolist() for axis in points.T), strict=True):
            canvas.fill(Box(x, y, side, side), colour)
        canvas.outline(Box(x, y, side, side).inset(-1), theme.INK)
