"""What the mouse does on the grid: follow, pan and zoom, add and remove, mark refuges, paint."""

import math
import time

import numpy as np
import pygame

from ui.camera import Projection
from ui.kit import theme
from ui.kit.box import Box, Point
from ui.map.motion import Motion
from ui.map.painter import Painter
from ui.model.messages import Cells
from ui.scene import Scene

BRUSHES, FENCING = ("add", "remove"), ("protect", "unprotect")
BRUSH, REACH, LEAST_DRAG = 44, 16, 4  # points
ZOOM_A_NOTCH = 1.25
HANDFUL = 0.025  # of a species' starting number


def handful(scene: Scene) -> int:
    """How many animals one click adds."""
    number = HANDFUL * scene.scenario.starting_counts[scene.tool_species]
    return max(1, int(float(f"{number:.1g}")))


class Tools:
    def __init__(self, motion: Motion, painter: Painter) -> None:
        self._motion, self._painter = motion, painter
        self._pressed: Point = (0, 0)
        self._anchor: Point = (0, 0)  # the same, in cells
        self._brushed: Point = (0, 0)
        self._dragged = False
        self._dabs = 0  # of the brush, in this stroke

    def offer(self, scene: Scene, view: Box, projection: Projection) -> None:
        """Take the mouse over the view, and show what a click would touch."""
        self._scene, self._view, self._projection = scene, view, projection
        pointer, canvas = scene.widgets.pointer, scene.canvas
        scene.widgets.region(
            "world",
            view,
            press=self._press,
            drag=self._drag,
            release=self._release,
            wheel=self._zoom,
            steer=True,
        )
        if self._tool == "follow" or not pointer.is_over("world"):
            return
        if self._tool == "paint":
            with canvas.within(projection.box(scene.grid).overlap(view)):
                return self._painter.preview(scene, projection)
        colour = theme.REFUGE if self._tool in FENCING else scene.colours[scene.tool_species]
        if cells := self._touched(pointer.position):
            with canvas.within(view):
                canvas.wash(projection.box(cells), colour, 0.18)
                canvas.outline(projection.box(cells), colour, 0, 1.5)

    @property
    def _tool(self) -> str:
        """The tool in use: the chosen one, except that buttons other than the left always pan."""
        pointer = self._scene.widgets.pointer
        panning = pointer.held and pointer.button != pygame.BUTTON_LEFT
        return "follow" if panning else self._scene.choices.tool

    def _press(self, point: Point) -> None:
        self._pressed, self._anchor, self._dragged = point, self._projection.to_cells(point), False
        if self._tool in BRUSHES:
            self._dabs = 0
            self._brush(point)
        elif self._tool == "paint":
            self._painter.extend(self._scene, self._projection, point)

    def _drag(self, point: Point) -> None:
        self._dragged |= math.dist(point, self._pressed) > LEAST_DRAG
        if self._tool == "follow" and self._dragged:
            self._scene.focus.followed = None
            self._pin(self._anchor, point)
        elif self._tool in BRUSHES and math.dist(point, self._brushed) > BRUSH / 2:
            self._brush(point)
        elif self._tool == "paint":
            self._painter.extend(self._scene, self._projection, point)

    def _release(self, point: Point) -> None:
        if self._tool == "follow" and not self._dragged:
            self._follow(point)
        elif self._tool == "paint":
            self._painter.finish(self._scene, self._projection, point)
        elif self._tool in FENCING and (cells := self._touched(point)):
            self._scene.driver.intervene({"action": self._tool, "area": cells._asdict()})

    def _zoom(self, notches: float) -> None:
        camera, point = self._scene.focus.camera, self._scene.widgets.pointer.position
        spot = camera.project(self._view, self._scene.grid).to_cells(point)
        camera.zoom *= ZOOM_A_NOTCH ** min(max(notches, -10), 10)
        self._pin(spot, point)

    def _pin(self, spot: Point, point: Point) -> None:
        self._scene.focus.camera.pin(spot, point, self._view, self._scene.grid)

    def _follow(self, point: Point) -> None:
        scene, crowd = self._scene, self._motion.crowd
        scene.focus.followed = None
        if crowd is None or crowd.identity.min(initial=0) < 0:
            scene.notify("Scroll to zoom in until the animals show, then click one to follow it.")
        elif len(crowd.identity):
            offsets = self._motion.places(time.monotonic()) - self._projection.to_cells(point)
            distances = np.hypot(*offsets.T) * self._projection.cell
            if distances.min() <= REACH:
                scene.focus.followed = int(crowd.identity[distances.argmin()])

    def _brush(self, point: Point) -> None:
        scene, self._brushed = self._scene, point
        if cells := self._touched(point):
            adding = {"action": "restock", "count": handful(scene)}
            action = adding if self._tool == "add" else {"action": "cull", "fraction": 1}
            species = scene.scenario.names[scene.tool_species]
            dab = {**action, "species": species, "area": cells._asdict()}
            scene.driver.intervene(dab, self._dabs > 0)
            self._dabs += 1

    def _touched(self, point: Point) -> Cells | None:
        """The cells under the brush, or those that a refuge has been dragged over."""
        x, y = self._projection.to_cells(point)
        if self._tool in FENCING and self._scene.widgets.pointer.held and self._dragged:
            (left, right), (top, bottom) = (
                sorted(map(math.floor, ends)) for ends in zip((x, y), self._anchor, strict=True)
            )
        else:
            side = max(1, round(BRUSH / self._projection.cell))
            left, top = round(x - side / 2), round(y - side / 2)
            right, bottom = left + side - 1, top + side - 1
        grid = self._scene.grid
        left, top = max(left, 0), max(top, 0)
        width, height = min(right + 1, grid.width) - left, min(bottom + 1, grid.height) - top
        return Cells(left, top, width, height) if width > 0 and height > 0 else None
