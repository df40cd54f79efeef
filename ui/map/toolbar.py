"""The row under the grid: the tools, and the key or the chosen tool's own controls."""

from functools import partial

from basics.wording import capital
from ui.commands import command_button
from ui.kit import theme
from ui.kit.box import Box
from ui.map.event_marks import events_key
from ui.map.painter import Painter
from ui.map.tools import BRUSHES, handful
from ui.model.messages import Stage
from ui.scene import Scene, Tool
from ui.sprites import shapes_of, sprite

TOOLS: dict[Tool, str] = {
    "follow": "Click an animal to follow it. Scroll to zoom, drag to pan.",
    "add": "Add animals: click or drag.",
    "remove": "Remove animals: click or drag, or cull half of a species.",
    "protect": "Paint a refuge, which predators cannot enter: drag over the cells.",
    "unprotect": "Rub a refuge out: drag over the cells.",
    "paint": "Paint barriers and habitat: drag. Reset keeps them.",
}
STAGES = {stage.name.lower(): stage for stage in reversed(Stage)}


def toolbar(scene: Scene, bar: Box, painter: Painter) -> None:
    widgets, choices = scene.widgets, scene.choices
    for tool, tip in TOOLS.items() if choices.detailed else ():
        choose = partial(setattr, choices, "tool", tool)
        widgets.button(
            f"tool {tool}", bar.take_left(28), "", choose, icon=tool, tip=tip,
            style="chosen" if choices.tool == tool else "quiet",
        )  # fmt: skip
    if scene.focus.camera.zoom > 1:
        command_button(scene, "fit", bar.take_left(28), "", icon="fit", style="quiet")
    bar.take_left(2)
    if process := scene.focus.process:
        events_key(scene, process, bar)
    elif choices.tool in BRUSHES:
        _species_controls(scene, bar)
    elif choices.tool == "paint":
        painter.controls(scene, bar)
    elif choices.tool != "follow":
        scene.canvas.text("Drag over the cells", bar, theme.MUTED, 12, align="right")
    elif wordings := _of_a_crowd(scene):
        fits = (text for text in wordings if scene.canvas.measure(text, theme.SMALL) <= bar.width)
        scene.canvas.caption(next(fits, wordings[-1]), bar, "right")
    else:
        _key(scene, bar)


def _of_a_crowd(scene: Scene) -> tuple[str, ...]:
    """How too many animals are shown, if so: at length, and for less and less room."""
    picture = scene.snapshot.picture
    if picture and picture.density is not None:
        return "Density map. Scroll in to see the animals.", "Density map"
    if not picture or picture.one_in == 1:
        return ()
    if scene.scenario.world.mixing == "global":
        each = f"a mark is {picture.one_in:,} animals"
        return f"Well mixed, so places do not matter: {each}.", f"Well mixed: {each}", capital(each)
    shown = f"1 animal in {picture.one_in:,} is shown"
    return f"{shown}. Scroll in to see them all.", shown


def _species_controls(scene: Scene, bar: Box) -> None:
    """The species that the mouse adds or removes, and how many."""
    canvas, widgets, species = scene.canvas, scene.widgets, scene.tool_species
    if scene.choices.tool == "add":
        text = f"{handful(scene):,} a click"
        canvas.text(text, bar.take_right(canvas.measure(text, 12), 8), theme.MUTED, 12)
    else:
        name = scene.scenario.names[species]
        cull = partial(scene.driver.intervene, {"action": "cull", "species": name, "fraction": 0.5})
        tip = f"Remove half of the {scene.scenario.plural(name)}, all over the world"
        place = bar.take_right(widgets.button_width("Cull half", bold=False), 6)
        widgets.button("cull half", place, "Cull half", cull, tip=tip)
    title = scene.title_of(species)
    place = bar.take_right(min(widgets.button_width(title, bold=False) + 20, bar.width))
    turn = partial(setattr, scene.focus, "species", (species + 1) % len(scene.colours))
    widgets.button("species", place, "", turn, tip="Click for the next species")
    image = sprite(shapes_of(scene.scenario)[species], scene.colours[species], canvas.size(13))
    content = place.inset(9, 0)
    canvas.stamp(image, content.take_left(14, 6).centre)
    canvas.text(title, content)


def _key(scene: Scene, bar: Box) -> None:
    """As much of it as there is room for, from the right."""
    canvas, picture = scene.canvas, scene.snapshot.picture
    grass = ["grass"] if picture and picture.grass is not None else []
    kill = ["kill"] if scene.scenario.predation else []
    for label in (*kill, *grass, *STAGES):
        width = canvas.measure(label, theme.SMALL)
        if width + 16 > bar.width:
            return
        canvas.caption(label, bar.take_right(width, 2))
        mark = bar.take_right(14, 7).middle(height=14)
        if label == "kill":
            canvas.dot(mark.centre, 13, theme.KILL, ring=2)
        elif label == "grass":
            canvas.fill(mark.inset(1), theme.GRASS, 2)
        else:
            canvas.stamp(sprite("round", theme.MUTED, canvas.size(14), STAGES[label]), mark.centre)
