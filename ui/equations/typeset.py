"""Setting a formula: runs of letters, powers and fractions, measured and then drawn."""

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
        for runs, drop in ((self.above, -LINE / 2), (self.below, LINE / 2 + 1)):
            _draw(canvas, runs, x - width_of(canvas, runs) / 2, y + drop * bool(self.below))


def symbols_for(colours: dict[str, str]) -> list[Runs]:
    """By species: its first letter, with an index if another has the same."""
    letters = list(map(_letter, colours))
    return [
        [TextSpan(letter, colour, gap=THIN)]
        + [TextSpan(str(letters[: place + 1].count(letter)), colour, LOWERED)]
        * (letters.count(letter) > 1)
        for place, (letter, colour) in enumerate(zip(letters, colours.values(), strict=True))
    ]


def _letter(name: str) -> str:
    """N for prey is the textbooks' way to keep P for predators."""
    first = next((sign for sign in name if sign.isalpha()), "X")
    return "N" if name.casefold() == "prey" else first.upper()[0]


def rate_of_change(symbol: Runs) -> Fraction:
    first, *index = symbol
    return Fraction([TextSpan("d"), first._replace(gap=0), *index], [TextSpan("dt")])


def set_sum(products: Sequence[Product], symbols: list[Runs]) -> list[TextSpan]:
    runs: list[TextSpan] = []
    for product in products:
        first, *rest = set_product(product, symbols)
        runs += [TextSpan("+", gap=5), first._replace(gap=5), *rest] if runs else [first, *rest]
    return runs


def spare_symbol(symbols: list[Runs], index: int) -> Runs:
    """For something that is no species."""
    letter = next(sign for sign in SPARE if all(sign != symbol[0].text for symbol in symbols))
    return [TextSpan(letter), TextSpan(str(index), shift=LOWERED)]


def set_product(product: Product, symbols: list[Runs]) -> list[TextSpan]:
    runs = set_number(product.factor)
    for species, power in sorted(product.powers.items()):
        runs += [*symbols[species], *[TextSpan(f"{power:.3g}", shift=RAISED)] * (power != 1)]
    return [runs[0]._replace(gap=0), *runs[1:]]


def set_number(value: float) -> list[TextSpan]:
    """To three figures, or to four if that is all there are, as when someone has typed them."""
    is_short = math.isclose(float(f"{value:.4g}"), value)
    digits, _, power = f"{value:.{4 if is_short else 3}g}".partition("e")
    if not power:
        return [TextSpan(digits)]
    return [TextSpan(f"{digits}×10"), TextSpan(str(int(power)).replace("-", "−"), shift=RAISED)]


def width_of(canvas: Canvas, runs: Runs) -> float:
    return sum(run.gap + canvas.measure(run.text, run.size, run.bold) for run in runs)


def _draw(canvas: Canvas, runs: Runs, x: float, y: float) -> None:
    for run in runs:
        width = canvas.measure(run.text, run.size, run.bold)
        place = Box(x + run.gap, y + run.shift - LINE / 2, width + 2, LINE)
        canvas.text(run.text, place, run.colour, run.size, bold=run.bold)
        x += run.gap + width
