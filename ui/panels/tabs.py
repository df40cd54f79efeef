"""The card under the time chart, with a page for each tab."""

from collections.abc import Callable
from functools import partial
from itertools import combinations

from ui import wording
from ui.charts.demography import demography
from ui.charts.phase_plane import phase_plane
from ui.charts.risk_curve import risk_curve
from ui.kit import theme
from ui.kit.box import Box
from ui.kit.widgets import Style
from ui.panels.equations import EquationPanel
from ui.scene import Scene, Tab

TITLES: dict[Tab, str] = {
    "phase": "Phase plane",
    "equations": "Equations",
    "ages": "Ages and deaths",
    "events": "Events",
    "experiment": "Risk",
}
STAMP = 96


def tabs(equations: EquationPanel, scene: Scene, box: Box) -> None:
    widgets, chosen = scene.widgets, scene.tab
    room = scene.canvas.card(box)
    row = room.take_top(26, 6)
    if scene.snapshot.halt:
        back, tip = scene.show_halt, "Back to the halt's advice"
        widgets.button("decide", row.take_left(68, 4), "Decide", back, style="primary", tip=tip)
    for tab in scene.tabs:
        title = TITLES[tab]
        place = row.take_left(widgets.button_width(title) - 4, 2)
        style: Style = "chosen" if tab == chosen else "quiet"
        choose = partial(setattr, scene.choices, "tab", tab)
        widgets.button(f"tab {tab}", place, title, choose, style=style)
    if chosen == "phase" and len(scene.colours) > 2 and row.width > 60:
        place, tip = row.take_right(min(row.width, 80)), "Show another two species"
        widgets.button(
            "next pair", place, "Next pair", partial(_next_pair, scene), style="quiet", tip=tip
        )
    if chosen == "experiment" and (found := scene.snapshot.experiment):
        end, tip = scene.driver.end_experiment, "End the experiment"
        widgets.button(
            "end experiment", row.take_right(26), "", end, icon="close", style="quiet", tip=tip
        )
        risk_curve(scene, room, found)
    else:
        pages: dict[Tab, Callable[[Scene, Box], None]] = {
            "phase": phase_plane,
            "equations": equations.fill,
            "ages": demography,
            "events": _events,
        }
        pages[chosen](scene, room)


def _next_pair(scene: Scene) -> None:
    pairs = list(combinations(range(len(scene.colours)), 2))
    first, second = sorted(scene.pair or pairs[0])
    scene.focus.pair = pairs[(pairs.index((first, second)) + 1) % len(pairs)]


def _events(scene: Scene, room: Box) -> None:
    """Newest first."""
    canvas, marks = scene.canvas, scene.snapshot.marks[::-1]
    if not marks:
        canvas.text("Alerts and changes will be listed here.", room, theme.MUTED, align="centre")
    heights = [canvas.height_of(mark.text, room.width - STAMP - 16, 12) + 7 for mark in marks]
    with scene.widgets.scrolling("events", room, sum(heights)) as sheet:
        for mark, height in zip(marks, heights, strict=True):
            row = sheet.take_top(height)
            if row.overlap(room).height:
                stamp = row.take_left(STAMP + 16).take_top(17)
                canvas.dot(stamp.take_left(8, 8).centre, 8, theme.TONES[mark.tone])
                when = wording.moment(scene.scenario, mark.time, scene.snapshot.horizon)
                canvas.text(when, stamp, theme.MUTED, 12)
                canvas.paragraph(mark.text, row, size=12)
