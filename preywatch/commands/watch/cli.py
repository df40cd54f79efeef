"""`preywatch watch`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated

from typer import Option

from preywatch.commands import flags
from preywatch.commands.assess.cli import Replicates
from preywatch.commands.fit import reading_flags
from preywatch.output import terminal

if TYPE_CHECKING:
    from preywatch.commands.watch.one_site import Watch
    from preywatch.commands.watch.ranking import Ranking

COLOURS = {"ok": "green", "warning": "yellow", "critical": "red", "unknown": "yellow"}

# fmt: off
By = Annotated[str | None, Option("--by", metavar="COLUMN",
    help="Watch each site in this column, and rank them. 'columns' if each column is a site.")]
Control = Annotated[str | None, Option("--control", metavar="COLUMN",
    help="Says yes where predators were controlled, from that row's time to the next.")]
Removed = Annotated[str | None, Option("--removed", metavar="COLUMN",
    help="The predators taken, from that row's time to the next.")]
Lower = Annotated[str | None, Option("--lower", metavar="COLUMN",
    help="The lower 95% limit of each count of the prey.")]
Upper = Annotated[str | None, Option("--upper", metavar="COLUMN",
    help="The upper 95% limit of each count of the prey.")]
Horizon = Annotated[float | None, Option("--horizon", metavar="TIME",
    help="How far to look ahead. Unset, five counts, or one cycle of a prey and its predator.")]
Floor = Annotated[str, Option("--floor", metavar="N|N%",
    help="Prey counts as lost at this many animals, or this share of its last three counts' mean.")]
Seed = Annotated[int, Option("--seed", metavar="N",
    help="Fixes the futures.")]
# fmt: on


def watch(
    counts: reading_flags.Counts,
    time: reading_flags.Time = None,
    prey: reading_flags.Prey = None,
    predator: reading_flags.Predator = None,
    by: By = None,
    control: Control = None,
    removed: Removed = None,
    lower: Lower = None,
    upper: Upper = None,
    predator_time: reading_flags.PredatorTime = None,
    scale: reading_flags.Scale = None,
    horizon: Horizon = None,
    floor: Floor = "0",
    model: reading_flags.Model = None,
    replicates: Replicates = 1000,
    seed: Seed = 0,
    count: reading_flags.Count = None,
    sheet: reading_flags.Sheet = None,
    where: reading_flags.Where = None,
    decimal: reading_flags.Decimal = None,
    dates: reading_flags.Dates = None,
    encoding: reading_flags.Encoding = None,
    missing: reading_flags.Missing = None,
    log: reading_flags.Log = False,
    out: flags.Out = None,
    overwrite: flags.Overwrite = False,
    as_json: flags.Json = False,
) -> None:
    """Give the risk to the prey from field counts, with advice."""
    from preywatch.commands.watch import api, files
    from preywatch.commands.watch.one_site import Watch

    flags.check_out(out, files.FILES, overwrite)
    with terminal.progress_bar("Fitting and forecasting") as progress:
        result = api.watch(
            counts, time=time, prey=prey, predator=predator, predator_time=predator_time, by=by,
            control=control, removed=removed, lower=lower, upper=upper, count=count, sheet=sheet,
            where=reading_flags.rows_to_keep(where), decimal=decimal, dates=dates,
            encoding=encoding, missing=missing, log=log, model=model and model.lower(), scale=scale,
            horizon=horizon, floor=floor, replicates=replicates, seed=seed, progress=progress,
        )  # fmt: skip
    flags.deliver(result, _show, as_json=as_json, out=out, overwrite=overwrite)
    if out is not None and isinstance(result, Watch):
        terminal.note(result.scenario_note)


def _show(result: Watch | Ranking) -> None:
    from preywatch.commands.watch.ranking import Ranking

    if isinstance(result, Ranking):
        _show_ranking(result)
    else:
        _show_site(result)


def _show_site(result: Watch) -> None:
    terminal.say(result._subtitle, style="bold")
    terminal.say(f"Level: {result.level}", style=f"bold {COLOURS[result.level]}")
    for finding in [*result.findings, *result._now]:
        terminal.say(finding)
    terminal.say()
    for note in result._background:
        terminal.say(note)


def _show_ranking(result: Ranking) -> None:
    from preywatch.commands.watch.wording import describe_units

    table = result._table()
    lines = [table.headings, *table.rows]
    width = sum(max(map(len, column)) + 1 for column in zip(*lines, strict=True))
    if (
        width > terminal.console().width
    ):  # the last column, a sparkline of the counts, is needed least
        lines = [line[:-1] for line in lines]
    terminal.table(lines[0], lines[1:], tight=True)
    terminal.say(table.note, style="dim")
    terminal.say()
    for sites, remark in result._remarks().rows:
        terminal.say(f"{sites}: {remark}")
    terminal.say()
    for finding in result.findings:
        terminal.say(finding, style="bold")
    terminal.say()
    for note in [*result._notes, *describe_units([site._history for site in result.series])]:
        terminal.say(note)
