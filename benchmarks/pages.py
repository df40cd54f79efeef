"""Frame times of the survey view and the builder, taken as benchmarks/window.py takes them.

python -m benchmarks.pages
"""

import statistics
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pygame

import assets
from benchmarks.window import FRAMES_A_SECOND, USUAL, frame_times, opened
from ui.builder.defaults import fresh_web, new_predation
from ui.builder.page import open_builder
from ui.survey.page import open_counts
from ui.window import Window, start_pygame
from world.storage.scenario_file import load


def many_sites(path: Path, sites: int = 300, years: int = 30) -> Path:
    walks = np.random.default_rng(0).normal(-0.02, 0.2, (sites, years)).cumsum(axis=1)
    rows = (f"{s},{1990 + y},{200 * np.exp(log):.0f}" for (s, y), log in np.ndenumerate(walks))
    path.write_text("\n".join(["site,year,count", *rows]))
    return path


def at_rest(window: Window) -> None:
    scene = window.scene
    for _ in range(3):  # an answer may lead to another question
        window.draw()
        while not scene.caught_up or scene.snapshot.busy:
            window.turn_and_rest()


def cases(window: Window, folder: Path) -> Iterator[str]:
    scene = window.scene
    open_counts(scene, assets.FOLDER / "counts" / "hare-lynx.csv")
    at_rest(window)
    yield "A survey of a prey and its predator"
    open_counts(scene, many_sites(folder / "sites.csv"))
    yield "300 sites, while they are forecast"
    at_rest(window)
    yield "300 sites, ranked"
    open_builder(scene)
    at_rest(window)
    yield "A web of four species"
    draft = scene.page.draft
    draft.start_from(fresh_web())
    for _ in range(7):
        draft.add_prey()
    for predator in range(8, 16):
        draft.add_predator(draft.scenario.names[predator - 8])
        web = draft.scenario
        for back in (3, 6):
            draft.add_links(new_predation(web, web.names[predator], web.names[predator - back]))
    at_rest(window)
    yield "A web of 16 species and 24 links"


def drag(window: Window) -> None:
    """From now on, every frame moves a slider of the builder."""
    scene, turn = window.scene, window.turn
    scene.page.draft.start_from(load("web"))
    scene.page.draft.select(("predation", 0))
    window.draw()
    box = next(r.box for r in scene.widgets.regions if r.name.startswith("slider"))
    pygame.event.post(pygame.Event(pygame.MOUSEBUTTONDOWN, pos=box.centre, button=1))
    shares = iter(np.linspace(0.1, 0.9, 60).tolist() * 100)

    def turn_and_move() -> bool:
        position = box.x + next(shares) * box.width, box.centre[1]
        pygame.event.post(pygame.Event(pygame.MOUSEMOTION, pos=position))
        return turn()

    window.turn = turn_and_move


def report(case: str, window: Window) -> None:
    times = frame_times(window)
    mean, slow = statistics.mean(times), statistics.quantiles(times, n=20)[-1]
    print(f"| {case} | {mean:.1f} | {slow:.1f} | {mean * FRAMES_A_SECOND / 1000:.2f} |")


if __name__ == "__main__":
    start_pygame()
    print("| At 1440 × 900 | Mean frame, ms | 95th percentile, ms | Share of the frame allowed |")
    print("|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder, opened(load("web"), USUAL) as window:
        for case in cases(window, Path(folder)):
            report(case, window)
        drag(window)
        report("Four species, while a slider is dragged", window)
