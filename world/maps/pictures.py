"""Maps whose values are colours."""

from itertools import combinations_with_replacement
from typing import Any

import numpy as np
from numpy.typing import NDArray

from basics.errors import InputError
from world.maps.raster import MOST_UNNAMED_CLASSES, Raster

CLEAR = 1 << 24  # the value of a transparent cell, which no colour has
MOST_CRISP_COLOURS = 32  # a picture with more was painted with a soft brush
MOST_INKS = 64  # an ink is a colour that the painter chose, and not a blend of two
NEAR_A_BLEND, FEWEST_STRAYS = 40, 8  # in levels of 255, and in cells

Levels = NDArray[Any]  # red, green and blue along the last axis


def from_colours(colours: NDArray[np.uint8], hidden: NDArray[np.bool_]) -> Raster:
    """Programs save grey pictures as colour too, and many shades of grey are a measure."""
    is_grey = (colours[..., :2] == colours[..., 1:3]).all()
    if is_grey and len(np.unique(colours[..., 0])) > MOST_UNNAMED_CLASSES:
        return Raster(np.ascontiguousarray(colours[..., 0])).hiding(hidden)
    return painted(colours, hidden)


def painted(colours: NDArray[np.uint8], hidden: NDArray[np.bool_]) -> Raster:
    """From [row, column, red green blue]. A soft brush's edges go to their stronger ink."""
    values = np.where(hidden, np.uint32(CLEAR), _packed(colours))
    used, cells = np.unique(values[~hidden], return_counts=True)
    if len(used) <= MOST_CRISP_COLOURS:
        return Raster(values, CLEAR, painted=True)
    inks = _inks(values, used, cells)
    nearest = _main_ink(used, inks)
    values[~hidden] = nearest[np.searchsorted(used, values[~hidden])]
    blended = cells[nearest != used].sum()
    note = f"{blended:,} cells on soft edges were each given one of its {len(inks)} colours."
    return Raster(values, CLEAR, painted=True, notes=(note,) if blended else ())


def _inks(values: NDArray[Any], used: NDArray[Any], cells: NDArray[Any]) -> NDArray[Any]:
    """The colours that fill some 3 × 3 cells, and then any that no two of those could blend to."""
    rows = (values[:, :-2] == values[:, 1:-1]) & (values[:, 2:] == values[:, 1:-1])
    middle = values[1:-1, 1:-1]
    flat = (middle == values[:-2, 1:-1]) & (middle == values[2:, 1:-1]) & (middle != CLEAR)
    inks = [*np.unique(middle[flat & rows[:-2] & rows[1:-1] & rows[2:]])]
    if not 0 < len(inks) <= MOST_INKS or cells[np.isin(used, inks)].sum() < cells.sum() / 2:
        raise InputError(
            f"has {len(used):,} colours, like a photograph. Paint it in a few flat colours, "
            "or save it in grey for a continuous quality."
        )
    levels, off = _unpacked(used), np.full(len(used), np.inf)
    pairs = list(combinations_with_replacement(inks, 2))
    while len(inks) <= MOST_INKS:
        for pair in pairs:
            off = np.minimum(off, _as_a_blend(levels, *_unpacked(np.array(pair)))[0])
        if cells[off > NEAR_A_BLEND].sum() < FEWEST_STRAYS:  # as where three inks meet
            break
        inks.append(used[off.argmax()])  # such as that of a thin line
        pairs = [(ink, inks[-1]) for ink in inks]
    return np.array(inks)


def _main_ink(used: NDArray[Any], inks: NDArray[Any]) -> NDArray[Any]:
    """Of the two that blend to each colour. A third might be nearer, and leave holes in a fence."""
    levels, main, least = _unpacked(used), used.copy(), np.full(len(used), np.inf)
    for pair in combinations_with_replacement(inks, 2):
        off, share = _as_a_blend(levels, *_unpacked(np.array(pair)))
        main = np.where(off < least, np.where(share < 0.5, *pair), main)
        least = np.minimum(least, off)
    return np.where(np.isin(used, inks), used, main)


def _as_a_blend(levels: Levels, one: Levels, other: Levels) -> tuple[Levels, Levels]:
    """How far each colour is from a blend of the two, and the other's share in that blend."""
    way = other - one
    share = np.clip((levels - one) @ way / max(way @ way, 1), 0, 1)
    return np.linalg.norm(levels - one - share[:, None] * way, axis=1), share


def _packed(colours: NDArray[Any]) -> NDArray[np.uint32]:
    red, green, blue = (colours[..., n].astype(np.uint32) for n in range(3))
    return np.asarray(red << 16 | green << 8 | blue)


def _unpacked(values: NDArray[Any]) -> NDArray[np.float32]:
    return np.column_stack([values >> 16, values >> 8 & 255, values & 255]).astype(np.float32)
