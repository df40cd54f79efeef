"""`watch`: the risk from the latest field count, and the advice."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from os import PathLike
from typing import Any, Literal, overload

from basics.errors import InputError, SolverError
from basics.progress import Progress, halves
from preywatch.commands.fit import api as fitting
from preywatch.commands.fit.api import Fit
from preywatch.commands.watch.compact import compact
from preywatch.commands.watch.one_site import Watch
from preywatch.commands.watch.ranking import Ranking
from surveillance.spreadsheets.choices import Choices, Codes
from surveillance.spreadsheets.counts import FieldCounts, Site, sites_in
from surveillance.surveys.field_forecast import Pair, usual_horizon
from surveillance.surveys.history import SiteHistory
from surveillance.surveys.pair.model import Model, check_model
from surveillance.surveys.question import Question
from surveillance.surveys.trends import control_effect
from surveillance.surveys.verdict import ControlRecord, no_verdict, reach_verdict

Source = FieldCounts | str | PathLike[str]


@overload
def watch(counts: Source, *, by: None = None, **options: Any) -> Watch: ...
@overload
def watch(counts: Source, *, by: str, **options: Any) -> Ranking: ...
@overload
def watch(counts: Source, *, by: str | None, **options: Any) -> Watch | Ranking: ...
def watch(  # type: ignore[misc]
    counts: Source,
    *,
    time: str | None = None,
    prey: str | None = None,
    predator: str | None = None,
    predator_time: str | None = None,
    by: str | None = None,
    control: str | None = None,
    removed: str | None = None,
    lower: str | None = None,
    upper: str | None = None,
    count: str | None = None,
    sheet: str | None = None,
    where: Mapping[str, str | Sequence[str]] | None = None,
    decimal: Literal["point", "comma"] | None = None,
    dates: Literal["dmy", "mdy", "ymd"] | None = None,
    encoding: str | None = None,
    missing: Codes = None,
    log: bool = False,
    model: Model | None = None,
    scale: float | None = None,
    horizon: float | None = None,
    floor: float | str = 0,
    replicates: int = 1000,
    seed: int = 0,
    progress: Progress | None = None,
) -> Watch | Ranking:
    """Forecast the prey from its latest count, and advise. With `by`, rank that column's sites.

    With `by="columns"`, each column of counts is a site. `read_counts` explains the other ways to
    read a file.

    Without a `scale` the counts are animals. Prey at or below `floor` counts as lost: a number of
    animals, or a share such as "50%" of the mean of the last three counts.
    """
    asked = Question.of(horizon, floor, replicates, seed)
    check_model(model)
    choices = Choices.of(
        time=time, prey=prey, predator=predator, predator_time=predator_time, by=by,
        control=control, removed=removed, lower=lower, upper=upper, count=count, sheet=sheet,
        where=where, decimal=decimal, dates=dates, encoding=encoding, missing=missing, log=log,
    )  # fmt: skip
    sites = sites_in(counts, choices, scale)
    histories = [SiteHistory(site.counts) for site in sites]
    records = _control_records(histories)
    if by is None:
        return _watch_site(sites[0], histories[0], records[0], asked, model, progress)
    # Risks can be ranked only over one length of time.
    surveys = [history.survey for history in histories if history.survey]
    asked, series = replace(asked, horizon=asked.horizon or usual_horizon(surveys)), []
    for site, history, record in zip(sites, histories, records, strict=True):
        try:
            series.append(compact(_watch_site(site, history, record, asked, model)))
        except (InputError, SolverError) as error:
            series.append(Watch(None, asked, no_verdict(str(error)), history, site.name, record))
        if progress:
            progress(len(series) / len(sites))
    return Ranking.of(series)


def _watch_site(
    site: Site,
    history: SiteHistory,
    record: ControlRecord | None,
    asked: Question,
    model: Model | None,
    progress: Progress | None = None,
) -> Watch:
    if site.fault:
        return Watch(None, asked, no_verdict(site.fault), history, site.name)
    on_fit, on_advice = halves(progress)
    fit, pair = _fit_pair(history.counts, model, on_fit), None
    # The predator-prey models know of no predators that were removed.
    if fit and not (history.control and history.control.amounts.any()):
        until = history.until_latest()
        if current := fit if until is history.counts else _fit_pair(until, model):
            pair = Pair(current._tried, current._support)
    verdict = reach_verdict(history, asked, pair, record, on_advice)
    return Watch(fit, asked, verdict, history, site.name, record, model)


def _fit_pair(
    counts: FieldCounts, model: Model | None, progress: Progress | None = None
) -> Fit | None:
    if counts.predator is not None:
        with suppress(InputError, SolverError):  # the prey can be forecast without it
            return fitting.fit(counts, model=model, progress=progress)
    return None


def _control_records(histories: list[SiteHistory]) -> list[ControlRecord | None]:
    usable = {h: (h.survey, h.control) for h in histories if h.survey and h.control}
    if not usable:
        return [None] * len(histories)
    effect = control_effect([s for s, _ in usable.values()], [c for _, c in usable.values()])
    records = {
        history: ControlRecord(control, own, effect.pooled)
        for history, control, own in zip(usable, effect.controls, effect.sites, strict=True)
    }
    return [records.get(history) for history in histories]
