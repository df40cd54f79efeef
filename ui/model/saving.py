"""The part of the driver that writes files, and handles the requests of the pages."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Literal

from ui.model.builder_requests import saved
from ui.model.messages import (
    Message,
    Notice,
)
from ui.model.requests import Request, RequestHandler
from ui.model.run import LiveRun
from ui.model.services import Services
from ui.tasks import BackgroundTasks
from ui.wording import not_saved
from world.management.interventions import LogEntry
from world.scenario import Scenario
from world.scenario.lookup import settings
from world.simulation import Simulation
from world.storage.scenario_file import save_scenario


class Saving:
    run: LiveRun  # there from the first `begin` or `open` that succeeds
    _draft: Scenario  # what Reset will start

    def __init__(self, services: Services, tell: Callable[[Message], None]) -> None:
        self.tasks, self._services, self._tell = BackgroundTasks(), services, tell
        self._requests = RequestHandler(services, self.tasks, tell)
        self._in_files: list[Scenario] = []  # as opened or saved
        self._unsaved_events: dict[int, LogEntry] = {}  # done to the animals by hand, by identity

    @property
    def _unsaved(self) -> Literal["", "scenario", "run"]:
        """A run that nobody has touched is no loss, since its seed repeats it."""
        if any(id(event) in self._unsaved_events for event in self.run.simulation.events):
            return "run"
        return "" if self._draft in self._in_files else "scenario"

    def save_scenario(self, path: Path, overwrite: bool, scenario: Scenario | None = None) -> None:
        chosen = scenario or self._draft

        def write() -> None:
            save_scenario(chosen, path, overwrite=overwrite)
            self._tell(saved(chosen))

        self._write(path, write, lambda: self._in_files.append(chosen))

    def save_run(self, path: Path, overwrite: bool) -> None:
        self._write_run(path, lambda clone: clone.save(path, overwrite=overwrite))

    def export(self, folder: Path, overwrite: bool) -> None:
        self._write_run(folder, lambda clone: self._services.export(clone, folder, overwrite))

    def _write_run(self, path: Path, write: Callable[[Simulation], object]) -> None:
        clone, draft = self.run.simulation.copy(), self._draft

        def note() -> None:
            for event in clone.events:
                self._unsaved_events.pop(id(event), None)
            if not _waits_for_reset(draft, clone.starting_scenario):
                self._in_files.append(draft)
                self._tell(saved(draft))

        self._write(path, partial(write, clone), note)

    def ask(self, request: Request) -> None:
        self._requests.start(request)

    def save_result(self, topic: str, folder: Path, overwrite: bool) -> None:
        self._write(folder, partial(self._requests.saves[topic], folder, overwrite))

    def _write(
        self, path: Path, write: Callable[[], object], then: Callable[[], object] | None = None
    ) -> None:
        def attempt() -> OSError | None:
            try:
                write()
            except OSError as error:
                return error
            return None

        def report(error: OSError | None) -> None:
            if error:
                return self._tell(Notice(not_saved(path, error), "critical"))
            self._tell(Notice(f"Saved {path}"))
            if then:
                then()

        self.tasks.start(attempt, report, writes=True)


def _waits_for_reset(draft: Scenario, started: Scenario) -> bool:
    """Whether the draft has a change that the run lacks. Painting is in both."""
    begun = {setting.key: setting.value for setting in settings(started)}
    return any(
        setting.value != begun.get(setting.key)
        for setting in settings(draft)
        if not setting.about.live and setting.path[0] != "habitat"
    )
