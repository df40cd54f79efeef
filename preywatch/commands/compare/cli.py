"""`preywatch compare`."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Annotated

from typer import Option

from basics.wording import so_many
from preywatch.commands import flags
from preywatch.output import terminal

if TYPE_CHECKING:
    from preywatch.commands.compare.api import Comparison

# fmt: off
Replicates = Annotated[int, Option("--replicates", metavar="N",
    help="Runs of the agents to average.")]
Workers = Annotated[int | None, Option("--workers", metavar="N",
    help="Runs at a time, which never changes the result. Unset, one a core, up to 4.")]
# fmt: on


def compare(
    scenario: flags.ScenarioName,
    replicates: Replicates = 8,
    seed: flags.Seed = None,
    until: flags.Until = None,
    workers: Workers = None,
    scheduler: flags.Scheduler = None,
    assignments: flags.Set = None,
    out: flags.Out = None,
    overwrite: flags.Overwrite = False,
    as_json: flags.Json = False,
) -> None:
    """Measure how closely the agents follow the equations."""
    from preywatch.commands.compare import api

    loaded = flags.load_scenario(scenario, assignments)
    flags.check_out(out, api.FILES, overwrite)
    with terminal.progress_bar("Comparing") as progress:
        result = api.compare(
            loaded,
            replicates=replicates,
            seed=seed,
            until=until,
            workers=workers,
            scheduler=scheduler,
            progress=progress,
        )
    flags.deliver(result, _show, as_json=as_json, out=out, overwrite=overwrite)


def _show(comparison: Comparison) -> None:
    scenario, runs = comparison.scenario, comparison.replicates
    span = scenario.duration(comparison.times[-1])
    terminal.say(f"{scenario.name}, over {span}", style="bold")
    terminal.say(f"{so_many(runs, 'replicate')} from seed {comparison.seed}")
    if comparison.status == "capacity":
        terminal.say(
            f"It ends where a run passed world.max_animals ({scenario.world.max_animals:,}). "
            "To go further, raise that limit or lower world.scale.",
            style="yellow",
        )
    headings = ("Species", "", "Time average", "Amplitude", "Period", "nrmse", "By chance")
    terminal.table(headings, (row for name in scenario.names for row in _rows(comparison, name)))
    for paragraph in (*comparison.verdict.splitlines(), *comparison.notes):
        terminal.say(paragraph)
    terminal.caveats(comparison.caveats)


def _rows(comparison: Comparison, name: str) -> list[list[str | float]]:
    from preywatch.commands.compare.gaps import percent

    def measures(side: str) -> list[str | float]:
        tables = comparison.time_average, comparison.amplitude, comparison.period
        values = (table[side][name] for table in tables)
        return [float(f"{value:.4g}") if math.isfinite(value) else "-" for value in values]

    gap, corrected = comparison.nrmse[name], comparison.nrmse_corrected[name]
    noise = comparison.sampling_noise[name]
    rows: list[list[str | float]] = [
        [name, "agents", *measures("agents"), percent(gap), percent(noise)],
        ["", "equations", *measures("equations"), "", ""],
    ]
    if comparison.caveats and math.isfinite(corrected):
        rows.append(["", "corrected", *measures("corrected"), percent(corrected), ""])
    return rows
