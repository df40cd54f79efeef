"""Setting a formula: spans of letters, powers and fractions, measured and then drawn."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from ode_reference.terms import Product
from ui.kit import theme
from ui.kit.box import Box
from ui.kit.canvas import Canvas

SIZE, SCRIPT, LINE, THIN = 16, 11, 22, 3
RAISED, LOWERED = -6, 5
SPARE = "DQUZYXJKVWGHLMTSB"  # one more than there can be species


class TextSpan(NamedTuple):
    text: str
    colour: str = theme.INK
    shift: float = 0  # down from the line, for a power or an index
    gap: float = 0  # before it

    @property
    def size(self) -> float:
        return SCRIPT if self.shift else SIZE

    @property
    def bold(self) -> bool:
        return self.colour != theme.INK


Runs = Sequence[TextSpan]


class Fraction(NamedTuple):
    """With nothing `below`, it stands on the line."""

    above: Runs
    below: Runs = ()

    def width(self, canvas: Canvas) -> float:
        overhang = 6 if self.below else 0  # of the bar
        return max(width_of(canvas, self.above), width_of(canvas, self.below)) + overhang

    def draw(self, canvas: Canvas, box: Box) -> None:
        x, y = box.centre
        if self.below:
            half = self.width(canvas) / 2
            canvas.rule((x - half, y), (x + half, y), theme.INK)
        for spans, drop in ((self.above, -LINE / 2), (self.below, LINE / 2 + 1)):
            _draw(canvas, spans, x - width_of(canvas, spans) / 2, y + (drop if self.below else 0))


def symbols_for(colours: dict[str, str]) -> list[Runs]:
    """By species: its first letter, with an index if another has the same."""
    letters = list(map(_letter, colours))
    symbols: list[Sequence[TextSpan]] = []
    for place, (letter, colour) in enumerate(zip(letters, colours.values(), strict=True)):
        symbol = [TextSpan(letter, colour, gap=THIN)]
        if letters.count(letter) > 1:
            symbol.append(TextSpan(str(letters[: place + 1].count(letter)), colour, LOWERED))
        symbols.append(symbol)
    return symbols


def _letter(name: str) -> str:
    """N for prey is the textbooks' way to keep P for predators."""
    first = next((sign for sign in name if sign.isalpha()), "X")
    return "N" if name.casefold() == "prey" else first.upper()[0]


def rate_of_change(symbol: Runs) -> Fraction:
    first, *index = symbol
    return Fraction([TextSpan("d"), first._replace(gap=0), *index], [TextSpan("dt")])


def set_sum(products: Sequence[Product], symbols: list[Runs]) -> list[TextSpan]:
    spans: list[TextSpan] = []
    for product in products:
        first, *rest = set_product(product, symbols)
        spans += [TextSpan("+", gap=5), first._replace(gap=5), *rest] if spans else [first, *rest]
    return spans


def spare_symbol(symbols: list[Runs], index: int) -> Runs:
    """For something that is no species."""
    letter = next(sign for sign in SPARE if all(sign != symbol[0].text for symbol in symbols))
    return [TextSpan(letter), TextSpan(str(index), shift=LOWERED)]


def set_product(product: Product, symbols: list[Runs]) -> list[TextSpan]:
    spans = set_number(product.factor)
    for species, power in sorted(product.powers.items()):
        spans += symbols[species]
        if power != 1:
            spans.append(TextSpan(f"{power:.3g}", shift=RAISED))
    return [spans[0]._replace(gap=0), *spans[1:]]


def set_number(value: float) -> list[TextSpan]:
    """To three figures, or to four if that is all there are, as when someone has typed them."""
    is_short = math.isclose(float(f"{value:.4g}"), value)
    digits, _, power = f"{value:.{4 if is_short else 3}g}".partition("e")
    if not power:
        return [TextSpan(digits)]
    return [TextSpan(f"{digits}×10"), TextSpan(str(int(power)).replace("-", "−"), shift=RAISED)]


def width_of(canvas: Canvas, spans: Runs) -> float:
    return sum(span.gap + canvas.measure(span.text, span.size, span.bold) for span in spans)


def _draw(canvas: Canvas, spans: Runs, x: float, y: float) -> None:
    for span in spans:
        width = canvas.measure(span.text, span.size, span.bold)
        place = Box(x + span.gap, y + span.shift - LINE / 2, width + 2, LINE)
        canvas.text(span.text, place, span.colour, span.size, bold=span.bold)
        x += span.gap + width
