"""What lies under the animals: the land, grass, refuges and, in a crowd, the map of density."""

import math
from functools import lru_cache

import numpy as np
import pygame

from ui.camera import Projection
from ui.kit import theme
from ui.kit.box import Box
from ui.kit.canvas import Canvas
from ui.map.land import LandPicture
from ui.model.messages import GROWN_GRASS, Array, Cells, Picture
from world.scenario.landscape import Landscape

GRIDLINES_FROM = 11  # points to a cell
REFUGE_WASH, REFUGE_ON_A_MAP, GRASS_ON_A_MAP = 0.24, 0.07, 0.4  # how much of the land they hide
MOST_EDGES = 2000  # straight stretches; a ragged refuge with more is only tinted


class GroundPicture:
    """It caches its last drawing, since many frames are drawn between two pictures."""

    def __init__(self) -> None:
        self._kept: pygame.Surface | None = None
        self._picture: Picture | None = None
        self._framing: object = None
        self._land = LandPicture()

    def draw(
        self,
        canvas: Canvas,
        picture: Picture,
        projection: Projection,
        colours: list[str],
        land: Landscape | None,
    ) -> None:
        rect = canvas.pixels(canvas.clip).clip(canvas.surface.get_rect())
        bare = picture.grass is None and picture.refuge is None and picture.density is None
        if (
            not bare
            and self._kept
            and picture is self._picture
            and (projection, rect) == self._framing
        ):
            canvas.surface.blit(self._kept, rect)
            return
        if land:
            self._land.draw(canvas, land, projection)
        else:
            canvas.fill(canvas.clip, theme.GROUND)
        if not bare:
            image = _wash(picture, land) if land else _colouring(picture, colours)
            _draw_enlarged(canvas, image.astype(np.uint8), picture.cells, projection)
        plain = not land and picture.density is None and picture.grass is None
        if plain and projection.cell >= GRIDLINES_FROM:
            _gridlines(canvas, projection)
        if picture.refuge is not None:
            _refuge_edges(canvas, picture.refuge, picture.cells, projection)
        if not bare:
            self._kept = canvas.surface.subsurface(rect).copy()
            self._picture, self._framing = picture, (projection, rect)


def _rgb(colour: str) -> Array:
    return np.array(pygame.Color(colour)[:3], np.float32)


def _colouring(picture: Picture, colours: list[str]) -> Array:
    """[row, column, red green blue]."""
    image = _rgb(theme.GROUND)
    if picture.grass is not None:
        growth = picture.grass[..., None] / np.float32(GROWN_GRASS)
        image = _rgb(theme.SOIL) + growth * (_rgb(theme.GRASS) - _rgb(theme.SOIL))
    if picture.density is not None:
        # A blend of green and red looks muddy, so a block takes the colour of one of its animals.
        tally = np.cumsum(picture.density, axis=0)
        drawn = (tally < _random_draws(*tally.shape[1:]) * tally[-1]).sum(axis=0)
        hue, total = np.array([_rgb(colour) for colour in colours])[drawn], tally[-1, ..., None]
        image = image + total / (total + _half_shade(picture.density)) * (hue - image)
    if picture.refuge is not None:
        image = image + (REFUGE_WASH * picture.refuge[..., None]) * (_rgb(theme.REFUGE) - image)
    return image


def _wash(picture: Picture, land: Landscape) -> Array:
    """Grass and refuges over a map, as [row, column, red green blue opacity]."""
    grass = 0.0 if picture.grass is None else picture.grass * (GRASS_ON_A_MAP / GROWN_GRASS)
    refuge = 0.0 if picture.refuge is None else picture.refuge * REFUGE_ON_A_MAP
    opacity, cells = np.asarray(grass + refuge)[..., None], picture.cells
    share = np.asarray(refuge)[..., None] / np.maximum(opacity, 1e-9)
    colour = _rgb(theme.GRASS) + share * (_rgb(theme.REFUGE) - _rgb(theme.GRASS))
    rows, columns = (
        start + np.arange(blocks) * math.ceil(side / blocks)
        for start, side, blocks in zip(cells[1::-1], cells[:1:-1], opacity.shape, strict=False)
    )
    shown = land.passable.take(rows, 0, mode="clip").take(columns, 1, mode="clip")
    return np.concatenate([colour, 255 * opacity * shown[..., None]], axis=2)


@lru_cache(maxsize=2)
def _random_draws(rows: int, columns: int) -> Array:
    """The same draw for a block every time, so that its colour changes only with its animals."""
    return np.random.default_rng(0).random((rows, columns), np.float32)


def _half_shade(density: Array) -> float:
    """Animals to a block that give half the full colour. It lags the mean, so that booms darken."""
    return 1.3 * float(density.sum(axis=0).mean()) ** 0.75 + 1e-9


def _draw_enlarged(canvas: Canvas, image: Array, cells: Cells, projection: Projection) -> None:
    """Enlarge only the blocks that are in view, however close the zoom."""
    rows, columns = image.shape[:2]
    whole, seen = projection.box(cells), projection.box(cells).overlap(canvas.clip)
    across, down = whole.width / columns, whole.height / rows
    left, top = int((seen.x - whole.x) / across), int((seen.y - whole.y) / down)
    right = math.ceil((seen.right - whole.x) / across)
    bottom = math.ceil((seen.bottom - whole.y) / down)
    part = image[top:bottom, left:right]
    if not part.size:
        return
    box = Box(
        whole.x + left * across, whole.y + top * down, part.shape[1] * across, len(part) * down
    )
    if part.shape[2] == 4:
        small = pygame.image.frombytes(part.tobytes(), (part.shape[1], len(part)), "RGBA")
        small = small.convert(pygame.Surface((1, 1), pygame.SRCALPHA))
    else:
        small = pygame.surfarray.make_surface(part.swapaxes(0, 1)).convert(canvas.surface)
    rect = canvas.pixels(box)
    canvas.surface.blit(pygame.transform.scale(small, rect.size), rect)


def _gridlines(canvas: Canvas, projection: Projection) -> None:
    view = canvas.clip
    left, top = projection.to_points(*map(math.ceil, projection.to_cells((view.x, view.y))))
    for x in np.arange(left, view.right, projection.cell).tolist():
        canvas.rule((x, view.y), (x, view.bottom), theme.GRIDLINE)
    for y in np.arange(top, view.bottom, projection.cell).tolist():
        canvas.rule((view.x, y), (view.right, y), theme.GRIDLINE)


def _refuge_edges(canvas: Canvas, refuge: Array, cells: Cells, projection: Projection) -> None:
    """A line along each straight stretch of a refuge's edge."""
    whole, inside = projection.box(cells), np.pad(refuge.astype(np.int8), 1)
    if np.count_nonzero(np.diff(np.diff(inside, axis=0), axis=1)) > MOST_EDGES:
        return
    size = np.array([whole.width / refuge.shape[1], whole.height / refuge.shape[0]])
    for layer, order in ((inside, [1, 0]), (inside.T, [0, 1])):
        turns = np.diff(np.abs(np.diff(layer, axis=0)), axis=1)
        starts, ends = (
            np.argwhere(turns == turn)[:, order] * size + (whole.x, whole.y) for turn in (1, -1)
        )
        for start, end in zip(starts.tolist(), ends.tolist(), strict=True):
            canvas.rule(start, end, theme.REFUGE)
