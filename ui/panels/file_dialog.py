"""Choosing a file to open, or a name to save under."""

import os
import re
from collections.abc import Callable
from functools import partial
from pathlib import Path

from ui.capture import free_name
from ui.kit import theme
from ui.kit.box import Box
from ui.panels.overlays import dialog
from ui.scene import Scene
from world.files import SAVED_RUN_SUFFIX

OPENABLE = (".toml", SAVED_RUN_SUFFIX, ".csv", ".tsv", ".txt", ".dat", ".xlsx", ".xls", ".ods")
ROW, MOST_ENTRIES = 28, 5000


class FileDialog:
    def __init__(
        self,
        scene: Scene,
        title: str,
        verb: str,
        act: Callable[[Path, bool], object],
        suffix: str | None = None,
    ) -> None:
        """With a `suffix` it saves. `act` gets the path, and whether to overwrite."""
        self._scene, self._title, self._verb, self._act, self._suffix = (
            scene,
            title,
            verb,
            act,
            suffix,
        )
        self._name, self._problem = "", ""
        self._replacing: Path | None = None
        self._entries: list[tuple[bool, str]] = []  # whether it is a file, and its name
        self._enter(scene.choices.folder)
        if suffix is not None:
            stem = re.sub(r"\W+", "-", scene.scenario.name.lower()).strip("-")[:60]
            self._name = free_name(
                scene.choices.folder, f"{stem or 'preywatch'}{'' if suffix else '-results'}", suffix
            ).name
        self._fresh = True

    def __call__(self, scene: Scene) -> None:
        canvas, widgets, folder = scene.canvas, scene.widgets, scene.choices.folder
        room = dialog(scene, self._title, 620, 520)
        row = room.take_top(theme.CONTROL, 8)
        up = partial(self._enter, folder.parent)
        widgets.button(
            "up", row.take_left(row.height, 10), "", up, icon="up", tip="The folder above"
        )
        canvas.text(_tail(folder), row, theme.MUTED)
        row = room.take_bottom(theme.CONTROL + 2, 6)
        message = room.take_bottom(canvas.height_of(self._problem, room.width, 12), 6)
        verb = "Replace" if self._replacing else self._verb
        widgets.button("confirm", row.take_right(96, 8), verb, self.confirm, style="primary")
        widgets.field(
            "file name", row, self._name, self._rename, hint="A name, or a whole path",
            refused=bool(self._problem), focus=self._fresh, submit=self.confirm,
        )  # fmt: skip
        self._fresh = False
        canvas.paragraph(self._problem, message, theme.CRITICAL, 12)
        canvas.outline(room, theme.LINE, 8)
        self._listing(room.inset(14, 6))

    def _listing(self, box: Box) -> None:
        scene, canvas = self._scene, self._scene.canvas
        if not self._entries:
            canvas.text("Nothing to show in this folder.", box, theme.MUTED, align="centre")
        with scene.widgets.scrolling("files", box, len(self._entries) * ROW) as sheet:
            first = int((box.y - sheet.y) // ROW)
            sheet.take_top(first * ROW)
            for is_file, name in self._entries[first : first + int(box.height // ROW) + 2]:
                row = sheet.take_top(ROW)
                if scene.widgets.pointer.is_over(f"entry {name}"):
                    canvas.fill(row.inset(-4, 0), theme.ACCENT_WASH, 6)
                scene.widgets.region(
                    f"entry {name}", row.inset(), press=partial(self._pick, name, is_file)
                )
                icon, colour = ("file", theme.MUTED) if is_file else ("folder", theme.ACCENT)
                canvas.icon(icon, row.take_left(22, 6).centre, colour)
                canvas.text(name, row)

    def _pick(self, name: str, is_file: bool, _: object) -> None:
        if not is_file:
            return self._enter(self._scene.choices.folder / name)
        self._rename(name)
        if self._suffix is None:
            self.confirm()

    def _rename(self, name: str) -> None:
        self._name, self._problem, self._replacing = name.strip(), "", None

    def _enter(self, folder: Path) -> None:
        suffixes = OPENABLE if self._suffix is None else (self._suffix or "/",)
        try:
            with os.scandir(folder) as found:
                entries = [(not e.is_dir(), e.name) for e in found if not e.name.startswith(".")]
        except OSError as error:
            self._problem = f"{folder} cannot be opened ({error.strerror})."
            return
        shown = [
            (file, name) for file, name in entries if not file or name.lower().endswith(suffixes)
        ]
        self._entries = sorted(shown, key=lambda entry: (entry[0], entry[1].casefold()))[
            :MOST_ENTRIES
        ]
        self._scene.choices.folder, self._scene.widgets.scrolled["files"] = folder, 0
        self._rename(self._name)

    def confirm(self) -> None:
        try:
            self._settle(self._scene.choices.folder / Path(self._name).expanduser())
        except (OSError, RuntimeError, ValueError):
            self._problem = "That cannot be a file's name. Try a shorter, plainer one."

    def _settle(self, path: Path) -> None:
        if not self._name:
            self._problem = "Type a name, or pick one above."
            return
        if path.is_dir() and self._suffix != "":
            self._name = ""
            return self._enter(path.resolve())
        if self._suffix and path.suffix.lower() != self._suffix:
            path = path.with_name(path.name + self._suffix)
        if self._suffix is None and not path.exists():
            self._problem = f"There is no {path.name} here."
        elif self._suffix is not None and path.exists() and path != self._replacing:
            self._problem = f"{path.name} exists already. Choose another name, or press Replace."
            self._replacing = path
        else:
            self._scene.show(None)
            self._act(path, self._replacing is not None)


def _tail(folder: Path) -> str:
    text = str(folder)
    return text if len(text) <= 70 else f"…{text[-68:]}"


def ask_to_open(scene: Scene) -> None:
    title = "Open a scenario, a saved run or field counts"
    scene.show(FileDialog(scene, title, "Open", lambda path, _: scene.driver.open(path)))


def ask_to_save_scenario(scene: Scene) -> None:
    scene.show(FileDialog(scene, "Save the scenario", "Save", scene.driver.save_scenario, ".toml"))


def ask_to_save_run(scene: Scene) -> None:
    scene.show(FileDialog(scene, "Save the run", "Save", scene.driver.save_run, SAVED_RUN_SUFFIX))


def ask_to_export(scene: Scene) -> None:
    title = "Export the table, figure and replay to a folder"
    scene.show(FileDialog(scene, title, "Export", scene.driver.export, ""))
