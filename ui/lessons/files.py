"""Lessons on disk. Every step is checked as the file is read, before a class meets it."""

import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import assets
from basics import limits
from basics.errors import InputError, blaming
from basics.files import read_bytes
from basics.text import decode
from ui.lessons.tables import FORMAT, LessonStep, LessonTables
from world.management.plans import rates_after
from world.scenario import Scenario
from world.scenario.consistency import check_intervention, check_known
from world.scenario.settings import changed
from world.scenario.validation import validate
from world.storage.scenario_file import load, preset_path, tables_in

LESSON_SUFFIX = ".lesson"
MOST_PARTS = 8  # more than any key has
LESSONS = assets.FOLDER / "lessons"


class Lesson(NamedTuple):
    title: str
    summary: str
    steps: tuple[LessonStep, ...]
    scenarios: tuple[Scenario, ...]  # one for each step, ready to run


def is_lesson(path: Path) -> bool:
    """Text editors may add a suffix of their own."""
    return path.name.lower().removesuffix(".toml").removesuffix(".txt").endswith(LESSON_SUFFIX)


def built_in() -> list[Lesson]:
    return [load_lesson(path) for path in sorted(LESSONS.glob(f"*{LESSON_SUFFIX}"))]


def load_lesson(path: Path) -> Lesson:
    text = decode(read_bytes(path, limits.SCENARIO_BYTES), path)
    with blaming(path.name):
        tables = _checked(tables_in(text))
        base = _scenario(tables.scenario, path.parent)
        with blaming("set"):
            base = changed(base, dict(_dotted(tables.set)))
        scenarios = []
        for number, step in enumerate(tables.step, 1):
            with blaming(f"step {number}"):
                about = f"Step {number} of {len(tables.step)}. {tables.summary}".strip()
                scenarios.append(
                    _for_step(base, step).replace(name=tables.title, description=about)
                )
    return Lesson(tables.title, tables.summary, tables.step, tuple(scenarios))


def _checked(raw: dict[str, Any]) -> LessonTables:
    version = {name.lower(): value for name, value in raw.items()}.get("format")
    if isinstance(version, int) and version > FORMAT:
        raise InputError(
            f"format: {version} is newer than this Preywatch reads. Upgrade Preywatch."
        )
    if "species" in raw:
        raise InputError("holds a scenario's tables. In a lesson, write [scenario.species.NAME].")
    try:
        return validate(LessonTables, raw)
    except InputError as error:  # people count their steps from 1, as the window does
        text = re.sub(r"^step\.[\w.]+", _counted_from_one, str(error))
        raise InputError(text.replace("[[predation]]", "[[step]]")) from None


def _counted_from_one(place: re.Match[str]) -> str:
    return re.sub(r"\.(\d+)", lambda found: f" {int(found[1]) + 1}", place[0]).replace(".", ", ")


def _scenario(given: object, folder: Path) -> Scenario:
    with blaming("scenario"):
        if isinstance(given, dict):
            return validate(Scenario, given, folder)
        if not (isinstance(given, str) and given.isprintable()):
            raise InputError("give a preset's name or a file's name in quotes, or a table.")
        return load(
            folder / given.replace("\\", "/") if "." in given else preset_path(given.strip())
        )


def _dotted(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """TOML reads an unquoted dotted key as tables within tables."""
    for name, value in table.items():
        if isinstance(value, dict) and prefix.count(".") < MOST_PARTS:
            yield from _dotted(value, f"{prefix}{name}.")
        else:
            yield prefix + name, value


def _for_step(base: Scenario, step: LessonStep) -> Scenario:
    with blaming("set"):
        scenario = changed(base, dict(_dotted(step.set)))
    if (animals := sum(scenario.starting_counts)) > scenario.world.max_animals:
        raise InputError(f"world.scale: {animals:,} animals are over world.max_animals. Lower it.")
    if not (until := step.until or scenario.run.until):
        raise InputError("until: the run would end at once. Give a time.")
    for number, intervention in enumerate(step.intervention, 1):
        check_intervention(scenario, intervention, f"intervention {number}")
        with blaming(f"intervention {number}"):
            rates_after(scenario, intervention)
        if intervention.time >= until:
            raise InputError(
                f"intervention {number}: comes after the run's end at {until:g}. Move it."
            )
    for number, expected in enumerate(step.expect, 1):
        check_known(scenario.species, f"expect {number}, species", expected.species)
        if not expected.since < (until if expected.until is None else expected.until) <= until:
            raise InputError(
                f"expect {number}: give since and until in order, from 0 to {until:g}."
            )
    scenario = scenario.with_interventions((*scenario.intervention, *step.intervention))
    # The chart holds three horizons, so with this one the whole run stays on it.
    paced = {"run.until": until, "run.pace": until / step.seconds, "monitor.horizon": until / 2}
    return changed(scenario, paced)
