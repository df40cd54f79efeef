"""The web as it is being built: its edits, what is selected, and undo."""

from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

from basics.errors import InputError
from basics.wording import capital, listed, so_many
from ui.builder import defaults
from ui.wording import visible
from world.scenario import Scenario, editing
from world.scenario.editing import Link
from world.scenario.lookup import Path
from world.scenario.settings import changed

MOST_UNDONE = 200
WHOLE: Path = ()  # selected when nothing else is
DEPENDENT_TABLES = {"season": "season", "weather": "weather pattern", "catastrophe": "catastrophe",
                    "uncertain": "uncertain range", "intervention": "intervention"}  # fmt: skip


class Version(NamedTuple):
    scenario: Scenario
    selected: Path
    unsaved: Scenario | None


class Draft:
    def __init__(self, scenario: Scenario, tell: Callable[[str], None]) -> None:
        self.scenario, self.selected = scenario, WHOLE
        self.unsaved: Scenario | None = None  # the latest web made by hand, until it is in a file
        self.before: list[Version] = []
        self.after: list[Version] = []  # what has been undone
        self.refusals: dict[str, str] = {}  # by key
        self._tell = tell
        self._tried: tuple[object, Scenario, Scenario] = (None, scenario, scenario)

    @property
    def shows_unsaved(self) -> bool:
        return self.unsaved == self.scenario

    def select(self, place: Path) -> None:
        """The path may still have a species' old name, if this very click ended its renaming."""
        if place != self.selected and (
            place[:1] != ("species",) or place[1] in self.scenario.species
        ):
            self.selected, self.refusals = place, {}

    def undo(self) -> None:
        self._step_history(self.before, self.after)

    def redo(self) -> None:
        self._step_history(self.after, self.before)

    def start_from(self, scenario: Scenario) -> None:
        unsaved = self.unsaved
        self._edit(lambda _: scenario, WHOLE)
        self.unsaved = unsaved

    def set(self, key: str, value: str | tuple[str, ...]) -> None:
        self._edit(lambda web: changed(web, {key: value}), self.selected, key)

    def trying(self, setting: tuple[str, str] | None) -> Scenario:
        """The web with a key at the value of a held slider. It becomes an edit on release."""
        if setting is None:
            return self.scenario
        if self._tried[0] != setting or self._tried[1] is not self.scenario:
            tried = self.scenario
            with suppress(InputError):
                tried = changed(self.scenario, dict([setting]))
            self._tried = setting, self.scenario, tried
        return self._tried[2]

    def add_prey(self) -> bool:
        name, kind = defaults.free_name(self.scenario, "grazer"), defaults.new_prey(self.scenario)
        return self._edit(lambda web: editing.with_species(web, name, kind), ("species", name))

    def add_predator(self, prey: str) -> bool:
        """With its link, since that is what makes it a predator."""
        name = defaults.free_name(self.scenario, "hunter")

        def add(web: Scenario) -> Scenario:
            web = editing.with_species(web, name, defaults.new_predator(web, prey))
            return editing.with_link(web, defaults.new_predation(web, name, prey))

        return self._edit(add, ("species", name))

    def add_forcing(self, kind: str) -> None:
        """A season, weather or a catastrophe."""
        place = (kind, len(getattr(self.scenario, kind)))
        self._edit(lambda web: editing.with_forcing(web, defaults.new_forcing(web, kind)), place)

    def rename(self, old: str, text: str) -> None:
        new = " ".join(visible(text).split())
        self._edit(lambda web: editing.renamed(web, old, new), ("species", new), "name of species")

    def add_links(self, *links: Link) -> None:
        def add(web: Scenario) -> Scenario:
            for link in links:
                web = editing.with_link(web, link)
            return web

        section = editing.section_of(links[0])
        self._edit(add, (section, len(getattr(self.scenario, section))))

    def remove(self) -> None:
        """Remove what is selected, and tell the user of any hidden table that goes with it."""
        place, web = self.selected, self.scenario
        if place == WHOLE or not self._edit(lambda web: editing.without(web, place), WHOLE):
            return
        tally = Counter(str(path[0]) for path in editing.dependents_of(web, place))
        gone = [
            so_many(tally[name], noun) for name, noun in DEPENDENT_TABLES.items() if tally[name]
        ]
        if place[0] == "species" and web.observed and place[1] in web.observed.counts:
            gone.append("its field counts")
        if gone:
            self._tell(f"With it went {listed(gone)}. Undo brings all back.")

    def _edit(self, edit: Callable[[Scenario], Scenario], selected: Path, key: str = "") -> bool:
        """Apply an edit. A refusal is shown under the entry for `key`, or else as a notice."""
        self.refusals = {}
        try:
            edited = edit(self.scenario)
        except InputError as error:
            if key:
                self.refusals[key] = _without_key(str(error))
            else:
                self._tell(_without_key(str(error)))
            return False
        if edited != self.scenario:
            self.before = [*self.before[-MOST_UNDONE:], self._version]
            self.scenario, self.unsaved, self.after = edited, edited, []
        self.selected = selected
        return True

    def _step_history(self, source: list[Version], target: list[Version]) -> None:
        if source:
            target.append(self._version)
            (self.scenario, self.selected, self.unsaved), self.refusals = source.pop(), {}

    @property
    def _version(self) -> Version:
        return Version(self.scenario, self.selected, self.unsaved)


def _without_key(refusal: str) -> str:
    """An error's message without the key that it begins with."""
    key, colon, rest = refusal.partition(": ")
    return capital(rest if colon and (key.startswith("species") or " " not in key) else refusal)
