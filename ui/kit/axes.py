"""Scales, ticks and the frame that both charts share."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from basics.arrays import Floats
from ui import wording
from ui.kit import theme
from ui.kit.box import Box, Point
from ui.kit.canvas import Canvas

OVERSHOOT = 3  # how far off the chart, in its own lengths, a point may be placed


def round_up(value: float, steps: tuple[float, ...] = (1, 2, 5, 10)) -> float:
    decade = 10.0 ** math.floor(math.log10(value))
    return next(step * decade for step in steps if step * decade >= value * (1 - 1e-9))


@dataclass(frozen=True)
class Scale:
    low: float
    high: float
    log: bool = False

    @classmethod
    def for_animals(cls, least: float, most: float, log: bool) -> "Scale":
        """Its ends move in round steps, so that the chart stands still most of the time."""
        top = round_up(max(most * 1.04, 5), (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10))
        if not log:
            return cls(0, top)
        bottom = 10.0 ** math.floor(math.log10(max(least, 1)))
        return cls(0.7 * bottom, max(1.3 * top, 10 * bottom), log=True)

    def share(self, values: Any) -> Any:
        if self.log:
            share = np.log(np.maximum(values, self.low) / self.low) / math.log(self.high / self.low)
        else:
            share = (np.asarray(values) - self.low) / (self.high - self.low)
        return np.clip(share, -OVERSHOOT, OVERSHOOT)

    def ticks(self, most: float) -> list[float]:
        if self.log:
            decades = range(math.floor(math.log10(self.low)), math.ceil(math.log10(self.high)) + 1)
            for steps in ((1, 2, 5), (1, 3), (1,)):
                rounds = (step * 10.0**decade for decade in decades for step in steps)
                ticks = [tick for tick in rounds if self.low <= tick <= self.high]
                if len(ticks) <= most + 1:
                    break
            return ticks[:: math.ceil(len(ticks) / (most + 1))]
        gap = round_up((self.high - self.low) / max(most, 2))
        first, last = math.ceil(self.low / gap - 1e-9), math.floor(self.high / gap + 1e-9)
        return [tick * gap for tick in range(first, last + 1)]


class Axes:
    """Making one draws its grid and labels. `plot` is the room inside."""

    def __init__(
        self,
        canvas: Canvas,
        box: Box,
        across: Scale,
        up: Scale,
        titles: tuple[str, str],
        write_across: Callable[[float], str] | None = None,
    ) -> None:
        self.across, self.up, plot = across, up, box.inset()
        foot = plot.take_bottom(32)
        plot.take_top(6)
        canvas.upright_label(titles[1], plot.take_left(14))
        figures = plot.take_left(34, 9)
        plot.take_right(8)
        self.plot = plot
        for tick in up.ticks(plot.height / 24):
            y = float(self.y(tick))
            canvas.rule((plot.x, y), (plot.right, y), theme.GRID)
            place = Box(figures.x - 10, y - 8, figures.width + 10, 16)
            canvas.caption(wording.brief(tick, up.high), place, "right")
        for tick in across.ticks(plot.width / 52):
            x = float(self.x(tick))
            canvas.rule((x, plot.y), (x, plot.bottom + 3), theme.GRID)
            figure = write_across(tick) if write_across else wording.brief(tick, across.high)
            canvas.label(figure, (x, foot.y + 11))
        canvas.rule((plot.x, plot.bottom), (plot.right, plot.bottom), theme.FAINT)
        title = Box(plot.x, foot.y + 19, plot.width, 14)
        canvas.caption(titles[0], title, "centre")

    def x(self, values: Any) -> Any:
        return self.plot.x + self.across.share(values) * self.plot.width

    def y(self, values: Any) -> Any:
        return self.plot.bottom - self.up.share(values) * self.plot.height

    def point(self, x: float, y: float) -> Point:
        return float(self.x(x)), float(self.y(y))

    def points(self, xs: Any, ys: Any) -> Floats:
        return np.column_stack([self.x(xs), self.y(ys)])


def line_key(
    canvas: Canvas, row: Box, label: str, colour: str, width: float, dash: float = 0
) -> None:
    """One entry of a legend, taken from the left of a row."""
    sample, y = row.take_left(19, 5), row.centre[1]
    canvas.line([(sample.x, y), (sample.right, y)], colour, width, dash)
    canvas.caption(label, row.take_left(canvas.measure(label, theme.SMALL), 12))
