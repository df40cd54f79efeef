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
    help="A GeoTIFF, an ESRI ASCII grid or a PNG; or a scenario, to see its map as it is run.")]
Coarsen = Annotated[int | None, Option("--coarsen", metavar="N",
    help="Join N × N cells into one. Unset, only as far as the largest grid needs.")]
Missing = Annotated[float | None, Option("--missing", metavar="VALUE",
    help="A value that stands for no data, if the map does not say so itself.")]
# fmt: on


def habitat(
    map: Map,
    coarsen: Coarsen = None,
    out: flags.Out = None,
    overwrite: flags.Overwrite = False,
    as_json: flags.Json = False,
    missing: Missing = None,
) -> None:
    """Show what a map holds, and a table to describe it."""
    from preywatch.commands.habitat import api

    flags.check_out(out, api.FILES, overwrite)
    found = api.habitat(map, coarsen=coarsen, missing=missing)
    flags.deliver(found, _show, as_json=as_json, out=out, overwrite=overwrite)
    if out is None and not as_json:
        terminal.note("For a full picture, add --out DIR.", style="dim")


def _show(found: HabitatMap) -> None:
    from preywatch.commands.habitat.preview import preview
    from preywatch.commands.habitat.wording import cell
    from world.scenario.classes import raster_of, share

    facts = found.summary()
    size = cell(found._raster.place)
    terminal.say(
        f"{found.path}: {facts['width']:,} × {facts['height']:,} cells{size}", style="bold"
    )
    if facts["no_data_cells"]:
        with_data, without = facts["cells_with_data"], facts["no_data_cells"]
        terminal.say(f"{with_data:,} have data. The other {without:,} are barriers.")
    for note in facts["notes"]:
        terminal.say(note)
    signs, is_guess = preview(found._land), found._table is None
    if classes := found.classes:
        columns = {
            "Value": [each["code"] for each in classes],
            "Cells": [each["cells"] for each in classes],
            "Share": [f"{share(each['share']):>10}" for each in classes],
            "Perhaps" if is_guess and not found._raster.names else "Name": [
                each["name"] or "" for each in classes
            ],
            "Sign": [signs.get(each["code"], "") for each in classes],
        }
        filled = {heading: cells for heading, cells in columns.items() if any(cells)}
        terminal.table([*filled], zip(*filled.values(), strict=True))
        advice = "Paste this into a scenario, and correct its guesses. A quality is from 0 to 1."
    else:
        lowest, highest = raster_of(found._habitat).tally.values[[0, -1]]
        terminal.say(f"A continuous quality, from {lowest:.6g} to {highest:.6g}.")
        advice = "Paste this into a scenario."
    if is_guess:
        terminal.say(advice)
        terminal.say()
        terminal.print_file(found.table)
