"""The row of one parameter: its label, and a slider with an entry, or a few choices."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from ui.kit import theme
from ui.kit.axes import round_up
from ui.kit.box import Box
from ui.parameter_list import Parameter
from ui.scene import Scene

ENTRY = 76
Setter = Callable[[str, str], object]  # takes a key, and its value as typed


class ParameterRows:
    """One for each scenario, since it remembers where the sliders end."""

    def __init__(self) -> None:
        self._ends: dict[str, float] = {}
        self._dragged: tuple[str, float] | None = None

    @property
    def dragged(self) -> tuple[str, str] | None:
        """The key and value under the knob that was last moved, until `settle`."""
        return self._dragged and (self._dragged[0], f"{self._dragged[1]:.10g}")

    def settle(self) -> None:
        """Call this once the knob is let go and the scenario has its value."""
        self._dragged = None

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
        enter = partial(set, key)
        widgets.entry(f"entry {key}", entry, text, enter, hint="unset", tip=tip, refused=refused)

    def spread(self, parameter: Parameter, count: int) -> tuple[float, ...]:
        """Values from one end of its slider to the other, and the present one."""
        values = {self._value_at(parameter, share) for share in np.linspace(0, 1, count).tolist()}
        return tuple(sorted((values | {parameter.setting.value}) - {None}))

    def _end(self, parameter: Parameter) -> float:
        setting = parameter.setting
        key, value = setting.key, setting.value or 0
        if key not in self._ends or value > self._ends[key]:
            # A scenario's own value says more of its scale than the schema's typical one.
            end = round_up(2 * value) if value > 0 else setting.about.typical or 1
            self._ends[key] = min(max(end, 5 * parameter.whole), setting.about.high or math.inf)
        return self._ends[key]

    def _value_at(self, parameter: Parameter, share: float) -> float:
        end = self._end(parameter)
        notch = max(round_up(end / 200), float(parameter.whole))
        value = float(f"{round(share * end / notch) * notch:.10g}")
        return max(parameter.setting.about.low or 0, value)

    def _slider(
        self, scene: Scene, box: Box, parameter: Parameter, set: Setter, colour: str
    ) -> str:
        """Gives the value as text, which follows the knob while it is dragged."""
        key, value = parameter.setting.key, parameter.setting.value or 0

        def move(share: float) -> None:
            self._dragged = key, self._value_at(parameter, share)

        def drop(share: float) -> None:
            move(share)
            if self.dragged and not math.isclose(self._value_at(parameter, share), value):
                set(*self.dragged)

        dragged = self._dragged[1] if self._dragged and self._dragged[0] == key else None
        share = (value if dragged is None else dragged) / self._end(parameter)
        scene.widgets.slider(f"slider {key}", box, share, move=move, drop=drop, colour=colour)
        return parameter.text if dragged is None else f"{dragged:.6g}"
