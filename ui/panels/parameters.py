"""A slider and an entry for each parameter."""

from functools import partial

from ui.kit import theme
from ui.kit.box import Box
from ui.parameter_list import Parameter, grouped
from ui.parameter_rows import ParameterRows, colour_of
from ui.scene import Scene
from ui.wording import refusal

HEADING, ROW = 32, 29
EXPERIMENT_VALUES = 11


class ParameterPanel:
    def __init__(self) -> None:
        self._groups: dict[str, list[Parameter]] = {}
        self._listed: object = None
        self._opened: object = None
        self._kept: set[str] = set()  # so that a row does not vanish when slid to its default
        self._rows = ParameterRows()

    def draw(self, scene: Scene, box: Box) -> None:
        canvas, widgets = scene.canvas, scene.widgets
        self._refresh(scene)
        room = canvas.card(box)
        self._heading(scene, room.take_top(26))
        self._foot(scene, room.take_bottom(theme.CONTROL, 8))
        notes = {key: refusal(key, text) for key, text in scene.focus.refusals.items()}
        heights = {key: canvas.height_of(note, room.width, 12) + 6 for key, note in notes.items()}
        rows = sum(map(len, self._groups.values()))
        height = len(self._groups) * HEADING + rows * ROW + sum(heights.values())
        with widgets.scrolling("parameter list", room, height) as sheet:
            for title, parameters in self._groups.items():
                canvas.text(title, sheet.take_top(HEADING).take_bottom(22), bold=True)
                for parameter in parameters:
                    row, key = sheet.take_top(ROW), parameter.setting.key
                    if row.overlap(room).height:
                        self._row(scene, row.middle(height=ROW - 4), parameter)
                    if key in notes:
                        canvas.paragraph(
                            notes[key], sheet.take_top(heights[key]), theme.CRITICAL, 12
                        )

    def _refresh(self, scene: Scene) -> None:
        snapshot = scene.snapshot
        if self._opened is not scene.focus:
            self._opened, self._kept, self._rows = scene.focus, set(), ParameterRows()
        listed = (snapshot.scenario, snapshot.draft, scene.choices.every_parameter)
        if listed != self._listed:
            self._listed, self._groups = listed, grouped(*listed, self._kept)
        if scene.caught_up and not scene.widgets.pointer.held:
            self._rows.settle()
        dragged = self._rows.dragged
        of_world = dragged and not dragged[0].startswith(("monitor.", "run."))
        scene.focus.dragged = dragged if of_world else None

    def _heading(self, scene: Scene, row: Box) -> None:
        every = scene.choices.every_parameter
        flip = partial(setattr, scene.choices, "every_parameter", not every)
        tip = "Also list the rules that this scenario leaves off"
        scene.widgets.switch("every parameter", row.take_right(92), "Show all", every, flip, tip)
        scene.canvas.text("Parameters", row, size=theme.HEADING, bold=True)

    def _foot(self, scene: Scene, row: Box) -> None:
        widgets, (left, right) = scene.widgets, row.columns(2, 8)
        tip = "Start again with the values that the scenario came with"
        widgets.button("restore", left, "Restore values", scene.driver.restore, tip=tip)
        if any(parameter.waiting for group in self._groups.values() for parameter in group):
            tip, reset = "The changes in amber need a fresh start", scene.driver.reset
            widgets.button(
                "reset to apply", right, "Reset to apply", reset, style="primary", tip=tip
            )

    def _row(self, scene: Scene, row: Box, parameter: Parameter) -> None:
        key, place = parameter.setting.key, row.take_right(20, 2)
        colour = colour_of(scene, parameter)
        self._rows.draw(scene, row, parameter, scene.set, colour, key in scene.focus.refusals)
        if parameter.bears_on_risk:
            widgets, found = scene.widgets, scene.snapshot.experiment
            lit = widgets.pointer.is_over(f"vary {key}") or (found and found.key == key)
            scene.canvas.icon("curve", place.centre, theme.ACCENT if lit else theme.FAINT, 14)
            tip = "Experiment: draw the risk over this slider's range"
            widgets.region(
                f"vary {key}", place, press=partial(self._vary, scene, parameter), tip=tip
            )

    def _vary(self, scene: Scene, parameter: Parameter, _: object) -> None:
        values = self._rows.spread(parameter, EXPERIMENT_VALUES)
        scene.driver.experiment(parameter.setting.key, values)
        scene.focus.deciding, scene.choices.tab = False, "experiment"
