"""A list to choose from, which opens beside its button."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from ui.kit import theme
from ui.kit.box import Box, Point
from ui.kit.lists import rows_in_view
from ui.kit.widgets import Action
from ui.scene import Scene

ROW, MOST_ROWS, WIDTHS = 28, 14, (200, 420)


class Item(NamedTuple):
    label: str
    action: Action | None = None  # None for a heading
    chosen: bool = False


def dropdown(
    scene: Scene,
    name: str,
    box: Box,
    label: str,
    items: Callable[[], Sequence[Item]],
    *,
    colour: str = theme.INK,
    tip: str = "",
) -> None:
    canvas, room = scene.canvas, box.inset(8, 0)
    scene.widgets.button(name, box, "", lambda: open_menu(scene, box, items()), tip=tip)
    canvas.icon("down", room.take_right(14, 4).centre, theme.MUTED, 14)
    canvas.text(label, room, colour)


def open_menu(scene: Scene, button: Box, items: Sequence[Item]) -> None:
    longest = max((item.label for item in items), key=len)
    width = min(max(scene.canvas.measure(longest) + 70, button.width, WIDTHS[0]), WIDTHS[1])
    height = min(len(items), MOST_ROWS) * ROW + 12
    scene.widgets.scrolled["menu list"] = 0
    scene.show(partial(_menu, Box(button.x, button.bottom + 4, width, height), items))


def _menu(place: Box, items: Sequence[Item], scene: Scene) -> None:
    canvas, widgets = scene.canvas, scene.widgets
    widgets.region("outside", canvas.bounds, press=lambda _: scene.show(None), solid=True)
    box = place.kept_within(canvas.bounds.inset(6))
    widgets.region("menu", box)
    canvas.card(box, raised=True)
    room = box.inset(12, 6)
    with widgets.scrolling("menu list", room, len(items) * ROW) as sheet:
        for item, row in rows_in_view(items, sheet, room, ROW):
            if item.action is None:
                canvas.text(item.label, row, theme.MUTED, theme.SMALL, bold=True)
                continue
            name = f"option {item.label}"
            if widgets.pointer.is_over(name):
                canvas.fill(row.inset(-4, 0), theme.ACCENT_WASH, 6)
            widgets.region(
                name, row.inset(), release=partial(_choose, scene, item.action, row.inset())
            )
            mark = row.take_left(16, 6).centre
            if item.chosen:
                canvas.icon("ok", mark, theme.ACCENT, 14)
            canvas.text(item.label, row)


def _choose(scene: Scene, action: Action, row: Box, point: Point) -> None:
    if row.holds(point):
        scene.show(None)
        action()
