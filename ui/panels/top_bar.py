"""The bar at the top, which says what is open, and its File menu."""

from functools import lru_cache, partial

import pygame

import assets
from ui.commands import FILE, command_button
from ui.kit import theme
from ui.kit.box import Box
from ui.scene import Scene
from ui.wording import about

MENU_WIDTH, MENU_ROW = 310, 32


@lru_cache(maxsize=4)
def _logo(size: int) -> pygame.Surface:
    return pygame.transform.smoothscale(pygame.image.load(assets.FOLDER / "icon.png"), (size, size))


def top_bar(scene: Scene, bar: Box) -> None:
    canvas, widgets, scenario = scene.canvas, scene.widgets, scene.scenario
    canvas.fill(bar, theme.CARD)
    canvas.rule((0, bar.bottom - 1), (bar.right, bar.bottom - 1))
    row = bar.inset(theme.GAP + 2, 0).middle(height=theme.CONTROL)
    canvas.stamp(_logo(canvas.size(28)), row.take_left(28, 8).centre)
    canvas.text("Preywatch", row.take_left(92, 8), size=17, bold=True)
    place = row.take_left(min(widgets.button_width(scenario.name, "down"), 270), 14)
    command_button(scene, "scenarios", place, scenario.name, icon="down")

    command_button(scene, "help", row.take_right(theme.CONTROL, 4), "", icon="help", style="quiet")
    place = row.take_right(68, 4)
    menu = partial(scene.show, partial(_file_menu, place))
    widgets.button(
        "file", place, "File", menu, icon="folder", style="quiet", tip="Open, save and export"
    )
    if counts := scene.pages.get("counts"):
        back, tip = partial(scene.turn_to, counts), "Back to the survey"
        widgets.button(
            "counts", row.take_right(88, 4), "Counts", back, icon="table", style="quiet", tip=tip
        )
    style = "chosen" if scene.choices.parameters else "quiet"
    command_button(
        scene, "parameters", row.take_right(118, 14), "Parameters", icon="sliders", style=style
    )

    widgets.region("description", row.inset(), tip=about(scenario))
    height = min(canvas.height_of(scenario.description, row.width, 12), 34)
    canvas.paragraph(scenario.description, row.middle(height=height), theme.MUTED, 12)


def _file_menu(button: Box, scene: Scene) -> None:
    canvas, widgets = scene.canvas, scene.widgets
    widgets.region("outside", canvas.bounds, press=lambda _: scene.show(None), solid=True)
    box = Box(button.right - MENU_WIDTH, button.bottom + 6, MENU_WIDTH, len(FILE) * MENU_ROW + 12)
    widgets.region("menu", box)
    canvas.card(box, raised=True)

    def choose(name: str) -> None:
        scene.show(None)
        FILE[name].act(scene)

    for (name, command), row in zip(FILE.items(), box.inset(6).rows(len(FILE)), strict=True):
        widgets.button(name, row, command.label, partial(choose, name), style="quiet", align="left")
        canvas.caption(command.keys, row.inset(10, 0), "right")
