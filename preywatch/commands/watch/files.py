"""The tables that `watch` saves, and the names of all its files."""

import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from basics.files import user_path
from preywatch.commands.fit import api as fitting
from preywatch.output.results import SCENARIO, SUMMARY, Folder, Result, to_csv
from surveillance.advice.result import Advice
from surveillance.forecast.risk import FAN_QUANTILES, Forecast
from surveillance.forecast.sampling import forecast_with
from surveillance.surveys.field_forecast import FieldForecast
from surveillance.surveys.trends.prospects import LEVELS

TABLE, FIGURE, ADVICE = "forecast.csv", "forecast.png", "advice.png"
LEVEL, NEXT, RANKING = "level.csv", "next-counts.csv", "ranking.csv"
FILES = (TABLE, FIGURE, ADVICE, LEVEL, NEXT, RANKING, *fitting.FILES)
LATER_FIGURE = re.compile(r"forecast-\d+\.png")

Rows = Iterator[tuple[Any, ...]]


def sites_figure(page: int) -> str:
    return FIGURE if page == 1 else f"forecast-{page}.png"


class WatchResult(Result):
    def save(self, folder: Folder, *, overwrite: bool = False) -> list[Path]:
        """What an earlier `watch` left in the folder would pass for part of this, so it goes."""
        replacing = overwrite and (user_path(folder) / SUMMARY).is_file()
        saved = super().save(folder, overwrite=overwrite)
        for path in list(saved[0].parent.iterdir()) if replacing else []:
            ours = path.name in (*FILES, SCENARIO) or LATER_FIGURE.fullmatch(path.name)
            if ours and path not in saved and path.is_file():
                path.unlink()
        return saved


def future_with(forecast: FieldForecast, advice: Advice | None) -> Forecast | None:
    """By the predator-prey models, if the advice is theirs."""
    if forecast.pair_forecast and advice and advice.actions:
        return forecast_with(forecast.pair_forecast.futures, advice.actions, advice.replicates)
    return None


def tables_of(
    forecasts: Mapping[str, FieldForecast], advised: Forecast | None = None
) -> dict[str, bytes]:
    """By site. Each table begins with a column of their names, unless there is one with none."""
    tables = {
        TABLE: (
            ["control", "species", "time", *(f"{q:.0%}" for q in FAN_QUANTILES)],
            lambda forecast: _fans(forecast, advised),
        ),
        NEXT: (["control", "time", *(f"{q:.0%}" for q in LEVELS)], _counts_to_come),
        LEVEL: (["time", "counted", "level", "low", "high"], _levels),
    }
    first = int("" in forecasts)
    return {
        name: to_csv(
            ["site", *headings][first:],
            ((site, *row)[first:] for site, one in forecasts.items() for row in rows(one)),
        )
        for name, (headings, rows) in tables.items()
    }


def _fans(forecast: FieldForecast, advised: Forecast | None) -> Rows:
    prey = forecast.history.counts.prey
    names = forecast.scenario.names if forecast.scenario else [prey]
    fans = {("none", name): forecast.fan(name) for name in names}
    if forecast.controlled:
        fans["usual", prey] = forecast.fan(prey, controlled=True)
    if advised:
        fans |= {("advice", name): advised.fan(name) for name in names}
    for label, (times, fan) in fans.items():
        yield from ((*label, *row) for row in zip(times.round(12), *fan, strict=True))


def _counts_to_come(forecast: FieldForecast) -> Rows:
    for control, future in (("none", forecast.prospects), ("usual", forecast.controlled)):
        if future is not None:
            rows = zip(future.times, *future.quantiles.values(), strict=True)
            yield from ((control, *row) for row in rows)


def _levels(forecast: FieldForecast) -> Rows:
    times, *level = forecast.fit.level
    return zip(times, forecast.fit.survey.counts_at(times), *level, strict=True)
