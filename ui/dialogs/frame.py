"""The card that a dialog is drawn on."""

from functools import partial

from ui.kit import theme
from ui.kit.box import Box
from ui.scene import Scene


def dialog(scene: Scene, title: str, width: float, height: float) -> Box:
    """Dim the window and draw a titled card over it. Gives the room inside."""
    canvas, widgets, page = scene.canvas, scene.widgets, scene.canvas.bounds
    canvas.wash(page, theme.INK, 0.35)
    widgets.shield(close := partial(scene.show, None))
    box = page.middle(min(width, page.width - 48), min(height, page.height - 20))
    widgets.region("dialog", box)
    canvas.fill(box, theme.CARD, theme.RADIUS + 2)
    room = box.inset(22, 18)
    heading = room.take_top(30, 10)
    widgets.button("close", heading.take_right(30), "", close, icon="close", style="quiet")
    canvas.text(title, heading, size=18, bold=True)
    return room
