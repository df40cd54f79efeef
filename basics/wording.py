"""Plain English that every layer needs."""

import math
import re
from collections.abc import Iterable

SAME_IN_THE_PLURAL = re.compile(
    r"(prey|deer|sheep|moose|elk|bison|buffalo|caribou|swine|cattle|game|stock|young|grouse|quail"
    r"|fowl|fish|pike|trout|salmon|cod|carp|perch|herring|tuna|char|bream|shrimp|krill|squid|lynx"
    r"|plankton|yeast|clover|wheat|corn|rice|hay|kelp|lichen|vegetation|forage|food"
    r"|people|geese|mice|lice|men|oxen|s|um|ia|ae)$"  # the last are Latin, or plural already
)
ENDINGS = {
    r"(?<=wol|cal)f": "ves", r"(?<=[ml])ouse": "ice", r"(?<!mong)oose": "eese",
    r"(?<=muskox)": "en", r"(?<![aeiou])y": "ies", r"(?<=x|z)|(?<=ch|sh)": "es",
}  # fmt: skip


def plural(name: str) -> str:
    """'foxes' for 'fox'. A name that does not look like an English noun stays as it is."""
    if not re.fullmatch(r"([A-Za-z]+[ _-])*[A-Za-z][a-z]{2,}", name):
        return name
    if SAME_IN_THE_PLURAL.search(name.lower()):
        return name
    for ending, replacement in ENDINGS.items():
        if found := re.search(f"({ending})$", name, re.IGNORECASE):
            return name[: found.start()] + replacement
    return f"{name}s"


def noun_for(number: float, noun: str) -> str:
    return noun if number == 1 else plural(noun)


def so_many(number: float, noun: str) -> str:
    """Such as '1 run' and '1,200 runs'."""
    return f"{number:{',' if isinstance(number, int) else ',g'}} {noun_for(number, noun)}"


def amount(number: float) -> str:
    """Whole from 100 up, and otherwise to three figures."""
    return f"{number:,.0f}" if 100 <= number < 1e12 else f"{number:.3g}"


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def listed(words: Iterable[str]) -> str:
    """Such as 'a, b and c'."""
    *others, last = [*words] or [""]
    return f"{', '.join(others)} and {last}" if others else last


def duration(time: float, unit: str) -> str:
    """A length of time in words, such as '8 years'."""
    number = amount(time)
    return f"{number} {unit}{'' if number == '1' or unit.endswith('s') else 's'}"


def percent(chance: float, futures: int = 100) -> str:
    """Never 0% or 100%, nor closer to either than this number of replicates can show."""
    least = min(math.ceil(100 / futures), 50)
    if chance < 0.01:
        return f"under {least}%"
    return f"over {100 - least}%" if chance > 0.99 else f"{chance:.0%}"
