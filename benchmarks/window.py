"""How the window feels: frame time, time to answer a key, idle cost, and growth over a long run.

    python benchmarks/window.py [frames] [busy] [keys] [long]

Frames are drawn off screen by SDL's dummy driver, with the run and its monitor going on in their
own process. Frame times are this process's CPU time, so other work on the machine matters little.
"""

import os
import statistics
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

os.environ["SDL_VIDEODRIVER"] = "dummy"
os.environ["PYGAME_HIDE_SUPPORT_PROMPT"] = "1"

import pygame

from preywatch.commands.gui.api import SERVICES
from ui.commands import COMMANDS
from ui.model.link import Link
from ui.scene import SPEEDS
from ui.window import FRAMES_A_SECOND, Window, start_pygame
from world.scenario import Scenario
from world.storage.scenario_file import load, preset_names

USUAL, DOUBLED, FOUR_K = (1440, 900), (2880, 1800), (3840, 2160)
CASES = (  # animals, window, frames a second, and the view
    (10_000, USUAL, 60, "simple"),
    (10_000, USUAL, 60, "detailed"),
    (200_000, USUAL, 30, "simple"),
    (10_000, DOUBLED, 60, "simple"),
    (10_000, FOUR_K, 60, "simple"),
)
FRAMES = 300


def steady_world(animals: int) -> Scenario:
    """Walking foxes and rabbits at their equilibrium, about one to a cell."""
    side = round(animals**0.5)
    return load(
        "awash",
        {
            "world.scale": animals / (31.11 + 19.64),
            "world.mixing": "local",
            "world.width": side,
            "world.height": side,
            "species.rabbit.initial": 31.11,
            "species.fox.initial": 19.64,
            "run.until": 1e5,
        },
    )


@contextmanager
def opened(scenario: Scenario, size: tuple[int, int] = USUAL) -> Iterator[Window]:
    link = Link(SERVICES)
    link.driver.begin(scenario, 1)
    window = Window(scenario, link, size)
    while not window.scene.snapshot.forecast or window.scene.snapshot.busy:
        window.turn_and_rest()
    yield window
    link.close()
    window.close()


def press_space() -> None:
    pygame.event.post(pygame.Event(pygame.KEYDOWN, key=pygame.K_SPACE, mod=0, unicode=" "))


def frame_times(window: Window) -> list[float]:
    """In milliseconds, taking in snapshots included."""
    times, clock = [], pygame.Clock()
    for _ in range(FRAMES):
        began = time.process_time()
        window.scene.keep_moving(1)
        window.turn()
        clock.tick(FRAMES_A_SECOND)
        times.append(1000 * (time.process_time() - began))
    return times


def frames() -> None:
    print(
        "| Animals | Window | Mean frame, ms | 95th percentile, ms | Share of the frame allowed |"
    )
    print("|---|---|---|---|---|")
    for animals, size, rate, view in CASES:
        with opened(steady_world(animals), size) as window:
            window.scene.choices.detailed = view == "detailed"
            press_space()
            times = frame_times(window)
            mean, slow = statistics.mean(times), statistics.quantiles(times, n=20)[-1]
            share = f"{mean * rate / 1000:.2f} at {rate} a second"
            shown = sum(window.scene.snapshot.counts)
            kind = f"{size[0]} × {size[1]}, {view}"
            print(f"| {shown:,} | {kind} | {mean:.1f} | {slow:.1f} | {share} |")


def busy_frames() -> None:
    """What the heaviest views add to a frame, and how soon they answer."""
    with opened(steady_world(10_000)) as window:
        scene, key = window.scene, "species.fox.death_rate"
        scene.choices.detailed = True
        press_space()
        plain = statistics.mean(frame_times(window))
        scene.driver.rewind(0)
        scene.driver.experiment(key, tuple(0.1 * notch for notch in range(11)))
        scene.driver.intervene({"action": "cull", "species": "fox", "fraction": 0.2})
        scene.driver.start()
        times = frame_times(window)
        assert scene.snapshot.experiment
        mean, slow = statistics.mean(times), statistics.quantiles(times, n=20)[-1]
        print(f"With a left future and an experiment, a frame takes × {mean / plain:.2f}:", end=" ")
        print(f"{mean:.1f} ms, and {slow:.1f} at the 95th percentile.")
    with opened(load()) as window:
        scene, began = window.scene, time.monotonic()
        COMMANDS["scenarios"].act(scene)
        window.draw()
        waits = [time.monotonic() - began]
        for done in (
            lambda: not scene.tasks.under_way,
            lambda: len(scene.thumbnails) == len(preset_names()),
        ):
            while not done():
                window.turn_and_rest()
            waits.append(time.monotonic() - began)
        print(
            "The picker opens in {:.2f} s, is filled in {:.2f} s and sketched in {:.1f} s.".format(
                *waits
            )
        )
        print(f"A frame of it takes {statistics.mean(frame_times(window)):.1f} ms.")


def answers() -> None:
    """From Space to the frame that shows the run's own reply, while it forecasts flat out."""
    with opened(load("farm")) as window:
        scene, waits, costs = window.scene, [], []
        scene.set_speed(SPEEDS.index(8))
        for _ in range(30):
            scene.driver.reseed()
            time.sleep(0.15)
            began, spent = time.monotonic(), time.thread_time()
            press_space()
            window.turn()
            costs.append(1000 * (time.thread_time() - spent))
            drawn = time.monotonic() - began
            while not scene.caught_up:
                window.turn_and_rest()
            waits.append((1000 * drawn, 1000 * (time.monotonic() - began)))
    print(f"The frame after a key takes {statistics.median(costs):.0f} ms of CPU.")
    for what, column in zip(("shown", "obeyed"), zip(*waits, strict=True), strict=True):
        print(f"A key is {what} in {statistics.median(column):.0f} ms, at worst {max(column):.0f}.")


def use_of_both() -> tuple[float, float]:
    """CPU seconds and megabytes of this process and the run's. Linux only."""
    children = Path(f"/proc/self/task/{os.getpid()}/children").read_text().split()
    stats = [Path(f"/proc/{pid}/stat").read_text().split() for pid in ("self", *children)]
    seconds = sum(int(stat[13]) + int(stat[14]) for stat in stats) / os.sysconf("SC_CLK_TCK")
    return seconds, sum(int(stat[23]) for stat in stats) * os.sysconf("SC_PAGE_SIZE") / 1e6


def idle_and_long_run() -> None:
    with opened(load("logistic", {"run.until": 1e6, "world.scale": 20})) as window:
        scene = window.scene
        began, (before, _) = time.monotonic(), use_of_both()
        while time.monotonic() < began + 10:
            window.turn_and_rest()
        print(f"Stopped, it uses {(use_of_both()[0] - before) / 10:.1%} of one core.")
        scene.driver.set_watching(False)
        scene.set_speed(len(SPEEDS))
        press_space()
        readings = []
        for steps in (5_000, 25_000):
            while scene.snapshot.steps < steps:
                time.sleep(0.2)
                window.turn()
            readings.append((statistics.mean(frame_times(window)), use_of_both()[1]))
        frame, memory = (late / early for early, late in zip(*readings, strict=True))
        print(f"From 5,000 steps to 25,000: frame time × {frame:.2f}, memory × {memory:.2f}.")


if __name__ == "__main__":
    start_pygame()
    parts = {"frames": frames, "busy": busy_frames, "keys": answers}
    if Path("/proc/self/task").exists():
        parts["long"] = idle_and_long_run
    for name in sys.argv[1:] or parts:
        parts[name]()
