"""The row under the grid: the tools, and the key or the chosen tool's own controls."""

from functools import partial

from ui.commands import command_button
from ui.field.sprites import sprite
from ui.field.tools import handful
from ui.kit import theme
from ui.kit.box import Box
from ui.model.messages import ADULT, OLD, YOUNG
from ui.scene import Scene, Tool

TOOLS: dict[Tool, str] = {
    "follow": "Click an animal to follow it. Scroll to zoom, drag to pan.",
    "add": "Add animals: click or drag.",
    "remove": "Remove animals: click or drag.",
    "refuge": "Paint a refuge, which predators cannot enter: drag over the cells.",
    "unfence": "Rub a refuge out: drag over the cells.",
}


def toolbar(scene: Scene, bar: Box) -> None:
    widgets, choices, focus = scene.widgets, scene.choices, scene.focus
    for tool, tip in TOOLS.items():
        choose = partial(setattr, choices, "tool", tool)
        widgets.button(
            f"tool {tool}", bar.take_left(30, 2), "", choose, icon=tool, tip=tip,
            style="chosen" if choices.tool == tool else "quiet",
        )  # fmt: skip
    if focus.camera.zoom > 1:
        command_button(scene, "fit", bar.take_left(30, 2), "", icon="fit", style="quiet")
    bar.take_left(6)
    if choices.tool in ("add", "remove"):
        name = scene.scenario.names[focus.species]
        number = handful(scene) if choices.tool == "add" else None
        kind = name if number == 1 else scene.scenario.plural(name)
        label = f"Add {number:,} {kind}" if number else f"Remove {kind}"
        turn = partial(setattr, focus, "species", (focus.species + 1) % len(scene.colours))
        place = bar.take_right(min(widgets.button_width(label, "reset"), bar.width))
        widgets.button("species", place, label, turn, icon="reset", tip="Change the species")
    elif choices.tool != "follow":
        scene.canvas.text("Drag over the cells", bar, theme.MUTED, 12, align="right")
    elif scene.snapshot.picture and scene.snapshot.picture.density is not None:
        text = "Density map. Scroll in to see the animals."
        scene.canvas.text(text, bar, theme.MUTED, theme.SMALL, align="right")
    else:
        _key(scene, bar)


def _key(scene: Scene, bar: Box) -> None:
    canvas = scene.canvas
    for label, stage in (("kill", None), ("old", OLD), ("adult", ADULT), ("young", YOUNG)):
        canvas.text(
            label, bar.take_right(canvas.measure(label, theme.SMALL), 3), theme.MUTED, theme.SMALL
        )
        centre = bar.take_right(14, 9).centre
        if stage is None:
            canvas.dot(centre, 13, theme.KILL, ring=2)
        else:
            canvas.stamp(sprite("round", theme.MUTED, canvas.size(14), stage), centre)
