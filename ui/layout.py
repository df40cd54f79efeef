"""Where each panel goes, and the order in which they are drawn."""

from collections.abc import Callable
from functools import partial

from ui.charts.time_chart import time_chart
from ui.kit import theme
from ui.kit.box import Box
from ui.kit.repaint import Repainter
from ui.map.card import MapCard
from ui.model.messages import Halt
from ui.panels import equations, sliders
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
CHART_LEAST, CHART_SHARE = 216, 0.4  # of the column
HALT_SHARE, HALT_MOST = 0.54, 340
LESSON_SHARE, TWO_CHARTS_FROM = 0.55, 490
THREE_COLUMNS_FROM = 1320
WORLD_TRIM, WORLD_NARROWEST = 112, 430  # the first is the part of its card that is not grid
Panel = Callable[[Scene, Box], None]
Panels = dict[str, tuple[Box, Panel]]


class Layout:
    def __init__(self) -> None:
        self._world, self._parameters = MapCard(), ParameterPanel()
        self._equations, self._sliders = equations.EquationPanel(), sliders.SliderPanel()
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
        self._sliders.update(scene)
        top, bottom = page.take_top(BAR), page.take_bottom(BAR)
        arrange = self._detailed if scene.choices.detailed else self._simple
        world, panels = arrange(scene, page.inset(theme.GAP))
        panels = {"top": (top, top_bar), "playback": (bottom, playback_bar)} | panels
        focus = scene.focus
        focus.process = self._equations.pointed(scene)
        boxes = {name: box for name, (box, _) in panels.items()}
        framing = (canvas.scale, boxes, scene.changes, scene.looks_ahead, focus.touched)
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

    def _simple(self, scene: Scene, body: Box) -> tuple[Box, Panels]:
        """The world over its sliders, beside the verdict, the chart and the equations.

        A halt takes the places of the verdict and the equations. A lesson takes the verdict's, and
        has no sliders, so the equations stand under the world.
        """
        panels: Panels = {}
        if scene.lesson:
            world = _take_world(body, equations.TRIM + 2 * equations.ROW)
            height = min(self._equations.height(scene, world.width), 0.42 * world.height)
            panels["equations"] = world.take_bottom(round(height), theme.GAP), self._equations.draw
        else:
            world = _take_world(body, sliders.HEIGHT)
            panels["sliders"] = world.take_bottom(sliders.HEIGHT, theme.GAP), self._sliders.draw
        most = body.height - max(CHART_LEAST, CHART_SHARE * body.height) - GAUGE - 2 * theme.GAP
        panels |= _verdict_panels(scene, body)
        if not (scene.lesson or scene.is_deciding):
            height = round(min(self._equations.height(scene, body.width), most))
            panels["equations"] = body.take_bottom(height, theme.GAP), self._equations.draw
        return world, panels | {"chart": (body, time_chart)}

    def _detailed(self, scene: Scene, body: Box) -> tuple[Box, Panels]:
        """A halt takes the place of the tabs, and in a low window so does a lesson."""
        panels: Panels = {}
        if scene.choices.parameters and not _world_is_hidden(scene):
            panels["parameters"] = body.take_left(PARAMETERS, theme.GAP), self._parameters.draw
        world = _take_world(body)
        if _world_is_hidden(scene):
            panels["parameters"] = world, self._parameters.draw
        panels |= _verdict_panels(scene, body)
        if not scene.is_deciding and (not scene.lesson or body.height >= TWO_CHARTS_FROM):
            height = round(0.47 * body.height) - theme.GAP
            panels["tabs"] = body.take_bottom(height, theme.GAP), partial(tabs, self._equations)
        return world, panels | {"chart": (body, time_chart)}

    def _make_way_for_halt(self, scene: Scene) -> None:
        """Parameters in the world's place close for a new halt, once they are not being edited."""
        halt, widgets = scene.snapshot.halt, scene.widgets
        if halt != self._halt_met and not (widgets.in_entry or widgets.pointer.held):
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


def _take_world(body: Box, beneath: float = 0) -> Box:
    """A column that suits a square grid, with so much else beneath it."""
    square = body.height - beneath - WORLD_TRIM + 2 * theme.PADDING
    return body.take_left(round(min(max(square, WORLD_NARROWEST), 0.48 * body.width)), theme.GAP)


def _verdict_panels(scene: Scene, column: Box) -> Panels:
    """A halt's decision, or else a lesson's card or the gauge. It is taken from the column."""
    if (halt := scene.snapshot.halt) and scene.is_deciding:
        height = min(HALT_SHARE * column.height, HALT_MOST)
        return {"halt": (column.take_bottom(round(height), theme.GAP), partial(halt_panel, halt))}
    if progress := scene.lesson:
        needed = height_for(scene.canvas, progress, column.width)
        height = round(min(needed, LESSON_SHARE * column.height))
        return {"lesson": (column.take_top(height, theme.GAP), partial(lesson_panel, progress))}
    return {"gauge": (column.take_top(GAUGE, theme.GAP), gauge)}


def _world_is_hidden(scene: Scene) -> bool:
    """In a narrow window the parameters take the world's place."""
    choices = scene.choices
    return (
        choices.detailed and choices.parameters and scene.canvas.bounds.width < THREE_COLUMNS_FROM
    )
