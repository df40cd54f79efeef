"""Names written beside the curves, where they cover none of them."""

from collections.abc import Sequence

import numpy as np

from basics.arrays import Floats
from ui.kit import theme
from ui.kit.box import Box, Point
from ui.kit.canvas import Canvas

CELL, HEIGHT, CLEARANCE, REACH = 4, 14, 4, 96  # points
COVERING, LEFTWARD, MOVING, SECOND_BEST = 60, 14, 12, 45  # costs, as so many points of distance
FAR_SIDE = 70  # the cost of standing across another species' curve
LEADER_FROM = 24
GRAZING = 3  # cells of a curve that may touch the clearance around a label
Place = tuple[int, int, int]  # which of its points a label is beside, and how far across and down


class Labeller:
    """Tell it of each line that is drawn, and then of the labels, the most important first."""

    def __init__(self, canvas: Canvas, plot: Box, places: dict[str, Place]) -> None:
        """`places` lasts from frame to frame, so that a label does not hop about."""
        self._canvas, self._plot, self._places = canvas, plot, places
        self._taken = np.zeros((int(plot.width // CELL) + 1, int(plot.height // CELL) + 1), int)

    def avoid(self, line: Floats) -> None:
        line = line[np.isfinite(line).all(axis=1)]
        if not len(line):
            return
        along = np.r_[0, np.cumsum(np.abs(np.diff(line, axis=0)).sum(axis=1))]
        stops = np.linspace(0, along[-1], min(int(along[-1] / CELL) + 1, 4000))
        x, y = (np.interp(stops, along, axis) for axis in line.T)
        column, row = ((x - self._plot.x) // CELL), ((y - self._plot.y) // CELL)
        columns, rows = self._taken.shape
        inside = (column >= 0) & (column < columns) & (row >= 0) & (row < rows)
        self._taken[column[inside].astype(int), row[inside].astype(int)] |= 1

    def write(
        self,
        text: str,
        points: Sequence[Point],
        colour: str,
        *,
        bold: bool = False,
        others: Sequence[Floats] = (),
    ) -> None:
        """Beside the first point, or a later one if that is crowded, or else not at all.

        It keeps to its own side of the `others`, curves whose name it could be taken for.
        """
        canvas, size = self._canvas, 12 if bold else theme.SMALL
        width = min(canvas.measure(text, size, bold), 0.4 * self._plot.width)
        sums = np.pad(self._taken.cumsum(axis=0).cumsum(axis=1), ((1, 0), (1, 0)))
        found = (self._best(text, rank, at, width, sums, others) for rank, at in enumerate(points))
        if not (best := min(filter(None, found), default=None)):
            return
        self._places[text] = (rank, dx, dy) = best[1]
        x, y = points[rank]
        box = Box(x + dx, y + dy, width + 1, HEIGHT)
        left, top = (
            max(int(edge // CELL), 0) for edge in (box.x - self._plot.x, box.y - self._plot.y)
        )
        self._taken[left : left + int(width // CELL) + 1, top : top + HEIGHT // CELL] = GRAZING + 1
        near = min(max(x, box.x - 1), box.right + 1), min(max(y, box.y + 3), box.bottom - 3)
        is_far = abs(near[0] - x) > LEADER_FROM or abs(box.centre[1] - y) > HEIGHT * 1.2
        if is_far or _is_across(others, (x, y), *map(np.array, box.centre)):
            canvas.line([(x, y), near], theme.FAINT, 1, 1.5)
        canvas.text(text, box, colour, size, bold=bold)

    def _best(
        self, text: str, rank: int, at: Point, width: float, sums: Floats, others: Sequence[Floats]
    ) -> tuple[float, Place] | None:
        """With its cost. `sums` is the summed-area table of what is taken."""
        plot, (columns, rows) = self._plot, self._taken.shape
        wide, high = (int((side + 2 * CLEARANCE) // CELL) + 1 for side in (width, HEIGHT))
        # Places move with the point, so that a label glides along with its curve.
        across = np.arange(-REACH - CELL * wide, REACH, CELL)
        down = np.arange(-REACH - CELL * high, REACH, CELL)
        column = ((at[0] + across - CLEARANCE - plot.x) // CELL).astype(int)
        row = ((at[1] + down - CLEARANCE - plot.y) // CELL).astype(int)
        fits_across = (column >= 0) & (column + wide <= columns)
        fits_down = (row >= -1) & (row + high <= rows)
        dx, x = across[fits_across, None], column[fits_across, None]
        dy, y = down[None, fits_down], np.maximum(row[None, fits_down], 0)
        foot = np.minimum(y + high, rows)
        covered = sums[x + wide, foot] - sums[x, foot] - sums[x + wide, y] + sums[x, y]
        if not (covered <= GRAZING).any():
            return None
        distance = np.hypot(np.maximum(np.maximum(dx, -dx - width), 0), dy + HEIGHT / 2)
        cost = COVERING * covered + distance + LEFTWARD * (dx < 0) + SECOND_BEST * rank
        centres = at[0] + dx + width / 2, at[1] + dy + HEIGHT / 2
        cost = cost + FAR_SIDE * _is_across(others, at, *centres)
        if last := self._places.get(text):
            cost = cost + MOVING * ((rank != last[0]) | (dx != last[1]) | (dy != last[2]))
        i, j = np.unravel_index(np.where(covered <= GRAZING, cost, np.inf).argmin(), cost.shape)
        return float(cost[i, j]), (rank, int(dx[i, 0]), int(dy[0, j]))


def _is_across(curves: Sequence[Floats], point: Point, x: Floats, y: Floats) -> np.ndarray:
    """Whether each place is above a curve that the point is below, or the other way round."""
    across = np.zeros(np.broadcast(x, y).shape, bool)
    for curve in curves:
        side = point[1] - np.interp(point[0], *curve.T)
        across |= side * (y - np.interp(x, *curve.T)) < 0
    return across
