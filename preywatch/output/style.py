"""One calm look for every figure. Agents are solid lines and the equations dashed.

Within `own_settings`, start with `new_figure`, add each panel with `panel`, and end with `to_png`.
A user's matplotlibrc then changes none of our figures, and we change none of theirs.
"""

import io
import logging
import textwrap
import threading
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from typing import Any

from matplotlib import font_manager, rc_context, rcdefaults
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.text import Annotation, Text
from matplotlib.ticker import FuncFormatter, NullFormatter

import assets
from world.scenario import Scenario

INK, MUTED, FAINT, PAPER = "#22272e", "#667080", "#e6e9ed", "#ffffff"
CAUTION = "#9a5b00"
AGENTS: dict[str, Any] = {"linestyle": "-", "linewidth": 1.8}
EQUATIONS: dict[str, Any] = {"linestyle": (0, (4, 2)), "linewidth": 1.5}
CLASSIC: dict[str, Any] = {"linestyle": (0, (1, 2)), "linewidth": 1.1}  # beside the corrected
BAND: dict[str, Any] = {"alpha": 0.18, "linewidth": 0}
# Inter has no Chinese, Japanese or Korean; these do, where the system has one of them.
FALLBACK_FONTS = ("DejaVu Sans", "Noto Sans CJK JP", "Microsoft YaHei", "Arial Unicode MS")
_settings_in_use = threading.RLock()  # they are global, and the window saves from threads


@contextmanager
def own_settings() -> Iterator[None]:
    """Matplotlib's defaults for a while, in place of the user's."""
    with _settings_in_use, rc_context():
        rcdefaults()
        yield


def new_figure(title: str, *, size: tuple[float, float] = (11, 4.8)) -> Figure:
    """An empty figure with a heading. `size` is in inches."""
    figure = Figure(figsize=size, dpi=150, facecolor=PAPER, layout="constrained")
    figure.get_layout_engine().set(w_pad=0.12, h_pad=0.1)  # type: ignore[union-attr, call-arg]
    heading = textwrap.fill(title, int(size[0] * 8))
    figure.suptitle(heading, x=0.012, ha="left", size=14, weight="semibold", color=INK)
    return figure


def remark(figure: Figure, sentences: Sequence[str]) -> None:
    """Lines under the heading, for what the reader must know first. The figure grows to fit."""
    width, height = figure.get_size_inches()
    lines = [line for text in sentences for line in textwrap.wrap(text, int(width * 14))]
    if not lines:
        return
    heading = figure.texts[0]
    # The layout makes room for the heading alone, so blank lines in it keep the place.
    heading.set_text(heading.get_text() + "\n" * len(lines))
    figure.set_figheight(height + 0.24 * len(lines))
    text = Annotation(
        "\n".join(lines), (0, 0), xycoords=heading, va="bottom", size=9.5, color=CAUTION
    )
    figure.add_artist(text).set_in_layout(False)


def panel(figure: Figure, *place: Any, title: str = "", x: str = "", y: str = "") -> Axes:
    """Axes at `place`, as for `Figure.add_subplot`, with a title and axis labels."""
    axes = figure.add_subplot(*place, facecolor=PAPER, axisbelow=True)
    axes.set_title(title, loc="left", size=10.5, color=INK)
    axes.set_xlabel(shorten(x, 48), size=9.5, color=MUTED)
    axes.set_ylabel(shorten(y, 48), size=9.5, color=MUTED)
    axes.spines[["top", "right"]].set_visible(False)
    axes.spines[["left", "bottom"]].set_color(MUTED)
    axes.grid(color=FAINT, linewidth=0.7)
    axes.tick_params(which="both", colors=MUTED, labelsize=8.5, labelfontfamily=_fonts())
    _plain_numbers(axes.xaxis)
    _plain_numbers(axes.yaxis)
    return axes


def log_scale(axes: Axes) -> None:
    """Make the vertical axis logarithmic."""
    axes.set_yscale("log", nonpositive="mask")
    _plain_numbers(axes.yaxis, below=1e6)


def legend(figure: Figure, entries: Iterable[tuple[str, Artist]]) -> None:
    """One legend under all the panels, from (label, sample) pairs."""
    labels, samples = zip(*((shorten(label, 36), sample) for label, sample in entries), strict=True)
    inches, room = [0.7 + 0.07 * len(label) for label in labels], figure.get_figwidth()
    box = figure.legend(
        samples,
        ["label"] * len(labels),  # Matplotlib would drop a label that starts with an underscore
        loc="outside lower center",
        ncols=len(labels) if sum(inches) < room else int(room / max(inches)),
        frameon=False,
        fontsize=9,
        labelcolor=INK,
    )
    for text, label in zip(box.get_texts(), labels, strict=True):
        text.set_text(label)


def sample(colour: str = INK, **look: Any) -> Line2D:
    """A line or marker for the legend."""
    look.setdefault("color", colour)
    return Line2D([], [], **look)


def time_label(scenario: Scenario) -> str:
    """Such as 'Time (years)'."""
    units = scenario.duration(2).removeprefix("2 ")
    return "Time" if units == "time units" else f"Time ({units})"


def shorten(text: str, length: int) -> str:
    return text if len(text) <= length else f"{text[: length - 1]}…"


def finish(figure: Figure) -> Figure:
    """Set all text in our font, and as it was typed: a $ in a name starts no formula."""
    for text in figure.findobj(Text):
        text.set(fontfamily=_fonts(), parse_math=False, usetex=False)
    return figure


def to_png(figure: Figure) -> bytes:
    image = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # it is drawn as a box
        finish(figure).savefig(image, format="png", dpi="figure", facecolor=PAPER)
    return image.getvalue()


def _plain_numbers(axis: Axis, below: float = 1e8) -> None:
    def label(value: float, _position: int) -> str:
        return f"{value:,.10g}" if 1e-4 <= abs(value) < below else f"{value:.4g}"

    axis.set_major_formatter(FuncFormatter(label))
    axis.set_minor_formatter(NullFormatter())


@cache
def _fonts() -> list[str]:
    # Fallback fonts have no semibold, which Matplotlib would remark on for every heading.
    logging.getLogger(font_manager.__name__).addFilter(
        lambda record: "font weight semibold" not in record.getMessage()
    )
    for path in sorted((assets.FOLDER / "fonts").glob("*.otf")):
        font_manager.fontManager.addfont(path)
    installed = set(font_manager.get_font_names())
    return [name for name in ("Inter", *FALLBACK_FONTS) if name in installed]
