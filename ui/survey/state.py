"""One file of counts: what has been asked of it, and what has come back."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

from basics.progress import Progress
from surveillance.spreadsheets.cells.numbers import decimal_marks, in_doubt, to_number
from surveillance.spreadsheets.choices import BY_COLUMNS, Choices
from ui.model.requests import Reply, Request, RequestResult
from ui.model.services import Services
from ui.model.survey_messages import Findings, Query, SiteFindings
from ui.model.survey_requests import forecast, preview_file
from ui.survey import wording

if TYPE_CHECKING:
    from surveillance.spreadsheets.preview import Preview

TOPIC = "counts"
MANY_SERIES = 10  # more than this are sites, and not the species of one place
COLUMN_USES = (
    "time", "prey", "predator", "count", "by", "control", "removed", "lower", "upper",
    "predator_time",
)  # fmt: skip
ROLES = ("prey", "predator")
IN_WORDS = ("time", "predator_time", "by", "control")  # the uses that need no numbers
_numbers = count(1)


class SurveyState:
    """`findings` belong to the query `answered`, and stay on show while `query` is worked on."""

    def __init__(self, path: Path, send: Callable[[Request], None]) -> None:
        self.query = self.answered = Query(path, Choices())
        self.preview: Preview | None = None
        self.findings: Findings | None = None
        self.doubt = ""  # as `watch` words it
        self.refusal = ""  # of the floor, the horizon or the scale
        self.picking = False  # the user is at the columns
        self.done: float | None = None  # the share of the work under way, if there is any
        self.place = 0  # in the ranking, of the site on show
        self._send, self._number, self._forecasting = send, 0, False
        self._ask(preview_file)

    @property
    def working(self) -> bool:
        return self.done is not None

    @property
    def site(self) -> SiteFindings | None:
        return self.findings.sites[self.place] if self.findings else None

    @property
    def column_of_sites(self) -> str | None:
        """The column of sites that the reader's doubt asks for, if it asks for one."""
        if found := wording.SITES.search(self.doubt):
            return found[2]
        return BY_COLUMNS if wording.SITES_ACROSS in self.doubt else None

    def choose(self, **choices: Any) -> None:
        """A column has one use, so it loses any other that it was given."""
        given, taken = vars(self.query.choices), [v for v in choices.values() if isinstance(v, str)]
        freed: dict[str, Any] = {use: None for use in COLUMN_USES if given[use] in taken}
        if choices.keys() & {"sheet", "encoding"}:  # the columns have other names there
            freed = {**dict.fromkeys(COLUMN_USES), "where": {}}
        if choices.get("by") == BY_COLUMNS:
            freed |= dict.fromkeys(("prey", "count", "lower", "upper"))
        changed = replace(self.query.choices, **(freed | choices))
        self.query = self.query._replace(choices=changed)
        self._ask(preview_file)

    def reread(self) -> None:
        self.findings = None
        self._ask(preview_file)

    def set(self, name: str, text: str) -> None:
        """The floor, the horizon or the scale, as typed."""
        text = text.strip()
        try:
            value = (_plain(text) or "0") if name == "floor" else _number(text)
        except ValueError:
            label = wording.QUESTIONS[name].label
            self.refusal = f"{label}: give a plain number, such as 10 or 2.5."
            return
        self.query = self.query._replace(**{name: cast(Any, value)})
        self.forecast()

    def forecast(self) -> None:
        self.picking = False
        if self.findings and self.query == self.answered:
            return self._ask(None)
        if self.query.choices != self.answered.choices:
            self.findings = None
        self._ask(forecast)

    def pick_columns(self) -> None:
        self.picking = True
        if self._forecasting:
            self._ask(None)

    def on_reply(self, reply: Reply) -> None:
        if reply.number != self._number:
            return
        self.done = reply.done
        if self.working:
            return
        if reply.fault:
            self._fail(reply.fault)
        elif isinstance(reply.content, Findings):
            self._show(reply.content)
        else:
            self._read(cast("Preview", reply.content))

    def _ask(self, work: Callable[[Query, Services, Progress], RequestResult] | None) -> None:
        self._number, self._forecasting = next(_numbers), work is forecast
        self.done, self.refusal = 0.0 if work else None, ""
        self._send(Request(TOPIC, self._number, partial(work, self.query) if work else None))

    def _read(self, preview: Preview) -> None:
        first, self.preview, self.doubt = self.preview is None, preview, preview.doubt
        if first and self._plainly_sites():
            self.choose(by=self.column_of_sites)
        elif self.doubt:
            self.picking = True
        elif not self.picking:
            self.forecast()

    def _plainly_sites(self) -> bool:
        found = wording.SITES.search(self.doubt)
        columns = self.preview.columns if self.preview else []
        many = any(found and c.name == found[2] and len(c.levels) > MANY_SERIES for c in columns)
        return bool(found and (many or found[1] == "them all"))

    def _show(self, findings: Findings) -> None:
        names = [site.name for site in findings.sites]
        self.place = names.index(self.site.name) if self.site and self.site.name in names else 0
        self.findings, self.answered = findings, self.query

    def _fail(self, fault: str) -> None:
        if self._forecasting and self.findings:
            self.query = self.answered
            self.refusal = wording.in_window_words(fault, self.query.path)
        elif self._forecasting and self.query != (plain := Query(*self.query[:2])):
            self.query = plain  # a horizon or a scale that suited other columns
            self.forecast()
        else:
            self.doubt, self.picking = fault, True


def _plain(text: str) -> str:
    """A typed number in plain form. A comma that may be decimal or group thousands is refused."""
    number = text.removesuffix("%").strip()
    if not number:
        return text
    if not decimal_marks(number) or ("," in number and in_doubt(number)):
        raise ValueError(text)
    suffix = "%" if text.endswith("%") else ""
    return f"{to_number(number):.15g}{suffix}"


def _number(text: str) -> float | None:
    return float(_plain(text)) if text else None
