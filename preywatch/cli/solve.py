"""`preywatch solve`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from preywatch.cli import terminal
from preywatch.cli.options import (
    Json,
    Out,
    Overwrite,
    ScenarioName,
    Set,
    Until,
    check_out,
    deliver,
    load_scenario,
)

if TYPE_CHECKING:
    from preywatch.solution import Solution

# fmt: off
Method = Annotated[str, Option("--method", metavar="METHOD",
    help="accurate, eigen (two exponential modes) or linear (linearised at coexistence).")]
Weights = Annotated[str | None, Option("--weights", metavar="A,B",
    help="The weights of eigen's two modes, the faster first. Unset, they fit the start.")]
# fmt: on


def solve(
    scenario: ScenarioName,
    until: Until = None,
    method: Method = "accurate",
    weights: Weights = None,
    assignments: Set = None,
    out: Out = None,
    overwrite: Overwrite = False,
    as_json: Json = False,
) -> None:
    """Solve the equations alone, with no agents."""
    from preywatch import solution

    loaded = load_scenario(scenario, assignments)
    check_out(out, solution.FILES, overwrite)
    # Both are checked by the library, which words the error.
    typed: dict[str, Any] = {"method": method, "weights": weights and weights.split(",")}
    with terminal.progress_bar("Solving") as progress:
        result = solution.solve(loaded, until=until, progress=progress, **typed)
    deliver(result, _show, as_json=as_json, out=out, overwrite=overwrite)


def _show(solution: Solution) -> None:
    scenario, summary = solution.scenario, solution.summary()
    terminal.say(f"{scenario.name}, after {scenario.duration(summary['time'])}", style="bold")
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
