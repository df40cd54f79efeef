"""What `watch` finds at one site."""

from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import PurePath
from typing import TYPE_CHECKING, Any

from basics.errors import InputError
from basics.estimate import Estimate
from basics.wording import capital
from preywatch.commands.fit import api as fitting
from preywatch.commands.fit import wording as fit_wording
from preywatch.commands.fit.api import Fit
from preywatch.commands.watch import files, report_tables, wording
from preywatch.output.report import REPORT, html_report
from preywatch.output.results import plain
from surveillance.advice.result import Advice
from surveillance.spreadsheets.counts import FieldCounts
from surveillance.surveys import wording as words
from surveillance.surveys.field_forecast import FieldForecast
from surveillance.surveys.history import SiteHistory
from surveillance.surveys.pair.model import Model
from surveillance.surveys.question import Question
from surveillance.surveys.trends import PredatorRole, Prospects
from surveillance.surveys.verdict import ControlRecord, FieldLevel, Reason, Verdict
from world.scenario import Scenario

if TYPE_CHECKING:
    from surveillance.surveys.scenarios.matching import Match


@dataclass(frozen=True, eq=False)
class Watch(files.WatchResult):
    """What field counts say of the prey's future. `fit` is None unless a predator was counted."""

    fit: Fit | None
    _question: Question = field(repr=False)
    _verdict: Verdict = field(repr=False)
    _history: SiteHistory = field(repr=False)
    name: str = ""  # of the site
    _record: ControlRecord | None = field(default=None, repr=False)
    _model: Model | None = field(default=None, repr=False)

    @property
    def counts(self) -> FieldCounts:
        return self._history.counts

    @property
    def level(self) -> FieldLevel:
        return self._verdict.level

    @property
    def reasons(self) -> list[Reason]:
        """Why the level is not 'ok': any of 'risk', 'decline' and 'few'."""
        return list(self._verdict.reasons)

    @property
    def risk(self) -> float | None:
        """The chance of losing the prey within the horizon. None when the level is 'unknown'."""
        return self._verdict.risk

    @property
    def count_risk(self) -> float | None:
        """The chance that a count within the horizon is at or below the floor."""
        return self.forecast.prospects.count_risk if self.forecast else None

    @property
    def trend(self) -> Estimate | None:
        """Growth on logs per unit of time, with its 80% interval."""
        return self.forecast.fit.trend if self.forecast else None

    @property
    def control_effect(self) -> Estimate | None:
        """What control adds to that growth, by this site's counts alone."""
        return self._record.own if self._record else None

    @property
    def predator_role(self) -> PredatorRole:
        if self.forecast and self.forecast.drivers:
            return "shown"
        return "not shown" if self._history.predators else "not counted"

    @property
    def unused(self) -> list[str]:
        """The columns of numbers that had no part in the answer."""
        forecast = self.forecast
        used = [*forecast.fit.others, *forecast.drivers] if forecast else []
        return self.counts.unused_but(used)

    @property
    def advice(self) -> Advice | None:
        return self._verdict.advice

    @property
    def findings(self) -> list[str]:
        """In words: the risk and the advice, or else why there is neither."""
        findings = [*self._verdict.findings]
        left_to_the_ranking = self.name and self.control_effect is None
        if self._history.control is not None and not left_to_the_ranking:
            findings += words.describe_effect(self.control_effect, self.counts.time_unit)
        return findings

    @property
    def forecast(self) -> FieldForecast | None:
        return self._verdict.forecast

    @property
    def seed(self) -> int:
        return self._question.seed

    @property
    def interval(self) -> tuple[float, float] | None:
        """The 80% range of the risk over the models, rates and present numbers that may be true."""
        if self.forecast is None:
            return None
        return (1.0, 1.0) if self._verdict.is_lost else self.forecast.interval[self.counts.prey]

    @property
    def scenario(self) -> Scenario | None:
        """From the latest count, and checked to have this risk. It takes a few seconds to make."""
        return self._match.scenario

    @property
    def scenario_note(self) -> str:
        """The risk that `assess` gives the scenario, or why there is none."""
        return self._match.text

    @cached_property
    def _match(self) -> "Match":
        from surveillance.surveys.scenarios.matching import match, no_match  # loads the compiler

        if self._verdict.is_lost:
            return no_match("the prey counts as lost already")
        if self.forecast is None:
            return no_match("there is no forecast for it to follow")
        return match(self.forecast, self.seed)

    def _saved_summary(self) -> dict[str, Any]:
        return self.summary() | {"scenario": {"risk": self._match.risk, "note": self.scenario_note}}

    def summary(self) -> dict[str, Any]:
        history, counts, forecast, risk = self._history, self.counts, self.forecast, self.risk
        controlled, pair_forecast = (
            (forecast.controlled, forecast.pair_forecast) if forecast else (None, None)
        )
        document = {"name": self.name} if self.name else {}
        return plain(
            document
            | {
                "level": self.level,
                "reasons": self.reasons,
                "risk": risk,
                "advice": self.advice and self.advice.summary(),
                "reason": self.findings[0] if self.level == "unknown" else None,
                "findings": self.findings,
                "prey": counts.prey,
                "predator": counts.predator,
                "time": history.times[-1] if len(history.times) else None,
                "interval": self.interval,
                "predator_risk": forecast and forecast.predator_risk.get(counts.predator or ""),
                "likely_time": forecast and forecast.likely_time[counts.prey],
                "act_in": self._verdict.act_in,
                "horizon": forecast and forecast.horizon,
                "replicates": forecast and forecast.replicates,
                "scale": history.scale,
                "seed": self.seed,
                "forecast": forecast and _counts_to_come(forecast.prospects),
                "count_risk": self.count_risk,
                "floor": history.floor(self._question),
                "trend": self.trend and self.trend._asdict(),
                **_evidence(forecast),
                "control_effect": self.control_effect and self.control_effect._asdict(),
                "with_control": controlled
                and {
                    "risk": controlled.risk,
                    "count_risk": controlled.count_risk,
                    "forecast": _counts_to_come(controlled),
                },
                "predator_role": self.predator_role,
                "pair_weight": pair_forecast.share if pair_forecast else 0.0,
                "species_used": list(forecast.fit.others) if forecast else [],
                "observations": len(history.times),
                "time_unit": counts.time_unit,
                "notes": counts.notes,
                "unused": self.unused,
                "fit": self.fit and self.fit.summary(),
            }
        )

    def _files(self) -> dict[str, bytes]:
        from preywatch.commands.watch.advice_plot import draw_advice
        from preywatch.commands.watch.plot import draw_site
        from preywatch.output.style import to_png

        history, forecast = self._history, self.forecast
        made, figures, overview, details = {}, {}, [], []
        assumptions = [*self.counts.notes, *wording.assumptions([history], forecast)]
        if forecast:
            tried = files.future_with(forecast, self.advice)
            made = files.tables_of({"": forecast}, tried)
            made[files.FIGURE] = to_png(draw_site(self._title, forecast, self.risk))
            figures[wording.SITE_CAPTION] = made[files.FIGURE]
            if forecast.pair_forecast and tried and self.advice:
                made[files.ADVICE] = to_png(draw_advice(forecast.pair_forecast, tried, self.advice))
                figures[wording.ADVICE_CAPTION] = made[files.ADVICE]
            overview = [] if self._verdict.is_lost else [report_tables.risks(forecast)]
            details = [
                report_tables.changes(forecast),
                report_tables.weights(forecast),
                report_tables.ahead(forecast),
            ]
        if fit := self.fit:
            with suppress(InputError):  # a poor fit may be past a scenario's limits
                made |= fit._own_files()
            unweighted = (
                "" if forecast and forecast.pair_forecast else " It has no part in the forecast."
            )
            assumptions.append(f"{fit_wording.describe_model(fit._pair)} {fit.finding}{unweighted}")
            if forecast and forecast.pair_forecast and fitting.FIGURE in made:
                figures[fit_wording.fit_caption(fit._pair)] = made[fitting.FIGURE]
                details += fit_wording.fit_tables(fit.counts, fit._tried, fit._support)
                assumptions += fit_wording.fit_assumptions(fit.counts, fit._pair.survey)
        about_scenario = self.scenario.description if self.scenario else ""
        made[REPORT] = html_report(
            self.scenario or self._title,
            [*self.findings, *self._now],
            title=self._title,
            subtitle=self._subtitle,
            level=self.level,
            overview=overview,
            figures=figures,
            tables=details,
            assumptions=[*dict.fromkeys(assumptions), f"{self.scenario_note} {about_scenario}"],
            command=self._command(),
            appendix=[report_tables.counts_as_read(history, forecast)],
        )
        return made

    @property
    def _title(self) -> str:
        return self.name or self._species_title

    @property
    def _species_title(self) -> str:
        names = self._history.listed(self.counts.counts)
        return capital(names) if self.counts.predator else words.subject(names)

    @property
    def _background(self) -> list[str]:
        """How the file was read, and how the forecast was made."""
        if self.forecast is None:
            return list(self.counts.notes)
        models = " ".join(words.describe_models(self.forecast))
        return [*self.counts.notes, words.describe_unit(self._history), models]

    @property
    def _subtitle(self) -> str:
        times = self.fit.times if self.fit else self._history.times
        source = self.counts.source
        return fit_wording.describe_survey(source, times) if len(times) else PurePath(source).name

    @property
    def _now(self) -> list[str]:
        unit, times = self.counts.time_unit, self._history.times
        return [wording.describe_now(unit, times[-1])] if self.forecast else []

    def _command(self) -> list[object]:
        asked, counts = self._question, self.counts
        options: dict[str, object] = {"--model": self._model, "--scale": counts.scale}
        options |= {
            "--horizon": asked.horizon,
            "--floor": asked.written_floor if asked.floor else None,
        }
        options |= {"--replicates": asked.replicates, "--seed": asked.seed}
        flags = [word for option in options.items() if option[1] is not None for word in option]
        return ["watch", counts.source, *counts._choices.as_flags(), *flags]


def _evidence(forecast: FieldForecast | None) -> dict[str, Any]:
    fit = forecast and forecast.fit
    return {
        "recent_trend": fit and fit.recent_trend._asdict(),
        "recent_span": fit and fit.recent_span,
        "real_variation": fit and fit.real_variation._asdict(),
        "counting_error": fit and fit.counting_error._asdict(),
        "weights": forecast and forecast.weights,
        "dennis": forecast and forecast.dennis._asdict(),
    }


def _counts_to_come(prospects: Prospects) -> dict[str, Any]:
    quantiles = {str(level): counts for level, counts in prospects.quantiles.items()}
    return {"times": prospects.times, "quantiles": quantiles}
