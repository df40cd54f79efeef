"""Where a file goes when it is dropped on the window, or opened in it."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from basics.files import SAVED_RUN_SUFFIX
from ui.builder.page import BuilderPage
from ui.dialogs.files import FileDialog
from ui.dialogs.unsaved import ask_first
from ui.lessons.files import is_lesson
from ui.scene import Scene
from ui.survey.page import open_counts
from ui.teaching import open_lesson
from world.maps.files import is_map
from world.storage.sniffing import is_scenario

Opener = Callable[[Scene, Path], None]


def ask_to_open(scene: Scene) -> None:
    title = "Open a scenario, a saved run, a lesson, a map or field counts"
    scene.show(FileDialog(scene, title, "Open", lambda path, _: open_file(scene, path)))


def open_file(scene: Scene, path: Path) -> None:
    scene.show(None)
    scene.tasks.start(partial(_opener_for, path), lambda opener: opener(scene, path))


def _opener_for(path: Path) -> Opener:
    """It may look into the file, so no frame waits for it."""
    if is_lesson(path):
        return _open_lesson
    if path.suffix.lower() == SAVED_RUN_SUFFIX:
        return _open_in_the_run
    if is_map(path):
        return _open_map
    return _open_in_the_run if is_scenario(path) else open_counts


def _open_map(scene: Scene, path: Path) -> None:
    """It is for the species that are on screen."""
    if isinstance(scene.page, BuilderPage):
        scene.page.put_on_map(path)
    else:
        _open_in_the_run(scene, path)


def _open_in_the_run(scene: Scene, path: Path) -> None:
    def go() -> None:
        scene.turn_to(None)
        scene.driver.open(path)

    ask_first(scene, go)


def _open_lesson(scene: Scene, path: Path) -> None:
    ask_first(scene, partial(open_lesson, scene, path))
