"""The card with the web's solution: a small chart, and each species' range in its later half."""

import math
from collections.abc import Callable
from functools import partial
from itertools import count

import numpy as np

from basics.arrays import Floats
from basics.wording import capital, listed
from ui.kit import theme
from ui.kit.axes import Axes, Scale
from ui.kit.box import Box
from ui.kit.cached_picture import CachedPicture
from ui.kit.canvas import Canvas
from ui.kit.lists import Paragraph, prose
from ui.model.builder_requests import TOPIC, WebSolution, analyse_web, solve_web
from ui.model.requests import Reply, Request
from ui.scene import Scene
from ui.wording import time_units
from world.scenario import Scenario

SPREAD_FOR_LOGS = 40  # between the species' peaks, or the start and the top
LINE, NAME, MOST_LINES, TWO_COLUMNS_FROM = 17, 12, 4, 380
_numbers = count(1)


class SolutionCard:
    """It sends one request at a time, so that a dragged slider builds up no backlog."""

    def __init__(self, send: Callable[[Request], None]) -> None:
        self.solution: WebSolution | None = None
        self.words = ""
        self._send, self._number, self._chart = send, 0, CachedPicture()
        self._solved: Scenario | None = None
        self._analysed: Scenario | None = None
        self._solving = False

    def update(self, scenario: Scenario, *, held: bool) -> None:
        """The analysis of the long run is slower, so it waits until the slider is let go."""
        if self._solving:
            return
        if scenario is not self._solved:
            self._solved, self._solving, self._analysed = scenario, True, None
            self._ask(partial(solve_web, scenario))
        elif scenario is not self._analysed and self.solution and not held:
            self._analysed = scenario
            self._ask(partial(analyse_web, scenario))

    def _ask(self, work: partial) -> None:
        self._number, self.words = next(_numbers), ""
        self._send(Request(TOPIC, self._number, work))

    def on_reply(self, reply: Reply) -> None:
        if reply.number != self._number or reply.done is not None:
            return
        if self._solving:
            self.solution = reply.content if isinstance(reply.content, WebSolution) else None
        self.words = reply.content if isinstance(reply.content, str) else reply.fault
        self._solving = False

    def solution_for(self, scenario: Scenario) -> WebSolution | None:
        """The latest solution, if it has these species. It may be one edit out of date."""
        return self.solution if self.solution and self.solution.names == scenario.names else None

    def draw(self, scene: Scene, box: Box, scenario: Scenario) -> None:
        canvas, widgets, solution = scene.canvas, scene.widgets, self.solution_for(scenario)
        room = canvas.card(box)
        heading = room.take_top(26, 4)
        canvas.text("By the equations", heading, size=theme.HEADING, bold=True)
        widgets.region("caveats", heading, tip="\n".join(solution.caveats) if solution else "")
        if solution is None:
            return prose(widgets, "fault", room, [Paragraph(self.words or "Solving…", theme.MUTED)])
        if left_out := _left_out(scenario):
            canvas.caption(left_out, room.take_top(14, 4))
        self._results(scene, room, solution, scenario)
        widgets.region("outlook chart", room.inset())
        paint = partial(_chart, canvas, solution, scenario)
        self._chart.show(canvas, room.inset(-4, 0), solution, paint)

    def _results(self, scene: Scene, room: Box, solution: WebSolution, scenario: Scenario) -> None:
        """A line for each species, taken from the foot of the room."""
        canvas, widgets, names = scene.canvas, scene.widgets, scenario.names
        across = 2 if room.width > TWO_COLUMNS_FROM and len(names) > 2 else 1
        rows = math.ceil(len(names) / across)
        table = room.take_bottom(min(rows, MOST_LINES) * LINE)
        heading, half = room.take_bottom(LINE, 2), len(solution.times) // 2
        more = heading.take_right(canvas.measure("Long run", theme.SMALL) + 18)
        widgets.region("long run", more, tip=self.words or "Working it out…", stop=True)
        canvas.icon("help", more.take_right(14, 4).centre, theme.ACCENT, 14)
        canvas.text("Long run", more, theme.ACCENT, theme.SMALL)
        canvas.caption(f"In the last {scenario.duration(solution.times[-1] / 2)}", heading)
        with widgets.scrolling("results", table, rows * LINE) as sheet:
            cells = [cell for row in sheet.rows(rows) for cell in row.columns(across, 18)]
            for (name, colour), late, cell in zip(
                scenario.colours.items(), solution.animals[half:].T, cells, strict=False
            ):
                if cell.overlap(table).height:
                    result = _range_of(late, scenario.world.max_animals)
                    canvas.text(result, cell.take_right(canvas.measure(result, 12), 6), size=12)
                    canvas.dot(cell.take_left(8, 6).centre, 8, colour)
                    canvas.text(capital(scenario.plural(name)), cell, size=12, bold=True)


def _range_of(animals: Floats, most: float) -> str:
    if not np.isfinite(animals).all():
        return "cannot be followed"
    if animals.max() > most:
        return f"over {most:,}"
    if animals.max() < 1:
        return "under 1: lost"
    low, high = ("under 1" if n < 1 else f"{n:,.0f}" for n in (animals.min(), animals.max()))
    return low if low == high else f"{low} to {high}"


def _left_out(scenario: Scenario) -> str:
    chance = {"weather": scenario.weather, "catastrophes": scenario.catastrophe}
    named = listed(name for name, tables in chance.items() if tables)
    return f"Run it to see the {named}" if named else ""


def _chart(canvas: Canvas, solution: WebSolution, scenario: Scenario, box: Box) -> None:
    animals = np.minimum(solution.animals, scenario.world.max_animals)
    peaks = np.nanmax(animals, axis=0)
    lesser = min(peaks[peaks > 1].min(initial=np.inf), max(animals[0].max(), 1))
    log = peaks.max() > SPREAD_FOR_LOGS * lesser
    up = Scale.for_animals(np.nanmin(animals), peaks.max(), log)
    titles = (f"Time ({time_units(scenario)})", "Animals (log scale)" if log else "Animals")
    names = [capital(scenario.plural(name)) for name in scenario.names]
    room, is_named = box.inset(4, 0), len(names) * LINE < 0.6 * box.height
    widest = max(canvas.measure(name, theme.SMALL, True) for name in names)
    margin = room.take_right(min(widest, 0.25 * room.width) if is_named else 0)
    axes = Axes(canvas, room, Scale(0, solution.times[-1]), up, titles)
    lines = [axes.points(solution.times, numbers) for numbers in solution.animals.T]
    colours, plot = list(scenario.colours.values()), axes.plot
    with canvas.within(plot.inset(0, -2)):
        for line, colour in zip(lines, colours, strict=True):
            canvas.line(line, colour)
    if is_named:
        ends = [float(np.nan_to_num(line[-1, 1], nan=plot.y)) for line in lines]
        for name, colour, y in zip(names, colours, _spread(ends, plot), strict=True):
            place = Box(plot.right + 4, y - LINE / 2, margin.right - plot.right, LINE)
            canvas.text(name, place, theme.tint(theme.INK, 0.3, colour), theme.SMALL, bold=True)


def _spread(heights: list[float], plot: Box) -> list[float]:
    """The same heights in the same order, moved apart to make room for a name at each."""
    order, spread = sorted(range(len(heights)), key=heights.__getitem__), list(heights)
    highest = plot.y
    for rank, line in enumerate(order):
        lowest = plot.bottom - NAME * (len(order) - rank - 0.5)
        spread[line] = min(max(heights[line], highest), lowest)
        highest = spread[line] + NAME
    return spread
