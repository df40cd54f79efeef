"""Who eats and crowds whom. Arrows follow the food, and a drag links two species."""

import math
from collections import Counter
from functools import partial

import numpy as np

from basics.arrays import Floats
from basics.wording import capital
from ui.builder.draft import WHOLE, Draft
from ui.builder.links import Arrow, arrows_of, links_between
from ui.builder.placing import RADIUS, label_place, lives_on_kills, places_in, route
from ui.dialogs.menu import open_menu
from ui.kit import theme
from ui.kit.box import Box, Point, around
from ui.kit.cached_picture import CachedPicture
from ui.kit.canvas import Canvas
from ui.scene import Scene
from ui.sprites import Shape, shapes_of, sprite
from world.scenario import Scenario
from world.scenario.lookup import Path

HEAD, MOST_LABELLED, NAME, SHORT_LINK = 9, 8, 16, 48
LABELS = {"eat": "eaten by", "crowd": "compete"}  # read in the direction of the line


class Diagram:
    def __init__(self) -> None:
        self._arrows = CachedPicture()
        self._lit: object = None
        self._placed_for: object = None
        self._places: dict[str, Point] = {}
        self._paths: dict[Path, Floats] = {}
        self._label_places: dict[Path, Point] = {}
        self._name_width = 0.0
        self._drawing_from: str | None = None

    def draw(self, scene: Scene, room: Box, draft: Draft) -> None:
        canvas, widgets, scenario = scene.canvas, scene.widgets, draft.scenario
        several = len(scenario.names) > 1
        hint = (
            "To link two species, drag from either to the other." if several else "Add a predator."
        )
        canvas.caption(hint, room.take_bottom(16), "centre")
        widgets.region("diagram", room.inset(), press=lambda _: draft.select(WHOLE), stop=False)
        arrows = arrows_of(scenario)
        self._place(room.inset(0, RADIUS + NAME + 12), scenario, arrows)
        if self._lit != (lit := (draft.selected, scenario)):
            self._lit = lit
        self._arrows.show(canvas, room, self._lit, lambda _: self._paint(canvas, draft, arrows))
        for place, arrow in arrows.items():
            self._label(scene, draft, place, arrow, in_words=len(arrows) <= MOST_LABELLED)
        if not widgets.pointer.held:
            self._drawing_from = None
        if self._drawing_from in self._places and self._under(scene) != self._drawing_from:
            ends = np.array([self._places[self._drawing_from], widgets.pointer.position])
            with canvas.within(room):
                canvas.line(ends, theme.ACCENT, 1.6)
        for (name, colour), shape in zip(
            scenario.colours.items(), shapes_of(scenario), strict=True
        ):
            starves = shape == "round" and lives_on_kills(scenario.species[name])
            self._species(scene, draft, name, "pointed" if starves else shape, colour)

    def _paint(self, canvas: Canvas, draft: Draft, arrows: dict[Path, Arrow]) -> None:
        for place, (source, verb, target) in arrows.items():
            near = draft.selected in (("species", source), ("species", target))
            colour = theme.ACCENT if place == draft.selected else theme.INK if near else theme.FAINT
            (_arrow if verb == "eat" else _barred_line)(canvas, self._paths[place], colour)

    def _place(self, box: Box, scenario: Scenario, arrows: dict[Path, Arrow]) -> None:
        if self._placed_for == (box, scenario):
            return
        self._placed_for = box, scenario
        self._places, self._name_width = places_in(box, scenario)
        self._paths, twins = {}, Counter[frozenset[str]]()
        for place, arrow in arrows.items():
            ends, pair = [self._places[name] for name in arrow.ends], frozenset(arrow.ends)
            self._paths[place] = route(ends[0], ends[1], list(self._places.values()), twins[pair])
            twins[pair] += 1
        self._label_places = {}
        for place, path in self._paths.items():
            self._label_places[place] = label_place(path, self._label_places.values())

    def _label(self, scene: Scene, draft: Draft, place: Path, arrow: Arrow, in_words: bool) -> None:
        canvas, path = scene.canvas, self._paths[place]
        name, (x, y) = f"link {' '.join(arrow)}", self._label_places[place]
        lit = place == draft.selected or scene.widgets.pointer.is_over(name)
        colour = theme.ACCENT if lit else theme.MUTED
        box = around((x, y), 14)
        if in_words or place == draft.selected:
            box = around((x, y), canvas.measure(LABELS[arrow.verb], theme.SMALL) + 12, 18)
            if math.dist(path[0], path[-1]) < SHORT_LINK:  # or it would hide the line
                box.x -= box.width / 2 + 8
            canvas.fill(box, theme.ACCENT_WASH if lit else theme.CARD, 9)
            canvas.outline(box, theme.ACCENT if lit else theme.LINE, 9)
            canvas.text(LABELS[arrow.verb], box, colour, theme.SMALL, align="centre")
        else:
            canvas.dot((x, y), 7, colour)
        tip = arrow.sentence(draft.scenario)
        scene.widgets.region(name, box, press=lambda _: draft.select(place), tip=tip)

    def _species(self, scene: Scene, draft: Draft, name: str, shape: Shape, colour: str) -> None:
        canvas, (x, y) = scene.canvas, self._places[name]
        chosen, title = draft.selected == ("species", name), capital(draft.scenario.plural(name))
        canvas.dot((x, y), 2 * RADIUS, theme.tint(colour, 0.14))
        if chosen or (self._under(scene) == name and not scene.dialog):
            canvas.dot((x, y), 2 * RADIUS + 4, theme.ACCENT if chosen else colour, ring=2)
        canvas.stamp(sprite(shape, colour, canvas.size(20)), (x, y))
        width = min(canvas.measure(title, 12, chosen) + 6, self._name_width - 4)
        words = self._name_box(name, width, eats=shape != "round")
        canvas.fill(words, theme.CARD, 4)
        canvas.text(title, words, size=12, bold=chosen, align="centre")
        handlers = {"press": partial(self._press, draft, name), "tip": title}
        release = partial(self._release, scene, draft, name)
        scene.widgets.region(f"name of {name}", words, release=release, stop=False, **handlers)
        scene.widgets.region(
            f"species {name}", around((x, y), 2 * RADIUS + 6), release=release, **handlers
        )

    def _name_box(self, name: str, width: float, *, eats: bool) -> Box:
        """Where a species' name goes: clear of the arrowheads, which come from below."""
        (x, y), top = self._places[name], min(place[1] for place in self._places.values())
        if eats and y > top and width + 2 * RADIUS + 12 < 0.6 * self._name_width:
            return Box(x + RADIUS + 5, y - NAME / 2, width, NAME)
        return around((x, y + (RADIUS + NAME / 2 + 3) * (-1 if eats else 1)), width, NAME)

    def _under(self, scene: Scene) -> str | None:
        gaps = {
            name: math.dist(at, scene.widgets.pointer.position) for name, at in self._places.items()
        }
        nearest = min(gaps, key=gaps.__getitem__)
        return nearest if gaps[nearest] < RADIUS + NAME else None

    def _press(self, draft: Draft, name: str, _: Point) -> None:
        draft.select(("species", name))
        self._drawing_from = name

    def _release(self, scene: Scene, draft: Draft, name: str, point: Point) -> None:
        other = self._under(scene)
        if other and other != name and {name, other} <= draft.scenario.species.keys():
            open_menu(scene, around(point, 1), links_between(draft, name, other))


def _arrow(canvas: Canvas, path: Floats, colour: str) -> None:
    canvas.line(path, colour, 1.6)
    along, side = _heading_at_end(path)
    for wing in (side, -side):
        canvas.line([path[-1] - along + wing, path[-1]], colour, 1.8)


def _barred_line(canvas: Canvas, path: Floats, colour: str) -> None:
    """No food moves in competition, so it ends in a bar."""
    canvas.line(path, colour, 1.6, dash=4)
    _, side = _heading_at_end(path)
    canvas.line([path[-1] - 1.3 * side, path[-1] + 1.3 * side], colour, 2.2)


def _heading_at_end(path: Floats) -> tuple[Floats, Floats]:
    heading = path[-1] - path[-2]
    along = HEAD * heading / (np.hypot(*heading) or 1)
    return along, 0.5 * along[::-1] * (1, -1)
