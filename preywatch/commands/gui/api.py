"""Opens the window, and hands it the work that belongs to this layer."""

from __future__ import annotations

import os
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING

import preywatch
from basics.progress import Progress
from preywatch.layout import refuse_namesakes
from world.engine.seeds import choose_seed
from world.scenario import Scenario

try:
    from ui.model.services import Services
except ImportError:
    refuse_namesakes(["ui"])
    raise

if TYPE_CHECKING:
    from ui.model.services import Save
    from ui.model.survey_messages import Findings, Query
    from world.simulation import Simulation


def export(simulation: Simulation, folder: Path, overwrite: bool) -> None:
    preywatch.RunResult.of(simulation).save(folder, overwrite=overwrite)


def watch(query: Query, progress: Progress) -> tuple[Findings, Save]:
    from preywatch.commands.gui.survey import survey

    return survey(query, progress)


SERVICES = Services(export, watch)


def open_window(
    scenario: Scenario,
    *,
    seed: int | None = None,
    saved_run: Path | None = None,
    file: Path | None = None,
) -> None:
    """Show a scenario, or a saved run in its place, until the user quits.

    A `file` is then opened as if it had been dropped on the window.
    """
    os.environ.setdefault("PYGAME_HIDE_SUPPORT_PROMPT", "1")
    from ui import preferences
    from ui.model.link import Link
    from ui.opening import open_file
    from ui.window import Window, quit_pygame, start_pygame

    seed = choose_seed(scenario.run.seed, seed)
    with ExitStack() as closing:
        closing.callback(quit_pygame)
        start_pygame()
        link = Link(SERVICES)
        closing.callback(link.close)
        if saved_run:
            link.driver.resume(saved_run)
        else:
            link.driver.begin(scenario, seed)
        window = Window(scenario, link)
        closing.callback(window.close)
        window.scene.recall_view(preferences.usual_file())
        if file:
            open_file(window.scene, file)
        window.run()
