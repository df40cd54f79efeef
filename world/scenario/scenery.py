"""How a landscape looks, in the window and in figures alike: quiet, so that animals stand out."""

import math
import re
from functools import lru_cache
from itertools import cycle
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from basics.wording import so_many
from world.scenario.classes import NO_DATA, READY_MADE, UNCLASSED, LandClass
from world.scenario.landscape import Landscape

PAPER, NOTHING, WALL, WATER = "#f8f7f2", "#e3e5e9", "#555c68", "#bfd8ea"
WORST, MIDDLING, BEST = "#f7f1e4", "#e4e8c9", "#b9d3b0"
# For classes whose quality does not tell them apart.
UNRANKED = ("#d5e4c8", "#efe5c4", "#e3d3c3", "#cfdfdc", "#e4d8e4", "#bfd3b8", "#dcdcd2", "#ecd5cb")
COLOUR_STRENGTH, BARRIER_COLOUR_STRENGTH = 0.32, 0.55  # of a class's own colour
MOST_CHROMA = 44  # of 255; red land must not pass for red animals
LIGHTNESS = (0.3, 0.59, 0.11)  # of red, green and blue
WET = re.compile("water|sea|ocean|lake|river|pond|lagoon|reservoir", re.IGNORECASE)

Pixels = NDArray[np.uint8]  # [row, column, red green blue]


class LegendItem(NamedTuple):
    """One line of a legend."""

    name: str
    colour: str
    share: float  # of the grid
    kind: LandClass


def _rgb(colour: str) -> NDArray[np.float64]:
    return np.array([*bytes.fromhex(colour[1:])], float)


def _hex(levels: NDArray[np.float64]) -> str:
    return f"#{bytes(levels.round().astype(np.uint8)).hex()}"


def by_quality(quality: NDArray[np.floating] | float) -> NDArray[np.float64]:
    stops = np.array([_rgb(colour) for colour in (WORST, MIDDLING, BEST)])
    return np.stack([np.interp(quality, (0, 0.5, 1), channel) for channel in stops.T], axis=-1)


@lru_cache(maxsize=4)
def tints(land: Landscape) -> tuple[str, ...]:
    """By kind. Classes with no colour go by their quality, if that tells them apart."""
    mapped = (kind for kind, cells in zip(land.kinds, land.as_mapped.extent, strict=True) if cells)
    plain = {k.name: sum(k.quality) for k in mapped if not (k.colour or k.barrier) and k.code}
    unranked = dict(zip(plain, cycle(UNRANKED))) if len({*plain.values()}) < len(plain) else {}

    def tint(kind: LandClass) -> str:
        if kind.colour:
            strength = BARRIER_COLOUR_STRENGTH if kind.barrier else COLOUR_STRENGTH
            pale = _rgb(PAPER) + strength * (_rgb(kind.colour) - _rgb(PAPER))
            grey = pale @ LIGHTNESS
            return _hex(grey + (pale - grey) * MOST_CHROMA / max(np.ptp(pale), MOST_CHROMA))
        if kind.barrier:
            return WATER if WET.search(kind.name) else WALL
        return unranked.get(kind.name) or _hex(by_quality(float(np.mean(kind.quality))))

    return (NOTHING, *map(tint, land.kinds[NO_DATA + 1 :]))


def picture(land: Landscape, part: tuple[slice, slice] = np.s_[:, :], block: int = 1) -> Pixels:
    """One pixel to a `block` of cells each way. A thin barrier shows, however large the blocks."""
    cells, shut = land.cells[part], ~land.passable[part]
    shown = cells[::block, ::block]
    if block > 1:
        barriers = cells * shut
        for axis in (0, 1):
            barriers = np.maximum.reduceat(barriers, range(0, cells.shape[axis], block), axis)
        shown = np.where(barriers > 0, barriers, shown)
    pixels = np.array([_rgb(colour) for colour in tints(land)], np.uint8)[shown]
    if land.grade is not None:
        graded = shown == UNCLASSED
        shades = by_quality(np.linspace(0, 1, 256)).astype(np.uint8)
        pixels[graded] = shades[(land.grade[part][::block, ::block][graded] * 255).astype(np.uint8)]
    return pixels


def legend(land: Landscape) -> list[LegendItem]:
    """What is on the map, the commonest first. Classes that share a name and a colour are one."""
    shares, merged = land.extent / land.cells.size, dict[tuple[str, str], LegendItem]()
    for number in np.flatnonzero(shares):
        kind, colour = land.kinds[number], tints(land)[number]
        name = kind.name or ("quality 1" if land.grade is not None else "open land")
        name = name if name[0].isalpha() or name[0] == "#" else f"class {name}"
        first = merged.get((name, colour), LegendItem(name, colour, 0.0, kind))
        merged[name, colour] = first._replace(share=first.share + float(shares[number]))
    entries = sorted(merged.values(), key=lambda entry: -entry.share)
    if land.grade is not None and shares[UNCLASSED]:
        at = next(n for n, entry in enumerate(entries) if entry.kind is land.kinds[UNCLASSED])
        ends = [("quality 0.5", MIDDLING), ("quality 0", WORST)]
        entries[at + 1 : at + 1] = [LegendItem(*end, 0.0, land.kinds[UNCLASSED]) for end in ends]
    return entries


@lru_cache(maxsize=2)
def brushes(land: Landscape) -> list[LegendItem]:
    """The classes to paint with, by name: the ready-made ones, then the scenario's."""
    named: dict[str, LegendItem] = {}
    for kind, colour in list(zip(land.kinds, tints(land), strict=True))[UNCLASSED + 1 :]:
        named.setdefault(kind.name, LegendItem(kind.name, colour, 0.0, kind))
    first = [named.pop(name) for name in ("barrier", *READY_MADE) if name in named]
    return [*first, *named.values()]


def scale_bar(land: Landscape, most_cells: float) -> tuple[float, str]:
    """The longest round distance that fits: in cells, and in words."""
    unit = land.metres or (land.place.cell_size[0] if land.place else 1.0)
    most_cells = max(most_cells, 1)
    decade = 10.0 ** math.floor(math.log10(most_cells * unit))
    length = max(n * decade for n in (1, 2, 5) if n * decade <= most_cells * unit * (1 + 1e-9))
    return length / unit, distance(land, length / unit)


def distance(land: Landscape, cells: float) -> str:
    """In metres if the map says how large a cell is, else in its own units, else in cells."""
    if land.metres:
        metres = cells * land.metres
        return f"{metres / 1000:,.4g} km" if metres >= 999.9 else f"{metres:.4g} m"
    if land.place:
        return f"{float(f'{cells * land.place.cell_size[0]:.4g}'):,g} map units"
    return so_many(round(cells), "cell")
