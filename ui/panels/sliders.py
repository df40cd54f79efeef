"""The simple view's few sliders."""

import math
from functools import partial

from ui.key_parameters import key_parameters, short_label
from ui.kit import theme
from ui.kit.box import Box
from ui.parameter_list import Parameter, parameter_of
from ui.parameter_rows import ParameterRows
from ui.scene import Scene
from ui.wording import refusal
from world.scenario.lookup import Setting, find_setting

HEADING, ROW = 22, 40
HEIGHT = HEADING + 2 * ROW + 2 * (theme.PADDING - 2)


class SliderPanel:
    def __init__(self) -> None:
        self._opened: object = None
        self._first: list[Setting] = []  # as the scenario came, so that no slider gives way
        self._listed: object = None
        self._parameters: list[Parameter] = []
        self._rows = ParameterRows()

    def update(self, scene: Scene) -> None:
        """Call this in every frame: other panels follow the slider that is pointed at."""
        snapshot, pointer = scene.snapshot, scene.widgets.pointer
        draft = snapshot.draft
        links = [(link.predator, link.prey) for link in draft.predation]
        opened = (
            draft.name,
            draft.description,
            draft.names,
            links,
            len(draft.weather),
            snapshot.web,
        )
        if opened != self._opened:
            self._opened, self._listed, self._rows = opened, None, ParameterRows()
            self._first = key_parameters(draft)
        if (listed := (snapshot.scenario, snapshot.draft)) != self._listed:
            self._listed = listed
            now, planned = listed
            self._parameters = [
                parameter_of(find_setting(now, first.key), find_setting(planned, first.key), now)
                for first in self._first
            ]
        if scene.caught_up and not pointer.held:
            self._rows.settle()
        keys = (first.key for first in self._first)
        if not (scene.choices.detailed and scene.choices.parameters):
            scene.focus.dragged = self._rows.dragged
        scene.focus.touched = next((k for k in keys if pointer.is_over(f"slider {k}")), None)

    def draw(self, scene: Scene, box: Box) -> None:
        room = scene.canvas.card(box)
        self._heading(scene, room.take_top(HEADING))
        rows = room.rows(math.ceil(len(self._parameters) / 2))
        cells = [cell for row in rows for cell in row.columns(2, 18)]
        for parameter, cell in zip(self._parameters, cells, strict=False):
            label = short_label(parameter.setting, scene.scenario)
            self._rows.draw_stacked(scene, cell, parameter, label)

    def _heading(self, scene: Scene, row: Box) -> None:
        canvas, widgets = scene.canvas, scene.widgets
        pairs = zip(self._parameters, self._first, strict=True)
        if any(parameter.setting.value != first.value for parameter, first in pairs):
            label, tip = "Restore values", "Start again with the values that the scenario came with"
            place = row.take_right(widgets.button_width(label, bold=False), 6)
            widgets.button("restore", place, label, scene.driver.restore, style="quiet", tip=tip)
        canvas.text("What if…", row.take_left(76), size=theme.HEADING, bold=True)
        write = partial(canvas.text, box=row, size=12)
        refusals = scene.focus.refusals
        if key := next((first.key for first in self._first if first.key in refusals), None):
            widgets.region("refusal", row, tip=refusal(key, refusals[key]))
            write(refusal(key, refusals[key]), colour=theme.CRITICAL)
        elif any(parameter.waiting for parameter in self._parameters):
            write("Press Reset to start with that.", colour=theme.WARNING)
