"""The bar at the top of a page, with the way back to the run."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from ui.kit import theme
from ui.kit.box import Box
from ui.kit.widgets import Action, Style
from ui.scene import Scene

BAR, WIDEST_TITLE = 54, 300


class Button(NamedTuple):
    name: str
    label: str
    action: Action
    tip: str
    icon: str = ""
    style: Style = "quiet"
    enabled: bool = True


def page_bar(
    scene: Scene, title: str, about: str, buttons: Sequence[Button], leave: Action | None = None
) -> Box:
    """Gives the rest of the window."""
    canvas, widgets, page = scene.canvas, scene.widgets, scene.canvas.bounds
    bar = page.take_top(BAR)
    canvas.fill(bar, theme.CARD)
    canvas.rule((0, bar.bottom - 1), (bar.right, bar.bottom - 1))
    row = bar.inset(theme.GAP + 2, 0).middle(height=theme.CONTROL)
    leave, tip = leave or partial(scene.turn_to, None), "Back to the simulation  (Escape)"
    widgets.button("leave", row.take_left(78, 14), "Back", leave, icon="back", tip=tip)
    for name, label, action, tip, icon, style, enabled in reversed(buttons):
        place = row.take_right(widgets.button_width(label, icon) + (4 if label else 0), 6)
        widgets.button(name, place, label, action, icon=icon, style=style, tip=tip, enabled=enabled)
    width = min(canvas.measure(title, theme.HEADING, True), WIDEST_TITLE, row.width)
    canvas.text(title, row.take_left(width, 14), size=theme.HEADING, bold=True)
    widgets.region("description", row.inset(), tip=about)
    if row.width > 120:
        canvas.text(about, row, theme.MUTED, 12)
    return page
