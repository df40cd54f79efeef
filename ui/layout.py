"""Where each panel goes, and the order in which they are drawn."""

from collections.abc import Callable
from functools import partial

from ui.charts.time_chart import time_chart
from ui.kit import theme
from ui.kit.box import Box
from ui.kit.repaint import Repainter
from ui.map.card import MapCard
from ui.model.messages import Halt
from ui.panels.gauge import gauge
from ui.panels.halt import halt_panel
from ui.panels.lesson import height_for, lesson_panel
from ui.panels.overlays import notices, recording_badge, seed_refusal, tooltip
from ui.panels.parameters import ParameterPanel
from ui.panels.playback_bar import playback_bar
from ui.panels.tabs import tabs
from ui.panels.top_bar import top_bar
from ui.scene import Scene

BAR, GAUGE, PARAMETERS = 54, 76, 326
HALT_SHARE, HALT_LEAST, HALT_MOST, CHART_LEAST = 0.46, 300, 400, 280
LESSON_SHARE, TWO_CHARTS_FROM = 0.55, 490
THREE_COLUMNS_FROM = 1320
WORLD_TRIM = 112  # the part of its card's height that is not grid
Panel = Callable[[Scene, Box], None]


class Layout:
    def __init__(self) -> None:
        self._world, self._parameters = MapCard(), ParameterPanel()
        self._repainter = Repainter()
        self._framing: object = None
        self._halt_met: Halt | None = None

    def draw(self, scene: Scene) -> None:
        canvas, page = scene.canvas, scene.canvas.bounds
        if scene.page:
            self._repainter.forget()
            canvas.fill(page, theme.PAGE)
            scene.page.draw(scene)
            self._draw_over(scene, page)
            self._framing = None
            return
        self._make_way_for_halt(scene)
        top, bottom = page.take_top(BAR), page.take_bottom(BAR)
        body = page.inset(theme.GAP)
        parameters, world = _left_columns(scene, body)
        panels = {"top": (top, top_bar), "playback": (bottom, playback_bar)} | _right_column(
            scene, body
        )
        if parameters:
            panels["parameters"] = parameters, self._parameters.draw
        framing = (canvas.scale, {name: box for name, (box, _) in panels.items()}, scene.changes)
        if framing != self._framing or scene.widgets.typing:
            self._framing = framing
            self._repainter.forget()
        self._repainter.begin_frame(scene.snapshot, in_turns=scene.snapshot.running)

        if not self._repainter.intact:
            canvas.fill(canvas.bounds, theme.PAGE)
        for name, (box, panel) in panels.items():
            self._repainter.show(scene.widgets, name, box, partial(panel, scene))
        if not _world_is_hidden(scene):
            with canvas.within(world):
                self._world.draw(scene, world.inset())
        self._draw_over(scene, world, bottom)

    def _make_way_for_halt(self, scene: Scene) -> None:
        """Parameters in the world's place close for a new halt, once they are not being edited."""
        halt, widgets = scene.snapshot.halt, scene.widgets
        if halt != self._halt_met and not (widgets.typing or widgets.pointer.held):
            self._halt_met = halt
            if halt and _world_is_hidden(scene):
                scene.choices.parameters = False

    def _draw_over(self, scene: Scene, world: Box, playback: Box | None = None) -> None:
        panels = len(scene.widgets.regions)
        if playback:
            seed_refusal(scene, playback)
        if scene.dialog:
            scene.dialog(scene)
        scene.recorder.see(scene.canvas.surface)
        notices(scene, world)
        recording_badge(scene)
        tipped = tooltip(scene)
        self._repainter.intact = not tipped and len(scene.widgets.regions) == panels


def _left_columns(scene: Scene, body: Box) -> tuple[Box | None, Box]:
    """The boxes of the parameters and the world, taken from the body."""
    beside = scene.choices.parameters and not _world_is_hidden(scene)
    parameters = body.take_left(PARAMETERS, theme.GAP) if beside else None
    square = body.height - WORLD_TRIM + 2 * theme.PADDING
    world = body.take_left(round(min(max(square, 430), 0.48 * body.width)), theme.GAP)
    return world if _world_is_hidden(scene) else parameters, world


def _right_column(scene: Scene, column: Box) -> dict[str, tuple[Box, Panel]]:
    """A lesson takes the gauge's place and a halt the tabs'. In a low window, each takes both."""
    panels: dict[str, tuple[Box, Panel]] = {}
    if (halt := scene.snapshot.halt) and scene.focus.deciding:
        height = round(min(max(HALT_SHARE * column.height, HALT_LEAST), HALT_MOST))
        panels["halt"] = column.take_bottom(height, theme.GAP), partial(halt_panel, halt)
        if column.height > GAUGE + CHART_LEAST:
            panels["gauge"] = column.take_top(GAUGE, theme.GAP), gauge
        return panels | {"chart": (column, time_chart)}
    if sitting := scene.lesson:
        needed = height_for(scene.canvas, sitting, column.width)
        height = round(min(needed, LESSON_SHARE * column.height))
        panels["lesson"] = column.take_top(height, theme.GAP), partial(lesson_panel, sitting)
    else:
        panels["gauge"] = column.take_top(GAUGE, theme.GAP), gauge
    if not sitting or column.height >= TWO_CHARTS_FROM:
        height = round(0.47 * column.height) - theme.GAP
        panels["tabs"] = column.take_bottom(height, theme.GAP), tabs
    return panels | {"chart": (column, time_chart)}


def _world_is_hidden(scene: Scene) -> bool:
    """In a narrow window the parameters take the world's place."""
    return scene.choices.parameters and scene.canvas.bounds.width < THREE_COLUMNS_FROM
