"""A small picture of a map, in the terminal."""

import math
from string import ascii_letters

import numpy as np
from rich.style import Style
from rich.text import Text

from preywatch.output import terminal
from world.scenario import scenery
from world.scenario.classes import NO_DATA, UNCLASSED
from world.scenario.landscape import Landscape

MOST_COLUMNS, MOST_LINES = 72, 26
SHADES = ".:-=+*%@"  # from the worst quality to the best


def preview(land: Landscape) -> dict[str, str]:
    """In colour if the terminal has it, and else in signs, which it then gives by class."""
    console, (height, width) = terminal.console(), land.cells.shape
    block = math.ceil(max(width / min(console.width, MOST_COLUMNS), height / MOST_LINES / 2))
    console.print()
    if console.color_system == "truecolor" and console.encoding.startswith("utf"):
        pixels = scenery.picture(land, np.s_[::block, ::block])
        for upper, lower in zip(pixels[::2], [*pixels[1::2], pixels[-1]], strict=False):
            looks = (
                Style(color=f"#{bytes(over).hex()}", bgcolor=f"#{bytes(under).hex()}")
                for over, under in zip(upper, lower, strict=True)
            )
            console.print(Text.assemble(*(("▀", look) for look in looks)))
        return {}
    letters = iter(ascii_letters)
    signs = ["#" if kind.barrier else next(letters, "?") for kind in land.kinds[UNCLASSED + 1 :]]
    cells = land.cells[:: 2 * block, ::block]
    shown = np.array([" ", " ", *signs])[cells]
    if land.grade is not None:
        shades = (land.grade[:: 2 * block, ::block] * (len(SHADES) - 1)).round().astype(int)
        shown = np.where(cells == NO_DATA, " ", np.array([*SHADES])[shades])
    console.print("\n".join("".join(row).rstrip() for row in shown))
    return {kind.code: sign for kind, sign in zip(land.kinds[UNCLASSED + 1 :], signs, strict=True)}
