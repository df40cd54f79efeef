"""Everything that is printed: results on standard output; progress and notes on standard error.

Text is never read as Rich markup, and control characters in it never reach the terminal.
"""

from __future__ import annotations

import codecs
import io
import logging
import re
import sys
import unicodedata
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from basics.progress import Progress

if TYPE_CHECKING:
    from rich.console import Console

PLAIN_SIGNS = {"±": "+/-", "×": "x", "−": "-", "–": "-", "’": "'", "→": "->", "…": "..."}
ON_OPEN_LAND = "The figures below would hold on even, open land, and are no forecast for this one."
BARS = "▁▂▃▄▅▆▇█"
PLAIN_SIGNS |= dict(zip(BARS, "_.,-=+*#", strict=True))


def console(*, stderr: bool = False) -> Console:
    from rich.console import Console

    return Console(stderr=stderr, markup=False, emoji=False, highlight=False)


def say(text: str = "", *, style: str | None = None) -> None:
    """A paragraph of the result."""
    console().print(_harmless(text), style=style)


def note(text: str, *, style: str | None = None) -> None:
    """A remark beside the result. It is left unwrapped, so that a path in it can be copied."""
    console(stderr=True).print(_harmless(text), style=style, soft_wrap=True)


def table(
    headings: Sequence[str], rows: Iterable[Sequence[str | float]], *, tight: bool = False
) -> None:
    """A table of the result. Columns of numbers are set to the right."""
    from rich import box
    from rich.table import Table

    rows = list(rows)
    grid = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, collapse_padding=tight)
    for column, heading in enumerate(headings):
        words = all(isinstance(row[column], str) for row in rows)
        grid.add_column(_harmless(heading), justify="left" if words else "right", overflow="fold")
    for row in rows:
        grid.add_row(*(_harmless(cell) if isinstance(cell, str) else number(cell) for cell in row))
    console().print("", grid, "")


def number(value: float) -> str:
    """Whole numbers in full, and others to six figures."""
    return f"{value:,.0f}" if 1e5 <= abs(value) < 1e12 else f"{value:,.6g}"


def eigenvalues(values: Iterable[complex]) -> str:
    """Such as '-0.24, -0.3 ± 0.93i': a conjugate pair is written once."""
    return ", ".join(
        f"{value.real:.6g} ± {value.imag:.6g}i".removeprefix("0 ")
        if value.imag
        else f"{value.real:.6g}"
        for value in values
        if value.imag >= 0
    )


def units(scale: float) -> None:
    """Say that the figures above are in units of the equations, unless those are animals."""
    if scale != 1:
        say(f"Populations are in units of {number(scale)} animals.", style="dim")


def caveats(reasons: Mapping[str, str]) -> None:
    """Why the equations only approximate the agents, if they do."""
    if reasons:
        say()
        say("These equations only approximate the agents:", style="yellow")
    for kind, reason in reasons.items():
        say(f"- {kind}: {reason}")


def print_json(document: Any) -> None:
    from preywatch.output.results import to_json

    sys.stdout.write(to_json(document))


def print_file(text: str) -> None:
    """Text that is meant to be redirected to a file, which must be UTF-8 on any system."""
    if isinstance(sys.stdout, io.TextIOWrapper) and not sys.stdout.isatty():
        sys.stdout.reconfigure(encoding="utf-8")
    sys.stdout.write(text)


@contextmanager
def progress_bar(label: str) -> Iterator[Progress]:
    """Gives a function to call with the share done, from 0 to 1. Only a terminal shows the bar."""
    from rich import progress

    errors = console(stderr=True)
    with progress.Progress(
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeRemainingColumn(),
        console=errors,
        transient=True,
        redirect_stdout=False,
        disable=not errors.is_terminal,
    ) as bar:
        task = bar.add_task(_harmless(label), total=1)
        yield lambda done: bar.update(task, completed=done)


class _Notes(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        # While a bar shows, Rich stands in for sys.stderr and puts the line above it.
        print(_harmless(record.getMessage()), file=sys.stderr)


@contextmanager
def showing_warnings() -> Iterator[None]:
    """Print what the library logs at WARNING and above."""
    logger, handler = logging.getLogger("preywatch"), _Notes(logging.WARNING)
    logger.addHandler(handler)
    try:
        yield
    finally:
        logger.removeHandler(handler)


def tolerate_any_encoding() -> None:
    """Where the console lacks a character, print the nearest plain one rather than fail."""
    codecs.register_error("preywatch.plain", _nearest_plain)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="preywatch.plain")


def _nearest_plain(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    sign = error.object[error.start]
    unaccented = unicodedata.normalize("NFKD", sign).encode("ascii", "ignore").decode()
    return PLAIN_SIGNS.get(sign) or unaccented or "?", error.start + 1


def _harmless(text: str) -> str:
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", " ", text)
