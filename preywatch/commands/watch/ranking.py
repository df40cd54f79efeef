"""What `watch` finds at many sites."""

from collections import Counter
from dataclasses import dataclass
from pathlib import PurePath
from typing import Any, Self

import numpy as np

from basics.estimate import Estimate
from basics.wording import amount, duration, listed, percent
from preywatch.commands.watch import files, report_tables, wording
from preywatch.commands.watch.one_site import Watch
from preywatch.output.report import REPORT, ReportTable, html_report
from preywatch.output.results import plain, to_csv
from surveillance.spreadsheets.selection import by_columns
from surveillance.surveys import wording as words
from surveillance.surveys.verdict import FieldLevel

PANELS = 24  # to a figure
LEVELS: dict[FieldLevel, str] = {
    "critical": "critical",
    "warning": "with a warning",
    "ok": "ok",
    "unknown": "unknown",
}
LONG_GONE = 3  # counts of zero in a row; one fewer where the prey has never come back from a zero


@dataclass(frozen=True, eq=False)
class Ranking(files.WatchResult):
    """A `Watch` for each site, the most endangered first; then any long gone, or with no answer."""

    series: list[Watch]

    scenario = None

    @classmethod
    def of(cls, series: list[Watch]) -> Self:
        return cls(sorted(series, key=_safety))

    @property
    def unused(self) -> list[str]:
        """The columns of numbers that had no part in the answer at any site."""
        first, *rest = (site.unused for site in self.series if len(site.counts.times))
        return [name for name in first if all(name in unused for unused in rest)]

    @property
    def control_effect(self) -> Estimate | None:
        """What control adds to growth on logs per unit of time, pooled over the sites."""
        return next((site._record.pooled for site in self.series if site._record), None)

    @property
    def findings(self) -> list[str]:
        counts = self.series[0].counts
        tally = Counter("long gone" if is_long_gone(s) else LEVELS[s.level] for s in self.series)
        levels = listed(f"{number} {said}" for said, number in tally.items())
        parted = (
            ", one to a column" if by_columns(counts._choices) else f" by '{counts._choices.by}'"
        )
        found = [f"{len(self.series)} series{parted}: {levels}."]
        if counts._choices.control or counts._choices.removed:
            compared = sum(site.control_effect is not None for site in self.series)
            found += words.describe_effect(self.control_effect, counts.time_unit, compared)
        return found

    def summary(self) -> dict[str, Any]:
        return plain(
            {
                "series": [site.summary() for site in self.series],
                "control_effect": self.control_effect and self.control_effect._asdict(),
                "findings": self.findings,
                "horizon": self.series[0]._question.horizon,
                "notes": self._notes,
                "unused": self.unused,
            }
        )

    @property
    def _notes(self) -> list[str]:
        """Those on the whole file, then any doubt about one site."""
        first, *rest = (site.counts.notes for site in self.series)
        shared = [note for note in first if all(note in notes for notes in rest)]
        doubts = [(s.name, n) for s in self.series for n in s.counts.notes if n.endswith("?")]
        return [*shared, *(f"{name}: {note}" for name, note in doubts if note not in shared)]

    def _table(self) -> ReportTable:
        first = self.series[0]
        asked, unit = first._question, first.counts.time_unit
        rows = [row_of(site) for site in self.series]
        optional = ("Why", "Controlled")
        headings = [h for h in rows[0] if h not in optional or any(row[h] for row in rows)]
        floor = asked.written_floor
        floor += " of the mean of the last three counts" if asked.relative else ""
        control = ", with no control. Controlled is the same with control as usual"
        note = (
            f"Risk is the chance of {f'falling to {floor}' if asked.floor else 'extinction'} "
            f"within {duration(asked.horizon or 0, unit)} of each site's latest count"
            f"{control if 'Controlled' in headings else ''}. "
            f"Trend is per {unit}, with ? where it may be either way."
        )
        if "Why" in headings:
            note += " An alarm is for that risk, for a decline, or because few animals are left."
        return ReportTable("Sites", headings, [[row[h] for h in headings] for row in rows], note)

    def _remarks(self) -> ReportTable:
        """The advice where there is an alarm, and the reason where there is no answer."""
        sites: dict[str, list[str]] = {}
        for site in self.series:
            if site.level != "ok":
                remark = site._verdict.counsel or site.findings[0]
                few = site.level == "unknown" and remark == words.too_few(site._history)
                sites.setdefault(wording.TOO_FEW if few else remark, []).append(site.name)
        rows = [(", ".join(names), remark) for remark, names in sites.items()]
        return ReportTable("Advice, and what is missing", ("Site", "Finding"), rows)

    def _files(self) -> dict[str, bytes]:
        from preywatch.commands.watch.plot import draw_sites
        from preywatch.output.style import to_png

        first = self.series[0]
        forecasts = {site.name: site.forecast for site in self.series if site.forecast}
        made, figures = {files.RANKING: self._csv(), **files.tables_of(forecasts)}, {}
        drawn = [site for site in self.series if len(site._history.times)]
        for page, start in enumerate(range(0, len(drawn), PANELS), 1):
            shown = drawn[start : start + PANELS]
            title = f"Sites {start + 1} to {start + len(shown)}, the most endangered first"
            panels = [(site.name, site._history, site._verdict) for site in shown]
            made[files.sites_figure(page)] = png = to_png(draw_sites(title, panels))
            figures[f"{title}. {wording.SITE_CAPTION}"] = png
        histories = [site._history for site in self.series]
        made[REPORT] = html_report(
            PurePath(first.counts.source).name,
            self.findings,
            level=next(name for name in LEVELS if any(s.level == name for s in self.series)),
            overview=[self._table(), self._remarks()],
            figures=figures,
            tables=[report_tables.evidence_by_site(forecasts)],
            appendix=[
                report_tables.counts_by_site({site.name: site._history for site in self.series})
            ],
            assumptions=[*self._notes, *wording.assumptions(histories)],
            command=first._command(),
        )
        return made

    def _csv(self) -> bytes:
        columns = ["name", "level", "risk", "count_risk", "floor", "time", "observations"]
        columns += ["predator_role", "reason"]
        estimates = [(key, end) for key in ("trend", "control_effect") for end in Estimate._fields]
        rows = [
            [
                *(site[key] for key in columns),
                site["with_control"] and site["with_control"]["risk"],
                *(site[key] and site[key][end] for key, end in estimates),
                " ".join(site["reasons"]),
            ]
            for site in (site.summary() for site in self.series)
        ]
        headings = [*columns, "risk_with_control", *map("_".join, estimates), "reasons"]
        return to_csv(headings, rows)


