"""Where the equations lead: a small chart, and the long run in words."""

from collections.abc import Callable
from functools import partial
from itertools import count

import numpy as np

from basics.arrays import Floats
from basics.wording import capital, listed
from ui.charts.labels import Labeller
from ui.kit import theme
from ui.kit.axes import Axes, Scale
from ui.kit.box import Box
from ui.kit.canvas import Canvas
from ui.kit.lists import Paragraph, prose
from ui.kit.still import Still
from ui.model.errands import Errand, Reply
from ui.model.web_errands import TOPIC, Course, follow_web, judge_web
from ui.scene import Scene
from ui.wording import time_units
from world.scenario import Scenario

SPREAD_FOR_LOGS = 40  # between the species' peaks, or the start and the top
MOST_NAMED, PLACES_TRIED = 6, 4
_numbers = count(1)


class Outlook:
    """One errand at a time, so that a dragged slider builds up no backlog."""

    def __init__(self, send: Callable[[Errand], None]) -> None:
        self.course: Course | None = None
        self.words = ""
        self._send, self._number, self._chart = send, 0, Still()
        self._followed: Scenario | None = None
        self._judged: Scenario | None = None
        self._following = False

    def keep_up(self, scenario: Scenario, *, held: bool) -> None:
        """The long run takes longer, and waits until the slider is let go."""
        if self._following:
            return
        if scenario is not self._followed:
            self._followed, self._following, self._judged = scenario, True, None
            self._ask(partial(follow_web, scenario))
        elif scenario is not self._judged and self.course and not held:
            self._judged = scenario
            self._ask(partial(judge_web, scenario))

    def _ask(self, work: partial) -> None:
        self._number, self.words = next(_numbers), ""
        self._send(Errand(TOPIC, self._number, work))

    def hear(self, reply: Reply) -> None:
        if reply.number != self._number or reply.done is not None:
            return
        if self._following:
            self.course = reply.content if isinstance(reply.content, Course) else None
        self.words = reply.content if isinstance(reply.content, str) else reply.fault
        self._following = False

    def course_of(self, scenario: Scenario) -> Course | None:
        """It may be an edit behind, but never of other species."""
        return self.course if self.course and self.course.names == scenario.names else None

    def draw(self, scene: Scene, box: Box, scenario: Scenario) -> None:
        canvas, widgets, course = scene.canvas, scene.widgets, self.course_of(scenario)
        room = canvas.card(box)
        heading = room.take_top(26, 4)
        canvas.text("By the equations", heading, size=theme.HEADING, bold=True)
        widgets.region("caveats", heading, tip="\n".join(course.caveats) if course else "")
        words = room.take_bottom(round(max(51, 0.2 * room.height)), 4)
        text = self.words or ("Working out the long run…" if course else "")
        prose(widgets, "long run", words, [Paragraph(text, theme.MUTED, 12)])
        if left_out := _left_out(scenario):
            canvas.caption(left_out, room.take_top(14, 4))
        if course is None:
            return canvas.text("" if self.words else "Solving…", room, theme.MUTED, align="centre")
        widgets.region("outlook chart", room.inset())
        paint = partial(_chart, canvas, course, scenario)
        self._chart.show(canvas, room.inset(-4, 0), course, paint)


def _left_out(scenario: Scenario) -> str:
    chance = {"weather": scenario.weather, "catastrophes": scenario.catastrophe}
    named = listed(name for name, tables in chance.items() if tables)
    return f"Without {named}" if named else ""


def _chart(canvas: Canvas, course: Course, scenario: Scenario, box: Box) -> None:
    animals = np.minimum(course.animals, scenario.world.max_animals)
    peaks = np.nanmax(animals, axis=0)
    lesser = min(peaks[peaks > 1].min(initial=np.inf), max(animals[0].max(), 1))
    log = peaks.max() > SPREAD_FOR_LOGS * lesser
    up = Scale.for_animals(np.nanmin(animals), peaks.max(), log)
    titles = (f"Time ({time_units(scenario)})", "Animals (log scale)" if log else "Animals")
    axes = Axes(canvas, box.inset(4, 0), Scale(0, course.times[-1]), up, titles)
    lines = [axes.points(course.times, numbers) for numbers in course.animals.T]
    labeller = Labeller(canvas, axes.plot, {})
    with canvas.within(axes.plot.inset(0, -2)):
        for line, colour in zip(lines, scenario.colours.values(), strict=True):
            canvas.line(line, colour)
            labeller.avoid(line)
    if len(lines) <= MOST_NAMED:
        for line, (name, colour) in zip(lines, scenario.colours.items(), strict=True):
            _name(labeller, axes.plot, line, capital(scenario.plural(name)), colour)


def _name(labeller: Labeller, plot: Box, line: Floats, name: str, colour: str) -> None:
    """Somewhere along the line, as late as there is room."""
    seen = line[(line[:, 1] >= plot.y) & (line[:, 1] < plot.bottom)]
    if places := [(x, y) for x, y in seen[:: -max(1, len(seen) // PLACES_TRIED)].tolist()]:
        labeller.write(name, places, theme.tint(theme.INK, 0.3, colour), bold=True)
