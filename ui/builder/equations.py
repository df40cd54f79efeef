"""The web's equations with their present numbers. Each term says what it is, and selects it."""

from ode_reference.events import Cause
from ui.builder.draft import WHOLE, Draft
from ui.builder.links import Arrow, arrows_of
from ui.equations import typeset
from ui.equations.sheet import Piece, factor_note, lay_out, left_out, pieces_of
from ui.kit import theme
from ui.kit.box import Box
from ui.model.builder_requests import WebSolution
from ui.scene import Scene
from ui.units import events_in_animals
from world.scenario import Scenario
from world.scenario.events import events_of
from world.scenario.lookup import Path

ROW, CAPTION = 68, 16
VERBS = {Cause.PREDATION: "eat", Cause.COMPETITION: "crowd"}


class EquationCard:
    def __init__(self) -> None:
        self._pieces: list[Piece] = []
        self._tables: list[Path | None] = []  # that each piece selects
        self._set_for: object = None

    def draw(
        self, scene: Scene, box: Box, draft: Draft, scenario: Scenario, solution: WebSolution | None
    ) -> None:
        canvas, widgets = scene.canvas, scene.widgets
        room = canvas.card(box)
        heading = room.take_top(24, 2)
        canvas.text("Equations", heading.take_left(86), size=theme.HEADING, bold=True)
        widgets.region("about the equations", heading.inset(), tip=(note := _note(scenario)))
        canvas.text(note, heading, theme.MUTED, 12)
        # Animals that live on energy have no rates but those that a run of them shows.
        hungry = any(map(scenario.lives_by_energy, scenario.names))
        measured = solution.events if solution and hungry else None
        varying = solution.varying if solution else ()
        if (wanted := (scenario, measured, varying, room.width, canvas.scale)) != self._set_for:
            events = events_in_animals(measured or events_of(scenario), scenario.world.scale)
            equations = list(pieces_of(canvas, scenario, events, room.width, varying))
            self._set_for, self._pieces = wanted, lay_out(canvas, equations, room.width, ROW)
            arrows = arrows_of(scenario)
            self._tables = [_table_of(scenario, arrows, piece) for piece in self._pieces]
        with widgets.scrolling("equations", room, self._pieces[-1].box.bottom) as sheet:
            for number, (piece, table) in enumerate(zip(self._pieces, self._tables, strict=True)):
                place = Box(sheet.x + piece.box.x, sheet.y + piece.box.y, piece.box.width, ROW)
                if place.overlap(room).height:
                    _draw_piece(scene, f"term {number}", place, piece, draft, table)


def _draw_piece(
    scene: Scene, name: str, box: Box, piece: Piece, draft: Draft, table: Path | None
) -> None:
    canvas = scene.canvas
    sign = box.take_left(piece.sign_width(canvas))
    sign.take_bottom(CAPTION + 4)
    canvas.text(piece.sign, sign, size=typeset.SIZE, align="centre")
    if table == draft.selected or scene.widgets.pointer.is_over(name):
        wash = theme.tint(theme.ACCENT, 0.08) if table == draft.selected else theme.WELL
        canvas.fill(box.inset(-2, 2), wash, 6)
    scene.widgets.region(name, box.inset(), press=lambda _: draft.select(table or WHOLE))
    caption = box.take_bottom(CAPTION + 4)
    canvas.caption(piece.caption, caption.take_top(CAPTION), "centre")
    piece.formula.draw(canvas, box)


def _table_of(scenario: Scenario, arrows: dict[Path, Arrow], piece: Piece) -> Path | None:
    """None for a divisor, or a link that has gone since its rates were measured."""
    if piece.species is None:
        return None
    if piece.term is None or (event := piece.term.event).cause not in VERBS:
        return "species", scenario.names[piece.species]
    own, partner = (scenario.names[k or 0] for k in (event.species, event.partner))
    arrow = Arrow(partner, VERBS[event.cause], own)
    return next((place for place, one in arrows.items() if one == arrow), None)


def _note(scenario: Scenario) -> str:
    sentences = f"Animals per {scenario.run.time_unit}.", factor_note(scenario), left_out(scenario)
    return " ".join(filter(None, sentences))
