"""Choosing a file to open, or a name to save under."""

import os
import re
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TypeVar

from basics.files import SAVED_RUN_SUFFIX, user_path
from ui.dialogs.frame import dialog
from ui.folders import FolderItem, Kind, as_on_disk, free_name, items_in, kind_of
from ui.kit import theme
from ui.kit.box import Box
from ui.lessons.files import LESSON_SUFFIX
from ui.scene import Scene
from world.maps.files import SUFFIXES

OPENABLE = (
    ".toml",
    SAVED_RUN_SUFFIX,
    LESSON_SUFFIX,
    ".csv",
    ".tsv",
    ".txt",
    ".dat",
    ".xlsx",
    ".xls",
    ".ods",
    *SUFFIXES,
)
QUOTED = re.compile(r"""["'“](.*)["'”]""")
AS_FOLDER = ""  # the suffix to save with, when a whole folder is saved
ROW = 28
T = TypeVar("T")


class FileDialog:
    def __init__(
        self,
        scene: Scene,
        title: str,
        verb: str,
        act: Callable[[Path, bool], object],
        suffix: str | None = None,
        named: str = "",
    ) -> None:
        """With a `suffix` it saves what is `named`, or else the scenario.

        `act` gets the path, and whether to overwrite.
        """
        self._scene, self._title, self._verb = scene, title, verb
        self._act, self._suffix = act, suffix
        self._name, self._problem = "", ""
        self._replacing: Path | None = None
        self._items: list[FolderItem] | None = None  # None until the first folder has been read
        self._fresh = True
        self._asked: dict[str, object] = {}  # the latest question on each topic
        if suffix is not None:
            stem = re.sub(r"\W+", "-", (named or scene.scenario.name).lower()).strip("-")[:60]
            self._name = f"{stem or 'preywatch'}{suffix or '-results'}"
        self._enter(scene.choices.folder)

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
        widgets.entry(
            "file name", row, self._name, self._accept_typed, hint="A name, or a whole path",
            refused=bool(self._problem), focus=self._fresh, submit=self._submit,
        )  # fmt: skip
        self._fresh = False
        canvas.paragraph(self._problem, message, theme.CRITICAL, 12)
        canvas.outline(room, theme.LINE, 8)
        self._listing(room.inset(14, 6))

    def _listing(self, box: Box) -> None:
        scene, canvas = self._scene, self._scene.canvas
        if not self._items:
            text = "Reading…" if self._items is None else "Nothing to show in this folder."
            canvas.text(text, box, theme.MUTED, align="centre")
            return
        with scene.widgets.scrolling("files", box, len(self._items) * ROW) as sheet:
            first = int((box.y - sheet.y) // ROW)
            sheet.take_top(first * ROW)
            for is_file, name in self._items[first : first + int(box.height // ROW) + 2]:
                row = sheet.take_top(ROW)
                if scene.widgets.pointer.is_over(f"item {name}"):
                    canvas.fill(row.inset(-4, 0), theme.ACCENT_WASH, 6)
                scene.widgets.region(
                    f"item {name}", row.inset(), press=partial(self._pick, name, is_file)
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
        self._name, self._problem, self._replacing = name, "", None

    def _accept_typed(self, text: str) -> None:
        """File managers copy a path with quotes around it."""
        quoted = QUOTED.fullmatch(text := text.strip())
        self._rename(quoted[1] if quoted else text)

    def _ask_disk(self, topic: str, question: Callable[[], T], then: Callable[[T], object]) -> None:
        """Read the disk in a thread.

        The result is dropped if the dialog has closed or asked again.
        """
        self._asked[topic] = question

        def on_answer(answer: T) -> None:
            if self._scene.dialog is self and self._asked[topic] is question:
                then(answer)

        self._scene.tasks.start(question, on_answer)

    def _enter(self, folder: Path) -> None:
        suffixes = OPENABLE if self._suffix is None else (self._suffix,) if self._suffix else ()
        offered = self._name if self._items is None else ""

        def read() -> Callable[[], None]:
            try:
                items = items_in(folder, suffixes)
            except OSError as error:
                return partial(self._refuse, f"{folder} cannot be opened ({error.strerror}).")
            free = offered and free_name(folder / offered).name
            return partial(self._show_folder, folder, items, offered, free)

        self._ask_disk("folder", read, lambda show: show())

    def _show_folder(self, folder: Path, items: list[FolderItem], offered: str, free: str) -> None:
        """The name first offered gives way to a free one, unless the user has typed another."""
        widgets, self._items = self._scene.widgets, items
        self._scene.choices.folder, widgets.scrolled["files"] = folder, 0
        typed = widgets.typing.line.get_text() if widgets.typing else self._name
        if typed == offered != free:
            widgets.stop_typing(keep=False)
            self._name, self._fresh = free, True
        self._rename(self._name)

    def _refuse(self, problem: str) -> None:
        self._problem, self._items = problem, self._items or []

    def _submit(self) -> None:
        """A second Enter must not replace a file. That takes its own button."""
        if not self._replacing:
            self.confirm()

    def confirm(self) -> None:
        if not self._name:
            return self._refuse("Type a name, or pick one above.")
        typed = path = Path(os.path.normpath(self._scene.choices.folder / user_path(self._name)))
        if self._suffix and typed.suffix.lower() != self._suffix:
            path = Path(f"{typed}{self._suffix}")

        def look() -> tuple[Path, Kind]:
            found = as_on_disk(typed)
            if kind_of(found) != "folder":
                found = as_on_disk(path)
            return found, kind_of(found)

        self._ask_disk("name", look, lambda found: self._act_on(*found))

    def _act_on(self, path: Path, kind: Kind) -> None:
        saving = self._suffix is not None
        if kind == "unusable":
            self._refuse("That name or place cannot be used. Try a plainer name or another folder.")
        elif kind == "folder" and self._suffix != AS_FOLDER:
            self._name, self._fresh = "", True
            self._enter(path)
        elif kind == "nothing" and not saving:
            self._refuse(f"There is no {path.name} here.")
        elif kind != "nothing" and saving and path != self._replacing:
            self._refuse(f"{path.name} exists already. Choose another name, or press Replace.")
            self._replacing = path
        else:
            self._scene.show(None)
            self._act(path, self._replacing is not None)


def _tail(folder: Path) -> str:
    text = str(folder)
    return text if len(text) <= 70 else f"…{text[-68:]}"


def ask_to_save_scenario(scene: Scene) -> None:
    scene.show(FileDialog(scene, "Save the scenario", "Save", scene.driver.save_scenario, ".toml"))


def ask_to_save_run(scene: Scene) -> None:
    scene.show(FileDialog(scene, "Save the run", "Save", scene.driver.save_run, SAVED_RUN_SUFFIX))


def ask_to_export(scene: Scene) -> None:
    title = "Export the table, figure and replay to a folder"
    scene.show(FileDialog(scene, title, "Export", scene.driver.export, AS_FOLDER))
