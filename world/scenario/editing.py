"""Adding, renaming and removing species and links, in every key that names them."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

from basics.errors import InputError
from world.scenario import Scenario
from world.scenario.lookup import Path, find_setting
from world.scenario.tables import Catastrophe, Competition, Predation, Season, Species, Weather
from world.scenario.validation import validate

Link = Predation | Competition
Forcing = Season | Weather | Catastrophe
Raw = dict[str, Any]

# By list of tables, the keys that hold one or more species' names.
SPECIES_KEYS = {
    "predation": ("predator", "prey"),
    "competition": ("species", "rival"),
    "catastrophe": ("species",),
    "intervention": ("species",),
}
KEYED_SECTIONS = ("season", "weather", "uncertain", "intervention")  # each may name a key
LINKS = ("predation", "competition")


def with_species(scenario: Scenario, name: str, species: Species) -> Scenario:
    _check_free(scenario, name)
    return validate(
        Scenario, scenario.replace(species=scenario.species | {name: species}).model_dump()
    )


def with_link(scenario: Scenario, link: Link) -> Scenario:
    section, tables = section_of(link), scenario.model_dump()
    tables[section] = (*tables[section], link.model_dump())
    return _rebuilt(scenario, tables, {}, set())


def with_forcing(scenario: Scenario, forcing: Forcing) -> Scenario:
    section, tables = type(forcing).__name__.lower(), scenario.model_dump()
    tables[section] = (*tables[section], forcing.model_dump())
    return validate(Scenario, tables)


def renamed(scenario: Scenario, old: str, new: str) -> Scenario:
    """The same with a species renamed. Its `plural` belonged to the old name, so it is dropped."""
    if new == old:
        return scenario
    _check_free(scenario, new, but=old)
    tables = scenario.model_dump()
    tables["species"][old]["plural"] = None
    return _rebuilt(scenario, tables, {old: new}, set())


def without(scenario: Scenario, place: Path) -> Scenario:
    """Remove a table, such as ("species", "fox") or ("predation", 0), and all that needs it."""
    if place[0] == "species" and len(scenario.species) == 1:
        raise InputError("A web needs one species at least. Add another first.")
    return _rebuilt(scenario, scenario.model_dump(), {}, dependents_of(scenario, place) | {place})


def dependents_of(scenario: Scenario, place: Path) -> set[Path]:
    """The other tables that would mean nothing without it."""
    gone = {place}
    while more := set(_orphans(scenario, gone)) - gone:
        gone |= more
    return gone - {place}


def section_of(link: Link) -> str:
    return "predation" if isinstance(link, Predation) else "competition"


def _check_free(scenario: Scenario, name: str, but: str = "") -> None:
    """Keys are looked up in any letter case, so two names must differ by more."""
    if any(other.casefold() == name.casefold() for other in scenario.names if other != but):
        raise InputError(f"There is a species '{name}' already. Choose another name.")


def _orphans(scenario: Scenario, gone: set[Path]) -> Iterator[Path]:
    for section in {*SPECIES_KEYS, *KEYED_SECTIONS}:
        for number, table in enumerate(getattr(scenario, section)):
            needs: list[list[Path]] = [
                [("species", name) for name in _as_tuple(getattr(table, key))]
                for key in SPECIES_KEYS.get(section, ())
            ]
            keys = _as_tuple(getattr(table, "setting", None))
            needs.append([_path(scenario, key)[:2] for key in keys])
            if any(choices and gone.issuperset(choices) for choices in needs):
                yield section, number


def _as_tuple(value: str | tuple[str, ...] | None) -> tuple[str, ...]:
    return (value,) if isinstance(value, str) else value or ()


def _in_form_of(value: str | tuple[str, ...], items: list[str]) -> str | tuple[str, ...]:
    return items[0] if isinstance(value, str) else tuple(items)


def _path(scenario: Scenario, key: str) -> Path:
    """A key's path. It is empty if unknown, as an intervention's may be until a run begins."""
    with suppress(InputError):
        return find_setting(scenario, key).path
    return ()


def _rebuilt(old: Scenario, tables: Raw, names: Mapping[str, str], gone: set[Path]) -> Scenario:
    """A scenario from `tables`, with species renamed by `names` and the tables in `gone` removed.

    `tables` must be in the same order as those of `old`. Keys that refer to them are updated.
    """
    kept = {name: names.get(name, name) for name in old.names if ("species", name) not in gone}
    moved: dict[Path, Path] = {("species", name): ("species", new) for name, new in kept.items()}
    for section in {*SPECIES_KEYS, *KEYED_SECTIONS}:
        staying = [n for n in range(len(tables[section])) if (section, n) not in gone]
        moved |= {(section, was): (section, now) for now, was in enumerate(staying)}
        tables[section] = [tables[section][number] for number in staying]
    _rename_species(tables, kept)

    # Seasons and the like are added last, since they are checked against the keys that they name.
    keyed = [table for section in KEYED_SECTIONS for table in tables[section] if table["setting"]]
    links = {section: tuple(tables[section]) for section in LINKS}
    web = validate(Scenario, {"species": tables["species"], "world": tables["world"]} | links)
    for table in keyed:
        paths = {key: _path(old, key) for key in _as_tuple(table["setting"])}
        table["setting"] = _in_form_of(
            table["setting"],
            [
                _updated_key(web, key, path, (*moved.get(path[:2], path[:2]), *path[2:]))
                for key, path in paths.items()
                if path[:2] not in gone
            ],
        )
    return validate(Scenario, tables)


def _rename_species(tables: Raw, kept: Mapping[str, str]) -> None:
    def in_list(names: tuple[str, ...]) -> list[str]:
        return [kept[name] for name in names if name in kept]

    def in_keys(table: Raw) -> Raw:
        return {kept[name]: value for name, value in table.items() if name in kept}

    tables["species"] = in_keys(tables["species"])
    for section, keys in SPECIES_KEYS.items():
        for table in tables[section]:
            table |= {
                k: _in_form_of(table[k], in_list(_as_tuple(table[k]))) for k in keys if table[k]
            }
    if protect := tables["monitor"]["protect"]:
        tables["monitor"]["protect"] = in_list(protect) or None
    for kind in tables["habitat"]["classes"].values():
        if isinstance(kind["quality"], dict):
            kind["quality"] = in_keys(kind["quality"]) or 1.0
    if tables["observed"]:
        tables["observed"]["counts"] = in_keys(tables["observed"]["counts"])


def _updated_key(web: Scenario, key: str, was: Path, now: Path) -> str:
    """A dotted key for the setting's new path: `key` itself, if it still leads there."""
    of_the_web = was[:1] in (("species",), *((section,) for section in LINKS))
    if (_path(web, key) if of_the_web else was) == now:
        return key
    if now[0] in LINKS:
        pair = ".".join(
            getattr(getattr(web, str(now[0]))[now[1]], k) for k in SPECIES_KEYS[str(now[0])]
        )
        if _path(web, by_name := f"{now[0]}.{pair}.{now[2]}") == now:
            return by_name
    return ".".join(map(str, now))
