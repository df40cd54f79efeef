"""The `[[uncertain]]` ranges of a scenario, and the scenarios that they hold."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import NamedTuple, TypeVar

from basics.errors import InputError
from basics.wording import noun_for
from world.scenario.lookup import Path, Setting, find_setting, replaced
from world.scenario.places import Quality
from world.scenario.tables import Intervention, Tables, Uncertain

T = TypeVar("T", bound=Tables)

WHOLE, REAL = (int, int | None), (float, float | None, Quality)
# These say how a world is run and judged, and are no fact about it.
CHOSEN_TABLES = ("format", "run", "monitor", "observed", "uncertain")
CHOSEN_KEYS = (
    "max_animals",
    "coarsen",
    "cell_size",
    "floor",
    "removal_cost",
    "release_cost",
    "missing",
)


class Range(NamedTuple):
    key: str  # as the user wrote it
    path: Path
    low: float
    high: float
    whole: bool

    def at(self, share: float) -> float:
        """The value at a share of the way up. Whole numbers each have an equal stretch."""
        if self.whole:
            return int(min(self.low + math.floor(share * (self.high - self.low + 1)), self.high))
        return min(self.low + float(share) * (self.high - self.low), self.high)

    def __str__(self) -> str:
        return f"{self.low:,.12g} to {self.high:,.12g}"


def ranges_of(scenario: Tables) -> list[Range]:
    """In the order of the file. A range that its key cannot take is refused."""
    ranges: list[Range] = []
    for number, unsure in enumerate(scenario.uncertain):
        where = f"uncertain.{number}"
        if unsure.low > unsure.high:
            raise InputError(f"{where}: low is above high. Swap them.")
        try:
            setting = find_setting(scenario, unsure.setting)
            number_like = _as_number(scenario, setting)
        except InputError as error:
            raise InputError(f"{where}.setting: {error}") from None
        if any(earlier.path == setting.path for earlier in ranges):
            raise InputError(f"{where}.setting: {setting.key} is given twice. Keep one.")
        _check_ends(where, unsure, number_like)
        whole = number_like.annotation in WHOLE
        ranges.append(Range(unsure.setting, setting.path, unsure.low, unsure.high, whole))
    return ranges


def is_uncertain(scenario: Tables, *path: str | int) -> bool:
    return any(each.path == path and each.low < each.high for each in ranges_of(scenario))


def drawn(scenario: T, ranges: Iterable[Range], shares: Iterable[float]) -> T:
    """The scenario with nothing uncertain, each value being at its share of its range."""
    return _with(scenario, {each: each.at(s) for each, s in zip(ranges, shares, strict=True)})


def at_the_middle(scenario: T) -> T:
    """With each uncertain value in the middle of its range, and still marked as uncertain."""
    ranges = ranges_of(scenario)
    return drawn(scenario, ranges, [0.5] * len(ranges)).replace(uncertain=scenario.uncertain)


def check_extremes(scenario: T, check: Callable[[T], object]) -> None:
    """Refuse ranges that hold a scenario which `check` refuses, and name the values to blame."""

    def fault(values: Mapping[Range, float]) -> InputError | None:
        try:
            check(_with(scenario, values))
        except InputError as error:
            return error
        return None

    for extreme in _extremes(ranges_of(scenario)):
        if fault(values := extreme):
            for each in extreme:
                others = {other: value for other, value in values.items() if other != each}
                values = others if fault(others) else values
            if not values:
                check(_with(scenario, {}))  # the ranges are not to blame
            blamed = " and ".join(f"{each.key} = {value:,.12g}" for each, value in values.items())
            raise InputError(
                f"uncertain: narrow the {noun_for(len(values), 'range')}, since a future with "
                f"{blamed} cannot be run ({str(fault(values)).rstrip('.')})."
            )


def _extremes(ranges: list[Range]) -> Iterator[dict[Range, float]]:
    """All at one end, and each against all the others. Every pair meets in all four ways."""
    for end in (0, 1) if ranges else ():
        for contrary in (None, *ranges):
            yield {each: each.at(1 - end if each is contrary else end) for each in ranges}


def _with(scenario: T, values: Mapping[Range, float]) -> T:
    for each, value in values.items():
        scenario = replaced(scenario, each.path, value)
    return scenario.replace(uncertain=())


def _as_number(scenario: Tables, setting: Setting) -> Setting:
    """The key whose range and kind of number apply: itself, or what an intervention sets."""
    table = setting.table
    if isinstance(table, Intervention) and setting.name == "value" and table.setting:
        setting = find_setting(scenario, table.setting)
    if setting.annotation not in (*WHOLE, *REAL):
        raise InputError(f"{setting.key} is not a number. Compare its choices with `sweep`.")
    if setting.path[0] in CHOSEN_TABLES or setting.name in CHOSEN_KEYS:
        raise InputError(
            f"{setting.key} has no bearing on what the animals do. "
            "Choose a key such as a rate or a starting number."
        )
    return setting


def _check_ends(where: str, unsure: Uncertain, setting: Setting) -> None:
    about = setting.about
    least = -math.inf if about.low is None else about.low
    most = math.inf if about.high is None else about.high
    for end, value in (("low", unsure.low), ("high", unsure.high)):
        if not least <= value <= most:
            span = f"from {least:,.12g} to {most:,.12g} {about.unit}".rstrip()
            raise InputError(
                f"{where}.{end}: {value:g} is out of range for {setting.key}. Give a value {span}."
            )
        if setting.annotation in WHOLE and value % 1:
            raise InputError(
                f"{where}.{end}: {value:g} will not do for {setting.key}. Give a whole number."
            )
