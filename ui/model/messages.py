"""What the run tells the window. All of it is plain data, so the window never imports Numba."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import IntEnum
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from basics.arrays import Floats
from ode_reference.events import Cause, Event
from surveillance.levels import Conclusion, Level
from ui.model.requests import Reply
from world.scenario import Scenario
from world.scenario.tables import Intervention

GROWN_GRASS = 255  # in a picture, where grass that has just been eaten is 0
Array = NDArray[Any]
Tone = Literal["ok", "note", "change", "warning", "critical"]


class Stage(IntEnum):
    YOUNG = 0
    ADULT = 1
    OLD = 2


class Cells(NamedTuple):
    """A rectangle of the grid."""

    x: int
    y: int
    width: int
    height: int


class Process(NamedTuple):
    """One way in which a species gains or loses animals. Each term of the equations is of one."""

    species: int
    cause: Cause
    other: int | None = None  # its predator or competitor or, for births, the prey that feeds them


class ViewState(NamedTuple):
    """What the window is showing, so that nothing else need be sent."""

    cells: Cells | None = None  # None is the whole grid
    followed: int | None = None  # an animal's identity
    ages: bool = False
    pair: tuple[int, int] | None = None  # the axes of the phase plane
    dragged: tuple[str, str] | None = None  # the key and value of a slider that is held
    process: Process | None = None  # whose term is pointed at


class Crowd(NamedTuple):
    """The animals in view, in order of identity."""

    identity: Array
    species: Array
    x: Array
    y: Array
    stage: Array  # each a Stage


class Followed(NamedTuple):
    identity: int
    species: str
    x: int
    y: int
    age: float
    energy: float
    kills: int


class Picture(NamedTuple):
    """The part of the world in view. Layers are [row, column], one value to a block of cells."""

    cells: Cells
    crowd: Crowd | None  # None when there are too many to draw
    density: Array | None  # a layer for each species
    grass: Array | None  # up to GROWN_GRASS
    refuge: Array | None
    kills: Array  # [kill, x or y], since the last picture
    followed: Followed | None
    one_in: int = 1  # each of the crowd stands for so many


class Sites(NamedTuple):
    """Where the events of one process happened lately."""

    process: Process
    identity: Array  # of each newcomer, who has walked on since; -1 for a loss
    places: Array  # [event, x or y]
    age: Floats  # from 0 for the newest to 1 for those about to be forgotten


class FlowReadings(NamedTuple):
    """What the window cannot work out from a scenario's keys and the counts."""

    measured: tuple[Event, ...] | None = None  # in units, if animals live on energy
    factors: Mapping[Process, float] = {}  # by which seasons and weather multiply a term now
    counted: dict[Process, float] | None = None  # a time unit, where the terms say little
    sites: Sites | None = None


class ChanceBand(NamedTuple):
    """The best equations that the run has, and their band. Animals as [time, species]."""

    curves: Floats
    low: Floats
    high: Floats
    corrected: tuple[str, ...]  # for 'space' and 'age'; with neither, they are the classic ones
    within: bool | None  # whether the run fits it; None if that cannot be said
    caveat: str | None
    unseen: tuple[str, ...] = ()  # such as 'fences'; with any, there is no band or verdict


class Curves(NamedTuple):
    """Animals as [time, species]."""

    times: Floats
    agents: Floats
    equations: Floats
    since: float = 0.0  # when the equations last started from the agents' counts
    chance: ChanceBand | None = None

    def against(self, classic: bool) -> "Curves":
        """With one reference in `equations`, and `chance` only if that is its band."""
        if not (self.chance and self.chance.corrected):
            return self
        if classic:
            return self._replace(chance=None)
        return self._replace(equations=self.chance.curves)


class Lines(NamedTuple):
    times: Floats
    animals: Floats  # [time, species]


class BranchSummary(NamedTuple):
    """One future in words."""

    outcome: str
    decision: str


class BranchComparison(NamedTuple):
    """The future that a rewind left, beside the present one."""

    lines: Lines  # of the one left, from where they part
    left: BranchSummary
    present: BranchSummary


class Mark(NamedTuple):
    time: float
    tone: Tone
    text: str
    label: str = ""  # a word or two, to stand on the chart


class Fan(NamedTuple):
    """One species' futures, as quantiles at each time."""

    lowest: Floats  # 5%
    lower_quartile: Floats
    median: Floats
    upper_quartile: Floats
    highest: Floats  # 95%


class ForecastSummary(NamedTuple):
    conclusion: Conclusion
    horizon: float
    screened: bool  # a few futures showed no danger, so no chance was measured
    futures: int
    caveat: str  # why the risk could not be confirmed, if so
    times: Floats
    fans: tuple[Fan, ...]  # by species
    risks: tuple[tuple[str, float], ...] = ()  # of each watched species


