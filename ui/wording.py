"""Numbers, names and messages as the window writes them."""

import math
import re
import unicodedata
from pathlib import Path

from basics.wording import capital
from basics.wording import percent as chance_in_words
from world.scenario import Scenario

# Python calls these printable, but they take no room: variation selectors, fillers and the like.
BLANK_MARKS = re.compile(
    r"[\u034f\u115f\u1160\u17b4\u17b5\u180b-\u180f\u3164\ufe00-\ufe0f\uffa0\U000e0100-\U000e01ef]"
)

RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def visible(text: str) -> str:
    """Text from a file or the clipboard, less what cannot be seen. SDL refuses to draw that."""
    if not text.isprintable():
        text = "".join(map(_replacement, text))
    return unicodedata.normalize("NFC", BLANK_MARKS.sub("", text))


def _replacement(character: str) -> str:
    if character.isprintable():
        return character
    if character.isspace():
        return " "
    is_control = unicodedata.category(character) in ("Cc", "Cf")
    return "" if is_control else "\N{REPLACEMENT CHARACTER}"


def brief(number: float, among: float = 0) -> str:
    """Such as 0.25, 1,200, 35k or 2M. `among` is the largest of its neighbours on an axis."""
    for size, letter in ((1e9, "G"), (1e6, "M"), (1e3, "k")):
        if size <= abs(number) < 1e12 and max(abs(number), among) >= 1e4:
            return f"{number / size:.4g}{letter}"
    return f"{number:,.0f}" if 1e3 <= abs(number) < 1e4 else f"{number:.4g}"


def animals(number: float) -> str:
    if not math.isfinite(number):
        return "–"
    return f"{number:,.0f}" if 10 <= number < 1e10 or number == 0 else f"{number:.2g}"


def figure(number: float) -> str:
    """As the equations have it, such as 0.25, 1,200 or 2×10⁻⁵."""
    if 1e3 <= number < 1e9:
        return f"{number:,.0f}"
    digits, _, power = f"{number:.4g}".partition("e")
    return f"{digits}×10{str(int(power)).translate(RAISED)}" if power else digits


def rounded_flow(rate: float) -> float:
    if 10 <= abs(rate) < 1e5:
        return round(rate)
    return float(f"{round(rate, 2):.{2 if abs(rate) < 10 else 3}g}")


def flow(rate: float, scenario: Scenario, with_unit: bool = True) -> str:
    """Such as '−1,200 a year'."""
    size = abs(rounded_flow(rate))
    words = brief(size) if size >= 1e5 else animals(size)
    sign = "" if words == "0" else "+" if rate > 0 else "−"
    return f"{sign}{words} {per_unit(scenario)}" if with_unit else sign + words


def per_unit(scenario: Scenario) -> str:
    unit = scenario.run.time_unit
    return f"{'an' if re.match('[aeio]|hour', unit) else 'a'} {unit}"


def is_lotka_volterra(scenario: Scenario) -> bool:
    """Their equations are of species that eat or crowd each other."""
    return bool(scenario.predation or scenario.competition)


def equations_name(scenario: Scenario) -> str:
    if is_lotka_volterra(scenario):
        return "Lotka-Volterra equations"
    return "Growth equations" if len(scenario.names) > 1 else "Growth equation"


def refusal(key: str, text: str) -> str:
    """Beside its control, it need not name its key."""
    return capital(text.removeprefix(key).lstrip(": "))


def percent(share: float) -> str:
    return f"{share:.1%}" if share < 0.095 else f"{share:.0%}" if share < 9.99 else "over 999%"


def chance(risk: float, futures: int) -> str:
    """Short enough for a gauge."""
    return chance_in_words(risk, futures).replace("under ", "<").replace("over ", ">")


def about(scenario: Scenario) -> str:
    return f"{scenario.description}\n{scenario.source}".strip()


def time_units(scenario: Scenario) -> str:
    """Such as 'years'."""
    return scenario.duration(2).removeprefix("2 ")


def origin(scenario: Scenario) -> float:
    """What the clock reads at time 0: a survey's first year, if the scenario has a survey."""
    return scenario.observed.origin if scenario.observed else 0.0


def moment(scenario: Scenario, time: float, horizon: float) -> str:
    """Such as 'Year 4.2', to about a thousandth of a cycle, or 'Step 52' if steps are whole."""
    decimals = min(max(0, math.ceil(2.2 - math.log10(horizon) - 0.5)), 8)
    if scenario.run.step and scenario.run.step.is_integer() and origin(scenario).is_integer():
        decimals = 0
    unit = "time" if scenario.run.time_unit == "time unit" else scenario.run.time_unit
    return f"{capital(unit)} {origin(scenario) + time:.{decimals}f}"


def not_saved(path: Path, error: Exception) -> str:
    reason = getattr(error, "strerror", None) or str(error).rstrip(".")
    if isinstance(error, FileExistsError | NotADirectoryError):
        reason = "a file stands where a folder is needed"
    return f"{path} was not saved: {reason[:1].lower()}{reason[1:]}. Choose another place."
