"""What `watch` finds at many sites."""

from collections import Counter
from dataclasses import dataclass
from pathlib import PurePath
from typing import Any, Self

from basics.estimate import Estimate
from basics.wording import amount, duration, listed, percent
from preywatch.commands.watch import files, wording
from preywatch.commands.watch.one_site import Watch
from preywatch.output.report import REPORT, Table, html_report
from preywatch.output.results import plain, to_csv
from surveillance.surveys import wording as words
from surveillance.surveys.verdict import FieldLevel

PANELS = 24  # to a figure
LEVELS: dict[FieldLevel, str] = {
    "critical": "critical",
    "warning": "with a warning",
    "ok": "ok",
    "unknown": "unknown",
}


@dataclass(frozen=True, eq=False)
class Ranking(files.WatchResult):
    """A `Watch` for each site, the most endangered first and those with no answer last."""

    series: list[Watch]

    scenario = None

    @classmethod
    def of(cls, series: list[Watch]) -> Self:
        def safety(site: Watch) -> tuple[float, ...]:
            trend = site.trend.value if site.trend else 0
            lost, risks = site._verdict.is_lost, (-(site.risk or 0), -(site.count_risk or 0))
            return (
                site.risk is None,
                not lost,
                *((site._history.prey[-1],) if lost else risks),
                trend,
            )

        return cls(sorted(series, key=safety))

    @property
    def control_effect(self) -> Estimate | None:
        """What control adds to growth on logs per unit of time, pooled over the sites."""
        return next((site._record.pooled for site in self.series if site._record), None)

    @property
    def findings(self) -> list[str]:
        counts, tally = self.series[0].counts, Counter(site.level for site in self.series)
        levels = listed(f"{tally[name]} {said}" for name, said in LEVELS.items() if name in tally)
        found = [f"{len(self.series)} series by '{counts._choices.by}': {levels}."]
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
            }
        )

    @property
    def _notes(self) -> list[str]:
        """Those on the whole file, then any doubt about one site."""
        first, *rest = (site.counts.notes for site in self.series)
        shared = [note for note in first if all(note in notes for notes in rest)]
        doubts = [(s.name, n) for s in self.series for n in s.counts.notes if n.endswith("?")]
        return [*shared, *(f"{name}: {note}" for name, note in doubts if note not in shared)]

    def _table(self) -> Table:
        first, controlled = self.series[0], self.control_effect is not None
        asked, unit = first._question, first.counts.time_unit
        rows = [row_of(site) for site in self.series]
        headings = [heading for heading in rows[0] if controlled or heading != "Controlled"]
        floor = f"{asked.written_floor}{' of the mean of the last three counts' * asked.relative}"
        note = (
            f"Risk is the chance of {f'falling to {floor}' if asked.floor else 'extinction'} "
            f"within {duration(asked.horizon or 0, unit)} of each site's latest count"
            f"{', with no control. Controlled is the same with control as usual' * controlled}. "
            f"Trend is per {unit}, with ? where it may be either way."
        )
        return Table("Sites", headings, [[row[h] for h in headings] for row in rows], note)

    def _remarks(self) -> Table:
        """The advice where there is an alarm, and the reason where there is no answer."""
        sites: dict[str, list[str]] = {}
        for site in self.series:
            if site.level != "ok":
                remark = site.findings[site._verdict.act_in is not None]
                few = site.level == "unknown" and remark == words.too_few(site._history)
                sites.setdefault(wording.TOO_FEW if few else remark, []).append(site.name)
        rows = [(", ".join(names), remark) for remark, names in sites.items()]
        return Table("Advice, and what is missing", ("Site", "Finding"), rows)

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
            ]
            for site in (site.summary() for site in self.series)
        ]
        return to_csv([*columns, "risk_with_control", *map("_".join, estimates)], rows)


def row_of(site: Watch) -> dict[str, str]:
    """By heading."""
    history, trend, lost = site._history, site.trend, site._verdict.is_lost
    with_control = site.forecast.controlled if site.forecast and not lost else None
    times, prey = history.times, history.prey
    return {
        "Site": site.name,
        "Level": site.level,
        "Risk": "" if site.risk is None else "lost" if lost else percent(site.risk),
        "Controlled": percent(with_control.risk) if with_control else "",
        "Trend": words.change(trend.value) + "?" * (trend.low < 0 < trend.high) if trend else "",
        "Latest": f"{amount(prey[-1])} ({times[-1]:.6g})" if len(prey) else "",
        "Counts": wording.sparkline(times, prey),
    }
