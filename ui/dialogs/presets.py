"""The picker: the lessons, and the presets in their groups, each with a line and a small curve."""

import math
from collections.abc import Callable
from functools import lru_cache, partial

import numpy as np
import pygame

from ui.catalogue import Catalogue, CatalogueEntry, catalogue
from ui.dialogs.frame import dialog
from ui.dialogs.unsaved import ask_first
from ui.kit import theme
from ui.kit.box import Box
from ui.kit.canvas import Canvas
from ui.kit.widgets import Style
from ui.lessons.files import Lesson
from ui.scene import Scene
from ui.teaching import begin_lesson
from ui.wording import about

WIDEST, USUAL_HEIGHT, NARROWEST_TILE = 1400, 648, 262
TRIM = 92, 78  # the page's margin and the dialog's own, across and down
HEADING, TILE, LESSON, GAP, THUMBNAIL = 28, 62, 34, 6, (58, 44)
Links = dict[str, Callable[[Scene], object]]  # other ways to begin, by their labels


def ask_for_preset(scene: Scene, links: Links) -> None:
    """The dialog opens at once, and fills as the presets are read and their thumbnails made."""
    found: list[Catalogue] = []
    scene.tasks.start(catalogue, found.append)
    if not scene.thumbnails:
        scene.driver.make_thumbnails()
    scene.show(partial(_picker, found, links))


def _picker(found: list[Catalogue], links: Links, scene: Scene) -> None:
    lessons, groups = found[0] if found else ([], {})
    width = min(scene.canvas.bounds.width, WIDEST + 48) - TRIM[0]
    across = max(1, int((width + GAP) // (NARROWEST_TILE + GAP)))
    rows = {title: math.ceil(len(entries) / across) for title, entries in groups.items()}
    height = HEADING + LESSON + sum(HEADING + count * (TILE + GAP) - GAP for count in rows.values())
    title = "Choose a scenario or a lesson"
    room = dialog(scene, title, WIDEST, (height if found else USUAL_HEIGHT) + TRIM[1])
    _links(scene, Box(room.x, room.y - 40, room.width - 40, 30), links)
    if not found:
        return
    with scene.widgets.scrolling("presets", room, height) as sheet:
        _heading(scene, sheet, "Lessons", "Predict what will happen, run it, and see why")
        _lessons(scene, sheet.take_top(LESSON), lessons)
        for title, entries in groups.items():
            _heading(scene, sheet, title)
            block = sheet.take_top(rows[title] * (TILE + GAP) - GAP)
            tiles = [
                tile for row in block.rows(rows[title], GAP) for tile in row.columns(across, GAP)
            ]
            for entry, tile in zip(entries, tiles, strict=False):
                if tile.overlap(room).height:
                    _tile(scene, tile, entry)


def _links(scene: Scene, row: Box, links: Links) -> None:
    for label, act in reversed(links.items()):
        place = row.take_right(scene.widgets.button_width(label), 6)
        scene.widgets.button(f"link {label}", place, label, partial(act, scene))


def _heading(scene: Scene, sheet: Box, title: str, aside: str = "") -> None:
    canvas, row = scene.canvas, sheet.take_top(HEADING).take_bottom(22)
    canvas.text(title, row.take_left(canvas.measure(title, bold=True), 10), bold=True)
    canvas.text(aside, row, theme.MUTED, 12)


def _lessons(scene: Scene, row: Box, lessons: list[Lesson]) -> None:
    for number, (lesson, box) in enumerate(
        zip(lessons, row.columns(len(lessons), GAP), strict=True), 1
    ):
        begin = partial(ask_first, scene, partial(begin_lesson, scene, lesson))
        style: Style = "chosen" if scene.lesson and scene.lesson.lesson == lesson else "plain"
        scene.widgets.button(
            f"lesson {number}", box, lesson.title, begin, style=style, tip=lesson.summary
        )


def _choose(scene: Scene, entry: CatalogueEntry) -> None:
    scene.turn_to(None)
    scene.driver.begin(entry.scenario)


def _tile(scene: Scene, box: Box, entry: CatalogueEntry) -> None:
    canvas, (name, line, preset) = scene.canvas, entry
    style: Style = "chosen" if preset.name == scene.scenario.name else "plain"
    choose = partial(ask_first, scene, partial(_choose, scene, entry))
    scene.widgets.button(
        f"preset {name}", box, "", choose, style=style, tip=about(preset), first=style == "chosen"
    )
    room = box.inset(8, 6)
    frame = room.take_left(THUMBNAIL[0], 9).middle(*THUMBNAIL)
    canvas.fill(frame, theme.WELL, 5)
    if lines := scene.thumbnails.get(name):
        colours = tuple(preset.colours.values())
        canvas.stamp(_thumbnail(lines.animals.tobytes(), colours, canvas.scale), frame.centre)
    canvas.text(preset.name, room.take_top(19), bold=True)
    canvas.paragraph(line, room, theme.MUTED, theme.SMALL)


@lru_cache(maxsize=64)
def _thumbnail(counts: bytes, colours: tuple[str, ...], scale: float) -> pygame.Surface:
    """Each species to its own scale, or a few predators would lie flat under many prey."""
    canvas = Canvas(pygame.Surface([round(scale * (side - 6)) for side in THUMBNAIL]), scale)
    canvas.fill(canvas.bounds, theme.WELL)
    box, animals = canvas.bounds.inset(1, 2), np.frombuffer(counts).reshape(-1, len(colours))
    across = np.linspace(box.x, box.right, len(animals))
    for colour, up in zip(colours, (animals / np.maximum(animals.max(axis=0), 1)).T, strict=True):
        canvas.line(np.column_stack([across, box.bottom - box.height * up]), colour, 1)
    return canvas.surface
