"""Under the time chart's legend: how the future that was left turned out, and the present one."""

from ui.kit import theme
from ui.kit.axes import line_key
from ui.kit.box import Box
from ui.model.messages import BranchComparison
from ui.scene import Scene

HEIGHT, FAINT = 42, 0.35


def comparison_strip(scene: Scene, box: Box, comparison: BranchComparison) -> None:
    canvas = scene.canvas
    canvas.fill(box, theme.WELL, 6)
    room = box.inset(8, 4)
    close, forget = room.take_right(18, 2), scene.driver.forget_left
    scene.widgets.region("forget", close, press=lambda _: forget(), tip="Forget the earlier future")
    canvas.icon("close", close.centre, theme.MUTED, 12)
    summaries = {"Before": comparison.left, "Now": comparison.present}
    for (name, summary), row, strength in zip(
        summaries.items(), room.rows(2), (FAINT, 1), strict=True
    ):
        tip = f"{summary.decision} {summary.outcome}".strip()
        scene.widgets.region(f"story {name}", row.inset(), tip=tip)
        line_key(canvas, row.take_left(68), name, theme.tint(theme.MUTED, strength), 2)
        if summary.outcome:
            width = min(canvas.measure(summary.outcome, theme.SMALL, True), row.width)
            canvas.text(summary.outcome, row.take_left(width, 6), size=theme.SMALL, bold=True)
        if row.width > 30:
            canvas.caption(summary.decision, row)
