"""What floats over the panels: notices and tooltips."""

import numpy as np

from ui.kit import theme
from ui.kit.box import Box, Point
from ui.kit.canvas import Canvas
from ui.scene import Scene

WIDEST_TIP, WIDEST_NOTICE, TALLEST_BUBBLE = 320, 440, 220
CHARTS, BACKDROPS = ("chart", "curve", "plane"), ("world", "diagram")  # names of regions


def _bubble_for(canvas: Canvas, text: str, widest: float, size: float) -> Box:
    lines = canvas.lines(text, widest - 24, size)
    width = max(canvas.measure(line, size) for line in lines) + 26
    return Box(0, 0, width, min(canvas.height_of(text, width - 24, size), TALLEST_BUBBLE) + 16)


def _bubble(canvas: Canvas, box: Box, text: str, colour: str, size: float) -> None:
    canvas.fill(box, colour, 7)
    canvas.paragraph(text, box.inset(12, 8), theme.CARD, size)


def tooltip(scene: Scene) -> bool:
    """Gives whether there is one."""
    canvas, pointer = scene.canvas, scene.widgets.pointer
    if text := pointer.tip:
        box, (x, y) = _bubble_for(canvas, text, WIDEST_TIP, 12), pointer.position
        below = y + 22 + box.height < canvas.bounds.height - 40
        box.x, box.y = x - 12, y + 22 if below else y - 18 - box.height
        _bubble(canvas, box.kept_within(canvas.bounds.inset(6)), text, theme.INK, 12)
    return bool(text)


def notices(scene: Scene, over: Box) -> None:
    """Near the top of `over`, but clear of controls and charts. A click sends one away."""
    canvas, widest = scene.canvas, min(over.width - 40, WIDEST_NOTICE)
    worlds = (region.box.y + 10 for region in scene.widgets.regions if region.name == "world")
    top = next(worlds, over.y + 72)
    for notice in list(scene.notices):
        size = _bubble_for(canvas, notice.text, widest, theme.BODY)
        wanted = (over.centre[0] - size.width / 2, top)
        box = _clear_place(size, wanted, canvas.bounds.inset(4), _kept_in_view(scene))
        _bubble(canvas, box, notice.text, theme.TONES[notice.tone], theme.BODY)
        top = box.bottom + 4  # the next goes beneath, and leaves the counts above in view
        scene.widgets.region(
            "notice", box, press=lambda _, it=notice: scene.notices.pop(it, None), stop=False
        )


def _kept_in_view(scene: Scene) -> list[Box]:
    """The boxes that a notice must not cover. Behind a dialog there are none."""
    regions = scene.widgets.regions
    backdrop = max((n for n, region in enumerate(regions) if region.name == "outside"), default=-1)
    return [
        region.box
        for region in regions[backdrop + 1 :]
        if region.name not in BACKDROPS
        and (region.takes_focus or region.name == "notice" or region.name.endswith(CHARTS))
    ]


def _clear_place(size: Box, wanted: Point, bounds: Box, obstacles: list[Box]) -> Box:
    """The nearest place among those that cover the least."""
    xs = np.r_[wanted[0], np.arange(bounds.x, bounds.right - size.width, 12)]
    ys = np.r_[wanted[1], np.arange(bounds.y, bounds.bottom - size.height, 4)]
    edges = np.array([(b.x, b.right, b.y - 4, b.bottom + 4) for b in obstacles if b.height])
    left, right, top, bottom = edges.reshape(-1, 4).T[:, :, None]
    across = (np.minimum(xs + size.width, right) - np.maximum(xs, left)).clip(0)
    down = (np.minimum(ys + size.height, bottom) - np.maximum(ys, top)).clip(0)
    cost = 100 * across.T @ down + np.hypot(xs[:, None] - wanted[0], ys - wanted[1])
    column, row = np.unravel_index(cost.argmin(), cost.shape)
    return Box(float(xs[column]), float(ys[row]), size.width, size.height)


def seed_refusal(scene: Scene, bar: Box) -> None:
    """As near to the seed's box as there is room."""
    if text := scene.focus.refusals.get("run.seed"):
        canvas, text = scene.canvas, text.removeprefix("run.")
        size = _bubble_for(canvas, text, WIDEST_TIP, 12)
        wanted = bar.right - theme.GAP - size.width, bar.y + 4 - size.height
        box = _clear_place(size, wanted, canvas.bounds.inset(4), _kept_in_view(scene))
        _bubble(canvas, box, text, theme.CRITICAL, 12)
        scene.widgets.region(
            "seed refusal", box, press=lambda _: scene.focus.refusals.clear(), stop=False
        )


def recording_badge(scene: Scene) -> None:
    """In the description's place. It is drawn after the frame is recorded, so is not in the GIF."""
    if scene.recorder.recording:
        under = next(region for region in scene.widgets.regions if region.name == "description")
        label, finish = "Recording. Click or G to finish", scene.recorder.finish_gif
        box = under.box.inset(-4, -1)
        scene.widgets.button("recording", box, label, finish, icon="record", style="chosen")
