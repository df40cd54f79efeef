"""`preywatch fit`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from preywatch.commands import flags
from preywatch.commands.fit import reading_flags
from preywatch.output import terminal

if TYPE_CHECKING:
    from preywatch.commands.fit.api import Fit


def fit(
    counts: reading_flags.Counts,
    time: reading_flags.Time = None,
    prey: reading_flags.Prey = None,
    predator: reading_flags.Predator = None,
    predator_time: reading_flags.PredatorTime = None,
    model: reading_flags.Model = None,
    scale: reading_flags.Scale = None,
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
    """Fit the rates of a prey and its predator to field counts."""
    from preywatch.commands.fit import api
    from preywatch.commands.fit.wording import describe_scale
    from surveillance.spreadsheets.choices import Choices
    from surveillance.spreadsheets.counts import read_sites

    choices = Choices.of(
        time=time, prey=prey, predator=predator, predator_time=predator_time, count=count,
        sheet=sheet, where=reading_flags.rows_to_keep(where), decimal=decimal, dates=dates,
        encoding=encoding, missing=missing, log=log,
    )  # fmt: skip
    read = read_sites(counts, choices, needs_predator=True)[0].counts
    flags.check_out(out, api.FILES, overwrite)
    with terminal.progress_bar("Fitting") as progress:
        result = api.fit(
            read,
            model=model and model.lower(),  # type: ignore[arg-type]
            scale=scale,
            progress=progress,
        )
    flags.deliver(result, _show_fit, as_json=as_json, out=out, overwrite=overwrite)
    for note in describe_scale(result.counts.scale, result.scenario.world.scale) if out else []:
        terminal.note(note)


def _show_fit(result: Fit) -> None:
    from preywatch.commands.fit.wording import describe_model, describe_survey, fit_tables

    terminal.say(describe_survey(result.counts.source, result.times), style="bold")
    for note in result.counts.notes:
        terminal.say(note)
    terminal.say()
    terminal.say(describe_model(result._pair))
    rates, scores, _ = fit_tables(result.counts, result._tried, result._support)
    terminal.table(rates.headings, rates.rows)
    if scores.rows:
        terminal.say(f"{scores.title}:")
        terminal.table(scores.headings, scores.rows)
    terminal.say(result.finding, style="bold" if result.quality == "good" else "bold yellow")
