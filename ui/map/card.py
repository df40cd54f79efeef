"""The card around the grid: the counts above it, and the animal being followed."""

import math
import time
from functools import partial

from basics.wording import capital
from ui.commands import COMMANDS
from ui.kit import theme
from ui.kit.box import Box
from ui.map.legend import Legend
from ui.map.painter import Painter
from ui.map.toolbar import toolbar
from ui.map.tools import Tools
from ui.map.view import MapView
from ui.model.messages import Followed
from ui.scene import Scene
from ui.sprites import shapes_of, sprite
from world.scenario.landscape import landscape

MOST_IN_ONE_ROW, SMALL_ROW = 4, 20
LOW = 400  # in a lower card, the grid needs every line


class MapCard:
    def __init__(self) -> None:
        self._view = MapView()
        self._painter, self._legend = Painter(), Legend()
        self._tools = Tools(self._view.motion, self._painter)
        self._last_seen: Followed | None = None

    def draw(self, scene: Scene, box: Box) -> None:
        room = scene.canvas.card(box)
        _counts(scene, room)
        bar = room.take_bottom(30, 8) if scene.choices.detailed else room.take_bottom(20, 4)
        toolbar(scene, bar, self._painter)
        land = landscape(scene.scenario) if scene.scenario.habitat.is_set else None
        if land:
            self._legend.draw(scene, land, room)
        self._tools.offer(scene, room, self._view.draw(scene, room, land))
        self._legend.describe(scene, room)
        self._follow_card(scene, room)
        if not scene.ready and (scene.compiling or not scene.snapshot.picture):
            _waiting(scene, room)

    def _follow_card(self, scene: Scene, view: Box) -> None:
        living = scene.snapshot.picture and scene.snapshot.picture.followed
        animal = self._last_seen = living or self._last_seen
        canvas, scenario = scene.canvas, scene.scenario
        if not animal or animal.identity != scene.focus.followed:
            return
        species = scenario.species[animal.species]
        facts = {"Age" if living else "Lived": scenario.duration(round(animal.age, 4))}
        stores = species.energy_use or species.breed_chance or species.starvation_time
        facts["Energy"] = f"{animal.energy:.1f}" if stores else "not modelled"
        facts["Kills"] = f"{animal.kills:,}"
        box = Box(view.x + 10, view.y + 10, 196, 48 + 19 * len(facts))
        scene.widgets.region("followed", box, solid=True)
        room = canvas.card(box, raised=True)
        heading, leave = room.take_top(22, 2), partial(COMMANDS["back out"].act, scene)
        close = heading.take_right(16).middle(24, 24)
        scene.widgets.button("unfollow", close, "", leave, icon="close", style="quiet")
        name = f"{capital(animal.species)} {animal.identity}"
        canvas.text(name if living else f"{name} died", heading, bold=True)
        for label, value in facts.items():
            row = room.take_top(19)
            canvas.text(label, row.take_left(50), theme.MUTED, 12)
            canvas.text(value, row, size=12, align="right")


def _counts(scene: Scene, room: Box) -> None:
    """The legend too. A large web gets several small rows."""
    canvas, counts, shapes = scene.canvas, scene.snapshot.counts, shapes_of(scene.scenario)
    if room.height < LOW and len(counts) <= 2:
        return _counts_in_one_line(scene, room.take_top(24, 6))
    few = len(counts) <= MOST_IN_ONE_ROW
    across = max(len(counts), 2) if few else max(2, int(room.width // 140))
    rows = math.ceil(len(counts) / across)
    strip = room.take_top(42 if few else rows * SMALL_ROW, 8)
    cells = [cell for row in strip.rows(rows) for cell in row.columns(across, 8)]
    for species, (count, cell) in enumerate(zip(counts, cells, strict=False)):
        image = sprite(shapes[species], scene.colours[species], canvas.size(22 if few else 13))
        canvas.stamp(image, cell.take_left(22 if few else 13, 8 if few else 4).centre)
        number, colour = f"{count:,}", theme.INK if count else theme.CRITICAL
        if few:
            canvas.text(scene.title_of(species), cell.take_top(16), theme.MUTED, 12)
            size = theme.LARGE if canvas.measure(number, theme.LARGE, True) < cell.width else 14
            canvas.text(number, cell, colour, size, bold=True)
        else:
            figure = cell.take_right(canvas.measure(number, 12, True) + 8)
            canvas.text(number, figure, colour, 12, bold=True)
            canvas.text(scene.title_of(species), cell, theme.MUTED, 12)


def _counts_in_one_line(scene: Scene, row: Box) -> None:
    canvas, shapes = scene.canvas, shapes_of(scene.scenario)
    for species, (count, cell) in enumerate(
        zip(scene.snapshot.counts, row.columns(2, 8), strict=False)
    ):
        image = sprite(shapes[species], scene.colours[species], canvas.size(20))
        canvas.stamp(image, cell.take_left(20, 6).centre)
        title, number = scene.title_of(species), f"{count:,}"
        wide = min(canvas.measure(title), cell.width - canvas.measure(number, 18, True) - 8)
        canvas.text(title, cell.take_left(wide, 8), theme.MUTED)
        canvas.text(number, cell, theme.INK if count else theme.CRITICAL, 18, bold=True)


def _waiting(scene: Scene, view: Box) -> None:
    canvas = scene.canvas
    room = canvas.card(view.middle(300, 112 if scene.compiling else 70), raised=True)
    heading = "Compiling the simulation" if scene.compiling else "Getting ready"
    canvas.text(heading, room.take_top(24, 2), size=theme.HEADING, bold=True, align="centre")
    track = room.take_bottom(12).middle(height=4)
    canvas.fill(track, theme.LINE, 2)
    sweep = 0.5 - math.cos(time.monotonic() * 1.5) / 2
    canvas.fill(Box(track.x + sweep * (track.width - 70), track.y, 70, 4), theme.ACCENT, 2)
    if scene.compiling:
        text = "This takes about 15 seconds, the first time only. Look around meanwhile."
        canvas.paragraph(text, room, theme.MUTED, align="centre")
