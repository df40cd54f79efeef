"""Turns raw tables into a scenario, and Pydantic's complaints into one clear sentence."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any, TypeVar, get_args

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from basics.errors import InputError
from basics.typos import suggest
from world.scenario import Scenario
from world.scenario.keys import Table, table_in
from world.scenario.places import Area
from world.scenario.symbols import textbook_hint
from world.scenario.tables import FORMAT, Season

T = TypeVar("T", bound=Table)

DECIMAL_COMMA = re.compile(r"(?<![\w.,])([-+]?\d+),(\d+)(?![\w.,])")
TRIED = re.compile(r"str|float|(tuple|dict)\[.*")
EXPECTED = {
    "float": "a number",
    "int": "a whole number",
    "bool": "true or false",
    "string": "text in quotes",
    "finite": "a finite number",
    "tuple": "a list; a table that can repeat takes double brackets, as in [[predation]]",
    "dict": "a table",
    "model": "a table",
}


def validate(kind: type[T], tables: dict[str, Any], folder: Path | None = None) -> T:
    """Build a scenario or one of its tables, or raise an `InputError` naming the first fault.

    A map's path counts from `folder`, or else from the working one.
    """
    try:
        return kind.model_validate(tables, context=folder)
    except ValidationError as error:
        # A newer format explains unknown keys, and a misspelt key explains a missing one.
        first = min(
            error.errors(), key=lambda e: (e["loc"] != ("format",), e["type"] != "extra_forbidden")
        )
        raise InputError(_explain(kind, first)) from None


def comma_remedy(text: str) -> str | None:
    if not (found := DECIMAL_COMMA.search(text)):
        return None
    whole, rest = found.groups()
    thousands = f", or {whole}{rest} for thousands" if len(rest) == 3 and int(whole) else ""
    return f"{found[0]} has a comma. Write {whole}.{rest} with a decimal point{thousands}."


def _explain(kind: type[Table], error: ErrorDetails) -> str:
    # Where a key may be of several kinds, Pydantic adds which of them it was trying.
    error["loc"] = tuple(p for p in error["loc"] if not TRIED.fullmatch(str(p)))
    where = ".".join(map(str, error["loc"]))
    problem = _problem(_owner(kind, error["loc"][:-1]), error)
    return f"{where}: {problem}" if where else problem


def _owner(kind: type[Table], path: Sequence[str | int]) -> type[Table]:
    for part in path:
        if field := kind.model_fields.get(str(part)):
            kind = table_in(field.annotation) or kind
    return kind


def _problem(owner: type[Table], error: ErrorDetails) -> str:
    fault, value, context = error["type"], error["input"], error.get("ctx", {})
    name = str(error["loc"][-1]) if error["loc"] else ""
    shown = repr(value)[:60]
    if fault == "value_error":
        return str(context["error"])
    if fault == "extra_forbidden" and owner is Area and name.lower() in ("habitat", "class"):
        return "unknown key. Give the class refuge = true, or name it as an intervention's habitat."
    if name == "area" and isinstance(value, str):
        return f"is a rectangle. To name a class, write habitat = {shown}."
    if fault == "extra_forbidden":
        return f"unknown key. {textbook_hint(name) or suggest(name, owner.model_fields)}"
    if fault == "missing":
        return "is missing. Add it" + (", as in [species.rabbit]." if name == "species" else ".")
    if (owner, name, fault) == (Scenario, "format", "less_than_equal"):
        return f"{value} is newer than this Preywatch reads ({FORMAT}). Upgrade Preywatch."
    if fault in ("greater_than_equal", "less_than_equal") and value == value:  # nan is not
        about = owner.about(name)
        negative = "cannot be negative" if about.low == 0 and "ge" in context else "is out of range"
        span = f"from {about.low:,.12g} to {about.high:,.19g} {about.unit}".rstrip()
        if (owner, name) == (Season, "amplitude") and abs(float(value)) > 1:
            negative = "would make the rate negative for part of the year"
        return f"{shown} {negative}. Give a value {span}."
    if fault == "literal_error":
        choices = get_args(owner.model_fields[name].annotation)
        return f"{shown} is not a choice. {suggest(str(value), choices)}"
    if fault == "string_pattern_mismatch":
        return f"{shown} has the wrong form. {owner.about(name).help}"
    if fault == "string_too_long":
        return f"is too long. Use at most {context['max_length']} characters."
    if isinstance(value, str) and (remedy := comma_remedy(value)):
        return remedy
    return f"{shown} will not do. Give {EXPECTED.get(fault.split('_')[0], 'a finite number')}."
