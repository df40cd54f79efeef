"""What the species of a file are called: as keys in results, and as people would write them."""

import re
from collections import Counter
from collections.abc import Sequence

from surveillance.spreadsheets.cells import vocabulary as known
from surveillance.spreadsheets.columns.series import Series
from surveillance.spreadsheets.selection import Selection
from world.scenario.consistency import NAME_LENGTH

# 'Dead animals' and 'hare density' need their second word.
COUNTING = (known.COUNT | {"nr", "ind", "cnt", "est"}) - {"animal", "density", "head", "pelt"}
TAXON = known.SPECIES - {"name", "type", "variable", "series"} | {"binomial"}
ROLES = {"prey": "prey", "pred": "predators", "predator": "predators", "predators": "predators"}
BRACKET = re.compile(r"\s*[(\[]([^()\[\]]*)[)\]]\s*$")


def keys_of(selection: Selection) -> list[str]:
    """Of the prey, then any predator."""
    names = [printable(series.name) for series in selection.series]
    if len(set(names)) < len(names):
        return [f"{name[:40]} ({role})" for name, role in zip(names, known.ROLES, strict=True)]
    return names


def printable(name: str) -> str:
    """The name in a form that a scenario accepts for a species."""
    return "".join(s if s.isprintable() else "?" for s in name)[:NAME_LENGTH].strip()


def labels_of(selection: Selection, rows: Sequence[int]) -> dict[str, str]:
    """Each species' label by its key, at one site. No two species get the same label."""
    keys = [*keys_of(selection), *(printable(other.name) for other in selection.roles.others)]
    labels = {
        key: printable(_named_beside(series, selection, rows) or readable(key))
        for key, series in zip(keys, selection.every_series, strict=True)
    }
    uses = Counter(label.casefold() for label in labels.values())
    return {k: label if uses[label.casefold()] == 1 else spaced(k) for k, label in labels.items()}


def spaced(name: str) -> str:
    return re.sub(r"(?<=[^\s_])_+(?=[^\s_])", " ", name)


def unit_in(heading: str) -> str:
    """Such as 'cells/ml' of 'algae (cells/ml)', but not 'west' of 'fir (west)'."""
    inner = found[1] if (found := BRACKET.search(heading)) else ""
    return inner if "/" in inner or not known.identifying_words(inner) else ""


def readable(heading: str) -> str:
    """'Red fox' for 'Red_fox_count', and 'hares' for 'Number of hares (thousands)'."""
    text = (BRACKET.sub("", heading) if unit_in(heading) else "") or heading
    if " " not in text:  # as a program writes it
        text = re.sub(r"(?<=[^\W\d])\.+(?=[^\W\d]|$)", " ", text)
        split_at_capitals = re.sub("(?<=[a-z])(?=[A-Z])", " ", text)
        text = split_at_capitals if known.says(split_at_capitals, COUNTING) else text
    words = spaced(text).split()
    telling = [i for i, word in enumerate(words) if not known.says_only(word, COUNTING)]
    if not any(known.identifying_words(words[i]) for i in telling):
        return spaced(text)
    text = " ".join(words[telling[0] : telling[-1] + 1]).strip(",:;")
    all_capitals = text.isupper() and known.role_of(text)
    return ROLES.get(text.casefold(), text.lower() if all_capitals else text)


def _named_beside(series: Series, selection: Selection, rows: Sequence[int]) -> str:
    """'Individuals_Prey' may stand beside a column 'Prey' that names the animal in every row."""
    own = known.identifying_words(series.name)
    if selection.species or (own and readable(series.name) not in ROLES.values()):
        return ""
    for column in selection.table.columns:
        names_a_taxon = known.says(column.name, TAXON)
        if own:
            fits = known.role_of(column.name) == known.role_of(series.name) and known.says_only(
                column.name, known.SPECIES | set(ROLES)
            )
        else:
            fits = names_a_taxon and len(selection.every_series) == 1
        if fits and not column.holds_numbers:
            cells = {column.cells[i] for i in rows} & set(column.levels)
            if len(cells) == 1 and (cell := cells.pop()).casefold() not in known.YES | known.NO:
                return spaced(cell)
    return ""
