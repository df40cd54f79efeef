"""Asking first, before quitting or opening something else would lose work."""

import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple, Protocol, runtime_checkable

from basics.files import SAVED_RUN_SUFFIX
from ui.dialogs.files import FileDialog
from ui.dialogs.frame import dialog
from ui.kit import theme
from ui.kit.box import Box
from ui.kit.widgets import Action
from ui.scene import Scene

WIDTH, TRIM, LONGEST_NAME = 520, 128, 40
WAIT_SECONDS = 0.5  # for the run to confirm the latest edit


class Saver(NamedTuple):
    title: str
    save: Callable[[Path, bool], object]  # takes the path, and whether to overwrite
    suffix: str
    named: str = ""


class UnsavedWork(NamedTuple):
    """Something that would be lost."""

    sentence: str
    saver: Saver | None = None  # None if no file can hold it


@runtime_checkable
class HoldsWork(Protocol):
    """A page whose work outlasts the run, and is lost only by quitting."""

    def unsaved_work(self) -> UnsavedWork | None: ...


def ask_first(scene: Scene, then: Action) -> None:
    """Does something that replaces the run: at once, unless work would be lost."""
    UnsavedDialog(then, partial(_in_run_and_lesson, scene), "Go on").ask(scene)


def ask_before_next_step(scene: Scene, then: Action) -> None:
    UnsavedDialog(then, partial(_in_run, scene), "Go on").ask(scene)


def ask_to_quit(scene: Scene) -> None:
    def at_stake() -> list[UnsavedWork]:
        pages = (page for page in scene.pages.values() if isinstance(page, HoldsWork))
        return [*filter(None, (page.unsaved_work() for page in pages)), *_in_run_and_lesson(scene)]

    scene.widgets.stop_typing(keep=True)
    UnsavedDialog(partial(setattr, scene, "quitting", True), at_stake, "Quit").ask(scene)


def _in_run(scene: Scene) -> list[UnsavedWork]:
    name, unsaved = scene.scenario.name[:LONGEST_NAME], scene.snapshot.edits.unsaved
    if unsaved == "run":
        saver = Saver("Save the run", scene.driver.save_run, SAVED_RUN_SUFFIX)
        return [UnsavedWork(f"What you did in this run of “{name}” is not saved.", saver)]
    if unsaved == "scenario":
        saver = Saver("Save the scenario", scene.driver.save_scenario, ".toml")
        return [UnsavedWork(f"Your changes to “{name}” are not saved.", saver)]
    return []


def _in_run_and_lesson(scene: Scene) -> list[UnsavedWork]:
    progress = scene.lesson
    if not progress or (progress.is_last and progress.found is not None):
        return _in_run(scene)
    if not progress.place and progress.prediction is None:
        return _in_run(scene)
    step = f"step {progress.place + 1} of {len(progress.lesson.steps)}"
    title = progress.lesson.title[:LONGEST_NAME]
    return [
        *_in_run(scene),
        UnsavedWork(f"You are at {step} of “{title}”, and would lose your place."),
    ]


class UnsavedDialog:
    """It stays up while a file is written, and goes ahead by itself once nothing would be lost."""

    def __init__(self, then: Action, at_stake: Callable[[], list[UnsavedWork]], verb: str) -> None:
        self._then, self._at_stake, self._verb = then, at_stake, verb
        self._asked = time.monotonic()

    def ask(self, scene: Scene) -> None:
        if self._at_stake() or self._awaits_snapshot(scene):
            scene.notices.clear()
            scene.show(self)
            scene.keep_moving(2 * WAIT_SECONDS)
            scene.widgets.focus.visible = True
        else:
            self._go_ahead(scene)

    def _awaits_snapshot(self, scene: Scene) -> bool:
        may_be_edited = scene.ready and not (scene.page or scene.caught_up)
        return may_be_edited and time.monotonic() - self._asked < WAIT_SECONDS

    def _go_ahead(self, scene: Scene) -> None:
        scene.show(None)
        scene.changes += 1
        self._then()

    def __call__(self, scene: Scene) -> None:
        if not (works := self._at_stake()):
            return None if self._awaits_snapshot(scene) else self._go_ahead(scene)
        text = "\n".join(work.sentence for work in works)
        saver = next((work.saver for work in works if work.saver), None)
        height = TRIM + scene.canvas.height_of(text, WIDTH - 44)
        room = dialog(
            scene, "Save your work first?" if saver else "Leave the lesson?", WIDTH, height
        )
        self._buttons(scene, room.take_bottom(theme.CONTROL + 2), saver)
        scene.canvas.paragraph(text, room)

    def _buttons(self, scene: Scene, row: Box, saver: Saver | None) -> None:
        """Enter presses the one that loses nothing."""
        widgets, cancel = scene.widgets, partial(scene.show, None)
        if saver:
            save, label = partial(self._save, scene, saver), f"{self._verb} without saving"
            place = row.take_right(110, 8)
            widgets.button("save first", place, "Save…", save, style="primary", first=True)
            widgets.button("cancel", row.take_right(90), "Cancel", cancel)
        else:
            label = "Quit" if self._verb == "Quit" else "Leave the lesson"
            widgets.button(
                "cancel", row.take_right(110), "Stay", cancel, style="primary", first=True
            )
        place = row.take_left(max(90, widgets.button_width(label)))
        widgets.button("discard", place, label, partial(self._go_ahead, scene))

    def _save(self, scene: Scene, saver: Saver) -> None:
        def save(path: Path, overwrite: bool) -> None:
            saver.save(path, overwrite)
            scene.show(self)

        scene.show(FileDialog(scene, saver.title, "Save", save, saver.suffix, saver.named))
