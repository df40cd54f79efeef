"""`preywatch sensitivity`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated, Any, cast

from typer import Option

from preywatch.commands import flags
from preywatch.output import terminal

if TYPE_CHECKING:
    from preywatch.commands.sensitivity.api import Sensitivity

# fmt: off
MeasuredOutcome = Annotated[str, Option("--outcome", metavar="risk|final|lowest",
    help="The chance of loss, or the mean final or lowest number of animals.")]
Species = Annotated[str | None, Option("--species", metavar="NAME",
    help="Whose outcome. Unset, all the protected species together.")]
Horizon = Annotated[float | None, Option("--horizon", metavar="TIME",
    help="How far to look ahead. Unset, about one cycle.")]
Samples = Annotated[int | None, Option("--samples", metavar="N",
    help="A power of 2. More give narrower intervals. Unset, 512, or 128 on agents.")]
Replicates = Annotated[int | None, Option("--replicates", metavar="N",
    help="Futures at each set of values; an even number. Unset, 20, or 4 on agents.")]
Workers = Annotated[int | None, Option("--workers", metavar="N",
    help="Runs at a time, which never changes the result. Unset, one a core.")]
# fmt: on


def sensitivity(
    scenario: flags.ScenarioName,
    outcome: MeasuredOutcome = "risk",
    species: Species = None,
    horizon: Horizon = None,
    samples: Samples = None,
    replicates: Replicates = None,
    seed: flags.Seed = None,
    workers: Workers = None,
    scheduler: flags.Scheduler = None,
    assignments: flags.Set = None,
    out: flags.Out = None,
    overwrite: flags.Overwrite = False,
    as_json: flags.Json = False,
) -> None:
    """Rank the uncertain settings, to show what to measure next."""
    from preywatch.commands.sensitivity import api

    loaded = flags.load_scenario(scenario, assignments)
    flags.check_out(out, api.FILES, overwrite)
    with terminal.progress_bar("Sampling") as progress:
        result = api.sensitivity(
            loaded,
            outcome=cast(Any, outcome),
            species=species,
            horizon=horizon,
            samples=samples,
            replicates=replicates,
            seed=seed,
            workers=workers,
            scheduler=scheduler,
            progress=progress,
        )
    flags.deliver(result, _show, as_json=as_json, out=out, overwrite=overwrite)


def _show(result: Sensitivity) -> None:
    from preywatch.commands.sensitivity.api import HEADINGS, HOW_TO_READ

    heading = f"{result.scenario.name}, seed {result.seed}: {result.samples:,} samples"
    terminal.say(heading, style="bold")
    if result.indices:
        terminal.table(HEADINGS, result.rows())
        terminal.say(f"{HOW_TO_READ}\n", style="dim")
    for place, finding in enumerate(result.findings):
        terminal.say(finding, style=None if place else "bold")
    if result.caveats():
        terminal.say("This world is too large to copy, so its futures ran on numbers alone.")
        terminal.caveats(result.caveats())
