"""A web's equations laid out in rows, term by term, with letters that count animals."""

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from basics.wording import capital, listed
from ode_reference.events import Cause, Event
from ode_reference.terms import Product, Term, terms_of
from ui.equations import typeset
from ui.equations.typeset import Fraction, Runs, TextSpan
from ui.kit import theme
from ui.kit.box import Box
from ui.kit.canvas import Canvas
from ui.model.messages import Process
from ui.model.term_processes import process_of
from world.scenario import Scenario
from world.scenario.ages import is_age_structured

SIGN_GAP, LEFT_SIDE, WIDEST_LEFT_SIDE, WIDEST_CAPTION = 8, 60.0, 90, 150
# By whether a term is the first, and whether it is a gain.
SIGNS = {(True, True): "=", (True, False): "= −", (False, True): "+", (False, False): "−"}
CAPTIONS = {Cause.BIRTH: "births", Cause.SICKNESS: "deaths"}
FACTOR = TextSpan("f(t)", gap=4)  # by which seasons and weather multiply a term


class Piece(NamedTuple):
    """A term or a left side, and where it stands on the sheet."""

    sign: str
    formula: Fraction
    caption: str = ""
    species: int | None = None  # whose equation it is in
    term: Term | None = None
    box: Box = Box(0, 0, 0, 0)

    @property
    def process(self) -> Process | None:
        if self.term is None or self.species is None:
            return None
        return process_of(self.term, self.species)

    def sign_width(self, canvas: Canvas) -> float:
        return canvas.measure(self.sign, typeset.SIZE) + SIGN_GAP if self.sign else 0


def pieces_of(
    canvas: Canvas,
    scenario: Scenario,
    events: Sequence[Event],
    width: float,
    varying: Collection[Process] = (),
    *,
    young_apart: bool = False,
) -> Iterator[list[Piece]]:
    """By equation. A divisor too long for the `width` gets a letter, and an equation of its own.

    With `young_apart`, births from kills show the young per kill and the attack rate as factors.
    """
    symbols = typeset.symbols_for(scenario.colours)
    divisors: list[tuple[Product, ...]] = []
    for species, name in enumerate(scenario.names):
        left = typeset.rate_of_change(symbols[species])
        letter = symbols[species][0].text
        meaning = f"{letter} = {scenario.plural(name)}"
        caption = capital(scenario.plural(name)) if symbols[species][1:] else meaning
        pieces = [Piece("", left, caption, species)]
        for term in terms_of(events, species):
            process = process_of(term, species)
            above = typeset.set_product(term.above, symbols)
            if young_apart and process.cause == Cause.BIRTH and process.other is not None:
                kills = typeset.set_product(term.above._replace(factor=term.event.rate), symbols)
                above = [*typeset.set_number(term.event.young), TextSpan(" × "), *kills]
            below: Runs = typeset.set_sum(term.below, symbols)
            if process in varying:
                above.append(FACTOR)
            if typeset.width_of(canvas, below) > width - LEFT_SIDE - 50:
                if term.below not in divisors:
                    divisors.append(term.below)
                below = typeset.spare_symbol(symbols, divisors.index(term.below) + 1)
            sign, caption = SIGNS[len(pieces) == 1, term.sign > 0], caption_of(scenario, process)
            pieces.append(Piece(sign, Fraction(above, below), caption, species, term))
        yield (
            pieces if pieces[1:] else [*pieces, Piece("=", Fraction([TextSpan("0")]), "", species)]
        )
    for index, divisor in enumerate(divisors, 1):
        yield [
            Piece("", Fraction(typeset.spare_symbol(symbols, index))),
            *(
                Piece(SIGNS[not place, True], Fraction(typeset.set_product(product, symbols)))
                for place, product in enumerate(divisor)
            ),
        ]


def lay_out(
    canvas: Canvas,
    equations: Sequence[list[Piece]],
    width: float,
    row: float,
    least: float = 0,
    margin: float = 0,
) -> list[Piece]:
    """A long equation goes on in the next row. Each term has `least` or more, and its `margin`."""
    names = (canvas.measure(left.caption, theme.SMALL) for left, *_ in equations)
    left_side = max(LEFT_SIDE + 1.5 * margin, min(max(names), WIDEST_LEFT_SIDE))
    placed, y = [], 0.0
    for left, *right in equations:
        placed.append(left._replace(box=Box(0, y, left_side, row)))
        x = left_side
        for piece in right:
            words = min(canvas.measure(piece.caption, theme.SMALL), WIDEST_CAPTION)
            content = max(piece.formula.width(canvas), words, least if piece.term else 0)
            needed = piece.sign_width(canvas) + content + 4 + margin
            if x + needed > width and x > left_side:
                x, y = left_side, y + row
            placed.append(piece._replace(box=Box(x, y, needed, row)))
            x += needed
        y += row
    return placed


def caption_of(scenario: Scenario, process: Process) -> str:
    """Such as 'eaten by foxes'."""
    if process.other is None:
        return CAPTIONS.get(process.cause, process.cause.label)
    verb = {Cause.BIRTH: "from eating", Cause.PREDATION: "eaten by"}
    other = scenario.plural(scenario.names[process.other])
    return f"{verb.get(process.cause, 'crowded by')} {other}"


def factor_note(scenario: Scenario) -> str:
    """A sentence on what f(t) stands for, if any term has it."""
    causes = {"the season": scenario.season, "the weather": scenario.weather}
    named = listed(name for name, present in causes.items() if present)
    return f"f(t) is {named}." if named else ""


def left_out(scenario: Scenario) -> str:
    """A sentence on the rules that have no term, if any."""
    if any(map(scenario.lives_by_energy, scenario.names)):
        return "Hunger has no term, so the numbers come from a short run of the animals."
    rules = {
        "ages": any(map(is_age_structured, scenario.species.values())),
        "the map": scenario.habitat.is_set,
        "refuges": scenario.refuge,
        "catastrophes": scenario.catastrophe,
        "interventions": scenario.intervention,
    }
    missing = listed(name for name, present in rules.items() if present)
    return f"Not shown: {missing}." if missing else ""
