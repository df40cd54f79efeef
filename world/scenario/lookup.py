"""Dotted keys such as `species.fox.death_rate`, as --set, sweeps and the window use them."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, TypeVar

from basics.errors import InputError
from basics.typos import likely_meant, suggest
from world.scenario.keys import About, Table, table_in
from world.scenario.symbols import textbook_hint
from world.scenario.tables import Tables

NOT_RATES = ("maturity_age", "max_age", "floor", "shape", "preference")
T = TypeVar("T", bound=Table)
Path = tuple[str | int, ...]


@dataclass(frozen=True)
class Setting:
    """One key of one scenario."""

    path: Path
    table: Table

    @property
    def key(self) -> str:
        return ".".join(map(str, self.path))

    @property
    def name(self) -> str:
        return str(self.path[-1])

    @property
    def value(self) -> Any:
        return getattr(self.table, self.name)

    @property
    def about(self) -> About:
        return self.table.about(self.name)

    @property
    def is_rate(self) -> bool:
        """Whether seasons and weather can multiply it."""
        of_animals = self.path[0] in ("species", "predation", "competition", "grass")
        number = self.annotation in (float, float | None) and self.name not in NOT_RATES
        return of_animals and number and self.about.live

    @property
    def annotation(self) -> Any:
        return type(self.table).model_fields[self.name].annotation


def settings(table: Table, path: Path = ()) -> Iterator[Setting]:
    """Every key of a scenario, set or not, in the order of the file."""
    for name, field in type(table).model_fields.items():
        value = getattr(table, name)
        if table_in(field.annotation) is None:
            yield Setting((*path, name), table)
        elif isinstance(value, Table):
            yield from settings(value, (*path, name))
        elif value is not None:
            for label, item in value.items() if isinstance(value, dict) else enumerate(value):
                yield from settings(item, (*path, name, label))


def find_setting(scenario: Tables, key: str) -> Setting:
    """Look a key up. A link goes by its number, by its two species, or by nothing if alone."""
    return _at_path(scenario, key) or _search(scenario, key)


def _at_path(table: Table, key: str) -> Setting | None:
    """The setting whose `key` is exactly this. It is quick, because it lists no other keys."""
    if key.startswith("habitat.classes."):  # one class's name may be another's code
        return None
    parts = iter(key.split("."))
    path: Path = ()
    for name in parts:
        field = type(table).model_fields.get(name)
        if field is None:
            return None
        path = (*path, name)
        if table_in(field.annotation) is None:
            return Setting(path, table) if next(parts, None) is None else None
        inner = getattr(table, name)
        if not isinstance(inner, Table):  # tables by name or in a list, or else unset
            items = inner if isinstance(inner, dict) else dict(enumerate(inner or ()))
            label = {str(label): label for label in items}.get(next(parts, ""))
            if label is None:
                return None
            path, inner = (*path, label), items[label]
        table = inner
    return None


def _search(scenario: Tables, key: str) -> Setting:
    """Try every spelling of every key, and suggest a remedy if none fits."""
    if scenario.intervention and not key.strip().casefold().startswith("intervention"):
        with suppress(InputError):  # a long plan would be most of the search
            return _search(scenario.replace(intervention=()), key)
    known = {
        spelling: setting
        for setting in settings(scenario)
        for spelling in _spellings(scenario, setting)
    }
    folded = {spelling.casefold(): setting for spelling, setting in known.items()}
    wanted = re.sub(r"\[(\d+)\]", r".\1", key.strip())
    if found := known.get(key) or known.get(wanted) or folded.get(wanted.casefold()):
        return found
    remedy = f"Keys look like species.{next(iter(scenario.species))}.death_rate or run.until."
    table, _, name = wanted.rpartition(".")
    beside = [key for key in known if key.rpartition(".")[0].casefold() == table.casefold()]
    if hint := textbook_hint(name):
        remedy = hint
    elif meant := likely_meant(wanted, known):
        remedy = f"Did you mean '{meant}'?"
    elif table and beside:
        remedy = suggest(name, (key.rpartition(".")[2] for key in beside))
    elif table.startswith("species.") and table[8:] not in scenario.species:
        remedy = f"There is no species '{table[8:]}'. {suggest(table[8:], scenario.species)}"
    elif elsewhere := [key for key in known if key.endswith(f".{name}")]:
        remedy = f"Did you mean '{elsewhere[0]}'?"
    raise InputError(f"{key}: unknown key. {remedy}")


def _spellings(scenario: Tables, setting: Setting) -> Iterator[str]:
    yield setting.key
    section = setting.path[0]
    if section in ("predation", "competition"):
        first, second = (value for _, value in list(setting.table)[:2])
        yield f"{section}.{first}.{second}.{setting.name}"
        if len(getattr(scenario, str(section))) == 1:
            yield f"{section}.{setting.name}"
    elif setting.path[:2] == ("habitat", "classes"):
        names = [kind.name for kind in scenario.habitat.classes.values()]
        if (name := scenario.habitat.classes[str(setting.path[2])].name) and names.count(name) == 1:
            yield f"habitat.classes.{name}.{setting.name}"


def replaced(table: T, path: Path, value: Any) -> T:
    """A copy with the key at a path changed, unchecked."""
    name, *rest = path
    inner = getattr(table, str(name))
    if isinstance(inner, Table):
        value = replaced(inner, tuple(rest), value)
    elif rest:
        label, item = rest[0], replaced(inner[rest[0]], tuple(rest[1:]), value)
        is_list = isinstance(label, int)
        value = (*inner[:label], item, *inner[1:][label:]) if is_list else inner | {label: item}
    return table.replace(**{str(name): value})
