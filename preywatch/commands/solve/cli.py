"""`preywatch solve`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from preywatch.commands import flags
from preywatch.output import terminal

if TYPE_CHECKING:
    from preywatch.commands.solve.api import Solution

# fmt: off
Method = Annotated[str, Option("--method", metavar="METHOD",
    help="accurate, eigen (two exponential modes) or linear (linearised at coexistence).")]
Weights = Annotated[str | None, Option("--weights", metavar="A,B",
    help="The weights of eigen's two modes, the faster first. Unset, they fit the start.")]
Equations = Annotated[str, Option("--equations", metavar="KIND",
    help="classic (Lotka-Volterra) or corrected (for animals that walk and age).")]
# fmt: on


def solve(
    scenario: flags.ScenarioName,
    until: flags.Until = None,
    method: Method = "accurate",
    weights: Weights = None,
    equations: Equations = "classic",
    assignments: flags.Set = None,
    out: flags.Out = None,
    overwrite: flags.Overwrite = False,
    as_json: flags.Json = False,
) -> None:
    """Solve the equations alone, with no agents."""
    from preywatch.commands.solve import api

    loaded = flags.load_scenario(scenario, assignments)
    flags.check_out(out, api.FILES, overwrite)
    # These are checked by the library, which words the error.
    typed: dict[str, Any] = {
        "method": method,
        "weights": weights and weights.split(","),
        "equations": equations,
    }
    with terminal.progress_bar("Solving") as progress:
        result = api.solve(loaded, until=until, progress=progress, **typed)
    flags.deliver(result, _show, as_json=as_json, out=out, overwrite=overwrite)


def _show(solution: Solution) -> None:
    scenario, summary = solution.scenario, solution.summary()
    terminal.say(f"{scenario.name}, after {scenario.duration(summary['time'])}", style="bold")
    if unseen := summary["blind_spot"]:
        terminal.say(f"{unseen} {terminal.ON_OPEN_LAND}", style="yellow")
    if solution.equations == "corrected":
        terminal.say("By the equations corrected for space and age.")
    if solution.method == "accurate":
        columns = {"Final": summary["final"], "Low": summary["low"], "Peak": summary["peak"]}
    else:
        terminal.say(_describe_method(summary))
        columns = {
            f"Final, {solution.method}": summary["final"],
            "Final, accurate": summary["accurate_final"],
            "Largest error": summary["max_error"],
            "nrmse": summary["nrmse"],
        }
    rows = (
        (name, *("-" if column[name] is None else column[name] for column in columns.values()))
        for name in scenario.names
    )
    terminal.table(("Species", *columns), rows)
    terminal.units(scenario.world.scale)
    for note in summary["notes"]:
        terminal.say(note, style="yellow")
    terminal.caveats(solution.caveats)


def _describe_method(summary: dict[str, Any]) -> str:
    values = terminal.eigenvalues(complex(*pair) for pair in summary["eigenvalues"])
    if summary["method"] == "linear":
        state = ", ".join(f"{size:.6g}" for size in summary["equilibrium"].values())
        return f"Linearised at ({state}), with eigenvalues {values}. It holds only near that point."
    weights = ", ".join(f"{weight:.6g}" for weight in summary["weights"])
    return (
        f"Two modes, with eigenvalues {values} and weights {weights}. Their sum does not solve "
        "the Lotka-Volterra equations, and cannot oscillate."
    )
