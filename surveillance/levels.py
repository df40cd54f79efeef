"""How a world stands, in levels and words. The window reads these, so this loads no compiler."""

from collections.abc import Collection, Sequence
from typing import Literal, NamedTuple, get_args

from basics.wording import capital
from world.scenario import Scenario

Level = Literal["ok", "warning", "critical"]
LEVELS: tuple[Level, ...] = get_args(Level)
HEADINGS: dict[Level, str] = {"ok": "All is well", "warning": "Warning", "critical": "Critical"}


class Conclusion(NamedTuple):
    """What `conclusion.conclude` makes of a forecast."""

    species: str | None  # the gravest of those that are above their floor, or yet to be released
    risk: float
    interval: tuple[float, float]
    level: Level  # by the risks alone; a monitor also waits for the time to act
    outlook: str  # one line, for a gauge
    findings: tuple[str, ...]  # each watched species, the gravest first, and then any others
    action: str  # what to do, or that nothing need be done
    awaited: tuple[str, ...]  # those that are yet to be released


class Status(NamedTuple):
    heading: str
    level: Level


def status(
    scenario: Scenario, counts: Sequence[int], level: Level, awaited: Collection[str] = ()
) -> Status:
    """From the counts and the monitor's level, which is that of the species above their floors.

    All is well only if no species is lost. One that is `awaited` is yet to be released.
    """
    present = dict(zip(scenario.names, counts, strict=True))
    began = dict(zip(scenario.names, scenario.starting_counts, strict=True))
    absent = [name for name in scenario.names if not present[name] and name not in awaited]
    died_out = [name for name in absent if began[name] and not scenario.species[name].pest]
    lost = [name for name in died_out if name in scenario.protected]
    low = [name for name in scenario.protected if 0 < present[name] <= scenario.floor_of(name)]
    missing = [name for name in absent if name in scenario.protected]
    if level != "ok":
        return Status(HEADINGS[level], level)
    if lost:
        return Status(f"{_who(scenario, lost)} died out", "critical")
    if low:
        return Status(f"{_who(scenario, low)} at or below their floor", "critical")
    if died_out:
        return Status(f"{_who(scenario, died_out)} died out", "warning")
    if missing:
        return Status(f"{_who(scenario, missing)} are absent", "warning")
    return Status(HEADINGS[level] if scenario.protected else "No species is watched", level)


def _who(scenario: Scenario, names: Sequence[str]) -> str:
    return capital(scenario.plural(names[0])) if len(names) == 1 else f"{len(names)} species"
