"""`preywatch run`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from preywatch.commands import flags
from preywatch.output import terminal

if TYPE_CHECKING:
    from preywatch.commands.run.api import RunResult
    from world.simulation import Simulation

# fmt: off
OnAlert = Annotated[str, Option("--on-alert", metavar="MODE",
    help="halt, apply (take the advice and go on), record (note it and go on) or off.")]
Save = Annotated[Path | None, Option("--save", metavar="FILE",
    help="Save the whole world as the run ends, to resume or to open in the window.")]
Resume = Annotated[Path | None, Option("--resume", metavar="FILE",
    help="Go on from a saved run, in place of a scenario.")]
Threads = Annotated[int, Option("--threads", metavar="N", min=1, max=32,
    help="Share a world of 100,000 animals or more among threads. The result is the same.")]
# fmt: on

LEVEL_STYLES = {"warning": "yellow", "critical": "bold red"}
MOST_LINES = 30


def run(
    scenario: flags.OptionalScenario = None,
    seed: flags.Seed = None,
    until: flags.Until = None,
    on_alert: OnAlert = "halt",
    assignments: flags.Set = None,
    out: flags.Out = None,
    save: Save = None,
    resume: Resume = None,
    threads: Threads = 1,
    overwrite: flags.Overwrite = False,
    as_json: flags.Json = False,
) -> None:
    """Run the agents once, with no window."""
    from preywatch.commands.run import api, atlas
    from preywatch.output.results import check_file
    from world.simulation import Simulation
    from world.storage.scenario_file import DEFAULT_PRESET, ending_at

    flags.check_resume(resume, scenario, seed)
    flags.check_out(out, api.FILES, overwrite)
    if save is not None:
        check_file(save, overwrite=overwrite)
    if resume is None:
        loaded = flags.load_scenario(scenario or DEFAULT_PRESET, assignments)
        simulation = Simulation(ending_at(until, loaded), seed, threads=threads)
    else:
        simulation = _resumed(resume, assignments or [], threads)
    if atlas.has_atlas(simulation.scenario):
        names = atlas.raster_names(simulation.scenario).values()
        flags.check_out(out, [atlas.PICTURE, *names], overwrite)
    mode: Any = on_alert.lower()  # checked by the library, which words the error
    with terminal.progress_bar("Running") as progress:
        result = api.run(simulation, until=until, on_alert=mode, progress=progress)
    try:
        flags.deliver(result, show_run, as_json=as_json, out=out, overwrite=overwrite)
    finally:
        if save is not None:
            simulation.save(save, overwrite=overwrite)
            terminal.note(f"Saved the run as {save}")


def _resumed(path: Path, assignments: list[str], threads: int) -> Simulation:
    from world.scenario.settings import parse_assignments
    from world.simulation import Simulation

    simulation = Simulation.load(path, threads=threads)
    for key, value in parse_assignments(assignments).items():
        simulation.set(key, value)
    return simulation


def show_run(result: RunResult) -> None:
    scenario = result.scenario
    ended = "reached capacity" if result.status == "capacity" else result.status
    heading = f"{scenario.name}, seed {result.seed}: {ended} after {scenario.duration(result.time)}"
    terminal.say(heading, style="bold")
    terminal.table(
        ("Species", "Start", "Lowest", "Peak", "End", "Most deaths from"),
        (
            (name, counts[0], counts.min(), counts.max(), counts[-1], _main_death(result, name))
            for name, counts in result.counts.items()
        ),
    )
    lines = sorted(_happenings(result), key=lambda line: line[0])
    if len(lines) > MOST_LINES:
        terminal.say(f"{len(lines) - MOST_LINES:,} earlier lines are in --json only.", style="dim")
    for time, text, style in lines[-MOST_LINES:]:
        terminal.say(f"At {time:g}  {text}", style=style)
    for note in result.notes[:MOST_LINES]:
        terminal.say(note, style="yellow")
    if result.status == "capacity":
        terminal.say(result.reason, style="yellow")
    elif result.halt and result.halt.advice and result.halt.advice.actions:
        terminal.say()
        terminal.say(
            f"To take the advice and go on: --seed {result.seed} --on-alert apply", style="dim"
        )


def _happenings(result: RunResult) -> list[tuple[float, str, str | None]]:
    plural = result.scenario.plural
    return [
        *(
            (a.time, f"{a.level.upper()}  {a.message}", LEVEL_STYLES[a.level])
            for a in result.alerts
        ),
        *((event.time, f"{event.text}.", None) for event in result.events),
        *((struck["time"], "A catastrophe struck.", "yellow") for struck in result.catastrophes),
        *((t, f"The {plural(name)} died out.", "red") for name, t in result.extinctions.items()),
    ]


def _main_death(result: RunResult, name: str) -> str:
    from ode_reference.events import DEATHS

    deaths = {cause.label: result.books[name][cause.name.lower()] for cause in DEATHS}
    worst, total = max(deaths, key=deaths.__getitem__), sum(deaths.values())
    return f"{worst} ({deaths[worst] / total:.0%})" if total else "-"
