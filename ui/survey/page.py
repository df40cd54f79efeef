"""The page itself: its bars, and which of its parts goes where."""

from functools import partial
from pathlib import Path

from basics.wording import capital, duration
from ui.dialogs.files import AS_FOLDER, FileDialog
from ui.dialogs.unsaved import ask_first
from ui.kit import theme
from ui.kit.box import Box
from ui.kit.cached_picture import CachedPicture
from ui.model.requests import Reply
from ui.page_bar import BAR, Button, page_bar
from ui.scene import Scene
from ui.survey import ranking
from ui.survey.chart import site_chart
from ui.survey.columns import column_picker
from ui.survey.state import TOPIC, SurveyState
from ui.survey.verdict import verdict
from ui.survey.wording import QUESTIONS, in_window_words

NO_MODEL = "No predator-prey model fits these counts, so there are no agents to run."


def open_counts(scene: Scene, path: Path) -> None:
    scene.pages[TOPIC] = page = SurveyPage(scene, path)
    scene.widgets.scrolled.clear()  # or the last file's place would hide the most endangered
    scene.turn_to(page)


class SurveyPage:
    def __init__(self, scene: Scene, path: Path) -> None:
        self._scene, self._came_from, self._replaced = scene, scene.page, scene.pages.get(TOPIC)
        self.survey, self._chart = SurveyState(path, scene.driver.ask), CachedPicture()

    def on_reply(self, reply: Reply) -> None:
        survey = self.survey
        survey.on_reply(reply)
        if survey.preview:
            self._came_from = self._replaced = None
        elif survey.doubt:
            self._give_up()

    def _give_up(self) -> None:
        """Close the page and restore what was open, since the file has no rows to show."""
        scene, survey = self._scene, self.survey
        path = survey.query.path
        scene.notify(f"{path.name}: {in_window_words(survey.doubt, path)}", "critical")
        del scene.pages[TOPIC]
        if isinstance(before := self._replaced, SurveyPage) and not before.survey.working:
            scene.pages[TOPIC] = before
        if scene.page is self:
            scene.turn_to(self._came_from if self._came_from in scene.pages.values() else None)

    def press(self, scene: Scene, keys: str) -> bool:
        survey = self.survey
        if keys == "escape":
            scene.turn_to(None)
        elif keys == "enter" and survey.picking and not (survey.doubt or survey.working):
            survey.forecast()
        elif keys == "ctrl s" and self._may_save:
            self._ask_to_save()
        elif keys in ("up", "down") and not survey.picking:
            ranking.move(scene, survey, 1 if keys == "down" else -1)
        else:
            return False
        return True

    def draw(self, scene: Scene) -> None:
        survey, findings = self.survey, self.survey.findings
        name = survey.query.path.name
        alone = findings and not (survey.picking or findings.sites[0].name)
        about = findings.about.removeprefix(f"{name}: ") if findings and alone else ""
        page = page_bar(scene, name, capital(about), self._buttons())
        if survey.picking:
            return column_picker(scene, page.inset(theme.GAP), survey)
        if not (findings and (site := survey.site)):
            return _waiting(scene, page, survey)
        _question_bar(scene, page.take_bottom(BAR), survey)
        body = page.inset(theme.GAP)
        if site.name:
            ranking.ranking(
                scene, body.take_left(round(0.4 * body.width), theme.GAP), survey, findings
            )
            words = body.take_bottom(round(0.42 * body.height), theme.GAP)
        else:
            words = body.take_right(round(min(0.38 * body.width, 480)), theme.GAP)
        site_chart(scene, body, site, self._chart)
        verdict(scene, words, site, outdated=survey.working)

    @property
    def _may_save(self) -> bool:
        survey = self.survey
        return survey.findings is not None and not (survey.working or survey.picking)

    def _buttons(self) -> list[Button]:
        survey = self.survey
        if survey.picking:
            ready, tip = not (survey.doubt or survey.working), "With these columns  (Enter)"
            return [
                Button("reread", "Read again", survey.reread, "If the file has changed", "reset"),
                Button("forecast", "Forecast", survey.forecast, tip, "", "primary", ready),
            ]
        onward = survey.site.onward if survey.site else None
        about = onward.description if onward else NO_MODEL
        return [
            Button(
                "columns", "Columns", survey.pick_columns, "See the file, and choose what is read",
                "table", enabled=survey.preview is not None,
            ),
            Button(
                "save report", "Save the report…", self._ask_to_save,
                "A page to pass on, with its figures and tables  (Ctrl S)",
                "file", enabled=self._may_save,
            ),
            Button(
                "run on", "Run the agents on", self._run_on, about, "start", "primary",
                onward is not None and not survey.working,
            ),
        ]  # fmt: skip

    def _ask_to_save(self) -> None:
        scene, stem = self._scene, self.survey.query.path.stem
        save, title = partial(scene.driver.save_result, TOPIC), "Save the report to a folder"
        scene.show(FileDialog(scene, title, "Save", save, AS_FOLDER, stem))

    def _run_on(self) -> None:
        scene, site = self._scene, self.survey.site
        if not (site and (onward := site.onward)):
            return

        def play() -> None:
            scene.turn_to(None)
            scene.driver.play(onward)

        ask_first(scene, play)


def _waiting(scene: Scene, page: Box, survey: SurveyState) -> None:
    room = page.middle(320, 50)
    doing = "Fitting and forecasting…" if survey.preview else "Reading…"
    scene.canvas.text(doing, room.take_top(24, 12), theme.MUTED, theme.HEADING, align="centre")
    _progress(scene, room.take_top(6, 12), survey)
    if scene.compiling:
        scene.canvas.caption(
            "The first use is slower, while the engine compiles.", room.take_top(16), "centre"
        )


def _progress(scene: Scene, bar: Box, survey: SurveyState) -> None:
    scene.canvas.fill(bar, theme.LINE, 3)
    scene.canvas.fill(bar.part(survey.done or 0, 6), theme.ACCENT, 3)


def _question_bar(scene: Scene, bar: Box, survey: SurveyState) -> None:
    canvas, query, site = scene.canvas, survey.query, survey.site
    assert site and survey.findings
    canvas.fill(bar, theme.CARD)
    canvas.rule((0, bar.y), (bar.right, bar.y))
    row = bar.inset(theme.GAP + theme.PADDING, 0).middle(height=theme.CONTROL)
    usual = next((one.horizon for one in survey.findings.sites if one.horizon), None)
    counted = "units" if site.is_index else "animals"
    entries = {
        "floor": (query.floor, "", "" if query.floor.endswith("%") else counted),
        "horizon": (_written(query.horizon or usual), "", duration(2, site.time_unit)[2:]),
        "scale": (_written(query.scale), "unset", ""),
    }
    for name, (text, hint, unit) in entries.items():
        label, _, tip = QUESTIONS[name]
        canvas.text(label, row.take_left(canvas.measure(label), 8))
        scene.widgets.entry(
            name, row.take_left(72, 6), text, partial(survey.set, name),
            hint=hint, tip=tip, refused=survey.refusal.startswith(label),
        )  # fmt: skip
        canvas.text(unit, row.take_left(canvas.measure(unit, 12), 22), theme.MUTED, 12)
    if survey.working:
        _progress(scene, row.take_right(160).middle(height=6), survey)
    elif survey.refusal:
        height = min(canvas.height_of(survey.refusal, row.width, 12), BAR - 3)
        canvas.paragraph(survey.refusal, row.middle(height=height), theme.CRITICAL, 12)


def _written(number: float | None) -> str:
    return "" if number is None else f"{number:.10g}"
