"""One HTML page that can be forwarded: the finding, figures, assumptions, and how to repeat it."""

import base64
import os
import shlex
import subprocess
from collections.abc import Mapping, Sequence
from html import escape
from typing import NamedTuple

import preywatch
from basics.wording import listed
from world.scenario import Scenario
from world.scenario.uncertainty import drawn, ranges_of
from world.storage.scenario_file import to_toml

REPORT = "report.html"
TONES = {"ok": "#23783a", "warning": "#a85d00", "critical": "#b3202c", "unknown": "#566070"}
# Nothing may be fetched or run, whatever the names in a user's file say.
POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
STYLE = """
body { font: 16px/1.55 system-ui, sans-serif; color: #22272e; background: #fff;
  max-width: 64rem; margin: 2.5rem auto; padding: 0 1.25rem; overflow-wrap: anywhere }
h1 { font-size: 1.7rem; margin: 0 0 1rem } h2 { font-size: 1.15rem; margin: 2rem 0 .5rem }
.finding { background: #f5f7f9; border-left: 6px solid; padding: .5rem 1.25rem }
.finding p { margin: .6rem 0 } .lead { font-size: 1.2rem; font-weight: 600 }
.level { font-weight: 700; letter-spacing: .06em; text-transform: uppercase }
figure { margin: 2rem 0 } img { max-width: 100% }
.note, figcaption { color: #566070; font-size: .9rem; margin: 0 0 .75rem }
h1 + .note { margin: -.9rem 0 1rem }
table { border-collapse: collapse; display: block; overflow-x: auto; overflow-wrap: normal }
figure, table, .finding { break-inside: avoid } h2, .note { break-after: avoid }
th, td { text-align: left; padding: .3rem min(2rem, 3vw) .3rem 0;
  border-bottom: 1px solid #e6e9ed }
pre { background: #f5f7f9; padding: .75rem 1rem; white-space: pre-wrap; font-size: .85rem }
footer, summary { color: #667080 } footer { margin-top: 2.5rem; font-size: .85rem }
"""


class ReportTable(NamedTuple):
    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    note: str = ""  # how to read it


def html_report(
    scenario: Scenario | str,
    findings: Sequence[str],
    *,
    title: str = "",
    subtitle: str = "",
    level: str | None = None,
    overview: Sequence[ReportTable] = (),
    figures: Mapping[str, bytes],
    tables: Sequence[ReportTable] = (),
    assumptions: Sequence[str],
    command: Sequence[object],
    appendix: Sequence[ReportTable] = (),
) -> bytes:
    """The first of the `findings` leads. `figures` are PNG images by their captions.

    Where there is no scenario, give a title in its place. The `overview` comes before the figures,
    and the `appendix` last.
    """
    title = title or (scenario if isinstance(scenario, str) else scenario.name)
    tone = TONES.get(level or "", "#2f6fbf")
    parts = [
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f'<meta http-equiv="Content-Security-Policy" content="{POLICY}">',
        f"{_tag('title', title)}\n<style>{STYLE}</style>\n</head>\n<body>",
        _tag("h1", title),
        _note(subtitle),
        f'<section class="finding" style="border-color: {tone}">',
        _tag("p", level, f' class="level" style="color: {tone}"') if level else "",
        *(_tag("p", text, "" if n else ' class="lead"') for n, text in enumerate(findings)),
        "</section>",
        *(_table(table) for table in overview if table.rows),
        *(_figure(caption, png) for caption, png in figures.items()),
        *(_table(table) for table in tables if table.rows),
        "<h2>Assumptions</h2>\n<ul>",
        *(_tag("li", text) for text in assumptions),
        "</ul>\n<h2>To reproduce this</h2>",
        _tag("pre", _command_line(command)),
        "" if isinstance(scenario, str) else _scenario(scenario),
        *(_table(table) for table in appendix if table.rows),
        _tag("footer", f"Made with Preywatch {preywatch.__version__}"),
        "</body>\n</html>\n",
    ]
    return "\n".join(filter(None, parts)).encode("utf-8", "replace")


def describe_world(scenario: Scenario, *, uncertain: bool = False) -> list[str]:
    """The assumptions that every report shares. `uncertain` if its runs drew from the ranges."""
    world = scenario.world
    moving = "mix fully at every step" if world.mixing == "global" else "walk from cell to cell"
    ranges = ranges_of(scenario) if uncertain else []
    ends = (drawn(scenario, ranges, [end] * len(ranges)).starting_counts for end in (0, 1))
    start = listed(
        (f"{least:,} to " if least < most else "") + scenario.animals(most, name)
        for name, least, most in zip(scenario.names, *ends, strict=True)
    )
    return [
        f"The world starts with {start}, which {moving} on a {world.width} × {world.height} grid.",
        *([f"Source of the scenario: {scenario.source}"] if scenario.source else []),
    ]


def _tag(name: str, text: str, attributes: str = "") -> str:
    return f"<{name}{attributes}>{escape(text, quote=False)}</{name}>"


def _note(text: str) -> str:
    return text and _tag("p", text, ' class="note"')


def _scenario(scenario: Scenario) -> str:
    return f"<details><summary>scenario.toml</summary>\n{_tag('pre', to_toml(scenario))}</details>"


def _figure(caption: str, png: bytes) -> str:
    source = f"data:image/png;base64,{base64.b64encode(png).decode('ascii')}"
    image = f'<img alt="{escape(caption)}" src="{source}">'
    return f"<figure>{image}{_tag('figcaption', caption)}</figure>"


def _table(table: ReportTable) -> str:
    lines = ["".join(_tag("th", heading) for heading in table.headings)]
    lines += ["".join(_tag("td", cell) for cell in row) for row in table.rows]
    rows = "\n".join(f"<tr>{line}</tr>" for line in lines)
    return f"{_tag('h2', table.title)}{_note(table.note)}\n<table>\n{rows}\n</table>"


def _command_line(arguments: Sequence[object]) -> str:
    words = ["preywatch", *(f"{a:.15g}" if isinstance(a, float) else str(a) for a in arguments)]
    return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)
