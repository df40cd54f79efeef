"""Where each panel goes, and the order in which they are drawn."""

from ui.charts.time_chart import time_chart
from ui.field.world_card import WorldCard
from ui.kit import theme
from ui.kit.box import Box
from ui.panels.bars import top_bar, transport_bar
from ui.panels.gauge import gauge
from ui.panels.halt import halt_panel
from ui.panels.overlays import notices, recording_badge, seed_refusal, tooltip
from ui.panels.parameters import ParameterPanel
from ui.panels.tabs import tabs
from ui.scene import Scene

BAR, GAUGE, PARAMETERS = 54, 76, 310
THREE_COLUMNS_FROM = 1320
WORLD_TRIM = 112  # the part of its card's height that is not grid


class Layout:
    def __init__(self) -> None:
        self._world, self._parameters = WorldCard(), ParameterPanel()

    def draw(self, scene: Scene) -> None:
        canvas, page = scene.canvas, scene.canvas.bounds
        top, bottom = page.take_top(BAR), page.take_bottom(BAR)
        canvas.fill(page, theme.PAGE)
        top_bar(scene, top)
        transport_bar(scene, bottom)
        body = page.inset(theme.GAP)
        world = self._draw_left(scene, body)
        gauge(scene, body.take_top(GAUGE, theme.GAP))
        time_chart(scene, body.take_top(round(0.53 * body.height), theme.GAP))
        tabs(scene, body)
        if scene.snapshot.halt:
            halt_panel(scene, world, scene.snapshot.halt)
        seed_refusal(scene, bottom)
        if scene.dialog:
            scene.dialog(scene)
        scene.recorder.see(canvas.surface)
        notices(scene, world)
        recording_badge(scene, top)
        tooltip(scene)

    def _draw_left(self, scene: Scene, body: Box) -> Box:
        """In a narrow window the parameters take the world's place. Gives the world's box."""
        wide = scene.canvas.bounds.width >= THREE_COLUMNS_FROM
        if scene.choices.parameters and wide:
            self._parameters.draw(scene, body.take_left(PARAMETERS, theme.GAP))
        square = body.height - WORLD_TRIM + 2 * theme.PADDING
        world = body.take_left(round(min(max(square, 430), 0.48 * body.width)), theme.GAP)
        if scene.choices.parameters and not wide:
            self._parameters.draw(scene, world)
        else:
            self._world.draw(scene, world)
        return world
