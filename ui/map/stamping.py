"""Putting one small image in thousands of places."""

from functools import lru_cache

import numpy as np
import pygame

from ui.kit import theme
from ui.model.messages import Array

MANY, MOST_PIXELS = 300, 150  # with more places and smaller images, NumPy beats blitting
FAINTEST = 60  # of 255


def stamp_all(surface: pygame.Surface, image: pygame.Surface, corners: Array) -> None:
    """`corners` is [place, x or y]."""
    clip, (x, y) = surface.get_clip(), corners.T
    if len(corners) >= MANY and image.width**2 <= MOST_PIXELS and surface.get_bytesize() == 4:
        across = (x >= clip.left) & (x <= clip.right - image.width)
        inside = across & (y >= clip.top) & (y <= clip.bottom - image.height)
        row = surface.get_pitch() // 4
        offsets, colours = _pixels_of(image, row, surface.get_masks())
        starts = y[inside].astype(np.intp) * row + x[inside]
        np.asarray(surface.get_buffer()).view(np.uint32)[starts[:, None] + offsets] = colours
        x, y = x[~inside], y[~inside]
    surface.fblits([(image, corner) for corner in zip(x.tolist(), y.tolist(), strict=True)])


@lru_cache(maxsize=100)
def _pixels_of(image: pygame.Surface, row: int, masks: tuple[int, ...]) -> tuple[Array, Array]:
    """Where the image's pixels go and their values, with its edge blended into bare ground."""
    flat = pygame.Surface(image.size, 0, 32, masks)
    flat.fill(theme.GROUND)
    flat.blit(image)
    x, y = np.nonzero(pygame.surfarray.array_alpha(image) >= FAINTEST)
    opaque = np.uint32(masks[-1] & 0xFFFFFFFF)  # a window may have alpha, which `flat` leaves out
    return y * row + x, pygame.surfarray.array2d(flat)[x, y].astype(np.uint32) | opaque
