"""How to read the window, and every key."""

from ui.dialogs.frame import dialog
from ui.kit import theme
from ui.kit.box import Box
from ui.kit.canvas import Canvas
from ui.scene import Scene

GUIDE = {
    "The world": (
        "Each mark is one animal: prey are round, predators pointed. Scroll to zoom, drag to pan, "
        "and click an animal to follow it. The detailed view has tools that add and remove "
        "animals and paint the land."
    ),
    "The chart": (
        "Solid lines count the animals. Dashed lines solve the Lotka-Volterra equations with the "
        "same rates. The shaded fan holds nine in ten of the futures forecast. Click on the curves "
        "to rewind."
    ),
    "Predator control": (
        "The run halts while a species in danger can still be saved, and says what would save it. "
        "Rewind or undo to try another decision. Drop a scenario, a lesson, a saved run or a file "
        "of counts on the window to open it."
    ),
}
WITHOUT_A_MOUSE = {
    "Tab": "Next control; F6, next panel",
    "Arrows": "Move on, or move a slider",
    "Enter": "Press the control with the ring",
    "Shift Arrows": "Drag, in the world",
}
HEADING, KEY_ROW, COLUMN_GAP = 26, 23, 28


def help_page(groups: dict[str, dict[str, str]], scene: Scene) -> None:
    """`groups` holds, under each heading, what its keys do."""
    canvas = scene.canvas
    room = dialog(scene, "How Preywatch works", 980, 610)
    for (title, text), column in zip(
        GUIDE.items(), room.take_top(132, 6).columns(3, COLUMN_GAP), strict=True
    ):
        canvas.text(title, column.take_top(22), size=14, bold=True)
        canvas.paragraph(text, column, theme.MUTED)
    canvas.rule((room.x, room.y), (room.right, room.y))
    room.take_top(10)
    columns = room.columns(3, COLUMN_GAP)
    for (title, commands), column in zip(groups.items(), columns, strict=True):
        _keys(canvas, column, title, commands)
    columns[-1].take_top(10)
    _keys(canvas, columns[-1], "Without a mouse", WITHOUT_A_MOUSE)


def _keys(canvas: Canvas, column: Box, title: str, commands: dict[str, str]) -> None:
    canvas.text(title, column.take_top(HEADING), size=14, bold=True)
    width = max(54, *(canvas.measure(keys, theme.SMALL, True) + 10 for keys in commands))
    for keys, label in commands.items():
        row = column.take_top(KEY_ROW)
        cap = row.take_left(width, 10).middle(height=KEY_ROW - 4)
        canvas.fill(cap, theme.WELL, 5)
        canvas.outline(cap, theme.LINE, 5)
        canvas.text(keys, cap, size=theme.SMALL, bold=True, align="centre")
        canvas.text(label.rstrip("…"), row)
