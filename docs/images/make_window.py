"""Makes window.png, the default preset at its halt, and window.gif, the run through that halt.

python docs/images/make_window.py
"""

import os
from collections.abc import Callable, Iterator
from pathlib import Path

os.environ["SDL_VIDEODRIVER"] = "dummy"

import pygame
from PIL import Image

from preywatch.commands.gui.api import SERVICES
from ui.model.link import Link
from ui.window import Window, start_pygame
from world.storage.scenario_file import load

HERE, SEED, SIZE, GIF_SIZE = Path(__file__).parent, 1, (2160, 1350), (880, 550)
YEARS, YEARS_A_FRAME, FRAME_MS, PAUSE_MS, COLOURS = 12, 0.2, 130, 3000, 96


def still(window: Window, when: Callable[[], object] = lambda: True) -> Image.Image:
    scene = window.scene
    while not (scene.ready and scene.caught_up and not scene.snapshot.busy and when()):
        window.turn_and_rest()
    while window.turn():  # until the animals have come to rest
        pass
    window.draw()
    return Image.frombytes("RGB", SIZE, pygame.image.tobytes(window.surface, "RGB"))


def frames(window: Window) -> Iterator[Image.Image]:
    """Up to a halt or the end. They go by the run's clock, so a slow computer makes the same."""
    scene, due = window.scene, 0.0
    while scene.running and scene.snapshot.time < YEARS:
        window.turn_and_rest()
        if scene.snapshot.time >= due:
            due = scene.snapshot.time + YEARS_A_FRAME
            yield Image.frombytes("RGB", SIZE, pygame.image.tobytes(window.surface, "RGB"))


def save_gif(pictures: list[Image.Image], halt: int) -> None:
    """One palette for all, so that a frame holds only what has changed."""
    small = [picture.resize(GIF_SIZE, Image.Resampling.BOX) for picture in pictures]
    palette = small[halt].quantize(COLOURS, Image.Quantize.FASTOCTREE)
    first, *rest = (each.quantize(palette=palette, dither=Image.Dither.NONE) for each in small)
    times = [PAUSE_MS if n in (0, halt, len(rest)) else FRAME_MS for n in range(len(small))]
    first.save(HERE / "window.gif", save_all=True, append_images=rest, duration=times, loop=0)


def main() -> None:
    start_pygame()
    link, scenario = Link(SERVICES), load()
    link.driver.begin(scenario, SEED)
    window = Window(scenario, link, SIZE)
    scene, pictures = window.scene, [still(window)]
    link.driver.set_speed(0.8)
    scene.start()
    pictures += frames(window)
    pictures.append(still(window, lambda: scene.snapshot.halt and not scene.snapshot.seeking))
    pictures[-1].save(HERE / "window.png", optimize=True)
    halt = len(pictures) - 1
    link.driver.apply(scene.options[0])
    scene.start()
    save_gif([*pictures, *frames(window)], halt)
    link.close()


if __name__ == "__main__":
    main()
