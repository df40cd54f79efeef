"""The bar at the top: what is open, the way to a lesson, the choice of view and the File menu."""

from functools import lru_cache, partial

import pygame

import assets
from basics.wording import capital, listed
from ui.commands import FILE, command_button
from ui.dialogs.menu import MenuItem, open_menu
from ui.dialogs.unsaved import ask_first
from ui.kit import theme
from ui.kit.box import Box
from ui.lessons.files import Lesson, built_in
from ui.scene import Scene
from ui.teaching import begin_lesson
from ui.wording import about

ROOMY = 1200  # for the product's name beside its logo


@lru_cache(maxsize=4)
def _logo(size: int) -> pygame.Surface:
    return pygame.transform.smoothscale(pygame.image.load(assets.FOLDER / "icon.png"), (size, size))


def top_bar(scene: Scene, bar: Box) -> None:
    canvas, widgets, scenario = scene.canvas, scene.widgets, scene.scenario
    canvas.fill(bar, theme.CARD)
    canvas.rule((0, bar.bottom - 1), (bar.right, bar.bottom - 1))
    row = bar.inset(theme.GAP + 2, 0).middle(height=theme.CONTROL)
    canvas.stamp(_logo(canvas.size(28)), row.take_left(28, 8).centre)
    if bar.width >= ROOMY:
        canvas.text("Preywatch", row.take_left(92, 8), size=17, bold=True)
    place = row.take_left(min(widgets.button_width(scenario.name, "down"), 250), 14)
    command_button(scene, "scenarios", place, scenario.name, icon="down")
    _buttons(scene, row)
    text, tip = scenario.description, about(scenario)
    if not (scene.looks_ahead or scene.lesson):
        text, tip = _who_eats_whom(scene), ""
    widgets.region("description", row.inset(), tip=tip)
    height = min(canvas.height_of(text, row.width, 12), 51)
    canvas.paragraph(text, row.middle(height=height), theme.MUTED, 12)


def _buttons(scene: Scene, row: Box) -> None:
    """From the right."""
    widgets, detailed = scene.widgets, scene.choices.detailed
    command_button(scene, "help", row.take_right(theme.CONTROL, 2), "", icon="help", style="quiet")
    place = row.take_right(64, 2)
    items = [
        MenuItem(each.label, partial(each.act, scene), keys=each.keys) for each in FILE.values()
    ]
    menu, tip = partial(open_menu, scene, place, items), "Open, save and export"
    widgets.button("file", place, "File", menu, icon="folder", style="quiet", tip=tip)
    if counts := scene.pages.get("counts"):
        back, tip = partial(scene.turn_to, counts), "Back to the survey"
        widgets.button(
            "counts", row.take_right(88, 2), "Counts", back, icon="table", style="quiet", tip=tip
        )
    label = "Simple view" if detailed else "Detailed view"
    command_button(scene, "detail", row.take_right(104, 2), label, style="quiet")
    if detailed:
        style = "chosen" if scene.choices.parameters else "quiet"
        place = row.take_right(114, 2)
        command_button(scene, "parameters", place, "Parameters", icon="sliders", style=style)
    label, tip = "Lessons" if detailed else "Take a lesson", "Predict, run it, and see why"
    place = row.take_right(widgets.button_width(label), 12)
    offer = partial(scene.tasks.start, built_in, partial(_offer_lessons, scene, place))
    widgets.button("lessons", place, label, offer, style="quiet" if detailed else "chosen", tip=tip)


def _offer_lessons(scene: Scene, button: Box, lessons: list[Lesson]) -> None:
    items = [
        MenuItem(
            f"{number}. {lesson.title}",
            partial(ask_first, scene, partial(begin_lesson, scene, lesson)),
            chosen=bool(scene.lesson and scene.lesson.lesson == lesson),
        )
        for number, lesson in enumerate(lessons, 1)
    ]
    open_menu(scene, button, items)


def _who_eats_whom(scene: Scene) -> str:
    """Who eats whom. The description would tell what comes of it."""
    scenario, sentences = scene.scenario, []
    for name in scenario.predators:
        diet = (scenario.plural(link.prey) for link in scenario.predation if link.predator == name)
        sentences.append(f"{capital(scenario.plural(name))} eat {listed(diet)}.")
    alone = f"{capital(listed(map(scenario.plural, scenario.names)))}, with no predator."
    return " ".join(sentences) or alone
