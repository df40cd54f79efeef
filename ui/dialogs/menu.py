"""A list to choose from, which opens beside its button."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from ui.kit import theme
from ui.kit.box import Box
from ui.kit.lists import rows_in_view
from ui.kit.widgets import Action
from ui.scene import Scene

ROW, MOST_ROWS, WIDTHS = 28, 14, (200, 420)


class MenuItem(NamedTuple):
    label: str
    action: Action | None = None  # None for a heading
    chosen: bool = False
    keys: str = ""  # its shortcut


def dropdown(
    scene: Scene,
    name: str,
    box: Box,
    label: str,
    items: Callable[[], Sequence[MenuItem]],
    *,
    colour: str = theme.INK,
    tip: str = "",
) -> None:
    canvas, room = scene.canvas, box.inset(8, 0)
    scene.widgets.button(name, box, "", lambda: open_menu(scene, box, items()), tip=tip)
    canvas.icon("down", room.take_right(14, 4).centre, theme.MUTED, 14)
    canvas.text(label, room, colour)


def open_menu(scene: Scene, button: Box, items: Sequence[MenuItem]) -> None:
    longest = max((f"{item.label}   {item.keys}".strip() for item in items), key=len)
    width = min(max(scene.canvas.measure(longest) + 70, button.width, WIDTHS[0]), WIDTHS[1])
    height = min(len(items), MOST_ROWS) * ROW + 12
    scene.widgets.scrolled["menu list"] = 0
    scene.show(partial(_menu, Box(button.x, button.bottom + 4, width, height), items))


def _menu(place: Box, items: Sequence[MenuItem], scene: Scene) -> None:
    canvas, widgets = scene.canvas, scene.widgets
    widgets.shield(partial(scene.show, None))
    box = place.kept_within(canvas.bounds.inset(6))
    widgets.region("menu", box)
    canvas.card(box, raised=True)
    room, has_marks = box.inset(12, 6), any(item.chosen for item in items)
    with widgets.scrolling("menu list", room, len(items) * ROW) as sheet:
        for item, row in rows_in_view(items, sheet, room, ROW):
            if item.action is None:
                canvas.text(item.label, row, theme.MUTED, theme.SMALL, bold=True)
                continue
            name = f"option {item.label}"
            if widgets.pointer.is_over(name):
                canvas.fill(row.inset(-4, 0), theme.ACCENT_WASH, 6)
            choose = partial(_choose, scene, item.action)
            widgets.region(name, row.inset(-3, 0), click=choose, first=item.chosen)
            mark = row.take_left(16 if has_marks else 2, 6).centre
            if item.chosen:
                canvas.icon("ok", mark, theme.ACCENT, 14)
            canvas.caption(item.keys, row.inset(6, 0), "right")
            canvas.text(item.label, row)


def _choose(scene: Scene, action: Action) -> None:
    scene.show(None)
    action()
