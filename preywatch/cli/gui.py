"""`preywatch gui`, which is also what `preywatch` alone does."""

from pathlib import Path
from typing import Annotated

from typer import Option

from preywatch.cli.options import OptionalScenario, Seed, Set, check_resume, load_scenario

# fmt: off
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

    check_resume(resume, scenario, seed, assignments or None)
    open_window(load_scenario(scenario or DEFAULT_PRESET, assignments), seed=seed, saved_run=resume)
