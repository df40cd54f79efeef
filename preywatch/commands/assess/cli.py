"""`preywatch assess`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated

from typer import Option

from preywatch.commands import flags
from preywatch.output import terminal

if TYPE_CHECKING:
    from preywatch.commands.assess.api import Assessment

# fmt: off
Horizon = Annotated[float | None, Option("--horizon", metavar="TIME",
    help="How far to look ahead. Unset, about one cycle.")]
Replicates = Annotated[int, Option("--replicates", metavar="N",
    help="Futures to run. More give a narrower interval.")]
# fmt: on


def assess(
    scenario: flags.ScenarioName,
    horizon: Horizon = None,
    replicates: Replicates = 1000,
    seed: flags.Seed = None,
    scheduler: flags.Scheduler = None,
    assignments: flags.Set = None,
    out: flags.Out = None,
    overwrite: flags.Overwrite = False,
    as_json: flags.Json = False,
) -> None:
    """Give the risk to the prey, and the least control that saves it."""
    from preywatch.commands.assess import api

    loaded = flags.load_scenario(scenario, assignments)
    flags.check_out(out, api.FILES, overwrite)
    with terminal.progress_bar("Forecasting") as progress:
        result = api.assess(
            loaded,
            horizon=horizon,
            replicates=replicates,
            seed=seed,
            scheduler=scheduler,
            progress=progress,
        )
    flags.deliver(result, _show, as_json=as_json, out=out, overwrite=overwrite)


def _show(assessment: Assessment) -> None:
    from world.equations import equations

    scenario, forecast = assessment.scenario, assessment.forecast
    heading = f"{scenario.name}, seed {assessment.seed}: {forecast.replicates:,} futures"
    terminal.say(heading, style="bold")
    risks = assessment.risks()
    terminal.table(risks.headings, risks.rows)
    for finding in assessment.findings:
        terminal.say(finding)
    terminal.say(assessment.conclusion, style="bold")
    for note in assessment.notes:
        terminal.say(note, style="yellow")
    if assessment.advice is not None:
        with terminal.progress_bar("Trying alternatives"):
            choices = assessment.choices()
        if choices.rows:
            terminal.table(choices.headings, choices.rows)
            terminal.say(choices.note, style="dim")
    if not assessment._forecaster.futures.is_exact(()):
        terminal.caveats(equations(scenario).caveats)
