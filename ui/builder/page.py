"""The page itself: its bar, its keys, and which of its parts goes where."""

from functools import partial
from pathlib import Path

from basics import limits
from basics.wording import capital
from ui.builder.defaults import fresh_web
from ui.builder.diagram import Diagram
from ui.builder.draft import WHOLE, Draft
from ui.builder.environment import environment_card, height_for
from ui.builder.equations import EquationCard
from ui.builder.inspector import Inspector
from ui.builder.placing import levels_of
from ui.builder.solution_card import SolutionCard
from ui.dialogs.files import FileDialog
from ui.dialogs.menu import MenuItem, open_menu
from ui.dialogs.unsaved import LONGEST_NAME, Saver, UnsavedWork
from ui.kit import theme
from ui.kit.box import Box
from ui.kit.widgets import Action
from ui.model.builder_requests import TOPIC
from ui.model.requests import Reply
from ui.page_bar import Button, page_bar
from ui.scene import Scene
from world.scenario import Scenario

INSPECTOR, MOST_BESIDE = 330, 8
LEFT_UNSAVED = "Your web is not saved yet. B leads back to it."
SET_ASIDE = "This is the scenario that is open. Undo brings back your web, which is not saved."


def open_builder(scene: Scene) -> None:
    """Open the builder on the current scenario.

    A web that was left is kept, or is one Undo away.
    """
    page = scene.pages.get(TOPIC)
    if not isinstance(page, BuilderPage):
        page = scene.pages[TOPIC] = BuilderPage(scene)
    page.show_scenario(scene.snapshot.draft)
    scene.turn_to(page)


