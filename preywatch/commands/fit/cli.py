"""`preywatch fit`, and the options that say how to read a file, which `watch` shares."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from basics.errors import InputError
from preywatch.commands import flags
from preywatch.output import terminal

if TYPE_CHECKING:
    from preywatch.commands.fit.api import Fit

# fmt: off
Counts = Annotated[str, Argument(metavar="COUNTS", show_default=False,
    help="A spreadsheet or text file of counts, or the sample hare-lynx.")]
Time = Annotated[str | None, Option("--time", metavar="COLUMN",
    help="The column of times, by name or number.")]
Prey = Annotated[str | None, Option("--prey", metavar="NAME",
    help="The prey's column or, in long form, its name.")]
Predator = Annotated[str | None, Option("--predator", metavar="NAME",
    help="The predator's column or, in long form, its name. 'none' reads the prey alone.")]
PredatorTime = Annotated[str | None, Option("--predator-time", metavar="COLUMN",
    help="The predator's column of times, if it has its own.")]
Count = Annotated[str | None, Option("--count", metavar="COLUMN",
    help="In long form, the column of counts.")]
Sheet = Annotated[str | None, Option("--sheet", metavar="NAME",
    help="The sheet of a workbook, by name or number.")]
Where = Annotated[list[str] | None, Option("--where", metavar="COLUMN=VALUE",
    help="Keep only these rows, as in site=north. May be repeated.")]
Decimal = Annotated[str | None, Option("--decimal", metavar="point|comma",
    help="The decimal mark, where the file leaves it in doubt.")]
Dates = Annotated[str | None, Option("--dates", metavar="dmy|mdy|ymd",
    help="The order of day, month and year, where the file leaves it in doubt.")]
Encoding = Annotated[str | None, Option("--encoding", metavar="NAME",
    help="A text file's encoding, such as cp1250 or shift-jis, if names look wrong.")]
Model = Annotated[str | None, Option("--model", metavar="NAME",
    help="classic, logistic or holling. Unset, the simplest that will do.")]
Scale = Annotated[float | None, Option("--scale", metavar="N",
    help="Animals to one unit of the counts, such as 1000. Unset, counts are animals.")]
# fmt: on


def fit(
    counts: Counts,
    time: Time = None,
    prey: Prey = None,
    predator: Predator = None,
    predator_time: PredatorTime = None,
    model: Model = None,
    scale: Scale = None,
    count: Count = None,
    sheet: Sheet = None,
    where: Where = None,
    decimal: Decimal = None,
    dates: Dates = None,
    encoding: Encoding = None,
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
        sheet=sheet, where=rows_to_keep(where), decimal=decimal, dates=dates, encoding=encoding,
    )  # fmt: skip
    read = read_sites(counts, choices)[0].counts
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


def rows_to_keep(where: list[str] | None) -> dict[str, list[str]]:
    kept: dict[str, list[str]] = {}
    for condition in where or []:
        column, equals, value = condition.partition("=")
        if not equals:
            raise InputError(f"--where: '{condition}' has no '='. Write it as site=north.")
        kept.setdefault(column.strip(), []).append(value.strip())
    return kept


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
