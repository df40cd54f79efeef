"""The classes of a map, in rows under it. A click on one says what it is to the animals."""

import json
from functools import partial

from basics.wording import capital
from ui.kit import theme
from ui.kit.box import Box
from ui.kit.canvas import Canvas
from ui.scene import Scene
from world.scenario import scenery
from world.scenario.classes import share
from world.scenario.landscape import Landscape
from world.scenario.places import HabitatClass
from world.scenario.scenery import LegendItem

ROW, SWATCH, GAP, LONGEST_NAME, MORE = 17, 11, 11, 120, 56
MOST_SLIDERS = 6


def swatch(canvas: Canvas, box: Box, colour: str) -> None:
    canvas.fill(box.middle(SWATCH, SWATCH), colour, 3)
    canvas.outline(box.middle(SWATCH, SWATCH), theme.tint(theme.INK, 0.18, colour), 3)


def _rows_for(widths: list[float], room: float) -> int:
    rows, used = 1, 0.0
    for width in widths:
        rows, used = (rows + 1, width + GAP) if used + width > room else (rows, used + width + GAP)
    return rows


class Legend:
    def __init__(self) -> None:
        self._land: Landscape | None = None
        self._entries: list[LegendItem] = []
        self._first = 0  # of the entries that are shown, where there is no room for all
        self._open: str | None = None  # the name of the class being described
        self._held: tuple[str, float] | None = None  # a species, and where its slider is

    def draw(self, scene: Scene, land: Landscape, room: Box) -> None:
        """It takes its rows from the bottom of the room."""
        if land is not self._land:
            self._land, self._entries, self._first = land, scenery.legend(land), 0
        canvas, entries = scene.canvas, self._entries
        widths = [
            min(canvas.measure(e.name, theme.SMALL), LONGEST_NAME) + SWATCH + 5 for e in entries
        ]
        most = 1 if room.height < 300 else 2 if room.height < 480 else 3
        rows = min(_rows_for(widths, room.width), most)
        strips = room.take_bottom(rows * ROW, 6).rows(rows)
        paged = _rows_for(widths, room.width) > most
        shown = self._first = self._first if paged else 0
        for strip in strips:
            while shown < len(entries):
                if widths[shown] + (MORE if paged and strip is strips[-1] else 0) > strip.width:
                    break
                self._entry(scene, entries[shown], strip.take_left(widths[shown], GAP))
                shown += 1
        if hidden := len(entries) - (shown - self._first):
            more = strips[-1].take_right(MORE)
            canvas.text(f"{hidden} more", more, theme.ACCENT, theme.SMALL, align="right")
            turn = partial(setattr, self, "_first", shown % len(entries))
            scene.widgets.region("more classes", more, press=lambda _: turn())

    def _entry(self, scene: Scene, entry: LegendItem, box: Box) -> None:
        def describe(_: object) -> None:
            self._open = None if self._open == entry.kind.name else entry.kind.name

        editable = entry.kind.code in scene.snapshot.draft.habitat.classes
        tip = f"{capital(entry.name)}: {share(entry.share)} of the map" if entry.share else ""
        if editable:
            tip += ". Click to say what it is to the animals."
        scene.widgets.region(
            f"class {entry.name}", box, tip=tip, press=describe if editable else None
        )
        swatch(scene.canvas, box.take_left(SWATCH, 5), entry.colour)
        chosen = editable and entry.kind.name == self._open
        scene.canvas.text(entry.name, box, theme.ACCENT if chosen else theme.MUTED, theme.SMALL)

    def describe(self, scene: Scene, view: Box) -> None:
        """The card of the class that was clicked, over a corner of the map."""
        draft, canvas, widgets = scene.snapshot.draft, scene.canvas, scene.widgets
        on_show = self._land.kinds if self._land else ()  # a name may be the map file's
        codes = {kind.code for kind in on_show if kind.name == self._open}
        kinds = {code: kind for code, kind in draft.habitat.classes.items() if code in codes}
        if not kinds:
            self._open = None
            return
        kind = next(iter(kinds.values()))

        def set_key(key: str, text: str) -> None:
            for code in kinds:
                scene.set(f"habitat.classes.{code}.{key}", text)

        refusals = (
            scene.focus.refusals.get(f"habitat.classes.{c}.{k}") for c in kinds for k, _ in kind
        )
        waits = draft.habitat.classes != scene.scenario.habitat.classes
        note = next(filter(None, refusals), "Reset starts a run with this." if waits else "")
        names = () if kind.barrier else draft.names[:MOST_SLIDERS]
        height = 80 + 24 * len(names) + (18 if names else 0) + canvas.height_of(note, 232, 12)
        box = Box(view.right - 268, view.bottom - height - 8, 260, height).kept_within(view)
        widgets.region("class card", box, solid=True)
        room = canvas.card(box, raised=True)
        heading, close = room.take_top(22, 6), partial(setattr, self, "_open", None)
        place = heading.take_right(16).middle(24, 24)
        widgets.button("close class", place, "", close, icon="close", style="quiet")
        canvas.text(capital(str(self._open)), heading, bold=True)
        switches = room.take_top(24, 4).columns(2, 24)
        for key, half in zip(("barrier", "refuge"), switches, strict=True):
            on, about = getattr(kind, key), kind.about(key)
            flip = partial(set_key, key, str(not on))
            widgets.switch(f"class {key}", half, about.label, on, flip, about.help)
        if names:
            canvas.caption("Quality for", room.take_top(18))
        for name in names:
            self._quality(scene, room.take_top(24), kind, name, partial(set_key, "quality"))
        canvas.paragraph(note, room, theme.WARNING, 12)

    def _quality(
        self, scene: Scene, row: Box, kind: HabitatClass, name: str, choose: "partial[None]"
    ) -> None:
        draft = scene.snapshot.draft
        by_name = {each: kind.quality_for(each) for each in draft.names}

        def move(quality: float) -> None:
            self._held = name, round(quality * 20) / 20

        def drop(quality: float) -> None:
            self._held, chosen = None, by_name | {name: round(quality * 20) / 20}
            pairs = (f"{json.dumps(each, ensure_ascii=False)} = {q}" for each, q in chosen.items())
            choose(f"{{{', '.join(pairs)}}}")

        quality = self._held[1] if self._held and self._held[0] == name else by_name[name]
        scene.canvas.text(capital(draft.plural(name)), row.take_left(78, 4), size=12)
        scene.canvas.text(f"{quality:.2g}", row.take_right(30), size=12, align="right")
        scene.widgets.slider(f"quality {name}", row, quality, move=move, drop=drop)
