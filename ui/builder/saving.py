"""Saving a web, and asking before one that is not saved would be lost."""

from pathlib import Path

from ui.dialogs.files import FileDialog
from ui.dialogs.frame import dialog
from ui.kit import theme
from ui.scene import Scene
from world.scenario import Scenario

LEFT_UNSAVED = "Your web is not saved yet. B leads back to it."
SET_ASIDE = "This is the scenario that is open. Undo brings back your web, which is not saved."


def ask_to_save(scene: Scene, web: Scenario) -> None:
    def save(path: Path, overwrite: bool) -> None:
        scene.driver.save_scenario(path, overwrite, web)

    scene.show(FileDialog(scene, "Save the web", "Save", save, ".toml", web.name))


class QuitDialog:
    """To quit again while it is open is to quit without saving."""

    def __init__(self, web: Scenario) -> None:
        self._web = web

    def __call__(self, scene: Scene) -> None:
        room = dialog(scene, "Your web is not saved", 440, 166)
        quit_, save = room.take_bottom(theme.CONTROL + 2, 8).columns(2, 10)
        scene.canvas.paragraph(f"What you built in '{self._web.name[:40]}' would be lost.", room)
        button = scene.widgets.button
        button(
            "quit anyway", quit_, "Quit without saving", lambda: setattr(scene, "quitting", True)
        )
        button("save first", save, "Save…", lambda: ask_to_save(scene, self._web), style="primary")
