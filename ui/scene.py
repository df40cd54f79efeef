"""What every panel is handed: the latest snapshot, the user's choices, and the means to act."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, Protocol

from basics.errors import InputError
from basics.wording import capital
from ui import preferences
from ui.camera import Camera
from ui.capture import Recorder
from ui.kit.canvas import Canvas
from ui.kit.widgets import Widgets
from ui.lessons.lesson_progress import LessonProgress
from ui.model.link import Link
from ui.model.messages import (
    Cells,
    Compiling,
    Curves,
    Lines,
    Mark,
    Notice,
    Option,
    PickForecast,
    Process,
    Refusal,
    Snapshot,
    StartFailure,
    Thumbnail,
    Tone,
    ViewState,
)
from ui.model.requests import Reply
from ui.tasks import BackgroundTasks
from world.scenario import Scenario

SPEEDS = (0.1, 0.25, 0.5, 1, 2, 4, 8, 16, 32, math.inf)
NOTICE_SECONDS, MOST_NOTICES = 4, 3
TURNS_SECONDS = 0.15  # for every panel to take its turn at showing a new snapshot
Tab = Literal["phase", "equations", "ages", "events", "experiment"]
Tool = Literal["follow", "add", "remove", "protect", "unprotect", "paint"]


@dataclass
class ViewOptions:
    """How the user has arranged the window. None of it touches the run."""

    detailed: bool = False  # in place of the simple view
    tab: Tab = "phase"
    log_scale: bool = False
    classic: bool = False  # in place of the corrected equations
    speed: int = SPEEDS.index(1)
    parameters: bool = False
    every_parameter: bool = False
    tool: Tool = "follow"
    zoom: float = 1.0  # of the whole window, on top of what suits its size
    folder: Path = field(default_factory=Path.cwd)


@dataclass
class Focus:
    """Choices that mean something within one scenario only."""

    camera: Camera = field(default_factory=Camera)
    followed: int | None = None
    species: int | None = None  # chosen for the mouse to add and remove
    pair: tuple[int, int] | None = None
    deciding: bool = True  # a halt's panel is in view
    pick: Option | float | None = None  # in place of the advice; a number is a share to cull
    dragged: tuple[str, str] | None = None  # the key and value of a slider that is held
    touched: str | None = None  # the key of a simple slider that is pointed at
    process: Process | None = None  # whose term is pointed at
    has_rare: bool | None = None  # what the choice of a log scale last followed
    label_places: dict[str, tuple[int, int, int]] = field(default_factory=dict)  # on the chart
    refusals: dict[str, str] = field(default_factory=dict)


class Page(Protocol):
    """Fills the window in place of the panels. Dialogs, notices and tips open over it."""

    def draw(self, scene: "Scene") -> None: ...

    def press(self, scene: "Scene", keys: str) -> bool:
        """Gives whether it took the keys, which are named as in 'ctrl z'."""

    def on_reply(self, reply: Reply) -> None: ...


class Scene:
    def __init__(self, scenario: Scenario, link: Link, widgets: Widgets) -> None:
        self.link, self.driver, self.widgets = link, link.driver, widgets
        self.snapshot = Snapshot.before(scenario)
        self.colours = list(scenario.colours.values())
        self.choices, self.focus = ViewOptions(), Focus()
        self.dialog: Callable[[Scene], None] | None = None
        self.page: Page | None = None
        self.pages: dict[str, Page] = {}  # by topic, kept also when they are left
        self.lesson: LessonProgress | None = None
        self.thumbnails: dict[str, Lines] = {}  # of the presets
        self.notices: dict[Notice, float] = {}  # with the time at which each goes
        self.recorder, self.tasks = Recorder(), BackgroundTasks()
        self.compiling, self.ready, self.quitting = False, False, False
        self.preferences: Path | None = None  # where the choice of view is kept, if anywhere
        self.moving_until = 0.0  # frames are drawn until then, though nothing else happens
        self.changes = 0  # counts what may alter any panel, apart from the run's going on
        self._showing = ViewState()
        self._requested = (0, False)  # a command's number, and whether it leaves the run going

    @property
    def canvas(self) -> Canvas:
        return self.widgets.canvas

    @property
    def scenario(self) -> Scenario:
        return self.snapshot.scenario

    @property
    def curves(self) -> Curves:
        """With the reference that is chosen."""
        return self.snapshot.curves.against(self.choices.classic and self.choices.detailed)

    @property
    def left(self) -> Lines | None:
        """An earlier future, to compare the run with."""
        if self.snapshot.comparison:
            return self.snapshot.comparison.lines
        return (
            self.lesson.earlier if self.lesson and self.lesson.is_shown_by(self.snapshot) else None
        )

    @property
    def grid(self) -> Cells:
        return Cells(0, 0, self.scenario.world.width, self.scenario.world.height)

    @property
    def caught_up(self) -> bool:
        """Whether the snapshot shows the effect of every command sent."""
        return self.snapshot.handled == self.link.sent

    @property
    def running(self) -> bool:
        """Start and Stop show at once, even if the engine is in the middle of a long step."""
        number, requested = self._requested
        return requested if self.snapshot.handled < number else self.snapshot.running

    @property
    def looks_ahead(self) -> bool:
        """The simple view tells nothing of the future until the run has begun."""
        snapshot = self.snapshot
        return bool(self.choices.detailed or snapshot.steps or self.running or snapshot.halt)

    @property
    def marks(self) -> tuple[Mark, ...]:
        return self.snapshot.marks if self.looks_ahead else ()

    @property
    def is_deciding(self) -> bool:
        return bool(self.snapshot.halt and self.focus.deciding)

    def show_halt(self) -> None:
        self.focus.deciding = True

    def recall_view(self, file: Path) -> None:
        self.preferences, self.choices.detailed = file, preferences.prefers_detail(file)

    def switch_view(self) -> None:
        choices = self.choices
        choices.detailed, choices.parameters, choices.tool = not choices.detailed, False, "follow"
        self.focus.deciding, self.changes = True, self.changes + 1
        if file := self.preferences:
            self.tasks.start(lambda: preferences.remember_view(file, choices.detailed))

    def start_or_stop(self) -> None:
        if self.running:
            self.driver.stop()
            self._requested = (self.link.sent, False)
        else:
            self.start()

    def start(self) -> None:
        if self.lesson and self.lesson.prediction is None:
            return self.notify("Choose your prediction first.")
        self.driver.start()
        self._requested = (self.link.sent, True)

    def leave_lesson(self) -> None:
        if self.lesson:
            self.driver.set_watching(self.lesson.was_watching)
            self.choices.log_scale &= not self.lesson.step.log
        self.lesson = None

    def set_speed(self, notch: int) -> None:
        notch = min(max(notch, 0), len(SPEEDS) - 1)
        if notch != self.choices.speed:
            self.choices.speed, self.changes = notch, self.changes + 1
            self.driver.set_speed(SPEEDS[notch])

    def set(self, key: str, text: str) -> None:
        self.focus.refusals.pop(key, None)
        self.driver.set(key, text)

    def show(self, dialog: "Callable[[Scene], None] | None") -> None:
        self.dialog = dialog

    def turn_to(self, page: Page | None) -> None:
        """None is the run, which stands still behind any other page."""
        if page and self.running:
            self.start_or_stop()
        self.page, self.dialog, self.changes = page, None, self.changes + 1

    @property
    def options(self) -> tuple[Option, ...]:
        """At a halt, the advice and then its alternatives."""
        halt = self.snapshot.halt
        offered = (halt.advice, *self.snapshot.alternatives) if halt else ()
        return tuple(option for option in offered if option.actions)

    @property
    def pick(self) -> Option | float | None:
        """What Apply would do."""
        return next(iter(self.options), None) if self.focus.pick is None else self.focus.pick

    def choose(self, pick: Option | float) -> None:
        self.focus.pick = pick
        self.driver.try_out(pick)

    @property
    def trial(self) -> PickForecast | None:
        """The forecast for the user's pick, once it has come."""
        trial = self.snapshot.trial
        return trial if trial and trial.pick == self.focus.pick else None

    @property
    def tabs(self) -> tuple[Tab, ...]:
        usual: tuple[Tab, ...] = ("phase", "equations", "ages", "events")
        return (*usual, "experiment") if self.snapshot.experiment else usual

    @property
    def tab(self) -> Tab:
        """The one that was chosen may have gone, even while its button was held."""
        return self.choices.tab if self.choices.tab in self.tabs else _first_tab(self.scenario)

    def notify(self, text: str, tone: Tone = "note") -> None:
        """One that ends in dots tells of work under way, and gives way to the next."""
        reading = NOTICE_SECONDS + len(text) / 20
        self.notices = {old: end for old, end in self.notices.items() if old.text[-1:] != "…"}
        self.notices[Notice(text, tone)] = time.monotonic() + reading
        self.notices = dict(list(self.notices.items())[-MOST_NOTICES:])

    def keep_moving(self, seconds: float) -> None:
        self.moving_until = max(self.moving_until, time.monotonic() + seconds)

    def take_messages(self) -> bool:
        """Take in what has come back, and say whether there is anything new to draw."""
        answered = self.tasks.collect()
        messages = [*self.link.receive(), *self.recorder.news()]
        for message in messages:
            match message:
                case Snapshot():
                    self._adopt(message)
                case Notice(ends_run=True) if self.lesson:
                    pass  # the lesson's card says how to go on
                case Notice(text, tone):
                    self.notify(text, tone)
                case Refusal(key, text):
                    self.focus.refusals[key] = text
                    self.changes += 1
                case Reply(topic) if topic in self.pages:
                    self.pages[topic].on_reply(message)
                case Thumbnail(preset, lines):
                    self.thumbnails[preset] = lines
                case StartFailure(text):
                    raise InputError(text)
                case Compiling(under_way):
                    self.compiling, self.ready = under_way, not under_way
                    self.changes += 1
        now, shown = time.monotonic(), len(self.notices)
        self.notices = {notice: end for notice, end in self.notices.items() if end > now}
        return answered or bool(messages) or len(self.notices) != shown

    def report_showing(self) -> None:
        """Tell the run what is on screen, if that has changed."""
        cells = self.focus.camera.cells(self.grid)
        focus, ages = self.focus, self.choices.detailed and self.tab == "ages"
        dragged = focus.dragged if self.widgets.pointer.held else None
        showing = ViewState(cells, focus.followed, ages, self.pair, dragged, focus.process)
        if showing != self._showing:
            self._showing = showing
            self.driver.set_showing(showing)

    @property
    def pair(self) -> tuple[int, int] | None:
        """The species across and up the phase plane."""
        scenario = self.scenario
        if self.focus.pair or len(scenario.names) < 2:
            return self.focus.pair
        links = (link for link in scenario.predation if link.prey != link.predator)
        link = next(links, None)
        return (scenario.index(link.prey), scenario.index(link.predator)) if link else (0, 1)

    @property
    def tool_species(self) -> int:
        """Until the user chooses, the mouse adds the first species and removes a predator."""
        if self.focus.species is not None:
            return self.focus.species
        predators = self.scenario.predators if self.choices.tool == "remove" else ()
        return self.scenario.index(predators[0]) if predators else 0

    def title_of(self, species: int) -> str:
        return capital(self.scenario.plural(self.scenario.names[species]))

    def _adopt(self, snapshot: Snapshot) -> None:
        old, new = self.scenario, snapshot.scenario
        if (old.name, old.names) != (new.name, new.names):
            self.focus = Focus()
            self.widgets.scrolled.clear()
        if len(new.names) == 1 and (old.names != new.names or not self.snapshot.run):
            self.choices.tab = _first_tab(new)
        if snapshot.run != self.snapshot.run:
            self.focus.followed = None
            self.focus.refusals.clear()
        if snapshot.handled != self.snapshot.handled and not self.widgets.pointer.held:
            self.changes += 1
        elif snapshot.time < self.snapshot.time:
            self.notices.clear()  # they tell of a future that has been left
        if snapshot.halt != self.snapshot.halt:
            self.focus.pick, self.focus.deciding = None, True
        if snapshot.experiment and not self.snapshot.experiment:
            self.choices.tab = "experiment"
        if snapshot.has_rare not in (None, self.focus.has_rare) and not self.lesson:
            self.choices.log_scale = self.focus.has_rare = bool(snapshot.has_rare)
        if snapshot.running:
            self.keep_moving(TURNS_SECONDS)
        self.snapshot, self.colours = snapshot, list(new.colours.values())
        if self.lesson and self.caught_up:
            if self.lesson.is_shown_by(snapshot):
                self.lesson.follow(snapshot)
            else:
                self.leave_lesson()


def _first_tab(scenario: Scenario) -> Tab:
    """A lone species has no phase plane."""
    return "phase" if len(scenario.names) > 1 else "ages"
