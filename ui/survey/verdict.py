"""The level, and all that `watch` says of one site."""

from ui.kit import theme
from ui.kit.box import Box
from ui.kit.lists import Paragraph, prose
from ui.model.survey_messages import SiteFindings
from ui.scene import Scene
from ui.survey.wording import in_window_words

# A heading, an icon and a colour.
LEVELS = {
    "ok": ("OK", "ok", theme.OK),
    "warning": ("Warning", "warning", theme.WARNING),
    "critical": ("Critical", "critical", theme.CRITICAL),
    "unknown": ("Cannot tell", "help", theme.MUTED),
}
REASONS = {"risk": "High risk", "decline": "Declining", "few": "Very few left"}


def verdict(scene: Scene, box: Box, site: SiteFindings, *, outdated: bool) -> None:
    canvas, (heading, icon, colour) = scene.canvas, LEVELS[site.level]
    if outdated:
        heading, icon, colour = "Forecasting again…", "clock", theme.MUTED
    room = canvas.card(box, border=colour if icon == "critical" else theme.LINE)
    row = room.take_top(36, 10)
    badge = row.take_left(36, 10).centre
    canvas.dot(badge, 36, theme.tint(colour, 0.13))
    canvas.icon(icon, badge, colour, 20)
    canvas.text(
        heading, row.take_left(canvas.measure(heading, 18, True), 14), colour, 18, bold=True
    )
    for label in (REASONS[reason] for reason in site.reasons if not outdated):
        if (width := canvas.measure(label, 12) + 16) <= row.width:
            tag = row.take_left(width, 5).middle(height=22)
            canvas.fill(tag, theme.tint(colour, 0.13), 11)
            canvas.text(label, tag, theme.INK, 12, align="centre")
    prose(
        scene.widgets, "findings", room, _paragraphs(site, theme.FAINT if outdated else theme.INK)
    )


def _paragraphs(site: SiteFindings, ink: str) -> list[Paragraph]:
    """A note that asks something may overturn the rest, so it comes early."""
    lead, *rest = map(in_window_words, site.findings)
    notes = list(map(in_window_words, site.background))
    return [
        Paragraph(lead, ink, theme.HEADING, 10),
        *(Paragraph(note, theme.WARNING) for note in notes if note.endswith("?")),
        *(Paragraph(finding, ink) for finding in rest),
        Paragraph("", gap=6),
        *(Paragraph(note, theme.MUTED, 12, 6) for note in notes if not note.endswith("?")),
    ]
