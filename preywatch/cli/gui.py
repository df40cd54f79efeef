"""`preywatch gui`, which is also what `preywatch` alone does."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from preywatch.cli.options import Seed, Set, load_scenario
from world.errors import InputError

# fmt: off
OptionalScenario = Annotated[str | None, Argument(metavar="[SCENARIO]", show_default=False,
    help="A preset's name or a scenario file. Unset, the preset 'surveillance'.")]
Resume = Annotated[Path | None, Option("--resume", metavar="FILE", exists=True, dir_okay=False,
    help="Open a saved run, in place of a scenario.")]
# fmt: on


def gui(
    scenario: OptionalScenario = None,
    seed: Seed = None,
    assignments: Set = None,
    resume: Resume = None,
) -> None:
    """Open the window. So does preywatch with no command."""
    from preywatch.window import open_window
    from world.scenario_file import DEFAULT_PRESET

    if resume and (scenario or assignments or seed is not None):
        raise InputError("--resume: a saved run has its own scenario and seed. Leave those out.")
    open_window(load_scenario(scenario or DEFAULT_PRESET, assignments), seed=seed, saved_run=resume)
