"""`preywatch sweep`, and `preywatch rerun` for one of its rows."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from basics.errors import InputError
from basics.files import user_path
from preywatch.commands import flags
from preywatch.commands.run.cli import show_run
from preywatch.output import terminal

if TYPE_CHECKING:
    from preywatch.commands.sweep.api import Sweep

# fmt: off
Vary = Annotated[list[str] | None, Option("--vary", metavar="KEY=VALUES",
    help="A list (0,0.5,2), steps (0:1:0.25) or multiples (1:100:x10). May be repeated.")]
Folder = Annotated[Path, Option("--out", metavar="DIR",
    help="The folder for the results. The same command resumes a sweep that was cut short.")]
Replicates = Annotated[int, Option("--replicates", metavar="N",
    help="Runs of each setting.")]
OnAlert = Annotated[str, Option("--on-alert", metavar="MODE",
    help="record (note alerts and go on), off (no alert times, and fastest), apply or halt.")]
Workers = Annotated[int | None, Option("--workers", metavar="N",
    help="Runs at a time, which never changes the result. Unset, one a core.")]
SweepFolder = Annotated[Path, Argument(metavar="DIR", show_default=False,
    help="The folder of a sweep, finished or not.")]
Row = Annotated[int, Argument(metavar="ROW", show_default=False,
    help="A number from the column 'row' of its runs.csv.")]
Gui = Annotated[bool, Option("--gui", help="Open the run in the window.")]
# fmt: on

MOST_LINES = 40


def sweep(
    scenario: flags.ScenarioName,
    out: Folder,
    vary: Vary = None,
    replicates: Replicates = 20,
    seed: flags.Seed = None,
    until: flags.Until = None,
    on_alert: OnAlert = "record",
    workers: Workers = None,
    scheduler: flags.Scheduler = None,
    assignments: flags.Set = None,
    as_json: flags.Json = False,
) -> None:
    """Find the chance of extinction over a grid of settings."""
    from preywatch.commands.sweep import api

    mode: Any = on_alert.lower()  # checked by the library, which words the error
    loaded, varied = flags.load_scenario(scenario, assignments), _parse_vary(vary or [])
    try:
        with terminal.progress_bar("Sweeping") as progress:
            result = api.sweep(
                loaded,
                vary=varied,
                out=out,
                replicates=replicates,
                seed=seed,
                until=until,
                on_alert=mode,
                workers=workers,
                scheduler=scheduler,
                progress=progress,
            )
    except KeyboardInterrupt:
        terminal.note("Stopped. The same command carries on from here.")
        raise
    if as_json:
        terminal.print_json(result.summary())
    else:
        _show(result)
    terminal.note(f"Saved in {out}: runs.csv, extinction.csv, extinction.png, summary.json")


def rerun(
    folder: SweepFolder,
    row: Row,
    gui: Gui = False,
    out: flags.Out = None,
    overwrite: flags.Overwrite = False,
    as_json: flags.Json = False,
) -> None:
    """Run one row of a sweep again, alone or in the window."""
    from preywatch.commands.run import api as running
    from preywatch.commands.sweep.design import describe
    from preywatch.commands.sweep.folder import other_release, read_design

    if gui and (out or as_json):
        raise InputError("--gui: the window saves its own results. Leave out --out and --json.")
    folder = user_path(folder)
    design = read_design(folder)
    scenario = design.scenario_of(row)
    if caution := other_release(folder):
        terminal.note(caution)
    flags.check_out(out, running.FILES, overwrite)
    terminal.note(f"Row {row}: {describe(design.run(row).setting | {'seed': scenario.run.seed})}")
    if gui:
        from preywatch.commands.gui.api import open_window

        return open_window(scenario)
    with terminal.progress_bar("Running") as progress:
        result = running.run(scenario, on_alert=design.on_alert, progress=progress)
    flags.deliver(result, show_run, as_json=as_json, out=out, overwrite=overwrite)


def _parse_vary(options: list[str]) -> dict[str, str]:
    varied: dict[str, str] = {}
    for option in options:
        key, equals, values = option.partition("=")
        if not equals:
            raise InputError(f"--vary {option}: has no values. Write as in {option}=0.1,0.2,0.3.")
        if key in varied:
            raise InputError(f"{key}: is varied twice. Give all its values in one list.")
        varied[key] = values
    return varied


def _show(result: Sweep) -> None:
    from preywatch.commands.sweep.values import shown

    summary, scenario = result.summary(), result.scenario
    endings = ", ".join(f"{runs:,} {status}" for status, runs in result.statuses.items() if runs)
    terminal.say(f"{scenario.name}, seed {result.seed}: {endings}", style="bold")
    terminal.say(f"Chance of extinction {result._design.span}, with its 95% interval")
    settings = summary["settings"]
    terminal.table(
        ("Row", *(key.removeprefix("species.") for key in result.vary), *scenario.names),
        (
            (
                setting["first_row"],
                *map(shown, setting["values"].values()),
                *(_chance(found, result.replicates) for found in setting["extinction"].values()),
            )
            for setting in settings[:MOST_LINES]
        ),
    )
    if len(settings) > MOST_LINES:
        terminal.say(f"{len(settings) - MOST_LINES:,} more are in extinction.csv.", style="dim")
    for edge in result.boundaries:
        terminal.say(
            f"By the equations, coexistence is {edge['below']} below {edge['key']} = "
            f"{edge['value']:g}, and {edge['above']} above."
        )
    if any(found["undecided"] for setting in settings for found in setting["extinction"].values()):
        terminal.say(
            "? Some runs ended early with the species alive. The interval allows for either fate.",
            style="yellow",
        )
    for note in summary["notes"]:
        terminal.say(note, style="yellow")
    if failure := summary["first_failure"]:
        terminal.say(f"Row {failure['row']} was the first to fail: {failure['error']}", style="red")
    terminal.say(f"To watch a row: preywatch rerun {_quoted(result.folder)} 1 --gui", style="dim")


def _chance(found: dict[str, Any], replicates: int) -> str:
    digits = max(0, len(str(replicates - 1)) - 2)  # enough that one run shows
    low, high = (f"{100 * found[end]:.{digits}f}" for end in ("low", "high"))
    chance = "?" if found["undecided"] else f"{found['probability']:.{digits}%}"
    return f"{chance.rjust(len(f'{1:.{digits}%}'))} ({low}–{high})"


def _quoted(path: Path) -> str:
    return f'"{path}"' if " " in str(path) else str(path)