class BuilderPage:
    def __init__(self, scene: Scene) -> None:
        self._scene, self._open = scene, scene.snapshot.draft
        self.draft = Draft(self._open, scene.notify)
        self.solution_card = SolutionCard(scene.driver.ask)
        self._diagram, self._equations, self._inspector = Diagram(), EquationCard(), Inspector()
        self._shown, self._got_reply = self._open, False
        self._sent_web: tuple[int, Scenario | None] = (0, None)  # its number, and the web

    def show_scenario(self, scenario: Scenario) -> None:
        if scenario == self._open:
            return
        draft, self._open, showed_unsaved = self.draft, scenario, self.draft.shows_unsaved
        draft.start_from(scenario)
        if self._runs_unsaved:
            draft.unsaved, self._sent_web = scenario, (self._sent_web[0], scenario)
        elif showed_unsaved and not draft.shows_unsaved:
            self._scene.notify(SET_ASIDE)

    @property
    def _runs_unsaved(self) -> bool:
        """Whether the open scenario is the unsaved web, with whatever was done to it in the run."""
        unsaved = self.draft.unsaved
        return unsaved is not None and self._sent_web == (self._scene.snapshot.web, unsaved)

    def put_on_map(self, path: Path) -> None:
        self._scene.driver.put_on_map(path, *self._send_to_run())

    def on_reply(self, reply: Reply) -> None:
        if isinstance(saved := reply.content, Scenario):
            from_the_run = self._runs_unsaved and saved == self._scene.snapshot.draft
            if from_the_run or saved == self.draft.unsaved:
                self.draft.unsaved = None
            return
        self.solution_card.on_reply(reply)
        self._got_reply = True

    def press(self, scene: Scene, keys: str) -> bool:
        draft = self.draft
        actions: dict[str, Action] = {
            "escape": self._leave if draft.selected == WHOLE else partial(draft.select, WHOLE),
            "ctrl z": draft.undo,
            "ctrl y": draft.redo,
            "ctrl shift z": draft.redo,
            "ctrl s": self._ask_to_save,
            "ctrl enter": self._run,
            "delete": draft.remove,
            "backspace": draft.remove,
        }
        if keys in actions and not scene.widgets.pointer.held:
            actions[keys]()
        return keys in actions

    def draw(self, scene: Scene) -> None:
        draft, rows, held = self.draft, self._inspector.rows, bool(scene.widgets.pointer.held)
        if not held:
            rows.settle()
        # Under a dragged slider, new equations and a new chart take a frame each.
        if not (rows.dragged and self._got_reply):
            self._shown = draft.trying(rows.dragged)
        shown, self._got_reply = self._shown, False
        self.solution_card.update(shown, held=rows.dragged is not None)
        page = page_bar(scene, "Build a web", shown.name, self._buttons(), self._leave)
        body = page.inset(theme.GAP)
        side = body.take_right(INSPECTOR, theme.GAP)
        environment_card(scene, side.take_bottom(height_for(draft.scenario), theme.GAP), draft)
        self._inspector.draw(scene, side, draft)
        # A large web takes the chart's place, which moves down beside the equations.
        large = len(shown.names) > MOST_BESIDE or max(levels_of(shown).values()) > 2
        top = body.take_top(round((0.62 if large else 0.53) * body.height), theme.GAP)
        beside = body if large else top
        chart = beside.take_right(round((0.36 if large else 0.43) * beside.width), theme.GAP)
        self._web(scene, top)
        self.solution_card.draw(scene, chart, shown)
        self._equations.draw(scene, body, draft, shown, self.solution_card.solution_for(shown))

    def _web(self, scene: Scene, box: Box) -> None:
        canvas, widgets = scene.canvas, scene.widgets
        room = canvas.card(box)
        row = room.take_top(28)
        full = len(self.draft.scenario.names) >= limits.SPECIES
        tips = {
            "predator": "Add a species that has young only from its kills",
            "prey": "Add a species that feeds itself, such as a plant or a grazer",
        }
        for kind, tip in tips.items():
            label = kind.capitalize()
            place = row.take_right(widgets.button_width(label, "add"), 6)
            add = partial(self._ask_for_diet, place) if kind == "predator" else self._add_prey
            widgets.button(
                f"add {kind}", place, label, add,
                icon="add", enabled=not full,
                tip=f"A web has at most {limits.SPECIES} species" if full else tip,
            )  # fmt: skip
        canvas.text("Who eats whom", row, size=theme.HEADING, bold=True)
        with canvas.within(box):
            self._diagram.draw(scene, room, self.draft)

    def _add_prey(self) -> None:
        self._inspector.naming = self.draft.add_prey()

    def _ask_for_diet(self, button: Box) -> None:
        web = self.draft.scenario
        if len(web.names) == 1:
            return self._add_predator(web.names[0])
        diets = (
            MenuItem(capital(web.plural(n)), partial(self._add_predator, n)) for n in web.names
        )
        open_menu(self._scene, button, [MenuItem("What does it eat?"), *diets])

    def _add_predator(self, prey: str) -> None:
        self._inspector.naming = self.draft.add_predator(prey)

    def _buttons(self) -> list[Button]:
        draft, afresh = self.draft, "Start from one species. Undo brings this web back"
        return [
            Button(
                "undo", "Undo", draft.undo, "Undo  (Ctrl Z)", "undo", enabled=bool(draft.before)
            ),
            Button("redo", "", draft.redo, "Redo  (Ctrl Y)", "redo", enabled=bool(draft.after)),
            Button(
                "afresh", "Start afresh", lambda: draft.start_from(fresh_web()), afresh, "reset"
            ),
            Button("save web", "Save…", self._ask_to_save, "As a scenario file  (Ctrl S)", "file"),
            Button(
                "run web",
                "Run it",
                self._run,
                "Watch its animals  (Ctrl Enter)",
                "start",
                "primary",
            ),
        ]

    def _ask_to_save(self) -> None:
        title, save, suffix, named = self._saver(self.draft.scenario)
        self._scene.show(FileDialog(self._scene, title, "Save", save, suffix, named))

    def _saver(self, web: Scenario) -> Saver:
        def save(path: Path, overwrite: bool) -> None:
            self._scene.driver.save_scenario(path, overwrite, web)

        return Saver("Save the web", save, ".toml", web.name)

    def unsaved_work(self) -> UnsavedWork | None:
        """The unsaved web, if any. None if the run holds it, since the run then reports it."""
        web = self.draft.unsaved
        if web is None or (self._runs_unsaved and self._scene.snapshot.edits.unsaved):
            return None
        return UnsavedWork(f"Your web “{web.name[:LONGEST_NAME]}” is not saved.", self._saver(web))

    def _leave(self) -> None:
        self._scene.turn_to(None)
        if self.draft.shows_unsaved:
            self._scene.notify(LEFT_UNSAVED)

    def _run(self) -> None:
        self._scene.driver.play(*self._send_to_run())

    def _send_to_run(self) -> tuple[Scenario, int]:
        self._scene.turn_to(None)
        self._sent_web = self._sent_web[0] + 1, self.draft.scenario
        return self.draft.scenario, self._sent_web[0]