def is_long_gone(site: Watch) -> bool:
    prey = site._history.prey
    zeros = len(prey) - len(np.trim_zeros(prey, "b"))
    enough = LONG_GONE - 1 if site._verdict.is_lost else LONG_GONE
    return site.level in ("critical", "warning") and zeros >= enough


def _safety(site: Watch) -> tuple[float, ...]:
    """By level, and within one by the risk, the number of reasons and the trend.

    A first count of zero may have missed the last animals, so that site comes after the alarms.
    """
    if site.level == "unknown":
        return (2,)
    history = site._history
    if is_long_gone(site):
        return 1, -history.times[history.prey > 0].max(initial=-np.inf)
    just_gone = site._verdict.is_lost and history.prey[-1] == 0
    return (
        0,
        list(LEVELS).index("warning" if just_gone else site.level),
        just_gone,
        -round(site.risk or 0, 2),  # finer than this is the luck of the futures
        -len(site.reasons),
        -round(site.count_risk or 0, 2),
        site.trend.value if site.trend else 0,
    )


def row_of(site: Watch) -> dict[str, str]:
    """By heading."""
    history, trend, lost = site._history, site.trend, site._verdict.is_lost
    with_control = site.forecast.controlled if site.forecast and not lost else None
    times, prey = history.times, history.prey
    risk = "" if site.risk is None else percent(site.risk)
    if is_long_gone(site):
        risk = "long gone"
    elif lost:
        risk = "lost"
    doubt = "?" if trend and trend.low < 0 < trend.high else ""
    return {
        "Site": site.name,
        "Level": site.level,
        "Why": "+".join(site.reasons),
        "Risk": risk,
        "Controlled": percent(with_control.risk) if with_control else "",
        "Trend": words.change(trend.value) + doubt if trend else "",
        "Latest": f"{amount(prey[-1])} ({times[-1]:.6g})" if len(prey) else "",
        "Counts": wording.sparkline(times, prey),
    }
