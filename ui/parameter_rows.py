"""The row of one parameter: its label, and a slider with an entry, or a few choices."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from ui import wording
from ui.kit import theme
from ui.kit.axes import round_up
from ui.kit.box import Box
from ui.parameter_list import Parameter
from ui.scene import Scene
from world.scenario.tables import PER_TIME, Predation

ENTRY = 76
Setter = Callable[[str, str], object]  # takes a key, and its value as typed


class ParameterRows:
    """There is one for each scenario, since it remembers the range of each slider."""

    def __init__(self) -> None:
        self._ends: dict[tuple[str, float], float] = {}
        # The key and value, in the scenario's units, under the knob last moved. See `settle`.
        self.dragged: tuple[str, str] | None = None

    def settle(self) -> None:
        """Call this once the knob is let go and the scenario has its value."""
        self.dragged = None

    def draw(
        self,
        scene: Scene,
        row: Box,
        parameter: Parameter,
        set: Setter,
        colour: str = theme.ACCENT,
        refused: bool = False,
    ) -> None:
        widgets, key, about = scene.widgets, parameter.setting.key, parameter.setting.about
        label, tip = row.take_left(max(112, 0.34 * row.width), 2), parameter.tip
        widgets.region(f"label {key}", label, tip=tip)
        scene.canvas.text(about.label, label, theme.WARNING if parameter.waiting else theme.INK, 12)
        if options := parameter.options:
            for option, place in zip(options, row.columns(len(options), 4), strict=True):
                words = {"false": "no", "true": "yes"}.get(option, option)
                widgets.button(
                    f"{key}={option}", place, words, partial(set, key, option),
                    tip=tip, style="chosen" if option == parameter.text else "plain",
                )  # fmt: skip
            return
        text, entry = parameter.text, row
        if about.typical is not None:
            entry = row.take_right(ENTRY, 4)
            text = self._slider(scene, row, parameter, set, colour)

        def enter(typed: str) -> None:
            set(key, parameter.for_scenario(typed))

        widgets.entry(f"entry {key}", entry, text, enter, hint="unset", tip=tip, refused=refused)

    def draw_stacked(self, scene: Scene, box: Box, parameter: Parameter, label: str) -> None:
        """With its label and value above the slider, and no entry."""
        canvas, line = scene.canvas, box.take_top(20).take_bottom(16)
        colour = colour_of(scene, parameter)
        text = self._slider(scene, box.take_top(20), parameter, scene.set, colour)
        figure = wording.figure(float(text or 0))
        unit = wording.per_unit(scene.scenario)
        fits = canvas.measure(f"{label}  0.00 {unit}", 12) < line.width
        if parameter.setting.about.unit == PER_TIME and fits:
            figure = f"{figure} {unit}"
        scene.widgets.region(
            f"label {parameter.setting.key}", line.inset(), tip=f"{label}. {parameter.tip}"
        )
        canvas.text(
            figure, line.take_right(canvas.measure(figure, 12, True), 4), size=12, bold=True
        )
        ink = theme.WARNING if parameter.waiting else theme.INK
        canvas.text(
            label, line, ink, 12 if canvas.measure(label, 12) <= line.width else theme.SMALL
        )

    def spread(self, parameter: Parameter, count: int) -> tuple[float, ...]:
        """Values from one end of its slider to the other, and the present one, in its own units."""
        shares = np.linspace(0, 1, count).tolist()
        values = {float(parameter.for_scenario(self._text_at(parameter, at))) for at in shares}
        return tuple(sorted((values | {parameter.setting.value}) - {None}))

    def _end(self, parameter: Parameter) -> float:
        about, factor = parameter.setting.about, parameter.factor
        key, value = (parameter.setting.key, factor), parameter.value
        if key not in self._ends or value > self._ends[key]:
            # A scenario's own value says more of its scale than the schema's typical one.
            end = round_up(2 * value if value > 0 else (about.typical or 1) * factor)
            self._ends[key] = min(max(end, 5 * parameter.whole), (about.high or math.inf) * factor)
        return self._ends[key]

    def _notch(self, parameter: Parameter) -> float:
        return max(round_up(self._end(parameter) / 200), float(parameter.whole))

    def _text_at(self, parameter: Parameter, share: float) -> str:
        notch, low = self._notch(parameter), (parameter.setting.about.low or 0) * parameter.factor
        return f"{max(low, round(share * self._end(parameter) / notch) * notch):.10g}"

    def _slider(
        self, scene: Scene, box: Box, parameter: Parameter, set: Setter, colour: str
    ) -> str:
        """Gives the value as text, which follows the knob while it is dragged."""
        key, end = parameter.setting.key, self._end(parameter)

        def move(share: float) -> None:
            self.dragged = key, parameter.for_scenario(self._text_at(parameter, share))

        def drop(share: float) -> None:
            move(share)
            is_new = not math.isclose(float(self._text_at(parameter, share)), parameter.value)
            if self.dragged and is_new:
                set(*self.dragged)

        held = self.dragged[1] if self.dragged and self.dragged[0] == key else None
        value = parameter.value if held is None else float(held) * parameter.factor
        scene.widgets.slider(
            f"slider {key}", box, value / end, move=move, drop=drop, colour=colour,
            step=max(0.02, self._notch(parameter) / end),
        )  # fmt: skip
        return parameter.text if held is None else f"{value:.6g}"


def colour_of(scene: Scene, parameter: Parameter) -> str:
    """That of the species, or of the hunter."""
    table, (section, name, *_) = parameter.setting.table, parameter.setting.path
    if isinstance(table, Predation):
        return scene.scenario.colours[table.predator]
    return scene.scenario.colours[str(name)] if section == "species" else theme.ACCENT
