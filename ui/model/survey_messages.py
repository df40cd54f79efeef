"""What `watch` is asked and what it answers, as plain data that passes between the processes."""

from pathlib import Path
from typing import NamedTuple

from basics.arrays import Floats
from surveillance.spreadsheets.choices import Choices
from world.scenario import Scenario


class Query(NamedTuple):
    path: Path
    choices: Choices
    floor: str = "0"
    horizon: float | None = None
    scale: float | None = None


class Counted(NamedTuple):
    """One species' counts, in the units of the file."""

    title: str
    times: Floats
    counts: Floats


class BandCurves(NamedTuple):
    times: Floats
    middle: Floats
    low: Floats
    high: Floats


class Future(NamedTuple):
    """The counts to come, led into by the level at the latest count."""

    label: str
    times: Floats
    quantiles: dict[float, Floats]


class SiteFindings(NamedTuple):
    name: str  # empty unless there are several sites
    title: str  # its species; empty at a site whose file does not name them
    level: str
    findings: list[str]
    background: list[str]  # how the file was read, and how the forecast was made
    figures: dict[str, str]  # its row of the ranking, by heading
    time_unit: str
    species: list[Counted]  # the prey first
    is_index: bool  # its counts are not single animals
    reasons: tuple[str, ...] = ()  # why the level is not 'ok'
    limits: BandCurves | None = None  # of the prey's counts
    estimate: BandCurves | None = None
    futures: tuple[Future, ...] = ()
    floor: float = 0.0
    horizon: float | None = None
    spells: tuple[tuple[float, float], ...] = ()  # of control
    onward: Scenario | None = None  # from the latest count, if a predator-prey model fits


class Findings(NamedTuple):
    about: str
    sites: list[SiteFindings]  # the most endangered first
    overall: tuple[str, ...] = ()  # on all the sites together
    legend: str = ""  # how to read their figures
