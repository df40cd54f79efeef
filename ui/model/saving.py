"""The part of the driver that writes files, and runs the pages' errands that lead to them."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from ui.model.errands import Errand, Errands
from ui.model.messages import (
    Message,
    Notice,
)
from ui.model.run import Run
from ui.model.services import Services
from ui.model.web_errands import saved
from ui.tasks import BackgroundTasks
from ui.wording import not_saved
from world.scenario import Scenario
from world.storage.scenario_file import save_scenario


class Saving:
    run: Run  # there from the first `begin` or `open` that succeeds
    _draft: Scenario  # what Reset will start

    def __init__(self, services: Services, tell: Callable[[Message], None]) -> None:
        self.tasks, self._services, self._tell = BackgroundTasks(), services, tell
        self._errands = Errands(services, self.tasks, tell)

    def save_scenario(self, path: Path, overwrite: bool, scenario: Scenario | None = None) -> None:
        chosen = scenario or self._draft

        def write() -> None:
            save_scenario(chosen, path, overwrite=overwrite)
            self._tell(saved(chosen))

        self._write(path, write)

    def save_run(self, path: Path, overwrite: bool) -> None:
        clone = self.run.simulation.copy()
        self._write(path, lambda: clone.save(path, overwrite=overwrite))

    def export(self, folder: Path, overwrite: bool) -> None:
        clone = self.run.simulation.copy()
        self._write(folder, lambda: self._services.export(clone, folder, overwrite))

    def ask(self, errand: Errand) -> None:
        self._errands.start(errand)

    def save_outcome(self, topic: str, folder: Path, overwrite: bool) -> None:
        self._write(folder, partial(self._errands.saves[topic], folder, overwrite))

    def _write(self, path: Path, write: Callable[[], object]) -> None:
        def attempt() -> Notice:
            try:
                write()
            except OSError as error:
                return Notice(not_saved(path, error), "critical")
            return Notice(f"Saved {path}")

        self.tasks.start(attempt, self._tell, writes=True)
