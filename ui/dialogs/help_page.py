"""How to read the window, and every key."""

from ui.dialogs.frame import dialog
from ui.kit import theme
from ui.scene import Scene

GUIDE = {
    "The world": (
        "Each mark is one animal: prey are round, predators pointed. Scroll to zoom, drag to pan, "
        "and click an animal to follow it. The tools beneath add and remove animals and paint "
        "refuges."
    ),
    "The charts": (
        "Solid lines count the animals. Dashed lines solve the Lotka-Volterra equations with the "
        "same rates. The shaded fan holds nine in ten of the futures that the monitor has run. "
        "Click on the curves to rewind."
    ),
    "The monitor": (
        "It halts the run while a species in danger can still be saved, and offers the ways that "
        "it has tried. Drag the timeline back to compare another decision. Drop a scenario, a "
        "lesson, a saved run or a file of counts on the window to open it."
    ),
}
KEY_ROW = 25


def help_page(groups: dict[str, dict[str, str]], scene: Scene) -> None:
    """`groups` holds, under each heading, what its keys do."""
    canvas = scene.canvas
    room = dialog(scene, "How Preywatch works", 980, 560)
    for (title, text), column in zip(
        GUIDE.items(), room.take_top(140, 6).columns(3, 28), strict=True
    ):
        canvas.text(title, column.take_top(22), size=14, bold=True)
        canvas.paragraph(text, column, theme.MUTED)
    canvas.rule((room.x, room.y), (room.right, room.y))
    room.take_top(12)
    for (title, commands), column in zip(groups.items(), room.columns(3, 28), strict=True):
        canvas.text(title, column.take_top(22, 4), size=14, bold=True)
        for keys, label in commands.items():
            row = column.take_top(KEY_ROW)
            cap = row.take_left(54, 10).middle(height=20)
            canvas.fill(cap, theme.WELL, 5)
            canvas.outline(cap, theme.LINE, 5)
            canvas.text(keys, cap, size=theme.SMALL, bold=True, align="centre")
            canvas.text(label.rstrip("…"), row)
