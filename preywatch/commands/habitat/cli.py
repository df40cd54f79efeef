"""`preywatch habitat`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from preywatch.commands import flags
from preywatch.output import terminal

if TYPE_CHECKING:
    from preywatch.commands.habitat.api import HabitatMap

# fmt: off
Map = Annotated[str, Argument(metavar="MAP", show_default=False,
    help="A GeoTIFF, an ESRI ASCII grid or a PNG.")]
Coarsen = Annotated[int | None, Option("--coarsen", metavar="N",
    help="Join N × N cells into one. Unset, only as far as the largest grid needs.")]
# fmt: on


def habitat(
    map: Map,
    coarsen: Coarsen = None,
    out: flags.Out = None,
    overwrite: flags.Overwrite = False,
    as_json: flags.Json = False,
) -> None:
    """Show what a map holds, and a table to describe it."""
    from preywatch.commands.habitat import api

    flags.check_out(out, api.FILES, overwrite)
    found = api.habitat(map, coarsen=coarsen)
    flags.deliver(found, _show, as_json=as_json, out=out, overwrite=overwrite)
    if out is None and not as_json:
        terminal.note("For a full picture, add --out DIR.", style="dim")


def _show(found: HabitatMap) -> None:
    from preywatch.commands.habitat.preview import preview
    from world.scenario.classes import share

    facts = found.summary()
    size = f" of {facts['cell_size']:.6g} map units" if facts["cell_size"] else ""
    size = f" of {facts['cell_metres']:.4g} m" if facts["cell_metres"] else size
    terminal.say(
        f"{found.path}: {facts['width']:,} × {facts['height']:,} cells{size}", style="bold"
    )
    if facts["no_data_cells"]:
        with_data, without = facts["cells_with_data"], facts["no_data_cells"]
        terminal.say(f"{with_data:,} have data. The other {without:,} are barriers.")
    if facts["grid"] != [facts["width"], facts["height"]]:
        terminal.say("Coarsened, it makes a grid of {:,} × {:,}.".format(*facts["grid"]))
    for note in facts["notes"]:
        terminal.say(note)
    signs = preview(found._land)
    if classes := found.classes:
        columns = {
            "Value": [each["code"] for each in classes],
            "Cells": [each["cells"] for each in classes],
            "Share": [f"{share(each['share']):>10}" for each in classes],
            "Perhaps": [each["name"] or "" for each in classes],
            "Sign": [signs.get(each["code"], "") for each in classes],
        }
        filled = {heading: cells for heading, cells in columns.items() if any(cells)}
        terminal.table([*filled], zip(*filled.values(), strict=True))
        terminal.say(
            "Paste this into a scenario, and correct its guesses. A quality is from 0 to 1."
        )
    else:
        terminal.say(f"A continuous quality, from {facts['lowest']:.6g} to {facts['highest']:.6g}.")
        terminal.say("Paste this into a scenario.")
    terminal.say()
    terminal.print_file(found.table)