class Option(NamedTuple):
    """One thing that could be done at a halt, and what it would bring."""

    actions: tuple[Intervention, ...]
    risk: float
    outcome: str  # the risk in words
    text: str = ""  # all of it in sentences
    remarks: tuple[str, ...] = ()
    control: str = ""  # from here, phrases as the terminal has them; empty if there is no news
    lasts: str = ""
    taken: str = ""
    released: str = ""
    others: str = ""
    works: bool = True
    endangers: bool = False  # some other species may be lost by it
    delays: bool = False  # it only buys time


class Halt(NamedTuple):
    """Why the monitor stopped the run, and what it advises."""

    species: str
    headline: str  # what to do
    outcome: str  # what would come of it
    finding: str  # the danger and its cause
    risk: float
    advice: Option  # with no actions if nothing helps
    predators: tuple[str, ...]
    note: str  # on how to read the options


class PickForecast(NamedTuple):
    """The forecast for what the user has picked: an option, or a share of the predators to cull."""

    pick: Option | float
    option: Option
    forecast: ForecastSummary


class Experiment(NamedTuple):
    """Risks as [value, species] with their 95% intervals; NaN where there is none yet."""

    key: str
    time: float
    horizon: float
    values: Floats
    species: tuple[str, ...]
    risk: Floats
    low: Floats
    high: Floats
    futures: tuple[int, ...]  # by value
    progress: float = 0.0
    caveat: str = ""
    outdated: bool = False  # the run has gone on since, or another thing has been changed


class EquationSummary(NamedTuple):
    """What the equations say, in animals."""

    kind: str  # empty where they give no verdict
    verdict: str
    caveats: tuple[str, ...]
    pair: tuple[int, int] | None = None
    equilibrium: Floats | None = None
    nullclines: tuple[tuple[int, Floats], ...] = ()  # a species, and a line [point, 2]
    lost: tuple[str, ...] = ()  # in their long run
    notes: tuple[str, ...] = ()  # on keys that do not mean what they seem to


class Ages(NamedTuple):
    oldest: float
    counts: Array  # [class of age]; the last holds any that are older still


class Edits(NamedTuple):
    """What the user has done by hand."""

    undo: str = ""  # what Undo would take back, if anything
    redo: str = ""
    unsaved: Literal["", "scenario", "run"] = ""  # what must be saved to keep it all


@dataclass(frozen=True)
class Snapshot:
    """One moment of the run."""

    scenario: Scenario  # the rates that hold now
    draft: Scenario  # what Reset will start
    counts: tuple[int, ...]
    curves: Curves
    seed: int | None = None
    run: int = 0  # counts the runs begun
    web: int = 0  # the builder's number for the web that this grew from, if any
    handled: int = 0  # counts the commands carried out
    time: float = 0.0
    steps: int = 0
    step_seconds: float = 0.0  # of watching, at the present speed
    horizon: float = 1.0
    latest: float = 0.0  # the furthest moment that the timeline can go to
    running: bool = False
    watching: bool = True
    forecasting: bool = False
    progress: tuple[int, float] | None = None  # of a long one: its round, and the share done
    busy: bool = False  # some answer is still being worked out
    at_capacity: bool = False
    level: Level = "ok"
    picture: Picture | None = None
    forecast: ForecastSummary | None = None
    halt: Halt | None = None
    alternatives: tuple[Option, ...] = ()
    seeking: bool = False  # more alternatives may come
    trial: PickForecast | None = None
    comparison: BranchComparison | None = None
    experiment: Experiment | None = None
    preview: Lines | None = None  # the classic equations from now on, under a dragged slider
    analysis: EquationSummary | None = None
    has_rare: bool | None = None  # a species would lie flat on a linear axis; None until known
    flows: FlowReadings = field(default_factory=FlowReadings)
    marks: tuple[Mark, ...] = ()
    ages: tuple[Ages, ...] = ()
    deaths: dict[str, dict[str, int]] = field(default_factory=dict)
    edits: Edits = field(default_factory=Edits)

    @classmethod
    def before(cls, scenario: Scenario) -> "Snapshot":
        """What can be shown of a scenario that has yet to begin."""
        counts = np.array([scenario.starting_counts], float)
        curves = Curves(np.zeros(1), counts, counts)
        horizon = scenario.run.until / 4 or 1.0
        return cls(scenario, scenario, scenario.starting_counts, curves, horizon=horizon)


class Notice(NamedTuple):
    text: str
    tone: Tone = "note"
    ends_run: bool = False  # it says that the time is up


class Refusal(NamedTuple):
    """A value that an entry will not take."""

    key: str
    text: str


class Thumbnail(NamedTuple):
    """A quick run of a preset."""

    preset: str
    lines: Lines


class Compiling(NamedTuple):
    under_way: bool


class StartFailure(NamedTuple):
    """Why the first run could not begin."""

    text: str


Message = Snapshot | Notice | Refusal | Reply | Thumbnail | Compiling | StartFailure
