"""`preywatch gui`, which is also what `preywatch` alone does."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from basics.errors import InputError
from basics.files import SAVED_RUN_SUFFIX, user_path
from preywatch.commands import flags

# fmt: off
Source = Annotated[str | None, Argument(metavar="[SCENARIO]", show_default=False,
    help="A preset, or a file: a scenario, counts, a lesson or a map. Unset, 'surveillance'.")]
Resume = Annotated[Path | None, Option("--resume", metavar="FILE", exists=True, dir_okay=False,
    help="Open a saved run, in place of a scenario.")]
# fmt: on


def gui(
    scenario: Source = None,
    seed: flags.Seed = None,
    assignments: flags.Set = None,
    resume: Resume = None,
) -> None:
    """Open the window. So does preywatch with no command."""
    from preywatch.commands.gui.api import open_window
    from world.storage.scenario_file import DEFAULT_PRESET

    flags.check_resume(resume, scenario, seed, assignments or None)
    if file := _other_than_a_scenario(scenario):
        if assignments or seed is not None:
            raise InputError(f"--set and --seed change a scenario, and {file} is not one.")
        scenario = None
        if file.suffix.lower() == SAVED_RUN_SUFFIX:
            resume, file = file, None
    loaded = flags.load_scenario(scenario or DEFAULT_PRESET, assignments)
    open_window(loaded, seed=seed, saved_run=resume, file=file)


def _other_than_a_scenario(source: str | None) -> Path | None:
    from ui.lessons.files import is_lesson
    from world.storage.sniffing import is_scenario

    path = user_path(source or "")
    return path if path.is_file() and (is_lesson(path) or not is_scenario(path)) else None
