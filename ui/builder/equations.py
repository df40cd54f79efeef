"""The web's equations with their present numbers. Each term says what it is, and selects it."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from basics.wording import capital, listed
from ode_reference.events import Cause, Event
from ode_reference.terms import Product, Term, terms_of
from ui.builder import typeset
from ui.builder.draft import WHOLE, Draft
from ui.builder.links import Arrow, arrows_of
from ui.builder.typeset import Fraction, Run, Runs
from ui.kit import theme
from ui.kit.box import Box
from ui.kit.canvas import Canvas
from ui.model.web_errands import Course
from ui.scene import Scene
from world.scenario import Scenario
from world.scenario.ages import is_age_structured
from world.scenario.events import events_of
from world.scenario.lookup import Path

ROW, CAPTION, SIGN_GAP, LEFT_SIDE, WIDEST_CAPTION = 68, 16, 14, 76.0, 150
# By whether a term is the first, and whether it is a gain.
SIGNS = {(True, True): "=", (True, False): "= −", (False, True): "+", (False, False): "−"}
VERBS = {Cause.PREDATION: "eat", Cause.COMPETITION: "crowd"}
CAUSES = {Cause.BIRTH: "births", Cause.SICKNESS: "deaths"}


class Piece(NamedTuple):
    """A term or a left side, where it stands on the sheet."""

    sign: str
    formula: Fraction
    caption: str = ""
    place: Path | None = None  # in the scenario, of the table that gives it
    box: Box = Box(0, 0, 0, 0)


class Equations:
    def __init__(self) -> None:
        self._pieces: list[Piece] = []
        self._set_for: object = None

    def draw(
        self, scene: Scene, box: Box, draft: Draft, scenario: Scenario, course: Course | None
    ) -> None:
        canvas, widgets = scene.canvas, scene.widgets
        room = canvas.card(box)
        heading = room.take_top(24, 2)
        canvas.text("Equations", heading.take_left(86), size=theme.HEADING, bold=True)
        widgets.region("about the equations", heading.inset(), tip=(note := _note(scenario)))
        canvas.text(note, heading, theme.MUTED, 12)
        # Animals that live on energy have no rates but those that a run of them shows.
        measured = course.events if course and _has_hunger(scenario) else None
        if (wanted := (scenario, measured, room.width, canvas.scale)) != self._set_for:
            events = list(measured or events_of(scenario))
            self._set_for = wanted
            self._pieces = list(_lay_out(canvas, scenario, events, room.width))
        with widgets.scrolling("equations", room, self._pieces[-1].box.bottom) as sheet:
            for number, piece in enumerate(self._pieces):
                place = Box(sheet.x + piece.box.x, sheet.y + piece.box.y, piece.box.width, ROW)
                if place.overlap(room).height:
                    _draw_piece(scene, f"term {number}", place, piece, draft)


def _draw_piece(scene: Scene, name: str, box: Box, piece: Piece, draft: Draft) -> None:
    canvas = scene.canvas
    sign = box.take_left(_sign_width(canvas, piece.sign))
    sign.take_bottom(CAPTION + 4)
    canvas.text(piece.sign, sign, size=typeset.SIZE, align="centre")
    if piece.place == draft.selected or scene.widgets.pointer.is_over(name):
        wash = theme.tint(theme.ACCENT, 0.08) if piece.place == draft.selected else theme.WELL
        canvas.fill(box.inset(-2, 2), wash, 6)
    scene.widgets.region(name, box.inset(), press=lambda _: draft.select(piece.place or WHOLE))
    caption = box.take_bottom(CAPTION + 4)
    canvas.caption(piece.caption, caption.take_top(CAPTION), "centre")
    piece.formula.draw(canvas, box)


def _sign_width(canvas: Canvas, sign: str) -> float:
    return canvas.measure(sign, typeset.SIZE) + SIGN_GAP if sign else 0


def _lay_out(
    canvas: Canvas, scenario: Scenario, events: Sequence[Event], width: float
) -> Iterator[Piece]:
    """A long equation goes on in the next row, under its first term."""
    y = 0.0
    for equation in _equations(canvas, scenario, events, width - LEFT_SIDE - 50):
        left, *right = equation
        yield left._replace(box=Box(0, y, LEFT_SIDE, ROW))
        x = LEFT_SIDE
        for piece in right:
            words = min(canvas.measure(piece.caption, theme.SMALL), WIDEST_CAPTION)
            needed = _sign_width(canvas, piece.sign) + max(piece.formula.width(canvas), words) + 8
            if x + needed > width and x > LEFT_SIDE:
                x, y = LEFT_SIDE, y + ROW
            yield piece._replace(box=Box(x, y, needed, ROW))
            x += needed
        y += ROW


def _equations(
    canvas: Canvas, scenario: Scenario, events: Sequence[Event], widest: float
) -> Iterator[list[Piece]]:
    """A divisor that is wider than `widest` gets a letter, and an equation of its own."""
    symbols = typeset.symbols_for(scenario.colours)
    divisors: list[tuple[Product, ...]] = []
    for species, name in enumerate(scenario.names):
        own, left = ("species", name), typeset.rate_of_change(symbols[species])
        pieces = [Piece("", left, capital(scenario.plural(name)), own)]
        for term in terms_of(events, species):
            below: Runs = typeset.set_sum(term.below, symbols)
            if typeset.width_of(canvas, below) > widest:
                divisors += [term.below] * (term.below not in divisors)
                below = typeset.spare_symbol(symbols, divisors.index(term.below) + 1)
            formula = Fraction(typeset.set_product(term.above, symbols), below)
            sign = SIGNS[len(pieces) == 1, term.sign > 0]
            pieces.append(
                Piece(sign, formula, _caption(scenario, term), _place(scenario, term.event))
            )
        yield pieces if pieces[1:] else [*pieces, Piece("=", Fraction([Run("0")]), "", own)]
    for index, divisor in enumerate(divisors, 1):
        yield [
            Piece("", Fraction(typeset.spare_symbol(symbols, index))),
            *(
                Piece(SIGNS[not place, True], Fraction(typeset.set_product(product, symbols)))
                for place, product in enumerate(divisor)
            ),
        ]


def _caption(scenario: Scenario, term: Term) -> str:
    event = term.event
    own, partner = (scenario.plural(scenario.names[k or 0]) for k in (event.species, event.partner))
    if event.cause == Cause.PREDATION:
        return f"from eating {own}" if term.sign > 0 else f"eaten by {partner}"
    if event.cause == Cause.COMPETITION:
        return f"crowded by {partner}"
    return CAUSES.get(event.cause, event.cause.name.lower().replace("_", " "))


def _place(scenario: Scenario, event: Event) -> Path | None:
    """None for a link that has gone since its rates were measured."""
    own, partner = (scenario.names[k or 0] for k in (event.species, event.partner))
    if event.cause not in VERBS:
        return "species", own
    arrow = Arrow(partner, VERBS[event.cause], own)
    return next((place for place, one in arrows_of(scenario).items() if one == arrow), None)


def _has_hunger(scenario: Scenario) -> bool:
    return any(map(scenario.lives_by_energy, scenario.names))


def _note(scenario: Scenario) -> str:
    scale, unit = scenario.world.scale, scenario.run.time_unit
    note = f"{'Animals' if scale == 1 else f'Units of {scale:,g} animals'} per {unit}."
    if _has_hunger(scenario):
        return f"{note} Hunger has no term, so the rates come from a short run of the agents."
    others = {
        "ages": any(map(is_age_structured, scenario.species.values())),
        "the map": scenario.habitat.is_set,
        "refuges": scenario.refuge,
        "seasons": scenario.season,
        "weather": scenario.weather,
        "catastrophes": scenario.catastrophe,
        "interventions": scenario.intervention,
    }
    left_out = listed(name for name, present in others.items() if present)
    return f"{note} Not shown: {left_out}." if left_out else note
