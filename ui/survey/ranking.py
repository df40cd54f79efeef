"""The sites, the most endangered first. A click shows one."""

import numpy as np

from surveillance.spreadsheets.names import spaced
from ui.kit import theme
from ui.kit.box import Box
from ui.kit.canvas import Canvas
from ui.kit.lists import Paragraph, height_of, prose, rows_in_view
from ui.model.survey_messages import Counted, Findings, SiteFindings
from ui.scene import Scene
from ui.survey.state import SurveyState
from ui.survey.verdict import LEVELS
from ui.survey.wording import in_window_words

LIST, ROW, CURVE, NARROWEST_NAME = "sites", 28, 54, 120
# Widths, the most needed first.
FIGURES = {"Risk": 66, "Why": 106, "Controlled": 70, "Trend": 58, "Latest": 96}


def ranking(scene: Scene, box: Box, survey: SurveyState, findings: Findings) -> None:
    canvas, widgets, sites = scene.canvas, scene.widgets, findings.sites
    room = canvas.card(box)
    canvas.text("The most endangered first", room.take_top(24, 2), size=theme.HEADING, bold=True)
    canvas.paragraph(findings.about, room, theme.MUTED, 12)
    notes = [Paragraph(in_window_words(text), size=12, gap=4) for text in findings.overall]
    notes.append(Paragraph(findings.legend, theme.MUTED, theme.SMALL))
    height = min(height_of(widgets, notes, room.width), 0.3 * room.height)
    prose(widgets, "overall", room.take_bottom(height, 10), notes)

    widths, row = _columns(sites, room.width), room.take_top(26)
    canvas.rule((row.x, row.bottom - 1), (row.right, row.bottom - 1))
    _figures(
        canvas, row, widths, {heading: heading for heading in widths}, theme.MUTED, theme.SMALL
    )
    canvas.caption("Site", row)
    mixed = len({site.title for site in sites}) > 1
    with widgets.scrolling(LIST, room, len(sites) * ROW) as sheet:
        for place, row in rows_in_view(range(len(sites)), sheet, room, ROW):
            site = sites[place]
            name = f"site {site.name}"
            words = spaced(site.name) + (f" · {site.title}" if mixed and site.title else "")
            if place == survey.place or widgets.pointer.is_over(name):
                wash = theme.ACCENT_WASH if place == survey.place else theme.WELL
                canvas.fill(row.inset(-4, 0), wash, 6)
            widgets.region(name, row.inset(), press=lambda _, to=place: _show(scene, survey, to))
            _, icon, colour = LEVELS[site.level]
            canvas.icon(icon, row.take_left(16, 6).centre, colour, 14)
            ink = theme.FAINT if survey.working else theme.INK
            _figures(canvas, row, widths, site.figures, ink, 12)
            _curve(canvas, row.take_right(CURVE, 8).inset(0, 6), site.species[0], colour)
            canvas.text(words, row)


def move(scene: Scene, survey: SurveyState, by: int) -> None:
    """To a neighbour in the list, which scrolls to keep it in view."""
    box = next((r.box for r in scene.widgets.pointer.regions if r.name == LIST), None)
    if box and survey.findings:
        _show(scene, survey, min(max(survey.place + by, 0), len(survey.findings.sites) - 1))
        scrolled, top = scene.widgets.scrolled, survey.place * ROW
        scrolled[LIST] = min(max(scrolled[LIST], top + ROW - box.height), top)


def _show(scene: Scene, survey: SurveyState, place: int) -> None:
    survey.place, scene.widgets.scrolled["findings"] = place, 0


def _columns(sites: list[SiteFindings], width: float) -> dict[str, float]:
    """Those that have figures, as far as there is room."""
    widths: dict[str, float] = {}
    spare = width - CURVE - NARROWEST_NAME
    for heading, needed in FIGURES.items():
        if needed <= spare and any(site.figures[heading] for site in sites):
            widths[heading], spare = needed, spare - needed
    return widths


def _figures(
    canvas: Canvas,
    row: Box,
    widths: dict[str, float],
    figures: dict[str, str],
    ink: str,
    size: float,
) -> None:
    for heading, width in reversed(widths.items()):
        canvas.text(figures[heading], row.take_right(width), ink, size, align="right")


def _curve(canvas: Canvas, box: Box, counted: Counted, colour: str) -> None:
    _, times, counts = counted
    if len(times) > 1:
        across = box.x + box.width * (times - times[0]) / np.ptp(times)
        up = box.bottom - box.height * counts / (counts.max() or 1)
        canvas.line(np.column_stack([across, up]), colour, 1)
