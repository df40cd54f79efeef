"""`watch` for the window: the same call and the same words, as plain data."""

from pathlib import Path

import numpy as np

from basics.progress import Progress
from basics.wording import percent
from preywatch.commands.watch.api import watch
from preywatch.commands.watch.one_site import Watch
from preywatch.commands.watch.ranking import Ranking, row_of
from surveillance.spreadsheets.cells.vocabulary import identifying_words
from surveillance.spreadsheets.names import spaced
from surveillance.surveys.field_forecast import FieldForecast
from surveillance.surveys.history import SiteHistory
from surveillance.surveys.wording import axis_title
from ui.model.services import Save
from ui.model.survey_messages import BandCurves, Counted, Findings, Future, Query, SiteFindings
from world.scenario import Scenario


def survey(query: Query, progress: Progress) -> tuple[Findings, Save]:
    path, choices, floor, horizon, scale = query
    result = watch(
        path, **vars(choices), floor=floor, horizon=horizon, scale=scale, progress=progress
    )

    def save(folder: Path, overwrite: bool) -> None:
        result.save(folder, overwrite=overwrite)

    if isinstance(result, Ranking):
        (about, *effect), sites = result.findings, list(map(_site, result.series))
        doubts = [note for note in result._notes if note.endswith("?")]
        return Findings(about, sites, (*effect, *doubts), result._table().note), save
    return Findings(result._subtitle, [_site(result)]), save


def _site(site: Watch) -> SiteFindings:
    history, counts, forecast = site._history, site.counts, site.forecast
    found = SiteFindings(
        name=site.name,
        title=site._species_title if identifying_words(history.label) or not site.name else "",
        level=site.level,
        reasons=tuple(site.reasons),
        findings=[*site.findings, *site._now],
        background=[_with_labels(note, history) for note in site._background],
        figures=row_of(site),
        time_unit=counts.time_unit,
        species=_species(history),
        is_index=history.is_index,
        spells=tuple(history.spells),
    )
    if counts.lower is not None and counts.upper is not None:
        prey = counts.counts[counts.prey]
        found = found._replace(limits=BandCurves(counts.times, prey, counts.lower, counts.upper))
    return _with_forecast(found, forecast) if forecast else found


def _with_labels(note: str, history: SiteHistory) -> str:
    for name in history.counts.counts:
        note = note.replace(f"'{name}'", f"'{history.counts.label(name)}'")
    return spaced(note)


def _species(history: SiteHistory) -> list[Counted]:
    counts = history.counts
    return [
        Counted(axis_title(counts, name), counts.times[seen], series[seen])
        for name, series in counts.counts.items()
        if (seen := np.isfinite(series)).any() or name == counts.prey
    ]


def _with_forecast(site: SiteFindings, forecast: FieldForecast) -> SiteFindings:
    return site._replace(
        estimate=BandCurves(*forecast.fit.level),
        futures=tuple(Future(label, *fan) for label, fan in forecast.fans_of_counts.items()),
        floor=forecast.prospects.floor,
        horizon=forecast.horizon,
        onward=_onward(forecast, site.level),
    )


def _onward(forecast: FieldForecast, level: str) -> Scenario | None:
    """A scenario that goes on from the latest count, if a predator-prey model fits.

    The monitor knows neither the other models nor the uncertainty of the rates, so the description
    gives the whole forecast's level and risk.
    """
    models = forecast.pair_forecast
    if not (models and (models.pair.support.can_forecast or forecast.leading_pair)):
        return None
    description = (
        f"From the latest count, by a model with {percent(models.share)} of the forecast's weight. "
        f"The whole forecast says {level}, at a risk of {percent(forecast.prospects.risk)}."
    )
    scenario = models.forecast.scenario
    if forecast.history.is_index:
        description += f" The counts are an index, run as {scenario.world.scale:,g} to a unit."
    return scenario.replace(description=description)
