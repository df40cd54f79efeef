"""The options that say how to read a file of counts, which `fit` and `watch` share."""

from typing import Annotated

from typer import Argument, Option

from basics.errors import InputError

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
Missing = Annotated[list[str] | None, Option("--missing", metavar="CODE",
    help="A value that stands for no count, such as -1. May be repeated.")]
Log = Annotated[bool, Option("--log",
    help="The counts are natural logarithms.")]
Model = Annotated[str | None, Option("--model", metavar="NAME",
    help="classic, logistic or holling. Unset, the simplest that will do.")]
Scale = Annotated[float | None, Option("--scale", metavar="N",
    help="Animals to one unit of the counts, such as 1000. Unset, counts are animals.")]
# fmt: on


def rows_to_keep(where: list[str] | None) -> dict[str, list[str]]:
    kept: dict[str, list[str]] = {}
    for condition in where or []:
        column, equals, value = condition.partition("=")
        if not equals:
            raise InputError(f"--where: '{condition}' has no '='. Write it as site=north.")
        kept.setdefault(column.strip(), []).append(value.strip())
    return kept
