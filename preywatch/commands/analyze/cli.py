"""`preywatch analyze`."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from preywatch.commands import flags
from preywatch.output import terminal

if TYPE_CHECKING:
    from preywatch.commands.analyze.api import Analysis, Equilibrium

MOST_ROWS = 16
MOST_SPECIES_IN_FULL = 4


def analyze(
    scenario: flags.ScenarioName,
    assignments: flags.Set = None,
    out: flags.Out = None,
    overwrite: flags.Overwrite = False,
    as_json: flags.Json = False,
) -> None:
    """Find the equilibria, their stability, and the long run."""
    from preywatch.commands.analyze import api

    loaded = flags.load_scenario(scenario, assignments)
    flags.check_out(out, api.FILES, overwrite)
    with terminal.progress_bar("Analysing") as progress:
        result = api.analyze(loaded, progress=progress)
    flags.deliver(result, _show, as_json=as_json, out=out, overwrite=overwrite)


def _show(analysis: Analysis) -> None:
    terminal.say(analysis.scenario.name, style="bold")
    terminal.say(analysis.verdict)
    for note in analysis.notes:
        terminal.say(note, style="yellow")
    if analysis.blind_spot:
        terminal.say(terminal.ON_OPEN_LAND)
    summary = analysis.summary()
    if summary["seasonal"]:
        _show_yearly_cycles(analysis)
    else:
        _show_equilibria(analysis)
    if not (summary["infeasible_listed"] or summary["seasonal"]):
        terminal.say("In a web this large, equilibria with negative populations are not listed.")
    if summary["found_by_search"] and len(analysis.scenario.names) > MOST_SPECIES_IN_FULL:
        terminal.say("With these terms they are searched for; a few may be missed.")
    for fact in _facts(summary):
        terminal.say(fact)
    terminal.units(analysis.scenario.world.scale)
    terminal.caveats(analysis.caveats)


def _show_equilibria(analysis: Analysis) -> None:
    names, points = analysis.scenario.names, analysis.equilibria
    if not points:
        terminal.say("There is no isolated equilibrium.")
        return
    if len(points) > MOST_ROWS:
        points = sorted(points, key=lambda point: (not point.feasible, point.eigenvalues[0].real))
    if len(names) <= MOST_SPECIES_IN_FULL:
        headings = (*names, "Equilibrium", "Eigenvalues")
        rows: list[tuple[str | float, ...]] = [
            (*point.state.values(), _kind(point), terminal.eigenvalues(point.eigenvalues))
            for point in points[:MOST_ROWS]
        ]
    else:
        headings = ("Species present", "Equilibrium", "Leading eigenvalue")
        rows = [
            (_present(point.state), _kind(point), terminal.eigenvalues(point.eigenvalues[:1]))
            for point in points[:MOST_ROWS]
        ]
    terminal.table(headings, rows)
    if len(points) > MOST_ROWS:
        terminal.say(f"These are the most stable of {len(points):,}; --json and --out give all.")
    if any(value.real == -math.inf for point in points for value in point.eigenvalues):
        terminal.say("-inf: a quota takes the last few in a finite time.")


def _show_yearly_cycles(analysis: Analysis) -> None:
    names, cycles = analysis.scenario.names, analysis.yearly_cycles
    if not cycles:
        terminal.say("No yearly cycle was found.")
        return
    in_full = len(names) <= MOST_SPECIES_IN_FULL
    rows = []
    for cycle in sorted(cycles, key=lambda c: c["stability"] != "stable")[:MOST_ROWS]:
        ends = ((f"{cycle[end][name]:.4g}" for end in ("low", "peak")) for name in names)
        ranges = [" to ".join(dict.fromkeys(pair)) for pair in ends]
        sizes = ranges if in_full else [_present(cycle["mean"])]
        rows.append((*sizes, cycle["stability"], _multipliers(cycle, None if in_full else 1)))
    terminal.table(
        (*(names if in_full else ["Species present"]), "Yearly cycle", "Multipliers"), rows
    )
    terminal.say("A year multiplies small shocks by these (Floquet); below 1 in size, they fade.")


def _multipliers(cycle: dict[str, Any], most: int | None = None) -> str:
    rounded = (complex(*(float(f"{x:.4g}") for x in pair)) for pair in cycle["multipliers"][:most])
    return terminal.eigenvalues(rounded)


def _kind(point: Equilibrium) -> str:
    return point.kind if point.feasible else f"{point.kind}, not feasible"


def _present(state: dict[str, float]) -> str:
    return ", ".join(name for name, size in state.items() if size) or "none"


def _facts(summary: dict[str, Any]) -> Iterator[str]:
    for name, r0 in summary["r0_by_predator"].items():
        value = "undefined" if r0 is None else f"{r0:.6g}"
        yield f"R0 of {name}: {value} ({summary['r0_meaning'][name]})"
    if period := summary["small_oscillation_period"]:
        yield f"Period of small oscillations: {period:.6g}"
    if cycle := summary["cycle"]:
        yield f"Period of the actual orbit: {summary['period']:.6g}"
        for name, peak in cycle["peak"].items():
            if peak:
                low, mean = cycle["low"][name], cycle["mean"][name]
                yield f"  {name}: from {low:.6g} to {peak:.6g}, mean {mean:.6g}"
        if "multipliers" in cycle:
            yield f"  multipliers over one lap: {_multipliers(cycle)}"
    for tip in summary["tipping_points"]:
        kind = "" if tip["kind"] == "other" else f" ({tip['kind']})"
        when = " at the start of the year" if tip["cycle"] else ""
        yield f"Tipping point of {tip['species']}{kind}: {tip['level']:.6g}{when}"
    if conserved := summary["conserved"]:
        value = "" if conserved["value"] is None else f" = {conserved['value']:.6g}"
        yield f"Conserved: {conserved['formula']}{value}"
