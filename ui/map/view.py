"""The grid and its animals."""

import math
import time
from collections import deque

import numpy as np

from ui.camera import Projection
from ui.kit import theme
from ui.kit.box import Box
from ui.map.event_marks import colours_shown, draw_events, sites_shown
from ui.map.ground import GroundPicture
from ui.map.land import scale_bar
from ui.map.motion import Motion
from ui.map.stamping import stamp_all
from ui.model.messages import Array, Crowd, Snapshot, Stage
from ui.scene import Scene
from ui.sprites import shapes_of, sprite
from world.scenario.landscape import Landscape

FLASH_SECONDS, FLASH_STAGES, MOST_FLASHES = 0.6, 6, 12
SMALLEST_ANIMAL, LARGEST_ANIMAL = 4, 30
A_SAMPLE = 2000  # about so many are in view when each stands for several


class MapView:
    def __init__(self) -> None:
        self.motion, self._ground = Motion(), GroundPicture()
        self._seen: Snapshot | None = None
        self._kills: deque[tuple[float, Array]] = deque()

    def draw(self, scene: Scene, view: Box, mapped: Landscape | None) -> Projection:
        snapshot, canvas, world = scene.snapshot, scene.canvas, scene.scenario.world
        now = time.monotonic()
        if snapshot is not self._seen:
            self._take_in(scene, now)
        followed = self._followed_place(scene, now)
        if followed is not None and not scene.widgets.pointer.holds("world"):
            scene.focus.camera.centre = followed[0] / world.width, followed[1] / world.height
        projection = scene.focus.camera.project(view, scene.grid)
        land = projection.box(scene.grid).overlap(view)
        with canvas.within(land):
            if snapshot.picture:
                self._ground.draw(canvas, snapshot.picture, projection, scene.colours, mapped)
            else:
                canvas.fill(land, theme.GROUND)
            size = _animal_size(scene, projection.cell, mapped)
            if self.motion.crowd:
                self._draw_animals(scene, self.motion.crowd, projection, size, now)
            if sites := sites_shown(scene):
                draw_events(scene, sites, self.motion, projection, size, now)
            self._draw_kills(scene, projection, size, now)
            if followed is not None:
                canvas.dot(projection.to_points(*followed), size + 18, theme.CARD, ring=5)
                canvas.dot(projection.to_points(*followed), size + 15, theme.ACCENT, ring=2)
        canvas.outline(land.inset(-1), theme.FAINT if world.edges == "walls" else theme.LINE, 2)
        if mapped:
            scale_bar(canvas, mapped, projection, land)
        return projection

    def _take_in(self, scene: Scene, now: float) -> None:
        snapshot = self._seen = scene.snapshot
        self.motion.aim(snapshot, now)
        scene.keep_moving(self.motion.ends - now + 0.05)
        picture = snapshot.picture
        if picture and picture.crowd and picture.one_in == 1 and len(kills := picture.kills):
            # Fewer when steps come fast, or they would hide the animals.
            most = math.ceil(MOST_FLASHES * min(1, max(snapshot.step_seconds, 0.03) / 0.2))
            self._kills.append((now, kills[:: math.ceil(len(kills) / most)] + 0.5))
            scene.keep_moving(FLASH_SECONDS + 0.05)

    def _followed_place(self, scene: Scene, now: float) -> Array | None:
        animal = scene.snapshot.picture and scene.snapshot.picture.followed
        if not animal or animal.identity != scene.focus.followed:
            return None
        place = self.motion.place_of(animal.identity, now)
        return np.array([animal.x + 0.5, animal.y + 0.5]) if place is None else place

    def _draw_animals(
        self, scene: Scene, crowd: Crowd, projection: Projection, size: float, now: float
    ) -> None:
        canvas, shapes = scene.canvas, shapes_of(scene.scenario)
        pixels, colours = canvas.size(size), colours_shown(scene)
        centres = self.motion.places(now) * projection.cell + (projection.left, projection.top)
        corners = (centres * canvas.scale - (pixels - 1) / 2).astype(np.int32)
        looks = crowd.species * len(Stage) + crowd.stage
        # Predators go on top, since they are few.
        for species in sorted(range(len(shapes)), key=lambda species: shapes[species] != "round"):
            for stage in reversed(Stage):
                image = sprite(shapes[species], colours[species], pixels, stage)
                stamp_all(canvas.surface, image, corners[looks == species * len(Stage) + stage])

    def _draw_kills(self, scene: Scene, projection: Projection, size: float, now: float) -> None:
        while self._kills and now - self._kills[0][0] >= FLASH_SECONDS:
            self._kills.popleft()
        for began, sites in () if scene.focus.process else self._kills:
            age = int(FLASH_STAGES * (now - began) / FLASH_SECONDS) / FLASH_STAGES
            colour = theme.tint(theme.KILL, 1 - 0.7 * age, theme.GROUND)
            for x, y in sites.tolist():
                scene.canvas.dot(
                    projection.to_points(x, y), (size + 3) * (1 + age), colour, 2.2 - 1.4 * age
                )


def _animal_size(scene: Scene, cell: float, land: Landscape | None) -> float:
    """A cell's width, but larger in a sparse world and smaller where many share a cell."""
    cells = land.as_mapped.habitable_cells if land else scene.grid.width * scene.grid.height
    animals, picture = float(sum(scene.scenario.starting_counts)), scene.snapshot.picture
    if picture and picture.one_in > 1:
        animals = A_SAMPLE * scene.focus.camera.zoom**2
    room = math.sqrt(cells / max(animals, 200))
    size = cell * min(max(0.8, 0.42 * room), 0.95 * room)
    return min(max(size, SMALLEST_ANIMAL), LARGEST_ANIMAL)
