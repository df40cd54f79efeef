"""A small picture of a map, in the terminal."""

import math
from dataclasses import replace
from string import ascii_letters

import numpy as np
from rich.style import Style
from rich.text import Text

from preywatch.output import terminal
from world.scenario import scenery
from world.scenario.classes import UNCLASSED
from world.scenario.landscape import Landscape

MOST_COLUMNS, MOST_LINES = 72, 26
SMALL_BLOCK = 3  # cells across; in larger ones, a stream would look like a lake
SHADES = ".:-=+*%@"  # from the worst quality to the best


def preview(land: Landscape) -> dict[str, str]:
    """In colour if the terminal has it, and else in signs, which it then gives by class."""
    console, (height, width) = terminal.console(), land.cells.shape
    block = math.ceil(max(width / min(console.width, MOST_COLUMNS), height / MOST_LINES / 2))
    console.print()
    if console.color_system == "truecolor" and console.encoding.startswith("utf"):
        pixels = scenery.picture(_reduced(land, block, block))
        for upper, lower in zip(pixels[::2], [*pixels[1::2], pixels[-1]], strict=False):
            looks = (
                Style(color=f"#{bytes(over).hex()}", bgcolor=f"#{bytes(under).hex()}")
                for over, under in zip(upper, lower, strict=True)
            )
            console.print(Text.assemble(*(("▀", look) for look in looks)))
        return {}
    letters = iter(ascii_letters)
    signs = ["#" if kind.barrier else next(letters, "?") for kind in land.kinds[UNCLASSED + 1 :]]
    small = _reduced(land, 2 * block, block)  # a letter is twice as high as wide
    shown = np.array([" ", " ", *signs])[small.cells]
    if small.grade is not None:
        shades = (small.grade * (len(SHADES) - 1)).round().astype(int)
        shown = np.where(small.cells == UNCLASSED, np.array([*SHADES])[shades], shown)
    console.print("\n".join("".join(row).rstrip() for row in shown))
    return {kind.code: sign for kind, sign in zip(land.kinds[UNCLASSED + 1 :], signs, strict=True)}


def _reduced(land: Landscape, rows: int, columns: int) -> Landscape:
    """A block shows its first cell. A small one shows any barrier that could cross it."""
    cells = land.cells[::rows, ::columns].copy()
    tops, lefts = range(0, len(land.cells), rows), range(0, land.cells.shape[1], columns)
    for number in np.flatnonzero(land.extent) if columns <= SMALL_BLOCK else ():
        if number > UNCLASSED and land.kinds[number].barrier:
            in_rows = np.add.reduceat(land.cells == number, tops, axis=0, dtype=np.int32)
            cells[np.add.reduceat(in_rows, lefts, axis=1) >= columns] = number
    grade = None if land.grade is None else land.grade[::rows, ::columns]
    return replace(land, cells=cells, grade=grade, before_changes=land.as_mapped)
